package klit

import (
	"context"
	"errors"
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestALongPropagationEndsWithTheContext(t *testing.T) {
	const atoms = workPerCheck
	b := plcc.NewBuilder(atoms)
	b.Add([]plcc.Lit{1})
	for atom := plcc.Lit(1); atom < atoms; atom++ {
		b.Add([]plcc.Lit{-atom, atom + 1})
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := prepare(ctx, &engine.Job{Theory: theorytest.Build(t, b), K: 1, Meter: new(engine.Meter)})
	if err != nil {
		t.Fatal(err)
	}
	cancel()
	if exhausted, err := s.run(ctx); exhausted || !errors.Is(err, context.Canceled) || len(s.decided) >= 2*atoms-1 {
		t.Errorf("got %t, %v after %d k-literals", exhausted, err, len(s.decided))
	}
}
