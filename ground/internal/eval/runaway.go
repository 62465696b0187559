package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
)

// A recursion that may never end can spend hours on rows that it already has
// before the new ones reach the limit. So its idle work counts too, in about the
// proportion of the time that it takes.
const (
	idlePerRow    = 32
	idleBinding   = 3
	idleDenseRow  = 2  // a row that is derived again
	idleSparseRow = 14 // the same, where finding it takes a hash table
	idleHashing   = 32 // what a new row takes in a hash table beyond its time in a bitmap
)

// growth is what the text of a recursive rule says of its variables' values.
type growth struct {
	scope   *query.Scope
	finite  map[query.Slot]bool    // it takes its values from outside the recursion
	carried map[query.Slot]bool    // it takes them from the recursion
	equals  map[query.Slot]ir.Expr // what it is computed from, if it is neither
	bounded map[bound]bool
}

// bound is one end of a variable's values.
type bound struct {
	slot  query.Slot
	above bool
}

// mayRunAway reports whether a rule computes values for its head from those of the
// recursion, and bounds none of them on the side that it moves to. This is a guess:
// it decides only how soon a recursion is refused.
func mayRunAway(rule *ir.Rule, recursive []ir.Item, scope *query.Scope) bool {
	g := growth{scope, map[query.Slot]bool{}, map[query.Slot]bool{}, map[query.Slot]ir.Expr{}, map[bound]bool{}}
	for _, item := range rule.Body {
		if atom, isAtom := item.(*ir.Atom); isAtom && !atom.Not {
			for _, arg := range atom.Args {
				if ref, lone := arg.(*ir.VarRef); lone && slices.Contains(recursive, item) {
					g.carried[ref.Var] = true
				} else if lone {
					g.finite[ref.Var] = true
				}
			}
		}
	}
	for _, item := range rule.Body {
		if c, isComparison := item.(*ir.Comparison); isComparison && c.Op == ir.Eq {
			g.equate(c.Left, c.Right)
			g.equate(c.Right, c.Left)
		}
	}
	for _, item := range rule.Body {
		if c, isComparison := item.(*ir.Comparison); isComparison && c.Op != ir.Ne {
			g.compare(c.Left, c.Right, c.Op != ir.Gt && c.Op != ir.Ge, c.Op != ir.Lt && c.Op != ir.Le)
			g.compare(c.Right, c.Left, c.Op != ir.Lt && c.Op != ir.Le, c.Op != ir.Gt && c.Op != ir.Ge)
		}
	}
	computed := slices.DeleteFunc(slices.Clone(rule.Head.Args), func(arg ir.Expr) bool {
		ref, lone := arg.(*ir.VarRef)
		return len(g.loose(arg)) == 0 || lone && g.carried[ref.Var]
	})
	return len(computed) > 0 && !slices.ContainsFunc(computed, g.stops)
}

// loose returns the variables of an expression whose values may come from the recursion.
func (g growth) loose(e ir.Expr) []query.Slot {
	return slices.DeleteFunc(g.scope.Free(nil, e), func(slot query.Slot) bool { return g.finite[slot] })
}

func (g growth) equate(variable, value ir.Expr) {
	ref, lone := variable.(*ir.VarRef)
	switch {
	case !lone:
	case len(g.loose(value)) == 0:
		g.finite[ref.Var] = true
	case !g.carried[ref.Var]:
		g.equals[ref.Var] = value
	}
}

// compare notes what follows if e is at most, or at least, a limit.
func (g growth) compare(e, limit ir.Expr, atMost, atLeast bool) {
	if len(g.loose(limit)) > 0 {
		return
	}
	if atMost {
		g.limit(e, true)
	}
	if atLeast {
		g.limit(e, false)
	}
}

// limit passes a bound on an expression down to the variables that it rises or falls with.
func (g growth) limit(e ir.Expr, above bool) {
	switch e := e.(type) {
	case *ir.VarRef:
		if b := (bound{e.Var, above}); !g.bounded[b] {
			g.bounded[b] = true
			g.limit(g.equals[e.Var], above)
		}
	case *ir.Operation:
		switch {
		case e.Op == ir.Add, e.Op == ir.Mul, e.Op == ir.Max && above, e.Op == ir.Min && !above:
			g.limit(e.Left, above)
			g.limit(e.Right, above)
		case e.Op == ir.Sub && len(g.loose(e.Left)) == 0:
			g.limit(e.Right, !above)
		case e.Op == ir.Sub && len(g.loose(e.Right)) == 0, e.Op == ir.Div:
			g.limit(e.Left, above)
		case e.Op == ir.Abs && above:
			g.limit(e.Left, true)
			g.limit(e.Left, false)
		}
	}
}

// stops reports whether a computed value is bounded on the side that it moves to.
func (g growth) stops(e ir.Expr) bool {
	value := e
	if ref, lone := e.(*ir.VarRef); lone && g.equals[ref.Var] != nil {
		value = g.equals[ref.Var]
	}
	op, isOperation := value.(*ir.Operation)
	falls := isOperation && (op.Op == ir.Sub || op.Op == ir.Div)
	open := func(slot query.Slot) bool { return !g.bounded[bound{slot, !falls}] }
	return !slices.ContainsFunc(g.loose(e), open) || !slices.ContainsFunc(g.loose(value), open)
}

// watchForRunaway makes the rules of a recursion share a count of idle work, if any may run away.
func watchForRunaway(variants []*derivation) {
	if slices.ContainsFunc(variants, func(d *derivation) bool { return mayRunAway(d.rule, d.recursiveAtoms(d.rule), d.body.Scope()) }) {
		idle := new(int64)
		for _, d := range variants {
			d.idle = idle
		}
	}
}

// spendIdle counts work that made no new row.
func (d *derivation) spendIdle(work int64) error {
	if d.idle == nil || work <= 0 {
		return nil
	}
	*d.idle += work
	if *d.idle/idlePerRow <= int64(d.rowsLeft) {
		return nil
	}
	return d.limits.endless(d.rule.At, d.program.Preds[d.rule.Head.Pred].Name)
}

// insertionCost is the idle work of offering rows, of which some were new.
func (d *derivation) insertionCost(offered, added int) int64 {
	if d.rows.Hashed() {
		return idleSparseRow*int64(offered-added) + idleHashing*int64(added)
	}
	return idleDenseRow * int64(offered-added)
}
