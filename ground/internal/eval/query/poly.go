package query

import (
	"cmp"
	"slices"
)

// Poly is a polynomial of at most the second degree over integer registers:
// the form of nearly every argument, bound and atom number. Its arithmetic is
// unchecked. The zero Poly is 0.
type Poly struct {
	constant int64
	terms    []monomial // sorted by slots; no coefficient is 0
}

// monomial is coef·a·b. In one of the first degree, b is the scope's one.
type monomial struct {
	coef int64
	a, b Slot
}

// Constant returns the polynomial n.
func Constant(n int64) Poly { return Poly{constant: n} }

func (s *Scope) variable(slot Slot) Poly { return Poly{terms: []monomial{{1, slot, s.one}}} }

// Eval returns the polynomial's value.
func (p *Poly) Eval(registers []Value) int64 {
	sum := p.constant
	for _, t := range p.terms {
		sum += t.coef * registers[t.a].N * registers[t.b].N
	}
	return sum
}

// Plus returns p + factor·q.
func (p Poly) Plus(factor int64, q Poly) Poly {
	terms := slices.Clone(p.terms)
	for _, t := range q.terms {
		terms = addMonomial(terms, monomial{factor * t.coef, t.a, t.b})
	}
	return Poly{p.constant + factor*q.constant, terms}
}

func addMonomial(terms []monomial, t monomial) []monomial {
	i, found := slices.BinarySearchFunc(terms, t, func(x, y monomial) int {
		return cmp.Or(cmp.Compare(x.a, y.a), cmp.Compare(x.b, y.b))
	})
	if !found {
		terms = slices.Insert(terms, i, monomial{0, t.a, t.b})
	}
	if terms[i].coef += t.coef; terms[i].coef == 0 {
		terms = slices.Delete(terms, i, i+1)
	}
	return terms
}

// product returns p·q, unless its degree is too high.
func (s *Scope) product(p, q Poly) (Poly, bool) {
	result := Poly{}.Plus(p.constant, q).Plus(q.constant, Poly{terms: p.terms})
	for _, x := range p.terms {
		for _, y := range q.terms {
			if x.b != s.one || y.b != s.one {
				return Poly{}, false
			}
			result.terms = addMonomial(result.terms, monomial{x.coef * y.coef, min(x.a, y.a), max(x.a, y.a)})
		}
	}
	return result, true
}

// linearIn reports whether p has no square of the variable.
func (p Poly) linearIn(slot Slot) bool {
	return !slices.ContainsFunc(p.terms, func(t monomial) bool { return t.a == slot && t.b == slot })
}

// split writes p, which is linear in the variable, as slope·variable + rest.
func (s *Scope) split(p Poly, slot Slot) (slope, rest Poly) {
	rest.constant = p.constant
	for _, t := range p.terms {
		switch {
		case t.a == slot && t.b == s.one:
			slope.constant = t.coef
		case t.a == slot:
			slope.terms = addMonomial(slope.terms, monomial{t.coef, t.b, s.one})
		case t.b == slot:
			slope.terms = addMonomial(slope.terms, monomial{t.coef, t.a, s.one})
		default:
			rest.terms = append(rest.terms, t)
		}
	}
	return slope, rest
}

func (s *Scope) slotsOf(p Poly) []Slot {
	var slots []Slot
	for _, t := range p.terms {
		if slots = append(slots, t.a); t.b != s.one {
			slots = append(slots, t.b)
		}
	}
	return distinct(slots)
}

// extremes bounds the values of a sum or difference of two tame polynomials.
func (s *Scope) extremes(p Poly) (lo, hi int64) {
	lo, hi = p.constant, p.constant
	for _, t := range p.terms {
		a, b := s.spans[t.a], s.spans[t.b]
		corners := []int64{t.coef * a.lo * b.lo, t.coef * a.lo * b.hi, t.coef * a.hi * b.lo, t.coef * a.hi * b.hi}
		lo, hi = lo+slices.Min(corners), hi+slices.Max(corners)
	}
	return lo, hi
}

// narrow returns the part of lo..hi where least <= slope·x <= most.
func narrow(lo, hi, slope, least, most int64) (int64, int64) {
	if slope < 0 {
		slope, least, most = -slope, -most, -least
	}
	switch {
	case slope == 1:
		return max(lo, least), min(hi, most)
	case slope == 0 && (least > 0 || most < 0):
		return 1, 0
	}
	// Most loops are not cut short, and those need no division.
	if slope*lo < least {
		lo = -floorDiv(-least, slope)
	}
	if slope*hi > most {
		hi = floorDiv(most, slope)
	}
	return lo, hi
}

// Bound is a polynomial on the registers of one machine, which is quicker to evaluate.
type Bound struct {
	constant int64
	terms    []boundTerm
}

type boundTerm struct {
	coef int64
	a, b *int64
}

// Bind ties a polynomial to the machine's registers.
func (m *Machine) Bind(p Poly) Bound {
	bound := Bound{constant: p.constant}
	for _, t := range p.terms {
		bound.terms = append(bound.terms, boundTerm{t.coef, &m.Registers[t.a].N, &m.Registers[t.b].N})
	}
	return bound
}

// Eval returns the polynomial's value.
func (p *Bound) Eval() int64 {
	sum := p.constant
	for _, t := range p.terms {
		sum += t.coef * *t.a * *t.b
	}
	return sum
}
