package check

import (
	"maps"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// equation binds its target once its other side has no pending variable.
type equation struct {
	target  ir.VarID
	missing int
}

// unbound returns, in order, the pending variables that the items do not bind.
// A positive atom binds its lone variables, and `X = expr` binds X once expr is
// bound, if it is data. Variables that only wait for another unbound one are left out.
func unbound(pending map[ir.VarID]bool, items []ir.Item) []ir.VarID {
	if len(pending) == 0 {
		return nil
	}
	var bound []ir.VarID
	waiting, assigned := map[ir.VarID][]*equation{}, map[ir.VarID]bool{}
	assign := func(target, value ir.Expr) {
		ref, lone := target.(*ir.VarRef)
		if !lone {
			return
		}
		e := &equation{target: ref.Var}
		assigned[ref.Var] = true
		eachVariable(value, func(id ir.VarID) {
			if pending[id] {
				e.missing++
				waiting[id] = append(waiting[id], e)
			}
		})
		if e.missing == 0 {
			bound = append(bound, e.target)
		}
	}
	for _, item := range items {
		switch item := item.(type) {
		case *ir.Atom:
			for _, arg := range item.Args {
				if ref, lone := arg.(*ir.VarRef); lone && !item.Not {
					bound = append(bound, ref.Var)
				}
			}
		case *ir.Comparison:
			if item.Op == ir.Eq && !item.Quantity() {
				assign(item.Left, item.Right)
				assign(item.Right, item.Left)
			}
		}
	}
	for next := 0; next < len(bound); next++ {
		id := bound[next]
		delete(pending, id)
		for _, e := range waiting[id] {
			if e.missing--; e.missing == 0 {
				bound = append(bound, e.target)
			}
		}
		delete(waiting, id)
	}
	all := slices.Sorted(maps.Keys(pending))
	if causes := slices.DeleteFunc(slices.Clone(all), func(id ir.VarID) bool { return assigned[id] }); len(causes) > 0 {
		return causes
	}
	return all
}

func eachVariable(expr ir.Expr, visit func(ir.VarID)) {
	var parts []ir.Expr
	switch expr := expr.(type) {
	case *ir.VarRef:
		visit(expr.Var)
	case *ir.Call:
		parts = expr.Args
	case *ir.Operation:
		parts = []ir.Expr{expr.Left, expr.Right}
	case *ir.Range:
		parts = []ir.Expr{expr.Lo, expr.Hi}
	case *ir.Aggregate:
		parts = slices.Clone(expr.Terms)
		for _, item := range expr.Body {
			switch item := item.(type) {
			case *ir.Atom:
				parts = append(parts, item.Args...)
			case *ir.Comparison:
				parts = append(parts, item.Left, item.Right)
			}
		}
	}
	for _, part := range parts {
		eachVariable(part, visit)
	}
}
