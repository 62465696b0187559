package syntax

import "github.com/psc-lang/psc/internal/ir"

func (b *builder) data(at Node, n *dataNode) Statement {
	data := &Data{Node: at, Name: b.name(n.Name), From: b.optionalName(n.From)}
	for _, node := range n.Columns {
		column := Column{Name: b.name(node.Name), Default: b.term(node.Default)}
		column.At = column.Name.At
		for _, kind := range node.Kinds {
			column.At.End = b.span(kind.Word).End
			b.describeColumn(&column, kind)
		}
		data.Columns = append(data.Columns, column)
	}
	return data
}

var cellKinds = map[string]ir.Cell{
	"#number": ir.NumberCell, "#date": ir.DateCell, "#time": ir.TimeCell, "#datetime": ir.DateTimeCell, "#yesno": ir.YesNoCell,
}

// describeColumn adds one kind, or the type, to a column.
func (b *builder) describeColumn(column *Column, n *kindNode) {
	word, form := b.name(n.Word), &column.Form
	flags := map[string]*bool{"#list": &form.List, "#across": &form.Across, "#key": &form.Key, "#row": &form.Row}
	cell, isCell := cellKinds[word.Text]
	switch {
	case isCell && form.Cell != ir.PlainCell:
		b.fail(word.At, "this column has two kinds of value", "keep one of #number, #date, #time, #datetime and #yesno")
	case isCell:
		form.Cell = cell
	case flags[word.Text] != nil:
		*flags[word.Text] = true
	case column.Type != nil:
		b.fail(word.At, "this column has two types", "separate columns with ','")
	default:
		column.Type = &word
	}
	if n.Order == nil {
		return
	}
	switch order := b.name(n.Order.Word); {
	case cell != ir.DateCell && cell != ir.DateTimeCell:
		b.fail(order.At, word.Text+" takes nothing in brackets", "only #date and #datetime do, as in #date(dmy)")
	case order.Text == "dmy":
		form.Order = ir.DayFirst
	case order.Text == "mdy":
		form.Order = ir.MonthFirst
	default:
		b.fail(order.At, clip(order.Text)+" is no order of a date", "write dmy if the day comes first, and mdy if the month does; a year that comes first needs neither")
	}
}

func (b *builder) pred(at Node, n *predNode) *Pred {
	pred := &Pred{Node: at, Name: b.name(n.Name)}
	for _, typ := range n.Types {
		pred.Types = append(pred.Types, b.name(typ.Word))
	}
	if n.Domain != nil {
		pred.Domain = new(b.name(n.Domain.Word))
	}
	return pred
}

func (b *builder) integer(at Node, n *intNode) Statement {
	pred, values := b.pred(at, n.Pred), b.term(n.Range)
	if pred.Range, _ = values.(*Range); pred.Range == nil {
		b.fail(values.Span(), "an int takes its values from a range", "write 'in 0..9'; to choose among symbols, give a pred one more argument")
	}
	return pred
}

func (b *builder) let(at Node, n *letNode) Statement {
	head := &Atom{Node: Node{b.callSpan(n.Head)}, Name: b.name(n.Head.Name), Rows: b.rows(n.Head)}
	if len(head.Rows) > 1 {
		b.fail(head.Rows[1][0].Span(), "';' separates rows only in a fact", "write one let for each row")
	}
	if kind(n.Head.Name.Type) == function {
		b.fail(head.Name.At, head.Name.Text+" is built in", "choose another name")
	}
	return &Let{at, head, b.term(n.Value), b.conjunction(n.Body)}
}

func (b *builder) show(at Node, nodes []*shownNode) Statement {
	show := &Show{Node: at}
	for _, n := range nodes {
		show.Entries = append(show.Entries, Shown{b.name(n.Name), b.optionalName(n.Per)})
	}
	return show
}

func (b *builder) variables(at Node, n *varNode) Statement {
	declaration := &Var{Node: at, Type: b.name(n.Type)}
	for _, node := range n.Variables {
		v := &Variable{Node{b.span(node.Word)}, b.text(node.Word)}
		if v.Anonymous() {
			b.fail(v.At, "'_' cannot be declared", "it takes its values from the place where it stands")
		}
		declaration.Variables = append(declaration.Variables, v)
	}
	return declaration
}

func (b *builder) schema(at Node, n *schemaNode) Statement {
	const mostArguments = 1000
	schema := &Schema{Node: at, Name: b.name(n.Name)}
	for _, node := range n.Parameters {
		arity, fits := integer([]byte(b.text(node.Arity)), false)
		if !fits || arity > mostArguments {
			b.fail(b.span(node.Arity), "this is too many arguments for a predicate", "the number after '/' is how many arguments it takes")
		}
		schema.Parameters = append(schema.Parameters, Parameter{b.name(node.Name), present(node.Arity), int(arity)})
	}
	return schema
}

func (b *builder) apply(at Node, n *callNode) Statement {
	rows := b.rows(n)
	if len(rows) > 1 {
		b.fail(rows[1][0].Span(), "';' cannot separate the arguments of a schema", "use ',', and one apply for each application")
	}
	return &Apply{at, b.name(n.Name), rows[0]}
}
