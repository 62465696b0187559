// Package eval grounds a checked program. It derives the data predicates,
// numbers the decision atoms, and then runs each clause and objective as a
// query over the data, which makes one ground clause for each binding. What
// PL^cc cannot say goes to a hybrid theory; see compiler.
package eval

import (
	"context"
	"runtime"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// Options is what a program is grounded with. Its zero value is ready.
type Options struct {
	Values  *ir.Values          // a clone of the program's, with those of the data; grounding adds to it
	Tables  []ir.Table          // from data files
	Consts  map[string]ir.Value // in place of the defaults
	Limits  Limits
	Threads int // 0 for all cores; the theory does not depend on it
	Stats   bool

	// Batch, if set, is given the clauses a few at a time, in order, and they
	// are not kept. Its argument is valid only during the call. Calls may come
	// from any goroutine, but never overlap. The last batch may have no
	// clauses; it is always given, and has the whole fixed cost. It gets
	// nothing from a model that is more than PL^cc; see Result.Streamed.
	Batch func(*plcc.Theory) error

	pick       func(step, ways int) int // see query.Env
	shareSmall bool                     // split even the smallest statement among the threads
}

// grounder is the state of one call of Ground.
type grounder struct {
	*Result
	ctx     context.Context
	options Options
	team    team
	places  locator

	rowsLeft  int
	tables    map[ir.PredID][]*ir.Table
	origins   map[ir.PredID][]origin
	unchecked []ir.PredID // complete, but waiting for their columns' types
	complete  []bool      // by predicate

	shapes []plcc.Shape
	out    output
	ledger ledger
}

// Ground returns the program's theory. Errors in the input are
// source.Diagnostics. Beside an error, the result holds only the warnings and
// the statistics so far.
func Ground(ctx context.Context, program *ir.Program, options Options) (*Result, error) {
	g := newGrounder(ctx, program, options)
	phases := []func() error{ctx.Err, g.checkConsts, g.deriveData, g.numberAtoms, g.deriveDomains, g.findShapes, g.warnOfSuspects, g.groundAll}
	for _, phase := range phases {
		if err := phase(); err != nil {
			return &Result{Warnings: g.Warnings, Stats: g.Stats}, err
		}
	}
	return g.Result, nil
}

func newGrounder(ctx context.Context, program *ir.Program, options Options) *grounder {
	if options.Values == nil {
		options.Values = program.Values.Clone()
	}
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	options.Limits = options.Limits.orDefault()
	result := &Result{Values: options.Values, Consts: make([]ir.Value, len(program.Consts)), program: program, limits: options.Limits}
	result.costPlaces = map[int64]int{}
	result.env = &query.Env{
		Values: result.Values, Preds: program.Preds, Consts: result.Consts, MaxRows: options.Limits.Rows, Pick: options.pick,
		Relations: make([]*relation.Relation, len(program.Preds)), Windows: make([]*query.Window, len(program.Preds)),
	}
	g := &grounder{
		Result: result, ctx: ctx, options: options, team: team{options.Threads, options.shareSmall}, rowsLeft: options.Limits.Rows,
		tables: map[ir.PredID][]*ir.Table{}, origins: map[ir.PredID][]origin{}, complete: make([]bool, len(program.Preds)),
	}
	for _, tables := range [][]ir.Table{program.Tables, options.Tables} {
		for i := range tables {
			g.tables[tables[i].Pred] = append(g.tables[tables[i].Pred], &tables[i])
		}
	}
	return g
}
