package format

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/encode/encodetest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/theorytest"
)

var testLimits = Limits{Atoms: 1000, Size: 100}

const tooLarge = "error: the size of the theory passes the limit of 100 (raise the limit with Limits.Size)"

func readText(kind Kind, text string, limits Limits) (*plcc.Theory, source.Diagnostics) {
	return Read(context.Background(), kind, &source.File{Name: "f", Text: []byte(text)}, limits)
}

// readable are files with their theories as text, after any warnings.
var readable = []struct {
	kind       Kind
	file, want string
}{
	{CNF, "c x\np cnf  3 2 \n 1 -2 0\n3\nc y\n-1\n0\n%\n0\n\n", "x(2) -> x(1). x(1) -> x(3)."},
	{CNF, "p cnf 2 3\n1 1 2 0 1 -1 0\t+2 0", "x(1) | x(2). x(2)."},
	{CNF, "p cnf 0 1\n0\n", "0 = 1."},
	{CNF, "p cnf 1 1\n00000000001 0\n", "x(1)."},
	{CNF, "p cnf 2 1\n1 0\n2 0\n", "f:1:1: warning: the header counts 1 clauses, but the file has 2 (all of them are used) x(1). x(2)."},
	{CNF, "p wcnf 1 1\n3 1 0\n", "minimize { not x(1) = 3 }."},
	{CNF, "c psc offset 4\nc psc sense maximize\np cnf 1 1\n1 0\n", "x(1)."},
	{KNF, "p knf 3 2\nk 2 1 -2 3 0\n1 2 0\n", "2 { x(1); not x(2); x(3) }. x(1) | x(2)."},
	{KNF, "p knf 3 1\nk 3 1 1 2 3 0\n", "3 { x(1) = 2; x(2) = 1; x(3) = 1 }."},
	{WCNF, "p wcnf 2 2 9\n9 1 2 0\n4 -1 -2 0\n", "x(1) | x(2). soft 4 : x(1), x(2) -> ."},
	{WCNF, "p wcnf 1 2 18446744073709551615\n18446744073709551615 1 0\n2 -1 0\n", "x(1). minimize { x(1) = 2 }."},
	{WCNF, "p wcnf 1 2 1\n1 1 0\n5 -1 0\n", "f:3:1: warning: this weight is above the header's top, so its clause is soft " +
		"(only clauses that weigh exactly top are hard) x(1). minimize { x(1) = 5 }."},
	{WCNF, "c new\n5000 -7 0\nh 1\n7 0\n0 2 0\n3 0", "x(1) | x(7). minimize { x(7) = 5000 }. soft 3 : 0 = 1."},
	{WCNF, "c psc sense satisfy\n2 1 0\n", "minimize { not x(1) = 2 }."},
	{WCNF, "c\tpsc  sense\tmaximize \n2 1 0\n", "maximize { x(1) = 2 }. % fixed cost: 2"},
	{WCNF, "", "f:1:1: warning: the file has no clauses (the file may be cut off)"},
	{PLCC, "p 4 4\n1 2 , 3\n,4\n\n1,\n,\n", "x(1), x(2) -> x(3). x(4). x(1) -> . 0 = 1."},
	{PLCC, "p 4 1\n{1 2 1 2 3} 4 , { 2 2 1 2 2 4 }\n", "x(4), 1 { x(1); x(2); x(3) } 2 -> 2 { x(1); x(2); x(4) } 2."},
	{PLCC, "p 1 1\n, 1", "f:2:4: warning: the last clause has no line end (the file may be cut off) x(1)."},
	{OPB, "* #variable= 3 #constraint= 2 #equal= 0 intsize= 3\nmin: 2 x1 ;\n1 x1 -1 x2 >= 0;\n+2 ~x1 +1 x2\n+1 x3 >= +3 ;",
		"x(2) -> x(1). 3 { not x(1) = 2; x(2) = 1; x(3) = 1 }. minimize { x(1) = 2 }."},
	{OPB, "max: 3*x1;\n1 x1 1 x2 1 x3 < 2;\n1 x1 1 x2 1 x3 > 1;\n1 x1 1 x2<=1;\n1 x1 1 x2 = 1;\n* x99999\n",
		"{ x(1); x(2); x(3) } 1. 2 { x(1); x(2); x(3) }. x(1), x(2) -> . 1 { x(1); x(2) } 1. maximize { x(1) = 3 }."},
	{OPB, "1 x1 ~x2 >= 1;\n1 ~x2 x1 >= 1;\n", "x(3), x(2) -> . x(3) -> x(1). x(1) -> x(3) | x(2). x(3). x(3)."},
	{OPB, "1 x1 > 9223372036854775807;\n1 x1 < -9223372036854775807;", "0 = 1. 0 = 1."},
}

var unreadable = []struct {
	kind       Kind
	file, want string
}{
	{CNF, "", "f:1:1: error: expected the header, found the end of the file"},
	{CNF, "1 2 0\n", `f:1:1: error: expected the header, found "1"`},
	{CNF, "p edge 2 1\n", `f:1:3: error: expected cnf, knf or wcnf, found "edge"`},
	{CNF, "p cnf 2\n1 0\n", "f:1:8: error: expected the number of clauses, found the end of the line"},
	{CNF, "p cnf -2 1\n", `f:1:7: error: expected the number of variables, found "-2"`},
	{CNF, "p cnf 2 1 5\n", `f:1:11: error: expected the end of the header, found "5"`},
	{CNF, "p cnf 2000000000 1\n1 0\n", "f:1:7: error: 2000000000 atoms are more than the limit of 1000 (raise the limit with Limits.Atoms)"},
	{CNF, "p cnf 2 2000000000\n1 0\n", "f:1:1: error: the header counts 2000000000 clauses, but the file has 1"},
	{CNF, "p cnf 2 1\n1 2\n", "f:2:4: error: expected a literal or the closing 0, found the end of the file (the file may be cut off)"},
	{CNF, "p cnf 2 1\n1 -3 0\nc padding\n", "f:2:3: error: -3 is not among the variables 1 to 2"},
	{CNF, "p cnf 2 1\n1 4294967297 0\n", "f:2:3: error: 4294967297 is not among"},
	{CNF, "p cnf 2 1\n1 18446744073709551617 0\n", "f:2:3: error: this number does not fit in 64 bits"},
	{CNF, "p cnf 2 1\n1-2 0\nc padding\n", `f:2:1: error: expected a literal or the closing 0, found "1-2"`},
	{CNF, "p cnf 2 1\nk 1 1 2 0\n", `f:2:1: error: expected a literal or the closing 0, found "k"`},
	{CNF, "p cnf 2 1\n1 0\n%\n0\n2 0\n", `f:5:1: error: expected the end of the file after %, found "2"`},
	{CNF, "p cnf 2 34\n" + strings.Repeat("1 2 0\n", 34), tooLarge},
	{CNF, "p cnf 2 1\n" + strings.Repeat("1\n", 200), tooLarge},
	{PLCC, "p 2 1\n{1 1" + strings.Repeat(" 1", 200), tooLarge},
	{PLCC, "p 2 1\n" + strings.Repeat("{1 1}", 200), tooLarge},
	{OPB, "1" + strings.Repeat(" x1", 200), tooLarge},
	{WCNF, "h 1 0\n-1 1 0\n", `f:2:1: error: expected a weight, found "-1"`},
	{WCNF, "0.8 1 0\n", `f:1:1: error: expected a weight, found "0.8"`},
	{WCNF, "h 1 -2000000000 0\n", "f:1:6: error: 2000000000 atoms are more than the limit"},
	{WCNF, "4611686018427387903 1 0\n1 2 0\n", "f:2:1: error: the weights could overflow"},
	{WCNF, "c psc clauses 2\nh 1 0\n", "f:1:1: error: the header counts 2 clauses, but the file has 1"},
	{PLCC, "p cnf 1 1\n", `f:1:3: error: expected the number of variables, found "cnf"`},
	{PLCC, "p 2 1\n1 2\n", "f:2:4: error: expected a comma, found the end of the line"},
	{PLCC, "p 2 1\n1 , 2 , 1\n", `f:2:7: error: expected an atom, a cardinality atom or the end of the line, found ","`},
	{PLCC, "p 2 1\n, -1\n", "f:2:3: error: an atom cannot be negative"},
	{PLCC, "p 2 1\n, 1 0\n", "f:2:5: error: 0 is not among the variables 1 to 2"},
	{PLCC, "p 2 1\n, {1 1 1 2\n", "f:2:11: error: expected an atom or }, found the end of the line"},
	{PLCC, "p 2 1\n, {1}\n", `f:2:5: error: expected the upper bound, found "}"`},
	{OPB, "12345678901234567890 x1 >= 1;", "f:1:1: error: this number does not fit in 64 bits"},
	{OPB, "4611686018427387903 x1 1 x2 >= 1;", "f:1:1: error: the weights could overflow"},
	{OPB, "1.5 x1 >= 1;", `f:1:1: error: expected a whole number, found "1.5"`},
	{OPB, "x1 >= 1;", `f:1:1: error: expected a coefficient, found "x1"`},
	{OPB, "1 y >= 1;", `f:1:3: error: expected a variable such as x1, found "y"`},
	{OPB, "1 x1 >= 1", "f:1:10: error: expected ;, found the end of the file"},
	{OPB, "1 x1 != 1;", `f:1:6: error: expected a term, >=, = or <=, found "!="`},
	{OPB, "soft: 5;", "f:1:1: error: soft constraints (the WBO format) are not supported"},
	{OPB, "1 x2000000000 >= 1;", "f:1:3: error: 2000000000 atoms are more than the limit"},
	{OPB, "1 x1000 x1 >= 1;", "f:1:3: error: 1001 atoms are more than the limit"},
	{OPB, "* #variable= 1 #constraint= 1\n1 x2 >= 1;", "f:2:3: error: x2 is not among the variables 1 to 1"},
	{OPB, "* #variable= 1 #constraint= 2\n1 x1 >= 1;", "f:1:1: error: the header counts 2 clauses, but the file has 1"},
}

func TestRead(t *testing.T) {
	for _, c := range readable {
		theory, diagnostics := readText(c.kind, c.file, testLimits)
		got := diagnostics.Error()
		if theory != nil {
			got += " " + written(t, "text", theory, Options{})
		}
		if got = strings.Join(strings.Fields(got), " "); got != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.file, got, c.want)
		}
	}
}

func TestReadErrors(t *testing.T) {
	for _, c := range unreadable {
		theory, diagnostics := readText(c.kind, c.file, testLimits)
		if theory != nil || !strings.Contains(diagnostics.Error(), c.want) {
			t.Errorf("%q:\n got %v\nwant %s", c.file, diagnostics, c.want)
		}
	}
}

func TestProductsAreAuxiliaryAndCAtomsKnowTheirLines(t *testing.T) {
	theory, _ := readText(OPB, "* comment\n1 x1 1 x2 >= 1;\n\n2 x1 x2\n1 x3 1 x1 >= 3;\n", Limits{})
	hard := theory.Hard()
	first, last := theory.Rules()[hard.Rule(0)], theory.Rules()[hard.Rule(hard.Len()-1)]
	if theory.NumPublic() != 3 || theory.NumAtoms() != 4 || first.Place() != "f" || last.Place() != "f:4" {
		t.Fatalf("rules %v and %v in %s", first, last, theorytest.String(theory))
	}
}

func TestShortNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.IntRange(0, 9_999_999).Draw(t, "number")
		after := rapid.Byte().Filter(func(c byte) bool { return !isDigit(c) }).Draw(t, "after")
		digits := fmt.Append(nil, want)
		if got, next := shortNumber(append(append(digits, after), "12345678"...), 0); int(got) != want || next != len(digits) {
			t.Fatalf("read %d, up to %d", got, next)
		}
	})
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	theory, diagnostics := Read(ctx, CNF, &source.File{Text: []byte("p cnf 1 1\n1 0\n")}, Limits{})
	if theory != nil || !strings.Contains(diagnostics.Error(), context.Canceled.Error()) {
		t.Fatalf("got %v", diagnostics)
	}
}

func TestDetect(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       Kind
	}{
		{"a.CNF.gz", "", CNF},
		{"a.opb", "p cnf 1 1", OPB},
		{"a.text", "", ""},
		{"-", "c hi\n\np cnf 1 1\n1 0\n", CNF},
		{"-", "p knf 1 1\n", KNF},
		{"-", "p wcnf 1 1\n", WCNF},
		{"-", "3 1 0\nh -1 0\n", WCNF},
		{"-", "3 1 0\n2 -1 0\n", WCNF},
		{"-", "c psc clauses 0\n", WCNF},
		{"-", "p 3 1\n, 1\n", PLCC},
		{"-", "* #variable= 1 #constraint= 0\n", OPB},
		{"-", "min: -1 x1 ;\n", OPB},
		{"-", "+1 x1 +1 x2 >= 1;\n", OPB},
		{"-", "c graph\np edge 3 1\ne 1 2\n", ""},
		{"-", "* Staff\nname,day\n", ""},
		{"-", "1 0\n2 0\n", ""},
		{"-", "1 2 0\n2 3 5\n", ""},
		{"-", "const k = 3.\np(1).\n", ""},
		{"-", "color(1, 2).\n", ""},
	} {
		if got, known := Detect(&source.File{Name: c.name, Text: []byte(c.text)}); got != c.want || known != (c.want != "") {
			t.Errorf("%s %q: got %q", c.name, c.text, got)
		}
	}
}

// published maps the public benchmark files to their listed answers.
func published(t *testing.T) map[string]string {
	const folder = "../../../../shared/data"
	table, err := os.ReadFile(filepath.Join(folder, "answers.tsv"))
	if err != nil {
		t.Skip(err)
	}
	answers := map[string]string{}
	for line := range strings.Lines(string(table)) {
		if cells := strings.Split(line, "\t"); strings.HasSuffix(cells[0], "nf") || strings.HasSuffix(cells[0], ".opb") {
			answers[filepath.Join(folder, cells[0])] = cells[1]
		}
	}
	return answers
}

func readPath(t *testing.T, path string) (*plcc.Theory, source.Diagnostics) {
	file, diagnostics := source.ReadFile(t.Context(), path, 0)
	if file == nil {
		t.Fatal(diagnostics)
	}
	kind, _ := Detect(file)
	if sniffed, _ := sniff(file.Text); sniffed != kind && !strings.Contains(path, "nonstandard") {
		t.Errorf("%s looks like %q", path, sniffed)
	}
	return Read(t.Context(), kind, file, Limits{})
}

func TestPublishedFilesLoad(t *testing.T) {
	complaints := map[string]string{
		"simple2.wcnf": "error: expected a weight", "simple4.wcnf": "error: expected a weight",
		"example-nlc-1.opb": "error: this number does not fit", "frb15-9-1.wcnf": "warning: this weight is above",
	}
	for path := range published(t) {
		_, diagnostics := readPath(t, path)
		if want := complaints[filepath.Base(path)]; (want == "") != (diagnostics == nil) || !strings.Contains(diagnostics.Error(), want) {
			t.Errorf("%s: got %q, want %q", path, diagnostics.Error(), want)
		}
	}
}

// fuzzReader checks that a reader either explains itself or gives a theory that
// can be written and read again.
func fuzzReader(f *testing.F, kinds ...Kind) {
	for _, c := range append(readable, unreadable...) {
		if slices.Contains(kinds, c.kind) {
			f.Add(c.file)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		sniff([]byte(text))
		theory, diagnostics := readText(kinds[0], text, Limits{Atoms: 1000, Size: 300})
		if (theory == nil) != (diagnostics.Err() != nil) {
			t.Fatalf("theory %v with diagnostics %v", theory, diagnostics)
		}
		if theory == nil || theory.NumAtoms() > 6 {
			return
		}
		name := string(kinds[0])
		if theory.Sense() != plcc.Satisfy && kinds[0] != OPB {
			name = "wcnf"
		}
		again, diagnostics := readText(Kind(name), written(t, name, theory, Options{}), Limits{})
		// Writing may spell the same costs with larger numbers.
		if strings.Contains(diagnostics.Error(), plcc.ErrOverflow.Error()) {
			return
		}
		if diagnostics != nil {
			t.Fatal(diagnostics)
		}
		encodetest.Equivalent(t, theory, again)
	})
}

func FuzzCNF(f *testing.F)  { fuzzReader(f, KNF, CNF) }
func FuzzWCNF(f *testing.F) { fuzzReader(f, WCNF) }
func FuzzPLCC(f *testing.F) { fuzzReader(f, PLCC) }
func FuzzOPB(f *testing.F)  { fuzzReader(f, OPB) }
