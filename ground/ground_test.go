package ground_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
	"github.com/psc-lang/psc/lang"
)

func file(name, text string) ground.Input { return ground.Input{Name: name, Text: []byte(text)} }

func load(t rapid.TB, inputs ...ground.Input) *ground.Problem {
	t.Helper()
	problem, err := ground.Load(context.Background(), inputs, ground.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestOneProgramGroundsManyInstances(t *testing.T) {
	program, err := lang.Load(t.Context(), []lang.File{{Name: "m.ps", Text: []byte("const most. data item(name). pred take(item). { take(_) } most.")}}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for items, want := range map[string]int{"name\na\nb\nc\n": 7, "name\nw\nx\ny\nz\n": 11} {
		problem, err := ground.Ground(t.Context(), program, []ground.Input{file("item.csv", items)}, ground.Options{Consts: map[string]ground.Value{"most": ground.Int(2)}})
		if err != nil {
			t.Fatal(err)
		}
		if got := len(theorytest.Solutions(problem.Theory)); got != want {
			t.Errorf("%q: %d solutions, want %d", items, got, want)
		}
	}
}

func TestTwoFilesCannotDisagreeOnAConstant(t *testing.T) {
	_, err := ground.Load(t.Context(), []ground.Input{file("m.ps", "const k."), file("a.json", `{"k": 1}`), file("b.json", `{"k": 2}`)}, ground.Options{})
	if faults, ok := errors.AsType[lang.Diagnostics](err); !ok || !strings.Contains(faults.Error(), "a.json gives the constant k another value") {
		t.Errorf("got %v", err)
	}
}

// Whatever the symbols are, their atoms survive a map and a saved solution.
func TestNamesSurviveMapsAndSolutions(t *testing.T) {
	symbol := rapid.OneOf(rapid.SampledFrom([]string{"k", "not", "", "12", "a, b)", `"`, "%", "X", "a\nb", "a\u00a0b", "e\u0301"}), rapid.StringMatching(`[ -~é世]{0,5}`))
	rapid.Check(t, func(t *rapid.T) {
		model := "const k = 7. n(-1; 9223372036854775807). pred p(s, n). pred none(e). e(1..0). pred flag. pred hidden(n). show p, flag, none.\n"
		for _, name := range rapid.SliceOfN(symbol, 1, 4).Draw(t, "symbols") {
			model += fmt.Sprintf("s(%+q).\n", name)
		}
		problem := load(t, file("m.ps", model))
		a := plcc.Assignment(rapid.SliceOfN(rapid.Bool(), int(problem.Atoms)+1, int(problem.Atoms)+1).Draw(t, "assignment"))

		var stored bytes.Buffer
		if err := problem.Names.WriteMap(t.Context(), &stored); err != nil {
			t.Fatal(err)
		}
		names, err := ground.ReadMap(t.Context(), file("m.map", stored.String()), ground.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		text := facts(names, a)
		if text != facts(problem.Names, a) {
			t.Fatalf("through the map:\n%s\ndirectly:\n%s", text, facts(problem.Names, a))
		}
		saved, err := problem.ReadSolutions(t.Context(), file("saved.lp", text+"% satisfiable\n"))
		if err != nil {
			t.Fatal(err)
		}
		if lits := saved[0].Lits; len(lits) != len(problem.Names.Shown()) || len(saved[0].Outside) > 0 || slices.ContainsFunc(lits, func(l plcc.Lit) bool { return !a.Holds(l) }) {
			t.Fatalf("%s\nwas read as %+v", text, saved[0])
		}
		if again := load(t, file("m.ps", model), file("saved.lp", text)); !again.Theory.Satisfied(a) {
			t.Fatalf("%s\nis no valid input", text)
		}
	})
}

func facts(names *ground.Names, a plcc.Assignment) string {
	text := []byte{}
	for _, relation := range names.Relations(a) {
		for _, row := range relation.Rows {
			text = append(names.AppendAtom(text, relation.Name, row), ".\n"...)
		}
	}
	return string(text)
}

func TestExportWritesWhatLoadHolds(t *testing.T) {
	for _, model := range []string{"pred a.", "t(1..300). pred p(t). var t X, Y. p(X) | not p(Y). 2 { p(X); not p(X + 1); p(X + 2) } 2."} {
		inputs := []ground.Input{file("m.ps", model)}
		for _, name := range ground.Formats() {
			var streamed, held bytes.Buffer
			_, errExport := ground.Export(t.Context(), &streamed, ground.Format{Name: name}, inputs, ground.Options{})
			_, errWrite := load(t, inputs...).Write(t.Context(), &held, ground.Format{Name: name})
			if err := errors.Join(errExport, errWrite); err != nil || !reflect.DeepEqual(streamed.Bytes(), held.Bytes()) {
				t.Errorf("%s of %q: the two ways differ: %v", name, model, err)
			}
		}
	}
}

func TestCountsSurvivePLCC(t *testing.T) {
	inputs := []ground.Input{file("m.ps", `import "std/graph". vtx(1..3). edge(1, 2). edge(2, 3). pred on(vtx). apply connected(on, vtx, edge).`)}
	for range 3 {
		result, err := backends.Solve(t.Context(), load(t, inputs...).Theory, backends.Options{Models: backends.All})
		if err != nil || result.Count != 7 {
			t.Fatalf("%s: got %+v, %v, want the 7 connected sets of a path of 3", inputs[0].Text, result, err)
		}
		var text strings.Builder
		if _, err := ground.Export(t.Context(), &text, ground.Format{Name: "plcc"}, inputs, ground.Options{}); err != nil {
			t.Fatal(err)
		}
		inputs = []ground.Input{file("m.plcc", text.String())}
	}
}

func TestEditedSolutions(t *testing.T) {
	problem := load(t, file("m.ps", "t(1..2). pred p(t)."))
	for text, want := range map[string]string{
		"% solution 1 \np(1). \n% solution 2\t\np(2). \n":            "[{[1 -2] []} {[2 -1] []}]",
		"  % solution 1\n  p(1).\n  %Solution  2\n  p(2).\n":         "[{[1 -2] []} {[2 -1] []}]",
		"% solution 1\np(1).\n% solution 2 has this too\np(2).\n":    "[{[1 2] []}]",
		"\n  % unsatisfiable: no solution exists \n":                 "saved: error: this answer holds no solution",
		`{"atoms": {"p": [[1]], "p": [[2]]}}`:                        "saved:1:24: error: this key is given twice",
		`{"models": [{"atoms": {"p": [[1]]}}, {"atom": {"p": []}}]}`: `saved: error: model 2 has no "atoms"`,
	} {
		saved, err := problem.ReadSolutions(t.Context(), file("saved", text))
		got := fmt.Sprint(saved)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestWriteNeedsATheory(t *testing.T) {
	problem, err := ground.Check(t.Context(), []ground.Input{file("m.ps", "pred a.")}, ground.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := problem.Write(t.Context(), new(bytes.Buffer), ground.Format{}); err == nil {
		t.Error("a problem without a theory was written")
	}
}

func TestAProblemMayHoldJustATheory(t *testing.T) {
	b := plcc.NewBuilder(2)
	b.Add([]plcc.Lit{-1, 2})
	problem := &ground.Problem{Theory: theorytest.Build(t, b)}
	var text strings.Builder
	_, errWrite := problem.Write(t.Context(), &text, ground.Format{Name: "text"})
	instances, errTrace := problem.Trace(t.Context(), []int{0})
	saved, errRead := problem.ReadSolutions(t.Context(), file("saved", "x(2)."))
	if err := errors.Join(errWrite, errTrace, errRead); err != nil {
		t.Fatal(err)
	}
	const want = "x(1) -> x(2)."
	if text.String() != want+"\n" || instances[0].Clause != want || !slices.Equal(saved[0].Lits, []plcc.Lit{2, -1}) {
		t.Errorf("got %q, %+v and %+v", &text, instances, saved)
	}
}

func TestTheRowsOfAnIntLieSideBySideInAMap(t *testing.T) {
	const head = "% psc map 2\n% show s t value\n% kind int\n5 3 0 s(1, 0)\n"
	for row, valid := range map[string]bool{"8 3 0": true, "1 3 0": false, "9 3 0": false, "8 2 0": false} {
		names, err := ground.ReadMap(t.Context(), file("m.map", head+row+" s(2, 0)\n% end\n"), ground.Limits{})
		if valid && (err != nil || names.NumAtoms() != 10) || !valid && !strings.Contains(fmt.Sprint(err), "m.map:5:") {
			t.Errorf("%s: %v", row, err)
		}
	}
}

func TestARowOfAPlanHasOneGroupAtMost(t *testing.T) {
	problem := load(t, file("m.ps", "who(a; b). team(x; y). pred in(who, team)."))
	saved, err := problem.ReadSolutions(t.Context(), file("plan.csv", "team,who,who\nx,a,b\n"))
	if err != nil || !slices.Equal(saved[0].Lits, []plcc.Lit{1, 3, -2, -4}) {
		t.Errorf("got %v, %v", saved, err)
	}
	_, err = problem.ReadSolutions(t.Context(), file("plan.csv", "team,who,who,team\nx,a,b,y\n"))
	if want := "plan.csv:2:1: error: this row of in has several values of who"; !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}
