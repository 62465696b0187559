package check

import (
	"fmt"
	"strings"
	"time"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// operation resolves arithmetic. Right is nil for an operator with one operand.
func (r *resolver) operation(at source.Span, op ir.Operator, left, right syntax.Expr) ir.Expr {
	resolved := &ir.Operation{Node: ir.Node{At: at}, Op: op, Left: r.number(left), Right: r.number(right)}
	resolved.Quantity = ir.IsQuantity(resolved.Left) || ir.IsQuantity(resolved.Right)
	switch {
	case op == ir.Mul && ir.IsQuantity(resolved.Left) && ir.IsQuantity(resolved.Right):
		r.report(at.Error("both factors depend on decisions, but one must be data").
			WithHint("go through the values of the smaller one: '#sum { V * y : V = 0..9, x = V }' is x * y"))
	case op == ir.Div, op == ir.Mod:
		r.data(resolved.Right, "a divisor", "go through its values: '#sum { x / V : V = 1..9, y = V }' is x / y")
	case op == ir.Round:
		r.data(resolved.Left, "the argument of #round", "'/' rounds a quantity down: '(2 * x + 1) / 2' rounds halves up")
	case op > ir.Round:
		r.data(resolved.Left, "a date", argumentHint)
	}
	return resolved
}

// warnOfUnmarkedDate catches 2027-12-25 and 25/12/2027, which are arithmetic.
func (r *resolver) warnOfUnmarkedDate(operation *syntax.Operation) {
	at := operation.At
	if at.End-at.Start > len(time.DateOnly) {
		return
	}
	for _, layout := range [...]string{"2006-1-2", "2-1-2006", "2/1/2006", "1/2/2006"} {
		if date, err := time.Parse(layout, at.Text()); err == nil {
			r.report(at.Warn(at.Text() + " is arithmetic, not a date").
				WithHint("a date is written #" + date.Format(time.DateOnly) + "; for the number, put spaces around the signs"))
			return
		}
	}
}

func (r *resolver) call(call *syntax.Call) ir.Expr {
	name, args := call.Name, call.Rows[0]
	function, builtIn := syntax.Functions[name.Text]
	switch id := r.findPred(name.Text); {
	case builtIn && len(args) == function.Arity && len(call.Rows) == 1:
		var operands [2]syntax.Expr
		copy(operands[:], args)
		return r.operation(call.At, function.Op, operands[0], operands[1])
	case r.isValued(id), id != ir.None && r.predInfo[id].vague:
		r.requireOneRow(call.Rows)
		if r.useValued(name, len(args)) != ir.None {
			return r.rowOf(id, call.At, args)
		}
	case builtIn:
		r.report(name.At.Error(name.Text + " takes " + arguments(function.Arity)).WithHint(foldHint(name.Text)))
	case r.isBoolean(id):
		r.report(name.At.Error(name.Text + " is a predicate: it is true or false, and has no value").
			WithHint("for 1 or 0, write #count { 1 : " + call.At.Text() + " }; to add up weights, #sum { W : " + name.Text + "(...), ... }"))
	case id != ir.None:
		r.report(name.At.Error(name.Text + " is a predicate: it is true or false, and has no value").
			WithHint("look a value up with a variable, as in 'cost(I, W), W > 3', or name it: 'let price(I) = W :- cost(I, W).'"))
	case !r.uncertain(name.Text) && !r.stopped():
		r.report(name.At.Error("unknown function " + name.Text).WithHint(r.functionHint(name.Text)))
	}
	r.excuse(args)
	return &ir.Literal{Node: ir.Node(call.Node)}
}

// foldHint leads from a function of other languages to the aggregate of its name, if there is one.
func foldHint(name string) string {
	switch name {
	case "min", "max", "sum", "count":
		return "over many values, write #" + name + " { term : conditions }"
	}
	return ""
}

func (r *resolver) functionHint(name string) string {
	if _, builtIn := syntax.Functions["#"+name]; builtIn {
		return "write #" + name
	}
	if hint := foldHint(name); hint != "" {
		return hint
	}
	if hint := source.DidYouMean(name, r.visiblePreds(func(pred *ir.Pred) bool { return pred.Kind.Valued() })); hint != "" {
		return hint
	}
	return "the functions are abs, min, max and what int and let declare; a symbol has no arguments"
}

// useValued resolves the name of an int or a let. It reports a wrong arity, and then returns ir.None.
func (s *scope) useValued(name syntax.Name, arity int) ir.PredID {
	id := s.usePred(name, anyArity)
	symbol := s.symbolOf(name.Text, id)
	if arity == symbol.Arity {
		return id
	}
	s.report(name.At.Error(fmt.Sprintf("%s takes %s, but here it has %s", name.Text, arguments(symbol.Arity), arguments(arity))).
		WithNote(symbol.At.Place(), name.Text+" has "+arguments(symbol.Arity)+" here"))
	return ir.None
}

// rowOf resolves the value of one row of an int or a let.
func (r *resolver) rowOf(id ir.PredID, at source.Span, args []syntax.Expr) ir.Expr {
	call := &ir.Call{Node: ir.Node{At: at}, Pred: id, Quantity: !r.kind(id).Fixed()}
	for column, arg := range args {
		expr := r.argument(arg)
		if ref, lone := expr.(*ir.VarRef); lone {
			r.suggestType(ref.Var, "", id, column)
		}
		call.Args = append(call.Args, expr)
	}
	r.need(dependency{pred: id, constant: ir.None, at: at, called: true})
	return call
}

func (s *scope) sampleCall(name string, id ir.PredID) string {
	if arity := s.predInfo[id].symbol.Arity; arity > 0 {
		return name + "(" + strings.Join(strings.Split("XYZUVW"[:min(arity, 6)], ""), ", ") + ")"
	}
	return name
}

// checkValueName reports an int or a let whose name already stands for a value.
func (s *scope) checkValueName(name syntax.Name, arity int) {
	if function, builtIn := syntax.Functions[name.Text]; builtIn && function.Arity == arity {
		s.report(name.At.Error(name.Text + " is built in").WithHint("choose another name"))
	}
	if id, taken := s.consts[name.Text]; taken && arity == 0 {
		s.report(name.At.Error(name.Text+" is also a constant").WithHint("give one of them another name").
			WithNote(s.constInfo[id].symbol.At.Place(), "the constant"))
	}
}
