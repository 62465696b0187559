// Package lower turns a hybrid theory into plain PL^cc, with the same solutions
// and the same optimum.
//
// The skeleton's atoms, rules and hard clauses keep their numbers. After them
// come the clauses that give each atom its meaning. A quantity is written in
// binary, so a comparison is one weighted c-atom whatever its range.
package lower

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// DefaultLimit is the default size of a lowered theory: its clauses plus their
// literals, where a weighted literal counts three.
const DefaultLimit = 400_000_000

// deferred is a hybrid theory in the guise of a plain one.
type deferred struct {
	theory  *hybrid.Theory
	limit   int64
	lowered func() *plcc.Theory
}

func (d *deferred) Hybrid() *hybrid.Theory { return d.theory }
func (d *deferred) Lowered() *plcc.Theory  { return d.lowered() }

// Defer returns a theory that is lowered when its clauses are first read, and
// that [hybrid.Of] turns back into t. The limit, or 0, is for [Theory].
func Defer(t *hybrid.Theory, limit int64) *plcc.Theory {
	if t.Kinds() == 0 {
		return t.Skeleton()
	}
	if limit == 0 {
		limit = DefaultLimit
	}
	return plcc.Deferred(&deferred{t, limit, sync.OnceValue(func() *plcc.Theory {
		// A method that reads clauses cannot fail, so it has no limit, and
		// leaves out the ranks that do not fit.
		lowered, err := lower(context.Background(), t, math.MaxInt64, scales(t))
		if err != nil {
			panic(err) // 2^32 literals: this is running out of memory
		}
		return lowered
	})}, t.Skeleton(), t.Sense())
}

// Build finishes a theory that was made from another, and defers it with the same limit.
func Build(b *hybrid.Builder, from *plcc.Theory) (*plcc.Theory, error) {
	t, err := b.Theory()
	if err != nil {
		return nil, err
	}
	var limit int64
	if d, ok := plcc.SourceOf(from).(*deferred); ok {
		limit = d.limit
	}
	return Defer(t, limit), nil
}

// Theory lowers a deferred theory now, and returns any other as it is. If it is
// too large, or its ranks do not fit in one cost, the error is a [*plcc.RuleError].
func Theory(ctx context.Context, t *plcc.Theory) (*plcc.Theory, error) {
	d, ok := plcc.SourceOf(t).(*deferred)
	if !ok {
		return t, nil
	}
	factors := scales(d.theory)
	if len(factors) < len(d.theory.Ranks()) {
		return nil, tooManyRanks(d.theory, len(factors))
	}
	return lower(ctx, d.theory, d.limit, factors)
}

// Complete extends a solution of a hybrid theory to the atoms that lowering adds.
func Complete(t *hybrid.Theory, a plcc.Assignment) plcc.Assignment {
	values := t.Evaluate(a)
	l := &lowering{theory: t, values: values, witness: values.Atoms}
	l.meanings()
	return l.witness
}

// lowering is one pass over a theory. It either writes clauses to a builder or,
// given values, works out those of the atoms that it would add.
type lowering struct {
	theory *hybrid.Theory
	forms  []hybrid.Linear // each quantity, as a sum of literals

	ctx     context.Context
	builder *plcc.Builder
	rule    int
	room    int64
	err     error

	values  *hybrid.Values
	witness plcc.Assignment
}

func lower(ctx context.Context, t *hybrid.Theory, limit int64, factors []int64) (*plcc.Theory, error) {
	l := &lowering{theory: t, ctx: ctx, builder: t.Skeleton().WithoutObjective().Extend(), room: limit}
	l.meanings()
	if errors.Is(l.err, errTooLarge) {
		return nil, &plcc.RuleError{
			Rule:    t.Skeleton().Rules()[l.rule],
			Message: fmt.Sprintf("in plain PL^cc this rule takes the theory past the limit of %d clauses and literals", limit),
			Hint:    "the auto, cdcl and local back ends take it as it is; or raise the limit with Limits.Size",
		}
	}
	if l.err != nil {
		return nil, l.err
	}
	l.costs(factors)
	return l.builder.Theory()
}

var errTooLarge = errors.New("too large")

func (l *lowering) meanings() {
	l.forms = make([]hybrid.Linear, l.theory.NumVars()+1)
	for _, step := range l.theory.Steps() {
		switch {
		case l.err != nil:
			return
		case step.Var != 0:
			l.quantity(step.Var)
		case step.Comparison != nil:
			l.comparison(step.Comparison)
		default:
			l.definitions(step)
		}
	}
	for i := range l.theory.Resources() {
		l.resource(&l.theory.Resources()[i])
	}
}

func (l *lowering) setRule(rule int) {
	if l.builder != nil && l.err == nil {
		l.rule = rule
		l.builder.SetRule(l.theory.Skeleton().Rules()[rule])
	}
}

// number adds the bits of a number from 0 to most, and returns the first.
func (l *lowering) number(most int64, value func() int64) plcc.Lit {
	width := hybrid.Width(0, most)
	if l.builder != nil {
		return l.builder.AddAtoms(width)
	}
	first, n := plcc.Lit(len(l.witness)), value()
	for i := range width {
		l.witness = append(l.witness, n>>i&1 == 1)
	}
	return first
}

// atom adds one atom.
func (l *lowering) atom(value func() bool) plcc.Lit {
	return l.number(1, func() int64 {
		if value() {
			return 1
		}
		return 0
	})
}

// add writes a clause: one of the literals, of which 0 is false, is true, or one
// of the forms is at most 0.
func (l *lowering) add(lits []plcc.Lit, forms ...hybrid.Linear) {
	if l.builder == nil || l.err != nil {
		return
	}
	before := l.room
	kept, cards := make([]plcc.Lit, 0, len(lits)), make([]plcc.Card, len(forms))
	for _, lit := range lits {
		if lit != 0 {
			kept = append(kept, lit)
		}
	}
	for i, form := range forms {
		cards[i] = form.Normal().Card(-hybrid.Unbounded, 0)
		l.room -= 3 * int64(len(cards[i].Lits))
	}
	l.builder.Add(kept, cards...)
	if l.room -= 1 + int64(len(kept)); l.room < 0 {
		l.err = errTooLarge
	} else if l.room>>16 != before>>16 {
		l.err = l.ctx.Err()
	}
}
