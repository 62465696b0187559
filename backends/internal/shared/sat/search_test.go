package sat

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// pigeons puts one pigeon too many into the holes, in plain clauses.
func pigeons(t *testing.T, holes int) *plcc.Theory {
	b := plcc.NewBuilder(holes * (holes + 1))
	atoms := firstAtoms(holes * (holes + 1))
	for pigeon := range holes + 1 {
		places := atoms[pigeon*holes:][:holes]
		b.Add(places)
		for _, place := range places {
			for other := place - plcc.Lit(holes); other > 0; other -= plcc.Lit(holes) {
				b.Add([]plcc.Lit{-place, -other})
			}
		}
	}
	return theorytest.Build(t, b)
}

// latinSquare has a cell, a row and a column constraint for each pair of indices.
func latinSquare(t *testing.T, n int) *plcc.Theory {
	b := plcc.NewBuilder(n * n * n)
	for _, strides := range [][3]int{{n * n, n, 1}, {n * n, 1, n}, {n, 1, n * n}} {
		for pair := range n * n {
			line := make([]plcc.Lit, n)
			for i := range line {
				line[i] = plcc.Lit(1 + pair/n*strides[0] + pair%n*strides[1] + i*strides[2])
			}
			b.Add(nil, plcc.Card{Lits: line, Lo: 1, Hi: 1})
		}
	}
	return theorytest.Build(t, b)
}

func load(t *testing.T, theory *plcc.Theory, options Options) *Solver {
	t.Helper()
	s := New(options)
	if err := s.Load(context.Background(), theory); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestBudgetEndsSearchAndMeterIsExact(t *testing.T) {
	var meter engine.Meter
	s := load(t, pigeons(t, 7), Options{Meter: &meter})
	if status := s.SolveWithin(context.Background(), nil, 50); status != Unknown || s.Stats().Conflicts > 60 {
		t.Fatalf("%v after %+v", status, s.Stats())
	}
	for range 2 {
		if status := s.Solve(context.Background(), []plcc.Lit{1}); status != Unsatisfiable {
			t.Fatal(status)
		}
	}
	if got := (Stats{meter.Decisions.Load(), meter.Conflicts.Load(), meter.Propagations.Load()}); got != s.Stats() {
		t.Errorf("the meter has %+v, the solver %+v", got, s.Stats())
	}
}

func TestHookAndContextEndSearch(t *testing.T) {
	const every = 10000
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s := load(t, pigeons(t, 14), Options{})
	calls := 0
	s.SetHook(every, func() bool {
		if calls++; calls == 9 {
			cancel()
		}
		return calls != 5
	})
	for _, want := range []int{5, 9, 9} {
		if status := s.Solve(ctx, nil); status != Unknown || calls != want || s.Work() < every*int64(want) {
			t.Fatalf("%v after %d calls and %d ticks, want %d calls", status, calls, s.Work(), want)
		}
	}
	if err := New(Options{}).Load(ctx, pigeons(t, 3)); !errors.Is(err, context.Canceled) {
		t.Errorf("Load returned %v", err)
	}
}

func TestHookMayAddConstraints(t *testing.T) {
	s := load(t, pigeons(t, 14), Options{})
	s.SetHook(1000, func() bool {
		s.Add(nil, plcc.Card{Lits: firstAtoms(14), Hi: 0})
		return true
	})
	if status := s.Solve(context.Background(), nil); status != Unsatisfiable {
		t.Error(status)
	}
}

func TestMalformedClauseIsAnError(t *testing.T) {
	s := New(Options{})
	s.Add([]plcc.Lit{s.NewAtoms(1) + 1})
	if status := s.Solve(context.Background(), nil); status != Unknown || !errors.Is(s.Err(), plcc.ErrLiteral) {
		t.Errorf("%v with error %v", status, s.Err())
	}
}

func TestTooManyAtomsIsAnError(t *testing.T) {
	theory := theorytest.Build(t, plcc.NewBuilder(maxAtoms))
	if err := New(Options{}).Load(context.Background(), theory); !errors.Is(err, ErrTooLarge) {
		t.Error(err)
	}
}

func TestPhasesChooseTheSolution(t *testing.T) {
	s := New(Options{})
	s.NewAtoms(3)
	s.Add(nil, plcc.Card{Lits: firstAtoms(3), Lo: 1, Hi: 1})
	expect := func(atom int) {
		t.Helper()
		if s.Solve(context.Background(), nil); !s.Model()[atom] {
			t.Errorf("%v lacks atom %d", s.Model(), atom)
		}
	}
	s.SetPhases(plcc.Assignment{false, false, true, false})
	expect(2)
	s.Prefer([]plcc.Lit{3, 1})
	expect(3)
	s.Guide(plcc.Assignment{false, true, false, false})
	expect(1)
}

func TestImplied(t *testing.T) {
	s := New(Options{})
	s.NewAtoms(4)
	for _, clause := range [][]plcc.Lit{{-1, 2}, {-2, 3}, {-4, 1}, {-4, -3}} {
		s.Add(clause)
	}
	var implied []plcc.Lit
	s.Implied(1, func(l plcc.Lit) { implied = append(implied, l) })
	s.Implied(4, func(l plcc.Lit) { implied = append(implied, l) })
	if !slices.Equal(implied, []plcc.Lit{2, 3, -4}) || !s.Fixed(-4) {
		t.Errorf("implied %v, units %v", implied, s.Units())
	}
}

func TestCountsLatinSquares(t *testing.T) {
	for order, want := range map[int]int{3: 12, 4: 576, 5: 161280} { // OEIS A002860
		s, count := hurried(t, latinSquare(t, order), Options{}, 200), 0
		if !s.Enumerate(context.Background(), firstAtoms(s.NumAtoms()), nil, func(plcc.Assignment) bool { count++; return true }) || count != want {
			t.Errorf("order %d: %d squares, want %d", order, count, want)
		}
		if len(s.arena) > 1<<16 {
			t.Errorf("order %d: %d words of clauses are left", order, len(s.arena))
		}
	}
}

func TestWalkSolvesPlantedFormula(t *testing.T) {
	const atoms = 400
	random := engine.NewRand(1, 0)
	b := plcc.NewBuilder(atoms)
	for clauses := 0; clauses < 4*atoms; {
		if lits := randomLits(&random, atoms, 3); slices.Max(lits) > 0 && b.Add(lits) {
			clauses++
		}
	}
	theory := theorytest.Build(t, b)
	s := load(t, theory, Options{})
	s.Within(context.Background())
	s.ticks = 1e8
	s.walk()
	if status := s.Solve(context.Background(), nil); status != Satisfiable || s.Stats().Conflicts > 0 {
		t.Errorf("%v after %+v", status, s.Stats())
	}
}

// Belief propagation is exact on a tree. Of the solutions {1,4}, {1,5}, {2,4},
// {2,5} and {3}, atom 3 is in one.
func TestBeliefsAreExactOnATree(t *testing.T) {
	s := New(Options{})
	s.NewAtoms(5)
	s.Add(nil, plcc.Card{Lits: []plcc.Lit{1, 2, 3}, Lo: 1, Hi: 1})
	s.Add(nil, plcc.Card{Lits: []plcc.Lit{3, 4, 5}, Lo: 1, Hi: 1})
	s.beliefs = s.newBeliefs()
	for range 40 {
		s.likeliest()
	}
	for atom, want := range map[plcc.Lit]float64{1: 2.0 / 3, 3: 1.0 / 4, -3: 4, 5: 2.0 / 3} {
		if got := float64(s.beliefs.odds[internal(atom)]); math.Abs(got-want) > 1e-3 {
			t.Errorf("the odds of %d are %g, want %g", atom, got, want)
		}
	}
}

func TestBeliefsNeedExactlyOneConstraints(t *testing.T) {
	if load(t, pigeons(t, 6), Options{}).newBeliefs() != nil || load(t, latinSquare(t, 6), Options{}).newBeliefs() == nil {
		t.Error("beliefs must suit a Latin square, and not pigeons")
	}
}

func TestQueueSurvivesClockOverflow(t *testing.T) {
	s := load(t, pigeons(t, 6), Options{})
	s.queue.clock = math.MaxUint32 - 100
	if status := s.Solve(context.Background(), nil); status != Unsatisfiable || s.queue.clock > math.MaxUint32/2 {
		t.Errorf("%v with the clock at %d", status, s.queue.clock)
	}
}

// A cyclic Latin square has a transversal exactly if its order is odd.
func TestBeliefTurnsKeepTheAnswer(t *testing.T) {
	for _, n := range []int{8, 10, 41} {
		b := plcc.NewBuilder(n * n)
		lines := make([][]plcc.Lit, 3*n)
		for cell, atom := range firstAtoms(n * n) {
			for family, index := range []int{cell / n, cell % n, (cell/n + cell%n) % n} {
				lines[family*n+index] = append(lines[family*n+index], atom)
			}
		}
		for _, line := range lines {
			b.Add(nil, plcc.Card{Lits: line, Lo: 1, Hi: 1})
		}
		theory := theorytest.Build(t, b)
		s, believed := load(t, theory, Options{}), false
		s.schedule.turns.unit = 1 << 16
		s.SetHook(1000, func() bool { believed = believed || s.beliefs != nil; return true })
		status := s.Solve(context.Background(), nil)
		if !believed || status != []Status{Unsatisfiable, Satisfiable}[n%2] || status == Satisfiable && !theory.Satisfied(s.Model()) {
			t.Errorf("order %d: %v; believed: %v", n, status, believed)
		}
	}
}

func TestBestPhasesRespectUnits(t *testing.T) {
	s := load(t, pigeons(t, 9), Options{})
	s.Add([]plcc.Lit{5})
	s.SolveWithin(context.Background(), nil, 3000)
	if best := s.BestPhases(); len(best) != s.NumAtoms()+1 || !allHold(best, s.Units()) {
		t.Errorf("%v against the units %v", best, s.Units())
	}
}

// A conflict may come long before the last assumption has a level. Glue was
// once counted on that level, beyond the table.
func TestConflictAmongManyAssumptions(t *testing.T) {
	s, random := load(t, pigeons(t, 8), Options{}), engine.NewRand(1, 0)
	placed := s.NumAtoms()
	s.SolveWithin(context.Background(), nil, 1500)
	s.NewAtoms(1000)
	for range 50 {
		var assumptions []plcc.Lit
		for _, l := range randomLits(&random, placed, 100) {
			assumptions = append(assumptions, -l.Atom())
		}
		if status := s.Solve(context.Background(), append(assumptions, firstAtoms(s.NumAtoms())[placed:]...)); status != Unsatisfiable {
			t.Fatal(status)
		}
	}
}

// restless propagates for ever, and ends the context after a while.
type restless struct {
	port   *Port
	calls  int
	cancel func()
}

func (r *restless) Notify(Tag) bool             { return true }
func (r *restless) Explain(Tag, int64, *Reason) {}

func (r *restless) Propagate() bool {
	r.calls++
	if r.calls == 1000 {
		r.cancel()
	}
	r.port.Spend(1000)
	r.port.Schedule()
	return true
}

func TestContextEndsOnePropagation(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s, r := New(Options{}), &restless{cancel: cancel}
	r.port = s.Attach(r, Cheap)
	r.port.Schedule()
	if status := s.Solve(ctx, nil); status != Unknown || !errors.Is(s.Err(), context.Canceled) || r.calls > 1200 {
		t.Errorf("%v with error %v after %d calls", status, s.Err(), r.calls)
	}
}

func TestIndicesAreCheckedInTests(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("a watch of a literal that does not exist went unnoticed")
		}
	}()
	s := New(Options{})
	atom := s.NewAtoms(1)
	s.watches.push(internal(-atom), watch{lit(len(s.values)), givenBinary})
	s.values = append(s.values, isTrue)[:len(s.values)]
	s.Add([]plcc.Lit{atom})
}
