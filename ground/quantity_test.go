package ground_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const shop = `data job(name, "time (min)"). job(a, 30; b, 45). t(T) :- job(T, _). day(#2027-03-01).
int start(t) in #08:00..#10:00.
pred rush(t, day).
let end(T) = start(T) + L :- job(T, L).
let fee = #sum { 0.5 * L : job(T, L), rush(T, _) }.
let most = 60.
late(T) :- t(T), end(T) > #08:40.
% One machine.
#disjoint { start(T), L : job(T, L) }.
late(T), day(D) -> rush(T, D).
end(b) <= #09:30.
{ rush(T, _) = L : job(T, L) } most.
minimize@1 fee. minimize #max { end(T) : t(T) } - #08:00.
show start, fee, late, job, most, rush per day.`

const shopAnswer = `fee(22.5) job(a, 30) job(b, 45) late(b) most(60) rush(b, #2027-03-01) start(a, #08:00) start(b, #08:30)`

func input(name, text string) ground.Input { return ground.Input{Name: name, Text: []byte(text)} }

func solvedShop(t *testing.T, more ...ground.Input) (*ground.Problem, plcc.Assignment) {
	t.Helper()
	problem, err := ground.Load(t.Context(), append(more, input("shop.ps", shop)), ground.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := backends.Solve(t.Context(), problem.Theory, backends.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Solutions) == 0 {
		return problem, nil
	}
	return problem, result.Solutions[0].Assignment
}

func rowsText(names *ground.Names, a plcc.Assignment) string {
	var rows []string
	for _, relation := range names.Relations(a) {
		for _, row := range relation.Rows {
			rows = append(rows, string(names.AppendAtom(nil, relation.Name, row)))
		}
	}
	return strings.Join(rows, " ")
}

func TestQuantitiesAreShownAndMapped(t *testing.T) {
	problem, a := solvedShop(t)
	var file, again bytes.Buffer
	if err := problem.Names.WriteMap(t.Context(), &file); err != nil {
		t.Fatal(err)
	}
	read, err := ground.ReadMap(t.Context(), input("m.map", file.String()), ground.Limits{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, &file)
	}
	for _, names := range []*ground.Names{problem.Names, read} {
		if got := rowsText(names, a[:names.NumAtoms()+1]); got != shopAnswer {
			t.Errorf("got  %s\nwant %s", got, shopAnswer)
		}
		relations, p := names.Relations(a), ground.Problem{Names: names}
		if !relations[0].Quantity || relations[1].Quantity || !slices.Equal(relations[4].Per, []int{1}) || p.Places(0) != 1 || p.Places(1) != 0 {
			t.Errorf("got %+v, and %d and %d places", relations, p.Places(0), p.Places(1))
		}
	}
	if err := read.WriteMap(t.Context(), &again); err != nil || again.String() != file.String() || !slices.Equal(read.Shown(), problem.Names.Shown()) {
		t.Errorf("the map\n%s\nis read as\n%s\n%v", &file, &again, err)
	}
	// No line can be damaged so that reading it, or a solution by it, panics.
	lines := strings.Split(file.String(), "\n")
	for i := range lines {
		for _, damaged := range []string{"", "% kind int", "% kind data", "% per 9", "9 99 0 fee(0)", "0 3 0 fee(0)", "1 late(a)"} {
			text := strings.Join(slices.Replace(slices.Clone(lines), i, i+1, damaged), "\n")
			if names, err := ground.ReadMap(t.Context(), input("m.map", text), ground.Limits{}); err == nil {
				names.Relations(make(plcc.Assignment, names.NumAtoms()+1))
			}
		}
	}
}

func TestSolutionIsValidInput(t *testing.T) {
	const facts = "fee(22.5). job(a, 30). most(60). start(a, #08:05). start(b, #08:40)."
	if problem, a := solvedShop(t, input("saved.lp", facts)); !strings.HasSuffix(rowsText(problem.Names, a), "start(a, #08:05) start(b, #08:40)") {
		t.Error(rowsText(problem.Names, a))
	}
	for _, fact := range []string{"fee(1).", "fee(22.55).", "start(a, 480).", "start(a, #07:00).", "start(c, #08:00)."} {
		if _, a := solvedShop(t, input("saved.lp", fact)); a != nil {
			t.Errorf("%s has a solution", fact)
		}
	}
}

func TestSavedQuantities(t *testing.T) {
	problem, best := solvedShop(t)
	for text, outside := range map[string]string{
		strings.ReplaceAll(shopAnswer, ") ", "). ") + ".":                                                         "",
		`{"atoms": {"start": [["a", "08:00"]], "rush": [["b", "2027-03-01"]], "late": [["b"]], "fee": [[22.5]]}}`: "",
		"late(b). rush(b, #2027-03-01). start(a, #08:00; a, #08:01; b, #11:00). job(c, 1). fee(x).":               "start(a, #08:01) start(b, #11:00) job(c, 1) fee(x)",
	} {
		saved, err := problem.ReadSolutions(t.Context(), input("saved", text))
		if err != nil {
			t.Fatal(err)
		}
		wrong := slices.ContainsFunc(saved[0].Lits, func(lit plcc.Lit) bool { return !best.Holds(lit) })
		if got := strings.Join(saved[0].Outside, " "); got != outside || wrong || len(saved[0].Lits) < 7 {
			t.Errorf("%s\ngives %v, and outside %s", text, saved[0].Lits, got)
		}
	}
}

func TestViolationsAndSchedules(t *testing.T) {
	problem, a := solvedShop(t)
	if got, want := fmt.Sprint(problem.Schedules(a)[0].Tasks), "[{[{T a} {L 30}] #08:00 #08:30 1} {[{T b} {L 45}] #08:30 #09:15 1}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	saved, err := problem.ReadSolutions(t.Context(), input("saved.lp", "start(a, #09:00; b, #08:55). rush(a, #2027-03-01; b, #2027-03-01)."))
	if err != nil {
		t.Fatal(err)
	}
	for _, lit := range saved[0].Lits {
		a[lit.Atom()] = lit > 0
	}
	theory := hybrid.Of(problem.Theory)
	instances, err := problem.Trace(t.Context(), slices.Collect(theory.Skeleton().Hard().Violated(theory.Evaluate(a).Atoms)))
	var got []string
	for i, miss := range problem.Misses(a, instances) {
		got = append(got, fmt.Sprint(instances[i].Rule.Label, instances[i].Clause, " ", miss))
	}
	want := []string{"One machine.2 tasks keep to their capacity. 1", "start(b) <= 525. 10", "rush(a, #2027-03-01), rush(b, #2027-03-01) -> . 15"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got  %q, %v\nwant %q", got, err, want)
	}
	last := problem.Theory.Hard().Len() - 1
	if instances, err := problem.Trace(t.Context(), []int{last, 1}); err != nil || instances[0].First != last || len(instances[1].Binding) != 2 {
		t.Errorf("a lowered clause and the model's own give %+v, %v", instances, err)
	}
}

func TestExportRefusesWhatDoesNotLower(t *testing.T) {
	for model, want := range map[string]string{
		"t(1..200). int s(t) in 0..999.\n#disjoint { s(T), 2 : t(T) }.": "past the limit",
		"r(1..16). pred p(r).\nsoft@R 9000 : r(R) -> p(R).":             "ranks fit",
	} {
		options := ground.Options{Limits: ground.Limits{Size: 100_000}}
		if _, err := ground.Check(t.Context(), []ground.Input{input("m.ps", model)}, options); err != nil {
			t.Error(err)
		}
		_, err := ground.Export(t.Context(), io.Discard, ground.Format{Name: "wcnf"}, []ground.Input{input("m.ps", model)}, options)
		if fault, ok := errors.AsType[*plcc.RuleError](err); !ok || fault.Rule.Line != 2 || !strings.Contains(fault.Message, want) {
			t.Errorf("%s\ngives %v", model, err)
		}
	}
}
