// A maximum is at least the average of its operands, rounded up: 310 nights over 130
// doctors give someone 3, and someone at most 2. The total of the operands is bounded
// by hard counts that share no atom, a surrogate relaxation (Glover 1965). Branching
// finds the same, but only after the simplex has solved the whole roster several times.

package relax

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// At most mostAverages maxima are bounded, each by a pass over the hard clauses.
	// One of fewer than leastOperands is left to branching.
	mostAverages, leastOperands = 8, 4
	// largestTotal keeps the weights of a total, even times its atoms, from overflowing.
	largestTotal = 1 << 38
)

// raiseMaxima narrows the columns of the maxima that the cost has.
func (l *linearisation) raiseMaxima() {
	tried := 0
	for _, term := range residual.Expand(l.theory, l.theory.Objective(0).Linear).Terms {
		operands := slices.DeleteFunc(slices.Clone(l.theory.Quantity(term.Var).Operands), func(o hybrid.Operand) bool { return o.If != 0 })
		if term.Coef < 0 || len(operands) < leastOperands || tried == mostAverages || l.stopped {
			continue
		}
		tried++
		var total hybrid.Linear
		for _, o := range operands {
			total.Add(1, o.Linear())
		}
		least, ok := l.leastTotal(residual.Expand(l.theory, total.Normal()))
		if !ok {
			continue
		}
		scaled := l.vars[term.Var].Terms[0]
		average := -hybrid.FloorDiv(-least, int64(len(operands)))
		c := &l.Columns[scaled.Var]
		c.Lo = min(max(c.Lo, -hybrid.FloorDiv(-average, scaled.Coef)), c.Hi)
	}
}

// leastTotal returns a value that a form is not below in any solution, unless it is too large.
func (l *linearisation) leastTotal(total hybrid.Linear) (least int64, ok bool) {
	lo, hi := l.theory.Bounds(total)
	if lo < -largestTotal || hi > largestTotal {
		return 0, false
	}
	t := tally{weights: make([]int64, l.theory.NumAtoms()+1), fixed: make([]plcc.Lit, l.theory.NumAtoms()+1)}
	t.constant, _ = l.theory.Bounds(hybrid.Linear{Terms: total.Terms, Const: total.Const})
	for _, w := range total.Lits {
		t.add(w.Lit, w.Weight)
	}
	hard := l.theory.Skeleton().Hard()
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) == 1 && hard.NumCards(i) == 0 {
			t.fixed[lits[0].Atom()] = lits[0]
		}
	}
	// The counts may speak of defined atoms, or of what those add up.
	least = t.least(hard)
	for _, step := range slices.Backward(l.theory.Steps()) {
		if step.Recursive || step.Definitions == nil || t.weights[step.Definitions[0].Atom] == 0 {
			continue
		}
		d := step.Definitions[0]
		weight := t.weights[d.Atom]
		if parts := l.addends(d); parts != nil && max(weight, -weight) <= largestTotal {
			t.weights[d.Atom] = 0
			for _, lit := range parts {
				t.add(lit, weight)
			}
		}
	}
	l.charge(60*int64(hard.Size()) + 20*int64(len(t.weights)))
	return max(least, t.least(hard)), true
}

// tally is a constant plus the weights of the true atoms.
type tally struct {
	constant int64
	weights  []int64    // by atom
	fixed    []plcc.Lit // by atom: its literal that a clause demands, or 0
}

func (t *tally) add(lit plcc.Lit, weight int64) {
	if lit < 0 {
		t.constant, weight = t.constant+weight, -weight
	}
	t.weights[lit.Atom()] += weight
}

// hardCount is a clause that bounds how many of some literals are true.
type hardCount struct {
	lits []plcc.Lit
	gain int64 // what keeping it adds to the least that those literals weigh
}

// least gives each atom its lighter value, and adds the gains of counts that share
// no atom. Those that gain most for their size go first.
func (t *tally) least(hard *plcc.Clauses) int64 {
	least := t.constant
	for atom, weight := range t.weights {
		if t.fixed[atom] > 0 || t.fixed[atom] == 0 && weight < 0 {
			least += weight
		}
	}
	var counts []hardCount
	for i := range hard.Len() {
		card := plcc.Card{Lits: hard.Lits(i), Lo: 1, Hi: int64(len(hard.Lits(i)))}
		if len(card.Lits) == 0 && hard.NumCards(i) == 1 {
			card = hard.Card(i, 0)
		} else if hard.NumCards(i) > 0 {
			continue
		}
		if gain := t.gain(card); gain > 0 {
			counts = append(counts, hardCount{card.Lits, gain})
		}
	}
	density := func(c hardCount) float64 { return float64(c.gain) / float64(len(c.lits)) }
	slices.SortStableFunc(counts, func(a, b hardCount) int { return cmp.Compare(density(b), density(a)) })
	taken := make([]bool, len(t.weights))
	for _, c := range counts {
		if slices.ContainsFunc(c.lits, func(lit plcc.Lit) bool { return taken[lit.Atom()] }) {
			continue
		}
		least += c.gain
		for _, lit := range c.lits {
			taken[lit.Atom()] = true
		}
	}
	return least
}

func (t *tally) gain(card plcc.Card) (gain int64) {
	if card.Negated || card.Weights != nil || !slices.ContainsFunc(card.Lits, func(lit plcc.Lit) bool { return t.weights[lit.Atom()] != 0 }) {
		return 0
	}
	var rises []int64 // what making each open literal true adds
	for _, lit := range card.Lits {
		switch t.fixed[lit.Atom()] {
		case lit:
			card.Lo, card.Hi = card.Lo-1, card.Hi-1
		case 0:
			rises = append(rises, t.weights[lit.Atom()]*int64(cmp.Compare(lit, 0)))
		}
	}
	slices.Sort(rises)
	for i, rise := range rises {
		if int64(i) < card.Lo && rise > 0 || int64(i) >= card.Hi && rise < 0 {
			gain += max(rise, -rise)
		}
	}
	return gain
}
