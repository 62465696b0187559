package eval

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/theorytest"
)

// TestRandomPrograms holds the grounder to the reference, under the planner's
// own plans and under arbitrary ones, on one thread and on several.
func TestRandomPrograms(t *testing.T) {
	var sound, broken, clauses int
	for range 5 {
		rapid.Check(t, func(t *rapid.T) {
			text := drawProgram(t)
			t.Log(text)
			program := load(t, text)
			want, ok := groundNaively(program)
			if want.steps > mostSteps {
				return
			}
			if ok && want.costSize.Cmp(refMaxSum) > 0 {
				return // whether the costs overflow depends on how they are stored
			}
			seed := rapid.Uint64().Draw(t, "plans")
			arbitrary := func(step, ways int) int { return rand.New(rand.NewPCG(seed, uint64(step))).IntN(ways) }
			for _, pick := range []func(int, int) int{nil, arbitrary} {
				if got := groundAlike(t, program, Options{pick: pick}, ok); ok {
					compareData(t, got, want)
					compareInstances(t, got, want, rand.New(rand.NewPCG(seed, 0)))
					sound, clauses = sound+1, clauses+got.Hard+got.Soft
				} else {
					broken++
				}
			}
		})
	}
	t.Logf("%d runs made %d clauses, and %d met an error", sound, clauses, broken)
	if clauses < sound || broken < sound/20 || sound < broken/2 {
		t.Error("the programs are not varied enough")
	}
}

// groundAlike checks that threads change neither the theory nor the error.
func groundAlike(t *rapid.T, program *ir.Program, options Options, sound bool) *Result {
	options.Threads = 1
	alone, err := Ground(t.Context(), program, options)
	if sound != (err == nil) || !sound && !errors.As(err, &source.Diagnostics{}) {
		t.Fatalf("got the error %v; the reference finds the program sound: %t", err, sound)
	}
	options.Threads, options.shareSmall = 3, true
	shared, sharedErr := Ground(t.Context(), program, options)
	if fmt.Sprint(err) != fmt.Sprint(sharedErr) {
		t.Fatalf("one thread gives %v, and three %v", err, sharedErr)
	}
	if sound && theorytest.String(alone.Theory) != theorytest.String(shared.Theory) {
		t.Fatalf("one thread gives %s\nand three %s", theorytest.String(alone.Theory), theorytest.String(shared.Theory))
	}
	return shared
}

func (r *Result) refName(pred ir.PredID, row []ir.Value) string {
	return fmt.Sprint(r.program.Preds[pred].Name, r.formatAll(row))
}

func compareData(t *rapid.T, got *Result, want *refTheory) {
	for i, pred := range got.program.Preds {
		id := ir.PredID(i)
		var gotRows, wantRows []string
		values, _ := got.Rows(id)
		for row := range slices.Chunk(values, max(len(pred.Columns), 1)) {
			gotRows = append(gotRows, got.refName(id, row))
		}
		first, count := got.Span(id)
		for offset := range count {
			gotRows = append(gotRows, got.refName(got.Atom(first+plcc.Lit(offset), nil)))
		}
		for _, row := range want.rows[id] {
			wantRows = append(wantRows, want.name(id, row))
		}
		slices.Sort(gotRows)
		slices.Sort(wantRows)
		if !slices.Equal(gotRows, wantRows) {
			t.Fatalf("got %v, want %v", gotRows, wantRows)
		}
	}
}

// compareInstances checks that in random worlds the same instances are
// violated, by way of the trace, and that the cost is the same.
func compareInstances(t *rapid.T, got *Result, want *refTheory, random *rand.Rand) {
	theory := got.Theory
	hard, soft, err := got.Trace(t.Context(), upTo(got.Hard), upTo(got.Soft))
	if err != nil {
		t.Fatal(err)
	}
	for i, instance := range hard {
		if empty := len(theory.Hard().Lits(i))+theory.Hard().NumCards(i) == 0; empty != (instance.Reason != "") {
			t.Fatalf("clause %d has the reason %q", i, instance.Reason)
		}
		for j, other := range hard {
			together := instance.First <= j && j < instance.End
			same := other.At == instance.At && slices.Equal(other.Bindings, instance.Bindings)
			// The clauses of a range, as in p(1..3), have no variable to tell them apart.
			if together && !same || !together && (i == j || same && len(instance.Bindings) > 0) {
				t.Fatalf("clause %d is given the clauses %d to %d, but see clause %d", i, instance.First, instance.End, j)
			}
		}
	}
	name := func(i Instance) string { return fmt.Sprint(i.At.Start, ": ", got.bindingText(i.Bindings)) }
	const worlds = 9
	for density := range worlds {
		assignment, w := make(plcc.Assignment, theory.NumAtoms()+1), world{}
		for atom := 1; atom < len(assignment); atom++ {
			assignment[atom] = random.IntN(worlds-1) < density
			w[got.refName(got.Atom(plcc.Lit(atom), nil))] = assignment[atom]
		}
		violated := map[string]int64{}
		for i := range theory.Hard().Violated(assignment) {
			violated[name(hard[i])] = -1
		}
		for i := range theory.Soft().Violated(assignment) {
			if strings.HasPrefix(soft[i].Rule.Text, "soft") {
				violated[name(soft[i])] += theory.Penalty(i)
			}
		}
		if wantViolated, cost := want.judge(w); !maps.Equal(violated, wantViolated) || theory.Cost(assignment) != cost {
			t.Fatalf("in %v\ngot cost %d and %v\nwant cost %d and %v", w, theory.Cost(assignment), violated, cost, wantViolated)
		}
	}
}
