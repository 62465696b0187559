package hybrid

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Integer adds a decision from lo to hi. Its bits are the Width(lo, hi) atoms
// from first, which the caller has set aside: public ones if it tells solutions apart.
func (b *Builder) Integer(lo, hi int64, first plcc.Lit) Linear {
	if lo > hi || max(size(lo), size(hi)) > plcc.MaxSum || hi-lo > plcc.MaxSum {
		b.fail(ErrRange)
		return Linear{}
	}
	if lo == hi {
		return Linear{Const: lo}
	}
	return b.add(Quantity{Op: Integer, Lo: lo, Hi: hi, Bits: first}).Linear()
}

// Linear returns the quantity as a linear form.
func (v Var) Linear() Linear { return Linear{Terms: []Term{{v, 1}}} }

func (b *Builder) add(q Quantity) Var {
	q.Rule = b.rule()
	b.size += nodeSize + PartSize*(len(q.Linear.Lits)+len(q.Linear.Terms)+2*len(q.Operands))
	b.theory.quantities = append(b.theory.quantities, q)
	return Var(b.theory.NumVars())
}

// Expose gives the value of l bits, so that it can be read from a solution. Of
// the result, only Lo, Hi and Bits count.
func (b *Builder) Expose(l Linear) Quantity {
	l = b.Normal(l)
	lo, hi := b.Bounds(l)
	if lo == hi {
		return Quantity{Lo: lo, Hi: hi}
	}
	b.linearKey('e', l)
	return b.theory.quantities[intern(b, func() Var {
		return b.add(Quantity{Op: Sum, Lo: lo, Hi: hi, Linear: l, Bits: b.AddAtoms(Width(lo, hi))})
	})]
}

// Affine returns l as a multiple of one quantity. Forms that differ by a factor
// and a constant share it.
func (b *Builder) Affine(l Linear) Affine {
	l = b.Normal(l)
	if l.Constant() {
		return Affine{Const: l.Const}
	}
	a := Affine{Const: l.Const, Coef: l.divideOut()}
	if len(l.Lits) == 0 && len(l.Terms) == 1 {
		a.Var = l.Terms[0].Var
		return a
	}
	l.Const = 0
	b.linearKey('s', l)
	a.Var = intern(b, func() Var {
		lo, hi := b.Bounds(l)
		return b.add(Quantity{Op: Sum, Lo: lo, Hi: hi, Linear: l})
	})
	return a
}

// divideOut divides the factors of a normal form, but not its constant, so that
// they are coprime and the first is positive. It returns the divisor.
func (l *Linear) divideOut() (divisor int64) {
	var first int64
	for _, w := range l.Lits {
		first, divisor = cmp.Or(first, w.Weight), GCD(divisor, w.Weight)
	}
	for _, t := range l.Terms {
		first, divisor = cmp.Or(first, t.Coef), GCD(divisor, t.Coef)
	}
	if first < 0 {
		divisor = -divisor
	}
	for i := range l.Lits {
		l.Lits[i].Weight /= divisor
	}
	for i := range l.Terms {
		l.Terms[i].Coef /= divisor
	}
	return divisor
}

// Max returns the greatest of the operands that are present, or 0 if none is.
// So the Max of one operand is its value if its condition holds, and else 0.
func (b *Builder) Max(operands ...Operand) Linear {
	operands = b.undominated(operands)
	switch {
	case len(operands) == 0:
		return Linear{}
	case len(operands) == 1 && operands[0].If == 0:
		return operands[0].Linear()
	case len(operands) == 1 && operands[0].Var == 0:
		return Linear{Lits: []Weighted{{operands[0].If, operands[0].Const}}}
	}
	b.startKey('m')
	// Without an operand that is always present, the least value is that of one alone.
	sure, least, hi := int64(-Unbounded), int64(0), int64(-Unbounded)
	for _, o := range operands {
		b.addKey(int64(o.If), int64(o.Var), o.Coef, o.Const)
		from, to := b.Bounds(o.Linear())
		least, hi = min(least, from), max(hi, to)
		if o.If == 0 {
			sure = max(sure, from)
		}
	}
	if sure == -Unbounded {
		sure, hi = least, max(hi, 0)
	}
	if sure == hi {
		return Linear{Const: hi}
	}
	return intern(b, func() Var { return b.add(Quantity{Op: Max, Lo: sure, Hi: hi, Operands: operands}) }).Linear()
}

// undominated sorts a copy of the operands, less those that never exceed one
// that is always present.
func (b *Builder) undominated(operands []Operand) []Operand {
	floor, holder := int64(-Unbounded), Operand{}
	for _, o := range operands {
		if lo, _ := b.Bounds(b.Normal(o.Linear())); o.If == 0 && lo > floor {
			floor, holder = lo, o
		}
	}
	operands = slices.DeleteFunc(slices.Clone(operands), func(o Operand) bool {
		_, hi := b.Bounds(o.Linear())
		return hi <= floor && o != holder
	})
	slices.SortFunc(operands, func(x, y Operand) int {
		return cmp.Or(cmp.Compare(x.Var, y.Var), cmp.Compare(x.Coef, y.Coef), cmp.Compare(x.If, y.If), cmp.Compare(y.Const, x.Const))
	})
	return slices.CompactFunc(operands, func(x, y Operand) bool { return x.If == y.If && x.Var == y.Var && x.Coef == y.Coef })
}

// Min returns the least of the operands that are present, or 0 if none is.
func (b *Builder) Min(operands ...Operand) Linear {
	negated := make([]Operand, len(operands))
	for i, o := range operands {
		negated[i] = Operand{o.If, Affine{o.Var, times(-1, o.Coef), times(-1, o.Const)}}
	}
	return b.Max(negated...).Times(-1)
}

// Quotient returns l over a divisor other than 0, rounded down.
func (b *Builder) Quotient(l Linear, divisor int64) Linear {
	if size(divisor) > MaxMagnitude {
		b.fail(ErrOverflow)
		return Linear{}
	}
	if divisor < 0 {
		l, divisor = l.Times(-1), -divisor
	}
	a := b.Affine(l)
	lo, hi := b.Bounds(a.Linear())
	switch lo, hi = FloorDiv(lo, divisor), FloorDiv(hi, divisor); {
	case lo == hi:
		return Linear{Const: lo}
	case a.Coef%divisor == 0:
		return Affine{a.Var, a.Coef / divisor, FloorDiv(a.Const, divisor)}.Linear()
	}
	b.startKey('q', int64(a.Var), a.Coef, a.Const, divisor)
	return intern(b, func() Var {
		return b.add(Quantity{Op: Quotient, Lo: lo, Hi: hi, Dividend: a, Divisor: divisor})
	}).Linear()
}
