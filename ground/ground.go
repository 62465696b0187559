// Package ground turns a program and its data into a PL^cc theory, reads and
// writes ground theories, and names their atoms.
//
// Errors in the input are [lang.Diagnostics]. When the context ends, the error
// is the context's.
package ground

import (
	"context"
	"errors"
	"slices"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang"
)

// Input is a file of any kind that psc reads. If Text is nil it is read from
// the path Name, or from standard input for "-".
type Input struct {
	Name string
	Text []byte
	Pred string // for a table, the predicate that it fills; by default the one that it is named after

	rows [][]Value // not nil if Rows made it
}

// Rows returns an input that gives a predicate its rows, each with a value for
// every column. Messages call it by the predicate's name.
func Rows(pred string, rows ...[]Value) Input {
	if rows == nil {
		rows = [][]Value{}
	}
	return Input{Name: pred, Pred: pred, rows: rows}
}

func (in Input) read(ctx context.Context, limits Limits) (*source.File, source.Diagnostics) {
	return source.ReadInput(ctx, in.Name, in.Text, limits.Bytes)
}

// Options steers grounding. Its zero value is the defaults.
type Options struct {
	Consts  map[string]Value // these win over the model's defaults and over JSON data
	Limits  Limits
	Threads int // 0 is all cores; the theory is the same for any number
	// Stats fills Problem.Stats. If grounding then fails, a Problem that holds
	// only the Stats so far comes with the error.
	Stats bool
}

// Limits keep a slip in a model from using up the machine. Zero is the default
// that docs/limits.md gives.
type Limits struct {
	Atoms   int64 // decision atoms
	Rows    int64 // of data
	Size    int64 // of the theory: its clauses plus their literals
	Bytes   int64 // of one file, unpacked
	Nesting int   // the depth of an expression
}

func (o *Options) validate() error {
	if l := o.Limits; min(l.Atoms, l.Rows, l.Size, l.Bytes, int64(l.Nesting), int64(o.Threads)) < 0 {
		return errors.New("limits and the number of threads must not be negative")
	}
	return nil
}

// ParseValue reads a value as a table's cell gives it, or a literal such as #2027-03-01.
func ParseValue(text string) (Value, error) {
	var values ir.Values
	v, err := data.ParseValue(&values, text)
	if err != nil {
		return Value{}, err
	}
	return valueOf(&values, v), nil
}

// Ground grounds a program with its tables, workbooks, graphs, JSON files and Rows.
func Ground(ctx context.Context, program *lang.Program, tables []Input, options Options) (*Problem, error) {
	g := &grounding{options: options}
	if err := g.sort(ctx, tables); err != nil {
		return g.finish(ctx, nil, err)
	}
	if others := slices.Concat(g.models, g.theories); len(others) > 0 {
		return nil, source.Diagnostics{{Place: source.Place{File: others[0].Name}, Message: "this is no table, graph or JSON file"}}
	}
	problem, err := g.ground(ctx, program)
	return g.finish(ctx, problem, err)
}

// Load takes the files that psc solve takes: models and data, which it checks
// and grounds, or one ground theory. If the context ends after the model was
// read, a Problem that knows its ModelFiles comes with the error.
func Load(ctx context.Context, inputs []Input, options Options) (*Problem, error) {
	return (&grounding{options: options}).load(ctx, inputs)
}

// Check is Load without keeping the clauses: the Problem has no Theory.
func Check(ctx context.Context, inputs []Input, options Options) (*Problem, error) {
	g := &grounding{options: options, batch: func(*plcc.Theory) error { return nil }}
	return withoutTheory(g.load(ctx, inputs))
}

func withoutTheory(problem *Problem, err error) (*Problem, error) {
	if problem != nil {
		problem.Theory = nil
	}
	return problem, err
}

// grounding is one way from files to a Problem.
type grounding struct {
	options Options
	batch   func(*plcc.Theory) error // if set, it takes the clauses of a model in place of the Problem

	models, theories []*source.File
	tables           []table
	warnings         source.Diagnostics
}

func (g *grounding) load(ctx context.Context, inputs []Input) (*Problem, error) {
	if err := g.sort(ctx, inputs); err != nil {
		return g.finish(ctx, nil, err)
	}
	problem, err := g.run(ctx)
	return g.finish(ctx, problem, err)
}

func (g *grounding) run(ctx context.Context) (*Problem, error) {
	if len(g.theories) > 0 {
		return g.readTheory(ctx)
	}
	if len(g.models) == 0 {
		return nil, source.Diagnostics{{Message: "there is no model among the files", Hint: "give a .ps file too; psc examples lists some"}}
	}
	options := lang.Options{MaxNesting: g.options.Limits.Nesting, MaxBytes: g.options.Limits.Bytes}
	if slices.ContainsFunc(g.tables, func(t table) bool { return t.kind.IsGraph() }) {
		options.Supplied = map[string]int{"vtx": 1, "edge": 2}
	}
	files := make([]lang.File, len(g.models))
	for i, model := range g.models {
		files[i] = lang.File{Name: model.Name, Text: model.Text}
		if model.Text == nil {
			files[i].Text = []byte{}
		}
	}
	program, err := lang.Load(ctx, files, options)
	if err != nil {
		return nil, err
	}
	g.warnings = append(g.warnings, program.Warnings()...)
	problem, err := g.ground(ctx, program)
	if err != nil && ctx.Err() != nil {
		if problem == nil {
			problem = &Problem{}
		}
		problem.program = ir.Sealed(*program).Program()
	}
	return problem, err
}

func (g *grounding) ground(ctx context.Context, sealed *lang.Program) (*Problem, error) {
	program, limits := ir.Sealed(*sealed).Program(), g.options.Limits
	options := eval.Options{
		Values: program.Values.Clone(), Consts: map[string]ir.Value{}, Threads: g.options.Threads, Stats: g.options.Stats, Batch: g.batch,
		Limits: eval.Limits{Rows: int(limits.Rows), Atoms: int(limits.Atoms), Size: int(limits.Size)},
	}
	if err := g.readTables(ctx, program, &options); err != nil {
		return nil, err
	}
	for name, value := range g.options.Consts {
		options.Consts[name] = value.intern(options.Values)
	}
	readDatedConsts(program, options)
	result, err := eval.Ground(ctx, program, options)
	g.warnings = append(g.warnings, result.Warnings...)
	switch {
	case err == nil:
		return newProblem(program, result), nil
	case g.options.Stats:
		return &Problem{Stats: statsOf(result)}, err
	}
	return nil, err
}

// finish puts the warnings where the caller will look for them.
func (g *grounding) finish(ctx context.Context, problem *Problem, err error) (*Problem, error) {
	if err == nil {
		problem.Warnings, problem.limits = g.warnings, g.options.Limits
		return problem, nil
	}
	if ctx.Err() != nil {
		return problem, ctx.Err()
	}
	if faults, ok := errors.AsType[source.Diagnostics](err); ok {
		return problem, slices.Concat(g.warnings, faults)
	}
	return problem, err
}

// note keeps the warnings among the diagnostics, unless they hold an error.
func (g *grounding) note(diagnostics source.Diagnostics) error {
	err := diagnostics.Err()
	if err == nil {
		g.warnings = append(g.warnings, diagnostics...)
	}
	return err
}
