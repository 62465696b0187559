package main_test

import (
	"context"
	"io"
	"io/fs"
	"iter"
	"testing"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/examples"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/ground/plcc"
	"github.com/psc-lang/psc/lang"
	"github.com/psc-lang/psc/lang/lsp"
	"github.com/psc-lang/psc/stdlib"
)

// This file uses every name, field and method that the first release exported, each
// with its type, so it compiles only while programs of that release do. A type that
// keys a map here was comparable. Add to it, and never change a line.

// is compiles if its argument has the type T.
func is[T any](T) bool { return true }

// Package lang.
var (
	_ = is[lang.Place](lang.Diagnostic{}.Place)
	_ = is[bool](lang.Diagnostic{}.Warning)
	_ = is[string](lang.Diagnostic{}.Message)
	_ = is[string](lang.Diagnostic{}.Hint)
	_ = is[[]lang.Note](lang.Diagnostic{}.Notes)
	_ = is[func(lang.Diagnostic) string](lang.Diagnostic.Error)
	_ = is[func(lang.Diagnostic) string](lang.Diagnostic.Prefix)
	_ = is[func(lang.Diagnostic) string](lang.Diagnostic.Severity)
	_ = is[func(lang.Diagnostic, string) lang.Diagnostic](lang.Diagnostic.WithHint)
	_ = is[func(lang.Diagnostic, lang.Place, string) lang.Diagnostic](lang.Diagnostic.WithNote)
	_ = (*[]lang.Diagnostic)(new(lang.Diagnostics))
	_ = is[func(lang.Diagnostics) error](lang.Diagnostics.Err)
	_ = is[func(lang.Diagnostics) string](lang.Diagnostics.Error)
	_ = is[string](lang.File{}.Name)
	_ = is[[]byte](lang.File{}.Text)
	_ = is[func(context.Context, lang.File, lang.Options) ([]byte, error)](lang.Format)
	_ = is[func(context.Context, []lang.File, lang.Options) (*lang.Program, error)](lang.Load)
	_ = is[lang.Place](lang.Note{}.Place)
	_ = is[string](lang.Note{}.Message)
	_ map[lang.Note]bool
	_ = is[func(lang.Note) string](lang.Note.Prefix)
	_ = is[map[string]int](lang.Options{}.Supplied)
	_ = is[int](lang.Options{}.MaxNesting)
	_ = is[int64](lang.Options{}.MaxBytes)
	_ = is[string](lang.Place{}.File)
	_ = is[int](lang.Place{}.Line)
	_ = is[int](lang.Place{}.Col)
	_ = is[int](lang.Place{}.Width)
	_ = is[string](lang.Place{}.Source)
	_ map[lang.Place]bool
	_ = is[func(lang.Place) string](lang.Place.Prefix)
	_ lang.Program
	_ = is[func(*lang.Program) lang.Diagnostics]((*lang.Program).Warnings)
)

// Package lang/lsp.
var (
	_ = is[func(context.Context, io.Reader, io.Writer) error](lsp.Serve)
)

// Package ground.
var (
	_ = is[string](ground.Binding{}.Variable)
	_ = is[ground.Value](ground.Binding{}.Value)
	_ map[ground.Binding]bool
	_ = is[func(context.Context, []ground.Input, ground.Options) (*ground.Problem, error)](ground.Check)
	_ = is[string](ground.Column{}.Name)
	_ = is[[]ground.Value](ground.Column{}.Domain)
	_ = is[func() []string](ground.Encodings)
	_ = is[func(context.Context, io.Writer, ground.Format, []ground.Input, ground.Options) (*ground.Problem, error)](ground.Export)
	_ = is[string](ground.Format{}.Name)
	_ = is[string](ground.Format{}.Encoding)
	_ map[ground.Format]bool
	_ = is[func() []string](ground.Formats)
	_ = is[func(context.Context, *lang.Program, []ground.Input, ground.Options) (*ground.Problem, error)](ground.Ground)
	_ = is[string](ground.Input{}.Name)
	_ = is[[]byte](ground.Input{}.Text)
	_ = is[string](ground.Input{}.Pred)
	_ = is[plcc.Rule](ground.Instance{}.Rule)
	_ = is[[]ground.Binding](ground.Instance{}.Binding)
	_ = is[string](ground.Instance{}.Clause)
	_ = is[string](ground.Instance{}.Reason)
	_ = is[int](ground.Instance{}.First)
	_ = is[int](ground.Instance{}.End)
	_ = is[func(int64) ground.Value](ground.Int)
	_ = is[int64](ground.Limits{}.Atoms)
	_ = is[int64](ground.Limits{}.Rows)
	_ = is[int64](ground.Limits{}.Size)
	_ = is[int64](ground.Limits{}.Bytes)
	_ = is[int](ground.Limits{}.Nesting)
	_ map[ground.Limits]bool
	_ = is[func(context.Context, []ground.Input, ground.Options) (*ground.Problem, error)](ground.Load)
	_ ground.Names
	_ = is[func(*ground.Names, []byte, string, []ground.Value) []byte]((*ground.Names).AppendAtom)
	_ = is[func(*ground.Names) int]((*ground.Names).NumAtoms)
	_ = is[func(*ground.Names, plcc.Assignment) []ground.Relation]((*ground.Names).Relations)
	_ = is[func(*ground.Names) []plcc.Lit]((*ground.Names).Shown)
	_ = is[func(*ground.Names, context.Context, io.Writer) error]((*ground.Names).WriteMap)
	_ = is[map[string]ground.Value](ground.Options{}.Consts)
	_ = is[ground.Limits](ground.Options{}.Limits)
	_ = is[int](ground.Options{}.Threads)
	_ = is[bool](ground.Options{}.Stats)
	_ = is[func(string) (ground.Value, error)](ground.ParseValue)
	_ = is[*plcc.Theory](ground.Problem{}.Theory)
	_ = is[*ground.Names](ground.Problem{}.Names)
	_ = is[int64](ground.Problem{}.Atoms)
	_ = is[int64](ground.Problem{}.Clauses)
	_ = is[lang.Diagnostics](ground.Problem{}.Warnings)
	_ = is[[]ground.RuleStats](ground.Problem{}.Stats)
	_ = is[func(*ground.Problem, string) ([][]ground.Value, bool)]((*ground.Problem).Data)
	_ = is[func(*ground.Problem) []string]((*ground.Problem).ModelFiles)
	_ = is[func(*ground.Problem, context.Context, ground.Input) ([]ground.SavedSolution, error)]((*ground.Problem).ReadSolutions)
	_ = is[func(*ground.Problem, context.Context, []int) ([]ground.Instance, error)]((*ground.Problem).Trace)
	_ = is[func(*ground.Problem, context.Context, []int) ([]ground.Instance, error)]((*ground.Problem).TraceSoft)
	_ = is[func(*ground.Problem, context.Context, io.Writer, ground.Format) (lang.Diagnostics, error)]((*ground.Problem).Write)
	_ = is[func(context.Context, ground.Input, ground.Limits) (*ground.Names, error)](ground.ReadMap)
	_ = is[string](ground.Relation{}.Name)
	_ = is[[]ground.Column](ground.Relation{}.Columns)
	_ = is[[][]ground.Value](ground.Relation{}.Rows)
	_ = is[plcc.Rule](ground.RuleStats{}.Rule)
	_ = is[int64](ground.RuleStats{}.Bindings)
	_ = is[int64](ground.RuleStats{}.Clauses)
	_ = is[int64](ground.RuleStats{}.Rows)
	_ = is[time.Duration](ground.RuleStats{}.Time)
	_ map[ground.RuleStats]bool
	_ = is[[]plcc.Lit](ground.SavedSolution{}.Lits)
	_ = is[[]string](ground.SavedSolution{}.Outside)
	_ = is[func(string) ground.Value](ground.Symbol)
	_ map[ground.Value]bool
	_ = is[func(ground.Value, ground.Value) int](ground.Value.Compare)
	_ = is[func(ground.Value) (int64, bool)](ground.Value.Int)
	_ = is[func(ground.Value) ([]byte, error)](ground.Value.MarshalJSON)
	_ = is[func(ground.Value) string](ground.Value.String)
	_ = is[func(ground.Value) string](ground.Value.Text)
	_ = is[func(*ground.Value, []byte) error]((*ground.Value).UnmarshalJSON)
)

// Package ground/plcc.
var (
	_ = (*[]bool)(new(plcc.Assignment))
	_ = is[func(plcc.Assignment, plcc.Lit) bool](plcc.Assignment.Holds)
	_ plcc.Builder
	_ = is[func(*plcc.Builder, []plcc.Lit, ...plcc.Card) bool]((*plcc.Builder).Add)
	_ = is[func(*plcc.Builder, int) plcc.Lit]((*plcc.Builder).AddAtoms)
	_ = is[func(*plcc.Builder, int64, plcc.Lit) bool]((*plcc.Builder).AddCost)
	_ = is[func(*plcc.Builder, int64)]((*plcc.Builder).AddFixedCost)
	_ = is[func(*plcc.Builder, int64, []plcc.Lit, ...plcc.Card) bool]((*plcc.Builder).AddSoft)
	_ = is[func(*plcc.Builder)]((*plcc.Builder).Clear)
	_ = is[func(*plcc.Builder) error]((*plcc.Builder).Err)
	_ = is[func(*plcc.Builder, plcc.Rule)]((*plcc.Builder).SetRule)
	_ = is[func(*plcc.Builder, plcc.Sense)]((*plcc.Builder).SetSense)
	_ = is[func(*plcc.Builder, *plcc.Builder)]((*plcc.Builder).Take)
	_ = is[func(*plcc.Builder) (*plcc.Theory, error)]((*plcc.Builder).Theory)
	_ = is[[]plcc.Lit](plcc.Card{}.Lits)
	_ = is[[]int64](plcc.Card{}.Weights)
	_ = is[int64](plcc.Card{}.Lo)
	_ = is[int64](plcc.Card{}.Hi)
	_ = is[bool](plcc.Card{}.Negated)
	_ = is[func(plcc.Card, plcc.Assignment) bool](plcc.Card.Holds)
	_ = is[func(plcc.Card) int64](plcc.Card.Total)
	_ = is[func(plcc.Card, int) int64](plcc.Card.Weight)
	_ plcc.Clauses
	_ = is[func(*plcc.Clauses, int, int) plcc.Card]((*plcc.Clauses).Card)
	_ = is[func(*plcc.Clauses, int) iter.Seq[plcc.Card]]((*plcc.Clauses).Cards)
	_ = is[func(*plcc.Clauses, int, plcc.Assignment) bool]((*plcc.Clauses).Holds)
	_ = is[func(*plcc.Clauses) int]((*plcc.Clauses).Len)
	_ = is[func(*plcc.Clauses, int) []plcc.Lit]((*plcc.Clauses).Lits)
	_ = is[func(*plcc.Clauses, int) int]((*plcc.Clauses).NumCards)
	_ = is[func(*plcc.Clauses) bool]((*plcc.Clauses).Plain)
	_ = is[func(*plcc.Clauses, int) int]((*plcc.Clauses).Rule)
	_ = is[func(*plcc.Clauses) iter.Seq[plcc.Run]]((*plcc.Clauses).Runs)
	_ = is[func(*plcc.Clauses) int]((*plcc.Clauses).Size)
	_ = is[func(*plcc.Clauses, plcc.Assignment) iter.Seq[int]]((*plcc.Clauses).Violated)
	_ = is[*error](&plcc.ErrLiteral)
	_ = is[*error](&plcc.ErrOverflow)
	_ = is[*error](&plcc.ErrTooLarge)
	_ = (*int32)(new(plcc.Lit))
	_ = is[func(plcc.Lit) plcc.Lit](plcc.Lit.Atom)
	_ = is[plcc.Sense](plcc.Maximize)
	_ = is[plcc.Sense](plcc.Minimize)
	_ = is[func(int) *plcc.Builder](plcc.NewBuilder)
	_ = is[string](plcc.Rule{}.File)
	_ = is[int](plcc.Rule{}.Line)
	_ = is[int](plcc.Rule{}.Col)
	_ = is[string](plcc.Rule{}.Text)
	_ = is[string](plcc.Rule{}.Via)
	_ map[plcc.Rule]bool
	_ = is[func(plcc.Rule) string](plcc.Rule.Place)
	_ = is[plcc.Rule](plcc.RuleError{}.Rule)
	_ = is[string](plcc.RuleError{}.Message)
	_ = is[string](plcc.RuleError{}.Hint)
	_ map[plcc.RuleError]bool
	_ = is[func(*plcc.RuleError) string]((*plcc.RuleError).Error)
	_ = is[int](plcc.Run{}.Start)
	_ = is[int](plcc.Run{}.End)
	_ = is[int](plcc.Run{}.Rule)
	_ map[plcc.Run]bool
	_ = is[plcc.Sense](plcc.Satisfy)
	_ = (*uint8)(new(plcc.Sense))
	_ = is[func(plcc.Sense, int64) int64](plcc.Sense.Objective)
	_ plcc.Theory
	_ = is[func(*plcc.Theory, plcc.Assignment) int64]((*plcc.Theory).Cost)
	_ = is[func(*plcc.Theory) *plcc.Builder]((*plcc.Theory).Extend)
	_ = is[func(*plcc.Theory) int64]((*plcc.Theory).FixedCost)
	_ = is[func(*plcc.Theory) *plcc.Clauses]((*plcc.Theory).Hard)
	_ = is[func(*plcc.Theory) int]((*plcc.Theory).NumAtoms)
	_ = is[func(*plcc.Theory) int]((*plcc.Theory).NumPublic)
	_ = is[func(*plcc.Theory, int) int64]((*plcc.Theory).Penalty)
	_ = is[func(*plcc.Theory, plcc.Assignment) []int64]((*plcc.Theory).RuleCosts)
	_ = is[func(*plcc.Theory) []plcc.Rule]((*plcc.Theory).Rules)
	_ = is[func(*plcc.Theory, plcc.Assignment) bool]((*plcc.Theory).Satisfied)
	_ = is[func(*plcc.Theory) plcc.Sense]((*plcc.Theory).Sense)
	_ = is[func(*plcc.Theory) *plcc.Clauses]((*plcc.Theory).Soft)
	_ = is[func(*plcc.Theory) *plcc.Theory]((*plcc.Theory).WithoutObjective)
)

// Package backends.
var (
	_ = is[func() []string](backends.Branchings)
	_ = is[func(context.Context, *plcc.Theory, []plcc.Lit) (plcc.Assignment, error)](backends.Complete)
	_ = is[backends.Status](backends.Conflict{}.Status)
	_ = is[[]int](backends.Conflict{}.Clauses)
	_ = is[bool](backends.Conflict{}.Minimal)
	_ = is[func(string) string](backends.Describe)
	_ = is[func(context.Context, *plcc.Theory) (*backends.Conflict, error)](backends.Explain)
	_ = is[func() []string](backends.Names)
	_ = is[backends.Status](backends.Optimal)
	_ = is[string](backends.Options{}.Backend)
	_ = is[int64](backends.Options{}.Models)
	_ = is[[]plcc.Lit](backends.Options{}.Project)
	_ = is[*int64](backends.Options{}.Target)
	_ = is[backends.Shard](backends.Options{}.Shard)
	_ = is[uint64](backends.Options{}.Seed)
	_ = is[int](backends.Options{}.Threads)
	_ = is[int64](backends.Options{}.Tries)
	_ = is[int64](backends.Options{}.Flips)
	_ = is[*float64](backends.Options{}.Noise)
	_ = is[int](backends.Options{}.K)
	_ = is[string](backends.Options{}.Branching)
	_ = is[string](backends.Options{}.Encoding)
	_ = is[[]string](backends.Options{}.Solver)
	_ = is[string](backends.Options{}.Strategy)
	_ = is[io.Writer](backends.Options{}.Proof)
	_ = is[func(backends.Solution) error](backends.Options{}.OnSolution)
	_ = is[func(backends.Solution) error](backends.Options{}.OnImprovement)
	_ = is[func(backends.Progress)](backends.Options{}.OnProgress)
	_ = is[func(*backends.Options) error]((*backends.Options).Validate)
	_ = is[time.Duration](backends.Progress{}.Elapsed)
	_ = is[int64](backends.Progress{}.Count)
	_ = is[*int64](backends.Progress{}.Objective)
	_ = is[*int64](backends.Progress{}.Bound)
	_ = is[*int64](backends.Progress{}.Unsatisfied)
	_ = is[int64](backends.Progress{}.Flips)
	_ = is[int64](backends.Progress{}.Tries)
	_ = is[int64](backends.Progress{}.Decisions)
	_ = is[int64](backends.Progress{}.Conflicts)
	_ = is[int64](backends.Progress{}.Propagations)
	_ = is[int64](backends.Progress{}.Depth)
	_ map[backends.Progress]bool
	_ = is[backends.Progress](backends.Result{}.Progress)
	_ = is[backends.Status](backends.Result{}.Status)
	_ = is[[]backends.Solution](backends.Result{}.Solutions)
	_ = is[bool](backends.Result{}.Exhausted)
	_ = is[bool](backends.Result{}.ShardSettled)
	_ = is[plcc.Assignment](backends.Result{}.Nearest)
	_ = is[string](backends.Result{}.Backend)
	_ = is[string](backends.Result{}.Winner)
	_ = is[[]string](backends.Result{}.Structure)
	_ = is[backends.Status](backends.Satisfiable)
	_ = is[int](backends.Shard{}.Index)
	_ = is[int](backends.Shard{}.Count)
	_ map[backends.Shard]bool
	_ = is[plcc.Assignment](backends.Solution{}.Assignment)
	_ = is[int64](backends.Solution{}.Objective)
	_ = is[func(context.Context, *plcc.Theory, backends.Options) (*backends.Result, error)](backends.Solve)
	_ = (*string)(new(backends.Status))
	_ = is[func() []string](backends.Strategies)
	_ = is[backends.Status](backends.Unknown)
	_ = is[backends.Status](backends.Unsatisfiable)
)

// Package stdlib.
var (
	_ = is[*fs.FS](&stdlib.Files)
)

// Package examples.
var (
	_ = is[*fs.FS](&examples.Files)
)

func TestReleasedConstantsKeepTheirValues(t *testing.T) {
	for name, same := range map[string]bool{
		"plcc.MaxSum":            plcc.MaxSum == 4611686018427387903,
		"plcc.Maximize":          plcc.Maximize == 2,
		"plcc.Minimize":          plcc.Minimize == 1,
		"plcc.Satisfy":           plcc.Satisfy == 0,
		"backends.All":           backends.All == -1,
		"backends.MaxShards":     backends.MaxShards == 65536,
		"backends.Optimal":       backends.Optimal == "optimal",
		"backends.Satisfiable":   backends.Satisfiable == "satisfiable",
		"backends.Unknown":       backends.Unknown == "unknown",
		"backends.Unsatisfiable": backends.Unsatisfiable == "unsatisfiable",
	} {
		if !same {
			t.Errorf("%s has changed", name)
		}
	}
}
