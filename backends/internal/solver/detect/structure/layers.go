package structure

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// recovered stands for the clause of a bound that binary clauses imply.
const recovered = -1

// bound limits how many of some literals are true: from below if it is a
// demand, from above if it is a capacity.
type bound struct {
	lits   []plcc.Lit
	limit  int
	clause int  // the hard clause that says so, or recovered
	exact  bool // the clause also has this limit on the other side
}

// layer is a family of bounds that share no literal, such as the rows of a matrix.
type layer struct {
	bounds []bound
	atoms  int
	owners []int32 // by literal + atoms: 1 + the index of its bound
}

func newLayer(atoms int) *layer {
	return &layer{atoms: atoms, owners: make([]int32, 2*atoms+1)}
}

// owner returns the index of the bound that has lit, or -1.
func (l *layer) owner(lit plcc.Lit) int { return int(l.owners[int(lit)+l.atoms]) - 1 }

func (l *layer) has(lit plcc.Lit) bool { return l.owner(lit) >= 0 }

func (l *layer) add(b bound) {
	l.bounds = append(l.bounds, b)
	for _, lit := range b.lits {
		l.owners[int(lit)+l.atoms] = int32(len(l.bounds))
	}
}

// around returns the one bound that has all the literals, or nil.
func (l *layer) around(lits []plcc.Lit) *bound {
	owner := l.owner(lits[0])
	if owner < 0 || slices.ContainsFunc(lits, func(lit plcc.Lit) bool { return l.owner(lit) != owner }) {
		return nil
	}
	return &l.bounds[owner]
}

// stack sorts bounds into a few layers, each into the first with room for it.
// Rules ground one family at a time, so the layers tend to be those families.
type stack struct {
	layers      []*layer
	atoms, most int
}

func (s *stack) add(b bound) {
	for _, l := range s.layers {
		if !slices.ContainsFunc(b.lits, l.has) {
			l.add(b)
			return
		}
	}
	if len(s.layers) < s.most {
		s.layers = append(s.layers, newLayer(s.atoms))
		s.layers[len(s.layers)-1].add(b)
	}
}

// counted returns the literals of a clause that is one unnegated c-atom, and how
// many of them are true at least and at most. Of a c-atom's two readings, it
// takes that of an at-most-one group, and otherwise the mostly positive one.
func counted(clauses *plcc.Clauses, i int) (lits []plcc.Lit, lo, hi int) {
	if clauses.NumCards(i) != 1 || len(clauses.Lits(i)) > 0 {
		return nil, 0, 0
	}
	card := clauses.Card(i, 0)
	if card.Negated {
		return nil, 0, 0
	}
	n := len(card.Lits)
	lo, hi = countRange(card)
	negative := 0
	for _, lit := range card.Lits {
		if lit < 0 {
			negative++
		}
	}
	asWritten, mirrored := hi == 1, lo == n-1
	if asWritten == mirrored {
		mirrored = 2*negative > n
	}
	if !mirrored {
		return card.Lits, lo, hi
	}
	lits = make([]plcc.Lit, n)
	for j, lit := range card.Lits {
		lits[j] = -lit
	}
	return lits, n - hi, n - lo
}

// countRange returns how many true literals a c-atom needs and allows.
func countRange(card plcc.Card) (lo, hi int) {
	if card.Weights == nil {
		return int(card.Lo), int(card.Hi)
	}
	weights := slices.Sorted(slices.Values(card.Weights))
	for sum := int64(0); sum < card.Lo; lo++ {
		sum += weights[len(weights)-1-lo]
	}
	for sum := int64(0); hi < len(weights) && sum+weights[hi] <= card.Hi; hi++ {
		sum += weights[hi]
	}
	return lo, hi
}
