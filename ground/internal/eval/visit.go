package eval

import (
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// site is where a part of a statement stands: the premises hold whenever it is worked out.
type site struct {
	*ir.Statement
	premises []ir.Item
}

func (s site) with(premises []ir.Item) site {
	return site{s.Statement, slices.Concat(s.premises, premises)}
}

// visitor is called for the parts of a program, however deep they lie.
type visitor struct {
	arguments  func(at site, pred ir.PredID, args []ir.Expr) // of an atom, other than a head, or of a call
	comparison func(at site, c *ir.Comparison)
	// fold gets each aggregate, and as a #sum each element or task that has a weight or a length.
	fold func(at site, op ir.Fold, terms []ir.Expr, body []ir.Item)
}

func (v visitor) program(p *ir.Program) {
	for _, c := range p.Consts {
		v.exprs(site{Statement: &ir.Statement{At: c.At, Vars: c.Vars}}, c.Default)
	}
	for _, rules := range [][]ir.Rule{p.Rules, p.Definitions} {
		for i := range rules {
			at := site{&rules[i].Statement, rules[i].Body}
			v.items(at, rules[i].Body)
			v.exprs(at, rules[i].Head.Args...)
		}
	}
	for i := range p.Clauses {
		c := &p.Clauses[i]
		at := site{&c.Statement, c.Left}
		v.items(at, slices.Concat(c.Left, c.Right))
		v.exprs(at, c.Penalty, c.Rank)
	}
	for i := range p.Goals {
		at := site{Statement: &p.Goals[i].Statement}
		v.elements(at, p.Goals[i].Elements)
		v.exprs(at, p.Goals[i].Value, p.Goals[i].Rank)
	}
}

func (v visitor) items(at site, items []ir.Item) {
	for _, item := range items {
		switch item := item.(type) {
		case *ir.Atom:
			v.arguments(at, item.Pred, item.Args)
			v.exprs(at, item.Args...)
		case *ir.Comparison:
			v.comparison(at, item)
			v.exprs(at, item.Left, item.Right)
		case *ir.Cardinality:
			v.elements(at, item.Elements)
			v.exprs(at, item.Lo, item.Hi)
		case *ir.Resource:
			for _, task := range item.Tasks {
				v.inside(at, ir.Sum, []ir.Expr{task.Length, task.Start, task.Amount}, task.Conditions)
			}
			v.exprs(at, item.Capacity)
		}
	}
}

func (v visitor) elements(at site, elements []ir.Element) {
	for i := range elements {
		e := &elements[i]
		v.items(at.with(e.Conditions), []ir.Item{&e.Literal})
		if e.Weight == nil {
			v.items(at.with(e.Conditions), e.Conditions)
		} else {
			v.inside(at, ir.Sum, []ir.Expr{e.Weight}, e.Conditions)
		}
	}
}

func (v visitor) inside(outer site, op ir.Fold, terms []ir.Expr, body []ir.Item) {
	at := outer.with(body)
	v.fold(at, op, terms, body)
	v.items(at, body)
	v.exprs(at, terms...)
}

func (v visitor) exprs(at site, exprs ...ir.Expr) {
	for _, e := range exprs {
		switch e := e.(type) {
		case *ir.Call:
			v.arguments(at, e.Pred, e.Args)
			v.exprs(at, e.Args...)
		case *ir.Operation:
			v.exprs(at, e.Left, e.Right)
		case *ir.Range:
			v.exprs(at, e.Lo, e.Hi)
		case *ir.Aggregate:
			v.inside(at, e.Op, e.Terms, e.Body)
		}
	}
}
