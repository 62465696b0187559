package syntax

import (
	"fmt"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// placed is an expression and its span with any brackets around it, which an
// operation on it has to cover.
type placed struct {
	expr Expr
	at   source.Span
}

// term returns nil for an absent term.
func (b *builder) term(n *termNode) Expr {
	if n == nil {
		return nil
	}
	result, _ := b.climb(b.operand(n.First), n.Rest, 0)
	return result.expr
}

// operatorOf returns an operator's meaning and how tightly it binds; '..' binds least, at 0.
func operatorOf(sign string) (ir.Operator, int) {
	switch sign {
	case "+":
		return ir.Add, 1
	case "-":
		return ir.Sub, 1
	case "*":
		return ir.Mul, 2
	case "/":
		return ir.Div, 2
	case "mod":
		return ir.Mod, 2
	}
	return 0, 0
}

// climb applies to left the operations that bind at least as tightly as floor,
// and returns the others.
func (b *builder) climb(left placed, rest []*operationNode, floor int) (placed, []*operationNode) {
	for len(rest) > 0 {
		op, tightness := operatorOf(rest[0].Operator.Value)
		if tightness < floor {
			break
		}
		var right placed
		right, rest = b.climb(b.operand(rest[0].Operand), rest[1:], tightness+1)
		whole := between(left.at, right.at)
		if tightness == 0 {
			left = placed{&Range{whole, left.expr, right.expr}, whole.At}
		} else {
			left = placed{&Operation{whole, op, left.expr, right.expr}, whole.At}
		}
	}
	return left, rest
}

func (b *builder) operand(n *operandNode) placed {
	var expr Expr
	switch {
	case n.Inner != nil:
		return placed{b.term(n.Inner), between(b.span(n.Open), b.span(n.Close)).At}
	case n.Negated != nil && (kind(n.Negated.Simple.Type) == number || kind(n.Negated.Simple.Type) == decimal):
		// The least integer has no positive twin, so the sign is part of the number.
		expr = b.number(between(b.span(n.Minus), b.span(n.Negated.Simple)), n.Negated.Simple, true)
	case n.Negated != nil:
		inner := b.operand(n.Negated)
		expr = &Operation{between(b.span(n.Minus), inner.at), ir.Neg, inner.expr, nil}
	case n.Aggregate != nil:
		expr = b.aggregate(n.Aggregate)
	case n.Call != nil && n.Call.Rows == nil && kind(n.Call.Name.Type) == name:
		expr = new(b.name(n.Call.Name))
	case n.Call != nil:
		expr = &Call{Node{b.callSpan(n.Call)}, b.name(n.Call.Name), b.rows(n.Call)}
	case isScalar(kind(n.Simple.Type)):
		expr = b.number(Node{b.span(n.Simple)}, n.Simple, false)
	case kind(n.Simple.Type) == quoted:
		expr = b.quoted(n.Simple)
	default:
		expr = &Variable{Node{b.span(n.Simple)}, b.text(n.Simple)}
	}
	return placed{expr, expr.Span()}
}

func (b *builder) number(at Node, digits lexer.Token, negative bool) Expr {
	value, err := scalar(kind(digits.Type), []byte(b.text(digits)), negative)
	if err != nil {
		hint := "if it is only a label, put it in double quotes"
		if kind(digits.Type) == temporal {
			hint = temporalHint
		}
		b.fail(at.At, err.Error(), hint)
	}
	return &Number{at, value}
}

// rank returns nil for an absent rank.
func (b *builder) rank(n *rankNode) Expr {
	switch {
	case n == nil:
		return nil
	case n.Inner != nil:
		return b.term(n.Inner)
	}
	word := &operandNode{Simple: n.Word}
	if kind(n.Word.Type) == name {
		word = &operandNode{Call: &callNode{Name: n.Word}}
	}
	if present(n.Minus) {
		word = &operandNode{Minus: n.Minus, Negated: word}
	}
	return b.operand(word).expr
}

func (b *builder) quoted(t lexer.Token) *Quoted { return new(Quoted(b.name(t))) }

func (b *builder) callSpan(n *callNode) source.Span {
	if n.Rows == nil {
		return b.span(n.Name)
	}
	return between(b.span(n.Name), b.span(n.Close)).At
}

// rows returns a call's arguments: one empty row if it has none.
func (b *builder) rows(n *callNode) [][]Expr {
	rows := make([][]Expr, max(len(n.Rows), 1))
	for i, node := range n.Rows {
		row := b.row(node)
		rows[i] = row
		if len(row) != len(rows[0]) {
			b.fail(between(row[0].Span(), row[len(row)-1].Span()).At,
				fmt.Sprintf("the rows differ in length: this one has %d, the first has %d", len(row), len(rows[0])),
				"';' separates whole rows, as in arc(1, 2; 2, 3)")
		}
	}
	return rows
}

func (b *builder) row(n *rowNode) []Expr {
	row := make([]Expr, len(n.Terms))
	for i, term := range n.Terms {
		row[i] = b.term(term)
	}
	return row
}

func (b *builder) aggregate(n *aggregateNode) Expr {
	op := ir.Count
	switch b.text(n.Fold) {
	case "#sum":
		op = ir.Sum
	case "#min":
		op = ir.Least
	case "#max":
		op = ir.Greatest
	}
	terms := b.row(n.Terms)
	if op != ir.Count && len(terms) > 1 {
		b.fail(terms[1].Span(), b.text(n.Fold)+" takes one term before ':'", "it looks at each binding of its variables, so equal values never collapse and no other term is needed")
	}
	return &Aggregate{between(b.span(n.Fold), b.span(n.Close)), op, terms, b.conjunction(n.Body)}
}
