package eval

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// What stands for a literal whose value is known. Neither reaches the theory.
const (
	always plcc.Lit = math.MaxInt32
	never           = -always
)

// condition gives the literal of an item for the current binding.
type condition func() (plcc.Lit, bool)

// decides reports whether an item depends on decisions.
func (r *Result) decides(item ir.Item) bool {
	switch item := item.(type) {
	case *ir.Atom:
		return r.program.Preds[item.Pred].Kind.Boolean()
	case *ir.Comparison:
		return item.Quantity()
	}
	return true
}

// narrows reports whether an item rules bindings out before solving.
func (r *Result) narrows(item ir.Item) bool {
	atom, isAtom := item.(*ir.Atom)
	return !r.decides(item) || isAtom && !atom.Not
}

// assume requires that an item which narrows can hold.
func (r *Result) assume(q *query.Query, item ir.Item) {
	if atom, isAtom := item.(*ir.Atom); isAtom && r.program.Preds[atom.Pred].Kind == ir.Decision {
		r.domains[atom.Pred].require(q, atom.Args, query.Some)
	} else {
		q.Assume(item, true, query.Some)
	}
}

// conjunction plans q as the data items, and the domains of the positive atoms.
// For each of its bindings, the function gives the literals of the other items,
// which are valid until its next call: just never if one cannot hold. With
// query.Some, q may still bind the '_' of one atom, which saves a disjunction.
func (c *compiler) conjunction(q *query.Query, items []ir.Item, blanks query.Blanks) func() ([]plcc.Lit, bool) {
	open := slices.DeleteFunc(slices.Clone(items), func(item ir.Item) bool { return !c.decides(item) })
	wide := slices.DeleteFunc(slices.Clone(open), func(item ir.Item) bool { return !isWide(c.scope, item) })
	expand := blanks || len(wide) == 1
	for _, item := range items {
		if !c.decides(item) {
			q.Assume(item, true, blanks)
		} else if atom, isAtom := item.(*ir.Atom); isAtom && !atom.Not {
			c.domains[atom.Pred].require(q, atom.Args, expand)
		}
	}
	q.Plan()
	conditions := make([]condition, len(open))
	for i, item := range open {
		conditions[i] = c.condition(q, item, bool(expand))
	}
	var lits []plcc.Lit
	return func() ([]plcc.Lit, bool) {
		lits = lits[:0]
		for _, condition := range conditions {
			lit, ok := condition()
			if !ok {
				return nil, false
			}
			if lit != always {
				lits = append(lits, lit)
			}
		}
		if slices.Contains(lits, never) {
			lits = append(lits[:0], never)
		}
		return lits, true
	}
}

// isWide reports whether an item is more than one literal.
func isWide(scope *query.Scope, item ir.Item) bool {
	atom, isAtom := item.(*ir.Atom)
	return !isAtom || slices.ContainsFunc(atom.Args, scope.Anonymous)
}

// condition compiles an item. If expanded, q binds the '_' of a positive atom.
func (c *compiler) condition(q *query.Query, item ir.Item, expanded bool) condition {
	atom, isAtom := item.(*ir.Atom)
	if !isAtom {
		constrain := c.constraint(q, item, true)
		return func() (plcc.Lit, bool) {
			k, ok := constrain()
			if !ok {
				return 0, false
			}
			return c.literalOf(k), c.sound(item.Span())
		}
	}
	var holds condition
	if isWide(c.scope, atom) && (atom.Not || !expanded) {
		holds = c.some(q, atom)
	} else {
		holds = c.atom(q, atom)
	}
	if !atom.Not {
		return holds
	}
	return func() (plcc.Lit, bool) {
		lit, ok := holds()
		return -lit, ok
	}
}

func (c *compiler) atom(q *query.Query, atom *ir.Atom) condition {
	f := c.finder(q, atom.Pred, atom.Args)
	return func() (plcc.Lit, bool) {
		lit, ok := f.find()
		if lit == 0 {
			lit = never
		}
		return lit, ok
	}
}

// some compiles an atom with '_': the disjunction of those that match.
func (c *compiler) some(outer *query.Query, atom *ir.Atom) condition {
	q := outer.Inner(nil)
	c.domains[atom.Pred].require(q, atom.Args, query.Each)
	q.Plan()
	var lits []plcc.Lit
	match := c.atom(q, atom)
	run := c.loop(q, func() bool {
		lit, ok := match()
		lits = append(lits, lit)
		return ok
	})
	return func() (plcc.Lit, bool) {
		lits = lits[:0]
		if !run() {
			return 0, false
		}
		return c.or(lits), true
	}
}

func (c *compiler) and(lits []plcc.Lit) plcc.Lit { return gate(lits, never, c.out.hybrid.And) }

func (c *compiler) or(lits []plcc.Lit) plcc.Lit { return gate(lits, always, c.out.hybrid.Or) }

// gate folds the known literals of a conjunction or a disjunction, which the
// decisive one settles, and builds the rest. It may change the list.
func gate(lits []plcc.Lit, decisive plcc.Lit, build func(...plcc.Lit) plcc.Lit) plcc.Lit {
	if slices.Contains(lits, decisive) {
		return decisive
	}
	lits = slices.DeleteFunc(lits, func(lit plcc.Lit) bool { return lit == -decisive })
	switch len(lits) {
	case 0:
		return -decisive
	case 1:
		return lits[0]
	}
	return build(lits...)
}
