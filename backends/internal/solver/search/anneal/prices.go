package anneal

// Rebuilding rows in turn, under an augmented Lagrangian of the constraints that
// join them: the alternating direction method of multipliers, as Yao, Zhu, Dong,
// Wu, Wu, Tong and Zhou (2019) use it for routes. Prices tell every row which
// slots are scarce, so that whole chains of rows change at once.

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// Stiffness is the weight of the quadratic penalty, in units of the least
// difference in cost. Low lets the prices settle, and high the rows.
const (
	// A run falls from its first stiffness to softest over the part falling of its
	// work, rises to firmest, and ends with the true costs.
	softest = 0.1
	firmest = 1.0
	falling = 0.3
	closing = 0.04
	// firstPart is the first stiffness of the first run, as a part of the highest price.
	firstPart = 0.1
	// priceRate is the step of a price, in stiffnesses for each unit out of range.
	priceRate = 0.5
	// jitter breaks ties, as a part of the stiffness.
	jitter = 0.2
	// mostArcs bounds the memory of all automata.
	mostArcs = 20_000_000
)

// joint is a constraint that joins rows. Its sums are in its usual steps.
type joint struct {
	sum, lo, hi float32
	// price is what a step towards the upper end earns, from -over to under.
	price, under, over float32
}

// marginal returns what adding to a joint costs a row.
func (j *joint) marginal(amount, stiffness float32) float32 {
	before, after := max(j.lo-j.sum, j.sum-j.hi, 0), max(j.lo-j.sum-amount, j.sum+amount-j.hi, 0)
	slope := (stiffness*(after*after-before*before))/amount - j.price
	return amount * min(max(slope, -j.under), j.over)
}

type share struct {
	joint  int32
	amount float32
}

// pricer holds rows that each keep their own rules.
type pricer struct {
	labeller
	*network
	rand    *engine.Rand
	rows    []rowRules
	paths   []*path
	choices [][]int32
	joints  []joint
	bases   []float32 // by joint: its sum when no slot adds to it
	shares  [][]share // by slot
	warm    bool      // the prices are those of an earlier run
}

// newPricer returns nil if a row is too complex, or goOn says so.
func newPricer(d *decomposition, rand *engine.Rand, goOn func(work int64) bool) *pricer {
	p := &pricer{network: d.network, rand: rand, rows: d.rows, shares: make([][]share, len(d.slots))}
	arcs, widest := 0, 0
	for i := range d.rows {
		layers, work := d.automaton(&d.rows[i])
		for _, l := range layers {
			arcs, widest, work = arcs+len(l.next), max(widest, len(l.slots)), work+int64(len(l.next)*len(d.rows[i].counters))
		}
		if !goOn(work) || layers == nil || arcs*len(d.rows) > mostArcs*(i+1) {
			return nil
		}
		path := d.newPath(&d.rows[i], layers)
		if path == nil {
			return nil
		}
		p.paths, p.choices = append(p.paths, path), append(p.choices, make([]int32, len(layers)))
		p.costs = append(p.costs, make([][]float32, max(len(layers)-len(p.costs), 0))...)
	}
	for i := range p.costs {
		p.costs[i] = make([]float32, widest)
	}
	for _, i := range d.joining {
		p.addJoint(&d.rules[i], &d.constraints[i])
	}
	return p
}

func (p *pricer) addJoint(r *rule, c *constraint) {
	unit := float32(r.unit)
	j := joint{lo: float32(c.lo) / unit, hi: float32(c.hi) / unit, under: float32(r.underPrice) * unit, over: float32(r.overPrice) * unit}
	if least, most := p.network.bounds(r.form); r.role == hard {
		j.under, j.over = float32(min(c.lo-least, 1))*heaviest, float32(min(most-c.hi, 1))*heaviest
	}
	for _, t := range r.terms {
		p.shares[t.source] = append(p.shares[t.source], share{int32(len(p.joints)), float32(t.coef) / unit})
	}
	p.joints, p.bases = append(p.joints, j), append(p.bases, float32(r.constant)/unit)
}

// run takes a point through about so much work, whose costs differ by at least
// grain. It asks goOn after every row, and stops when that says so.
func (p *pricer) run(at *point, work int64, grain float64, goOn func(work int64) bool) bool {
	first := 2 * firmest
	for i := range p.joints {
		j := &p.joints[i]
		if highest := float64(max(j.under, j.over)); !p.warm && highest < heaviest {
			first = max(first, firstPart*highest/grain)
		}
		j.sum = p.bases[i]
	}
	p.warm = true
	order := make([]int, len(p.rows))
	for r, row := range p.rows {
		order[r] = r
		for position, v := range row.variables {
			p.choices[r][position] = int32(slices.Index(p.paths[r].layers[position].slots, at.slots[v]))
		}
		p.place(r, 1)
	}
	for start := p.work; p.work-start < work; {
		progress := float64(p.work-start) / float64(work)
		now := float32(grain * stiffness(first, progress))
		for i := range order {
			j := i + p.rand.Intn(len(order)-i)
			order[i], order[j] = order[j], order[i]
			before := p.work
			if p.rebuild(order[i], now, float32(grain)); !goOn(p.work - before) {
				return false
			}
		}
		if progress < 1-closing {
			p.reprice(now)
		}
	}
	for r, row := range p.rows {
		for position, v := range row.variables {
			at.slots[v] = p.paths[r].layers[position].slots[p.choices[r][position]]
		}
	}
	return true
}

func stiffness(first, progress float64) float64 {
	switch {
	case progress < falling:
		return first * math.Pow(softest/first, progress/falling)
	case progress < 1-closing:
		return softest * math.Pow(firmest/softest, (progress-falling)/(1-closing-falling))
	}
	return firmest * math.Pow(1000, min((progress-1+closing)/closing, 1))
}

// place adds a row to the joints, or with a sign of -1 takes it out.
func (p *pricer) place(r int, sign float32) {
	for position, choice := range p.choices[r] {
		for _, s := range p.shares[p.paths[r].layers[position].slots[choice]] {
			p.joints[s.joint].sum += sign * s.amount
		}
	}
}

func (p *pricer) rebuild(r int, stiffness, grain float32) {
	p.place(r, -1)
	noise := float32(jitter) * min(stiffness, grain) / (1 << 24)
	for position, l := range p.paths[r].layers {
		for i, at := range l.slots {
			cost := float32(p.slots[at].cost) + noise*float32(p.rand.Uint64()>>40)
			for _, s := range p.shares[at] {
				cost += p.joints[s.joint].marginal(s.amount, stiffness)
			}
			p.costs[position][i] = cost
		}
		p.work += 10 + 10*int64(len(l.slots))
	}
	p.improve(p.paths[r], p.choices[r])
	p.place(r, 1)
}

// reprice raises the prices of what is short, and lowers those of what is to spare.
func (p *pricer) reprice(stiffness float32) {
	step := float32(priceRate) * stiffness
	for i := range p.joints {
		j := &p.joints[i]
		j.price = min(max(j.price+step*(j.lo-j.sum), 0), j.under) + max(min(j.price+step*(j.hi-j.sum), 0), -j.over)
	}
	p.work += 4 * int64(len(p.joints))
}
