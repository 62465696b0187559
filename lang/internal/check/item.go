package check

import (
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// items resolves one side of a clause, or the body of a definition.
func (r *resolver) items(items []syntax.Item) []ir.Item {
	var resolved []ir.Item
	for _, item := range items {
		switch item := item.(type) {
		case *syntax.Atom:
			resolved = append(resolved, r.atom(item, r.argument))
		case *syntax.Comparison:
			resolved = append(resolved, r.comparison(item))
		case *syntax.Cardinality:
			resolved = append(resolved, r.cardinality(item))
		case *syntax.Resource:
			r.report(item.At.Error("tasks stand only alone on the right of a hard clause").
				WithHint("to make a task optional, give it a decision among its conditions"))
		}
	}
	return resolved
}

// conditions resolves atoms and comparisons; where names their place.
func (r *resolver) conditions(items []syntax.Item, where string) []ir.Item {
	var resolved []ir.Item
	for i, item := range items {
		if atom, counts := item.(*syntax.Cardinality); counts {
			r.report(atom.At.Error("a cardinality atom cannot stand in " + where).WithHint("compare a count: '#count { X : ... } >= 2'"))
			continue
		}
		resolved = append(resolved, r.items(items[i:i+1])...)
	}
	return resolved
}

// dataConditions resolves conditions that may only speak of data.
func (r *resolver) dataConditions(items []syntax.Item, where, hint string) []ir.Item {
	resolved := r.conditions(items, where)
	r.requireData(resolved, where, hint)
	return resolved
}

func (r *resolver) requireData(items []ir.Item, where, hint string) {
	for _, item := range items {
		if !r.isDecided(item) {
			continue
		}
		problem := item.Span().Error("this depends on decisions, but " + where + " may only use data")
		if atom, isAtom := item.(*ir.Atom); isAtom {
			problem = r.wrongKind(syntax.Name{Node: syntax.Node(atom.Node), Text: r.predInfo[atom.Pred].symbol.Name}, atom.Pred, where+" may only use data")
		}
		r.report(problem.WithHint(hint))
	}
}

// isDecided reports whether an item depends on decisions.
func (r *resolver) isDecided(item ir.Item) bool {
	switch item := item.(type) {
	case *ir.Atom:
		return r.isBoolean(item.Pred)
	case *ir.Comparison:
		return item.Quantity()
	}
	return true
}

// atom resolves an atom whose arguments, other than '_', go through argument.
func (r *resolver) atom(atom *syntax.Atom, argument func(syntax.Expr) ir.Expr) *ir.Atom {
	r.requireOneRow(atom.Rows)
	resolved := &ir.Atom{Node: ir.Node(atom.Node), Not: atom.Not, Pred: ir.None}
	if id := r.findPred(atom.Name.Text); r.isValued(id) {
		r.usePred(atom.Name, anyArity)
		call := r.sampleCall(atom.Name.Text, id)
		hint := "it has a value: compare it, as in '" + call + " > 0'"
		if r.innermost().role == inElement {
			hint = "braces count atoms; add up values with '#sum { " + call + " : conditions }'"
		}
		r.report(r.wrongKind(atom.Name, id, "an atom belongs here").WithHint(hint))
	} else {
		resolved.Pred = r.usePred(atom.Name, atom.Arity())
	}
	if resolved.Pred != ir.None {
		r.need(dependency{pred: resolved.Pred, constant: ir.None, at: atom.At, negated: atom.Not})
	}
	// In a negated condition no value is ever found, so there is nothing to be local.
	takesValues := !atom.Not || r.innermost().role == inElement && r.isBoolean(resolved.Pred)
	for column, arg := range atom.Rows[0] {
		if v, ok := arg.(*syntax.Variable); ok && v.Anonymous() {
			resolved.Args = append(resolved.Args, r.anonymous(v, takesValues))
			continue
		}
		expr := argument(arg)
		if ref, ok := expr.(*ir.VarRef); ok && resolved.Pred != ir.None {
			r.suggestType(ref.Var, atom.Name.Text, resolved.Pred, column)
		}
		resolved.Args = append(resolved.Args, expr)
	}
	return resolved
}

func (r *resolver) requireOneRow(rows [][]syntax.Expr) {
	if len(rows) > 1 {
		r.report(rows[1][0].Span().Error("';' separates rows only in a fact").WithHint("arguments are separated by ','"))
	}
}

func (r *resolver) comparison(comparison *syntax.Comparison) *ir.Comparison {
	left, right := comparison.Left, comparison.Right
	resolved := &ir.Comparison{Node: ir.Node(comparison.Node), Op: comparison.Op}
	ordered := comparison.Op != ir.Eq && comparison.Op != ir.Ne
	if ordered {
		resolved.Left, resolved.Right = r.value(left), r.value(right)
	} else {
		if _, isRange := left.(*syntax.Range); isRange {
			left, right = right, left
		}
		resolved.Left, resolved.Right = r.value(left), r.valueOrRange(right)
	}
	for _, sides := range [...][2]syntax.Expr{{left, right}, {right, left}} {
		_, withNumber := sides[1].(*syntax.Number)
		switch {
		case resolved.Quantity():
			r.requireNumber(sides[0])
		case ordered, withNumber:
			r.checkComparedName(sides[0], ordered)
		}
	}
	return resolved
}

func (r *resolver) cardinality(atom *syntax.Cardinality) *ir.Cardinality {
	resolved := &ir.Cardinality{Node: ir.Node(atom.Node), Not: atom.Not, Lo: r.number(atom.Lo), Hi: r.number(atom.Hi)}
	for i := range atom.Elements {
		element := &atom.Elements[i]
		resolved.Elements = append(resolved.Elements, r.element(element, r.localTo(element)))
		r.warnOfCapture(resolved.Elements[i].Locals)
	}
	return resolved
}

func (r *resolver) element(element *syntax.Element, isLocal func(name string) bool) ir.Element {
	own := r.open(inElement)
	syntax.Walker{Visit: func(v *syntax.Variable) {
		if isLocal(v.Name) {
			r.declareIn(own, v)
		}
	}}.Element(element)
	resolved := ir.Element{
		Node:       ir.Node(element.Node),
		Literal:    *r.atom(element.Literal, r.argument),
		Weight:     r.data(r.number(element.Weight), "a weight", "add up quantities with #sum { term : conditions }"),
		Conditions: r.dataConditions(element.Conditions, "the conditions of an element", "#count and #sum take decisions as conditions: '#count { X : p(X), q(X) } <= 1'"),
	}
	if id := resolved.Literal.Pred; r.isData(id) {
		r.report(r.wrongKind(element.Literal.Name, id, "an element must start with a decision atom").
			WithHint("data goes after ':', as in '{ p(X) : t(X) }'; count data with #count"))
	}
	resolved.Locals = r.close(resolved.Conditions)
	return resolved
}

// resource resolves the right of a clause with this left.
func (r *resolver) resource(resource *syntax.Resource, left []ir.Item) *ir.Resource {
	const hint = "if it depends on a choice, write a task for each option, with the choice among its conditions"
	r.requireData(left, "the left of a clause with tasks", "to make a task optional, give it a decision among its conditions")
	resolved := &ir.Resource{
		Node:     ir.Node(resource.Node),
		Capacity: r.data(r.number(resource.Capacity), "a capacity", "take the most that it could be, and add optional tasks that use up what is not there"),
	}
	for i := range resource.Tasks {
		task := &resource.Tasks[i]
		r.openAggregate().Task(task)
		own := ir.Task{
			Node:       ir.Node(task.Node),
			Start:      r.number(task.Start),
			Length:     r.data(r.number(task.Length), "a task's length", hint),
			Amount:     r.data(r.number(task.Amount), "a task's amount", hint),
			Conditions: r.conditions(task.Conditions, "the conditions of a task"),
		}
		own.Locals = r.closeAggregate(own.Conditions)
		resolved.Tasks = append(resolved.Tasks, own)
	}
	return resolved
}
