package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// fold warns of equal rows that became one, where each would have counted.
func (s *suspicion) fold(at site, op ir.Fold, terms []ir.Expr, body []ir.Item) {
	if op == ir.Least || op == ir.Greatest {
		s.extreme(at, terms[0])
		return
	}
	scope := query.NewScope(s.ctx, &query.Env{}, at.Vars)
	used := scope.Free(nil, terms[0])
	if op == ir.Count {
		used = scope.Free(nil, terms...)
	}
	for _, item := range body {
		atom, isAtom := item.(*ir.Atom)
		// A count of some of the columns asks for distinct values.
		if isAtom && (op != ir.Count || len(atom.Args) > 1 && !isWide(scope, atom)) {
			s.addsRows(at.Statement, atom.At, scope, atom, used)
		}
	}
}

// addsRows looks for merged rows behind an atom that gives a sum some of its used
// variables, and so does more than filter it. It follows the rules that copy rows;
// one that drops a column means to merge them.
func (s *suspicion) addsRows(in *ir.Statement, sum source.Span, scope *query.Scope, atom *ir.Atom, used []query.Slot) {
	gives := func(arg ir.Expr) bool {
		return len(used) == 0 || slices.ContainsFunc(scope.Free(nil, arg), func(slot query.Slot) bool { return slices.Contains(used, slot) })
	}
	if atom.Not || s.summed[atom.Pred] || !slices.ContainsFunc(atom.Args, gives) {
		return
	}
	s.summed[atom.Pred] = true
	for _, table := range s.tables[atom.Pred] {
		if table.Merged == nil || !s.active() {
			continue
		}
		if warning := table.Merged(); warning != nil {
			s.warn(in, warning.WithNote(sum.Place(), "the rows are added up here"))
		}
	}
	for _, rule := range s.rules[atom.Pred] {
		inner := query.NewScope(s.ctx, &query.Env{}, rule.Vars)
		var passed []query.Slot
		for i, arg := range atom.Args {
			if gives(arg) {
				passed = append(passed, inner.Free(nil, rule.Head.Args[i])...)
			}
		}
		kept := inner.Free(nil, rule.Head.Args...)
		dropped := func(slot query.Slot) bool { return !slices.Contains(kept, slot) }
		for _, item := range rule.Body {
			from, isAtom := item.(*ir.Atom)
			if isAtom && len(passed) > 0 && !isWide(inner, from) && !slices.ContainsFunc(inner.Free(nil, from.Args...), dropped) {
				s.addsRows(in, sum, inner, from, passed)
			}
		}
	}
}

// rounding warns where a quotient, which is always an integer, is compared with a decimal.
func (s *suspicion) rounding(at site, c *ir.Comparison) {
	for _, sides := range [...][2]ir.Expr{{c.Left, c.Right}, {c.Right, c.Left}} {
		quotient := s.quotient(sides[0])
		if quotient == nil {
			continue
		}
		values := s.candidates(at, sides[1])
		if i := slices.IndexFunc(values, func(v ir.Value) bool { return s.Values.Scalar(v).Kind == ir.DecimalValue }); i >= 0 {
			s.warn(at.Statement, quotient.At.Warn("'/' rounds down to an integer, but the result is compared with "+s.Values.Format(values[i])).
				WithHint("multiply the other side instead: 'minutes <= 7.5 * 60'").WithNote(c.At.Place(), "it is compared here"))
		}
	}
}

// quotient returns the division that an expression is, or that the let it names is; or nil.
func (s *suspicion) quotient(e ir.Expr) *ir.Operation {
	if call, isCall := e.(*ir.Call); isCall && len(s.rules[call.Pred]) == 1 {
		e = s.rules[call.Pred][0].Head.Args[len(call.Args)]
	}
	if op, isOperation := e.(*ir.Operation); isOperation && op.Op == ir.Div {
		return op
	}
	return nil
}
