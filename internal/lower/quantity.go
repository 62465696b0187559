package lower

import (
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// binary returns lo plus the number whose bits, enough for hi-lo, start at first.
func binary(first plcc.Lit, lo, hi int64) hybrid.Linear {
	form := hybrid.Linear{Lits: make([]hybrid.Weighted, hybrid.Width(lo, hi)), Const: lo}
	for i := range form.Lits {
		form.Lits[i] = hybrid.Weighted{Lit: first + plcc.Lit(i), Weight: 1 << i}
	}
	return form
}

// flat returns a form without quantities that has the value of the given one.
func (l *lowering) flat(form hybrid.Linear) hybrid.Linear {
	flat := hybrid.Linear{Lits: form.Lits, Const: form.Const}.Times(1)
	for _, term := range form.Terms {
		flat.Add(term.Coef, l.forms[term.Var])
	}
	return flat
}

func (l *lowering) quantity(v hybrid.Var) {
	q := l.theory.Quantity(v)
	l.setRule(q.Rule)
	if q.Op == hybrid.Sum && q.Bits == 0 {
		l.forms[v] = l.flat(q.Linear).Normal()
		return
	}
	first := q.Bits
	if first == 0 {
		first = l.number(q.Hi-q.Lo, func() int64 { return l.values.Vars[v] - q.Lo })
	}
	form := binary(first, q.Lo, q.Hi)
	l.forms[v] = form
	switch q.Op {
	case hybrid.Integer:
		l.add(nil, form.Plus(-q.Hi))
	case hybrid.Sum:
		l.between(l.flat(q.Linear).Minus(form), 0)
	case hybrid.Quotient:
		l.between(l.flat(q.Dividend.Linear()).Minus(form.Times(q.Divisor)), q.Divisor-1)
	case hybrid.Max:
		l.greatest(v, q.Operands)
	}
}

// between demands that a form is from 0 to most.
func (l *lowering) between(form hybrid.Linear, most int64) {
	l.add(nil, form.Times(-1))
	l.add(nil, form.Plus(-most))
}

// greatest says that v is at least each operand that is present, and at most
// one of them; or 0 if none is present.
func (l *lowering) greatest(v hybrid.Var, operands []hybrid.Operand) {
	var (
		conditions, attained []plcc.Lit
		sure                 []hybrid.Linear
	)
	for _, o := range operands {
		excess := l.forms[v].Minus(l.flat(o.Linear()))
		l.add([]plcc.Lit{-o.If}, excess.Times(-1))
		if o.If == 0 {
			sure = append(sure, excess)
			continue
		}
		attains := l.atom(func() bool { return l.values.Present(o.If) && l.values.Affine(o.Affine) == l.values.Vars[v] })
		l.add([]plcc.Lit{-attains, o.If})
		l.add([]plcc.Lit{-attains}, excess)
		conditions, attained = append(conditions, -o.If), append(attained, attains)
	}
	if len(sure) == 0 {
		none := l.conjunction(conditions)
		l.add([]plcc.Lit{-none}, l.forms[v])
		l.add([]plcc.Lit{-none}, l.forms[v].Times(-1))
		attained = append(attained, none)
	}
	l.add(attained, sure...)
}

func (l *lowering) comparison(c *hybrid.Comparison) {
	if l.builder == nil {
		return
	}
	l.setRule(c.Rule)
	form := l.flat(c.Linear)
	l.add([]plcc.Lit{-c.Atom}, form)
	l.add([]plcc.Lit{c.Atom}, form.Times(-1).Plus(1))
}
