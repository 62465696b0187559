package relax

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/workertest"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// 310 nights over 130 leave a spread of 1, and so do 240 days of weekends over 140.
func TestFairnessIsBoundedWithoutTheSimplex(t *testing.T) {
	theory := hybrid.Of(workertest.Ground(t, `
		p(1..140). d(1..31). s(early; late; night). nightly(11..140).
		pred work(p, d, s).
		p(P), d(D) -> { work(P, D, _) } 1.
		d(D), s(S) -> 10 { work(_, D, S) } 10.
		p(P), not nightly(P), work(P, D, night) -> .
		let nights(P) = #count { D : work(P, D, night) } :- nightly(P).
		let weekends(P) = #count { D : work(P, D, _), D mod 7 >= 5 } :- p(P).
		minimize #max { nights(P) : nightly(P) } - #min { nights(P) : nightly(P) }.
		minimize #max { weekends(P) : p(P) } - #min { weekends(P) : p(P) }.`, nil))
	run(t, theory, 1e10, func(ctx context.Context, env *portfolio.Env) error {
		l := linearise(ctx, theory, env.Structure, env.Spend)
		least := l.Offset
		for _, c := range l.Columns {
			least += min(c.Cost*c.Lo, c.Cost*c.Hi)
		}
		if least != 2 {
			t.Errorf("the columns allow a cost of %d, want 2", least)
		}
		return nil
	})
}

func TestAveragesOfRandomTotals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const decisions = 8
		number := func(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(t, "n") }
		b := hybrid.NewBuilder(plcc.NewBuilder(decisions))
		group := theorytest.DrawLits(t, decisions, 3, 3)
		b.Add(nil, plcc.Card{Lits: group, Hi: 1})
		some := b.Or(group...)
		for range number(1, 3) {
			lo := number(0, 3)
			b.Add(nil, plcc.Card{Lits: theorytest.DrawLits(t, decisions, 3, 6), Lo: lo, Hi: lo + number(0, 2)})
		}
		if number(0, 1) == 1 {
			b.Add(theorytest.DrawLits(t, decisions, 1, 2))
		}
		operands := make([]hybrid.Operand, number(leastOperands, 6))
		unit := number(1, 3)
		for i := range operands {
			load := hybrid.Linear{Lits: []hybrid.Weighted{{Lit: some, Weight: number(-1, 1)}}, Const: number(-1, 1)}
			for _, lit := range theorytest.DrawLits(t, decisions, 1, 3) {
				load.Lits = append(load.Lits, hybrid.Weighted{Lit: lit, Weight: number(1, 2)})
			}
			operands[i].Affine = b.Affine(load.Times(unit))
		}
		b.AddRank(0, plcc.Minimize)
		b.Minimise(b.Max(operands...).Minus(b.Min(operands...)))
		checkAgainstBruteForce(t, build(t, b))
	})
}
