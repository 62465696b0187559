package ground

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// longestMeaning is the length at which an atom's meaning is cut short. Written
// out, shared expressions could be exponentially long.
const longestMeaning = 200

// describer writes the atoms that grounding added by what they mean.
type describer struct {
	names       *Names
	theory      *hybrid.Theory
	comparisons map[plcc.Lit]hybrid.Linear
	bodies      map[plcc.Lit][][]plcc.Lit
	text        []byte
}

func newDescriber(names *Names, theory *hybrid.Theory) *describer {
	d := &describer{names: names, theory: theory, comparisons: map[plcc.Lit]hybrid.Linear{}, bodies: map[plcc.Lit][][]plcc.Lit{}}
	for _, c := range theory.Comparisons() {
		d.comparisons[c.Atom] = c.Linear
	}
	for _, definition := range theory.Definitions() {
		if names.predOf(definition.Atom) == nil {
			d.bodies[definition.Atom] = definition.Bodies
		}
	}
	return d
}

func (d *describer) appendLit(text []byte, lit plcc.Lit) []byte {
	if d.names.predOf(lit) != nil {
		return d.names.appendName(text, lit)
	}
	d.text = d.text[:0]
	d.lit(lit)
	if d.full() {
		d.text = append(d.text, "..."...)
	}
	return append(text, d.text...)
}

func (d *describer) full() bool { return len(d.text) > longestMeaning }

func (d *describer) write(text string) {
	if !d.full() {
		d.text = append(d.text, text...)
	}
}

// each writes a list, for as long as there is room.
func each[T any](d *describer, list []T, separator string, write func(T)) {
	for i := 0; i < len(list) && !d.full(); i++ {
		if i > 0 {
			d.write(separator)
		}
		write(list[i])
	}
}

func (d *describer) lit(lit plcc.Lit) {
	if form, compared := d.comparisons[lit.Atom()]; compared {
		if lit < 0 {
			form = form.Times(-1).Plus(1)
		}
		d.comparison(form)
		return
	}
	if lit < 0 {
		d.write("not ")
	}
	bodies, defined := d.bodies[lit.Atom()]
	resources := d.theory.Resources()
	switch fitted := slices.IndexFunc(resources, func(r hybrid.Resource) bool { return r.Atom == lit.Atom() }); {
	case defined:
		d.write("(")
		each(d, bodies, " | ", func(body []plcc.Lit) { each(d, body, ", ", d.lit) })
		d.write(")")
	case fitted >= 0:
		d.write(fmt.Sprintf("%d tasks keep to their capacity", len(resources[fitted].Tasks)))
	default:
		d.write(string(d.names.appendName(nil, lit.Atom())))
	}
}

// comparison writes that a form is at most 0, with positive factors on both sides.
func (d *describer) comparison(form hybrid.Linear) {
	positive := func(l hybrid.Linear) hybrid.Linear {
		return hybrid.Linear{
			Lits:  slices.DeleteFunc(l.Lits, func(w hybrid.Weighted) bool { return w.Weight < 0 }),
			Terms: slices.DeleteFunc(l.Terms, func(t hybrid.Term) bool { return t.Coef < 0 }), Const: max(l.Const, 0),
		}
	}
	d.linear(positive(form.Times(1)))
	d.write(" <= ")
	d.linear(positive(form.Times(-1)))
}

func (d *describer) linear(l hybrid.Linear) {
	factor := func(n int64) {
		if n != 1 {
			d.write(fmt.Sprint(n, " * "))
		}
	}
	each(d, l.Terms, " + ", func(t hybrid.Term) { factor(t.Coef); d.quantity(t.Var) })
	if len(l.Terms) > 0 && len(l.Lits) > 0 {
		d.write(" + ")
	}
	each(d, l.Lits, " + ", func(w hybrid.Weighted) { factor(w.Weight); d.write("["); d.lit(w.Lit); d.write("]") })
	switch {
	case l.Constant():
		d.write(fmt.Sprint(l.Const))
	case l.Const > 0:
		d.write(fmt.Sprint(" + ", l.Const))
	case l.Const < 0:
		d.write(fmt.Sprint(" - ", -l.Const))
	}
}

func (d *describer) quantity(v hybrid.Var) {
	switch q := d.theory.Quantity(v); q.Op {
	case hybrid.Integer:
		if pred, row, _ := d.names.intOf(q.Bits); pred != nil {
			d.write(string(d.names.AppendAtom(nil, pred.name, pred.appendArgs(nil, row))))
		} else {
			d.write(fmt.Sprintf("int(%d)", q.Bits))
		}
	case hybrid.Sum:
		d.write("(")
		d.linear(q.Linear)
		d.write(")")
	case hybrid.Quotient:
		d.write("((")
		d.linear(q.Dividend.Linear())
		d.write(fmt.Sprintf(") / %d)", q.Divisor))
	case hybrid.Max:
		d.write("#max { ")
		each(d, q.Operands, "; ", func(o hybrid.Operand) {
			d.linear(o.Linear())
			if o.If != 0 {
				d.write(" : ")
				d.lit(o.If)
			}
		})
		d.write(" }")
	}
}
