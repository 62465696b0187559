package hybrid

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Rank is one of a theory's totals. Any gain at a higher Level outweighs all
// lower ones. A cost counts at the level that its rule's Rank gives.
type Rank struct {
	Level int64
	Sense plcc.Sense
}

// Cost is a multiple of a quantity that a rule adds to its rank.
type Cost struct {
	Term
	Rule int
}

// Objective is the cost of one rank: Linear, which has the fixed cost, the
// quantities and the soft clauses of one literal; plus the penalties of those of
// the skeleton's soft clauses, listed in Clauses, that are violated.
type Objective struct {
	Rank
	Linear  Linear
	Clauses []int
}

// AddRank says that the theory has a total at a level, even if nothing adds to
// it. The total is reported as a maximum only if every call says so.
func (b *Builder) AddRank(level int64, sense plcc.Sense) {
	ranks := &b.theory.ranks
	i, known := slices.BinarySearchFunc(*ranks, level, func(r Rank, level int64) int { return cmp.Compare(level, r.Level) })
	if !known {
		*ranks = slices.Insert(*ranks, i, Rank{level, sense})
	} else if sense != plcc.Maximize {
		(*ranks)[i].Sense = plcc.Minimize
	}
}

// Minimise adds l to the cost, at the rank of the current rule.
func (b *Builder) Minimise(l Linear) {
	l = b.Normal(l)
	b.AddFixedCost(l.Const)
	for _, w := range l.Lits {
		b.AddCost(w.Weight, w.Lit)
	}
	b.size += PartSize * len(l.Terms)
	for _, term := range l.Terms {
		b.theory.costs = append(b.theory.costs, Cost{term, b.rule()})
	}
}

// checkCosts keeps the cost of each rank within MaxMagnitude.
func (t *Theory) checkCosts() error {
	totals := make([]int64, len(t.ranks))
	blamed := -1
	add := func(rule int, size int64) {
		total := &totals[t.RankOf(rule)]
		if *total = plus(*total, size); *total > MaxMagnitude && blamed < 0 {
			blamed = rule
		}
	}
	for rule, cost := range plcc.FixedCosts(t.skeleton) {
		if cost != 0 {
			add(rule, size(cost))
		}
	}
	for run := range t.skeleton.Soft().Runs() {
		for i := run.Start; i < run.End; i++ {
			add(run.Rule, t.skeleton.Penalty(i))
		}
	}
	for _, cost := range t.costs {
		add(cost.Rule, t.magnitude(Linear{Terms: []Term{cost.Term}}))
	}
	if blamed >= 0 {
		return &plcc.RuleError{Rule: t.skeleton.Rules()[blamed], Message: ErrOverflow.Error()}
	}
	return nil
}

// Ranks returns the theory's totals, the highest first.
func (t *Theory) Ranks() []Rank { return t.ranks }

// Sense returns that of the highest rank.
func (t *Theory) Sense() plcc.Sense {
	if len(t.ranks) == 0 {
		return plcc.Satisfy
	}
	return t.ranks[0].Sense
}

// Objectives converts the costs of several ranks to what users see. For one
// rank it returns nil.
func (t *Theory) Objectives(costs []int64) (objectives []int64) {
	for i := 0; len(costs) > 1 && i < len(costs); i++ {
		objectives = append(objectives, t.ranks[i].Sense.Objective(costs[i]))
	}
	return objectives
}

// RankOf returns the index in Ranks at which a rule's costs count.
func (t *Theory) RankOf(rule int) int {
	level := t.skeleton.Rules()[rule].Rank
	i, _ := slices.BinarySearchFunc(t.ranks, level, func(r Rank, level int64) int { return cmp.Compare(level, r.Level) })
	return min(i, len(t.ranks)-1)
}

// Costs returns the quantities that the objective has besides the skeleton's costs.
func (t *Theory) Costs() []Cost { return t.costs }

// Objective works out the cost of the i-th rank. Engines get theories of at most
// one rank, and without any, its Objective(0) is empty.
func (t *Theory) Objective(i int) Objective {
	if len(t.ranks) == 0 {
		return Objective{}
	}
	o := Objective{Rank: t.ranks[i]}
	for rule, cost := range plcc.FixedCosts(t.skeleton) {
		if t.RankOf(rule) == i {
			o.Linear.Const += cost
		}
	}
	soft := t.skeleton.Soft()
	for run := range soft.Runs() {
		if t.RankOf(run.Rule) != i {
			continue
		}
		for c := run.Start; c < run.End; c++ {
			if lits := soft.Lits(c); len(lits) == 1 && soft.NumCards(c) == 0 {
				o.Linear.Lits = append(o.Linear.Lits, Weighted{-lits[0], t.skeleton.Penalty(c)})
			} else {
				o.Clauses = append(o.Clauses, c)
			}
		}
	}
	for _, cost := range t.costs {
		if t.RankOf(cost.Rule) == i {
			o.Linear.Terms = append(o.Linear.Terms, cost.Term)
		}
	}
	o.Linear = o.Linear.Normal()
	return o
}

// Floor returns a cost that no solution is below at the i-th rank.
func (t *Theory) Floor(i int) int64 {
	if t.Kinds() == 0 {
		return t.skeleton.FixedCost()
	}
	lo, _ := t.Span(i)
	return lo
}

// Span returns the least and the greatest cost that the parts of the i-th rank allow.
func (t *Theory) Span(i int) (lo, hi int64) {
	o := t.Objective(i)
	lo, hi = t.Bounds(o.Linear)
	for _, c := range o.Clauses {
		hi += t.skeleton.Penalty(c)
	}
	return lo, hi
}
