package eval

import (
	"fmt"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// facts is a table of a decision predicate, an int or a let. Each row demands
// an atom or a value, and is a rule of its own.
type facts struct{ *ir.Table }

func (f facts) header() *ir.Statement { return &ir.Statement{At: rowSpan(f.Table, f.Offsets[0])} }

func (f facts) ground(j job) (tried int64, err error) {
	pred, c := &j.program.Preds[f.Pred], j.newCompiler(nil)
	var row []ir.Value
	var from ir.Statement
	var demands []constraint
	j.out.describe = func(empty bool) Instance {
		instance := Instance{At: from.At, Gaps: gapsOf(demands)}
		if empty {
			instance.Reason = f.reason(j, row)
		}
		return instance
	}
	for i := 0; i < len(f.Offsets) && err == nil; i++ {
		row, from.At = tableRow(f.Table, i, len(pred.Columns)), rowSpan(f.Table, f.Offsets[i])
		rule := j.places.rule(&from)
		rule.Text = j.formatRow(pred.Name, row) + "."
		rule.Label = f.Labels[int(f.Offsets[i])]
		j.setRule(rule)
		var clause disjunction
		switch number := j.domains[f.Pred].find(row); {
		case number == 0:
			demands = nil
		case pred.Kind == ir.Decision:
			clause.lits = []plcc.Lit{number}
		default:
			demands = c.hasValue(*j.out.rows[f.Pred][number-1], j.Values.Scalar(row[len(row)-1]))
		}
		tried++
		if tried%batchSize == 0 && j.ctx.Err() != nil {
			return tried, j.ctx.Err()
		}
		err = j.addClauses(c.clausesOf(clause, demands, true))
	}
	return tried, err
}

// hasValue returns the constraint that a is v, or none if it cannot be.
func (c *compiler) hasValue(a amount, v ir.Scalar) []constraint {
	n, countable := a.Count(v)
	if lo, hi := c.out.hybrid.Bounds(a.Linear); !countable || n < lo || n > hi {
		return nil
	}
	var k constraint
	c.demand(&k, a.less(amountOf(v)))
	c.demand(&k, amountOf(v).less(a))
	return []constraint{k}
}

func (f facts) reason(j job, row []ir.Value) string {
	pred := &j.program.Preds[f.Pred]
	args := row[:len(pred.Arguments())]
	number := j.domains[f.Pred].find(args)
	if number == 0 {
		return j.outside(f.Pred, j.decodeAll(args))
	}
	value := j.out.rows[f.Pred][number-1]
	lo, hi := j.out.hybrid.Bounds(value.Linear)
	return fmt.Sprintf("%s cannot be %s: it is from %s to %s", j.formatRow(pred.Name, args), j.Values.Format(row[len(args)]), value.Value(lo), value.Value(hi))
}
