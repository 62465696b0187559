package local

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// drawTheory returns a random theory, to which it may add groups, atoms that
// they define, pairs and a wide bound, so that every kind of variable and constraint comes up.
func drawTheory(t *rapid.T) *plcc.Theory {
	shape := theorytest.Shape{Atoms: 8, Clauses: 5, Cards: rapid.Bool().Draw(t, "cards"), Weights: true, Objective: rapid.Bool().Draw(t, "objective")}
	b := theorytest.Draw(t, shape).Extend()
	atoms := int(b.AddAtoms(2)) + 1
	for range rapid.IntRange(0, 3).Draw(t, "groups") {
		group := theorytest.DrawLits(t, atoms, 2, 4)
		b.Add(nil, plcc.Card{Lits: group, Lo: rapid.Int64Range(0, 1).Draw(t, "exact"), Hi: 1})
		part, defined := group[:rapid.IntRange(1, len(group)).Draw(t, "part")], theorytest.DrawLits(t, atoms, 1, 1)[0].Atom()
		halves := rapid.IntRange(0, 3).Draw(t, "halves")
		if halves&1 != 0 {
			b.Add(append([]plcc.Lit{-defined}, part...))
		}
		for i := 0; halves&2 != 0 && i < len(part); i++ {
			b.Add([]plcc.Lit{-part[i], defined})
		}
	}
	for range rapid.IntRange(0, 8).Draw(t, "pairs") {
		b.Add(theorytest.DrawLits(t, atoms, 2, 2))
	}
	if rapid.Bool().Draw(t, "demand") {
		first := b.AddAtoms(3)
		atoms += 3
		lits := []plcc.Lit{first, first + 1, first + 2}
		b.Add(nil, plcc.Card{Lits: lits, Weights: rapid.SampledFrom([][]int64{{2, 2, 2}, {2, 1, 1}}).Draw(t, "weights"), Lo: 2, Hi: 6})
		b.Add([]plcc.Lit{-first, theorytest.DrawLits(t, atoms, 1, 1)[0]})
	}
	if atoms >= leastBudgetWidth && rapid.Bool().Draw(t, "budget") {
		wide := plcc.Card{Lo: rapid.Int64Range(-2, 6).Draw(t, "lo")}
		wide.Hi = wide.Lo + rapid.Int64Range(0, 8).Draw(t, "slack")
		for atom := range atoms {
			wide.Lits = append(wide.Lits, plcc.Lit(atom+1))
			wide.Weights = append(wide.Weights, rapid.SampledFrom([]int64{1, 1, 2, -1}).Draw(t, "weight"))
		}
		b.Add(nil, wide)
	}
	return theorytest.Build(t, b)
}

func mustCompile(t rapid.TB, theory *plcc.Theory) *Model {
	found, err := structure.Analyse(context.Background(), theory)
	if err != nil {
		t.Fatal(err)
	}
	m, err := Compile(context.Background(), found)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// rescore works out from nothing what some slots violate under a state's weights.
func rescore(s *state, taken []slot) (score float64, now standing) {
	holds := func(at slot) bool { return taken[s.owner[at]] == at }
	all := func(slots []slot) bool { return !slices.ContainsFunc(slots, func(at slot) bool { return !holds(at) }) }
	now.cost = s.floor
	for _, at := range taken {
		for i, conflict := range s.conflicts.Of(at) {
			if conflict < at && holds(conflict) {
				now.broken++
				score++
				if s.clashes.weights != nil {
					score += float64(s.clashes.weights[int(s.conflicts.Starts[at])+i]) - 1
				}
			}
		}
		if s.prices != nil {
			now.cost += s.prices[at]
		}
	}
	for id := range s.hard.members.Len() {
		if all(s.hard.members.Of(id)) {
			now.broken++
			score += s.hardTallies.all[id].weight
		}
	}
	for id, penalty := range s.soft.penalties {
		if all(s.soft.members.Of(int32(id))) {
			now.cost += penalty
		}
	}
	for id, d := range s.linear.disjunctions {
		gap := math.Inf(1)
		for index := d.start; index < d.end; index++ {
			sum := s.linear.sums[index]
			for _, term := range s.linear.terms.Of(index) {
				if holds(term.index) {
					sum.value += term.weight
				}
			}
			gap = min(gap, float64(sum.factor)*float64(sum.distance(sum.value)))
		}
		if gap > 0 && d.penalty > 0 {
			now.cost += d.penalty
		} else if gap > 0 {
			now.broken++
			score += s.weights[id] * gap
		}
	}
	return score + s.costWeight*float64(now.cost), now
}

func checkState(t *rapid.T, s *state) {
	score, now := rescore(s, s.taken)
	if got := (standing{s.broken.Len(), s.totalCost()}); got != now {
		t.Fatalf("standing %v, recomputed %v", got, now)
	}
	a := s.assignment(s.taken)
	if solved := s.standing().broken == 0; solved != s.theory.Satisfied(a) || s.optimising() && now.cost != s.theory.Cost(a) {
		t.Fatalf("standing %v for %v in\n%s", s.standing(), a, theorytest.String(s.theory))
	}
	if back := s.slots(a); !slices.Equal(back, s.taken) {
		t.Fatalf("slots %v came back as %v", s.taken, back)
	}
	for to, v := range s.owner {
		moved := slices.Clone(s.taken)
		moved[v] = slot(to)
		after, _ := rescore(s, moved)
		scores := s.scores(v)
		for _, got := range []float64{scores[slot(to)-s.first[v]] - scores[s.taken[v]-s.first[v]], s.delta(slot(to))} {
			if !(math.Abs(got-(after-score)) < 1e-3) {
				t.Fatalf("slot %d scores %v, recomputed %v, in\n%s", to, got, after-score, theorytest.String(s.theory))
			}
		}
	}
}

func TestScoresMatchRecomputation(t *testing.T) {
	for range 8 {
		rapid.Check(t, func(t *rapid.T) {
			m := mustCompile(t, drawTheory(t))
			s := newState(m, engine.NewRand(rapid.Uint64().Draw(t, "seed"), 0))
			if err := s.startGreedily(t.Context()); err != nil {
				t.Fatal(err)
			}
			if m.prices != nil {
				s.costWeight = 0.25
			}
			for step := range 40 {
				checkState(t, s)
				s.move(s.randomSlot(variable(s.random.Intn(len(s.taken)))))
				if s.broken.Len() > 0 {
					s.bump(s.broken.Draw(&s.random))
				}
				if step%16 == 15 {
					s.forget(0.6)
				}
			}
		})
	}
}

func TestSwapsKeepAPermutation(t *testing.T) {
	const n = 4
	rapid.Check(t, func(t *rapid.T) {
		b := plcc.NewBuilder(n * n)
		for _, strides := range [][2]plcc.Lit{{n, 1}, {1, n}} {
			for line := range plcc.Lit(n) {
				group := plcc.Card{Lo: 1, Hi: 1}
				for i := range plcc.Lit(n) {
					group.Lits = append(group.Lits, 1+line*strides[0]+i*strides[1])
				}
				b.Add(nil, group)
			}
		}
		for range 6 {
			lits, cards := theorytest.DrawClause(t, n*n, theorytest.Shape{Cards: true, Weights: true})
			b.Add(lits, cards...)
		}
		m := mustCompile(t, theorytest.Build(t, b))
		s, w := newState(m, engine.NewRand(rapid.Uint64().Draw(t, "seed"), 0)), &swaps{}
		w.start(m)
		for v := range variable(n) {
			s.take(m.first[v] + v)
		}
		for range 20 {
			to := s.randomSlot(variable(s.random.Intn(n)))
			before, _ := rescore(s, s.taken)
			delta, reply := w.delta(s, to), w.reply(s, to)
			s.move(to)
			s.move(reply)
			after, _ := rescore(s, s.taken)
			if !m.permuted || math.Abs(after-before-delta) > 1e-3 || slices.ContainsFunc(s.sums[:n], func(column sum) bool { return column.value != 1 }) {
				t.Fatalf("the swap to %v scored %v, recomputed %v", s.taken, delta, after-before)
			}
		}
		checkState(t, s)
	})
}

func TestModelKeepsTheOptimum(t *testing.T) {
	derived := 0
	for range 30 {
		rapid.Check(t, func(t *rapid.T) {
			theory := drawTheory(t)
			m := mustCompile(t, theory)
			derived += len(m.derived)
			want, solvable := theorytest.Optimum(theory)
			reached := false
			for _, solution := range theorytest.Solutions(theory) {
				a := m.assignment(m.slots(solution))
				reached = reached || theory.Satisfied(a) && theory.Cost(a) == want
			}
			if solvable && (!reached || m.bound > m.limit || m.optimising() && m.bound > want) {
				t.Fatalf("reached %v, bound %d, optimum %d, in\n%s", reached, m.bound, want, theorytest.String(theory))
			}
		})
	}
	if derived == 0 {
		t.Error("no draw had a derived atom")
	}
}

func TestTacticsKeepTheirStatesRight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := drawTheory(t)
		job := &engine.Job{Theory: theory, Meter: &engine.Meter{}, Found: func(plcc.Assignment) bool { return true }}
		search := NewSearch(mustCompile(t, theory), portfolio.NewIncumbent(job, func() {}), job.Meter, engine.NewRand(1, 0))
		for turn := range 10 {
			search.Advance(t.Context(), 1)
			if turn == 5 {
				units := theorytest.DrawLits(t, theory.NumAtoms(), 0, 2)
				search.Learn(units, make(plcc.Assignment, theory.NumAtoms()+1))
			}
			for _, r := range search.runners {
				if r.state != nil {
					checkState(t, r.state)
				}
			}
		}
	})
}

func TestRunAgreesWithBruteForce(t *testing.T) {
	for range 5 {
		rapid.Check(t, func(t *rapid.T) {
			theory := drawTheory(t)
			want, solvable := theorytest.Optimum(theory)
			best := int64(math.MaxInt64)
			job := &engine.Job{Theory: theory, Meter: &engine.Meter{}, Threads: rapid.IntRange(1, 2).Draw(t, "threads"), Tries: 4, Flips: 3000}
			job.Found = func(a plcc.Assignment) bool {
				if !theory.Satisfied(a) || theory.Cost(a) >= best {
					t.Errorf("%v is no better solution", a)
				}
				best = theory.Cost(a)
				return true
			}
			bound := int64(math.MinInt64)
			job.Bounded = func(proved int64) { bound = proved }
			outcome, err := portfolio.Run(t.Context(), job, func(*hybrid.Theory, *structure.Structure) []portfolio.Entry {
				return []portfolio.Entry{{Name: Name, Worker: NewWorker(), Share: 1, Copies: true}}
			})
			switch {
			case err != nil:
				t.Fatal(err)
			case solvable && (best != want || bound > want):
				t.Fatalf("cost %d and bound %d, want %d, in\n%s", best, bound, want, theorytest.String(theory))
			case solvable && outcome.Exhausted && theory.Sense() == plcc.Satisfy:
				t.Fatalf("one solution exhausts\n%s", theorytest.String(theory))
			case !solvable && !outcome.Exhausted && outcome.Nearest == nil:
				t.Fatal("no nearest assignment")
			case job.Meter.Flips.Load() > job.Tries*job.Flips:
				t.Fatalf("%d flips", job.Meter.Flips.Load())
			}
		})
	}
}
