package wsat

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk/walktest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// drawSimple returns a simple theory. Some groups are bounded twice.
func drawSimple(t *rapid.T) *plcc.Theory {
	const atoms = 10
	b := plcc.NewBuilder(atoms)
	for left := drawSigns(t, rapid.Permutation(stride(1, 1, atoms)).Draw(t, "atoms")); len(left) > 2; {
		width := rapid.IntRange(2, min(len(left), 6)).Draw(t, "width")
		b.Add(nil, drawBounds(t, left[:width]))
		switch rapid.IntRange(0, 5).Draw(t, "again") {
		case 4:
			b.Add(nil, drawBounds(t, left[:width]))
		case 5:
			b.Add(nil, drawBounds(t, negated(left[:width])))
		}
		left = left[width:]
	}
	addExtras(t, b, atoms)
	return theorytest.Build(t, b)
}

func groupsHold(d *df, values plcc.Assignment) bool {
	return !slices.ContainsFunc(d.groups, func(g group) bool {
		return !plcc.Card{Lits: d.formula.Terms[g.term].Lits, Lo: g.lo, Hi: g.hi}.Holds(values)
	})
}

// cheapestDoubleFlip tries every way to flip one of the atoms and keep the groups.
func cheapestDoubleFlip(d *df, lits []plcc.Lit) int32 {
	least, values := int32(math.MaxInt32), d.trail.Values
	for _, lit := range lits {
		atom := lit.Atom()
		if groupsHold(d, walktest.Flipped(values, atom)) {
			least = min(least, brokenBy(d.formula.Theory, values, atom))
			continue
		}
		for _, partner := range stride(1, 1, d.formula.Atoms) {
			if partner != atom && groupsHold(d, walktest.Flipped(values, atom, partner)) {
				least = min(least, brokenBy(d.formula.Theory, values, atom, partner))
			}
		}
	}
	return least
}

func TestDoubleFlipsKeepGroupsAndAreScoredExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := drawSimple(t)
		afterEveryFlip(t, planDF, theory, func(w *walker, rand *engine.Rand) {
			d := w.strategy.(*df)
			if !groupsHold(d, d.trail.Values) {
				t.Fatalf("%v breaks a group of\n%s", d.trail.Values, theorytest.String(theory))
			}
			for _, clause := range d.unsatisfied.Items() {
				var want int32
				d.eachRepair(clause, wide, rand, func(lits []plcc.Lit) { want = cheapestDoubleFlip(d, lits) })
				free := d.chooseBest(clause, rand)
				if got := brokenBy(theory, d.trail.Values, d.chosen[:]...); got != want || free != (want == 0) {
					t.Fatalf("flip %v breaks %d (free: %t), but the best breaks %d", d.chosen, got, free, want)
				}
			}
		})
	})
}

func TestDFAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) { walktest.AgreesWithBruteForce(t, budgeted(DF), drawSimple(t)) })
}
