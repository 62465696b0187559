// The primal-dual hybrid gradient method, with the diagonal steps of Pock and
// Chambolle (2011) and the restarted Halpern iteration of Lu and Yang (2024). It
// needs no basis, so it bounds relaxations that are too much for the simplex.

package ilp

import (
	"cmp"
	"math"
	"slices"
)

const (
	// checkEvery is the number of iterations between two exact bounds.
	checkEvery = 30
	// The method restarts when its residual has fallen to a share of that at the last
	// restart, or when a share of all iterations has passed since.
	restartResidual, restartAge = 0.2, 0.36
	// It ends when the bound has not risen for patience iterations, and a quarter of all.
	patience = 300
	// firstOrderWork is the most that it gets; it ends sooner if it converges.
	firstOrderWork = 2_000_000_000
)

// iterate is the primal or the dual side.
type iterate struct {
	value, next, anchor []float64
	steps               []float64
}

func newIterate(size int) iterate {
	return iterate{make([]float64, size), make([]float64, size), make([]float64, size), make([]float64, size)}
}

// distance returns the squared distance of next from another point, in the steps' norm.
func (it *iterate) distance(from []float64) (squares float64) {
	for i, value := range it.next {
		squares += (value - from[i]) * (value - from[i]) / it.steps[i]
	}
	return squares
}

// advance reflects the value in next, and pulls it towards the anchor.
func (it *iterate) advance(pull float64) {
	for i, value := range it.next {
		it.value[i] = (1-pull)*(2*value-it.value[i]) + pull*it.anchor[i]
	}
}

func (it *iterate) restart() {
	copy(it.value, it.next)
	copy(it.anchor, it.next)
}

type gradient struct {
	*relaxation
	all    []*row
	x, y   iterate
	weight float64 // of the dual steps against the primal
	// pushed is, by column, the rows times y, and then the point at which y is updated.
	pushed []float64
}

func newGradient(r *relaxation) *gradient {
	g := &gradient{relaxation: r, all: r.allRows(), x: newIterate(len(r.columns)), pushed: make([]float64, len(r.columns))}
	g.y = newIterate(len(g.all))
	var sides, costs float64
	for i, row := range g.all {
		var largest, total float64
		for _, coef := range row.Coefs {
			largest, total = max(largest, math.Abs(float64(coef))), total+math.Abs(float64(coef))
		}
		for k, j := range row.Columns {
			g.x.steps[j] += math.Abs(float64(row.Coefs[k])) / largest
		}
		g.y.steps[i] = 1 / (total * largest)
		side := float64(row.Lo)
		if row.hasHi {
			side = float64(row.Hi)
		}
		sides += side * side * g.y.steps[i]
	}
	for j, c := range r.columns {
		g.x.steps[j], g.x.next[j] = 0.99/max(g.x.steps[j], 1), float64(min(max(0, r.lo[j]), r.hi[j]))
		costs += float64(c.Cost) * float64(c.Cost) * g.x.steps[j]
	}
	if g.weight = 1; sides > 0 && costs > 0 {
		g.weight = math.Sqrt(costs / sides)
	}
	g.x.restart()
	return g
}

func (g *gradient) push(multipliers []float64) {
	pushed := g.pushed
	clear(pushed)
	for i, y := range multipliers {
		if y == 0 {
			continue
		}
		row := g.all[i]
		for k, j := range row.Columns {
			pushed[j] += y * float64(row.Coefs[k])
		}
		g.work += int64(len(row.Columns))
	}
}

// step works out the next of both sides.
func (g *gradient) step() {
	g.push(g.y.value)
	pushed := g.pushed
	for j, x := range g.x.value {
		next := x - g.x.steps[j]/g.weight*(float64(g.columns[j].Cost)-pushed[j])
		if lo := float64(g.lo[j]); next < lo {
			next = lo
		} else if hi := float64(g.hi[j]); next > hi {
			next = hi
		}
		g.x.next[j], pushed[j] = next, 2*next-x
	}
	for i, row := range g.all {
		step := g.y.steps[i] * g.weight
		y := g.y.value[i] - step*row.sum(pushed)
		switch above, below := y+step*float64(row.Lo), y+step*float64(row.Hi); {
		case above > 0 && row.hasLo:
			g.y.next[i] = above
		case below < 0 && row.hasHi:
			g.y.next[i] = below
		default:
			g.y.next[i] = 0
		}
	}
	g.work += int64(g.entries) + 8*int64(len(g.all)+len(pushed))
}

// polished returns the next y, with the multiplier of each equation in turn moved
// to where the bound is greatest. Many small errors in reduced costs add up otherwise.
func (g *gradient) polished() []float64 {
	y := slices.Clone(g.y.next)
	g.push(y)
	type breakpoint struct{ at, drop float64 }
	var points []breakpoint
	for i, row := range g.all {
		if row.Lo != row.Hi {
			continue
		}
		// The slope of the bound in the multiplier, from far to the left.
		slope := float64(row.Lo)
		points = points[:0]
		for k, j := range row.Columns {
			coef := float64(row.Coefs[k])
			slope -= min(coef*float64(g.lo[j]), coef*float64(g.hi[j]))
			points = append(points, breakpoint{(float64(g.columns[j].Cost) - g.pushed[j]) / coef, math.Abs(coef) * float64(g.hi[j]-g.lo[j])})
		}
		slices.SortFunc(points, func(a, b breakpoint) int { return cmp.Compare(a.at, b.at) })
		step := 0.0
		for _, p := range points {
			if slope > 0 || slope == 0 && p.at < 0 {
				step = p.at
			}
			slope -= p.drop
		}
		y[i] += step
		for k, j := range row.Columns {
			g.pushed[j] += step * float64(row.Coefs[k])
		}
		g.work += 60 * int64(len(points))
	}
	return y
}

// firstOrder raises the bound, and reports whether it has closed the search.
func (s *search) firstOrder() bool {
	g := newGradient(s.relaxation)
	var proof certificate
	first, highest, risenAt := 0.0, math.Inf(-1), 0
	for total, age, end := 1, 0, s.used+firstOrderWork; s.used < end && s.charge(); total++ {
		if g.step(); total%checkEvery != 0 && age > 0 {
			g.x.advance(1 / float64(age+2))
			g.y.advance(1 / float64(age+2))
			age++
			continue
		}
		s.work += proof.derive(s.model, g.all, g.polished(), 1, s.lo, s.hi)
		if proof.bound(s.model) > s.limit() || s.best == noCost && s.refutes(g.all, append(s.y[:0], g.y.next...)) {
			return true
		}
		s.raise(s.model, proof.bound(s.model))
		if bound := float64(proof.bound(s.model)); bound > highest+1e-3*math.Abs(bound-float64(s.least)) {
			highest, risenAt = bound, total
		}
		if s.tight(highest) {
			s.host.Expect(Fair)
		} else if total > 5*checkEvery {
			s.host.Expect(Unknown)
		}
		if total > risenAt+max(patience, risenAt/4) || g.converged(&proof) {
			break
		}
		residual := g.weight*g.x.distance(g.x.value) + g.y.distance(g.y.value)/g.weight
		if age == 0 {
			first = residual
		}
		if age++; age > 1 && (residual < restartResidual*restartResidual*first || float64(age) > restartAge*float64(total)) {
			g.restart()
			age = 0
		}
	}
	if s.host.Expect(Poor); proof.reduced != nil {
		s.advise(g.x.next, &proof)
	}
	return false
}

// restart also moves the weight half way to the ratio of how far the two sides have come.
func (g *gradient) restart() {
	if primal, dual := g.x.distance(g.x.anchor), g.y.distance(g.y.anchor); primal > 1e-20 && dual > 1e-20 {
		g.weight = math.Sqrt(g.weight * math.Sqrt(dual/primal))
	}
	g.x.restart()
	g.y.restart()
}

// converged reports whether the values are nearly feasible at a cost that leaves
// the bound nothing to gain.
func (g *gradient) converged(proof *certificate) bool {
	cost := 0.0
	for j, x := range g.x.next {
		cost += float64(g.columns[j].Cost) * x
	}
	if cost > float64(proof.bound(g.model))+1e-3*math.Abs(cost+float64(g.offset)) {
		return false
	}
	for _, row := range g.all {
		if g.work += int64(len(row.Columns)); row.excess(row.sum(g.x.next)) > 1e-3*row.norm() {
			return false
		}
	}
	return true
}
