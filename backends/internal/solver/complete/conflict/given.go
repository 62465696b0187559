package conflict

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// demands turns given values into literals that a solver can take. It returns the
// theory with the comparisons that stand for bits. Decisions come first.
func demands(theory *hybrid.Theory, given map[plcc.Lit]bool) (*hybrid.Theory, []plcc.Lit, error) {
	b := theory.Extend()
	var decided, derived []plcc.Lit
	for atom := plcc.Lit(1); int(atom) <= theory.NumAtoms(); atom++ {
		value, known := given[atom]
		switch role := theory.Role(atom); {
		case !known || role == hybrid.Bit || role == hybrid.Fitted:
		case role == hybrid.Decided:
			decided = append(decided, signed(atom, value))
		default:
			derived = append(derived, signed(atom, value))
		}
	}
	for v := hybrid.Var(1); int(v) <= theory.NumVars(); v++ {
		switch q := theory.Quantity(v); {
		case q.Bits == 0 || max(q.Hi, -q.Lo) > hybrid.MaxMagnitude: // no rule can name one so large
		case q.Op == hybrid.Integer:
			decided = append(decided, bitDemands(b, v, q, given)...)
		default:
			derived = append(derived, bitDemands(b, v, q, given)...)
		}
	}
	extended, err := b.Theory()
	return extended, append(decided, derived...), err
}

func signed(atom plcc.Lit, value bool) plcc.Lit {
	if value {
		return atom
	}
	return -atom
}

// bitDemands asks for a quantity's value if all its bits are given, and else for each that is.
func bitDemands(b *hybrid.Builder, v hybrid.Var, q *hybrid.Quantity, given map[plcc.Lit]bool) (lits []plcc.Lit) {
	width, number := hybrid.Width(q.Lo, q.Hi), v.Linear().Plus(-q.Lo)
	var places []int
	var stored int64
	for i := range width {
		if value, known := given[q.Bits+plcc.Lit(i)]; known {
			places, stored = append(places, i), stored|int64(one(value))<<i
		}
	}
	if len(places) == width {
		excess := number.Plus(-stored)
		return []plcc.Lit{b.AtMostZero(excess), b.AtMostZero(excess.Times(-1))}
	}
	for _, i := range places {
		bit := b.Quotient(number, 1<<i).Minus(b.Quotient(number, 2<<i).Times(2))
		lits = append(lits, signed(b.AtMostZero(bit), stored>>i&1 == 0))
	}
	return lits
}

// possible returns the demands less the last of each set that the meanings alone rule out.
func possible(ctx context.Context, theory *hybrid.Theory, demands []plcc.Lit) ([]plcc.Lit, error) {
	p, err := withMeanings(ctx, theory, nil, demands)
	if err != nil {
		return nil, err
	}
	o, err := load(ctx, p, nil, 0)
	if err != nil {
		return nil, err
	}
	demands = slices.Clone(demands)
	for {
		switch o.solver.Solve(ctx, demands) {
		case sat.Satisfiable:
			return demands, nil
		case sat.Unknown:
			return nil, o.failure(ctx)
		}
		core, last := o.solver.Core(), len(demands)-1
		for !slices.Contains(core, demands[last]) {
			last--
		}
		demands = slices.Delete(demands, last, last+1)
	}
}
