package eval

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// facts is a table of a decision predicate. Each row is a unit clause, and a
// rule of its own.
type facts struct{ *ir.Table }

func (f facts) header() *ir.Statement { return &ir.Statement{At: rowSpan(f.Table, f.Offsets[0])} }

func (f facts) ground(j job) (tried int64, err error) {
	pred := &j.program.Preds[f.Pred]
	var row []ir.Value
	var from ir.Statement
	j.out.describe = func(empty bool) Instance {
		instance := Instance{At: from.At}
		if empty {
			instance.Reason = j.outside(f.Pred, j.decodeAll(row))
		}
		return instance
	}
	for i := 0; i < len(f.Offsets) && err == nil; i++ {
		row, from.At = tableRow(f.Table, i, len(pred.Columns)), rowSpan(f.Table, f.Offsets[i])
		rule := j.places.rule(&from)
		rule.Text = j.formatRow(pred.Name, row) + "."
		j.out.builder.SetRule(rule)
		if atom := j.domains[f.Pred].find(row); atom != 0 {
			j.out.builder.Add([]plcc.Lit{atom})
		} else {
			j.out.builder.Add(nil)
		}
		if tried++; !j.out.wrote(2) {
			if err = j.out.drain(); err == nil {
				err = j.ctx.Err()
			}
		}
	}
	return tried, err
}
