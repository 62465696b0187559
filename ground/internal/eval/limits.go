package eval

import (
	"fmt"
	"math"

	"github.com/psc-lang/psc/ground/internal/limit"
	"github.com/psc-lang/psc/internal/source"
)

const defaultRows = 50_000_000

// Limits bounds the memory that grounding takes. Zero means the default.
type Limits struct {
	Rows  int // derived by data rules, in all
	Atoms int
	Size  int // of the theory: about one for each clause and each literal
}

// What counts for more than one against a limit, as it takes more memory.
const (
	columnsPerRow = 4  // a wider row counts as several
	wideIntRows   = 8  // a value that has to be interned
	bagEntrySize  = 16 // a weighted literal while its c-atom is put together
	ghostSize     = 32 // an argument of an atom outside its domain, in a set
)

// A recursion this deep is slow and most likely endless, so each further round
// counts as several rows.
const (
	deepRounds    = 1_000_000
	deepRoundRows = 16
)

// orDefault also keeps rows and atoms within what 32 bits can number.
func (l Limits) orDefault() Limits {
	or := func(given, fallback int) int {
		if given <= 0 {
			return fallback
		}
		return given
	}
	return Limits{
		Rows:  min(or(l.Rows, defaultRows), math.MaxInt32-1),
		Atoms: min(or(l.Atoms, limit.Atoms), math.MaxInt32-1),
		Size:  or(l.Size, limit.Size),
	}
}

func (l Limits) tooManyRows(at source.Span, pred string) error {
	return at.Error(fmt.Sprintf("this rule for %s takes the derived rows past the limit of %d", pred, l.Rows)).
		WithHint("bound the rule with a condition, or raise the limit with Limits.Rows")
}

func (l Limits) endless(at source.Span, pred string) error {
	return at.Error(fmt.Sprintf("this recursion for %s shows no end after the work of %d derived rows", pred, l.Rows)).
		WithHint("bound the new values with a condition such as X < n, or raise the limit with Limits.Rows")
}

func (l Limits) tooManyAtoms(at source.Span, pred, count string) error {
	return at.Error(fmt.Sprintf("%s has %s atoms, which takes the model past the limit of %d", pred, count, l.Atoms)).
		WithHint("restrict its domain with ': predicate', or raise the limit with Limits.Atoms")
}

func (l Limits) tooManyHelpers(at source.Span) error {
	return at.Error(fmt.Sprintf("the comparisons and conditions of this statement take the model past the limit of %d atoms", l.Atoms)).
		WithHint("give it fewer instances, or raise the limit with Limits.Atoms")
}

func (l Limits) tooLarge(at source.Span) error {
	return at.Error(fmt.Sprintf("this statement takes the size of the theory past the limit of %d", l.Size)).
		WithHint("give it fewer instances, or raise the limit with Limits.Size")
}
