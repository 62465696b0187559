package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// premise is a data item of a clause, ready to be shown with its values.
type premise struct {
	disjunct
	terms []*query.Term // an atom's arguments, nil for '_'; a comparison's sides
}

func planPremises(scope *query.Scope, data []disjunct) []premise {
	premises := make([]premise, len(data))
	for i, d := range data {
		premises[i].disjunct = d
		var exprs []ir.Expr
		switch item := d.item.(type) {
		case *ir.Atom:
			exprs = item.Args
		case *ir.Comparison:
			exprs = []ir.Expr{item.Left, item.Right}
			if r, isRange := item.Right.(*ir.Range); isRange {
				exprs = []ir.Expr{item.Left, r.Lo, r.Hi}
			}
		}
		for _, e := range exprs {
			if scope.Anonymous(e) {
				e = nil
			}
			premises[i].terms = append(premises[i].terms, scope.Term(e))
		}
	}
	return premises
}

func (e *emitter) describe(empty bool) Instance {
	instance := e.instance(&e.plan.source.Statement, e.machine.Bindings(e.plan.body))
	measured := slices.Clone(e.constraints)
	for _, c := range e.collectors {
		if c.source.Lo == nil || c.source.Lo.Span().File != nil { // else it was written as an atom with '_'
			measured = append(measured, c.constraint())
		}
	}
	instance.Gaps = gapsOf(measured)
	if empty {
		instance.Reason = e.reason()
	}
	return instance
}

// reason says why the current instance is false: what is wrong with each of its
// decisions and what it asks of the data, or else what in the data sets it off.
func (e *emitter) reason() string {
	var reasons []string
	for _, f := range e.finders {
		reasons = append(reasons, e.outside(f.domain.pred, f.tuple.Append(nil)))
	}
	for _, c := range e.collectors {
		reasons = append(reasons, c.reason())
	}
	for _, k := range e.constraints {
		reasons = append(reasons, k.reason())
	}
	for _, positive := range []bool{true, false} {
		if !positive && len(reasons) > 0 {
			break
		}
		for _, p := range e.plan.premises {
			if p.positive == positive {
				reasons = append(reasons, e.state(p))
			}
		}
	}
	if len(reasons) == 0 {
		return "the clause is empty"
	}
	return strings.Join(reasons, "; ")
}

// state says what is true of a data item in the current instance.
func (e *emitter) state(p premise) string {
	texts := make([]string, len(p.terms))
	for i, t := range p.terms {
		if texts[i] = "_"; t != nil {
			// The instance exists, so its conditions have values.
			v, _ := e.machine.Eval(t)()
			texts[i] = query.Format(e.Values, v)
		}
	}
	if atom, isAtom := p.item.(*ir.Atom); isAtom {
		text := formatAtom(e.program.Preds[atom.Pred].Name, texts)
		if p.positive == atom.Not {
			return text + " is in the data"
		}
		return text + " is not in the data"
	}
	operator := [...]string{ir.Eq: "=", ir.Ne: "!=", ir.Lt: "<", ir.Le: "<=", ir.Gt: ">", ir.Ge: ">="}[p.item.(*ir.Comparison).Op]
	return fmt.Sprintf("%s %s %s is %t", texts[0], operator, strings.Join(texts[1:], ".."), !p.positive)
}

func (r *Result) decodeAll(row []ir.Value) []query.Value {
	values := make([]query.Value, len(row))
	for i, v := range row {
		values[i] = r.Values.Scalar(v)
	}
	return values
}

// outside says why a decision atom does not exist.
func (r *Result) outside(id ir.PredID, args []query.Value) string {
	preds, texts := r.program.Preds, make([]string, len(args))
	for i, v := range args {
		texts[i] = query.Format(r.Values, v)
	}
	name := formatAtom(preds[id].Name, texts)
	switch preds[id].Kind {
	case ir.Defined:
		return "no rule can derive " + name
	case ir.Let:
		return preds[id].Name + " has no row " + name
	}
	start := name + " is outside the domain: "
	for i, column := range preds[id].Arguments() {
		if v, ok := r.Values.Find(args[i]); !ok || !r.env.Relations[column.Type].Contains([]ir.Value{v}) {
			return start + texts[i] + " is not in " + preds[column.Type].Name
		}
	}
	return start + formatAtom(preds[preds[id].Domain].Name, texts) + " is not in the data"
}

// reason says why a c-atom has the same value in every assignment.
func (c *collector) reason() string {
	least, most, atoms := c.reach()
	noun, text := "atoms", query.Excerpt(c.source.At)
	if atoms == 1 {
		noun = "atom"
	}
	plain, unit := len(c.bag) == 0 && least == 0, Unit{Places: c.places}
	lo, hi := c.bounds[0], c.bounds[1]
	switch {
	case c.negated && plain:
		return fmt.Sprintf("%s always holds, as it has %d %s", text, atoms, noun)
	case c.negated:
		return fmt.Sprintf("%s always holds, as its sum is from %s to %s", text, unit.Value(least), unit.Value(most))
	case c.lo != nil && c.hi != nil && lo.Compare(hi) > 0:
		return fmt.Sprintf("at least %s, but at most %s", lo, hi)
	case c.lower > most && plain && atoms == 0:
		return fmt.Sprintf("at least %s of no atoms at all in %s", lo, text)
	case c.lower > most && plain:
		return fmt.Sprintf("at least %s of only %d %s", lo, atoms, noun)
	case c.lower > most:
		return fmt.Sprintf("at least %s, but the sum cannot be more than %s", lo, unit.Value(most))
	case c.upper < least:
		return fmt.Sprintf("at most %s, but the sum cannot be less than %s", hi, unit.Value(least))
	case lo == hi:
		return fmt.Sprintf("no choice of these weights adds up to %s", lo)
	}
	return fmt.Sprintf("no choice of these weights adds up to between %s and %s", lo, hi)
}

// reason says why a constraint is false in every assignment.
func (k *constraint) reason() string {
	text := query.Excerpt(k.at)
	switch {
	case k.schedule != nil:
		return "the capacity " + k.schedule.Load.Value(k.schedule.Capacity).String() + " is negative"
	case k.unmet > 0:
		return fmt.Sprintf("%s is out by at least %s in every solution", text, k.excesses[len(k.excesses)-1].Value(k.unmet))
	}
	return "no choice of values meets what is asked of " + text
}

// reach returns the extremes of the current sum, and the number of its atoms.
func (c *collector) reach() (least, most int64, atoms int) {
	weights := map[plcc.Lit]int64{}
	for i, lit := range c.lits {
		if len(c.bag) > 0 {
			weights[lit] += c.weights[i]
		} else {
			weights[lit] = 1
		}
	}
	least, most = c.constant, c.constant
	for lit, weight := range weights {
		if opposite, both := weights[-lit]; lit > 0 || !both {
			least, most, atoms = least+min(weight, opposite), most+max(weight, opposite), atoms+1
		}
	}
	return least, most, atoms
}
