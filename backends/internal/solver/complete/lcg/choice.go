// Differences whose gap depends on a choice, as the length of a step does on its
// machine. The least gap holds whatever is chosen, as in CP-SAT's "greater than at
// least one of".

package lcg

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/propagator"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// maxOptions is the most literals of a choice. Each becomes an arc, which is
// looked at whenever a bound moves.
const maxOptions = 64

// choices has, for each literal of a hard exactly-one bound, all the literals of the first such.
type choices map[plcc.Lit][]plcc.Lit

func (n *Needs) findChoices(ctx context.Context) choices {
	found, hard := choices{}, n.theory.Skeleton().Hard()
	if !n.allHard || n.theory.NumVars() < 2 || !technique.LeastGaps.On(ctx) {
		return found
	}
	for i := range hard.Len() {
		if hard.NumCards(i) != 1 || len(hard.Lits(i)) > 0 {
			continue
		}
		if card := hard.Card(i, 0); card.Lo == 1 && card.Hi == 1 && card.Weights == nil && !card.Negated && len(card.Lits) <= maxOptions {
			for _, l := range card.Lits {
				if found[l] == nil {
					found[l] = card.Lits
				}
			}
		}
	}
	return found
}

// split returns a difference for each option, if the literals that add to its gap are of one choice.
func (c choices) split(d propagator.Difference, lits []hybrid.Weighted) []propagator.Difference {
	options := c[lits[0].Lit]
	if len(lits) > len(options) {
		return nil
	}
	split := make([]propagator.Difference, len(options))
	for i, option := range options {
		split[i], split[i].Guard = d, option
	}
	for _, w := range lits {
		i := slices.Index(options, w.Lit)
		if i < 0 {
			return nil
		}
		split[i].Gap += w.Weight
	}
	return split
}

// leastGaps returns, for each choice whose options all imply a gap between the same
// two integers, the least of those under the given guard.
func (c choices) leastGaps(all []propagator.Difference, always plcc.Lit) (least []propagator.Difference) {
	type key struct {
		from, to sat.Int
		option   plcc.Lit
	}
	gaps := map[key]int64{}
	for _, d := range all {
		if c[d.Guard] != nil {
			gaps[key{d.From, d.To, d.Guard}] = d.Gap
		}
	}
	for _, d := range all {
		options := c[d.Guard]
		if options == nil || options[0] != d.Guard {
			continue
		}
		covered := true
		for _, option := range options {
			gap, implied := gaps[key{d.From, d.To, option}]
			d.Gap, covered = min(d.Gap, gap), covered && implied
		}
		d.Guard = always
		if covered {
			least = append(least, d)
		}
	}
	return least
}
