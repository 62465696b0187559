package syntax

import (
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/psc-lang/psc/internal/source"
)

// builder turns the grammar's tree for one statement into a Statement. After a
// failure it goes on, and what it returns is thrown away.
type builder struct {
	file    *source.File
	tokens  []token
	failure *source.Diagnostic // the first
}

func (b *builder) fail(at source.Span, message, hint string) {
	if b.failure == nil {
		b.failure = new(at.Error(message).WithHint(hint))
	}
}

func present(t lexer.Token) bool { return t.Value != "" }

// span and text go by the token's index: the tree may come from another statement of the same shape.
func (b *builder) span(t lexer.Token) source.Span {
	own := b.tokens[t.Pos.Column]
	return b.file.Span(own.start, own.end)
}

func (b *builder) text(t lexer.Token) string {
	if !present(t) {
		return ""
	}
	return b.span(t).Text()
}

func between(first, last source.Span) Node { return Node{first.File.Span(first.Start, last.End)} }

func (b *builder) name(t lexer.Token) Name {
	if kind(t.Type) == quoted {
		return Name{Node{b.span(t)}, string(unquote([]byte(b.text(t))))}
	}
	return Name{Node{b.span(t)}, b.text(t)}
}

func (b *builder) optionalName(t lexer.Token) *Name {
	if !present(t) {
		return nil
	}
	return new(b.name(t))
}

func (b *builder) statement(at Node, n *statementNode) Statement {
	switch {
	case n.Const != nil:
		return &Const{at, b.name(n.Const.Name), b.term(n.Const.Default)}
	case n.Data != nil:
		return b.data(at, n.Data)
	case n.Pred != nil:
		return b.pred(at, n.Pred)
	case n.Int != nil:
		return b.integer(at, n.Int)
	case n.Let != nil:
		return b.let(at, n.Let)
	case n.Var != nil:
		return b.variables(at, n.Var)
	case n.Show != nil:
		return b.show(at, n.Show)
	case present(n.Import):
		return &Import{at, b.quoted(n.Import)}
	case n.Schema != nil:
		return b.schema(at, n.Schema)
	case n.Apply != nil:
		return b.apply(at, n.Apply)
	case n.Minimize != nil:
		return b.goal(at, false, n.Minimize)
	case n.Maximize != nil:
		return b.goal(at, true, n.Maximize)
	}
	return b.sentence(at, n.Soft, n.Sentence)
}

func (b *builder) goal(at Node, maximize bool, n *goalNode) Statement {
	goal := &Goal{Node: at, Maximize: maximize, Rank: b.rank(n.Rank), Value: b.term(n.Value)}
	if n.Braces != nil {
		goal.Elements = b.elements(n.Braces)
	}
	return goal
}

const (
	commaHint = "to require several things, write one clause for each; to forbid them together, write 'a, b -> .'"
	barHint   = "for 'or' here, write the statement once for each case"
)

func (b *builder) sentence(at Node, soft *softNode, n *sentenceNode) Statement {
	var penalty, rank Expr
	if soft != nil {
		rank, penalty = b.rank(soft.Rank), b.term(soft.Penalty)
	}
	tail := n.Tail
	if n.Bare != nil {
		tail = n.Bare
	}
	switch {
	case tail == nil:
		right := b.alternatives(n.Front)
		if atom, ok := right[0].(*Atom); ok && len(right) == 1 && !atom.Not && penalty == nil {
			return &Fact{at, atom}
		}
		return &Clause{at, penalty, rank, nil, right}
	case tail.Sign.Value == "->":
		return &Clause{at, penalty, rank, b.conjunction(n.Front), b.alternatives(tail.Back)}
	case penalty != nil:
		b.fail(b.span(tail.Sign), "a rule cannot be soft", "a soft clause is written 'soft 1 : a, b -> c.'")
	case n.Front == nil:
		b.fail(b.span(tail.Sign), "a rule needs a head before ':-'", "to forbid a combination, write 'a, b -> .'")
	case tail.Back == nil:
		b.fail(b.span(tail.Sign), "a rule needs a body after ':-'", "a fact is written without ':-'")
	default:
		return b.rule(at, n.Front, tail.Back)
	}
	return nil
}

func (b *builder) rule(at Node, front, back *listNode) Statement {
	first := b.item(front.First)
	head, ok := first.(*Atom)
	if !ok || head.Not || len(front.Rest) > 0 {
		b.fail(first.Span(), "the head of a rule must be one atom, without 'not'", headHint(first))
	}
	return &Rule{at, head, b.conjunction(back)}
}

func headHint(head Item) string {
	switch head := head.(type) {
	case *Cardinality:
		if head.Lo == nil && head.Hi == nil {
			return "there are no choice rules: 'pred p(t).' lets the solver choose each atom, and 'p(X) -> q(X).' says when it may"
		}
		return "declare the choice with pred, and put the body first: 'conditions -> " + clip(head.At.Text()) + ".'"
	case *Comparison:
		return "to name a value, start with 'let'; to demand the comparison, write 'conditions -> " + clip(head.At.Text()) + ".'"
	}
	return "':-' defines an atom; a constraint is a clause, 'conditions -> consequence.'"
}

func (b *builder) conjunction(n *listNode) []Item {
	return b.list(n, ",", "'|' may only stand on the right of a clause", barHint)
}

func (b *builder) alternatives(n *listNode) []Item {
	return b.list(n, "|", "',' may only stand on the left of '->'; alternatives are separated by '|'", commaHint)
}

func (b *builder) list(n *listNode, separator, message, hint string) []Item {
	if n == nil {
		return nil
	}
	items := append(make([]Item, 0, 1+len(n.Rest)), b.item(n.First))
	for _, link := range n.Rest {
		if link.Separator.Value != separator {
			b.fail(b.span(link.Separator), message, hint)
		}
		items = append(items, b.item(link.Item))
	}
	return items
}
