package simplex

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var unlimited = Limits{Cutoff: math.Inf(1), Iterations: 100_000, Work: math.MaxInt64}

type testRow struct {
	columns []int32
	coefs   []float64
	lo, hi  float64
}

// program keeps a copy of what its solver was told.
type program struct {
	*Solver
	random  *rand.Rand
	cols    []Column
	all     []testRow
	witness []float64 // most rows are drawn to hold here
}

func draw(seed uint64, columns, rows int) *program {
	p := &program{random: rand.New(rand.NewPCG(seed, 0))}
	for range columns {
		lo := p.number(-2, 1)
		c := Column{lo, lo + p.number(0, 4), p.number(-9, 9) * p.number(0, 1)}
		p.cols, p.witness = append(p.cols, c), append(p.witness, c.Lo+(c.Hi-c.Lo)*p.number(0, 2)/2)
	}
	p.Solver = New(p.cols)
	for range rows {
		p.drawRow()
	}
	return p
}

func (p *program) number(lo, hi int) float64 { return float64(lo + p.random.IntN(hi-lo+1)) }

func (p *program) drawRow() {
	var row testRow
	sum, most := 0.0, []int{1, 1, 9, 300}[p.random.IntN(4)]
	for _, j := range p.random.Perm(len(p.cols))[:1+p.random.IntN(min(len(p.cols), 8))] {
		coef := p.number(1, most) * (2*p.number(0, 1) - 1)
		row.columns, row.coefs, sum = append(row.columns, int32(j)), append(row.coefs, coef), sum+coef*p.witness[j]
	}
	if p.random.IntN(2*len(p.cols)) == 0 {
		sum += p.number(1, 5)
	}
	row.lo, row.hi = sum-p.number(0, 1)*p.number(0, 50), sum+p.number(0, 1)*p.number(0, 50)
	p.all = append(p.all, row)
	p.AddRow(row.columns, row.coefs, row.lo, row.hi)
}

// dualBound is the least, within all bounds, of the costs less y times the rows.
func (p *program) dualBound(y []float64, costWeight float64) (bound float64) {
	reduced := make([]float64, len(p.cols))
	for i, row := range p.all {
		bound += min(y[i]*row.lo, y[i]*row.hi)
		for k, j := range row.columns {
			reduced[j] -= y[i] * row.coefs[k]
		}
	}
	for j, c := range p.cols {
		d := reduced[j] + costWeight*c.Cost
		bound += min(d*c.Lo, d*c.Hi)
	}
	return bound
}

// certify solves, and checks the answer's certificate.
func (p *program) certify(t *testing.T) (cost float64, feasible bool) {
	t.Helper()
	switch status := p.Solve(unlimited); status {
	case Infeasible:
		if excess := p.dualBound(p.Ray(nil), 0); excess <= 0 {
			t.Fatalf("the ray refutes nothing: %g", excess)
		}
		return 0, false
	case Optimal:
	default:
		t.Fatalf("status %d", status)
	}
	x := p.Values()
	for j, c := range p.cols {
		if cost += c.Cost * x[j]; x[j] < c.Lo-1e-6 || x[j] > c.Hi+1e-6 {
			t.Fatalf("column %d is %g, outside %v", j, x[j], c)
		}
	}
	for _, row := range p.all {
		sum := 0.0
		for k, j := range row.columns {
			sum += row.coefs[k] * x[j]
		}
		if sum < row.lo-1e-4 || sum > row.hi+1e-4 {
			t.Fatalf("row %v has the sum %g", row, sum)
		}
	}
	if bound := p.dualBound(p.Duals(nil), 1); math.Abs(cost-bound) > 1e-3 || math.Abs(cost-p.Objective()) > 0.05 {
		t.Fatalf("cost %g, dual bound %g, objective %g", cost, bound, p.Objective())
	}
	return cost, true
}

func (p *program) drawBounds() {
	j := p.random.IntN(len(p.cols))
	c := &p.cols[j]
	c.Lo, c.Hi = p.witness[j]-p.number(0, 1), p.witness[j]+p.number(0, 1)
	p.SetBounds(j, c.Lo, c.Hi)
}

func (p *program) dropSomeRows() {
	drop := make([]bool, p.Rows())
	for i := range drop {
		drop[i] = !p.Binding(i) && p.random.IntN(3) == 0
	}
	p.all = without(p.all, 0, drop)
	p.DropRows(drop)
}

func TestEveryAnswerHasItsCertificate(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(300) {
		p := draw(seed, 1+int(seed%60), int(seed*7%50))
		for range 25 {
			cost, feasible := p.certify(t)
			outcomes[feasible]++
			switch p.random.IntN(5) {
			case 0:
				p.drawRow()
			case 1:
				p.dropSomeRows()
			case 2:
				p.Save()
				before := slices.Clone(p.cols)
				p.drawBounds()
				p.drawBounds()
				p.certify(t)
				p.Restore()
				p.cols = before
				if again, _ := p.certify(t); feasible && math.Abs(again-cost) > 1e-6 {
					t.Fatalf("seed %d: %g after Restore, %g before", seed, again, cost)
				}
			}
			p.drawBounds()
		}
	}
	if min(outcomes[true], outcomes[false]) < 300 {
		t.Errorf("the programs are too much alike: %v", outcomes)
	}
}

func TestLimits(t *testing.T) {
	for seed := range uint64(20) {
		optimum, feasible := draw(seed, 150, 100).certify(t)
		if !feasible {
			continue
		}
		p := draw(seed, 150, 100)
		if status := p.Solve(Limits{Cutoff: math.Inf(1), Iterations: 3, Work: math.MaxInt64}); status != Unfinished || p.Iterations() != 3 {
			t.Fatalf("status %d after %d iterations", status, p.Iterations())
		}
		limits := unlimited
		limits.Cutoff = optimum - 5
		p.Solve(limits)
		if bound := p.dualBound(p.Duals(nil), 1); bound < limits.Cutoff-0.1 || bound > optimum+1e-6 {
			t.Fatalf("bound %g at the cutoff, optimum %g", bound, optimum)
		}
	}
}

// text is the program in the LP format.
func (p *program) text() string {
	var b strings.Builder
	b.WriteString("Minimize\n")
	for j, c := range p.cols {
		fmt.Fprintf(&b, " %+g x%d\n", c.Cost, j)
	}
	b.WriteString("Subject To\n")
	for _, row := range p.all {
		var sum string
		for k, j := range row.columns {
			sum += fmt.Sprintf(" %+g x%d", row.coefs[k], j)
		}
		fmt.Fprintf(&b, "%s >= %g\n%s <= %g\n", sum, row.lo, sum, row.hi)
	}
	b.WriteString("Bounds\n")
	for j, c := range p.cols {
		fmt.Fprintf(&b, " %g <= x%d <= %g\n", c.Lo, j, c.Hi)
	}
	return b.String() + "End\n"
}

func TestAgainstGLPK(t *testing.T) {
	if _, err := exec.LookPath("glpsol"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("glpsol is not installed")
	}
	input, output := filepath.Join(t.TempDir(), "p.lp"), filepath.Join(t.TempDir(), "p.sol")
	summary := regexp.MustCompile(`(?m)^s bas \d+ \d+ (\w) \w (\S+)`)
	for seed := range uint64(16) {
		p := draw(seed, 30+30*int(seed), 20+25*int(seed))
		if err := os.WriteFile(input, []byte(p.text()), 0o600); err != nil {
			t.Fatal(err)
		}
		if log, err := exec.Command("glpsol", "--lp", input, "--nopresol", "-w", output).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, log)
		}
		solution, _ := os.ReadFile(output)
		match := summary.FindStringSubmatch(string(solution))
		if match == nil {
			t.Fatalf("no summary in %s", solution)
		}
		want, _ := strconv.ParseFloat(match[2], 64)
		if cost, feasible := p.certify(t); feasible != (match[1] == "f") || feasible && math.Abs(cost-want) > 1e-3 {
			t.Errorf("seed %d: %g (feasible: %v), but GLPK says %s", seed, cost, feasible, match[0])
		}
	}
}
