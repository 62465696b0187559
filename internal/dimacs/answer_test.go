package dimacs

import (
	"fmt"
	"strings"
	"testing"
)

var answers = []struct{ name, output, want string }{
	{"competition", "c hello\ns SATISFIABLE\nv 1 -2\nv 3 0\n", "sat 101"},
	{"CRLF and tabs", "s SATISFIABLE\r\nv\t1 -2\t3 0\r\n", "sat 101"},
	{"a literal a line", "v 1\nv -2\nv 3\ns SATISFIABLE\n", "sat 101"},
	{"unused variables left out", "s SATISFIABLE\nv 1 0\n", "sat 100"},
	{"added variables", "s SATISFIABLE\nv -1 2 -3 4 5 0\n", "sat 010"},
	{"empty model", "s SATISFIABLE\nv 0\n", "sat 000"},
	{"unsatisfiable", "s UNSATISFIABLE\n", "unsat"},
	{"unknown", "s UNKNOWN\n", "unknown"},
	{"nothing", "segmentation fault\n", "missing"},
	{"MaxSAT bits", "o 7\no 5\ns OPTIMUM FOUND\nv 0110\n", "optimal 011 cost 5"},
	{"several bit strings", "o 7\nv 111\no 5\nv 001\ns SATISFIABLE\n", "sat 001 cost 5"},
	{"spaced bits", "o 1\ns OPTIMUM FOUND\nv 0 1 1 0\n", "optimal 011 cost 1"},
	{"spaced bits without a cost", "s SATISFIABLE\nv 0 1 1\n", "sat 011"},
	{"bits over several lines", "o 1\nv 10\nc more\nv 10\ns SATISFIABLE\n", "sat 101 cost 1"},
	{"a line of bits that ends in 0", "o 1\nv 1 0\nv 0\nv 1\n", "missing 100 cost 1"},
	{"cut-off spaced bits", "o 1\nv 1 0", "line 2: the model is cut off after 2 of 3 variables"},
	{"literals that look like bits", "s SATISFIABLE\nv 10 11 0\n", "sat 000"},
	{"CaDiCaL's limit", "c UNKNOWN\nc exit 0\n", "unknown"},
	{"old MaxSAT", "o 0\ns OPTIMUM FOUND\nv -1 2 3\n", "optimal 011 cost 0"},
	{"OPB", "c Answer: 1\nv x1 x2\nv x3\nc Answer: 2\nv -x1 x2\nv -x3\no -4\ns OPTIMUM FOUND\n", "optimal 010 cost -4"},
	{"the last of two models", "v 1 2 3 0\nv -1 -2 3 0\ns SATISFIABLE\n", "sat 001"},
	{"MiniSat's file", "SAT\n-1 2 3 0\n", "sat 011"},
	{"MiniSat's refutation", "UNSAT\n", "unsat"},
	{"MiniSat's time-out", "INDET\n", "unknown"},
	{"MiniSat's output", "restarts : 1\n\nSATISFIABLE\n", "sat"},
	{"Glucose's file", "1 2 -3 0\n", "missing 110"},
	{"cut off", "s SATISFIABLE\nv 1 -2", "line 2: the model is cut off after 2 of 3 variables"},
	{"cut-off bits", "s OPTIMUM FOUND\nv 01", "line 2: the model is cut off after 2 of 3 variables"},
	{"cut off at the sign", "s SATISFIABLE\nv 1 2 3 -", `line 2: "-" is not a literal of the model`},
	{"a word", "s SATISFIABLE\nv 1 two 0\n", `line 2: "two" is not a literal of the model`},
	{"both signs", "s SATISFIABLE\nv 1 -1 0\n", "line 2: the model makes variable 1 both true and false"},
	{"bad status", "s MAYBE\n", `line 1: "MAYBE" is not a status`},
	{"bad cost", "o 1.5\n", `line 1: "1.5" is not a cost`},
	{"two verdicts", "s SATISFIABLE\ns UNSATISFIABLE\n", "line 2: the output says both satisfiable and unsatisfiable"},
	{"refuted model", "v 1 0\ns UNSATISFIABLE\n", "line 1: the output says unsatisfiable, yet has a model"},
}

func describe(answer Answer, err error) string {
	if err != nil {
		return err.Error()
	}
	text := []string{"missing", "unknown", "sat", "optimal", "unsat"}[answer.Status]
	if answer.Model != nil {
		text += " " + strings.NewReplacer("true", "1", "false", "0", " ", "", "[", "", "]", "").Replace(fmt.Sprint(answer.Model[1:]))
	}
	if answer.HasCost {
		text += fmt.Sprint(" cost ", answer.Cost)
	}
	return text
}

func TestReadAnswer(t *testing.T) {
	for _, c := range answers {
		if got := describe(ReadAnswer(strings.NewReader(c.output), 3)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func FuzzReadAnswer(f *testing.F) {
	for _, c := range answers {
		f.Add(c.output, uint8(3))
	}
	f.Fuzz(func(t *testing.T, output string, atoms uint8) {
		answer, err := ReadAnswer(strings.NewReader(output), int(atoms))
		if answer.Model != nil && (err != nil || len(answer.Model) != int(atoms)+1 || answer.Status == Unsatisfiable) {
			t.Fatalf("got %+v, %v", answer, err)
		}
	})
}
