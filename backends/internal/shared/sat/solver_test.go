package sat

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// session drives a solver with random calls, beside the list of the
// assignments that it should still allow.
type session struct {
	*Solver
	shape     theorytest.Shape
	atoms     int
	solutions []plcc.Assignment
	sums      []plcc.Card
	handles   []Sum
}

func newSession(t *rapid.T, shape theorytest.Shape) *session {
	theory := theorytest.Draw(t, shape)
	s := &session{Solver: New(Options{}), shape: shape, atoms: theory.NumAtoms(), solutions: theorytest.Solutions(theory)}
	if err := s.Load(context.Background(), theory); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s *session) require(holds func(plcc.Assignment) bool) {
	s.solutions = slices.DeleteFunc(s.solutions, func(a plcc.Assignment) bool { return !holds(a) })
}

func (s *session) allows(lits []plcc.Lit) bool {
	return slices.ContainsFunc(s.solutions, func(a plcc.Assignment) bool { return allHold(a, lits) })
}

func allHold(a plcc.Assignment, lits []plcc.Lit) bool {
	return !slices.ContainsFunc(lits, func(l plcc.Lit) bool { return !a.Holds(l) })
}

func (s *session) checkModel(t *rapid.T, model plcc.Assignment) {
	if !slices.ContainsFunc(s.solutions, func(a plcc.Assignment) bool { return slices.Equal(a[1:], model[1:len(a)]) }) {
		t.Fatalf("%v is no solution", model)
	}
}

func (s *session) add(t *rapid.T) {
	lits, cards := theorytest.DrawClause(t, s.atoms, s.shape)
	var guard plcc.Lit
	if rapid.Bool().Draw(t, "guarded") {
		guard = theorytest.DrawLits(t, s.atoms, 1, 1)[0]
	}
	s.AddIf(guard, lits, cards...)
	b := plcc.NewBuilder(s.atoms)
	b.Add(lits, cards...)
	clause := theorytest.Build(t, b)
	s.require(func(a plcc.Assignment) bool { return guard != 0 && !a.Holds(guard) || clause.Satisfied(a) })
}

func (s *session) limit(t *rapid.T) {
	if len(s.sums) == 0 || rapid.Bool().Draw(t, "new") {
		card := plcc.Card{Lits: theorytest.DrawLits(t, s.atoms, 0, 8)}
		card.Weights = rapid.SliceOfN(rapid.Int64Range(1, 9), len(card.Lits), len(card.Lits)).Draw(t, "weights")
		card.Hi = card.Total()
		s.sums, s.handles = append(s.sums, card), append(s.handles, s.NewSum(card.Lits, card.Weights))
	}
	which := rapid.IntRange(0, len(s.sums)-1).Draw(t, "sum")
	s.sums[which].Hi -= rapid.Int64Range(0, 9).Draw(t, "step")
	s.Limit(s.handles[which], s.sums[which].Hi)
	s.require(s.sums[which].Holds)
}

// release adds a sum that follows from a clause, and gives it up again.
func (s *session) release(t *rapid.T) {
	card := plcc.Card{Lits: firstAtoms(s.atoms), Hi: rapid.Int64Range(int64(s.atoms/2), int64(s.atoms)).Draw(t, "most")}
	sum := s.NewSum(card.Lits, nil)
	s.Limit(sum, card.Hi)
	s.Add(nil, card)
	s.require(card.Holds)
	s.Release(sum)
}

func (s *session) solve(t *rapid.T) {
	assumptions := theorytest.DrawLits(t, s.atoms, 0, 6)
	switch status := s.Solve(context.Background(), assumptions); {
	case status == Unknown || (status == Satisfiable) != s.allows(assumptions):
		t.Fatalf("%v under %v", status, assumptions)
	case status == Satisfiable:
		s.checkModel(t, s.Model())
		if !allHold(s.Model(), assumptions) {
			t.Fatalf("%v breaks %v", s.Model(), assumptions)
		}
	default:
		for _, core := range s.Cores() {
			if s.allows(core) || slices.ContainsFunc(core, func(l plcc.Lit) bool { return !slices.Contains(assumptions, l) }) {
				t.Fatalf("%v is no core of %v", core, assumptions)
			}
		}
	}
	for _, unit := range s.Units() {
		if int(unit.Atom()) <= s.atoms && s.allows([]plcc.Lit{-unit}) {
			t.Fatalf("%d is no unit", unit)
		}
	}
}

func (s *session) enumerate(t *rapid.T) {
	distinct := theorytest.DrawLits(t, s.atoms, 0, 2*s.atoms)
	key := func(a plcc.Assignment) (bits int) {
		for _, l := range distinct {
			if a[l.Atom()] {
				bits |= 1 << l.Atom()
			}
		}
		return bits
	}
	missing := map[int]bool{}
	for _, a := range s.solutions {
		missing[key(a)] = true
	}
	exhausted := s.Enumerate(context.Background(), distinct, nil, func(a plcc.Assignment) bool {
		if s.checkModel(t, a); !missing[key(a)] {
			t.Fatalf("%v came twice", a)
		}
		delete(missing, key(a))
		return true
	})
	if !exhausted || len(missing) > 0 {
		t.Fatalf("exhausted %v, missing %v", exhausted, missing)
	}
}

// hurry makes every technique due, which small theories would never reach.
func (s *Solver) hurry() {
	plan := &s.schedule
	for _, timer := range []*timer{&plan.reduce, &plan.rephase, &plan.vivify, &plan.eliminate, &plan.simplify} {
		timer.next = 0
	}
	plan.turns.end, plan.turns.unit = 0, 1000
	plan.walked, plan.vivified = s.ticks-50*s.size(), s.ticks-50*s.size()
}

func TestRandomCalls(t *testing.T) {
	for name, shape := range map[string]theorytest.Shape{
		"clauses": {Atoms: 9, Clauses: 16},
		"cards":   {Atoms: 9, Clauses: 6, Cards: true},
		"weights": {Atoms: 9, Clauses: 6, Cards: true, Weights: true},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			s := newSession(t, shape)
			t.Repeat(map[string]func(*rapid.T){
				"add": s.add, "limit": s.limit, "release": s.release, "solve": s.solve, "enumerate": s.enumerate,
				"hurry":  func(t *rapid.T) { s.hurry(); s.solve(t) },
				"freeze": func(t *rapid.T) { s.Freeze(theorytest.DrawLits(t, s.atoms, 1, 1)...) },
				"phase":  func(t *rapid.T) { s.SetPhase(theorytest.DrawLits(t, s.atoms, 1, 1)[0]) },
			})
		}))
	}
}
