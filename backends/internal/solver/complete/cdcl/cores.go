// Core-guided search by OLL (Andres et al., 2012; Morgado, Dodaro and Marques-Silva,
// 2014), with stratification, hardening, and weight-aware core extraction (Berg and
// Järvisalo, 2017).

package cdcl

import (
	"math"
	"slices"
	"sort"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// Shrinking and exhausting make each core worth more, and leave time for fewer.
const (
	shrinkConflicts  = 300     // for dropping one literal of a core
	shrinkWork       = 1 << 18 // ticks for a batch of cores, besides what finding it took
	exhaustConflicts = 1000    // for proving one more true term of a core
	exhaustWork      = 1 << 20 // ticks for doing that to a batch
	coreSpread       = 2       // how many times larger than the smallest a core of one batch may be
)

// coreSearch is the state of OLL. A core is a set of terms of which one must
// be true. Its least weight goes to the lower bound, and new terms charge that
// weight again for a second true term, a third, and so on.
type coreSearch struct {
	started bool
	stratum int64      // only terms of at least this weight are assumed false
	pending []*counter // cores whose new terms wait until no other core is left
}

// raiseLowerBound extracts cores, from the heaviest terms down.
func (o *optimiser) raiseLowerBound() {
	if !o.cores.started && o.open() {
		o.cores.started, o.cores.stratum = true, math.MaxInt64
		if technique.CostCliques.On(o.ctx) {
			o.mergeCliques()
		}
		o.cost.tidy()
		o.lowerStratum()
	}
	for o.inTurn() {
		o.harden()
		o.publishLowerBound()
		assumed, start := o.heavyTerms(), o.Work()
		switch o.solveWithout(assumed, math.MaxInt64) {
		case sat.Satisfiable:
			o.widen()
		case sat.Unsatisfiable:
			o.chargeCores(assumed, o.Work()-start)
		case sat.Unknown:
			// The last few cores of a stratum can be far harder than those that follow.
			o.countPendingCores()
		}
	}
	o.publishLowerBound()
}

// solveWithout assumes that the terms are false.
func (o *optimiser) solveWithout(terms []*term, conflicts int64) sat.Status {
	return o.solve(conflicts, append([]plcc.Lit{-o.cheaper}, wishes(terms)...)...)
}

// chargeCores takes the solver's cores, the smallest first, as far as their
// terms still have weight. It shrinks them for about the work that they took.
func (o *optimiser) chargeCores(assumed []*term, work int64) {
	cores := o.solver.Cores()
	slices.SortStableFunc(cores, func(a, b []plcc.Lit) int { return len(a) - len(b) })
	byWish := make(map[plcc.Lit]*term, len(assumed))
	for _, t := range assumed {
		byWish[-t.lit] = t
	}
	end := o.Work() + work + shrinkWork
	for _, lits := range cores {
		var core []*term
		for _, l := range lits {
			if t := byWish[l]; t != nil {
				core = append(core, t)
			}
		}
		if !o.open() || len(lits) > coreSpread*len(cores[0]) {
			return
		}
		if slices.ContainsFunc(core, func(t *term) bool { return t.weight < o.cores.stratum }) {
			continue
		}
		slices.SortStableFunc(core, heavierFirst)
		core = o.shrink(core, end)
		if len(core) > 0 {
			o.charge(core)
		}
	}
}

// widen brings more terms into play once those assumed can all be false.
func (o *optimiser) widen() {
	if len(o.cores.pending) > 0 {
		o.countPendingCores()
	} else {
		o.lowerStratum()
	}
}

func (o *optimiser) heavyTerms() []*term {
	terms := o.cost.terms
	return terms[:sort.Search(len(terms), func(i int) bool { return terms[i].weight < o.cores.stratum })]
}

// lowerStratum takes in the heaviest term left out, and all of at least half its weight.
func (o *optimiser) lowerStratum() {
	if light := o.cost.terms[len(o.heavyTerms()):]; len(light) > 0 {
		o.cores.stratum = (light[0].weight + 1) / 2
	}
}

// harden makes the terms false that no cheaper solution can afford, and
// settles those that have a value for good.
func (o *optimiser) harden() {
	for i := 0; i < len(o.cost.terms) && !o.proved(); i++ { // charging may add terms
		switch t := o.cost.terms[i]; {
		case t.weight == 0:
		case o.solver.Fixed(t.lit):
			o.charge([]*term{t})
		case o.solver.Fixed(-t.lit):
			t.weight = 0
		case t.weight >= o.upper-o.cost.constant:
			o.solver.Add([]plcc.Lit{-t.lit})
			t.weight = 0
		}
	}
	o.cost.tidy()
}

// failed returns the terms whose negations are in the solver's core.
func failed(terms []*term, core []plcc.Lit) []*term {
	slices.Sort(core)
	var found []*term
	for _, t := range terms {
		if _, in := slices.BinarySearch(core, -t.lit); in {
			found = append(found, t)
		}
	}
	return found
}

// shrink tries a core without each of its terms, the lightest first, until the work reaches end.
func (o *optimiser) shrink(core []*term, end int64) []*term {
	var needed []*term
	for len(core) > 0 && len(needed)+len(core) > 1 && o.Work() < end {
		last := core[len(core)-1]
		core = core[:len(core)-1]
		if o.solveWithout(slices.Concat(needed, core), shrinkConflicts) == sat.Unsatisfiable {
			needed, core = failed(needed, o.solver.Core()), failed(core, o.solver.Core())
			continue
		}
		needed = append(needed, last)
		if !o.open() {
			break
		}
	}
	return append(needed, core...)
}

// charge moves a core's least weight to the lower bound.
func (o *optimiser) charge(core []*term) {
	weight := core[0].weight
	lits := make([]plcc.Lit, len(core))
	for i, t := range core {
		weight, lits[i] = min(weight, t.weight), t.lit
	}
	o.cost.constant += weight
	o.solver.Add(lits)
	for _, t := range core {
		t.weight -= weight
		if t.counter != nil {
			o.addCountTerm(t.counter, t.count+1)
			t.counter = nil
		}
	}
	if len(core) > 1 {
		o.cores.pending = append(o.cores.pending, &counter{root: newTotalizer(lits), weight: weight})
	}
}

// addCountTerm returns the new term for so many of a counter's inputs, or nil if it has fewer.
func (o *optimiser) addCountTerm(c *counter, count int) *term {
	if count > c.root.inputs {
		return nil
	}
	t := &term{lit: c.root.atLeast(o.solver, count), weight: c.weight, counter: c, count: count}
	o.cost.terms = append(o.cost.terms, t)
	return t
}

func (o *optimiser) countPendingCores() {
	end := min(o.turnEnd, o.Work()+exhaustWork)
	for _, c := range o.cores.pending {
		if o.open() {
			o.exhaust(o.addCountTerm(c, 2), end)
		}
	}
	o.cores.pending = nil
	o.cost.tidy()
}

// exhaust charges a counter's terms for as long as each is a core by itself.
func (o *optimiser) exhaust(t *term, end int64) {
	for o.Work() < end && o.solveWithout([]*term{t}, exhaustConflicts) == sat.Unsatisfiable {
		terms := len(o.cost.terms)
		if o.charge([]*term{t}); len(o.cost.terms) == terms {
			return
		}
		t = o.cost.terms[terms]
	}
}
