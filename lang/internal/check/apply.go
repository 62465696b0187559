package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

const (
	// maxExpansion bounds the schema text that all applications together
	// resolve: schemas that each apply the next twice grow exponentially.
	maxExpansion = 16 << 20
	// maxApplyDepth bounds a chain of schemas that each apply the next.
	maxApplyDepth = 100
)

// argument is the expression that an apply statement passes for a value parameter.
type argument struct {
	constant ir.ConstID
	value    syntax.Expr
}

// expand makes a scope for each apply statement, and so on within those.
func (s *scope) expand() {
	s.applications = map[*syntax.Apply]*scope{}
	for _, statement := range s.statements {
		if apply, ok := statement.(*syntax.Apply); ok && !s.stopped() {
			s.apply(apply)
		}
	}
}

func (s *scope) apply(statement *syntax.Apply) {
	applied := s.findSchema(s.unit, statement.Name.Text)
	if applied == nil {
		s.reportUnknownSchema(statement.Name)
		return
	}
	s.Index.use(statement.Name.At, applied.symbol)
	if applied.broken {
		return
	}
	if len(statement.Args) != len(applied.Parameters) {
		s.report(statement.Name.At.Error(fmt.Sprintf("the schema %s takes %s, but here it has %s",
			statement.Name.Text, arguments(len(applied.Parameters)), arguments(len(statement.Args)))).
			WithNote(applied.At.Place(), "the schema is defined here"))
		return
	}
	if !s.affordable(statement, applied) {
		return
	}
	inner := s.application(applied, slices.Concat([]source.Span{statement.At}, s.applied))
	inner.label = cmp.Or(s.label, s.unit.Labels[statement.At.Start])
	sound := true
	for i, parameter := range applied.Parameters {
		if parameter.Predicate {
			sound = s.passPredicate(inner, applied, parameter, statement.Args[i]) && sound
		} else {
			inner.arguments = append(inner.arguments, argument{inner.addConst(parameter.Name, applied.At), statement.Args[i]})
		}
	}
	if sound {
		s.applications[statement] = inner
		inner.expandBody()
	}
}

// affordable charges one application to the limits, and reports the first that exceeds them.
func (s *scope) affordable(statement *syntax.Apply, applied *schema) bool {
	if s.expanded > maxExpansion {
		return false
	}
	if len(s.applied) == maxApplyDepth {
		s.report(statement.At.Error(fmt.Sprintf("schemas apply each other more than %d levels deep", maxApplyDepth)))
		return false
	}
	if s.expanded += applied.End - applied.At.Start; s.expanded > maxExpansion {
		s.report(statement.At.Error(fmt.Sprintf("the applications of schemas expand to more than %d MiB of text", maxExpansion>>20)).
			WithHint("give the predicates one more argument, and apply the schema once"))
		return false
	}
	return true
}

func (c *checker) application(applied *schema, at []source.Span) *scope {
	applied.applications++
	return &scope{
		checker: c, unit: applied.unit, statements: applied.Body, applied: at,
		preds: map[string]ir.PredID{}, consts: map[string]ir.ConstID{}, parameters: map[string]*Symbol{},
		// No name that a user can write holds '#'.
		prefix: fmt.Sprintf("%s#%d.", applied.Name.Text, applied.applications),
	}
}

func (s *scope) expandBody() {
	s.declare()
	s.introduceLets()
	s.introduce()
	s.expand()
}

func (s *scope) resolveApplication(statement *syntax.Apply) {
	inner := s.applications[statement]
	if inner == nil {
		return
	}
	for _, argument := range inner.arguments {
		s.passValue(statement, argument)
	}
	inner.resolveDeclarations()
	inner.resolve()
}

func (s *scope) passPredicate(inner *scope, applied *schema, parameter syntax.Parameter, arg syntax.Expr) bool {
	formal := fmt.Sprintf("%s/%d", parameter.Name.Text, parameter.Arity)
	name, isName := arg.(*syntax.Name)
	if !isName {
		s.report(arg.Span().Error("the parameter "+formal+" takes the name of a predicate, and nothing else").
			WithNote(parameter.Name.At.Place(), "the parameter is declared here"))
		return false
	}
	id := s.usePred(*name, anyArity)
	if id == ir.None {
		return false
	}
	if arity := s.predInfo[id].symbol.Arity; arity != parameter.Arity {
		s.report(name.At.Error(fmt.Sprintf("%s takes %s, but the parameter %s needs a predicate with %s",
			name.Text, arguments(arity), formal, arguments(parameter.Arity))).
			WithNote(parameter.Name.At.Place(), "the parameter is declared here"))
		return false
	}
	inner.preds[parameter.Name.Text] = id
	inner.parameters[parameter.Name.Text] = s.Index.declare(&Symbol{
		Kind: PredicateParameter, Name: parameter.Name.Text, Arity: parameter.Arity,
		At: parameter.Name.At, Statement: applied.At, Private: true,
	})
	return true
}

// passValue defines a parameter in the caller's terms: as a private constant, or for a quantity as a private let.
func (s *scope) passValue(statement *syntax.Apply, arg argument) {
	parameter := s.constInfo[arg.constant]
	if parameter.quantity != ir.None {
		s.program.Consts[arg.constant].Default = &ir.Literal{} // nothing refers to it
		head := &syntax.Atom{Node: syntax.Node{At: arg.value.Span()}, Rows: [][]syntax.Expr{nil}}
		s.addRule(statement.At, parameter.quantity, head, arg.value, nil)
		return
	}
	s.define(arg.constant, arg.value)
	if name, isName := arg.value.(*syntax.Name); isName {
		parameter.bareName = s.bareName(name)
	}
}
