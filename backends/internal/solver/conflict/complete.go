package conflict

import (
	"context"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/cdcl"
	"github.com/psc-lang/psc/internal/plcc"
)

// maxCores bounds the conflicts that are broken one by one. Each costs a pass
// over all clauses, and an assignment so far from a solution needs no finesse.
const maxCores = 200

// Completion is the answer of Complete.
type Completion struct {
	// Assignment has the fixed values, and values for all other atoms.
	Assignment plcc.Assignment
	// Broken lists the hard clauses that it violates, in ascending order.
	Broken []int
	// Refuted says that every completion is proved to violate a hard clause.
	Refuted bool
	// Proved says that no completion is better: none violates only some of
	// Broken or, if that is empty, none is a solution that costs less.
	Proved bool
}

// Complete extends the fixed literals to a solution of least cost or, failing
// that, to an assignment that violates few hard clauses. The end of ctx is no
// error: the result is then the best so far.
func Complete(ctx context.Context, theory *plcc.Theory, fixed []plcc.Lit) (Completion, error) {
	c := completer{theory: theory, given: make(map[plcc.Lit]bool, len(fixed))}
	c.Assignment = make(plcc.Assignment, theory.NumAtoms()+1)
	for _, lit := range fixed {
		if lit.Atom() < 1 || int(lit.Atom()) > theory.NumAtoms() {
			return Completion{}, plcc.ErrLiteral
		}
		if value, known := c.given[lit.Atom()]; known && value != (lit > 0) {
			return Completion{}, fmt.Errorf("atom %d is fixed to both true and false", lit.Atom())
		}
		c.given[lit.Atom()], c.Assignment[lit.Atom()] = lit > 0, lit > 0
	}
	var err error
	if len(c.given) < theory.NumAtoms() {
		err = c.search(ctx, fixed)
	}
	if err != nil && !interrupted(ctx, err) {
		return Completion{}, err
	}
	c.Broken = slices.Collect(theory.Hard().Violated(c.Assignment))
	c.Proved = err == nil || c.Broken == nil && theory.Soft().Len() == 0
	c.Refuted = c.Refuted || c.Proved && c.Broken != nil
	return c.Completion, nil
}

type completer struct {
	Completion
	theory *plcc.Theory
	given  map[plcc.Lit]bool
}

func (c *completer) search(ctx context.Context, fixed []plcc.Lit) error {
	rest, err := extract(ctx, c.theory, upTo(c.theory.Hard().Len()), c.given)
	if err != nil {
		return err
	}
	whole, err := newOracle(ctx, rest, make([]int, rest.Hard().Len()), 1)
	if err != nil {
		return err
	}
	whole.require(0)
	got, err := whole.ask(ctx, nil)
	if err != nil {
		return err
	}
	if c.Refuted = got.model == nil; c.Refuted {
		return c.breakFew(ctx, rest)
	}
	c.adopt(rest, got.model)
	return c.cheapen(ctx, fixed)
}

func (c *completer) adopt(rest *part, model plcc.Assignment) {
	for atom, original := range rest.atoms {
		c.Assignment[original] = atom > 0 && model[atom]
	}
}

// cheapen replaces a solution by one of least cost.
func (c *completer) cheapen(ctx context.Context, fixed []plcc.Lit) error {
	cost := c.theory.Cost(c.Assignment)
	if cost == c.theory.FixedCost() {
		return nil
	}
	b := c.theory.Extend()
	for i := range fixed {
		b.Add(fixed[i : i+1])
	}
	pinned, err := b.Theory()
	if err != nil {
		return err
	}
	outcome, err := cdcl.Run(ctx, &engine.Job{Theory: pinned, Meter: &engine.Meter{}, Threads: 1, Found: func(a plcc.Assignment) bool {
		if offered := pinned.Cost(a); offered < cost {
			cost = offered
			copy(c.Assignment, a)
		}
		return true
	}})
	if err == nil && !outcome.Exhausted {
		return ctx.Err()
	}
	return err
}

// breakFew finds an assignment whose violated clauses are a minimal set.
func (c *completer) breakFew(ctx context.Context, rest *part) error {
	o, err := newClauseOracle(ctx, rest)
	if err != nil {
		return err
	}
	for i := range rest.Hard().Len() {
		if isEmpty(rest.Hard(), i) {
			o.drop(i)
		}
	}
	model, err := avoidCores(ctx, o)
	if err != nil {
		return err
	}
	c.keep(o, model)
	for i := range o.standings {
		if o.standings[i] != optional {
			continue
		}
		got, err := o.ask(ctx, []int{i})
		if err != nil {
			return err
		}
		if got.model == nil {
			o.drop(i)
		} else {
			c.keep(o, got.model)
		}
	}
	return nil
}

// keep adopts a model, and requires from now on the clauses that it satisfies.
func (c *completer) keep(o *oracle, model plcc.Assignment) {
	c.adopt(o.part, model)
	for i, state := range o.standings {
		if state == optional && o.Hard().Holds(i, model) {
			o.require(i)
		}
	}
}

// avoidCores leaves out a clause of each conflict until there is a model. It
// picks the last: models tend to define hidden atoms first and constrain them
// later, and the constraint is what a user wants to hear of.
func avoidCores(ctx context.Context, o *oracle) (plcc.Assignment, error) {
	wanted := slices.DeleteFunc(upTo(len(o.standings)), func(i int) bool { return o.standings[i] == dropped })
	for cores := 1; ; cores++ {
		got, err := o.ask(ctx, wanted)
		if err != nil || got.model != nil {
			return got.model, err
		}
		at, _ := slices.BinarySearch(wanted, got.core[len(got.core)-1])
		if cores < maxCores {
			wanted = slices.Delete(wanted, at, at+1)
		} else {
			wanted = wanted[:min(at, len(wanted)/2)]
		}
	}
}
