package hybrid

import (
	"cmp"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// MaxMagnitude bounds the sizes of a linear form's parts, added up, and likewise
// those of all costs, of a resource's amounts, and of a task's end. It leaves
// room to add sixteen such numbers, which lowering and the propagators rely on.
const MaxMagnitude = 1 << 58

// Linear is Const, plus the weights of the true literals, plus multiples of
// quantities. In a theory its literals are ascending atoms, its quantities
// ascend, and no factor is 0.
type Linear struct {
	Lits  []Weighted
	Terms []Term
	Const int64
}

// Weighted is a literal that counts Weight when it is true.
type Weighted struct {
	Lit    plcc.Lit
	Weight int64
}

// Term is a multiple of a quantity.
type Term struct {
	Var  Var
	Coef int64
}

// Affine is Coef times Var, plus Const. For a constant, Var and Coef are 0.
type Affine struct {
	Var         Var
	Coef, Const int64
}

// Linear returns the same value as a linear form.
func (a Affine) Linear() Linear {
	if a.Var == 0 {
		return Linear{Const: a.Const}
	}
	return Linear{Terms: []Term{{a.Var, a.Coef}}, Const: a.Const}
}

// Constant reports whether the form is just its Const.
func (l Linear) Constant() bool { return len(l.Lits)+len(l.Terms) == 0 }

// Add adds factor times other to l, in l's storage. A number that overflows
// sticks at a size that a [Builder] refuses.
func (l *Linear) Add(factor int64, other Linear) {
	for _, w := range other.Lits {
		l.Lits = append(l.Lits, Weighted{w.Lit, times(factor, w.Weight)})
	}
	for _, t := range other.Terms {
		l.Terms = append(l.Terms, Term{t.Var, times(factor, t.Coef)})
	}
	l.Const = plus(l.Const, times(factor, other.Const))
}

// Times returns a new form that is factor times l.
func (l Linear) Times(factor int64) Linear {
	product := Linear{Lits: make([]Weighted, 0, len(l.Lits)), Terms: make([]Term, 0, len(l.Terms))}
	product.Add(factor, l)
	return product
}

// Minus returns a new form that is l less other.
func (l Linear) Minus(other Linear) Linear {
	difference := l.Times(1)
	difference.Add(-1, other)
	return difference
}

// Plus returns l with n added. The two share their storage.
func (l Linear) Plus(n int64) Linear {
	return Linear{slices.Clip(l.Lits), slices.Clip(l.Terms), plus(l.Const, n)}
}

// Normal returns a new form with the same value, as a theory would hold it.
func (l Linear) Normal() Linear {
	l = l.Times(1)
	for i, w := range l.Lits {
		if w.Lit < 0 {
			l.Lits[i], l.Const = Weighted{-w.Lit, -w.Weight}, plus(l.Const, w.Weight)
		}
	}
	l.Lits = merge(l.Lits, func(w Weighted) int32 { return int32(w.Lit) }, func(w *Weighted) *int64 { return &w.Weight })
	l.Terms = merge(l.Terms, func(t Term) int32 { return int32(t.Var) }, func(t *Term) *int64 { return &t.Coef })
	return l
}

// merge sorts the parts, adds up the factors of equal keys, and drops zeros.
func merge[P Weighted | Term](parts []P, key func(P) int32, factor func(*P) *int64) []P {
	slices.SortFunc(parts, func(a, b P) int { return cmp.Compare(key(a), key(b)) })
	kept := 0
	for i := 0; i < len(parts); {
		parts[kept] = parts[i]
		total := factor(&parts[kept])
		for i++; i < len(parts) && key(parts[i]) == key(parts[kept]); i++ {
			*total = plus(*total, *factor(&parts[i]))
		}
		if *total != 0 {
			kept++
		}
	}
	return parts[:kept:kept]
}

// Card returns the c-atom that says that l, which has no quantities, is from lo to hi.
func (l Linear) Card(lo, hi int64) plcc.Card {
	card := plcc.Card{
		Lits: make([]plcc.Lit, len(l.Lits)), Weights: make([]int64, len(l.Lits)),
		Lo: plus(lo, -l.Const), Hi: plus(hi, -l.Const),
	}
	for i, w := range l.Lits {
		card.Lits[i], card.Weights[i] = w.Lit, w.Weight
	}
	return card
}

// Total returns the sum of a c-atom: the weights of its true literals.
func Total(card plcc.Card) Linear {
	total := Linear{Lits: make([]Weighted, len(card.Lits))}
	for i, lit := range card.Lits {
		total.Lits[i] = Weighted{lit, card.Weight(i)}
	}
	return total
}

// Bounds returns the least and the greatest value that the parts of l allow.
func (t *Theory) Bounds(l Linear) (lo, hi int64) {
	lo, hi = l.Const, l.Const
	for _, w := range l.Lits {
		lo, hi = plus(lo, min(0, w.Weight)), plus(hi, max(0, w.Weight))
	}
	for _, term := range l.Terms {
		q := &t.quantities[term.Var]
		a, b := times(term.Coef, q.Lo), times(term.Coef, q.Hi)
		lo, hi = plus(lo, min(a, b)), plus(hi, max(a, b))
	}
	return lo, hi
}

func (t *Theory) magnitude(l Linear) int64 {
	total := size(l.Const)
	for _, w := range l.Lits {
		total = plus(total, size(w.Weight))
	}
	for _, term := range l.Terms {
		q := &t.quantities[term.Var]
		total = plus(total, times(size(term.Coef), max(1, size(q.Lo), size(q.Hi))))
	}
	return total
}

// Unbounded stands for a number that has overflowed, or for no bound.
const Unbounded = math.MaxInt64

func size(n int64) int64 { return max(n, -max(n, -Unbounded)) }

func plus(a, b int64) int64 {
	switch sum := a + b; {
	case size(a) == Unbounded:
		return max(a, -Unbounded)
	case size(b) == Unbounded || (a < 0) == (b < 0) && (sum < 0) != (a < 0):
		return Unbounded * int64(cmp.Compare(b, 0))
	default:
		return sum
	}
}

func times(a, b int64) int64 {
	if small := size(a)|size(b) < 1<<31; small || a == 0 || size(b) < Unbounded/size(a) {
		return a * b
	}
	return Unbounded * int64(cmp.Compare(a, 0)*cmp.Compare(b, 0))
}

// FloorDiv returns a/d rounded down, for a positive d.
func FloorDiv(a, d int64) int64 {
	if a%d < 0 {
		return a/d - 1
	}
	return a / d
}

// GCD returns the greatest common divisor of the sizes of a and b.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return size(a)
}
