package check

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// dependent is a predicate or a schema's value parameter. One of the two is None.
type dependent struct {
	pred     ir.PredID
	constant ir.ConstID
}

func onPred(id ir.PredID) dependent { return dependent{id, ir.None} }

// user is a rule, a let or a schema's argument, which gives a dependent its meaning.
type user struct {
	dependent
	through syntax.Name // where it names what it depends on
}

// classifier finds what depends on decisions. It works on the text, since
// binding, facts and variables are all resolved according to what it finds.
type classifier struct {
	*checker
	users      map[dependent][]user
	parameters map[ir.ConstID]*scope // the applications that they belong to
}

// classify turns Data into Defined, a Function into a Let, and a value
// parameter into a Let, wherever they depend on a decision.
func (c *checker) classify(scopes []*scope) {
	k := classifier{c, map[dependent][]user{}, map[ir.ConstID]*scope{}}
	for _, s := range scopes {
		k.collect(s)
	}
	k.spread(func(id ir.PredID) bool { return !c.kind(id).Fixed() }, k.decide)
	// What depends on a parameter of unknown kind is of unknown kind.
	k.spread(func(id ir.PredID) bool { return c.predInfo[id].vague }, func(u user) bool {
		if u.pred == ir.None || c.predInfo[u.pred].vague || c.kind(u.pred) != ir.Data {
			return false
		}
		c.predInfo[u.pred].vague = true
		return true
	})
}

func (k *classifier) collect(s *scope) {
	for _, statement := range s.statements {
		switch statement := statement.(type) {
		case *syntax.Rule:
			k.mentions(s, onPred(s.findPred(statement.Head.Name.Text))).Items(statement.Body)
		case *syntax.Let:
			walker := k.mentions(s, onPred(s.findPred(statement.Head.Name.Text)))
			walker.Exprs(statement.Value)
			walker.Items(statement.Body)
		case *syntax.Apply:
			inner := s.applications[statement]
			if inner == nil {
				continue
			}
			for _, argument := range inner.arguments {
				k.parameters[argument.constant] = inner
				k.mentions(s, dependent{ir.None, argument.constant}).Exprs(argument.value)
			}
			k.collect(inner)
		}
	}
}

// mentions returns a walker that makes target a user of all that it meets.
func (k *classifier) mentions(s *scope, target dependent) syntax.Walker {
	return syntax.Walker{Deep: true, Mention: func(name syntax.Name, bare bool) {
		used := onPred(s.findPred(name.Text))
		if bare {
			used = s.valueNamed(name.Text)
		}
		if none := onPred(ir.None); used != none && target != none {
			k.users[used] = append(k.users[used], user{target, name})
		}
	}}
}

// spread visits the users of the predicates that are sources, and in turn those of each user that changes.
func (k *classifier) spread(isSource func(ir.PredID) bool, change func(user) bool) {
	var queue []dependent
	for id := range ir.PredID(len(k.program.Preds)) {
		if isSource(id) {
			queue = append(queue, onPred(id))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, u := range k.users[queue[0]] {
			if change(u) {
				queue = append(queue, u.dependent)
			}
		}
	}
}

func (k *classifier) decide(u user) (changed bool) {
	if u.pred == ir.None {
		parameter, inner := k.constInfo[u.constant], k.parameters[u.constant]
		if inner == nil || parameter.quantity != ir.None {
			return false
		}
		symbol := parameter.symbol
		parameter.quantity = inner.newPred(syntax.Name{Node: syntax.Node{At: symbol.At}, Text: symbol.Name}, symbol.Statement, 0, ir.Let)
		return true
	}
	pred, info := &k.program.Preds[u.pred], k.predInfo[u.pred]
	switch {
	case pred.Kind == ir.Function:
		pred.Kind = ir.Let
	case pred.Kind == ir.Data && !pred.Input:
		pred.Kind = ir.Defined
	default:
		return false
	}
	info.symbol.Kind, info.because = symbolKinds[pred.Kind], u.through
	return true
}
