// Package theorytest draws small random theories and solves them by brute
// force: the independent truth that tests compare engines and encodings with.
package theorytest

import (
	"fmt"
	"iter"
	"strings"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
)

// Shape says what a random theory may contain.
type Shape struct {
	Atoms, Clauses int  // at most
	Cards          bool // c-atoms of either sign, anywhere in a clause
	Weights        bool // weighted c-atoms
	Objective      bool // soft clauses and costs of either sign
}

// Draw returns a random theory.
func Draw(t *rapid.T, shape Shape) *plcc.Theory {
	atoms := rapid.IntRange(1, shape.Atoms).Draw(t, "atoms")
	b := plcc.NewBuilder(atoms)
	for i := range rapid.IntRange(0, shape.Clauses).Draw(t, "clauses") {
		b.SetRule(plcc.Rule{File: "random", Line: 1 + i/3})
		lits, cards := DrawClause(t, atoms, shape)
		b.Add(lits, cards...)
	}
	if shape.Objective {
		b.SetSense(rapid.SampledFrom([]plcc.Sense{plcc.Minimize, plcc.Maximize}).Draw(t, "sense"))
		for range rapid.IntRange(0, shape.Clauses).Draw(t, "soft") {
			if rapid.Bool().Draw(t, "linear") {
				b.AddCost(rapid.Int64Range(-6, 9).Draw(t, "cost"), DrawLits(t, atoms, 1, 1)[0])
				continue
			}
			lits, cards := DrawClause(t, atoms, shape)
			b.AddSoft(rapid.Int64Range(0, 9).Draw(t, "penalty"), lits, cards...)
		}
	}
	return Build(t, b)
}

// DrawLits returns between least and most literals, which may repeat or clash.
func DrawLits(t *rapid.T, atoms, least, most int) []plcc.Lit {
	lits := make([]plcc.Lit, rapid.IntRange(least, most).Draw(t, "width"))
	for i := range lits {
		lits[i] = plcc.Lit(rapid.IntRange(1, atoms).Draw(t, "atom"))
		if rapid.Bool().Draw(t, "negative") {
			lits[i] = -lits[i]
		}
	}
	return lits
}

// DrawClause returns a clause that is not in normal form.
func DrawClause(t *rapid.T, atoms int, shape Shape) ([]plcc.Lit, []plcc.Card) {
	if !shape.Cards || rapid.Bool().Draw(t, "plain") {
		return DrawLits(t, atoms, 1, 4), nil
	}
	cards := make([]plcc.Card, rapid.IntRange(1, 2).Draw(t, "cards"))
	for i := range cards {
		card := plcc.Card{Lits: DrawLits(t, atoms, min(atoms, 3), atoms+3), Negated: rapid.Bool().Draw(t, "negated")}
		if shape.Weights && rapid.Bool().Draw(t, "weighted") {
			card.Weights = rapid.SliceOfN(rapid.Int64Range(-3, 7), len(card.Lits), len(card.Lits)).Draw(t, "weights")
		}
		reach := max(card.Total(), 0) + 1
		card.Lo = rapid.Int64Range(-1, reach).Draw(t, "lo")
		card.Hi = card.Lo + rapid.Int64Range(-1, reach).Draw(t, "slack")
		cards[i] = card
	}
	return DrawLits(t, atoms, 0, 2), cards
}

// Build finishes a theory or fails the test.
func Build(t rapid.TB, b *plcc.Builder) *plcc.Theory {
	t.Helper()
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

// Assignments yields every assignment of the atoms, each in a slice of its own.
func Assignments(atoms int) iter.Seq[plcc.Assignment] {
	return func(yield func(plcc.Assignment) bool) {
		for bits := range 1 << atoms {
			a := make(plcc.Assignment, atoms+1)
			for atom := 1; atom <= atoms; atom++ {
				a[atom] = bits>>(atom-1)&1 == 1
			}
			if !yield(a) {
				return
			}
		}
	}
}

// Solutions returns every assignment that satisfies the hard clauses.
func Solutions(theory *plcc.Theory) []plcc.Assignment {
	var solutions []plcc.Assignment
	for a := range Assignments(theory.NumAtoms()) {
		if theory.Satisfied(a) {
			solutions = append(solutions, a)
		}
	}
	return solutions
}

// Optimum returns the least cost of a solution, if there is one.
func Optimum(theory *plcc.Theory) (cost int64, solvable bool) {
	for _, a := range Solutions(theory) {
		if c := theory.Cost(a); !solvable || c < cost {
			cost, solvable = c, true
		}
	}
	return cost, solvable
}

// String prints a theory for a failure message.
func String(theory *plcc.Theory) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%d atoms, fixed cost %d", theory.NumAtoms(), theory.FixedCost())
	for _, clauses := range []*plcc.Clauses{theory.Hard(), theory.Soft()} {
		for i := range clauses.Len() {
			fmt.Fprintf(&text, "\n%v", clauses.Lits(i))
			for card := range clauses.Cards(i) {
				fmt.Fprintf(&text, " %+v", card)
			}
			if clauses == theory.Soft() {
				fmt.Fprintf(&text, " soft %d", theory.Penalty(i))
			}
		}
	}
	return text.String()
}
