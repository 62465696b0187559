package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/excess"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
)

// Gaps measures how far the sums, comparisons and resources of an instance are from holding.
type Gaps struct {
	excesses []amount // in a violated instance, the positive ones stand in its way
	schedule *Schedule
}

func gapsOf(constraints []constraint) (gaps Gaps) {
	for _, k := range constraints {
		if k.schedule != nil {
			return Gaps{schedule: k.schedule}
		}
		for _, excess := range k.excesses {
			if k.negated {
				excess.Linear = negation(excess.Linear)
			}
			gaps.excesses = append(gaps.excesses, excess)
		}
	}
	return gaps
}

// constraint returns the current c-atom in the units that it was written in.
func (c *collector) constraint() constraint {
	k, total := constraint{negated: c.negated}, c.total()
	if c.lo != nil {
		k.excesses = append(k.excesses, amountOf(c.bounds[0]).less(total))
	}
	if c.hi != nil {
		k.excesses = append(k.excesses, total.less(amountOf(c.bounds[1])))
	}
	return k
}

// Least returns the least amount by which a violated instance is out, or 0 if it has only literals.
func (g Gaps) Least(values *hybrid.Values) query.Value {
	if s := g.schedule; s != nil {
		_, peak := values.Peak(&s.Resource)
		return s.Load.Value(max(peak-s.Capacity, 0))
	}
	var gaps []query.Value
	for _, excess := range g.excesses {
		if n := values.Linear(excess.Linear); n > 0 {
			gaps = append(gaps, excess.Value(n))
		}
	}
	if len(gaps) == 0 {
		return query.Value{}
	}
	return slices.MinFunc(gaps, ir.Scalar.Compare)
}

// Excesses returns the forms that Least looks at. A resource has none.
func (g Gaps) Excesses() (excesses []excess.Excess) {
	for _, e := range g.excesses {
		excesses = append(excesses, excess.Excess{Linear: e.Linear, Places: e.Places})
	}
	return excesses
}
