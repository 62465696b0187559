package wsat

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

// VB searches any theory by flipping one atom at a time. An atom's virtual
// break-count is the number of clauses that it would break in the theory's
// basic CNF, which is never built.
func VB(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	return run(ctx, job, planVB)
}

type vb struct {
	*state
	virtual []virtualTerm // by term
	chosen  plcc.Lit
}

// virtualTerm counts the clauses of an unweighted term's basic CNF.
type virtualTerm struct {
	upper, lower virtualBound
	ranked       bool
}

// virtualBound is "at most m": of the true literals for an upper bound, and of
// the false ones for a lower bound. Both tables are indexed by how many there are.
type virtualBound struct {
	breaking []count // C(n, m): the clauses that one more would break
	broken   []count // C(n, m+1): the clauses that are false
}

func planVB(ctx context.Context, f *walk.Formula, _ budgetRule) (*plan, error) {
	p := &plan{}
	virtual := make([]virtualTerm, len(f.Terms))
	pascal := binomials{}
	shared := func(lit plcc.Lit) bool { return len(f.Memberships(lit.Atom())) > 1 }
	for t := range f.Terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		term := &f.Terms[t]
		if term.Weights != nil {
			continue
		}
		width := int64(len(term.Lits))
		atMost := func(m int64) virtualBound {
			return virtualBound{breaking: pascal.column(m, width), broken: pascal.column(m+1, width)}
		}
		virtual[t] = virtualTerm{upper: atMost(term.Hi), lower: atMost(width - term.Lo)}
		// The repairs of such a term break nothing but plain clauses.
		if term.Sole && width > wide && !slices.ContainsFunc(term.Lits, shared) {
			virtual[t].ranked = true
			p.ranked = append(p.ranked, int32(t))
		}
	}
	p.newStrategy = func(s *state) strategy { return &vb{state: s, virtual: virtual} }
	return p, nil
}

func (v *vb) arrange(*walk.Try) {}

func (v *vb) commit() { v.flip(v.chosen) }

func (v *vb) chooseRandom(clause int32, rand *engine.Rand) {
	v.chosen = v.sums.DrawRepair(clause, rand)
}

func (v *vb) chooseBest(clause int32, rand *engine.Rand) (free bool) {
	f := v.formula
	if len(f.Terms) == 0 {
		v.chosen = v.leastBreaking(f.Lits(clause), rand)
		return v.breaks[v.chosen] == 0
	}
	if !f.Plain(clause) {
		if term, _ := f.TermRange(clause); v.virtual[term].ranked {
			v.chosen = v.cheapest(term, v.sums.TooMany(term), rand)
			return v.breaks[v.chosen] == 0
		}
	}
	var least walk.Least[count]
	v.eachRepair(clause, mostCandidates, rand, func(lits []plcc.Lit) { v.consider(lits, &least, rand) })
	return least.Score == 0
}

func (v *vb) consider(lits []plcc.Lit, least *walk.Least[count], rand *engine.Rand) {
	for _, lit := range lits {
		atom := lit.Atom()
		if least.Any() && count(v.breaks[atom]) > least.Score {
			continue
		}
		if least.Offer(v.breakCount(atom), rand) {
			v.chosen = atom
		}
	}
}

// breakCount returns the atom's virtual break-count.
func (v *vb) breakCount(atom plcc.Lit) count {
	total, value := count(v.breaks[atom]), v.trail.Values[atom]
	for places := v.formula.Memberships(atom); len(places) > 0; {
		m := places[0]
		term := &v.formula.Terms[m.Term]
		if !term.Sole || term.Weights != nil {
			var broken count
			broken, places = v.clauseBreaks(term.Clause, places, value)
			total = total.plus(broken)
			continue
		}
		if trues := v.sums.Sum(m.Term); m.Change(value) > 0 {
			total = total.plus(v.virtual[m.Term].upper.breaking[trues])
		} else {
			total = total.plus(v.virtual[m.Term].lower.breaking[int64(len(term.Lits))-trues])
		}
		places = places[1:]
	}
	return total
}

// clauseBreaks counts what an atom breaks in one compound clause. Its places
// in that clause come first; the rest are returned.
//
// A virtual clause joins one from each term. It breaks if all of its parts end
// false and not all were: prod(e+g) - prod(g), here summed without subtraction.
func (v *vb) clauseBreaks(clause int32, places []walk.Membership, value bool) (count, []walk.Membership) {
	broken, stillFalse := count(0), count(1)
	first, end := v.formula.TermRange(clause)
	for term := first; term < end; term++ {
		var change int64
		if len(places) > 0 && places[0].Term == term {
			change, places = places[0].Change(value), places[1:]
		}
		turning, staying := v.termEffect(term, change)
		broken = broken.times(turning.plus(staying)).plus(stillFalse.times(turning))
		stillFalse = stillFalse.times(staying)
	}
	return broken, places
}

// termEffect returns how many of a term's virtual clauses turn false, and how
// many stay false, when its sum changes.
func (v *vb) termEffect(t int32, change int64) (turning, staying count) {
	term, sum := &v.formula.Terms[t], v.sums.Sum(t)
	var upperTurning, upperStaying, lowerTurning, lowerStaying count
	if term.Weights == nil {
		upperTurning, upperStaying = v.virtual[t].upper.effect(sum, change)
		lowerTurning, lowerStaying = v.virtual[t].lower.effect(int64(len(term.Lits))-sum, -change)
	} else {
		upperTurning, upperStaying = weightedEffect(sum-term.Hi, change, term.Mean)
		lowerTurning, lowerStaying = weightedEffect(term.Lo-sum, -change, term.Mean)
	}
	return upperTurning.plus(lowerTurning), upperStaying.plus(lowerStaying)
}

func (b *virtualBound) effect(n, change int64) (turning, staying count) {
	if change > 0 {
		return b.breaking[n], b.broken[n]
	}
	return 0, b.broken[n+change]
}

// weightedEffect counts a violated weighted bound as one false clause, and one
// more for each mean weight by which it is passed.
func weightedEffect(excess, change int64, mean float64) (turning, staying count) {
	violation := func(excess int64) count {
		if excess <= 0 {
			return 0
		}
		return count(1 + float64(excess-1)/mean)
	}
	before, after := violation(excess), violation(excess+change)
	return max(after-before, 0), min(before, after)
}
