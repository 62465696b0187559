package eval

import (
	"math/big"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// domain numbers the atoms of a predicate or, from 1, the rows of an int or a let.
// It is a product of factors: one for each type, or a single one that lists the rows.
// An atom's number is first plus, for each factor, stride times its rank there.
type domain struct {
	pred         ir.PredID
	first, count int
	factors      []factor
	firstRow     Number // of an int; the bits of the other rows follow
}

// factor ranks the values of some columns, as query.Query.Rank does.
type factor struct {
	rows       *relation.Relation
	start, end int // the columns
	stride     int
	lo         int64           // of an interval
	index      *relation.Index // nil for an interval
}

// numberAtoms gives out the atoms of the decisions, the public ones first.
func (g *grounder) numberAtoms() error {
	g.domains = make([]*domain, len(g.program.Preds))
	for _, private := range []bool{false, true} {
		g.public = g.atoms
		for id, pred := range g.program.Preds {
			if (pred.Kind == ir.Decision || pred.Kind == ir.Int) && pred.Private == private {
				if err := g.addDomain(ir.PredID(id)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (g *grounder) addDomain(id ir.PredID) error {
	return report(g.numberRows(id), &ir.Statement{At: g.program.Preds[id].At})
}

func (g *grounder) numberRows(id ir.PredID) error {
	pred := &g.program.Preds[id]
	factors, err := g.factorsOf(id)
	if err != nil {
		return err
	}
	d := &domain{pred: id, first: 1, factors: factors}
	count := big.NewInt(1)
	for i := len(d.factors) - 1; i >= 0; i-- {
		d.factors[i].stride = int(count.Int64())
		count.Mul(count, big.NewInt(int64(d.factors[i].rows.Len())))
	}
	width := 0
	switch {
	case pred.Kind.Boolean():
		d.first, width, g.numbered = g.atoms+1, 1, append(g.numbered, d)
	case pred.Kind == ir.Int:
		if d.firstRow, err = g.rangeOfInt(pred, count.Sign() == 0); err != nil {
			return err
		}
		d.firstRow.Bits, width = plcc.Lit(g.atoms+1), d.firstRow.Width()
	}
	atoms := new(big.Int).Mul(count, big.NewInt(int64(max(width, 1))))
	if pred.Kind != ir.Let && atoms.Cmp(big.NewInt(int64(g.limits.Atoms-g.atoms))) > 0 {
		return g.limits.tooManyAtoms(pred.At, pred.Name, atoms.String())
	}
	d.count, g.domains[id] = int(count.Int64()), d
	g.atoms += d.count * width
	return g.ctx.Err()
}

func (g *grounder) factorsOf(id ir.PredID) (factors []factor, err error) {
	pred, rows := &g.program.Preds[id], g.env.Relations[id]
	if rows == nil && pred.Domain != ir.None {
		if rows, err = g.wellTyped(pred); err != nil {
			return nil, err
		}
	}
	if rows != nil {
		only, err := g.newFactor(rows, 0)
		return []factor{only}, err
	}
	factors = make([]factor, len(pred.Arguments()))
	for i, column := range pred.Arguments() {
		if factors[i], err = g.newFactor(g.env.Relations[column.Type], i); err != nil {
			return nil, err
		}
	}
	return factors, nil
}

// wellTyped returns the tuples of a restricted domain that lie within its types.
func (g *grounder) wellTyped(pred *ir.Pred) (*relation.Relation, error) {
	rows := g.env.Relations[pred.Domain]
	if g.surelyTyped(pred.Arguments(), rows) {
		return rows, nil
	}
	return rows.Filter(g.ctx, func(row []ir.Value) bool { return g.stray(pred.Arguments(), row) < 0 })
}

func (g *grounder) newFactor(rows *relation.Relation, start int) (f factor, err error) {
	f = factor{rows: rows, start: start, end: start + rows.Arity()}
	var interval bool
	if f.lo, _, interval = rows.Interval(); !interval {
		f.index, err = rows.Primary(g.ctx)
	}
	return f, err
}

// find returns the atom with these arguments, or 0.
func (d *domain) find(args []ir.Value) plcc.Lit {
	number := d.first
	for i := range d.factors {
		f := &d.factors[i]
		var rank int64
		if f.index != nil {
			rank = int64(f.index.First(args[f.start:f.end]))
		} else {
			rank = int64(args[f.start]) - f.lo
		}
		if rank < 0 || rank >= int64(f.rows.Len()) {
			return 0
		}
		number += f.stride * int(rank)
	}
	return plcc.Lit(number)
}

// args appends the arguments of an atom.
func (d *domain) args(number int, args []ir.Value) []ir.Value {
	for _, f := range d.factors {
		rank := (number - d.first) / f.stride % f.rows.Len()
		if f.index != nil {
			args = append(args, f.rows.Row(rank)...)
		} else {
			args = append(args, ir.Value(f.lo+int64(rank)))
		}
	}
	return args
}

// require makes it a condition of the query that the atom exists.
func (d *domain) require(q *query.Query, args []ir.Expr, blanks query.Blanks) {
	for _, f := range d.factors {
		q.Require(f.rows, args[f.start:f.end], blanks)
	}
}

// number returns an atom's number as a polynomial, if the planned query implies
// that the atom exists.
func (d *domain) number(q *query.Query, args []ir.Expr) (query.Poly, bool) {
	number := query.Constant(int64(d.first))
	for _, f := range d.factors {
		rank, known := q.Rank(f.rows, args[f.start:f.end])
		if !known {
			return query.Poly{}, false
		}
		number = number.Plus(int64(f.stride), rank)
	}
	return number, true
}
