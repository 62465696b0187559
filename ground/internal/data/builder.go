package data

import (
	"errors"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// builder turns the cells of a table, a sheet or a JSON array into one
// predicate's rows. For each row of its source, call begin, set for each column,
// emit (in a matrix, once for each cell) and end.
type builder struct {
	*reader
	pred    ir.Pred
	table   ir.Table
	columns []column
	survey  survey
	across  int   // the column of a matrix's headers, or ir.None
	lists   []int // the columns that hold lists
	copies  []int // the columns whose default is another column

	at     source.Span // of the source's current row
	row    []ir.Value
	failed bool // a cell of the current row has an error

	keys *keys
	// rests has, for each row of the table, a hash of the cells that no column
	// takes. It stays empty if there are none.
	rests       []uint64
	ended       int // the rows of the table before the current row of the source
	order       ir.DateOrder
	orderReason string // empty until the order has been looked for
	saidOfOrder bool
	saidOfNo    bool
}

// column is a predicate's column while it is read.
type column struct {
	ir.Column
	index int
	label string

	blank bool       // in the current row
	items []ir.Value // of a list, in the current row

	spelled                     map[string]ir.Value // the values of texts that a kind has read
	mix                         columnMix
	points                      map[byte]bool // the decimal marks that its cells show; nil until it is surveyed
	hasListMarks                bool
	zone                        string
	warnedOfLoss, warnedOfZones bool
}

func (r *reader) newBuilder(id ir.PredID, cells survey) *builder {
	pred := r.Program.Preds[id]
	b := &builder{
		reader: r, pred: pred, table: ir.Table{Pred: id, File: r.file}, survey: cells,
		across: acrossColumn(pred), row: make([]ir.Value, len(pred.Columns)), keys: r.History.keysOf(r.Program, id),
	}
	for i, label := range columnLabels(pred) {
		c := column{Column: pred.Columns[i], index: i, label: label, spelled: map[string]ir.Value{}}
		b.columns = append(b.columns, c)
		if c.List {
			b.lists = append(b.lists, i)
		}
		if c.Default != nil && c.Default.Column != ir.None {
			b.copies = append(b.copies, i)
		}
	}
	return b
}

func acrossColumn(pred ir.Pred) int {
	return slices.IndexFunc(pred.Columns, func(c ir.Column) bool { return c.Across })
}

// contentColumn returns the column that takes the cells of a matrix, or ir.None.
func contentColumn(pred ir.Pred) int {
	if next := acrossColumn(pred) + 1; 0 < next && next < len(pred.Columns) && !pred.Columns[next].Row {
		return next
	}
	return ir.None
}

// isNamed reports whether a column has cells of its own, under a header that names it.
func isNamed(pred ir.Pred, column int) bool {
	return !pred.Columns[column].Row && !pred.Columns[column].Across && column != contentColumn(pred)
}

func takesBlank(c ir.Column) bool { return c.Default != nil || c.List || c.Cell == ir.YesNoCell }

func (b *builder) begin(at source.Span) {
	b.at, b.failed = at, false
	for i := range b.columns {
		if b.columns[i].Row {
			b.row[i] = b.Values.Int(b.History.number(b.table.Pred, i))
		}
	}
}

func (b *builder) set(index int, in cell) {
	c := &b.columns[index]
	c.blank = in.isBlank()
	if c.List {
		c.items = c.items[:0]
	}
	switch {
	case c.blank:
		b.setBlank(c, in)
	case c.List:
		for _, item := range b.split(c, in) {
			if !item.isBlank() {
				c.items = append(c.items, b.read(c, item))
			}
		}
	default:
		b.row[index] = b.read(c, in)
	}
}

func (b *builder) setBlank(c *column, in cell) {
	switch {
	case c.Default != nil:
		b.row[c.index] = c.Default.Value
		if c.List {
			c.items = append(c.items, c.Default.Value)
		}
	case c.List:
	case c.Cell == ir.YesNoCell:
		b.row[c.index] = b.Values.Symbol("no")
	case b.pred.Input && c.Name != "" && !c.Key:
		b.fail(c, in, valueError{"the value is empty", "fill it in, or say what a blank stands for in the declaration: " + c.Name + " = VALUE"})
	default:
		b.fail(c, in, valueError{"the value is empty", "fill it in"})
	}
}

func (b *builder) read(c *column, in cell) ir.Value {
	value, err := b.value(c, in)
	if err != nil {
		b.fail(c, in, err)
	}
	c.mix.add(b.Values, value, in.at)
	return value
}

func (b *builder) fail(c *column, in cell, err error) {
	b.failed = true
	_, unsettled := errors.AsType[unsettledOrder](err)
	if !unsettled || !b.saidOfOrder {
		b.reportValue(in.at, c.label, err)
	}
	b.saidOfOrder = b.saidOfOrder || unsettled
}

// emitCell adds the rows of one cell of a matrix.
func (b *builder) emitCell(header ir.Value, in cell) {
	content := contentColumn(b.pred)
	if in.isBlank() && (content == ir.None || b.columns[content].Default == nil) {
		return
	}
	b.row[b.across] = header
	if content != ir.None {
		b.set(content, in)
	} else {
		b.checkMark(in)
	}
	b.emit(in.at.Start)
}

// checkMark looks at a cell of a matrix whose content is not kept.
func (b *builder) checkMark(in cell) {
	if c := &b.columns[b.across]; in.isFaulty() {
		_, err := b.value(c, in)
		b.fail(c, in, err)
	} else if !b.saidOfNo && slices.Contains(noWords, answer(in.text)) {
		b.saidOfNo = true
		b.report(in.at.Warn(quote(in.text) + " gives a row of " + b.pred.Name + ", as every filled cell does").
			WithHint("to tell yes from no, add a last column to the declaration, such as mark: #yesno"))
	}
}

// emit adds a row for each choice of one item from every list.
func (b *builder) emit(offset int) {
	if b.failed {
		return
	}
	for _, index := range b.copies {
		if c := &b.columns[index]; c.blank {
			b.row[index] = b.row[c.Default.Column]
			if c.List {
				c.items[0] = b.row[index]
			}
		}
	}
	b.expand(b.lists, offset)
}

func (b *builder) expand(lists []int, offset int) {
	if len(lists) > 0 {
		for _, item := range b.columns[lists[0]].items {
			b.row[lists[0]] = item
			if b.running() {
				b.expand(lists[1:], offset)
			}
		}
		return
	}
	if b.keys != nil && b.keys.expanded {
		b.checkKey()
	}
	if b.admit(int64(len(b.table.Offsets))+1, b.at, "rows") {
		b.table.Rows = append(b.table.Rows, b.row...)
		b.table.Offsets = append(b.table.Offsets, rowOffset(offset))
	}
}

// end closes the source's row; rest is the hash of its ignored cells, or 0 if it has none.
func (b *builder) end(rest uint64) {
	if b.keys != nil && !b.keys.expanded && !b.failed {
		b.checkKey()
	}
	if rest != 0 {
		b.rests = append(b.rests, make([]uint64, len(b.table.Offsets)-len(b.rests))...)
		for i := b.ended; i < len(b.rests); i++ {
			b.rests[i] = rest
		}
	}
	b.ended = len(b.table.Offsets)
}

// finish hands the table over.
func (b *builder) finish() {
	if b.errors == 0 {
		for i := range b.columns {
			b.warnOfMix(b.columns[i].mix, b.columns[i].label, b.columns[i].Key)
			b.warnOfSpellings(&b.columns[i])
		}
	}
	// One column taken from the table of another predicate is meant as the set of its values.
	if len(b.rests) > 0 && (b.pred.From == "" || len(b.columns) > 1) {
		b.table.Merged = mergedRows(b.table, b.rests, b.pred, b.Values)
	}
	b.input.Tables = append(b.input.Tables, b.table)
}
