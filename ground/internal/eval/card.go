package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/ground/internal/limit"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// beyondSums is outside the range of any c-atom, yet safe to shift by a sum.
	beyondSums = plcc.MaxSum + 1
	// longList is the length from which repeats are dropped to save memory.
	longList = 1 << 16
)

// card is a c-atom, planned.
type card struct {
	source   *ir.Cardinality
	negated  bool        // as it stands in the disjunction
	lo, hi   *query.Term // nil when absent
	set, bag []element
	needs    []query.Slot
	reusable bool // it leaves out a variable of the clause, so instances may share it
}

func (j job) planCard(body *query.Query, c *ir.Cardinality, positive bool) *card {
	scope := body.Scope()
	planned := &card{source: c, negated: !positive, lo: scope.Term(c.Lo), hi: scope.Term(c.Hi), needs: scope.Free([]ir.Item{c})}
	planned.reusable = len(planned.needs) < len(scope.Globals())
	for i := range c.Elements {
		if e := j.planElement(body.Inner(c.Elements[i].Locals), &c.Elements[i]); e.weight == nil {
			planned.set = append(planned.set, e)
		} else {
			planned.bag = append(planned.bag, e)
		}
	}
	return planned
}

// cost estimates the work for one instance.
func (c *card) cost() float64 {
	cost := float64(limit.CardSize)
	for _, e := range slices.Concat(c.set, c.bag) {
		cost += e.query.Cost() + e.query.Bindings()
	}
	return cost
}

// collector is a c-atom, compiled: it gathers the literals of each instance.
type collector struct {
	*card
	job
	machine      *query.Machine
	least, most  func() (query.Value, bool)
	sets, bags   []func() bool
	ghosts       ghosts
	previous     []query.Value // of needs, if the c-atom is reusable and was collected
	lits         []plcc.Lit
	weights      []int64
	weighing     bool  // the sets are done and the bags have begun
	constant     int64 // from negated atoms outside their domains
	room         int64 // how much weight may still come
	places       int   // the weights are in units of 10^-places, and so are the next two
	lower, upper int64
	bounds       [2]query.Value // as written
	result       *plcc.Card
}

func (j job) newCollector(m *query.Machine, planned *card, result *plcc.Card) *collector {
	c := &collector{card: planned, job: j, machine: m, result: result, ghosts: newGhosts(planned.source.Elements)}
	c.least, c.most = compileBound(m, planned.lo, -beyondSums), compileBound(m, planned.hi, beyondSums)
	for _, e := range planned.set {
		c.sets = append(c.sets, c.compileSet(e))
	}
	for _, e := range planned.bag {
		c.bags = append(c.bags, c.compileBag(e))
	}
	return c
}

func compileBound(m *query.Machine, bound *query.Term, absent int64) func() (query.Value, bool) {
	if bound == nil {
		return func() (query.Value, bool) { return query.Value{N: absent}, true }
	}
	return m.Number(bound, "a bound")
}

func (c *collector) compileSet(e element) func() bool {
	if e.literal.direct {
		if run := c.machine.CompileSweep(e.query, e.literal.poly, c.addProgression); run != nil {
			return run
		}
	}
	finder := c.newFinder(c.machine, e.literal)
	return c.machine.Compile(e.query, func() bool {
		lit, ok := finder.find()
		if !ok || lit != 0 {
			return ok && c.add(lit)
		}
		if c.ghosts.add(finder) {
			c.constant++
		}
		return c.fits(c.ghosts.size())
	})
}

func (c *collector) compileBag(e element) func() bool {
	finder, weigh := c.newFinder(c.machine, e.literal), c.machine.Number(e.weight, "a weight")
	return c.machine.Compile(e.query, func() bool {
		lit, ok := finder.find()
		if !ok {
			return false
		}
		v, ok := weigh()
		weight := v.N
		if ok && int(v.Places) != c.places {
			weight = c.align(v)
		}
		switch {
		case !ok:
			return false
		case weight > c.room || weight < -c.room:
			return c.machine.Fail(c.source.At, "the sum of these weights could overflow", "their sizes must add up to less than 2^62")
		}
		c.room -= max(weight, -weight)
		if lit == 0 {
			c.constant += weight
			return true
		}
		c.weights = append(c.weights, weight)
		return c.add(lit)
	})
}

func (c *collector) add(lit plcc.Lit) bool {
	if len(c.lits) == cap(c.lits) && !c.reserve(1) {
		return false
	}
	c.lits = append(c.lits, lit)
	return true
}

func (c *collector) addProgression(first, stride int64, count int) bool {
	if len(c.lits)+count > cap(c.lits) && !c.reserve(count) {
		return false
	}
	start := len(c.lits)
	c.lits = c.lits[:start+count]
	for i, added := 0, c.lits[start:]; i < len(added); i++ {
		added[i] = plcc.Lit(first)
		first += stride
	}
	return true
}

func (c *collector) reserve(count int) bool {
	if !c.weighing && len(c.lits) >= longList {
		c.lits = c.out.seen.distinct(c.lits)
	}
	if c.weighing && !c.fits(len(c.lits)*bagEntrySize) {
		return false
	}
	c.lits = slices.Grow(c.lits, len(c.lits)+count)
	if c.weighing {
		c.weights = slices.Grow(c.weights, cap(c.lits)-len(c.weights))
	}
	return true
}

func (c *collector) fits(size int) bool {
	return size <= c.limits.Size || c.machine.Halt(c.limits.tooLarge(c.source.At))
}

// unchanged reports whether the last instance's c-atom is also this one's.
func (c *collector) unchanged() bool {
	same := c.previous != nil
	if !same {
		c.previous = make([]query.Value, len(c.needs))
	}
	for i, slot := range c.needs {
		same = same && c.previous[i] == c.machine.Registers[slot]
		c.previous[i] = c.machine.Registers[slot]
	}
	return same
}

// collect sets the result to the c-atom of the current binding.
func (c *collector) collect() (ok bool) {
	if c.reusable && c.unchanged() {
		return true
	}
	if c.bounds[0], ok = c.least(); !ok {
		return false
	}
	if c.bounds[1], ok = c.most(); !ok {
		return false
	}
	c.lits, c.constant, c.places, c.weighing = c.lits[:0], 0, 0, false
	c.ghosts.tuples.Reset()
	if !runAll(c.sets) || len(c.bags) > 0 && !c.collectBags() {
		return false
	}
	c.lower, c.upper = c.bounds[0].N, c.bounds[1].N
	if c.decimals {
		// A decimal is never whole in a coarser unit, so its ceiling is one above its floor.
		c.lower, c.upper = c.floor(c.bounds[0]), c.floor(c.bounds[1])
		if int(c.bounds[0].Places) > c.places {
			c.lower++
		}
	}
	c.result.Lits, c.result.Negated = c.lits, c.negated
	c.result.Lo = min(max(c.lower, -beyondSums), beyondSums) - c.constant
	c.result.Hi = min(max(c.upper, -beyondSums), beyondSums) - c.constant
	return true
}

// collectBags gives each member of the set a weight of 1, as the builder would
// add up its repeats, and then adds the weighted elements.
func (c *collector) collectBags() bool {
	c.lits, c.weights, c.weighing = c.out.seen.distinct(c.lits), c.weights[:0], true
	for range c.lits {
		c.weights = append(c.weights, 1)
	}
	c.room = plcc.MaxSum - int64(len(c.lits)) - c.constant
	ok := runAll(c.bags)
	c.result.Weights = c.weights
	return ok
}

func runAll(runs []func() bool) bool {
	for _, run := range runs {
		if !run() {
			return false
		}
	}
	return true
}
