package anneal

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// drawTable returns a theory over a shaped table of atoms: groups along its
// rows, clauses and prices over pairs, counts, and integers of both widths.
func drawTable(t *rapid.T) *hybrid.Theory {
	number := func(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(t, "n") }
	sizes := []int{number(1, 3), number(4, 6), number(1, 3)}
	atoms := sizes[0] * sizes[1] * sizes[2]
	b := hybrid.NewBuilder(plcc.NewBuilder(atoms))
	plcc.AddShape(b.Builder, tableShape(sizes...))
	b.AddRank(0, plcc.Minimize)
	cell := func() plcc.Lit { return plcc.Lit(number(1, atoms)) }
	cells := func(most int) (lits []plcc.Lit) {
		for range number(1, most) {
			lits = append(lits, cell()*plcc.Lit(1-2*(number(0, 3)/3)))
		}
		return lits
	}
	least := int64(number(0, 1))
	for first := 1; first <= atoms && sizes[2] > 1; first += sizes[2] {
		b.Add(nil, plcc.Card{Lits: span(first, sizes[2], 1), Lo: least, Hi: 1})
	}
	for range number(0, 6) {
		b.Add([]plcc.Lit{-cell(), -cell()})
		b.AddSoft(int64(number(1, 9)), []plcc.Lit{-cell(), -cell()})
		b.AddSoft(int64(number(1, 9)), []plcc.Lit{-cell(), cell()})
		b.AddCost(int64(number(-5, 5)), b.And(cell(), -cell()))
		b.AddCost(int64(number(-5, 5)), b.And(cell(), cell()))
	}
	for range number(0, 3) {
		b.Add(cells(2)[1:], plcc.Card{Lits: cells(8), Lo: int64(number(0, 1)), Hi: int64(number(1, 3))})
		b.AddCost(int64(number(-2, 5)), b.Or(cells(8)...))
	}
	counted := cells(8)
	for range number(0, 2) { // two groups take the same value
		same, x, y := b.AddAtoms(1), number(0, sizes[1]-1)*sizes[2], number(0, sizes[1]-1)*sizes[2]
		for value := 1; value <= sizes[2]; value++ {
			b.Define(same, plcc.Lit(x+value), plcc.Lit(y+value))
		}
		b.AddCost(int64(number(-2, 2)), same)
		counted = append(counted, same)
	}
	for k := range number(0, 4) {
		b.AddSoft(int64(number(2, 3)), nil, plcc.Card{Lits: counted, Lo: int64(k), Hi: int64(number(k, 8))})
	}
	operands := []hybrid.Operand{{Affine: b.Affine(hybrid.Total(plcc.Card{Lits: cells(6)}))}}
	for range number(0, 3) {
		hi := int64([]int{3, 100, 10000}[number(0, 2)])
		x := b.Integer(0, hi, b.AddAtoms(hybrid.Width(0, hi)))
		operands = append(operands, hybrid.Operand{If: cell() * plcc.Lit(number(0, 1)), Affine: b.Affine(x)})
		b.Minimise(b.Max(hybrid.Operand{}, hybrid.Operand{Affine: b.Affine(x.Times(int64(number(-2, 2))).Plus(int64(number(-4, 4))))}))
		b.Add([]plcc.Lit{-b.AtMostZero(x.Plus(-1)), b.AtMostZero(x.Minus(operands[0].Linear()))})
	}
	b.Minimise(b.Max(operands...))
	if number(0, 2) == 0 {
		b.Demand(b.Max(operands...).Plus(-int64(number(0, 50))))
	}
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

// tableShape lays out the atoms from 1 in a table whose axes are all consecutive.
func tableShape(sizes ...int) plcc.Shape {
	shape := plcc.Shape{Rows: 1, Lit: func(row int) plcc.Lit { return plcc.Lit(row + 1) }}
	for i, size := range sizes {
		shape.Axes, shape.Rows = append(shape.Axes, plcc.Axis{Size: size, Type: i, Consecutive: true}), shape.Rows*size
	}
	shape.Coords = func(coords []int32, row int) []int32 {
		stride := shape.Rows
		for _, size := range sizes {
			stride /= size
			coords = append(coords, int32(row/stride%size))
		}
		return coords
	}
	return shape
}

func span(first, count, stride int) (lits []plcc.Lit) {
	for i := range count {
		lits = append(lits, plcc.Lit(first+i*stride))
	}
	return lits
}

func drawPlain(t *rapid.T) *hybrid.Theory {
	return hybrid.Of(theorytest.Draw(t, theorytest.Shape{Atoms: 8, Clauses: 10, Cards: true, Weights: true, Objective: true}))
}

func drawHybrid(t *rapid.T) *hybrid.Theory { return theorytest.DrawHybrid(t, 1) }

// start returns a search of a theory at a random point, or nil if compiling refutes the theory.
func start(t rapid.TB, theory *hybrid.Theory, seed uint64) *search {
	found, err := structure.Analyse(context.Background(), theory.Skeleton())
	if err != nil {
		t.Fatal(err)
	}
	n := compile(theory, found.Choices, true, func(int64) bool { return true })
	if n == nil {
		return nil
	}
	s := newSearch(n, engine.NewRand(seed, 0))
	s.findMoves(context.Background())
	s.load(s.randomPoint())
	s.costWeight = 1
	s.reweigh(1)
	return s
}

// truth evaluates a search's decisions from nothing.
func truth(s *search, theory *hybrid.Theory) *hybrid.Values {
	var now point
	s.save(&now)
	a := make(plcc.Assignment, theory.NumAtoms()+1)
	s.write(&now, a)
	return theory.Evaluate(a)
}

func penalties(s *search) (total float64) {
	for i := range s.constraints {
		total += s.constraints[i].penalty(s.constraints[i].sum)
	}
	return total
}

func TestMovesAndUndosKeepTheStateTrue(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T) *hybrid.Theory{"hybrid": drawHybrid, "plain": drawPlain, "table": drawTable} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			theory := draw(t)
			s := start(t, theory, rapid.Uint64().Draw(t, "seed"))
			for step := 0; s != nil && len(s.moves) > 0 && step < 300; step++ {
				m, cost, penalty := &s.moves[s.rand.Intn(len(s.moves))], s.cost, penalties(s)
				s.focused, s.thrifty, s.allowance = m.focused, m.thrifty, float64(s.rand.Intn(3))
				if proposed := m.propose(); proposed && s.rand.Intn(2) == 0 {
					cost, penalty = cost+s.trueChange(), penalty+s.penalty
					s.commit()
				} else {
					s.undo()
				}
				if math.Abs(penalties(s)-penalty) > 1e-6*(1+math.Abs(penalty)) {
					t.Fatalf("after %s the penalties are %v, not %v", m.name, penalties(s), penalty)
				}
				nodes := slices.Clone(s.nodes)
				if v := truth(s, theory); s.cost != cost || v.Cost() != cost || v.Satisfied() != (s.violated.Len() == 0) {
					t.Fatalf("after %s: cost %d, foretold %d, true %d; %d violated, solution %v\n%s",
						m.name, s.cost, cost, v.Cost(), s.violated.Len(), v.Satisfied(), theorytest.HybridString(theory))
				}
				copy(s.nodes, nodes) // writing helpers works the nodes out anew, which would hide a slip
				if step%16 == 0 {
					s.aimGuides()
				}
			}
		}))
	}
}

// Computing helper atoms and forbidding slots must lose neither the last solution nor the best.
func TestTheNetworkKeepsTheOptimum(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T) *hybrid.Theory{"hybrid": drawHybrid, "plain": drawPlain} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			theory := draw(t)
			s := start(t, theory, 1)
			for solution := range theorytest.HybridSolutions(theory) {
				if s == nil {
					t.Fatalf("a theory with a solution is refuted\n%s", theorytest.HybridString(theory))
				}
				if s.load(s.read(solution.Atoms)); s.violated.Len() > 0 || s.cost > solution.Cost() {
					t.Fatalf("%v costs %d, but here %d with %d violated\n%s", solution.Atoms, solution.Cost(), s.cost, s.violated.Len(), theorytest.HybridString(theory))
				}
			}
		}))
	}
}
