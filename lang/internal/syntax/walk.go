package syntax

// Walker visits the variables and names of a part of a statement, in the order written.
type Walker struct {
	Visit func(*Variable) // may be nil
	// Mention, if not nil, is given the name of each atom and call, and each
	// bare name where a value belongs.
	Mention func(name Name, bare bool)
	// Deep also enters braces: elements, tasks and aggregates.
	Deep bool
}

// Items visits the variables of each item.
func (w Walker) Items(items []Item) {
	for _, item := range items {
		switch item := item.(type) {
		case *Atom:
			w.call(item.Name, item.Rows)
		case *Comparison:
			w.Exprs(item.Left, item.Right)
		case *Cardinality:
			w.Exprs(item.Lo)
			for i := 0; w.Deep && i < len(item.Elements); i++ {
				w.Element(&item.Elements[i])
			}
			w.Exprs(item.Hi)
		case *Resource:
			for i := 0; w.Deep && i < len(item.Tasks); i++ {
				w.Task(&item.Tasks[i])
			}
			w.Exprs(item.Capacity)
		}
	}
}

// Element visits the variables of an element's literal, weight and conditions.
func (w Walker) Element(element *Element) {
	w.call(element.Literal.Name, element.Literal.Rows)
	w.Exprs(element.Weight)
	w.Items(element.Conditions)
}

// Task visits the variables of a task's terms and conditions.
func (w Walker) Task(task *Task) {
	w.Exprs(task.Start, task.Length, task.Amount)
	w.Items(task.Conditions)
}

// Exprs visits the variables of each expression that is not nil.
func (w Walker) Exprs(exprs ...Expr) {
	for _, expr := range exprs {
		switch expr := expr.(type) {
		case *Variable:
			if w.Visit != nil {
				w.Visit(expr)
			}
		case *Name:
			if w.Mention != nil {
				w.Mention(*expr, true)
			}
		case *Call:
			w.call(expr.Name, expr.Rows)
		case *Operation:
			w.Exprs(expr.Left, expr.Right)
		case *Range:
			w.Exprs(expr.Lo, expr.Hi)
		case *Aggregate:
			if w.Deep {
				w.Exprs(expr.Terms...)
				w.Items(expr.Body)
			}
		}
	}
}

func (w Walker) call(name Name, rows [][]Expr) {
	if w.Mention != nil {
		w.Mention(name, false)
	}
	for _, row := range rows {
		w.Exprs(row...)
	}
}
