package encode

import (
	"iter"
	"math"

	"github.com/psc-lang/psc/internal/plcc"
)

// covers yields the minimal sets of literals that reach the threshold. Each is
// valid until the next.
func (t threshold) covers() iter.Seq[[]plcc.Lit] {
	return func(yield func([]plcc.Lit) bool) {
		var cover []plcc.Lit
		var chosen []int
		missing := t.least
		for next := 0; ; {
			if missing > 0 && t.rest[next] >= missing {
				cover, chosen = append(cover, t.lits[next]), append(chosen, next)
				missing -= t.weights[next]
				next++
				continue
			}
			if missing <= 0 && !yield(cover) || len(chosen) == 0 {
				return
			}
			last := len(chosen) - 1
			missing += t.weights[chosen[last]]
			next = chosen[last] + 1
			cover, chosen = cover[:last], chosen[:last]
		}
	}
}

// extent is the size of a CNF.
type extent struct{ clauses, lits float64 }

// extent measures the covers. For weights it has to list them, and gives up
// with an infinite size once their literals pass the limit.
func (t threshold) extent(limit float64) (size extent) {
	if weight := t.weights[0]; weight == t.weights[len(t.weights)-1] {
		width := int((t.least-1)/weight + 1)
		size.clauses = binomial(len(t.lits), width)
		return extent{size.clauses, size.clauses * float64(width)}
	}
	for cover := range t.covers() {
		size.clauses++
		if size.lits += float64(len(cover)); size.lits > limit {
			return extent{math.Inf(1), math.Inf(1)}
		}
	}
	return size
}

func binomial(n, k int) float64 {
	ways := 1.0
	for i := range min(k, n-k) {
		ways = ways * float64(n-i) / float64(i+1)
	}
	return math.Round(ways)
}

// ban is a conjunction: none of the thresholds is reached.
type ban []threshold

// newBan returns the ban for a c-atom that is not negated.
func newBan(card plcc.Card) (both ban) {
	for _, side := range [...]plcc.Card{Complement(card), card} {
		if side.Hi < side.Total() {
			both = append(both, newThreshold(side, side.Hi+1))
		}
	}
	return both
}

// disjuncts returns a c-atom as a disjunction of c-atoms that are not negated.
func disjuncts(card plcc.Card) []plcc.Card {
	if !card.Negated {
		return []plcc.Card{card}
	}
	return []plcc.Card{
		{Lits: card.Lits, Weights: card.Weights, Lo: 0, Hi: card.Lo - 1},
		{Lits: card.Lits, Weights: card.Weights, Lo: card.Hi + 1, Hi: card.Total()},
	}
}

// Complement returns the same c-atom as bounds on its false literals.
func Complement(card plcc.Card) plcc.Card {
	total := card.Total()
	card.Lits, card.Lo, card.Hi = negated(card.Lits), total-card.Hi, total-card.Lo
	return card
}

// distributedExtent is the size of what distribute writes.
func distributedExtent(prefix int, bans []ban, limit float64) extent {
	size := extent{1, float64(prefix)}
	for _, disjunct := range bans {
		var factor extent
		for _, t := range disjunct {
			part := t.extent(limit)
			factor = extent{factor.clauses + part.clauses, factor.lits + part.lits}
		}
		if math.IsInf(factor.lits, 1) {
			return factor
		}
		size = extent{size.clauses * factor.clauses, size.lits*factor.clauses + size.clauses*factor.lits}
	}
	return size
}

// distribute writes the CNF of a clause of literals and bans, with no new atom.
func (c *circuit) distribute(prefix []plcc.Lit, bans []ban) {
	if len(bans) == 0 {
		c.clause(prefix...)
		return
	}
	clause := prefix
	for _, t := range bans[0] {
		for cover := range t.covers() {
			if c.halted {
				return
			}
			clause = clause[:len(prefix)]
			for _, lit := range cover {
				clause = append(clause, -lit)
			}
			c.distribute(clause, bans[1:])
		}
	}
}

func (c *compiler) takeBans(cl *clause) (bans []ban) {
	for _, card := range c.take(cl) {
		for _, part := range disjuncts(card) {
			bans = append(bans, newBan(part))
		}
	}
	return bans
}

func (c *compiler) measureExpansion(cl *clause) {
	bans := c.takeBans(cl)
	if len(bans) == 0 {
		return
	}
	repeated := len(cl.lits)
	for _, kept := range cl.cards {
		repeated += len(kept.Lits)
	}
	if size := distributedExtent(repeated, bans, maxWritten-c.written); c.admit(size.lits) {
		c.written += size.lits
	}
}

// expand is the basic encoding. Only a soft clause needs a new atom, so that
// its penalty is paid once.
func (c *compiler) expand(cl *clause) {
	bans := c.takeBans(cl)
	if len(bans) == 0 {
		c.store(cl)
		return
	}
	if cl.penalty > 0 {
		c.harden(cl)
	}
	c.beside = cl.cards
	c.distribute(cl.lits, bans)
}
