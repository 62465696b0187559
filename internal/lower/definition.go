package lower

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// definitions writes Clark's completion: an atom is true when a body is, and
// only then. In a recursive step each atom also has a level, and a body supports
// it only from lower levels (Niemelä's level rankings, 2008), so that no cycle
// supports itself.
func (l *lowering) definitions(step hybrid.Step) {
	var levels map[plcc.Lit]hybrid.Linear
	if step.Recursive {
		levels = make(map[plcc.Lit]hybrid.Linear, len(step.Definitions))
		most := int64(len(step.Definitions) - 1)
		for _, d := range step.Definitions {
			levels[d.Atom] = binary(l.number(most, func() int64 { return int64(l.values.Stage[d.Atom]) }), 0, most)
		}
	}
	for _, d := range step.Definitions {
		l.setRule(d.Rule)
		if slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) == 0 }) {
			l.add([]plcc.Lit{d.Atom})
			continue
		}
		supports := []plcc.Lit{-d.Atom}
		for _, body := range d.Bodies {
			l.add(append(negated(body), d.Atom))
			switch {
			case step.Recursive:
				supports = append(supports, l.support(d.Atom, body, levels))
			case len(d.Bodies) > 1:
				supports = append(supports, l.conjunction(body))
			default:
				l.implies(d.Atom, body)
			}
		}
		if step.Recursive || len(d.Bodies) != 1 {
			l.add(supports)
		}
	}
}

// support returns a literal that is true only if the body holds from below the head.
func (l *lowering) support(head plcc.Lit, body []plcc.Lit, levels map[plcc.Lit]hybrid.Linear) plcc.Lit {
	inside := slices.DeleteFunc(slices.Clone(body), func(lit plcc.Lit) bool {
		_, ranked := levels[lit]
		return !ranked
	})
	if len(inside) == 0 {
		return l.conjunction(body)
	}
	supports := l.atom(func() bool {
		stage := l.values.Stage
		return l.values.All(body) && !slices.ContainsFunc(inside, func(lit plcc.Lit) bool { return stage[lit] >= stage[head] })
	})
	l.implies(supports, body)
	for _, lit := range inside {
		l.add([]plcc.Lit{-supports}, levels[lit].Minus(levels[head]).Plus(1))
	}
	return supports
}

// conjunction returns a literal that is true exactly when all of lits are.
func (l *lowering) conjunction(lits []plcc.Lit) plcc.Lit {
	if len(lits) == 1 {
		return lits[0]
	}
	all := l.atom(func() bool { return l.values.All(lits) })
	l.implies(all, lits)
	l.add(append(negated(lits), all))
	return all
}

func (l *lowering) implies(from plcc.Lit, lits []plcc.Lit) {
	for _, lit := range lits {
		l.add([]plcc.Lit{-from, lit})
	}
}

func negated(lits []plcc.Lit) []plcc.Lit {
	opposite := make([]plcc.Lit, len(lits), len(lits)+1)
	for i, lit := range lits {
		opposite[i] = -lit
	}
	return opposite
}
