package eval

import (
	"fmt"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// setRule names the origin of what follows.
func (j job) setRule(rule plcc.Rule) {
	j.out.rule = rule
	j.out.builder.SetRule(rule)
}

// setRank says at which rank the current rule's next costs count.
func (j job) setRank(level int64, sense plcc.Sense) {
	if rule := j.out.rule; rule.Rank != level {
		rule.Rank = level
		j.setRule(rule)
	}
	j.out.hybrid.AddRank(level, sense)
}

// setFixedRank is setRank for a rank without variables, or nil.
func (j job) setFixedRank(vars []ir.Var, rank ir.Expr, sense plcc.Sense) (err error) {
	var level query.Value
	if rank != nil {
		if level, err = j.constant(vars, rank); err != nil {
			return err
		}
	}
	if level.Kind != ir.IntegerValue {
		return rank.Span().Error(fmt.Sprintf("a rank must be an integer, but %s is %s", query.Format(j.Values, level), level.Kind))
	}
	j.setRank(level.N, sense)
	return nil
}

// rank compiles setRank for a soft clause whose instances each have their own.
func (c *compiler) rank(e ir.Expr) func() bool {
	eval := c.value(e)
	return func() bool {
		level, ok := eval()
		if !ok || level.Kind != ir.IntegerValue {
			return ok && c.machine.Reject(e.Span(), "a rank", "an integer", level)
		}
		c.setRank(level.N, plcc.Minimize)
		return true
	}
}

// placesFor returns the decimal places that the current rank is counted in,
// after raising them to those of a cost. The costs before it are then in another
// unit, so the theory has to be grounded once more.
func (j job) placesFor(places int) int {
	level := j.out.rule.Rank
	if places > j.costPlaces[level] {
		j.costPlaces[level], j.out.rescaled = places, true
	}
	return j.costPlaces[level]
}

// cost returns a number in the unit of the current rank.
func (j job) cost(v query.Value) int64 {
	if !j.decimals {
		return v.N
	}
	return amountOf(v).in(j.placesFor(int(v.Places))).Const
}

// CostPlaces returns the decimal places of each rank's costs, the highest first; nil if all are whole.
func (r *Result) CostPlaces() (places []int) {
	for i := 0; len(r.costPlaces) > 0 && i < len(r.ranks); i++ {
		places = append(places, r.costPlaces[r.ranks[i].Level])
	}
	return places
}
