package check

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// introduceLets enters the names that lets define. It comes first, since a fact may give a let a row.
func (s *scope) introduceLets() {
	for _, statement := range s.statements {
		for head := range s.heads(s.unit, statement) {
			if head.kind == ir.Function {
				s.introduceLet(head, statement)
			}
		}
	}
}

func (s *scope) introduceLet(head head, statement syntax.Statement) {
	id, known := s.preds[head.name.Text]
	_, byApply := statement.(*syntax.Apply)
	switch {
	case !known:
		s.predInfo[s.addPred(head.name, statement.Span(), head.arity, ir.Function)].declared = statement
	case s.predInfo[id].vague, s.parameters[head.name.Text] != nil: // the apply statement answers for it
	case byApply && s.kind(id) != ir.Function:
		s.report(s.wrongKind(head.name, id, "the schema defines this parameter with let").WithHint("pass a name that is not declared"))
	case s.kind(id) != ir.Function, !s.private() && s.predInfo[id].unit.Standard != s.unit.Standard:
		s.reportDuplicate("predicate", head.name, s.predInfo[id].symbol.At, s.predInfo[id].unit)
	}
}

// introduceFacts enters the predicates that only plain facts name.
func (s *scope) introduceFacts() {
	for _, facts := range s.unit.Facts {
		s.introducePred(facts.Name, facts.First, facts.Arity)
	}
}

// introduce enters the predicates that facts, rule heads and schemas define.
func (s *scope) introduce() {
	for _, statement := range s.statements {
		for head := range s.heads(s.unit, statement) {
			if head.kind == ir.Data {
				s.introducePred(head.name, statement.Span(), head.arity)
			}
		}
	}
}

// head is a name to which a statement gives rows.
type head struct {
	name  syntax.Name
	arity int
	kind  ir.Kind // Data, or Function for a let; classify may change either
}

func (c *checker) heads(unit *load.Unit, statement syntax.Statement) func(func(head) bool) {
	return func(yield func(head) bool) {
		switch statement := statement.(type) {
		case *syntax.Rule:
			yield(head{statement.Head.Name, statement.Head.Arity(), ir.Data})
		case *syntax.Let:
			yield(head{statement.Head.Name, statement.Head.Arity(), ir.Function})
		case *syntax.Fact:
			// With a variable it can only be meant as a clause.
			if firstVariable(statement.Atom) == nil {
				yield(head{statement.Atom.Name, statement.Atom.Arity(), ir.Data})
			}
		case *syntax.Apply:
			applied := c.findSchema(unit, statement.Name.Text)
			for i := 0; applied != nil && i < len(statement.Args); i++ {
				name, isName := statement.Args[i].(*syntax.Name)
				kind, isOutput := applied.outputs[i]
				if isName && isOutput && !yield(head{*name, applied.Parameters[i].Arity, kind}) {
					return
				}
			}
		}
	}
}

func firstVariable(atom *syntax.Atom) (first *syntax.Variable) {
	syntax.Walker{Visit: func(v *syntax.Variable) {
		if first == nil {
			first = v
		}
	}}.Items([]syntax.Item{atom})
	return first
}

func (s *scope) introducePred(name syntax.Name, statement source.Span, arity int) {
	id, known := s.preds[name.Text]
	switch {
	case s.private() && !known:
		s.introducePrivate(name, statement, arity)
	case s.private():
	case known:
		// The user may give rows only to what the standard library declares.
		owner := s.predInfo[id]
		if owner.unit.Standard != s.unit.Standard && (s.unit.Standard || owner.declared == nil) {
			s.reportDuplicate("predicate", name, owner.symbol.At, owner.unit)
		}
	case s.supply(name) == ir.None:
		s.addPred(name, statement, arity, ir.Data)
	}
}

func (s *scope) introducePrivate(name syntax.Name, statement source.Span, arity int) {
	outer := s.findPred(name.Text)
	ownFile := outer != ir.None && s.predInfo[outer].unit == s.unit
	chosen := outer != ir.None && (s.kind(outer) == ir.Decision || s.kind(outer) == ir.Int)
	if ownFile && chosen {
		return // a unit clause
	}
	if ownFile || chosen {
		s.report(name.At.Warn(name.Text+" is private to this schema, and hides the "+name.Text+" outside it").
			WithHint("rename it; or, if the other is meant, take that as a parameter").
			WithNote(s.predInfo[outer].symbol.At.Place(), "the hidden predicate"))
	}
	id := s.addPred(name, statement, arity, ir.Data)
	s.program.Preds[id].Warns = s.unit.Standard && name.Text == "warning"
}
