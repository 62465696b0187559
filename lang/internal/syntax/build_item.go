package syntax

import (
	"fmt"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

func (b *builder) item(n *itemNode) Item {
	switch {
	case n.Unbounded != nil:
		return b.cardinality(n, n.Unbounded)
	case n.Resource != nil:
		return b.resource(n)
	case n.Counted != nil:
		return b.cardinality(n, n.Counted)
	case n.Right != nil:
		return b.comparison(n)
	}
	return b.atom(n)
}

func (b *builder) comparison(n *itemNode) Item {
	left, right := b.term(n.Left), b.term(n.Right)
	call, isCall := left.(*Call)
	sign := b.span(n.Relation)
	if sign.End++; isCall && Functions[call.Name.Text].Arity == 0 && sign.Text() == "<-" && isLoneCall(n.Right.First.Negated) {
		b.fail(sign, "'<-' is not part of the language", "type ':-' instead")
	}
	return &Comparison{b.withNot(n, left.Span(), right.Span()), relationOf(n.Relation.Value, present(n.Not)), left, right}
}

// withNot returns the span from first to last, and the item's 'not' before them.
func (b *builder) withNot(n *itemNode, first, last source.Span) Node {
	if present(n.Not) {
		first = b.span(n.Not)
	}
	return between(first, last)
}

func relationOf(sign string, negated bool) ir.Relation {
	holds, fails := ir.Eq, ir.Ne
	switch sign {
	case "!=":
		holds, fails = ir.Ne, ir.Eq
	case "<":
		holds, fails = ir.Lt, ir.Ge
	case "<=":
		holds, fails = ir.Le, ir.Gt
	case ">":
		holds, fails = ir.Gt, ir.Le
	case ">=":
		holds, fails = ir.Ge, ir.Lt
	}
	if negated {
		return fails
	}
	return holds
}

// atom reads an item's left term as an atom.
func (b *builder) atom(n *itemNode) *Atom {
	call := n.Left.First.Call
	if !isLoneCall(n.Left.First) || len(n.Left.Rest) > 0 {
		at := b.term(n.Left).Span()
		b.fail(at, "'"+clip(at.Text())+"' is a value, but an atom or a comparison belongs here", notAnAtomHint(n.Left))
		return &Atom{Node: Node{at}, Rows: [][]Expr{nil}}
	}
	name, at := b.name(call.Name), b.callSpan(call)
	return &Atom{b.withNot(n, at, at), present(n.Not), name, b.rows(call)}
}

// isLoneCall reports whether an operand could be an atom.
func isLoneCall(n *operandNode) bool {
	return n != nil && n.Call != nil && kind(n.Call.Name.Type) == name
}

func notAnAtomHint(n *termNode) string {
	switch {
	case n.First.Negated != nil && n.First.Negated.Call != nil:
		return "to negate an atom, write 'not'"
	case n.First.Inner != nil && len(n.Rest) == 0:
		return "atoms take no brackets around them"
	case len(n.Rest) > 0 && n.Rest[0].Operator.Value == "-" && n.First.Call != nil && n.First.Call.Rows == nil:
		return "a name cannot hold '-': use '_'"
	case kind(n.First.Simple.Type) == variable && len(n.Rest) == 0:
		return "the name of a predicate starts with a lower-case letter"
	}
	return "compare it with something, as in X < 3"
}

func (b *builder) cardinality(item *itemNode, n *countedNode) Item {
	lo, elements, hi := b.term(item.Left), b.elements(n.Braces), b.term(n.Hi)
	first, last := b.span(n.Braces.Open), b.span(n.Braces.Close)
	if lo != nil {
		first = lo.Span()
	}
	if hi != nil {
		last = hi.Span()
	}
	return &Cardinality{b.withNot(item, first, last), present(item.Not), lo, hi, elements}
}

func (b *builder) elements(n *bracesNode) []Element {
	conditional := false
	for _, group := range n.Groups {
		conditional = conditional || group.Conditions != nil
	}
	var elements []Element
	for _, group := range n.Groups {
		elements = append(elements, b.element(group.Heads.First, group.Conditions))
		for _, link := range group.Heads.Rest {
			if conditional || link.Separator.Value != "," {
				b.fail(b.span(link.Separator), "these elements must be separated by ';'", "an element is 'literal : condition, condition'")
			}
			elements = append(elements, b.element(link.Item, nil))
		}
	}
	return elements
}

func (b *builder) element(n *itemNode, conditions *listNode) Element {
	isLiteral := n.Left != nil && isLoneCall(n.Left.First) && len(n.Left.Rest) == 0 && n.Counted == nil
	if !isLiteral || n.Right != nil && n.Relation.Value != "=" {
		at := b.span(n.Relation)
		switch {
		case n.Left == nil || n.Counted != nil:
			at = b.item(n).Span()
		case !isLiteral:
			at = b.term(n.Left).Span()
		}
		b.fail(at, "an element must start with a decision atom", "write 'atom : conditions', or 'atom = weight : conditions'; other things are added up by #sum { term : conditions }")
		return Element{}
	}
	element := Element{Literal: b.atom(n), Weight: b.term(n.Right), Conditions: b.conjunction(conditions)}
	last := element.Literal.At
	if element.Weight != nil {
		last = element.Weight.Span()
	}
	if conditions != nil {
		last = element.Conditions[len(element.Conditions)-1].Span()
	}
	element.Node = between(element.Literal.At, last)
	return element
}

func (b *builder) resource(item *itemNode) Item {
	n := item.Resource
	word, terms, form := b.text(n.Word), 2, "#disjoint { Start, Length : conditions }"
	if word == "#cumulative" {
		terms, form = 3, "#cumulative { Start, Length, Amount : conditions } Capacity"
	}
	hint := "write it like this: " + form
	resource := &Resource{Node: between(b.span(n.Word), b.span(n.Close)), Capacity: b.term(n.Capacity)}
	switch {
	case present(item.Not):
		b.fail(b.span(item.Not), word+" cannot be negated", "compare the starts of two tasks instead")
	case terms == 2 && resource.Capacity != nil:
		b.fail(resource.Capacity.Span(), "#disjoint takes no capacity", "for tasks that share a supply, use #cumulative")
	case terms == 3 && resource.Capacity == nil:
		b.fail(b.span(n.Close), "#cumulative needs a capacity after its braces", hint)
	case terms == 3:
		resource.At.End = resource.Capacity.Span().End
	}
	for _, node := range n.Tasks {
		row := b.row(node.Terms)
		task := Task{Node: between(row[0].Span(), row[len(row)-1].Span()), Conditions: b.conjunction(node.Conditions)}
		if len(row) != terms {
			b.fail(task.At, fmt.Sprintf("a task of %s has %d terms, but this has %d", word, terms, len(row)), hint)
			break
		}
		task.Start, task.Length = row[0], row[1]
		if terms == 3 {
			task.Amount = row[2]
		}
		resource.Tasks = append(resource.Tasks, task)
	}
	return resource
}
