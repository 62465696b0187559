package cdcl

import (
	"math"
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// mixer draws theories of every kind that are too large for brute force.
type mixer struct {
	draft
	random engine.Rand
	atoms  []plcc.Lit
	values []hybrid.Linear
}

func (m *mixer) number(lo, hi int) int64 { return int64(lo + m.random.Intn(hi-lo+1)) }
func (m *mixer) value() hybrid.Linear    { return m.values[m.random.Intn(len(m.values))] }

func (m *mixer) lit() plcc.Lit {
	return m.atoms[m.random.Intn(len(m.atoms))] * plcc.Lit(1-2*m.random.Intn(2))
}

// linear is a difference, often with factors and literals besides.
func (m *mixer) linear() hybrid.Linear {
	l := m.value().Minus(m.value()).Plus(m.number(-5, 5))
	for range m.number(-2, 2) {
		l.Add(m.number(-2, 2), m.value())
		l.Lits = append(l.Lits, hybrid.Weighted{Lit: m.lit(), Weight: m.number(-6, 6)})
	}
	return l
}

// choose adds an exactly-one bound, and a gap that depends on it.
func (m *mixer) choose() {
	first, gap := m.AddAtoms(3), m.value().Minus(m.value()).Plus(-12)
	options := []plcc.Lit{first, first + 1, first + 2}
	m.Add(nil, plcc.Card{Lits: options, Lo: 1, Hi: 1})
	for _, option := range options[m.number(0, 1):] {
		gap.Lits = append(gap.Lits, hybrid.Weighted{Lit: option, Weight: m.number(1, 12)})
	}
	m.Demand(gap)
	m.atoms = append(m.atoms, options...)
}

func (m *mixer) recurse() {
	const count = 6
	first := m.AddAtoms(count)
	for head := first; head < first+count; head++ {
		m.Define(head, m.lit(), m.lit(), m.lit())
		for range 3 {
			m.Define(head, first+plcc.Lit(m.random.Intn(count)), m.lit())
		}
	}
	for i := range plcc.Lit(count) {
		m.atoms = append(m.atoms, first+i)
	}
}

func drawMixed(t *testing.T, seed uint64) *hybrid.Theory {
	m := &mixer{draft: newDraft(), random: engine.NewRand(seed, 0)}
	var tasks []hybrid.Task
	for range 7 {
		m.atoms, m.values = append(m.atoms, m.AddAtoms(1), m.AddAtoms(1)), append(m.values, m.integer(m.number(-3, 0), m.number(8, 15)))
		tasks = append(tasks, hybrid.Task{If: m.lit() * plcc.Lit(m.number(0, 1)), Start: m.Affine(m.value().Plus(m.number(0, 9))), Length: m.number(1, 5), Amount: m.number(1, 2)})
	}
	m.Add([]plcc.Lit{m.Fits(tasks, m.number(2, 3)), m.lit()}[:m.number(1, 2)])
	for range m.number(0, 8) {
		excess := m.value().Times(m.number(1, 2)).Minus(m.value().Times(m.number(-1, 2))).Plus(m.number(-3, 3))
		m.Add([]plcc.Lit{-m.AtMostZero(excess), -m.AtMostZero(excess.Times(-1))})
	}
	m.choose()
	for range 2 {
		m.values = append(m.values, m.Quotient(m.linear(), m.number(2, 4)),
			m.Max(hybrid.Operand{If: m.lit(), Affine: m.Affine(m.linear())}, hybrid.Operand{If: m.lit() * plcc.Lit(m.number(0, 1)), Affine: m.Affine(m.value())}))
	}
	for range 25 {
		m.atoms = append(m.atoms, m.AtMostZero(m.linear()).Atom())
	}
	m.recurse()
	for range m.number(20, 70) {
		m.Add([]plcc.Lit{m.lit(), m.lit(), m.lit()})
	}
	m.Add([]plcc.Lit{m.lit(), m.AtMostZero(m.linear())})
	for range m.number(0, 1) * 30 {
		m.AddSoft(m.number(1, 9), []plcc.Lit{m.lit(), m.lit()})
	}
	return m.minimise(t, sum(m.linear(), m.linear()))
}

func TestMixedTheoriesAgreeWithTheirLowering(t *testing.T) {
	const seeds = 25
	solvable := 0
	for seed := range uint64(seeds) {
		theory := drawMixed(t, seed)
		lowered, err := lower.Theory(t.Context(), lower.Defer(theory, 0))
		if err != nil {
			t.Fatal(err)
		}
		optimum := optimumOf(t.Context(), t, theory, lowered)
		for strategy := range strategies {
			checkHybridOptimum(t.Context(), t, inTurnsOf(int64(200*seed)), theory, strategy, optimum)
		}
		if optimum == portfolio.NoCost {
			continue
		}
		solvable++
		in, err := NewIncremental(t.Context(), theory, seed)
		if err != nil {
			t.Fatal(err)
		}
		for _, most := range []int64{optimum - 3, optimum + 5, optimum - 1, optimum} {
			if answer, err := in.Solve(t.Context(), Query{Most: most, Work: math.MaxInt64}); err != nil || answer.Exhausted != (most < optimum) {
				t.Fatalf("seed %d: %+v and %v for a cost of %d; the optimum is %d", seed, answer, err, most, optimum)
			}
		}
	}
	if solvable < seeds/4 {
		t.Errorf("only %d theories have a solution", solvable)
	}
}
