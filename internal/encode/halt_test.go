package encode

import (
	"slices"
	"testing"

	"github.com/psc-lang/psc/internal/plcc"
)

// fullSink takes no more after its hundredth clause.
type fullSink struct{ atoms, clauses int }

func (s *fullSink) NewAtom() plcc.Lit     { s.atoms++; return plcc.Lit(s.atoms) }
func (s *fullSink) AddClause(...plcc.Lit) { s.clauses++ }
func (s *fullSink) Halted() bool          { return s.clauses >= 100 }

func TestAnAdderEndsWhenItsSinkHalts(t *testing.T) {
	const width = 10_000
	sink := &fullSink{}
	Sum(sink, NewNumber(sink, width), slices.Repeat([]int64{255}, width))
	if sink.clauses > 200 {
		t.Errorf("%d clauses were written", sink.clauses)
	}
}
