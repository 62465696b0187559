// A round of cuts, chosen by efficacy and for not being parallel (Achterberg 2007).

package ilp

import (
	"math"
	"slices"
)

const (
	// A cut must cut this deep; at a node, where each costs new factors, deeper.
	leastEfficacy, leastNodeEfficacy = 1e-3, 0.02
	// mostParallel is the greatest cosine between two cuts of a round.
	mostParallel = 0.9
	// A round adds at most cutsPerRound cuts, with cutEntries entries plus a share
	// of the model's. More close the gap in fewer rounds, and slow every iteration.
	cutsPerRound, cutEntries, cutEntryShare = 200, 1000, 0.3
)

// cutKinds says where cuts are sought.
type cutKinds uint8

const (
	noCuts      cutKinds = iota
	fromRows             // cover, clique and rounding cuts, which are sparse
	fromTableau          // Gomory cuts as well
)

// cutter derives cuts that hold within its bounds, which are those of a root.
type cutter struct {
	*relaxation
	lo, hi []int64
	x      []float64
	found  []scored
	sum    accumulator
	items  []item
}

// addCuts adds a round of cuts to a solved root, and reports whether there were any.
func (r *relaxation) addCuts(kinds cutKinds) bool {
	n := len(r.columns)
	c := &cutter{relaxation: r, lo: r.lo, hi: r.hi, x: r.values(), sum: accumulator{coefs: make([]int64, n), listed: make([]bool, n)}}
	if kinds == fromTableau {
		c.gomoryCuts()
	}
	graph := c.newConflicts()
	for i, row := range r.rows {
		if i%256 == 0 && !r.charge() {
			return false
		}
		if c.hasFraction(row) {
			c.cutRow(row, graph)
		}
	}
	c.cliqueCuts(graph)
	return c.choose()
}

// addCovers is addCuts for any node, with only the cuts that are quick to find.
func (c *cutter) addCovers() bool {
	c.x, c.found = c.values(), c.found[:0]
	for _, row := range c.rows {
		if row.weighted && row.active && c.hasFraction(row) {
			c.coverCuts(row)
		}
	}
	c.found = slices.DeleteFunc(c.found, func(cut scored) bool { return cut.efficacy < leastNodeEfficacy })
	return len(c.found) > 0 && c.choose()
}

func (c *cutter) hasFraction(r *row) bool {
	c.work += 2 * int64(len(r.Columns))
	return slices.ContainsFunc(r.Columns, func(j int32) bool { return c.x[j] != 0 && fractional(c.x[j]) })
}

func (c *cutter) coverCuts(r *row) {
	if r.hasLo {
		c.coverCut(c.knapsack(r, -1))
	}
	if r.hasHi {
		c.coverCut(c.knapsack(r, 1))
	}
}

func (c *cutter) cutRow(r *row, graph *conflicts) {
	if r.hasLo {
		c.work += graph.add(c.knapsack(r, -1))
	}
	if r.hasHi {
		c.work += graph.add(c.knapsack(r, 1))
	}
	if r.weighted && r.active {
		c.coverCuts(r)
		c.roundingCuts(r)
	}
}

func (c *cutter) propose(cut Row) {
	r := &row{Row: cut, kind: derived}
	c.work += 100 + 10*int64(len(cut.Columns))
	if sizeOf(cut, c.columns) >= maxSize || !c.normalise(r) {
		return
	}
	if efficacy := r.excess(r.sum(c.x)) / r.norm(); efficacy > leastEfficacy {
		c.found = append(c.found, scored{r, efficacy})
	}
}

func (c *cutter) choose() bool {
	mostEfficaciousFirst(c.found)
	var chosen []*row
	var norms []float64
	room := cutEntries + int(cutEntryShare*float64(c.entries))
	dense := make([]float64, len(c.columns))
	for _, cut := range c.found {
		if len(cut.Columns) > room || len(chosen) == cutsPerRound {
			continue
		}
		norm, parallel := cut.norm(), false
		for k, j := range cut.Columns {
			dense[j] = float64(cut.Coefs[k]) / norm
		}
		for i := 0; i < len(chosen) && !parallel; i++ {
			parallel = math.Abs(chosen[i].sum(dense)) > mostParallel*norms[i]
			c.work += int64(len(chosen[i].Columns))
		}
		for _, j := range cut.Columns {
			dense[j] = 0
		}
		if !parallel {
			chosen, norms, room = append(chosen, cut.row), append(norms, norm), room-len(cut.Columns)
		}
	}
	for _, cut := range chosen {
		c.activate(cut)
	}
	return len(chosen) > 0
}
