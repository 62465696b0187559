package eval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// Instance is where a ground clause came from.
type Instance struct {
	Rule     plcc.Rule
	At       source.Span
	Applied  []source.Span
	Bindings []Binding // a clause's named global variables, or an objective element's own

	// The instance made the clauses from First up to End: just one, except
	// that a hard "p(X, _) -> ..." makes one for each atom, and an equation two.
	First, End int

	Reason string // for an empty clause, why the data alone makes it false
	Gaps   Gaps
}

// Binding is a variable with its value.
type Binding = query.Binding

var errTraced = errors.New("all clauses are traced")

// Trace returns the instances of hard and soft clauses, given by their indices
// in any order. Grounding records nothing for this: the statements concerned
// are run again, and so are the earlier ones that added to the hybrid theory, so
// that its atoms and quantities get the same numbers.
func (r *Result) Trace(ctx context.Context, hard, soft []int) (ofHard, ofSoft []Instance, err error) {
	if ofHard, err = r.trace(ctx, hard, r.Hard, func(p part) int { return p.hardEnd }); err != nil {
		return nil, nil, err
	}
	if ofSoft, err = r.trace(ctx, soft, r.Soft, func(p part) int { return p.softEnd }); err != nil {
		return nil, nil, err
	}
	return ofHard, ofSoft, nil
}

// tracer watches statements make their clauses one by one.
type tracer struct {
	out       output
	indices   []int
	waiting   []int // positions in indices, by ascending clause
	instances []Instance
	open      []int // positions whose instance may make more clauses
	first     int   // the current instance's first clause
	builds    bool  // the current statement must run to its end for the sake of later ones
	next, end int   // the clause to come, and the end of the current statement's
}

func (r *Result) trace(ctx context.Context, indices []int, count int, end func(part) int) ([]Instance, error) {
	t := &tracer{indices: indices, instances: make([]Instance, len(indices))}
	t.out = r.newOutput(0, t.inspect)
	for i, index := range indices {
		if index < 0 || index >= count {
			return nil, fmt.Errorf("there is no clause %d to trace", index)
		}
		t.waiting = append(t.waiting, i)
	}
	slices.SortFunc(t.waiting, func(a, b int) int { return cmp.Compare(indices[a], indices[b]) })
	j := job{Result: r, ctx: ctx, out: &t.out, places: &locator{}, tracing: true}
	for _, p := range r.parts {
		if t.next, t.end = t.end, end(p); len(t.waiting) == 0 || t.done() && !p.builds {
			continue
		}
		t.first, t.builds = t.next, p.builds
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if _, err := p.statement.ground(j); !t.done() || err != nil && !errors.Is(err, errTraced) {
			return nil, cmp.Or(err, errors.New("a statement did not make its clauses again"))
		}
	}
	return t.instances, nil
}

func (t *tracer) done() bool { return len(t.waiting) == 0 || t.indices[t.waiting[0]] >= t.end }

// inspect looks at the clause that was just written, if the builder kept it.
func (t *tracer) inspect() error {
	theory, err := t.out.builder.Theory()
	if err != nil {
		return err
	}
	for _, clauses := range []*plcc.Clauses{theory.Hard(), theory.Soft()} {
		if clauses.Len() > 0 {
			t.note(theory.Rules()[clauses.Rule(0)], clauses.Size() == 0)
		}
	}
	t.out.builder.Clear()
	if t.out.midInstance {
		return nil
	}
	for _, position := range t.open {
		t.instances[position].First, t.instances[position].End = t.first, t.next
	}
	t.open, t.first = t.open[:0], t.next
	if len(t.waiting) == 0 || t.done() && !t.builds {
		return errTraced
	}
	return nil
}

func (t *tracer) note(rule plcc.Rule, empty bool) {
	for ; !t.done() && t.indices[t.waiting[0]] == t.next; t.waiting = t.waiting[1:] {
		instance := t.out.describe(empty)
		instance.Rule = rule
		t.instances[t.waiting[0]], t.open = instance, append(t.open, t.waiting[0])
	}
	t.next++
}

func (r *Result) instance(s *ir.Statement, bindings []Binding) Instance {
	return Instance{At: s.At, Applied: s.Applied, Bindings: bindings}
}
