package conflict

import (
	"context"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// maxCores bounds the conflicts that are broken one by one. Each costs a pass
// over all clauses, and an assignment so far from a solution needs no finesse.
const maxCores = 200

// Completion is the answer of Complete.
type Completion struct {
	// Assignment has the fixed values, and values for all other atoms. Where an atom
	// or a quantity is no decision, it has its true value even if that was not given.
	Assignment plcc.Assignment
	// Broken lists the hard clauses that it violates, in ascending order.
	Broken []int
	// Refuted says that every completion is proved to violate a hard clause, or
	// to contradict a value that was given for what is no decision.
	Refuted bool
	// Proved says that no completion is better: none violates only some of
	// Broken or, if that is empty, none is a solution that costs less.
	Proved bool
}

// Complete extends the fixed literals to a solution of least cost or, failing
// that, to an assignment that violates few hard clauses. The end of ctx is no
// error: the result is then the best so far.
func Complete(ctx context.Context, theory *plcc.Theory, fixed []plcc.Lit) (Completion, error) {
	whole := hybrid.Of(theory)
	c := completer{theory: whole, given: make(map[plcc.Lit]bool, len(fixed))}
	c.Assignment = make(plcc.Assignment, whole.NumAtoms()+1)
	for _, lit := range fixed {
		if lit.Atom() < 1 || int(lit.Atom()) > whole.NumAtoms() {
			return Completion{}, plcc.ErrLiteral
		}
		if value, known := c.given[lit.Atom()]; known && value != (lit > 0) {
			return Completion{}, fmt.Errorf("atom %d is fixed to both true and false", lit.Atom())
		}
		c.given[lit.Atom()], c.Assignment[lit.Atom()] = lit > 0, lit > 0
	}
	var err error
	if !c.decided() {
		err = c.search(ctx, fixed)
	}
	if err != nil && !interrupted(ctx, err) {
		return Completion{}, err
	}
	c.keepGiven()
	c.Assignment = whole.Evaluate(c.Assignment).Atoms
	c.Broken = slices.Collect(whole.Skeleton().Hard().Violated(c.Assignment))
	fails := c.Broken != nil || slices.ContainsFunc(fixed, func(lit plcc.Lit) bool { return !c.Assignment.Holds(lit) })
	c.Proved = err == nil || !fails && whole.Skeleton().Soft().Len()+len(whole.Costs()) == 0
	c.Refuted = c.Refuted || c.Proved && fails
	return c.Completion, nil
}

type completer struct {
	Completion
	theory *hybrid.Theory
	given  map[plcc.Lit]bool
}

// decided reports whether every decision is given.
func (c *completer) decided() bool {
	for atom := plcc.Lit(1); int(atom) <= c.theory.NumAtoms(); atom++ {
		if _, known := c.given[atom]; !known && c.theory.Role(atom) == hybrid.Decided {
			return false
		}
	}
	for v := hybrid.Var(1); int(v) <= c.theory.NumVars(); v++ {
		q := c.theory.Quantity(v)
		for i := 0; q.Op == hybrid.Integer && i < hybrid.Width(q.Lo, q.Hi); i++ {
			if _, known := c.given[q.Bits+plcc.Lit(i)]; !known {
				return false
			}
		}
	}
	return true
}

// keepGiven restores the bits that the solver was not told of.
func (c *completer) keepGiven() {
	for atom, value := range c.given {
		c.Assignment[atom] = value
	}
}

// rest returns the clauses that are left to satisfy, a theory that extends the
// completer's, and the literals that stand for the given values in it.
func (c *completer) rest(ctx context.Context, fixed []plcc.Lit) (*part, *hybrid.Theory, []plcc.Lit, error) {
	all := upTo(c.theory.Skeleton().Hard().Len())
	if c.theory.Kinds() == 0 {
		rest, err := extract(ctx, c.theory.Skeleton(), all, c.given)
		return rest, c.theory, fixed, err
	}
	extended, wanted, err := demands(c.theory, c.given)
	if err != nil {
		return nil, nil, nil, err
	}
	kept, err := possible(ctx, extended, wanted)
	if err != nil {
		return nil, nil, nil, err
	}
	c.Refuted = len(kept) < len(wanted)
	rest, err := withMeanings(ctx, extended, all, kept)
	return rest, extended, kept, err
}

func (c *completer) search(ctx context.Context, fixed []plcc.Lit) error {
	rest, extended, fixed, err := c.rest(ctx, fixed)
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
	if got.model == nil {
		c.Refuted = true
		return c.breakFew(ctx, rest)
	}
	c.adopt(rest, got.model)
	b := extended.Extend()
	for i := range fixed {
		b.Add(fixed[i : i+1])
	}
	pinned, err := b.Theory()
	for rank := 0; err == nil && rank < len(pinned.Ranks()); rank++ {
		err = c.cheapen(ctx, pinned, rank)
	}
	return err
}

func (c *completer) adopt(rest *part, model plcc.Assignment) {
	if rest.meanings != nil {
		copy(c.Assignment, model)
	}
	for atom, original := range rest.atoms {
		c.Assignment[original] = atom > 0 && model[atom]
	}
}

// cheapen replaces a solution by one of least cost at a rank, and none higher at those above.
func (c *completer) cheapen(ctx context.Context, pinned *hybrid.Theory, rank int) (err error) {
	costs := c.theory.Evaluate(c.Assignment).Costs()
	if costs[rank] == c.theory.Floor(rank) {
		return nil
	}
	if len(costs) > 1 {
		if pinned, err = pinned.Stage(costs[:rank]).Theory(); err != nil {
			return err
		}
	}
	job := &engine.Job{Theory: lower.Defer(pinned, 0), Start: c.Assignment, Meter: &engine.Meter{}, Threads: 1}
	job.Found = func(a plcc.Assignment) bool {
		copy(c.Assignment, a)
		return true
	}
	outcome, err := cdcl.Run(ctx, job)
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
