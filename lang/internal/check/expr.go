package check

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// value resolves an expression that stands for one value.
func (r *resolver) value(expr syntax.Expr) ir.Expr {
	at := ir.Node{At: expr.Span()}
	switch expr := expr.(type) {
	case *syntax.Number:
		return &ir.Literal{Node: at, Value: r.program.Values.Intern(expr.Value)}
	case *syntax.Quoted:
		return &ir.Literal{Node: at, Value: r.program.Values.Symbol(expr.Text)}
	case *syntax.Name:
		return r.name(expr)
	case *syntax.Variable:
		if !expr.Anonymous() {
			return r.variable(expr)
		}
		r.report(expr.At.Error("'_' cannot stand here").WithHint("it may only be a whole argument of an atom, and not of a rule's head, an int or a let; name a variable instead"))
	case *syntax.Operation:
		r.warnOfUnmarkedDate(expr)
		return r.operation(expr.At, expr.Op, expr.Left, expr.Right)
	case *syntax.Call:
		return r.call(expr)
	case *syntax.Aggregate:
		return r.aggregate(expr)
	case *syntax.Range:
		r.report(expr.At.Error("a range cannot stand here").WithHint("a range goes in a fact, in the head of a rule, or in a condition 'X = 1..9'"))
	}
	return &ir.Literal{Node: at}
}

func (r *resolver) valueOrRange(expr syntax.Expr) ir.Expr {
	if span, ok := expr.(*syntax.Range); ok {
		const what, hint = "the end of a range", "compare with each end: 'low <= x, x <= high'"
		return &ir.Range{Node: ir.Node(span.Node), Lo: r.data(r.number(span.Lo), what, hint), Hi: r.data(r.number(span.Hi), what, hint)}
	}
	return r.value(expr)
}

const argumentHint = "try each value with a variable: 'slot(T), start(a) = T -> busy(T).'"

// argument resolves an argument of an atom, an int or a let.
func (r *resolver) argument(expr syntax.Expr) ir.Expr {
	return r.data(r.value(expr), "an argument", argumentHint)
}

func (r *resolver) argumentOrRange(expr syntax.Expr) ir.Expr {
	return r.data(r.valueOrRange(expr), "an argument", argumentHint)
}

// data returns an expression, and reports it if it is a quantity; what names its place.
func (r *resolver) data(expr ir.Expr, what, hint string) ir.Expr {
	if !ir.IsQuantity(expr) {
		return expr
	}
	at := expr.Span()
	call, isCall := expr.(*ir.Call)
	if !isCall {
		r.report(at.Error("this depends on decisions, but " + what + " must be data").WithHint(hint))
		return expr
	}
	name := r.predInfo[call.Pred].symbol.Name
	if len(call.Args) == 0 && hint == argumentHint {
		hint = fmt.Sprintf("for the symbol, write %q; otherwise %s", name, hint)
	}
	r.report(r.wrongKind(syntax.Name{Node: syntax.Node{At: at}, Text: name}, call.Pred, what+" must be data").WithHint(hint))
	return expr
}

// number resolves an expression that cannot be a symbol. It returns nil for nil.
func (r *resolver) number(expr syntax.Expr) ir.Expr {
	if expr == nil {
		return nil
	}
	r.requireNumber(expr)
	return r.value(expr)
}

func (r *resolver) requireNumber(expr syntax.Expr) {
	switch expr := expr.(type) {
	case *syntax.Quoted:
		r.report(expr.At.Error(expr.At.Text() + " is a symbol, but an integer belongs here"))
	case *syntax.Name:
		if name := r.bareName(expr); name != nil && !r.uncertain(name.Text) && !r.stopped() {
			problem := name.At.Error("unknown constant " + name.Text + ": without a const statement it is a symbol, but an integer belongs here")
			if name != expr {
				problem = problem.WithNote(expr.At.Place(), "the schema needs an integer here")
			}
			r.report(problem.WithHint(r.constantHint(name.Text)))
		}
	}
}

// bareName returns the undeclared name that a name stands for: itself, or what
// was passed for it to a schema. It returns nil for the name of a value.
func (s *scope) bareName(name *syntax.Name) *syntax.Name {
	switch named := s.valueNamed(name.Text); {
	case named.pred != ir.None:
		return nil
	case named.constant != ir.None:
		return s.constInfo[named.constant].bareName
	}
	return name
}

func (s *scope) constantHint(name string) string {
	switch id := s.findPred(name); {
	case s.isValued(id):
		return name + " takes arguments: " + s.sampleCall(name, id)
	case s.isBoolean(id) && s.predInfo[id].symbol.Arity == 0:
		return name + " is true or false; for 1 or 0, write #count { 1 : " + name + " }"
	case id != ir.None:
		return name + " is a predicate; to count its rows, use #count { ... : " + name + "(...) }"
	}
	values := s.visiblePreds(func(pred *ir.Pred) bool { return pred.Kind.Valued() && len(pred.Columns) == 1 })
	if hint := source.DidYouMean(name, slices.Concat(s.visibleConsts(), values, []string{"minimize", "maximize"})); hint != "" {
		return hint
	}
	return "declare it: 'const " + name + " = ...', or 'int " + name + " in 0..9.' if the solver chooses it"
}

// checkComparedName catches `X < n` without `const n`, which holds for every integer, and `n = 3`, which never does.
func (r *resolver) checkComparedName(operand syntax.Expr, ordered bool) {
	name, ok := operand.(*syntax.Name)
	if !ok || r.valueNamed(name.Text) != onPred(ir.None) || r.warnings == maxProblems || r.uncertain(name.Text) {
		return
	}
	if r.isValued(r.findPred(name.Text)) {
		r.useValued(*name, 0)
		return
	}
	outcome := "equals no number"
	if ordered {
		outcome = "is above every integer"
	}
	r.report(name.At.Warn(name.Text + " is not a constant, so it is compared as a symbol, which " + outcome).
		WithHint(fmt.Sprintf("for the symbol, write %q; otherwise %s", name.Text, r.constantHint(name.Text))))
}

func (r *resolver) name(name *syntax.Name) ir.Expr {
	named := r.valueNamed(name.Text)
	id := named.constant
	switch {
	case named.pred != ir.None:
		return r.rowOf(r.useValued(*name, 0), name.At, nil)
	case id == ir.None:
		return &ir.Literal{Node: ir.Node(name.Node), Value: r.program.Values.Symbol(name.Text)}
	}
	r.Index.use(name.At, r.constInfo[id].symbol)
	if let := r.constInfo[id].quantity; let != ir.None {
		return r.rowOf(let, name.At, nil)
	}
	r.need(dependency{pred: ir.None, constant: id, at: name.At})
	return &ir.ConstRef{Node: ir.Node(name.Node), Const: id}
}

func (r *resolver) aggregate(aggregate *syntax.Aggregate) ir.Expr {
	declarer := r.openAggregate()
	declarer.Exprs(aggregate.Terms...)
	declarer.Items(aggregate.Body)

	resolved := &ir.Aggregate{Node: ir.Node(aggregate.Node), Op: aggregate.Op}
	for _, expr := range aggregate.Terms {
		term := r.value(expr)
		switch aggregate.Op {
		case ir.Count:
			r.data(term, "what #count counts", "count its values with a variable: '#count { V : item(I), V = 0..9, x(I) = V }'")
		case ir.Sum:
			r.requireNumber(expr)
		}
		resolved.Terms = append(resolved.Terms, term)
	}
	resolved.Body = r.conditions(aggregate.Body, "an aggregate")
	resolved.Quantity = slices.ContainsFunc(resolved.Terms, ir.IsQuantity) || slices.ContainsFunc(resolved.Body, r.isDecided)
	resolved.Locals = r.closeAggregate(resolved.Body)
	return resolved
}

// openAggregate opens the frame of an aggregate or a task. It returns a walker
// that gives the frame each variable that belongs to nothing around it.
func (r *resolver) openAggregate() syntax.Walker {
	own := r.open(inAggregate)
	return syntax.Walker{Visit: func(v *syntax.Variable) {
		if _, outer := r.find(v.Name); !outer {
			r.declareIn(own, v)
		}
	}}
}

func (r *resolver) closeAggregate(conditions []ir.Item) []ir.VarID {
	locals := r.close(conditions)
	if r.frames[0].role == inClause {
		r.warnOfCapture(locals)
	}
	return locals
}
