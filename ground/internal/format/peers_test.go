package format

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/encode/encodetest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// ask has another solver solve a theory's export, and checks its model. The
// cost that it reports is given back in the theory's terms.
func ask(t rapid.TB, solver, path, name string, theory *plcc.Theory, options Options) dimacs.Answer {
	t.Helper()
	return askAbout(t, solver, path, name, theory, written(t, name, theory, options))
}

var equality = regexp.MustCompile(`(?m)^([-+].*) = (-?\d+) ;$`)

// asInequalities writes each equality of an OPB file as two rows.
func asInequalities(text string) string {
	return equality.ReplaceAllStringFunc(text, func(row string) string {
		parts := equality.FindStringSubmatch(row)
		negated := strings.NewReplacer("+", "-", "-", "+").Replace(parts[1])
		return fmt.Sprintf("%s >= %s ;\n%s >= %s ;", parts[1], parts[2], negated, strings.TrimPrefix("-"+parts[2], "--"))
	})
}

func askAbout(t rapid.TB, solver, path, name string, theory *plcc.Theory, text string) dimacs.Answer {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	arguments := []string{path}
	if solver == "minisat" {
		arguments = []string{"-verb=0", path, "/dev/stdout"}
	}
	output, exit := exec.Command(solver, arguments...).Output()
	answer, err := dimacs.ReadAnswer(bytes.NewReader(output), theory.NumAtoms())
	// clasp 3.3.5 can take "x2 >= 1; -2 x2 +5 x1 = 4" to hold, but not as inequalities.
	if answer.Model != nil && !theory.Satisfied(answer.Model) && name == "opb" && equality.MatchString(text) {
		return askAbout(t, solver, path, name, theory, asInequalities(text))
	}
	if err != nil || answer.Status != dimacs.Unsatisfiable && !theory.Satisfied(answer.Model) {
		t.Fatalf("%v, %v: %s says\n%s\nof\n%.2000s", exit, err, solver, output, text)
	}
	if name == "wcnf-old" {
		answer.Cost += min(theory.FixedCost(), 0)
	}
	return answer
}

func TestOtherSolversAgreeWithBruteForce(t *testing.T) {
	for _, c := range []struct{ solver, name string }{
		{"cadical", "cnf"}, {"picosat", "cnf"}, {"minisat", "cnf"}, {"clasp", "cnf"}, {"clasp", "wcnf-old"}, {"clasp", "opb"},
	} {
		t.Run(c.solver+"/"+c.name, func(t *testing.T) {
			encodetest.NeedProgram(t, c.solver)
			f, _ := find(c.name)
			path := filepath.Join(t.TempDir(), "export")
			rapid.Check(t, func(t *rapid.T) {
				theory, options := drawFor(t, f)
				answer := ask(t, c.solver, path, c.name, theory, options)
				cost, solvable := theorytest.Optimum(theory)
				if solvable != (answer.Model != nil) || solvable && (theory.Cost(answer.Model) != cost || answer.HasCost && answer.Cost != cost) {
					t.Fatalf("got %+v, want cost %d (%t) for\n%s", answer, cost, solvable, written(t, c.name, theory, options))
				}
			})
		})
	}
}

// Each file is read, written as OPB and solved by clasp, which checks the readers
// against answers that psc had no part in. The files are those that take it no time.
func TestPublishedAnswersSurviveConversion(t *testing.T) {
	encodetest.NeedProgram(t, "clasp")
	quick := []string{
		"aim-50-1_6", "hole6", "uuf50-01.", "uf100-01.", "flat30-1.", "2bitcomp", "maxsquare-7", "magicsq-4", "php8",
		"/8.wcsp", "partial-maxsat", "simple.", "unsat.", "karate", "frb15", "warehouse0", "ex1", "bsg_10", "paranoid",
	}
	for path, want := range published(t) {
		if !slices.ContainsFunc(quick, func(part string) bool { return strings.Contains(filepath.ToSlash(path), part) }) {
			continue
		}
		theory, _ := readPath(t, path)
		answer := ask(t, "clasp", filepath.Join(t.TempDir(), "export"), "opb", theory, Options{})
		got := map[dimacs.Status]string{
			dimacs.Satisfiable: "SAT", dimacs.Unsatisfiable: "UNSAT", dimacs.Optimal: fmt.Sprint(answer.Cost),
		}[answer.Status]
		if got != want {
			t.Errorf("%s: got %q, want %s", path, got, want)
		}
	}
}
