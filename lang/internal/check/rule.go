package check

import (
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

func (s *scope) fact(statement *syntax.Fact) {
	atom := statement.Atom
	id, variable := s.findPred(atom.Name.Text), firstVariable(atom)
	switch {
	case s.isObjective(atom):
		if id != ir.None {
			s.predInfo[id].used = true
		}
		s.goal(&syntax.Goal{Node: statement.Node, Maximize: atom.Name.Text == "maximize", Value: atom.Rows[0][0]})
	case s.isValued(id) && s.kind(id) != ir.Function:
		s.demandValues(statement)
	case id != ir.None && s.kind(id) == ir.Decision, variable != nil && (id == ir.None || s.predInfo[id].vague):
		s.clause(&syntax.Clause{Node: statement.Node, Right: []syntax.Item{atom}})
	case variable != nil:
		hint := "a symbol starts with a lower-case letter or stands in double quotes; to derive rows, add ':-' and a body"
		if s.kind(id) == ir.Defined {
			hint = "a fact would make it true for free; to demand that it is derived, write '-> " + atom.At.Text() + ".'"
		}
		s.usePred(atom.Name, anyArity)
		s.report(variable.At.Error("a fact cannot hold the variable " + variable.Name).WithHint(hint))
	default:
		s.rule(statement.At, atom, nil)
	}
}

// isObjective recognises `minimize(x + y).`, which has the form of a fact but could not be one.
func (s *scope) isObjective(atom *syntax.Atom) (found bool) {
	if atom.Name.Text != "minimize" && atom.Name.Text != "maximize" || len(atom.Rows) > 1 || atom.Arity() != 1 {
		return false
	}
	syntax.Walker{Deep: true, Mention: func(name syntax.Name, bare bool) {
		id := s.findPred(name.Text)
		if bare {
			id = s.valueNamed(name.Text).pred
		}
		found = found || id != ir.None && !s.kind(id).Fixed()
	}}.Exprs(atom.Rows[0][0])
	return found
}

// demandValues turns a fact for an int or a let into a comparison for each row.
func (s *scope) demandValues(statement *syntax.Fact) {
	if s.namePred(statement.Atom.Name, statement.Atom.Arity()) == ir.None {
		return
	}
	for atom := range eachRow(statement.Atom) {
		row, last := atom.Rows[0], atom.Arity()-1
		call := &syntax.Call{Node: atom.Node, Name: atom.Name, Rows: [][]syntax.Expr{row[:last]}}
		demand := &syntax.Comparison{Node: atom.Node, Op: ir.Eq, Left: call, Right: row[last]}
		if s.stopped() {
			return
		}
		s.addClause(&syntax.Clause{Node: statement.Node, Right: []syntax.Item{demand}}, false)
	}
}

// eachRow yields one atom for each of the atom's rows.
func eachRow(atom *syntax.Atom) func(func(*syntax.Atom) bool) {
	return func(yield func(*syntax.Atom) bool) {
		for i := range atom.Rows {
			single := *atom
			single.Rows = atom.Rows[i : i+1]
			if !yield(&single) {
				return
			}
		}
	}
}

func (s *scope) rule(at source.Span, head *syntax.Atom, body []syntax.Item) {
	if id := s.findPred(head.Name.Text); body != nil && s.isValued(id) {
		s.report(s.wrongKind(head.Name, id, "a rule derives atoms").WithHint("a value is named by 'let', and demanded by a clause"))
		return
	}
	id := s.namePred(head.Name, head.Arity())
	if id != ir.None && s.kind(id) == ir.Decision {
		s.report(s.wrongKind(head.Name, id, "no rule can derive what the solver chooses").
			WithHint("to demand it, write 'conditions -> " + head.Name.Text + "(...).'; to define it by its rules, delete its pred statement"))
		return
	}
	if id != ir.None && body != nil {
		s.predInfo[id].used = true
	}
	for head := range eachRow(head) {
		if s.stopped() {
			return
		}
		var value syntax.Expr
		if last := head.Arity() - 1; s.isValued(id) {
			value, head.Rows = head.Rows[0][last], [][]syntax.Expr{head.Rows[0][:last]}
		}
		s.addRule(at, id, head, value, body)
	}
}

func (s *scope) let(statement *syntax.Let) {
	head := statement.Head
	if id := s.findPred(head.Name.Text); !s.predInfo[id].vague && (!s.isValued(id) || s.kind(id) == ir.Int) {
		return // it is declared twice
	}
	s.checkValueName(head.Name, head.Arity())
	if id := s.useValued(head.Name, head.Arity()); id != ir.None {
		s.addRule(statement.At, id, head, statement.Value, statement.Body)
	}
}

// addRule resolves one rule, or with a value one let. The head has one row.
func (s *scope) addRule(at source.Span, id ir.PredID, head *syntax.Atom, value syntax.Expr, body []syntax.Item) {
	r := &resolver{scope: s}
	own := r.open(inRule)
	if value != nil {
		own.role = inLet
	}
	r.declarer(own).Exprs(append(slices.Clip(head.Rows[0]), value)...)
	r.declareGlobals(own, body)
	rule := ir.Rule{Head: ir.Atom{Node: ir.Node(head.Node), Pred: id}}
	switch {
	case value != nil:
		rule.Body = r.dataConditions(body, "the conditions of a let", "decisions go in its value: 'let n(P) = #count { D : work(P, D) } :- person(P).'")
	case id == ir.None || s.kind(id) == ir.Defined || s.predInfo[id].vague:
		rule.Body = r.items(body)
	default: // only an input is still data if its rule names a decision
		rule.Body = r.dataConditions(body, "a rule for data", head.Name.Text+" is an input; give what depends on decisions a name of its own")
	}
	for _, arg := range head.Rows[0] {
		rule.Head.Args = append(rule.Head.Args, r.argumentOrRange(arg))
	}
	if value != nil {
		rule.Head.Args = append(rule.Head.Args, r.value(value))
	}
	r.close(rule.Body)
	if id == ir.None {
		return
	}
	rule.Statement = r.statement(at)
	s.predInfo[id].needs = append(s.predInfo[id].needs, r.needs...)
	if s.kind(id).Fixed() {
		s.program.Rules = append(s.program.Rules, rule)
	} else {
		s.program.Definitions = append(s.program.Definitions, rule)
	}
}
