package eval

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// statement is a part of the program that adds to the theory.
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

// step counts something that no machine's loop does.
func (j job) step() error {
	if j.out.wrote(1) {
		return nil
	}
	return cmp.Or(j.out.drain(), j.ctx.Err())
}

// statements lists each after those whose quantities it names.
func (g *grounder) statements() []statement {
	var all []statement
	for id, pred := range g.program.Preds {
		switch at := (&ir.Statement{At: pred.At}); pred.Kind {
		case ir.Int:
			all = append(all, integers{ir.PredID(id), at})
		case ir.Defined:
			all = append(all, definedAtoms{ir.PredID(id), at, g.tables[ir.PredID(id)]})
		}
	}
	rules := rulesByHead(g.program.Definitions)
	for _, stratum := range g.program.Derived {
		var own []*ir.Rule
		for _, pred := range stratum.Preds {
			own = append(own, rules[pred]...)
		}
		if g.program.Preds[stratum.Preds[0]].Kind == ir.Let {
			all = append(all, lets{stratum.Preds, own})
			continue
		}
		for _, rule := range own {
			all = append(all, definition{rule})
		}
	}
	for i := range g.program.Clauses {
		all = append(all, clause{&g.program.Clauses[i]})
	}
	for id, pred := range g.program.Preds {
		for _, table := range g.tables[ir.PredID(id)] {
			if !pred.Kind.Fixed() && pred.Kind != ir.Defined && len(table.Offsets) > 0 {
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

// streams reports whether clauses are final when they are made, and are all of the theory.
func (g *grounder) streams() bool {
	return !slices.ContainsFunc(g.program.Preds, func(p ir.Pred) bool { return !p.Kind.Fixed() && p.Kind != ir.Decision }) &&
		!slices.ContainsFunc(g.program.Goals, func(goal ir.Goal) bool { return goal.Rank != nil || goal.Value != nil || g.decimals }) &&
		!slices.ContainsFunc(g.program.Clauses, func(c ir.Clause) bool {
			return c.Rank != nil || c.Penalty != nil && g.decimals || slices.ContainsFunc(slices.Concat(c.Left, c.Right), isConstraint)
		})
}

func (g *grounder) groundAll() error {
	g.decimals = g.Values.HasDecimals()
	g.Streamed = g.options.Batch != nil && g.streams()
	for stats, again := len(g.Stats), true; again; again = g.out.rescaled {
		g.Stats, g.Hard, g.Soft, g.parts, g.ledger = g.Stats[:stats], 0, 0, nil, ledger{}
		g.out = g.newOutput(batchSize, g.settle)
		g.out.builder.SetSense(g.sense())
		for _, s := range g.statements() {
			if err := g.groundOne(s); err != nil {
				return err
			}
		}
	}
	for _, shape := range g.shapes {
		plcc.AddShape(g.out.builder, shape)
	}
	theory, err := g.out.hybrid.Theory()
	if err != nil {
		return g.blame(err)
	}
	g.warnOfIdleRules(theory)
	g.ranks = theory.Ranks()
	g.Theory, g.Schedules, g.exposed = lower.Defer(theory, int64(g.limits.Size)), g.out.schedules, g.out.exposed
	return g.handOver(theory.Skeleton(), 0)
}

func (r *Result) newOutput(batch int, flush func() error) output {
	builder := r.newBuilder()
	return output{
		builder: builder, hybrid: hybrid.NewBuilder(builder), batch: batch, flush: flush,
		rows: make([][]*amount, len(r.program.Preds)), exposed: map[ir.PredID][]Number{},
	}
}

// blame leads the user to the statement of an error in the whole theory.
func (g *grounder) blame(err error) error {
	if fault, ok := errors.AsType[*plcc.RuleError](err); ok {
		for _, p := range g.parts {
			s := p.statement.header()
			if rule := g.places.rule(s); rule.Place() == fault.Rule.Place() && rule.Via == fault.Rule.Via {
				return report(s.At.Error(fault.Message), s)
			}
		}
	}
	return err
}

func (g *grounder) groundOne(s statement) error {
	if err := g.ctx.Err(); err != nil {
		return err
	}
	start, before, built := time.Now(), g.Hard+g.Soft+g.out.bodies, g.out.built()
	g.ledger.current, g.ledger.start = s.header(), g.ledger.size
	tried, err := s.ground(job{Result: g.Result, ctx: g.ctx, out: &g.out, places: &g.places, team: g.team})
	g.out.forecast = forecast{}
	// What came before a bad binding may have passed the limit, whatever the batches.
	if err == nil || errors.As(err, &source.Diagnostic{}) && g.out.hybrid.Err() == nil {
		if late := g.settle(); late != nil {
			err = late
		}
	}
	g.parts = append(g.parts, part{statement: s, hardEnd: g.Hard, softEnd: g.Soft, builds: g.out.built() > built})
	if _, silent := s.(definedAtoms); g.options.Stats && !silent {
		made := int64(g.Hard + g.Soft + g.out.bodies - before)
		g.Stats = append(g.Stats, Stat{Rule: g.places.rule(s.header()), Bindings: tried, Made: made, Time: time.Since(start)})
	}
	return report(err, s.header())
}

// report turns an error in a statement into diagnostics that lead the user to
// it. Other errors pass unchanged.
func report(err error, s *ir.Statement) error {
	var d source.Diagnostic
	if errors.As(err, &source.Diagnostics{}) || !errors.As(err, &d) {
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
