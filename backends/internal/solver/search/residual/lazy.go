package residual

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// lazy works out atoms and quantities when they are asked for, so that the cost
// of a candidate does not depend on the size of the part that the search covers.
type lazy struct {
	*Meanings
	values hybrid.Values
	given  []bool // by atom: it is set from outside
	// A value is current if its stamp is now.
	now                 int64
	atomStamp, varStamp []int64
	work                int64
}

func newLazy(t *hybrid.Theory, given []bool) lazy {
	atoms, vars := t.NumAtoms()+1, t.NumVars()+1
	return lazy{
		Meanings: NewMeanings(t), values: hybrid.Values{Atoms: make(plcc.Assignment, atoms), Vars: make([]int64, vars)},
		given: given, atomStamp: make([]int64, atoms), varStamp: make([]int64, vars),
	}
}

func (z *lazy) holds(lit plcc.Lit) bool {
	z.work += 6
	if atom := lit.Atom(); z.theory.Role(atom) != hybrid.Decided && !z.given[atom] && z.atomStamp[atom] != z.now {
		z.atomStamp[atom] = z.now
		z.derive(atom)
	}
	return z.values.Atoms.Holds(lit)
}

func (z *lazy) present(condition plcc.Lit) bool { return condition == 0 || z.holds(condition) }

func (z *lazy) all(lits []plcc.Lit) bool {
	for _, lit := range lits {
		if !z.holds(lit) {
			return false
		}
	}
	return true
}

func (z *lazy) derive(atom plcc.Lit) {
	if z.theory.Role(atom) == hybrid.Fitted {
		z.values.Atoms[atom] = z.overload(atom) <= 0
		return
	}
	if z.Certain(atom) {
		z.values.Atoms[atom] = true
		return
	}
	step := z.step(atom)
	if step.Comparison != nil {
		z.values.Atoms[atom] = z.linear(step.Comparison.Linear) <= 0
		return
	}
	for _, d := range step.Definitions {
		if !z.given[d.Atom] {
			z.values.Atoms[d.Atom], z.atomStamp[d.Atom] = z.Certain(d.Atom), z.now
		}
	}
	for grown := true; grown; {
		grown = false
		for _, d := range step.Definitions {
			if !z.given[d.Atom] && !z.values.Atoms[d.Atom] && slices.ContainsFunc(d.Bodies, z.all) {
				z.values.Atoms[d.Atom], grown = true, step.Recursive
			}
		}
	}
}

// overload returns by how much the peak of a Fitted atom's resource exceeds its capacity.
func (z *lazy) overload(atom plcc.Lit) int64 {
	r := &z.theory.Resources()[z.index[atom]]
	for _, task := range r.Tasks {
		z.present(task.If)
		z.affine(task.Start)
	}
	z.work += 200 * int64(len(r.Tasks))
	_, peak := z.values.Peak(r)
	return peak - r.Capacity
}

func (z *lazy) affine(a hybrid.Affine) int64 { return a.Coef*z.value(a.Var) + a.Const }

func (z *lazy) linear(l hybrid.Linear) int64 {
	for _, w := range l.Lits {
		z.holds(w.Lit)
	}
	for _, term := range l.Terms {
		z.value(term.Var)
	}
	return z.values.Linear(l)
}

func (z *lazy) value(v hybrid.Var) int64 {
	z.work += 8
	q, value := z.theory.Quantity(v), &z.values.Vars[v]
	if q.Op == hybrid.Integer || z.varStamp[v] == z.now {
		return *value
	}
	z.varStamp[v] = z.now
	switch q.Op {
	case hybrid.Sum:
		*value = z.linear(q.Linear)
	case hybrid.Quotient:
		*value = hybrid.FloorDiv(z.affine(q.Dividend), q.Divisor)
	default:
		*value = -hybrid.Unbounded
		for _, o := range q.Operands {
			if z.present(o.If) {
				*value = max(*value, z.affine(o.Affine))
			}
		}
		if *value == -hybrid.Unbounded {
			*value = 0
		}
	}
	return *value
}

func (z *lazy) total(card plcc.Card) (sum int64) {
	for i, lit := range card.Lits {
		if z.holds(lit) {
			sum += card.Weight(i)
		}
	}
	return sum
}

func (z *lazy) clauseHolds(clauses *plcc.Clauses, i int) bool {
	z.work += 15
	if slices.ContainsFunc(clauses.Lits(i), z.holds) {
		return true
	}
	for j := range clauses.NumCards(i) {
		card := clauses.Card(i, j)
		if sum := z.total(card); (card.Lo <= sum && sum <= card.Hi) != card.Negated {
			return true
		}
	}
	return false
}

// distance says how far a violated clause is from holding by way of its nearest
// sum, in units of that sum's typical part. Without a sum it is 0.
func (z *lazy) distance(clauses *plcc.Clauses, i int) (least float64) {
	consider := func(excess int64, unit float64) {
		if d := float64(excess) / unit; excess > 0 && (least == 0 || d < least) {
			least = d
		}
	}
	for _, lit := range clauses.Lits(i) {
		switch z.theory.Role(lit) {
		case hybrid.Compared:
			l := z.step(lit).Comparison.Linear
			lo, hi := z.theory.Bounds(l)
			value := z.linear(l)
			consider(max(value, 1-value), float64(hi-lo+1)/float64(len(l.Lits)+partsOfRange*len(l.Terms)))
		case hybrid.Fitted:
			consider(z.overload(lit), 1)
		}
	}
	for card := range clauses.Cards(i) {
		sum := z.total(card)
		consider(max(card.Lo-sum, sum-card.Hi), float64(card.Total())/float64(len(card.Lits)))
	}
	return least
}

// partsOfRange is how many violated clauses it is worth to miss by a quantity's whole range.
const partsOfRange = 100
