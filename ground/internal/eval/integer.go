package eval

import (
	"fmt"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// Number is where a solution holds the value of a row of an int or a let: less
// Lo, in the hybrid.Width(Lo, Hi) atoms from Bits.
type Number struct {
	Unit
	Lo, Hi int64
	Bits   plcc.Lit
}

// Width returns how many bits the number has.
func (n Number) Width() int { return hybrid.Width(n.Lo, n.Hi) }

// Read returns the value in an assignment.
func (n Number) Read(a plcc.Assignment) ir.Scalar {
	return n.Value((&hybrid.Quantity{Lo: n.Lo, Hi: n.Hi, Bits: n.Bits}).Load(a))
}

// Lits returns the literals that give the number a value, if it can have it.
func (n Number) Lits(v ir.Scalar) ([]plcc.Lit, bool) {
	count, ok := n.Count(v)
	lits := make([]plcc.Lit, n.Width())
	for i := range lits {
		lits[i] = n.Bits + plcc.Lit(i)
		if (count-n.Lo)>>i&1 == 0 {
			lits[i] = -lits[i]
		}
	}
	return lits, ok && n.Lo <= count && count <= n.Hi
}

// rangeOfInt returns the number of an int's first row, but for its bits.
func (g *grounder) rangeOfInt(pred *ir.Pred, unused bool) (Number, error) {
	j := job{Result: g.Result, ctx: g.ctx}
	lo, err := j.constant(pred.Vars, pred.Lo)
	if err != nil {
		return Number{}, err
	}
	hi, err := j.constant(pred.Vars, pred.Hi)
	if err != nil {
		return Number{}, err
	}
	m := j.newCompiler(nil).start()
	text := fmt.Sprintf("the range of %s is %s..%s", pred.Name, query.Format(g.Values, lo), query.Format(g.Values, hi))
	switch {
	case !m.IsRange(pred.Lo.Span(), lo, hi):
		return Number{}, m.Err()
	case unused:
		return Number{}, nil
	case lo.N > hi.N:
		return Number{}, pred.Lo.Span().Error(text + ", which is empty")
	case lo.N < -plcc.MaxSum || hi.N > plcc.MaxSum || hi.N-lo.N > plcc.MaxSum:
		return Number{}, pred.Lo.Span().Error(text + ", which could overflow").WithHint("its ends must be less than 2^62 from 0 and from each other")
	}
	return Number{Unit: Unit{Kind: lo.Kind}, Lo: lo.N, Hi: hi.N}, nil
}

// integers is the declaration of an int, which adds a decision for each row.
type integers struct {
	pred ir.PredID
	at   *ir.Statement
}

func (d integers) header() *ir.Statement { return d.at }

func (d integers) ground(j job) (int64, error) {
	j.setRule(j.places.rule(d.at))
	for i := range j.domains[d.pred].count {
		n := j.Number(d.pred, i)
		value := amount{j.out.hybrid.Integer(n.Lo, n.Hi, n.Bits), n.Unit}
		j.out.rows[d.pred], j.out.held = append(j.out.rows[d.pred], &value), j.out.held+value.size()
		if err := j.step(); err != nil {
			return int64(i), err
		}
	}
	return int64(j.domains[d.pred].count), nil
}

// Number returns that of a row of an int, or of a let that is shown.
func (r *Result) Number(pred ir.PredID, row int) Number {
	if r.program.Preds[pred].Kind == ir.Let {
		return r.exposed[pred][row]
	}
	n := r.domains[pred].firstRow
	n.Bits += plcc.Lit(row * n.Width())
	return n
}
