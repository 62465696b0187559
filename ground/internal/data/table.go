package data

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

var totalLabel = pattern(`^(?i)((grand |sub)?totals?|sum|summe|gesamt):?$`)

// contentOwner stands, like ignored, in place of a column: for the cells of a matrix.
const contentOwner = ignored - 1

// tableReader reads the rows below a table's header.
type tableReader struct {
	*builder
	layout
	owner    []int // for each position in a row: a column, ignored or contentOwner
	headings []heading
	trailing int // cells in each row, if all rows end in separators that the header lacks

	anyRow, saidOfUnheaded bool
	skipped                *source.Diagnostic // of a row of totals, to be said if another row follows
}

// readText reads CSV or TSV into the predicates that the file is for.
func (r *reader) readText(kind Kind) {
	for _, id := range r.filePreds() {
		r.readTable(id, r.candidateScanners(kind, r.Program.Preds[id]))
	}
}

// readTable reads one predicate from whichever way of splitting the table fits it.
func (r *reader) readTable(id ir.PredID, candidates []candidate) {
	pred := r.Program.Preds[id]
	if !slices.ContainsFunc(pred.Columns, func(c ir.Column) bool { return !c.Row }) {
		r.report(r.aboutFile(pred.Name+" has no columns for a table to fill").WithNote(pred.At.Place(), "declared here"))
		return
	}
	found := r.findLayout(candidates, pred)
	if found.cursor == nil {
		return
	}
	t := &tableReader{layout: found}
	t.builder = r.newBuilder(id, t.surveyFrom(found.fork()))
	t.assignOwners()
	if t.across != ir.None {
		t.readHeadings()
		if r.errors > 0 {
			return
		}
	}
	if t.delimiter == inSheet {
		t.table.CellAt = t.cellAt()
	}
	r.reserve(&t.table, len(pred.Columns))
	t.readRows()
	t.finish()
}

func (t *tableReader) assignOwners() {
	t.owner = slices.Repeat([]int{ignored}, len(t.model.cells))
	for column, position := range t.cellOf {
		if position >= 0 {
			t.owner[position] = column
		}
	}
	for position := range t.owner {
		if t.across != ir.None && t.isHeading(position) {
			t.owner[position] = contentOwner
		}
	}
}

func (t *tableReader) surveyFrom(start cursor) survey {
	return func(yield func(int, cell) bool) {
		for position, owner := range t.owner {
			if owner == contentOwner && !yield(t.across, t.model.cells[position]) {
				return
			}
		}
		rows, content := start.fork(), contentColumn(t.pred)
		for w := rows.nextRow(); w != nil && t.runningOver(w); w = rows.nextRow() {
			for position, c := range w.cells[:min(len(w.cells), len(t.owner))] {
				column := t.owner[position]
				if column == contentOwner {
					column = content
				}
				if !yield(column, c) {
					return
				}
			}
		}
	}
}

// cellAt finds the cell of a value from the offset of its row, which in a matrix is that of a cell.
func (t *tableReader) cellAt() func(offset uint32, column int) int {
	cellOf, across, corner := t.cellOf, t.across, t.model.at.Start
	return func(offset uint32, column int) int {
		switch {
		case column == across:
			return int(offset)&^rowMask | corner&rowMask
		case cellOf[column] < 0:
			return int(offset)
		}
		return corner&^rowMask + cellOf[column]<<rowBits + int(offset)&rowMask
	}
}

func (t *tableReader) readRows() {
	var total cell // the label of the last row, if it may hold totals
	for first, w := true, t.nextRow(); w != nil && t.runningOver(w); first, w = false, t.nextRow() {
		if first && len(w.cells) > len(t.model.cells) && w.width() <= t.model.width() {
			t.trailing = len(w.cells)
		}
		label := totalOf(w)
		switch {
		case !t.wellQuoted(*w):
		case t.headed && sameRow(*w, t.model) && t.anyRow:
			// Right below the header it is data: that is how a user says so.
			t.warnFew(w.at.Warn("this row repeats the header, and is skipped"))
		case bytes.HasPrefix(w.cells[0].text, []byte("```")):
			t.report(w.at.Error("this is a Markdown code fence, not a row").WithHint("delete the fences around the table"))
		case label >= 0 && t.cannotBeData(w, label):
			t.sayOfSkipped()
			warning := w.at.Warn("the row " + w.quoted() + " is taken for totals, and skipped").WithHint("if it is data, fill it in")
			t.skipped = &warning
		case t.isRagged(w):
			t.reportRagged(w)
		case t.isBesideTable(w):
		default:
			total = (cell{})
			if label >= 0 && t.anyRow {
				total = cell{text: []byte(w.quoted()), at: w.cells[label].at}
			}
			t.sayOfSkipped()
			t.addRow(w)
		}
	}
	if total.text != nil && t.errors == 0 {
		t.report(total.at.Warn("the last row, " + string(total.text) + ", is read as data").WithHint("if it holds totals, delete it"))
	}
}

func (t *tableReader) sayOfSkipped() {
	if t.skipped != nil {
		t.warnFew(*t.skipped)
	}
	t.skipped = nil
}

// totalOf returns the position of a label such as Total, or -1.
func totalOf(w *row) int {
	for i := range w.cells {
		// Most cells are told apart without the pattern.
		if text := w.cells[i].text; len(text) >= 3 && len(text) <= len("grand totals:") && startsTotal(text) && totalLabel().Match(text) {
			return i
		}
	}
	return -1
}

func startsTotal(text []byte) bool {
	const lowerCase = 0x20
	switch string([]byte{text[0] | lowerCase, text[1] | lowerCase, text[2] | lowerCase}) {
	case "gra", "sub", "tot", "sum", "ges":
		return true
	}
	return false
}

// cannotBeData reports whether a row that begins with a label such as Total
// has blank cells, has the label for a date or a number, or closes a matrix.
func (t *tableReader) cannotBeData(w *row, label int) bool {
	if label != w.firstFilled() {
		return false
	}
	for column, position := range t.cellOf {
		if position >= len(w.cells) || position >= 0 && w.cells[position].isBlank() || position == label && t.columns[column].Cell != ir.PlainCell {
			return true
		}
	}
	return t.across != ir.None || len(w.cells) < t.model.width()
}

// isBesideTable reports whether all that a row holds is a note under no header.
func (t *tableReader) isBesideTable(w *row) bool {
	for position := range min(len(w.cells), len(t.owner)) {
		if !w.cells[position].isBlank() && (t.owner[position] != ignored || !t.model.cells[position].isBlank()) {
			return false
		}
	}
	return t.headed
}

// isRagged is strict about empty cells at the end too: 1,200 before an empty cell makes one.
func (t *tableReader) isRagged(w *row) bool {
	cells := len(w.cells)
	if t.trailing > 0 {
		return cells != t.trailing || w.width() > t.model.width()
	}
	return cells > len(t.model.cells) || cells < max(t.model.width(), slices.Max(t.cellOf)+1)
}

func (t *tableReader) reportRagged(w *row) {
	other, want := "first row", len(t.model.cells)
	if t.trailing > 0 && len(w.cells) != t.trailing {
		want = t.trailing
	} else if t.headed {
		other = "header"
	}
	d := w.at.Error(fmt.Sprintf("this row has %s, but the %s has %d", plural(len(w.cells), "cell"), other, want))
	if len(w.cells) > want {
		d.Hint = fmt.Sprintf("put a cell that holds %q in quotes, and write numbers without separators", t.delimiter)
	}
	t.report(d)
}

func (t *tableReader) addRow(w *row) {
	t.anyRow = true
	t.begin(w.at)
	for column, position := range t.cellOf {
		if position >= 0 {
			t.set(column, w.cells[position])
		}
	}
	if t.across == ir.None {
		t.emit(w.at.Start)
	}
	for _, h := range t.headings {
		t.emitCell(h.value, w.cells[h.position])
	}
	var rest uint64
	for position, owner := range t.owner[:min(len(t.owner), len(w.cells))] {
		if owner == ignored {
			t.checkHeaded(position, w.cells[position])
			rest = addToRest(rest, position, w.cells[position].text)
		}
	}
	t.end(rest)
}
