package eval

import (
	"context"
	"iter"
	"math"
	"sync"

	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// axis is the values of a type, with their coordinates.
type axis struct {
	plcc.Axis
	values     *relation.Relation
	coordinate func(value []ir.Value) int32
}

// shaper finds the shapes of the predicates.
type shaper struct {
	*grounder
	types map[*relation.Relation]*axis
}

// findShapes takes time only for the rows of defined predicates; a shape works
// out its coordinates when it is asked.
func (g *grounder) findShapes() error {
	s := shaper{g, map[*relation.Relation]*axis{}}
	g.axes = map[ir.PredID][]*axis{}
	for id, pred := range g.program.Preds {
		if pred.Kind == ir.Decision || pred.Kind == ir.Int {
			for _, column := range pred.Arguments() {
				s.axes[ir.PredID(id)] = append(s.axes[ir.PredID(id)], s.axisOf(g.env.Relations[column.Type]))
			}
			s.add(ir.PredID(id))
		}
	}
	for _, stratum := range g.program.Derived {
		for _, id := range stratum.Preds {
			if err := s.addDerived(id); err != nil {
				return err
			}
		}
	}
	return nil
}

// addDerived also finds the axes of a shown let, for the sake of Type.
func (s *shaper) addDerived(id ir.PredID) error {
	pred := &s.program.Preds[id]
	if pred.Kind == ir.Let && !pred.Shown {
		return nil
	}
	for column := range pred.Arguments() {
		values, err := s.env.Relations[id].Project(s.ctx, []int{column})
		if err != nil {
			return err
		}
		s.axes[id] = append(s.axes[id], s.axisOf(s.typeOf(id, column, values)))
	}
	if pred.Kind == ir.Defined {
		s.add(id)
	}
	return nil
}

// Type returns the values that a column's are among, in the order of the data, or nil.
func (r *Result) Type(pred ir.PredID, column int) []ir.Value {
	if axes := r.axes[pred]; column < len(axes) {
		return axes[column].values.Published().Values
	}
	if typ := r.program.Preds[pred].Columns[column].Type; typ != ir.None {
		return r.env.Relations[typ].Published().Values
	}
	return nil
}

func (s *shaper) add(pred ir.PredID) {
	d, axes := s.domains[pred], s.axes[pred]
	first, step := plcc.Lit(d.first), 1
	if s.program.Preds[pred].Kind == ir.Int {
		first, step = d.firstRow.Bits, d.firstRow.Width()
	}
	if d.count == 0 || step == 0 {
		return
	}
	shape := plcc.Shape{
		Rows: d.count,
		Lit:  func(row int) plcc.Lit { return first + plcc.Lit(row*step) },
		Coords: func(coords []int32, row int) []int32 {
			args := d.args(d.first+row, make([]ir.Value, 0, len(axes)))
			for i, a := range axes {
				coords = append(coords, a.coordinate(args[i:i+1]))
			}
			return coords
		},
	}
	for _, a := range axes {
		shape.Axes = append(shape.Axes, a.Axis)
	}
	s.shapes = append(s.shapes, shape)
}

// typeOf returns the type that a defined predicate's rules take a column's
// values from, if it has them all, and else those values.
func (s *shaper) typeOf(pred ir.PredID, column int, values *relation.Relation) *relation.Relation {
	for _, rule := range s.program.Definitions {
		if rule.Head.Pred != pred {
			continue
		}
		for atom, i := range occurrences(rule.Head.Args[column], rule.Body) {
			var typ *relation.Relation
			if axes := s.axes[atom.Pred]; i < len(axes) {
				typ = axes[i].values
			} else if len(atom.Args) == 1 && s.program.Preds[atom.Pred].Kind == ir.Data {
				typ = s.env.Relations[atom.Pred]
			}
			if typ != nil && !anyValue(values, func(v ir.Value) bool { return !has(typ, v) }) {
				return typ
			}
		}
	}
	return values
}

func (s *shaper) axisOf(values *relation.Relation) *axis {
	if a, known := s.types[values]; known {
		return a
	}
	a, table := &axis{Axis: plcc.Axis{Size: values.Len(), Type: len(s.types)}, values: values}, s.Values
	s.types[values] = a
	if lo, consecutive := s.consecutive(values); consecutive {
		a.Consecutive, a.coordinate = true, func(value []ir.Value) int32 { return int32(table.Scalar(value[0]).N - lo) }
		return a
	}
	index := sync.OnceValue(func() *relation.Index {
		index, _ := values.Primary(context.Background()) // only a context can make it fail
		return index
	})
	a.coordinate = func(value []ir.Value) int32 { return int32(index().First(value)) }
	return a
}

// consecutive reports whether a type is integers or dates without a gap, and returns the least.
func (r *Result) consecutive(values *relation.Relation) (lo int64, ok bool) {
	if lo, _, bounded := values.Bounds(0); bounded {
		_, _, interval := values.Interval()
		return lo, interval
	}
	lo, hi := int64(math.MaxInt64), int64(math.MinInt64)
	for _, v := range values.Published().Values {
		date := r.Values.Scalar(v)
		if date.Kind != ir.DateValue {
			return 0, false
		}
		lo, hi = min(lo, date.N), max(hi, date.N)
	}
	return lo, lo <= hi && hi-lo+1 == int64(values.Len())
}

// occurrences yields the positive atoms that have a variable as an argument, each with its column.
func occurrences(variable ir.Expr, items []ir.Item) iter.Seq2[*ir.Atom, int] {
	return func(yield func(*ir.Atom, int) bool) {
		ref, isVariable := variable.(*ir.VarRef)
		for _, item := range items {
			atom, isAtom := item.(*ir.Atom)
			for i := 0; isVariable && isAtom && !atom.Not && i < len(atom.Args); i++ {
				if arg, ok := atom.Args[i].(*ir.VarRef); ok && arg.Var == ref.Var && !yield(atom, i) {
					return
				}
			}
		}
	}
}
