// Package query plans and runs conjunctions of data conditions: the bodies of
// rules, clauses, elements and aggregates.
//
// Planning starts from the data. Each variable gets a span: bounds that hold in
// every binding that the conditions allow. An expression that cannot fail
// within those spans is safe, and only safe conditions narrow a loop or are
// solved for a variable, so that no plan can hide an error. When an unsafe
// condition fails, the others are searched for a binding that none of them
// rules out; only then is the failure an error. Hence neither the bindings nor
// whether there is an error depend on the plan.
package query

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
)

// Env is the data that queries read.
type Env struct {
	Values    *ir.Values
	Preds     []ir.Pred
	Consts    []ir.Value
	Relations []*relation.Relation // by predicate
	Windows   []*Window            // by predicate; nil once it is complete
	MaxRows   int                  // the most values that one #count may hold

	// Pick, if set, chooses among the ways to take a plan's next step in place
	// of the cost model. No choice changes the result, which tests rely on.
	Pick func(step, ways int) int
}

// Window is the rows that a recursive predicate gained in the last round.
type Window struct{ Start, End int }

// Slot is a register: a variable of the statement, or one that planning added.
type Slot = ir.VarID

const noSlot Slot = -1

// Scope is the registers of one statement. All its queries and terms are made
// before its first machine; after that it is only read.
type Scope struct {
	env     *Env
	vars    []ir.Var
	initial []Value
	spans   []span
	one     Slot // always holds 1

	ctx       context.Context // of the planning
	abandoned error           // why a plan is not to be run; its machines start halted
}

// NewScope returns the scope of a statement with these variables.
func NewScope(ctx context.Context, env *Env, vars []ir.Var) *Scope {
	s := &Scope{ctx: ctx, env: env, vars: vars, initial: make([]Value, len(vars)), spans: make([]span, len(vars))}
	s.one = s.constant(Value{N: 1})
	return s
}

func (s *Scope) constant(v Value) Slot {
	s.initial, s.spans = append(s.initial, v), append(s.spans, spanOfValue(v))
	return Slot(len(s.initial) - 1)
}

func (s *Scope) temporary() Slot {
	s.initial, s.spans = append(s.initial, Value{}), append(s.spans, span{})
	return Slot(len(s.initial) - 1)
}

// Anonymous reports whether the expression is '_'.
func (s *Scope) Anonymous(e ir.Expr) bool {
	ref, ok := e.(*ir.VarRef)
	return ok && int(ref.Var) < len(s.vars) && s.vars[ref.Var].Anonymous
}

// valueOf returns the value of a literal, a constant or a let without arguments.
func (s *Scope) valueOf(e ir.Expr) (Value, bool) {
	switch e := e.(type) {
	case *ir.Literal:
		return s.env.Values.Scalar(e.Value), true
	case *ir.ConstRef:
		return s.env.Values.Scalar(s.env.Consts[e.Const]), true
	case *ir.Call:
		if rows := s.env.Relations[e.Pred]; len(e.Args) == 0 && rows.Len() > 0 {
			return s.env.Values.Scalar(rows.Row(0)[0]), true
		}
	}
	return Value{}, false
}

// Free returns, in order, the named variables that the items and expressions
// take from outside. An expression may be nil.
func (s *Scope) Free(items []ir.Item, exprs ...ir.Expr) []Slot {
	var free []Slot
	for _, item := range items {
		switch item := item.(type) {
		case *ir.Atom:
			free = append(free, s.Free(nil, item.Args...)...)
		case *ir.Comparison:
			free = append(free, s.Free(nil, item.Left, item.Right)...)
		case *ir.Cardinality:
			free = append(free, s.Free(nil, item.Lo, item.Hi)...)
			for i := range item.Elements {
				e := &item.Elements[i]
				free = append(free, without(s.Free(append([]ir.Item{&e.Literal}, e.Conditions...), e.Weight), e.Locals)...)
			}
		}
	}
	for _, e := range exprs {
		switch e := e.(type) {
		case *ir.VarRef:
			if !s.Anonymous(e) {
				free = append(free, e.Var)
			}
		case *ir.Call:
			free = append(free, s.Free(nil, e.Args...)...)
		case *ir.Operation:
			free = append(free, s.Free(nil, e.Left, e.Right)...)
		case *ir.Range:
			free = append(free, s.Free(nil, e.Lo, e.Hi)...)
		case *ir.Aggregate:
			free = append(free, without(s.Free(e.Body, e.Terms...), e.Locals)...)
		}
	}
	return distinct(free)
}

// Globals returns the statement's named global variables.
func (s *Scope) Globals() []Slot {
	var globals []Slot
	for i, v := range s.vars {
		if !v.Local && !v.Anonymous {
			globals = append(globals, Slot(i))
		}
	}
	return globals
}

func without(slots, dropped []Slot) []Slot {
	return slices.DeleteFunc(slots, func(slot Slot) bool { return slices.Contains(dropped, slot) })
}

func distinct(slots []Slot) []Slot {
	slices.Sort(slots)
	return slices.Compact(slots)
}
