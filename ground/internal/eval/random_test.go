package eval

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/theorytest"
)

// TestRandomPrograms holds the grounder to the reference, under the planner's
// own plans and under arbitrary ones, on one thread and on several.
func TestRandomPrograms(t *testing.T) {
	t.Run("clauses", func(t *testing.T) { holdToReference(t, drawProgram) })
	t.Run("quantities", func(t *testing.T) { holdToReference(t, func(t *rapid.T) string { return drawQuantities(t, false) }) })
}

func holdToReference(t *testing.T, draw func(*rapid.T) string) {
	var sound, broken, clauses int
	for range 2 {
		rapid.Check(t, func(t *rapid.T) {
			text := draw(t)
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
		if pred.Kind == ir.Let {
			continue
		}
		if pred.Kind.Fixed() {
			values, _ := got.Rows(id)
			for row := range slices.Chunk(values, max(len(pred.Columns), 1)) {
				gotRows = append(gotRows, got.refName(id, row))
			}
		}
		first, count := got.Span(id)
		for offset := range count {
			gotRows = append(gotRows, got.refName(id, got.Args(id, first+plcc.Lit(offset), nil)))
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
	whole := hybrid.Of(got.Theory)
	theory := whole.Skeleton()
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
		assignment, w := got.drawWorld(random, float64(density)/(worlds-1))
		want.complete(w)
		values, violated := whole.Evaluate(assignment), map[string]*big.Rat{}
		for i := range theory.Hard().Violated(values.Atoms) {
			violated[name(hard[i])] = hardViolation
		}
		for i := range theory.Soft().Violated(values.Atoms) {
			if strings.HasPrefix(soft[i].Rule.Text, "soft") {
				addTo(violated, name(soft[i]), rational(ir.Decimal(theory.Penalty(i), got.costPlaces[soft[i].Rule.Rank])))
			}
		}
		costs := refCosts{}
		wantViolated, wantCosts := want.judge(w)
		for i, rank := range got.ranks {
			costs[rank.Level] = rational(ir.Decimal(values.Costs()[i], got.costPlaces[rank.Level]))
			addTo(wantCosts, rank.Level, new(big.Rat))
		}
		if fmt.Sprint(violated, costs) != fmt.Sprint(wantViolated, wantCosts) {
			t.Fatalf("in %v\ngot costs %v and %v\nwant costs %v and %v", w, costs, violated, wantCosts, wantViolated)
		}
		compareShown(t, got, want, values.Atoms, w)
	}
}

func rational(v ir.Scalar) *big.Rat { return big.NewRat(v.N, ir.Pow10(int(v.Places))) }

// eachRow calls found with the numbers and the names of the rows of all predicates of some kinds.
func (r *Result) eachRow(found func(id ir.PredID, number plcc.Lit, name string), kinds ...ir.Kind) {
	for i, pred := range r.program.Preds {
		id := ir.PredID(i)
		first, count := r.Span(id)
		for row := first; slices.Contains(kinds, pred.Kind) && row < first+plcc.Lit(count); row++ {
			found(id, row, r.refName(id, r.Args(id, row, nil)))
		}
	}
}

func (r *Result) drawWorld(random *rand.Rand, density float64) (plcc.Assignment, world) {
	assignment, w := make(plcc.Assignment, hybrid.Of(r.Theory).NumAtoms()+1), newWorld()
	r.eachRow(func(_ ir.PredID, atom plcc.Lit, name string) {
		assignment[atom] = random.Float64() < density
		w.atoms[name] = assignment[atom]
	}, ir.Decision)
	r.eachRow(func(id ir.PredID, row plcc.Lit, name string) {
		n := r.Number(id, int(row-1))
		w.integers[name] = n.Lo + random.Int64N(n.Hi-n.Lo+1)
		bits, _ := n.Lits(ir.Scalar{N: w.integers[name]})
		for _, bit := range bits {
			assignment[bit.Atom()] = bit > 0
		}
	}, ir.Int)
	return assignment, w
}

func compareShown(t *rapid.T, got *Result, want *refTheory, a plcc.Assignment, w world) {
	got.eachRow(func(id ir.PredID, row plcc.Lit, name string) {
		switch pred := got.program.Preds[id]; {
		case pred.Kind == ir.Defined && a[row] != w.atoms[name]:
			t.Fatalf("in %v\n%s is %t", w, name, a[row])
		case pred.Kind == ir.Let && pred.Shown && rational(got.Number(id, int(row-1)).Read(a)).Cmp(want.values[name](w)) != 0:
			t.Fatalf("in %v\n%s is %v, want %v", w, name, got.Number(id, int(row-1)).Read(a), want.values[name](w))
		}
	}, ir.Defined, ir.Let)
}
