package conflict

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

var (
	plainShape = theorytest.Shape{Atoms: 6, Clauses: 60}
	cardShape  = theorytest.Shape{Atoms: 7, Clauses: 40, Cards: true, Weights: true}
)

// drawTight returns a theory that is mostly unsatisfiable, and seldom trivially so.
func drawTight(t *rapid.T, shape theorytest.Shape) *plcc.Theory {
	atoms := rapid.IntRange(3, shape.Atoms).Draw(t, "atoms")
	b := plcc.NewBuilder(atoms)
	for range rapid.IntRange(shape.Clauses/3, shape.Clauses).Draw(t, "clauses") {
		b.SetRule(plcc.Rule{Line: rapid.IntRange(1, 5).Draw(t, "rule")})
		lits, cards := theorytest.DrawClause(t, atoms, shape)
		b.Add(append(lits, theorytest.DrawLits(t, atoms, 1, 1)...), cards...)
	}
	return theorytest.Build(t, b)
}

func canHold(theory *plcc.Theory, clauses []int) bool {
	for a := range theorytest.Assignments(theory.NumAtoms()) {
		if !slices.ContainsFunc(clauses, func(i int) bool { return !theory.Hard().Holds(i, a) }) {
			return true
		}
	}
	return false
}

func checkMinimal(t *rapid.T, theory *plcc.Theory, conflict []int) {
	hard := theory.Hard()
	rules := map[int]bool{}
	for n, i := range conflict {
		rules[hard.Rule(i)] = true
		if !canHold(theory, slices.Delete(slices.Clone(conflict), n, n+1)) {
			t.Fatalf("%v does not need clause %d of\n%s", conflict, i, theorytest.String(theory))
		}
	}
	for rule := range rules {
		others := slices.DeleteFunc(upTo(hard.Len()), func(i int) bool { return hard.Rule(i) == rule || !rules[hard.Rule(i)] })
		if !canHold(theory, others) {
			t.Fatalf("%v does not need rule %d of\n%s", conflict, rule, theorytest.String(theory))
		}
	}
}

func TestFindIsMinimalByRuleAndByClause(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T) *plcc.Theory{
		"plain":   func(t *rapid.T) *plcc.Theory { return drawTight(t, plainShape) },
		"c-atoms": func(t *rapid.T) *plcc.Theory { return drawTight(t, cardShape) },
		"any":     func(t *rapid.T) *plcc.Theory { return theorytest.Draw(t, cardShape) },
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			theory := draw(t)
			found, err := Find(context.Background(), theory)
			if err != nil {
				t.Fatal(err)
			}
			solvable := len(theorytest.Solutions(theory)) > 0
			if found.Satisfiable != solvable || found.Minimal == solvable || canHold(theory, found.Clauses) != solvable || !slices.IsSorted(found.Clauses) {
				t.Fatalf("got %+v for\n%s", found, theorytest.String(theory))
			}
			checkMinimal(t, theory, found.Clauses)
		}))
	}
}

// fuse is a context that ends after so many looks at it.
type fuse struct {
	context.Context
	looks int
}

func (f *fuse) Err() error {
	if f.looks--; f.looks < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestAnInterruptedFindClaimsOnlyWhatItProved(t *testing.T) {
	partial := 0
	rapid.Check(t, func(t *rapid.T) {
		theory := drawTight(t, cardShape)
		found, err := Find(&fuse{context.Background(), rapid.IntRange(0, 40).Draw(t, "looks")}, theory)
		switch {
		case err != nil:
			t.Fatal(err)
		case found.Clauses != nil && canHold(theory, found.Clauses), found.Satisfiable && len(theorytest.Solutions(theory)) == 0:
			t.Fatalf("got %+v for\n%s", found, theorytest.String(theory))
		case found.Minimal:
			checkMinimal(t, theory, found.Clauses)
		case found.Clauses != nil:
			partial++
		}
	})
	if partial == 0 {
		t.Error("no interrupted run had a conflict to show")
	}
}

func TestAnEmptyClauseNeedsNoTime(t *testing.T) {
	b := plcc.NewBuilder(1)
	b.Add([]plcc.Lit{1})
	b.Add([]plcc.Lit{-1})
	b.Add(nil)
	found, err := Find(&fuse{t.Context(), 0}, theorytest.Build(t, b))
	if err != nil || !found.Minimal || !slices.Equal(found.Clauses, []int{2}) {
		t.Errorf("got %+v, %v", found, err)
	}
}

// roster gives each duty exactly one nurse, and each nurse at most one duty.
func roster(t *testing.T, duties, nurses int) *plcc.Theory {
	b := plcc.NewBuilder(duties * nurses)
	line := func(first, step, n int) (lits []plcc.Lit) {
		for i := range n {
			lits = append(lits, plcc.Lit(1+first+i*step))
		}
		return lits
	}
	b.SetRule(plcc.Rule{Line: 1})
	for duty := range duties {
		b.Add(nil, plcc.Card{Lits: line(duty*nurses, 1, nurses), Lo: 1, Hi: 1})
	}
	b.SetRule(plcc.Rule{Line: 2})
	for nurse := range nurses {
		b.Add(nil, plcc.Card{Lits: line(nurse, nurses, duties), Hi: 1})
	}
	return theorytest.Build(t, b)
}

func TestCountingExplainsARoster(t *testing.T) {
	const duties, nurses = 45, 40
	found, err := Find(t.Context(), roster(t, duties, nurses))
	if err != nil || !found.Minimal || len(found.Clauses) != 2*nurses+1 {
		t.Errorf("got %+v, %v; want every nurse, and one duty more", found, err)
	}
}

func TestRotationSparesTheSolver(t *testing.T) {
	const atoms = 20000
	b := plcc.NewBuilder(atoms)
	b.Add([]plcc.Lit{1})
	for atom := plcc.Lit(1); atom < atoms; atom++ {
		b.Add([]plcc.Lit{-atom, atom + 1})
	}
	b.Add([]plcc.Lit{-atoms})
	// Every question to the solver is a look at the context.
	found, err := Find(&fuse{t.Context(), atoms / 10}, theorytest.Build(t, b))
	if err != nil || !found.Minimal || len(found.Clauses) != atoms+1 {
		t.Errorf("got %d clauses, minimal %v, %v", len(found.Clauses), found.Minimal, err)
	}
}
