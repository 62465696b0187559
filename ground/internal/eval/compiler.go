package eval

import (
	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// compiler turns what PL^cc cannot say into functions that build it, for the
// current binding, in the hybrid theory. That has one builder, so a statement
// which needs a compiler runs on one thread and one machine.
//
// A machine exists only once all its queries are planned, so each method plans
// at once and leaves the compiling to start.
type compiler struct {
	job
	scope   *query.Scope
	machine *query.Machine
	pending []func()
}

func (j job) newCompiler(vars []ir.Var) *compiler {
	return &compiler{job: j, scope: query.NewScope(j.ctx, j.env, vars)}
}

func (c *compiler) later(compile func()) { c.pending = append(c.pending, compile) }

func (c *compiler) start() *query.Machine {
	c.machine = c.scope.NewMachine(c.ctx)
	for _, compile := range c.pending {
		compile()
	}
	return c.machine
}

// run calls each for every binding of a query, and returns the bindings tried.
func (c *compiler) run(q *query.Query, each func() bool) (int64, error) {
	m := c.start()
	return finish(m, m.Compile(q, each))
}

// value compiles an expression over data.
func (c *compiler) value(e ir.Expr) func() (query.Value, bool) {
	term := c.scope.Term(e)
	var eval func() (query.Value, bool)
	c.later(func() { eval = c.machine.Eval(term) })
	return func() (query.Value, bool) { return eval() }
}

// number is value for a role that takes only an integer or a decimal.
func (c *compiler) number(e ir.Expr, role string) func() (query.Value, bool) {
	eval := c.value(e)
	return func() (query.Value, bool) {
		v, ok := eval()
		return v, ok && (v.Kind.IsNumber() || c.machine.Reject(e.Span(), role, "a number", v))
	}
}

// loop compiles the calls of each for all bindings of an inner query.
func (c *compiler) loop(q *query.Query, each func() bool) func() bool {
	var run func() bool
	c.later(func() { run = c.machine.Compile(q, each) })
	return func() bool { return run() }
}

func (c *compiler) finder(q *query.Query, pred ir.PredID, args []ir.Expr) *finder {
	planned, f := planLiteral(q, c.domains[pred], args, true), new(finder)
	c.later(func() { *f = *c.newFinder(c.machine, planned) })
	return f
}

// normal also keeps the form within what a theory can hold; see sound.
func (c *compiler) normal(l hybrid.Linear) hybrid.Linear { return c.out.hybrid.Normal(l) }

// sound reports whether the builder has taken all that it was given, and blames
// the current binding if not.
func (c *compiler) sound(at source.Span) bool {
	err := c.out.hybrid.Err()
	return err == nil || c.machine.Fail(at, err.Error(), "")
}

// fits reports whether the theory has room for something more of this size.
func (c *compiler) fits(at source.Span, size int) bool {
	return size+c.out.built() <= c.limits.Size || c.machine.Halt(c.limits.tooLarge(at))
}

// wrote counts a clause or a definition, and reports whether to go on.
func (c *compiler) wrote(size int) bool { return c.out.wrote(size) || c.machine.Halt(c.out.drain()) }

// constant evaluates an expression over data that has no global variables.
func (j job) constant(vars []ir.Var, e ir.Expr) (query.Value, error) {
	c := j.newCompiler(vars)
	eval := c.value(e)
	m := c.start()
	v, ok := eval()
	if !ok || m.Halted() {
		return v, m.Err()
	}
	return v, nil
}
