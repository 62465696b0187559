package residual

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestAgreesWithTheWholeTheory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 1)
		part := NewPart(theory)
		part.Left = theory.Objective(0)
		for atom := range part.Atoms {
			part.Atoms[atom] = theory.Role(plcc.Lit(atom)) == hybrid.Decided && rapid.Bool().Draw(t, "own")
		}
		rest := New(theory, part)
		for range 3 {
			rest.Clear()
			for atom, own := range part.Atoms {
				if own && rapid.Bool().Draw(t, "true") {
					rest.Set(plcc.Lit(atom))
				}
			}
			violation, cost := rest.Evaluate()
			whole := theory.Evaluate(rest.Assignment())
			if whole.Satisfied() != (violation == 0) || whole.Cost() != cost || cost < rest.Floor() {
				t.Fatalf("violation %v and cost %d at %v of\n%s", violation, cost, whole.Atoms, theorytest.HybridString(theory))
			}
		}
	})
}

func TestGivesOpenDecisionsTheirLeastValues(t *testing.T) {
	const given, flag, bits = 1, 2, 3
	b := hybrid.NewBuilder(plcc.NewBuilder(2 + 2*4))
	x, y := b.Integer(0, 15, bits), b.Integer(0, 15, bits+4)
	b.Add([]plcc.Lit{b.AtMostZero(x.Minus(y).Plus(3))})
	b.Add([]plcc.Lit{-flag, b.AtMostZero(x.Times(-2).Plus(9))})
	b.Add([]plcc.Lit{-given, flag})
	b.Minimise(y)
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	part := NewPart(theory)
	part.Left, part.Atoms[given] = theory.Objective(0), true
	rest := New(theory, part)
	for _, c := range []struct {
		atom plcc.Lit
		cost int64
	}{{given, 8}, {0, 3}} {
		rest.Clear()
		rest.Set(c.atom)
		if violation, cost := rest.Evaluate(); violation != 0 || cost != c.cost {
			t.Errorf("with atom %d: violation %v, cost %d, want 0 and %d", c.atom, violation, cost, c.cost)
		}
	}
}
