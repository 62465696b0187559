package cdcl

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// draft builds a theory whose decisions need not be public.
type draft struct{ *hybrid.Builder }

func newDraft() draft { return draft{hybrid.NewBuilder(plcc.NewBuilder(0))} }

func (d draft) integer(lo, hi int64) hybrid.Linear {
	return d.Integer(lo, hi, d.AddAtoms(hybrid.Width(lo, hi)))
}

func (d draft) equal(a, b hybrid.Linear) {
	d.Demand(a.Minus(b))
	d.Demand(b.Minus(a))
}

func (d draft) minimise(t *testing.T, cost hybrid.Linear) *hybrid.Theory {
	d.AddRank(0, plcc.Minimize)
	d.Minimise(cost)
	theory, err := d.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

func sum(a, b hybrid.Linear) hybrid.Linear { return a.Minus(b.Times(-1)) }

// shop is a random scheduling problem: jobs are chains of steps on machines.
type shop struct {
	jobs, machines int
	capacity       int64 // of a machine
	scale          int64 // of all times
	flexible       bool  // a step has two machines to choose from
	pairwise       bool  // clauses on pairs stand for the resources
	flowTime       bool  // the cost is the sum of the jobs' ends, not the last
}

func (s shop) draw(t *testing.T, seed uint64) *hybrid.Theory {
	d, random := newDraft(), engine.NewRand(seed, 0)
	tasks := make([][]hybrid.Task, s.machines)
	var ends []hybrid.Operand
	var flow hybrid.Linear
	for range s.jobs {
		var end hybrid.Linear
		for range s.machines {
			start, length := d.integer(0, int64(9*s.jobs*s.machines)*s.scale), int64(1+random.Intn(9))*s.scale
			d.Demand(end.Minus(start))
			end = start.Plus(length)
			task := hybrid.Task{Start: d.Affine(start), Length: length, Amount: int64(1 + random.Intn(int(s.capacity)))}
			machine := random.Intn(s.machines)
			if s.flexible {
				task.If = d.AddAtoms(1)
				tasks[(machine+1)%s.machines] = append(tasks[(machine+1)%s.machines], task)
				task.If = -task.If
			}
			tasks[machine] = append(tasks[machine], task)
		}
		ends, flow = append(ends, hybrid.Operand{Affine: d.Affine(end)}), sum(flow, end)
	}
	for _, on := range tasks {
		if !s.pairwise {
			d.Add([]plcc.Lit{d.Fits(on, s.capacity)})
			continue
		}
		before := func(a, b hybrid.Task) plcc.Lit {
			return d.AtMostZero(a.Start.Linear().Plus(a.Length).Minus(b.Start.Linear()))
		}
		for i, a := range on {
			for _, b := range on[:i] {
				d.Add([]plcc.Lit{before(a, b), before(b, a)})
			}
		}
	}
	if s.flowTime {
		return d.minimise(t, flow)
	}
	return d.minimise(t, d.Max(ends...))
}

func optimumOf(ctx context.Context, t *testing.T, theory *hybrid.Theory, as *plcc.Theory) int64 {
	t.Helper()
	found, exhausted := solveHybrid(ctx, t, Run, theory, engine.Job{Theory: as})
	if !exhausted {
		t.Fatal("the search is not exhausted")
	}
	return leastCost(found)
}

var shops = []shop{
	{capacity: 1}, {capacity: 1, flexible: true}, {capacity: 1, pairwise: true}, {capacity: 1, flowTime: true},
	{capacity: 4}, {capacity: 3, flexible: true},
}

// Lowering shares no code with the propagators.
func TestShopsAgreeWithTheirLowering(t *testing.T) {
	for seed := range uint64(12) {
		s := shops[int(seed)%len(shops)]
		s.jobs, s.machines, s.scale = 3, 3, 1
		theory := s.draw(t, seed)
		lowered, err := lower.Theory(t.Context(), lower.Defer(theory, 0))
		if err != nil {
			t.Fatal(err)
		}
		if got, want := optimumOf(t.Context(), t, theory, nil), optimumOf(t.Context(), t, theory, lowered); got != want {
			t.Errorf("%+v, seed %d: cost %d, and %d when lowered", s, seed, got, want)
		}
	}
}

// These are large enough for restarts, reductions and the reuse of literals.
func TestShopsKeepTheirOptimumUnderOtherTechniquesAndUnits(t *testing.T) {
	other, err := technique.Without(t.Context(), technique.OrderLiterals.Name, technique.DirectGuards.Name, technique.DisjointCliques.Name, technique.Minimisation.Name)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(18) {
		s := shops[int(seed)%len(shops)]
		s.jobs, s.machines, s.scale = 5, 4, 1
		want := optimumOf(t.Context(), t, s.draw(t, seed), nil)
		if got := optimumOf(other, t, s.draw(t, seed), nil); got != want {
			t.Errorf("%+v, seed %d: cost %d, want %d", s, seed, got, want)
		}
		s.scale = 1_000_000_007
		if got := optimumOf(t.Context(), t, s.draw(t, seed), nil); got != want*s.scale {
			t.Errorf("%+v, seed %d: cost %d, want %d", s, seed, got, want*s.scale)
		}
	}
}

// Counting through any of these ranges would take a million times the work allowed.
func TestHugeRangesAreNotCounted(t *testing.T) {
	const huge, none = 1_000_000_000_000, 1<<63 - 1
	mod := func(d draft, x hybrid.Linear, n int64) hybrid.Linear { return x.Minus(d.Quotient(x, n).Times(n)) }
	constant := func(n int64) hybrid.Linear { return hybrid.Linear{Const: n} }
	operand := func(d draft, l hybrid.Linear) hybrid.Operand { return hybrid.Operand{Affine: d.Affine(l)} }
	// Three tasks of length 5 start in turn within some time, and only two can run at once.
	tie := func(d draft, x, y, z hybrid.Linear, within int64) {
		d.Demand(x.Minus(y))
		d.Demand(y.Minus(z))
		d.Demand(z.Minus(x).Plus(-within))
		var tasks []hybrid.Task
		for _, start := range []hybrid.Linear{x, y, z} {
			tasks = append(tasks, hybrid.Task{Start: d.Affine(start), Length: 5, Amount: 1})
		}
		d.Add([]plcc.Lit{d.Fits(tasks, 2)})
	}
	for name, c := range map[string]struct {
		state func(d draft, x, y, z hybrid.Linear) (cost hybrid.Linear)
		want  int64
	}{
		"a cycle of differences": {func(d draft, x, y, _ hybrid.Linear) hybrid.Linear {
			d.Demand(x.Minus(y).Plus(1))
			d.Demand(y.Minus(x).Plus(1))
			return x
		}, none},
		"a cycle through a sum": {func(d draft, x, y, z hybrid.Linear) hybrid.Linear {
			d.Demand(sum(x, z).Minus(y).Plus(1))
			d.Demand(y.Minus(x))
			return x
		}, none},
		"a cycle with factors": {func(d draft, x, y, _ hybrid.Linear) hybrid.Linear {
			d.Demand(x.Times(3).Minus(y.Times(2)).Plus(1))
			d.Demand(y.Times(2).Minus(x.Times(3)).Plus(1))
			return x
		}, none},
		"a cycle through a maximum": {func(d draft, x, y, z hybrid.Linear) hybrid.Linear {
			d.Demand(z.Minus(d.Max(operand(d, x), operand(d, y))))
			d.Demand(x.Minus(z).Plus(1))
			d.Demand(y.Minus(z).Plus(1))
			return x
		}, none},
		"remainders that clash": {func(d draft, x, _, _ hybrid.Linear) hybrid.Linear {
			d.equal(mod(d, x, 2), constant(0))
			d.equal(mod(d, x, 4), constant(1))
			return x
		}, none},
		"the greatest with a remainder": {func(d draft, x, _, _ hybrid.Linear) hybrid.Linear {
			d.equal(mod(d, x, 7), constant(3))
			return x.Times(-1)
		}, -(huge - 5)},
		"a trade-off": {func(d draft, x, y, _ hybrid.Linear) hybrid.Linear {
			d.equal(sum(x, y), constant(huge))
			d.Demand(y.Minus(x).Plus(1))
			return sum(x.Times(3), y.Times(2))
		}, 2*huge + huge/2 + 1},
		"an even split": {func(d draft, x, y, z hybrid.Linear) hybrid.Linear {
			d.equal(sum(x, sum(y, z)), constant(huge))
			return d.Max(operand(d, x), operand(d, y), operand(d, z))
		}, huge/3 + 1},
		"a short task behind a long one": {func(d draft, x, _, _ hybrid.Linear) hybrid.Linear {
			d.Add([]plcc.Lit{d.Fits([]hybrid.Task{{Length: huge / 2, Amount: 1}, {Length: huge / 3, Amount: 1}, {Start: d.Affine(x), Length: 1, Amount: 1}}, 2)})
			return x
		}, huge / 3},
		"tied tasks that overload wherever they are": {func(d draft, x, y, z hybrid.Linear) hybrid.Linear {
			tie(d, x, y, z, 4)
			return x
		}, none},
		"tasks that are tied by their distance": {func(d draft, x, y, _ hybrid.Linear) hybrid.Linear {
			d.Demand(d.Max(operand(d, x.Minus(y)), operand(d, y.Minus(x))).Plus(-3))
			tasks := []hybrid.Task{{Start: d.Affine(x), Length: 5, Amount: 1}, {Start: d.Affine(x.Plus(1)), Length: 5, Amount: 1}, {Start: d.Affine(y), Length: 5, Amount: 1}}
			d.Add([]plcc.Lit{d.Fits(tasks, 2)})
			return x
		}, none},
		"tied tasks that just fit": {func(d draft, x, y, z hybrid.Linear) hybrid.Linear {
			tie(d, x, y, z, 5)
			return z.Times(-2).Minus(x.Times(-1))
		}, -huge - 5},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDraft()
			theory := d.minimise(t, c.state(d, d.integer(0, huge), d.integer(0, huge), d.integer(0, huge)))
			checkHybridOptimum(t.Context(), t, func(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
				outcome, err := Run(ctx, job)
				if work := job.Meter.Propagations.Load(); work > 1e6 {
					err = fmt.Errorf("it took %d propagations", work)
				}
				return outcome, err
			}, theory, "", c.want)
		})
	}
}

func TestCountsQueensAsIntegers(t *testing.T) {
	const size, want = 8, 92 // OEIS A000170
	d := newDraft()
	var rows []hybrid.Linear
	for i := range int64(size) {
		rows = append(rows, d.integer(1, size))
		for j := range i {
			for _, slope := range []int64{-1, 0, 1} {
				excess := rows[i].Minus(rows[j]).Plus(slope * (i - j))
				d.Add([]plcc.Lit{-d.AtMostZero(excess), -d.AtMostZero(excess.Times(-1))})
			}
		}
	}
	theory := d.minimise(t, rows[0])
	byOrder, err := technique.Without(t.Context(), technique.ValueLiterals.Name)
	if err != nil {
		t.Fatal(err)
	}
	bits := slices.DeleteFunc(firstAtoms(theory.NumAtoms()), func(atom plcc.Lit) bool { return theory.Role(atom) != hybrid.Bit })
	for _, ctx := range []context.Context{t.Context(), byOrder} {
		if found, exhausted := solveHybrid(ctx, t, Run, theory, engine.Job{Enumerate: true, Distinct: bits}); len(found) != want || !exhausted {
			t.Errorf("%d solutions, exhausted %v", len(found), exhausted)
		}
	}
}

// Resolution alone would take exponential time for either.
func TestCrowdingIsRefutedAtOnce(t *testing.T) {
	pigeons, machines := newDraft(), newDraft()
	var holes []hybrid.Linear
	var tasks []hybrid.Task
	for i := range 31 {
		holes = append(holes, pigeons.integer(1, 30))
		for _, other := range holes[:i] {
			pigeons.Add([]plcc.Lit{-pigeons.AtMostZero(holes[i].Minus(other)), -pigeons.AtMostZero(other.Minus(holes[i]))})
		}
		tasks = append(tasks, hybrid.Task{Start: machines.Affine(machines.integer(0, 18)), Length: 2, Amount: 1})
	}
	machines.Add([]plcc.Lit{machines.Fits(tasks, 3)})
	for _, d := range []draft{pigeons, machines} {
		s := &search{job: &engine.Job{Theory: lower.Defer(d.minimise(t, hybrid.Linear{}), 0)}}
		if exhausted, err := s.run(t.Context()); err != nil || !exhausted || s.solver.Stats().Conflicts > 0 {
			t.Errorf("exhausted %v, error %v, after %+v", exhausted, err, s.solver.Stats())
		}
	}
}

func TestEnumerationReusesLiterals(t *testing.T) {
	const values = 50_000
	d := newDraft()
	theory := d.minimise(t, d.integer(1, values))
	count := 0
	s := &search{job: &engine.Job{Theory: lower.Defer(theory, 0), Enumerate: true, Distinct: firstAtoms(theory.NumAtoms())}}
	s.job.Found = func(plcc.Assignment) bool { count++; return true }
	if exhausted, err := s.run(t.Context()); err != nil || !exhausted || count != values || s.solver.NumAtoms() > values/10 {
		t.Errorf("%d solutions on %d atoms; exhausted %v, error %v", count, s.solver.NumAtoms(), exhausted, err)
	}
}
