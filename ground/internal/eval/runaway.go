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
	idleBinding   = 1
	idleDenseRow  = 4  // a row that is derived again
	idleSparseRow = 16 // the same, where finding it takes a hash table
	idleHashing   = 32 // what a new row takes in a hash table beyond its time in a bitmap
)

// mayRunAway reports whether a rule computes a value for its head, and puts no
// fixed upper bound on anything.
func mayRunAway(rule *ir.Rule, scope *query.Scope) bool {
	fixed := func(e ir.Expr) bool { return len(scope.Free(nil, e)) == 0 }
	copied := map[ir.VarID]bool{}
	for _, item := range rule.Body {
		switch item := item.(type) {
		case *ir.Atom:
			for _, arg := range item.Args {
				if ref, lone := arg.(*ir.VarRef); lone && !item.Not {
					copied[ref.Var] = true
				}
			}
		case *ir.Comparison:
			below, above := item.Op == ir.Lt || item.Op == ir.Le, item.Op == ir.Gt || item.Op == ir.Ge
			if below && fixed(item.Right) || above && fixed(item.Left) {
				return false
			}
		}
	}
	return slices.ContainsFunc(rule.Head.Args, func(arg ir.Expr) bool {
		ref, lone := arg.(*ir.VarRef)
		return !fixed(arg) && (!lone || !copied[ref.Var])
	})
}

// watchForRunaway makes the rules of a recursion share a count of idle work, if any may run away.
func watchForRunaway(variants []*derivation) {
	if slices.ContainsFunc(variants, func(d *derivation) bool { return mayRunAway(d.rule, d.body.Scope()) }) {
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
