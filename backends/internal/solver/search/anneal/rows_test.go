package anneal

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const rosterDays, rosterShifts = longestPattern + 1, 2

// drawRoster returns two rows with every kind of rule that a path takes, and no
// constraint that joins them.
func drawRoster(t *rapid.T) *hybrid.Theory {
	number := func(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(t, "n") }
	b := hybrid.NewBuilder(plcc.NewBuilder(2 * rosterDays * rosterShifts))
	plcc.AddShape(b.Builder, tableShape(2, rosterDays, rosterShifts))
	b.AddRank(0, plcc.Minimize)
	for row := range 2 {
		first := 1 + row*rosterDays*rosterShifts
		var on, hours []plcc.Lit
		var lengths []int64
		for day := range rosterDays {
			shifts := span(first+day*rosterShifts, rosterShifts, 1)
			b.Add(nil, plcc.Card{Lits: shifts, Lo: 1, Hi: 1})
			b.AddCost(int64(number(-9, 9)), shifts[0])
			on, hours, lengths = append(on, shifts[0]), append(hours, shifts[0]), append(lengths, int64(2*number(1, 3)))
		}
		for day := range rosterDays - 3 {
			b.Add(nil, plcc.Card{Lits: on[day : day+4], Hi: int64(number(2, 3))})
			b.Add([]plcc.Lit{on[day], -on[day+1], on[day+2]})
			b.AddSoft(int64(number(0, 5)), []plcc.Lit{-on[day], -on[day+number(1, 3)]})
			b.AddSoft(int64(number(0, 5)), nil, plcc.Card{Lits: on[day : day+4], Lo: 2, Hi: 2})
		}
		b.Add(nil, plcc.Card{Lits: []plcc.Lit{b.Or(on[0], on[1]), b.Or(on[5], on[6]), b.Or(on[9], on[10])}, Hi: 2})
		b.Add(nil, plcc.Card{Lits: hours, Weights: lengths, Lo: int64(number(0, 8)), Hi: int64(number(12, 20))})
	}
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

// A row's path must admit just the rows that keep its rules, at their costs, and
// the labels must find the cheapest.
func TestPathsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := drawRoster(t)
		s := start(t, theory, 1)
		if s.decomposition == nil {
			t.Fatal("the rows are not recognised")
		}
		p := newPricer(s.decomposition, &s.rand, func(int64) bool { return true })
		setCosts := func(r int) {
			for position, l := range p.paths[r].layers {
				for i, at := range l.slots {
					p.costs[position][i] = float32(s.slots[at].cost)
				}
			}
		}
		at := s.randomPoint()
		take := func(r int, choices []int32) {
			for position, choice := range choices {
				at.slots[p.rows[r].variables[position]] = p.paths[r].layers[position].slots[choice]
			}
		}
		setCosts(1)
		p.improve(p.paths[1], p.choices[1])
		take(1, p.choices[1])
		setCosts(0)
		least, offsets, choices := infinity, map[int64]bool{}, make([]int32, rosterDays)
		for bits := range 1 << rosterDays {
			for position := range choices {
				choices[position] = int32(bits >> position & 1)
			}
			take(0, choices)
			s.load(at)
			cost := p.costOf(p.paths[0], choices)
			if keeps := s.violated.Len() == 0; keeps != (cost < infinity/4) {
				t.Fatalf("%v keeps the rules: %v, but its path costs %v", choices, keeps, cost)
			} else if keeps {
				least, offsets[s.cost-int64(cost)] = min(least, cost), true
			}
		}
		if len(offsets) != 1 {
			t.Fatalf("costs and paths differ by %v", offsets)
		}
		for range 5 { // the multipliers settle
			setCosts(0)
			p.improve(p.paths[0], p.choices[0])
		}
		setCosts(0)
		unpriced := *p.paths[0]
		unpriced.counters = slices.Clone(unpriced.counters)
		unpriced.counters[0].multiplier = 0
		if found := p.costOf(&unpriced, p.choices[0]); math.Abs(float64(found-least)) > 0.01 {
			t.Fatalf("the labels find %v, but the least is %v", found, least)
		}
	})
}

// Twelve rows, each three days on and three off from its own day, cover every day
// six times. Prices alone must find some such roster.
func TestPricesMakeRowsCoverEachDay(t *testing.T) {
	const rows, days = 12, 18
	b := hybrid.NewBuilder(plcc.NewBuilder(rows * days))
	plcc.AddShape(b.Builder, tableShape(rows, days))
	b.AddRank(0, plcc.Minimize)
	for row := range rows {
		on := span(1+row*days, days, 1)
		b.Add(nil, plcc.Card{Lits: on, Lo: days / 2, Hi: days / 2})
		for day := range days - 3 {
			b.Add(nil, plcc.Card{Lits: on[day : day+4], Lo: 1, Hi: 3})
			b.Add([]plcc.Lit{on[day], -on[day+1], on[day+2]})
			b.Add([]plcc.Lit{-on[day], on[day+1], -on[day+2]})
		}
	}
	for day := range days {
		short := hybrid.Total(plcc.Card{Lits: span(1+day, rows, days)}).Times(-1).Plus(rows / 2)
		b.Minimise(b.Max(hybrid.Operand{}, hybrid.Operand{Affine: b.Affine(short)}).Times(100))
	}
	theory := build(t, b)
	s := start(t, theory, 1)
	always, at := func(int64) bool { return true }, s.randomPoint()
	newPricer(s.decomposition, &s.rand, always).run(at, 5e6, 1, always)
	s.load(at)
	if v := truth(s, theory); !v.Satisfied() || v.Cost() != 0 {
		t.Errorf("solution %v at cost %d", v.Satisfied(), v.Cost())
	}
}
