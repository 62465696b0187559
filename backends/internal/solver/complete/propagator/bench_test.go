package propagator

import (
	"context"
	"slices"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// world is a total assignment. Its last atom is always true.
type world struct {
	atoms plcc.Assignment
	ints  []int64
}

func (w world) value(x sat.Int) int64 { return w.ints[x/2] * (1 - 2*int64(x&1)) }

func (w world) meets(n sat.Nogood) bool {
	return !slices.ContainsFunc(n.Lits, func(l plcc.Lit) bool { return !w.atoms.Holds(l) }) &&
		!slices.ContainsFunc(n.Bounds, func(b sat.Bound) bool { return w.value(b.X) < b.Least })
}

// bench is a solver beside the worlds that its constraints allow. Every
// explanation is held against those.
type bench struct {
	*sat.Solver
	t      *rapid.T
	atoms  []plcc.Lit
	ints   []sat.Int
	worlds []world
	claims []sat.Nogood
}

func newBench(t *rapid.T, atoms, ints int, span int64) *bench {
	b := &bench{t: t, worlds: []world{{atoms: plcc.Assignment{false}}}}
	b.Solver = sat.New(sat.Options{Audit: func(n sat.Nogood) { b.claims = append(b.claims, n) }})
	for range atoms {
		b.atoms = append(b.atoms, b.NewAtoms(1))
		b.branch(0, 1, func(w *world, n int64) { w.atoms = append(slices.Clip(w.atoms), n == 1) })
	}
	b.True()
	b.branch(1, 1, func(w *world, _ int64) { w.atoms = append(slices.Clip(w.atoms), true) })
	for range ints {
		lo := b.number(-2, 2)
		hi := lo + span - b.number(0, span)
		b.ints = append(b.ints, b.NewInt(lo, hi))
		b.branch(lo, hi, func(w *world, n int64) { w.ints = append(slices.Clip(w.ints), n) })
		if b.number(0, 2) == 2 {
			b.Resolve(b.ints[len(b.ints)-1])
		}
	}
	return b
}

func (b *bench) branch(lo, hi int64, extend func(*world, int64)) {
	var worlds []world
	for _, w := range b.worlds {
		for n := lo; n <= hi; n++ {
			worlds = append(worlds, w)
			extend(&worlds[len(worlds)-1], n)
		}
	}
	b.worlds = worlds
}

func (b *bench) number(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(b.t, "n") }

func (b *bench) signed(atom plcc.Lit) plcc.Lit { return atom * plcc.Lit(1-2*b.number(0, 1)) }

func (b *bench) lit() plcc.Lit { return b.signed(rapid.SampledFrom(b.atoms).Draw(b.t, "atom")) }

func (b *bench) guard() plcc.Lit {
	if b.number(0, 1) == 0 {
		return b.True()
	}
	return b.lit()
}

func (b *bench) view() sat.Int { return sat.Int(b.number(0, 2*int64(len(b.ints))-1)) }

func (b *bench) require(holds func(world) bool) {
	b.worlds = slices.DeleteFunc(b.worlds, func(w world) bool { return !holds(w) })
}

// check searches under random assumptions, counts the solutions, and audits all that was inferred.
func (b *bench) check() {
	for range 6 {
		var assumed sat.Nogood
		var assumptions []plcc.Lit
		for range b.number(0, 5) {
			if len(b.ints) == 0 || b.number(0, 2) == 2 {
				assumed.Lits = append(assumed.Lits, b.lit())
				assumptions = append(assumptions, assumed.Lits[len(assumed.Lits)-1])
				continue
			}
			bound := sat.Bound{X: b.view()}
			bound.Least = b.Least(bound.X) + b.number(1, 4)
			assumed.Bounds, assumptions = append(assumed.Bounds, bound), append(assumptions, b.AtLeast(bound.X, bound.Least))
		}
		possible := slices.ContainsFunc(b.worlds, func(w world) bool { return w.meets(assumed) })
		if status := b.Solve(context.Background(), assumptions); status == sat.Unknown || (status == sat.Satisfiable) != possible {
			b.t.Fatalf("%v under %+v, with error %v", status, assumed, b.Err())
		}
	}
	count := 0
	if !b.Enumerate(context.Background(), b.atoms, b.ints, func(plcc.Assignment) bool { count++; return true }) || count != len(b.worlds) {
		b.t.Fatalf("%d solutions, want %d; error %v", count, len(b.worlds), b.Err())
	}
	for _, claim := range b.claims[:min(len(b.claims), 300)] {
		if i := slices.IndexFunc(b.worlds, func(w world) bool { return w.meets(claim) }); i >= 0 {
			b.t.Fatalf("the explanation %+v excludes the solution %+v", claim, b.worlds[i])
		}
	}
}
