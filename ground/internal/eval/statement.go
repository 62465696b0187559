package eval

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// statement is a clause, a goal or a table of unit clauses.
type statement interface {
	header() *ir.Statement
	// ground writes the statement's clauses to the job's output, always in
	// the same order, and returns the bindings that it tried.
	ground(j job) (tried int64, err error)
}

// job is one run of a statement.
type job struct {
	*Result
	ctx     context.Context
	out     *output
	places  *locator
	team    team
	tracing bool
}

func (g *grounder) statements() []statement {
	var all []statement
	for i := range g.program.Clauses {
		all = append(all, clause{&g.program.Clauses[i]})
	}
	for id, pred := range g.program.Preds {
		for _, table := range g.tables[ir.PredID(id)] {
			if pred.Kind == ir.Decision && len(table.Offsets) > 0 {
				all = append(all, facts{table})
			}
		}
	}
	for i := range g.program.Goals {
		all = append(all, goal{&g.program.Goals[i]})
	}
	return all
}

func (g *grounder) sense() plcc.Sense {
	goals := g.program.Goals
	switch {
	case slices.ContainsFunc(g.program.Clauses, func(c ir.Clause) bool { return c.Penalty != nil }),
		slices.ContainsFunc(goals, func(goal ir.Goal) bool { return !goal.Maximize }):
		return plcc.Minimize
	case len(goals) > 0:
		return plcc.Maximize
	}
	return plcc.Satisfy
}

func (g *grounder) groundAll() (err error) {
	g.out = output{builder: g.newBuilder(), batch: batchSize, flush: g.settle}
	g.out.builder.SetSense(g.sense())
	for _, s := range g.statements() {
		if err := g.groundOne(s); err != nil {
			return err
		}
	}
	if g.Theory, err = g.out.builder.Theory(); err != nil {
		return err
	}
	return g.handOver(g.Theory, 0)
}

func (g *grounder) groundOne(s statement) error {
	if err := g.ctx.Err(); err != nil {
		return err
	}
	start, before := time.Now(), g.Hard+g.Soft
	g.ledger.current, g.ledger.start = s.header(), g.ledger.size
	tried, err := s.ground(job{Result: g.Result, ctx: g.ctx, out: &g.out, places: &g.places, team: g.team})
	g.out.forecast = forecast{}
	// What came before a bad binding may have passed the limit, whatever the batches.
	if err == nil || errors.As(err, &source.Diagnostic{}) {
		if late := g.settle(); late != nil {
			err = late
		}
	}
	g.parts = append(g.parts, part{statement: s, hardEnd: g.Hard, softEnd: g.Soft})
	if g.options.Stats {
		rule := g.places.rule(s.header())
		g.Stats = append(g.Stats, Stat{Rule: rule, Bindings: tried, Made: int64(g.Hard + g.Soft - before), Time: time.Since(start)})
	}
	return g.report(err, s.header())
}

// report turns an error in a statement into diagnostics that lead the user to
// it. Other errors pass unchanged.
func (g *grounder) report(err error, s *ir.Statement) error {
	var d source.Diagnostic
	if !errors.As(err, &d) {
		return err
	}
	if start := s.At.Place(); start.File != d.File || start.Line != d.Line {
		d = d.WithNote(s.At.Place(), "in this statement")
	}
	return source.Diagnostics{withApplications(d, s)}
}

func withApplications(d source.Diagnostic, s *ir.Statement) source.Diagnostic {
	for _, at := range s.Applied {
		d = d.WithNote(at.Place(), "in the schema applied here")
	}
	return d
}
