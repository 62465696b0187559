// Package check turns parsed files into a checked program: it applies schemas,
// finds what depends on decisions, resolves names, sorts variables into local
// and global, proves them bound, and orders the rules for evaluation.
package check

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// maxProblems is how many errors, and how many warnings, checking reports.
const maxProblems = 50

// Options adjusts checking.
type Options struct {
	// Supplied gives the arity of predicates that other files supply.
	Supplied map[string]int
	// Index, if not nil, is filled with the program's names and their uses.
	Index *Index
}

// Program checks the sources. The program is sound only if no diagnostic is an
// error and ctx is not done. The diagnostics include those of loading.
func Program(ctx context.Context, sources *load.Sources, options Options) (*ir.Program, source.Diagnostics) {
	c := &checker{
		ctx: ctx, Options: options, sources: sources,
		program:      &ir.Program{Values: sources.Values},
		globalPreds:  map[string]ir.PredID{},
		globalConsts: map[string]ir.ConstID{},
		schemas:      map[string]*schema{},
		library:      map[string]*schema{},
		reported:     map[problemKey]bool{},
	}
	files := make([]*scope, len(sources.Units))
	for i, unit := range sources.Units {
		files[i] = &scope{checker: c, unit: unit, statements: unit.Statements, preds: c.globalPreds, consts: c.globalConsts}
		if !unit.Standard {
			c.program.Files = append(c.program.Files, unit.Source.Name)
		}
	}
	// Each pass sees every file before the next begins, so order never matters.
	runPasses(files, (*scope).declareSchemas, (*scope).declare, (*scope).analyseSchemas,
		(*scope).introduceLets, (*scope).introduceFacts, (*scope).introduce, (*scope).expand)
	c.classify(files)
	runPasses(files, (*scope).resolveDeclarations, (*scope).resolveFacts, (*scope).resolve)
	c.stratify()
	c.finishShow()
	c.warnOfFactsMeantAsDemands()
	c.checkUnappliedSchemas()
	c.warnOfUnusedFacts()
	return c.program, c.sortedProblems()
}

func runPasses(files []*scope, passes ...func(*scope)) {
	for _, pass := range passes {
		for _, file := range files {
			pass(file)
		}
	}
}

type checker struct {
	Options
	ctx     context.Context
	sources *load.Sources
	program *ir.Program

	predInfo     []*predicate // by PredID
	constInfo    []*constant  // by ConstID
	globalPreds  map[string]ir.PredID
	globalConsts map[string]ir.ConstID
	schemas      map[string]*schema // those that the user sees
	library      map[string]*schema // those that the standard library sees
	schemaList   []*schema          // in the order of their definitions
	expanded     int                // bytes of schema text that applications have resolved
	shown        []shown

	problems         source.Diagnostics
	reported         map[problemKey]bool
	errors, warnings int
}

// problemKey keeps an error in a schema from being repeated for each application.
type problemKey struct {
	place   source.Place
	message string
}

func (c *checker) report(problem source.Diagnostic) {
	key := problemKey{problem.Place, problem.Message}
	count := &c.errors
	if problem.Warning {
		count = &c.warnings
	}
	if c.reported[key] || *count == maxProblems {
		return
	}
	c.reported[key] = true
	*count++
	c.problems = append(c.problems, problem)
}

// stopped reports whether further work is pointless.
func (c *checker) stopped() bool { return c.errors == maxProblems || c.ctx.Err() != nil }

// uncertain reports whether a statement that was lost may have declared the word.
func (c *checker) uncertain(word string) bool {
	return c.sources.Incomplete || slices.ContainsFunc(c.sources.Units, func(unit *load.Unit) bool { return unit.Damaged[word] })
}

func (c *checker) sortedProblems() source.Diagnostics {
	rank := map[string]int{}
	for i, unit := range c.sources.Units {
		rank[unit.Source.Name] = i + 1
	}
	problems := slices.Concat(c.sources.Problems, c.problems)
	slices.SortStableFunc(problems, func(a, b source.Diagnostic) int {
		return cmp.Or(cmp.Compare(rank[a.File], rank[b.File]), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Col, b.Col))
	})
	if c.errors == maxProblems {
		problems = append(problems, source.Diagnostic{Message: fmt.Sprintf("checking stopped after %d errors", maxProblems)})
	}
	return problems
}

// resolve turns the scope's statements into those of the program.
func (s *scope) resolve() {
	for _, statement := range s.statements {
		if s.stopped() {
			return
		}
		switch statement := statement.(type) {
		case *syntax.Const:
			s.constDefault(statement)
		case *syntax.Pred:
			s.intRange(statement)
		case *syntax.Let:
			s.let(statement)
		case *syntax.Show:
			s.show(statement)
		case *syntax.Fact:
			s.fact(statement)
		case *syntax.Rule:
			s.rule(statement.At, statement.Head, statement.Body)
		case *syntax.Clause:
			s.clause(statement)
		case *syntax.Goal:
			s.goal(statement)
		case *syntax.Apply:
			s.resolveApplication(statement)
		}
	}
}

func arguments(count int) string {
	switch count {
	case 0:
		return "no arguments"
	case 1:
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", count)
}
