package propagator

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

func (b *bench) addDifferences(count int64) {
	all := make([]Difference, count)
	for i := range all {
		all[i] = Difference{Guard: b.guard(), From: b.view(), To: b.view(), Gap: b.number(-4, 2)}
	}
	b.attachDifferences(all)
}

func (b *bench) attachDifferences(all []Difference) {
	for _, d := range all {
		b.require(func(w world) bool { return !w.atoms.Holds(d.Guard) || w.value(d.To) >= w.value(d.From)+d.Gap })
	}
	NewDifferences(b.Solver, all)
}

func (b *bench) addInequalities(count int64) {
	all := NewInequalities(b.Solver)
	for range count {
		q := Inequality{Guard: b.guard(), Capacity: b.number(-6, 12)}
		for _, atom := range b.atoms {
			if weight := b.number(0, 5); weight > 0 {
				q.Lits = append(q.Lits, hybrid.Weighted{Lit: b.signed(atom), Weight: weight})
			}
		}
		for _, x := range b.ints {
			if coef := b.number(0, 3); coef > 0 {
				q.Terms = append(q.Terms, Term{x ^ sat.Int(b.number(0, 1)), coef})
			}
		}
		all.Add(q)
		b.require(func(w world) bool {
			var sum int64
			for _, l := range q.Lits {
				if w.atoms.Holds(l.Lit) {
					sum += l.Weight
				}
			}
			for _, t := range q.Terms {
				sum += t.Coef * w.value(t.X)
			}
			return !w.atoms.Holds(q.Guard) || sum <= q.Capacity
		})
	}
}

func TestLinearConstraints(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, 3, 3, 5)
		b.addDifferences(b.number(0, 4))
		b.addInequalities(b.number(0, 3))
		b.check()
	})
}

// With two integers of a wider range, chains grow long enough to be searched for cycles.
func TestCycles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, 2, 2, 40)
		b.addDifferences(b.number(0, 4))
		b.addInequalities(b.number(0, 4))
		b.check()
	})
}

func (b *bench) addTasks(capacity int64) []Task {
	tasks := make([]Task, len(b.ints)+int(b.number(0, 1)))
	for i := range tasks {
		tasks[i] = Task{Present: b.guard(), X: b.ints[i%len(b.ints)], Offset: b.number(-1, 1), Length: b.number(1, 4), Amount: b.number(1, capacity)}
	}
	b.require(func(w world) bool {
		for _, starting := range tasks {
			now, load := w.value(starting.X)+starting.Offset, int64(0)
			for _, t := range tasks {
				if start := w.value(t.X) + t.Offset; w.atoms.Holds(t.Present) && start <= now && now < start+t.Length {
					load += t.Amount
				}
			}
			if load > capacity {
				return false
			}
		}
		return true
	})
	return tasks
}

func TestTimetable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, 2, 4, 5)
		capacity := b.number(1, 4)
		NewTimetable(b.Solver, b.addTasks(capacity), capacity, b.number(0, 5) < 5)
		b.check()
	})
}

func TestOverloadCheck(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, 1, 4, 4)
		capacity := b.number(2, 3)
		tasks := b.addTasks(capacity)
		NewOverloadCheck(b.Solver, tasks, capacity)
		NewTimetable(b.Solver, tasks, capacity, false)
		b.check()
	})
}

func TestEdgeFinding(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, 1, 4, 8)
		tasks := b.addTasks(1)
		before := make(Precedences, len(tasks))
		for i := range before {
			before[i] = slices.Repeat([]plcc.Lit{-b.True()}, len(tasks))
		}
		var orders []Difference
		for range b.number(0, 3) {
			i, j := b.number(1, 3), int64(0)
			if b.number(0, 1) == 1 {
				i, j = j, i
			}
			before[i][j] = b.guard()
			orders = append(orders, Difference{before[i][j], tasks[i].X, tasks[j].X, tasks[i].Offset + tasks[i].Length - tasks[j].Offset})
		}
		b.attachDifferences(orders)
		NewEdgeFinder(b.Solver, tasks, before)
		NewTimetable(b.Solver, tasks, 1, false)
		b.check()
	})
}

// No pair of tasks shows the order.
func TestEdgeFindingSeesWhatPairsDoNot(t *testing.T) {
	s := sat.New(sat.Options{})
	last := Task{Present: s.True(), X: s.NewInt(0, 20), Length: 3, Amount: 1}
	tasks := []Task{last}
	for range 2 {
		tasks = append(tasks, Task{Present: s.True(), X: s.NewInt(1, 5), Length: 3, Amount: 1})
	}
	NewEdgeFinder(s, tasks, nil)
	if !s.Propagate() || s.Lower(last.X) != 7 {
		t.Errorf("the last task starts from %d, want 7", s.Lower(last.X))
	}
}

// The first three atoms are defined. Each body has an atom of its own, and rests on one of two decisions.
func TestUnfoundedSets(t *testing.T) {
	const defined, decisions, count = 3, 2, 6
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, defined+decisions+count, 0, 0)
		bodies, contents, supports := make([]Body, count), make([][]plcc.Lit, count), make([][]plcc.Lit, defined)
		for i := range bodies {
			body := Body{Head: int32(b.number(0, defined-1)), Lit: b.atoms[defined+decisions+i]}
			contents[i] = []plcc.Lit{b.signed(b.atoms[defined+b.number(0, decisions-1)])}
			for range b.number(0, 2) {
				body.Inner = append(body.Inner, int32(b.number(0, defined-1)))
				contents[i] = append(contents[i], b.atoms[body.Inner[len(body.Inner)-1]])
			}
			clause := []plcc.Lit{body.Lit}
			for _, l := range contents[i] {
				b.AddClause(-body.Lit, l)
				clause = append(clause, -l)
			}
			b.AddClause(clause...)
			b.AddClause(-body.Lit, b.atoms[body.Head])
			bodies[i], supports[body.Head] = body, append(supports[body.Head], body.Lit)
		}
		for atom, lits := range supports {
			b.AddClause(append(lits, -b.atoms[atom])...)
		}
		NewUnfounded(b.Solver, b.atoms[:defined], bodies, b.number(0, 3) < 3)
		b.require(func(w world) bool {
			derived := world{atoms: slices.Clone(w.atoms)}
			clear(derived.atoms[:defined+1])
			for range defined + 1 {
				for i, body := range bodies {
					derived.atoms[body.Lit] = derived.meets(sat.Nogood{Lits: contents[i]})
					derived.atoms[body.Head+1] = derived.atoms[body.Head+1] || derived.atoms[body.Lit]
				}
			}
			return slices.Equal(derived.atoms, w.atoms)
		})
		b.check()
	})
}

func TestSums(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := newBench(t, 8, 0, 0)
		for range b.number(1, 4) {
			var card plcc.Card
			for _, atom := range b.atoms {
				card.Lits, card.Weights = append(card.Lits, b.signed(atom)), append(card.Weights, b.number(1, 6))
			}
			card.Lo, card.Hi = b.number(0, card.Total()/2), card.Total()/2+b.number(0, 4)
			b.Add(nil, card)
			b.require(func(w world) bool { return card.Holds(w.atoms) })
		}
		b.check()
	})
}
