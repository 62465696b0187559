// Decisions by belief propagation (Pearl, 1982), as in belief-guided decimation
// (Montanari, Ricci-Tersenghi and Semerjian, 2007).

package sat

// Bounds that keep messages and odds finite.
const (
	minMessage = 1e-4
	maxMessage = 1e4
	minOdds    = 1e-15
	maxOdds    = 1e15
)

const (
	priorSpread    = 0.5 // more makes restarts differ more, and follow the beliefs less
	settlingSweeps = 5   // more makes the first decision better, and a restart dearer
)

// beliefs estimate, by loopy belief propagation, in what share of the solutions
// each literal holds. Where exactly-one constraints cross, as in a Latin square
// or an exact cover, deciding the likeliest literal saves most of the conflicts.
type beliefs struct {
	factors
	odds    []float32 // by literal: its prior, divided by its messages
	open    []openMember
	choices []lit // the members of exactly-one constraints
}

type openMember struct {
	member uint32
	odds   float32 // without this factor's message
}

// newBeliefs returns nil if the theory does not suit them.
func (s *Solver) newBeliefs() *beliefs {
	f, dominant := s.findFactors()
	s.ticks += s.size()
	if !dominant {
		return nil
	}
	b := &beliefs{factors: f, odds: make([]float32, len(s.values)), open: make([]openMember, len(s.vars))}
	for _, f := range b.list {
		for _, m := range b.members[f.start:f.end] {
			if f.none == 0 && b.odds[m.lit] == 0 {
				b.choices, b.odds[m.lit] = append(b.choices, m.lit), 1
			}
		}
	}
	for l := range b.odds {
		b.odds[l] = 1
	}
	return b
}

// descentTicks estimates the work of deciding every variable.
func (b *beliefs) descentTicks() int64 { return int64(len(b.list)) * int64(len(b.members)) / 64 }

// shakeBeliefs starts again from slightly random odds. Otherwise every restart
// would repeat the first decisions, right or wrong.
func (s *Solver) shakeBeliefs() {
	b := s.beliefs
	for i := range b.members {
		b.members[i].message = 1
	}
	for l := 0; l < len(b.odds); l += 2 {
		odds := float32(1 + priorSpread*(s.random.Float64()-0.5))
		b.odds[l], b.odds[l+1] = odds, 1/odds
	}
	for range settlingSweeps {
		s.updateBeliefs()
	}
}

// likeliest updates every message once, and returns the unassigned member of an
// exactly-one constraint with the best odds, or never.
func (s *Solver) likeliest() lit {
	b := s.beliefs
	s.updateBeliefs()
	best, bestOdds := never, float32(0)
	for _, l := range b.choices {
		if odds := b.odds[l]; odds > bestOdds && s.values[l] == unassigned {
			best, bestOdds = l, odds
		}
	}
	return best
}

func (s *Solver) updateBeliefs() {
	b, updates := s.beliefs, 0
	for _, f := range b.list {
		updates += b.update(f, s.values)
	}
	s.ticks += int64(len(b.list)/2 + len(b.members)/12 + updates/3)
}

// update sends a factor's messages to its unassigned members, and returns their number.
func (b *beliefs) update(f factor, values []truth) int {
	var count uint32
	for i := f.start; i < f.end; i++ {
		b.open[count].member = i
		count += 1 - uint32(values[b.members[i].lit]&1)
	}
	open, total := b.open[:count], f.none
	for i := range open {
		m := &b.members[open[i].member]
		open[i].odds = b.odds[m.lit] * m.message
		total += open[i].odds
	}
	for _, o := range open {
		m := &b.members[o.member]
		others := clamp(total-o.odds, minMessage*total, total) // the difference may be all rounding
		m.message = clamp(others, minMessage, maxMessage)
		odds := clamp(o.odds/m.message, minOdds, maxOdds)
		b.odds[m.lit], b.odds[m.lit.not()] = odds, 1/odds
	}
	return len(open)
}

// clamp is quicker than min and max, which must mind NaN.
func clamp(x, least, most float32) float32 {
	switch {
	case x < least:
		return least
	case x > most:
		return most
	}
	return x
}
