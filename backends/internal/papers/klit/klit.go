// Package klit is DPLL over k-literals (Kusper and Csóke). The atoms are dealt
// into columns; a clause says one thing about each column, as a truth table; and
// the partial assignment is a mask, for each column, of the rows still possible.
package klit

import (
	"context"
	"fmt"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/aside"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/plcc"
)

// maxK is the most atoms in a column that has all its rows.
const maxK = 12

// Run searches with columns of job.K neighbouring atoms or, if that is 0, with
// columns that follow the theory's structure. It ignores the objective.
func Run(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
	if job.K > maxK {
		return engine.Outcome{}, fmt.Errorf("klit takes Options.K up to %d, because a k-literal has 2^k bits", maxK)
	}
	own := *job // the set-up may outlast this call
	s, err := aside.Run(ctx, func() (*search, error) { return prepare(ctx, &own) })
	if err != nil {
		return engine.Outcome{}, err
	}
	exhausted, err := s.run(ctx)
	return engine.Outcome{Exhausted: exhausted, Structure: s.structure}, err
}

func prepare(ctx context.Context, job *engine.Job) (*search, error) {
	theory, l := job.Theory, newLayout(job.Theory.NumAtoms())
	var structure []string
	if job.K == 0 {
		if err := groupByStructure(ctx, theory, l); err != nil {
			return nil, err
		}
		structure = l.describe()
	}
	width := max(job.K, 1)
	l.fill(theory.NumAtoms(), width)
	theory, err := compile(ctx, theory, job.Encoding, l)
	if err != nil {
		return nil, err
	}
	l.fill(theory.NumAtoms(), width)
	f, err := translate(ctx, theory.Hard(), l)
	if err != nil {
		return nil, err
	}
	s := newSearch(job, f, l, job.Branching != "two")
	s.structure = structure
	return s, nil
}

// compile encodes the c-atoms that span columns.
func compile(ctx context.Context, theory *plcc.Theory, encoding string, l *layout) (*plcc.Theory, error) {
	return encode.Compile(ctx, theory.WithoutObjective(), encode.Options{
		Encoding: encoding,
		Keep:     func(card plcc.Card, _ bool) bool { return l.contains(card) },
	})
}
