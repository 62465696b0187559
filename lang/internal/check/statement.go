package check

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// resolver resolves one statement.
type resolver struct {
	*scope
	typed   bool // var lines apply
	vars    []ir.Var
	notes   []variableNotes // by VarID
	frames  []*frame        // innermost last
	outside map[string]bool // the variables that a clause names outside braces
	needs   []dependency
}

func (r *resolver) statement(at source.Span) ir.Statement {
	return ir.Statement{At: at, Applied: r.applied, Label: cmp.Or(r.label, r.unit.Labels[at.Start]), Vars: r.vars}
}

func (s *scope) constDefault(statement *syntax.Const) {
	if id := s.consts[statement.Name.Text]; s.constInfo[id].declared == statement && statement.Default != nil {
		s.define(id, statement.Default)
	}
}

// define gives a constant an expression that is written in this scope.
func (s *scope) define(id ir.ConstID, value syntax.Expr) {
	r := &resolver{scope: s}
	s.program.Consts[id].Default = r.closedData(value, "a constant", "name a quantity with let")
	s.program.Consts[id].Vars, s.constInfo[id].needs = r.vars, r.needs
}

// closedData resolves data that has no variables outside its aggregates. It returns nil for nil.
func (r *resolver) closedData(expr syntax.Expr, what, hint string) ir.Expr {
	if expr == nil {
		return nil
	}
	r.openClosed(expr, what, "a symbol starts with a lower-case letter or stands in double quotes")
	defer r.close(nil)
	return r.data(r.value(expr), what, hint)
}

// openClosed opens the frame of an expression, and reports its variables outside aggregates.
func (r *resolver) openClosed(expr syntax.Expr, what, hint string) {
	own := r.open(inConstant)
	r.declarer(own).Exprs(expr)
	for _, id := range own.own {
		r.notes[id].excused = true
		r.report(r.vars[id].At.Error(what + " cannot hold the variable " + r.vars[id].Name).WithHint(hint))
	}
}

func (s *scope) intRange(statement *syntax.Pred) {
	id := s.declaredBy(statement, statement.Name)
	if statement.Range == nil || id == ir.None {
		return
	}
	s.checkValueName(statement.Name, len(statement.Types))
	const what, hint = "the range of an int", "give it a wide range, and narrow that with a clause"
	r := &resolver{scope: s}
	r.openClosed(statement.Range, what, hint)
	lo, hi := r.data(r.number(statement.Range.Lo), what, hint), r.data(r.number(statement.Range.Hi), what, hint)
	pred := &s.program.Preds[id]
	pred.Lo, pred.Hi, pred.Vars = lo, hi, r.vars
}

func (s *scope) clause(statement *syntax.Clause) {
	var lone *syntax.Atom
	if len(statement.Left) == 0 && len(statement.Right) == 1 {
		lone, _ = statement.Right[0].(*syntax.Atom)
	}
	if lone == nil || s.isData(s.findPred(lone.Name.Text)) {
		s.addClause(statement, false)
		return
	}
	for atom := range eachRow(lone) {
		if s.stopped() {
			return
		}
		s.addClause(&syntax.Clause{Node: statement.Node, Penalty: statement.Penalty, Rank: statement.Rank, Right: []syntax.Item{atom}}, true)
	}
}

// addClause resolves a clause. A unit clause is a lone decision atom, which may hold ranges.
func (s *scope) addClause(statement *syntax.Clause, unit bool) {
	r := &resolver{scope: s, typed: true}
	own := r.open(inClause)
	r.declarer(own).Exprs(statement.Rank, statement.Penalty)
	r.declareGlobals(own, slices.Concat(statement.Left, statement.Right))
	clause := ir.Clause{
		Left:    r.items(statement.Left),
		Penalty: r.data(r.number(statement.Penalty), "a penalty", "add up quantities in an objective: 'minimize #sum { ... }.'"),
		Rank:    r.data(r.number(statement.Rank), "a rank", ""),
	}
	if unit {
		clause.Right = []ir.Item{r.atom(statement.Right[0].(*syntax.Atom), r.argumentOrRange)}
	} else if resource := loneResource(statement); resource != nil {
		clause.Right = []ir.Item{r.resource(resource, clause.Left)}
	} else {
		clause.Right = r.items(statement.Right)
	}
	r.close(clause.Left)
	clause.Statement = r.statement(statement.At)
	s.program.Clauses = append(s.program.Clauses, clause)
}

// loneResource returns the whole right of a hard clause, if that is #disjoint or #cumulative.
func loneResource(statement *syntax.Clause) *syntax.Resource {
	if len(statement.Right) != 1 || statement.Penalty != nil {
		return nil
	}
	resource, _ := statement.Right[0].(*syntax.Resource)
	return resource
}

// goal resolves an objective. It is one sum, with no instances, so each of its
// variables is local to its element or aggregate.
func (s *scope) goal(statement *syntax.Goal) {
	r := &resolver{scope: s, typed: true}
	goal := ir.Goal{Maximize: statement.Maximize, Rank: r.closedData(statement.Rank, "the rank of an objective", "")}
	if statement.Value != nil {
		r.openClosed(statement.Value, "outside braces, an objective", "add up its cases: 'minimize #sum { cost(I) : item(I) }.'")
		goal.Value = r.number(statement.Value)
		r.close(nil)
	}
	for i := range statement.Elements {
		goal.Elements = append(goal.Elements, r.element(&statement.Elements[i], func(string) bool { return true }))
	}
	goal.Statement = r.statement(statement.At)
	s.program.Goals = append(s.program.Goals, goal)
}
