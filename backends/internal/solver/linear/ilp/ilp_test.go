package ilp

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func (w wide) big() *big.Int {
	n := new(big.Int).Lsh(big.NewInt(w.high), 64)
	return n.Add(n, new(big.Int).SetUint64(w.low))
}

func TestWideAgreesWithBig(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(bits int) int64 { return rapid.Int64Range(-1<<bits, 1<<bits).Draw(t, "n") }
		a, b, c, d, e, shift := number(62), number(40), number(62), number(30), number(20), rapid.IntRange(0, 61).Draw(t, "shift")
		got := product(a, b).minus(product(c, d)).times(e).plus(product(a, c))
		mul := func(x, y int64) *big.Int { return new(big.Int).Mul(big.NewInt(x), big.NewInt(y)) }
		want := new(big.Int).Sub(mul(a, b), mul(c, d))
		want.Add(want.Mul(want, big.NewInt(e)), mul(a, c))
		if got.big().Cmp(want) != 0 || got.greater(product(a, b)) != (want.Cmp(mul(a, b)) > 0) {
			t.Fatalf("%v, want %v", got.big(), want)
		}
		ceiling := new(big.Int).Neg(new(big.Int).Rsh(new(big.Int).Neg(want), uint(shift)))
		if ceiling.BitLen() < 63 && ceiling.Int64() != got.ceilShift(shift) {
			t.Fatalf("%v over 2^%d gives %d", want, shift, got.ceilShift(shift))
		}
	})
}

// judge is a host that checks offers against the rows, and claims against a known optimum.
type judge struct {
	*Program
	t       rapid.TB
	optimum int64
	best    []int64
	cost    int64
	work    int64
}

func (p *Program) costOf(x []int64) int64 {
	for _, r := range p.Rows {
		if !r.holds(x) {
			return noCost
		}
	}
	cost := p.Offset
	for j, c := range p.Columns {
		cost += c.Cost * x[j]
	}
	return cost
}

func (r Row) holds(x []int64) bool {
	sum := int64(0)
	for k, j := range r.Columns {
		sum += r.Coefs[k] * x[j]
	}
	return r.Lo <= sum && sum <= r.Hi
}

func (j *judge) Spend(work int64) bool { j.work += work; return j.work < 5e9 }
func (j *judge) Cost() int64           { return j.cost }
func (j *judge) Best(values []int64)   { copy(values, j.best) }
func (j *judge) Narrow(_, _ []int64)   {}
func (j *judge) Advise(_, _ []float64) {}
func (j *judge) Expect(Prospect)       {}

func (j *judge) Offer(x []int64) {
	if cost := j.costOf(x); cost < j.cost {
		j.best, j.cost = slices.Clone(x), cost
	}
}

func (j *judge) RaiseBound(bound int64) {
	if bound > j.optimum {
		j.t.Fatalf("the bound %d passes the optimum %d of %+v", bound, j.optimum, j.Program)
	}
}

func checkSolve(t rapid.TB, p *Program, optimum int64, options Options) {
	j := &judge{Program: p, t: t, optimum: optimum, cost: noCost}
	if proved := Solve(p, j, options); !proved || j.cost != optimum {
		t.Fatalf("cost %d (proved: %v), want %d, with %+v for %+v", j.cost, proved, optimum, options, p)
	}
}

// drawProgram has coefficients that are near multiples of a unit, and rows near a common point.
func drawProgram(number func(lo, hi int64) int64, columns, rows int, unit int64) *Program {
	p := &Program{Offset: number(-5, 5)}
	var point []int64
	near := func(most int64) int64 { return number(-most, most)*unit + number(-2, 2) }
	for range columns {
		c := Column{Cost: near(9), Decision: true}
		if c.Hi = 1; number(0, 3) == 0 {
			c.Lo = number(-2, 1)
			c.Hi = c.Lo + number(0, 3)
		}
		p.Columns, point = append(p.Columns, c), append(point, number(c.Lo, c.Hi))
	}
	for range rows {
		r, sum := Row{Lo: -Unbounded, Hi: Unbounded}, int64(0)
		for j := range columns {
			if coef := near(9); coef != 0 && number(0, 2) > 0 {
				r.Columns, r.Coefs, sum = append(r.Columns, int32(j)), append(r.Coefs, coef), sum+coef*point[j]
			}
		}
		if sides := number(0, 6); sides <= 3 {
			r.Hi = sum + number(0, 4)*unit + number(-1, 2)
			if sides == 3 {
				r.Lo = r.Hi - number(0, 6)*unit
			}
		} else {
			r.Lo = sum - number(0, 4)*unit - number(-1, 2)
		}
		p.Rows = append(p.Rows, r)
	}
	return p
}

func drawSmall(t *rapid.T) (p *Program, solutions [][]int64, optimum int64) {
	number := func(lo, hi int64) int64 { return rapid.Int64Range(lo, hi).Draw(t, "n") }
	unit := rapid.SampledFrom([]int64{1, 1, 7, 1 << 20, 1 << 35, 1 << 53}).Draw(t, "unit")
	p, optimum = drawProgram(number, int(number(4, 9)), int(number(1, 4)), unit), noCost
	x := make([]int64, len(p.Columns))
	var try func(j int)
	try = func(j int) {
		if j < len(x) {
			for x[j] = p.Columns[j].Lo; x[j] <= p.Columns[j].Hi; x[j]++ {
				try(j + 1)
			}
		} else if cost := p.costOf(x); cost != noCost {
			solutions, optimum = append(solutions, slices.Clone(x)), min(optimum, cost)
		}
	}
	try(0)
	return p, solutions, optimum
}

func TestSolveAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, _, optimum := drawSmall(t)
		checkSolve(t, p, optimum, Options{NoCuts: rapid.Bool().Draw(t, "no cuts"), NoSubsearch: rapid.Bool().Draw(t, "no subsearch")})
	})
}

// deaf takes no solution, so that nothing is cut off by its cost.
type deaf struct{ *judge }

func (deaf) Offer([]int64) {}

func TestCutsKeepEverySolution(t *testing.T) {
	cuts := 0
	rapid.Check(t, func(t *rapid.T) {
		p, solutions, optimum := drawSmall(t)
		m := newModel(p)
		r := newRelaxation(&session{program: p, host: deaf{&judge{Program: p, t: t, optimum: optimum, cost: noCost}}, best: noCost}, m)
		for round := 0; round < 6 && r.converge(rootWork) == solved && r.addCuts(fromRows+cutKinds(round%2)); round++ {
			cuts++
		}
		for _, solution := range solutions {
			x := make([]int64, len(m.columns))
			for j, origin := range m.origins {
				x[j] = solution[origin]
			}
			if m.infeasible || slices.ContainsFunc(r.allRows(), func(r *row) bool { return !r.holds(x) }) {
				t.Fatalf("%v is cut off in %+v", solution, p)
			}
		}
	})
	if cuts == 0 {
		t.Error("no cut was made")
	}
}

func TestFirstOrderComesNearTheSimplex(t *testing.T) {
	for seed := range uint64(20) {
		p := drawProgram(numbers(seed), 40, 25, 3)
		j := &judge{Program: p, t: t, optimum: noCost, cost: noCost}
		var bound int64 = math.MinInt64
		s := &search{session: &session{program: p, host: recorder{deaf{j}, &bound}, best: noCost}}
		s.relaxation = newRelaxation(s.session, newModel(p))
		if s.converge(rootWork) != solved {
			continue
		}
		want := s.offset + s.certificate.bound(s.model)
		if closed := s.firstOrder(); closed || bound > want || float64(bound) < float64(want)-0.02*float64(want-s.offset-s.least)-1 {
			t.Errorf("seed %d: bound %d (closed: %v), but the simplex has %d", seed, bound, closed, want)
		}
	}
}

type recorder struct {
	deaf
	bound *int64
}

func (r recorder) RaiseBound(bound int64) { *r.bound = max(*r.bound, bound) }

func numbers(seed uint64) func(lo, hi int64) int64 {
	random := rand.New(rand.NewPCG(seed, 0))
	return func(lo, hi int64) int64 { return lo + random.Int64N(hi-lo+1) }
}

func lpFormat(p *Program) string {
	var b strings.Builder
	var bounds, names string
	b.WriteString("Minimize\n")
	for j, c := range p.Columns {
		fmt.Fprintf(&b, " %+d x%d\n", c.Cost, j)
		bounds, names = bounds+fmt.Sprintf(" %d <= x%d <= %d\n", c.Lo, j, c.Hi), names+fmt.Sprintf(" x%d\n", j)
	}
	b.WriteString("Subject To\n")
	for _, r := range p.Rows {
		var sum string
		for k, j := range r.Columns {
			sum += fmt.Sprintf(" %+d x%d", r.Coefs[k], j)
		}
		fmt.Fprintf(&b, "%s >= %d\n%s <= %d\n", sum, max(r.Lo, -1e5), sum, min(r.Hi, 1e5))
	}
	return b.String() + "Bounds\n" + bounds + "General\n" + names + "End\n"
}

// These are large enough for restarts, trials of branches and searches of parts.
func TestSolveAgreesWithGLPK(t *testing.T) {
	if _, err := exec.LookPath("glpsol"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("glpsol is not installed")
	}
	input, output := filepath.Join(t.TempDir(), "p.lp"), filepath.Join(t.TempDir(), "p.sol")
	summary := regexp.MustCompile(`(?m)^s mip \d+ \d+ ([on]) (\S+)`)
	for seed := range uint64(12) {
		p := drawProgram(numbers(seed), 24, 7, 5)
		if err := os.WriteFile(input, []byte(lpFormat(p)), 0o600); err != nil {
			t.Fatal(err)
		}
		if log, err := exec.Command("glpsol", "--tmlim", "20", "--lp", input, "-w", output).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, log)
		}
		solution, _ := os.ReadFile(output)
		match := summary.FindStringSubmatch(string(solution))
		if match == nil {
			t.Fatalf("no summary in %s", solution)
		}
		optimum := int64(noCost)
		if match[1] == "o" {
			cost, _ := strconv.ParseFloat(match[2], 64)
			optimum = int64(math.Round(cost)) + p.Offset
		}
		checkSolve(t, p, optimum, Options{NoSubsearch: seed%2 == 0, NoCuts: seed%3 == 0})
	}
}
