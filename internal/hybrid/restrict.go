package hybrid

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// WithoutObjective returns a builder that holds a copy of all but the costs.
func (t *Theory) WithoutObjective() *Builder {
	b := t.extend(t.skeleton.WithoutObjective())
	b.theory.costs, b.theory.ranks = nil, nil
	return b
}

// WithoutClauses returns a builder that holds a copy of the atoms and their
// meanings, but no clause and no cost.
func (t *Theory) WithoutClauses() *Builder {
	b := t.WithoutObjective()
	b.Clear()
	return b
}

// Stage starts the theory of the solutions that cost at most limits[i] at each
// of the first ranks. Its one objective is the next rank, if there is one.
func (t *Theory) Stage(limits []int64) *Builder {
	b := t.WithoutObjective()
	for i, limit := range limits {
		b.SetRule(plcc.Rule{File: "the best cost so far"})
		b.Demand(b.costOf(t, i).Plus(-limit))
	}
	if len(limits) < len(t.ranks) {
		b.copyRank(t, len(limits))
	}
	return b
}

// Demand adds the hard clause that l is at most 0.
func (b *Builder) Demand(l Linear) {
	if len(l.Terms) == 0 {
		b.Add(nil, l.Card(-Unbounded, 0))
	} else {
		b.Add([]plcc.Lit{b.AtMostZero(l)})
	}
}

// costOf returns the whole cost of one of t's ranks as a linear form.
func (b *Builder) costOf(t *Theory, rank int) Linear {
	o := t.Objective(rank)
	for _, c := range o.Clauses {
		o.Linear.Lits = append(o.Linear.Lits, Weighted{b.Violated(t.skeleton.Soft(), c), t.skeleton.Penalty(c)})
	}
	return o.Linear
}

// Violated returns a literal that is true when clause i is false.
func (b *Builder) Violated(clauses *plcc.Clauses, i int) plcc.Lit {
	items := slices.Clone(clauses.Lits(i))
	for card := range clauses.Cards(i) {
		items = append(items, b.Holds(card))
	}
	for j := range items {
		items[j] = -items[j]
	}
	return b.And(items...)
}

func (b *Builder) copyRank(t *Theory, rank int) {
	b.AddRank(t.ranks[rank].Level, t.ranks[rank].Sense)
	t.CopySoft(b.Builder, rank, 1)
	for _, cost := range t.costs {
		if t.RankOf(cost.Rule) == rank {
			b.theory.costs = append(b.theory.costs, cost)
		}
	}
}

// CopySoft adds a multiple of the skeleton's costs at one rank to a builder.
func (t *Theory) CopySoft(to *plcc.Builder, rank int, factor int64) {
	rules, soft := t.skeleton.Rules(), t.skeleton.Soft()
	for rule, cost := range plcc.FixedCosts(t.skeleton) {
		if cost != 0 && t.RankOf(rule) == rank {
			to.SetRule(rules[rule])
			to.AddFixedCost(times(factor, cost))
		}
	}
	for run := range soft.Runs() {
		if t.RankOf(run.Rule) != rank {
			continue
		}
		to.SetRule(rules[run.Rule])
		for i := run.Start; i < run.End; i++ {
			to.AddSoft(times(factor, t.skeleton.Penalty(i)), soft.Lits(i), slices.Collect(soft.Cards(i))...)
		}
	}
}

// Differences returns literals of which one is true exactly when a solution
// differs from a on the atoms. The bits of a quantity stand for its whole value.
func (b *Builder) Differences(t *Theory, a plcc.Assignment, atoms []plcc.Lit) (differs []plcc.Lit) {
	for _, atom := range atoms {
		switch {
		case t.Role(atom) == Bit:
		case a[atom]:
			differs = append(differs, -atom)
		default:
			differs = append(differs, atom)
		}
	}
	for _, v := range t.VarsOf(atoms) {
		excess := v.Linear().Plus(-t.quantities[v].Load(a))
		differs = append(differs, -b.AtMostZero(excess), -b.AtMostZero(excess.Times(-1)))
	}
	return differs
}

// VarsOf returns the quantities that have a bit among the atoms, ascending.
func (t *Theory) VarsOf(atoms []plcc.Lit) (vars []Var) {
	if t.NumVars() == 0 {
		return nil
	}
	among := make([]bool, t.NumAtoms()+1)
	for _, atom := range atoms {
		among[atom] = true
	}
	for v, q := range t.quantities {
		if q.Bits != 0 && slices.Contains(among[q.Bits:int(q.Bits)+Width(q.Lo, q.Hi)], true) {
			vars = append(vars, Var(v))
		}
	}
	return vars
}

// CopyObjectives adds all the ranks of a theory that the builder's was made from.
func (b *Builder) CopyObjectives(t *Theory) {
	for rank := range t.ranks {
		b.copyRank(t, rank)
	}
}
