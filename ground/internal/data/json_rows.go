package data

import (
	"errors"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/workbook"
)

// jsonTable is one predicate's rows while they are read.
type jsonTable struct {
	*builder
	json   *jsonReader
	named  []int               // the columns that a row gives by position or by key
	names  []string            // of those columns
	cells  []source.Span       // of the current row, in the order of named
	others []source.Span       // of the current row: keys that name no column, each with its value
	byKey  map[string]keyMatch // of the keys seen so far
}

// keyMatch is the column that a key names.
type keyMatch struct {
	index int  // in named, or -1
	loose bool // only without its punctuation, so a closer key wins
}

// readPreds reads the next value into each of the predicates.
func (j *jsonReader) readPreds(preds []ir.PredID) {
	for _, id := range preds[1:] {
		j.from(j.nextOffset()).readPred(id)
	}
	j.readPred(preds[0])
}

func (j *jsonReader) readPred(id ir.PredID) {
	t := &jsonTable{json: j, byKey: map[string]keyMatch{}}
	t.builder = j.newBuilder(id, t.surveyFrom(j.nextOffset()))
	for column := range t.columns {
		if isNamed(t.pred, column) {
			t.named, t.names = append(t.named, column), append(t.names, append(j.titles(t.pred, column), "")[0])
		}
	}
	switch kind := j.decoder.Peek(); {
	case kind == '[':
		j.delimiter()
		for index := int64(1); j.more(); index++ {
			if t.across != ir.None && j.decoder.Peek() != '{' {
				t.begin(j.file.Span(j.nextOffset(), j.nextOffset()))
				t.readNested(0, index)
			} else {
				t.readRow()
			}
		}
	case len(t.columns) == 0 && kind == 't':
		t.table.Offsets = append(t.table.Offsets, uint32(j.value().Start))
	case len(t.columns) == 0 && kind == 'f':
		j.value()
	default:
		j.report(j.value().Error("expected an array with the rows of " + t.pred.Name))
	}
	t.finish()
}

// surveyFrom offers every string of an array for each column that reads strings as text.
func (t *jsonTable) surveyFrom(start int) survey {
	return func(yield func(int, cell) bool) {
		j := t.json.from(start)
		for depth := 0; j.running(); {
			kind, from := j.decoder.Peek(), j.nextOffset()
			switch kind {
			case '[', '{':
				depth++
			case ']', '}':
				depth--
			}
			if j.decoder.Token() != nil || depth == 0 {
				return
			}
			for i := 0; kind == '"' && i < len(t.columns); i++ {
				if c := &t.columns[i]; (c.Cell != ir.PlainCell || c.List) && !yield(i, cell{text: j.unquote(j.file.Span(from, j.offset()))}) {
					return
				}
			}
		}
	}
}

// readNested reads an element of a matrix, whose index is the value of a column.
func (t *jsonTable) readNested(column int, index int64) {
	j := t.json
	if column == t.across {
		t.emitCell(t.Values.Int(index), t.cell(contentColumn(t.pred), j.value()))
		return
	}
	t.row[column] = t.Values.Int(index)
	if j.decoder.Peek() != '[' {
		j.report(j.value().Error(fmt.Sprintf("expected an array, since %s is a matrix of %d dimensions", t.pred.Name, t.across+1)))
		return
	}
	j.delimiter()
	for index := int64(1); j.more(); index++ {
		t.readNested(column+1, index)
	}
}

func (t *jsonTable) readRow() {
	j := t.json
	start, kind := j.nextOffset(), j.decoder.Peek()
	t.cells, t.others = t.cells[:0], t.others[:0]
	switch {
	case kind == '[' && (len(t.named) != 1 || !t.columns[t.named[0]].List):
		for j.delimiter(); j.more(); {
			t.cells = append(t.cells, j.value())
		}
	case kind == '{':
		t.readNamedCells()
	default:
		t.cells = append(t.cells, j.value())
	}
	t.begin(j.file.Span(start, max(start, j.offset())))
	if t.stopped {
		return
	}
	if len(t.cells) != len(t.named) {
		t.reportWidth(len(t.cells), len(t.named))
		return
	}
	for i, column := range t.named {
		if t.cells[i].File == nil && !takesBlank(t.pred.Columns[column]) {
			t.report(t.at.Error(fmt.Sprintf("this row has no key for %s of %s", t.columns[column].label, t.pred.Name)).WithNote(t.pred.At.Place(), "declared here"))
			return
		}
		t.set(column, t.cell(column, t.cells[i]))
	}
	t.emitRow(start)
}

// emitRow takes the keys that name no column for a matrix's headers, or else ignores them.
func (t *jsonTable) emitRow(start int) {
	var rest uint64
	if t.across == ir.None {
		t.emit(start)
	}
	for pair := range slices.Chunk(t.others, 2) {
		if t.across == ir.None {
			rest = addToRest(rest, 0, t.file.Text[pair[0].Start:pair[1].End])
			continue
		}
		// A key is always a string, so it is read as a header is.
		header := t.read(&t.columns[t.across], cell{text: t.json.unquote(pair[0]), at: pair[0]})
		t.emitCell(header, t.cell(contentColumn(t.pred), pair[1]))
	}
	t.end(rest)
}

// readNamedCells puts an object's values in the columns' order.
func (t *jsonTable) readNamedCells() {
	j := t.json
	t.cells = append(t.cells, make([]source.Span, len(t.named))...)
	var loose []int // positions in others
	for j.delimiter(); j.more(); {
		at := j.value()
		match, value := t.match(at), j.value()
		switch {
		case match.loose:
			loose = append(loose, len(t.others))
			fallthrough
		case match.index < 0:
			t.others = append(t.others, at, value)
		case t.cells[match.index].File != nil:
			j.report(at.Error("a second key for " + t.columns[t.named[match.index]].label))
		default:
			t.cells[match.index] = value
		}
	}
	for _, i := range slices.Backward(loose) {
		if index := t.match(t.others[i]).index; t.cells[index].File == nil {
			t.cells[index] = t.others[i+1]
			t.others = slices.Delete(t.others, i, i+2)
		}
	}
}

func (t *jsonTable) match(at source.Span) keyMatch {
	key := t.json.unquote(at)
	match, known := t.byKey[string(key)]
	if !known {
		match.index = findTitle(t.names, string(key))
		match.loose = match.index != findName(t.names, string(key))
		t.byKey[string(key)] = match
	}
	return match
}

// cell turns a value into a cell of a column, or with ir.None into a mark in a matrix.
func (t *jsonTable) cell(column int, at source.Span) cell {
	if at.File == nil || t.stopped {
		return cell{at: t.at}
	}
	raw := t.file.Text[at.Start:at.End]
	switch kind := raw[0]; {
	case column == ir.None && (kind == 'n' || kind == 'f' || string(raw) == `""`):
		return cell{at: at}
	case column == ir.None:
		return cell{text: raw, at: at}
	case kind == 'n':
		return cell{at: at}
	case kind == '[' && t.columns[column].List:
		list, j := cell{text: raw, at: at, items: []cell{}}, t.json.from(at.Start)
		for j.delimiter(); j.more(); {
			list.items = append(list.items, t.json.scalar(j.value(), &t.columns[column]))
		}
		return list
	}
	return t.json.scalar(at, &t.columns[column])
}

// scalar turns a token into a cell. JSON has types, so a string is a symbol unless its column has a kind.
func (j *jsonReader) scalar(at source.Span, c *column) cell {
	raw := j.file.Text[at.Start:at.End]
	if n, end := scanNatural(raw, 0); end == len(raw) {
		return cell{text: raw, at: at, form: workbook.Exact, stored: ir.Scalar{N: int64(n)}}
	}
	switch raw[0] {
	case '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		n, _, err := parseDecimal(string(raw))
		if problem, ok := errors.AsType[valueError](err); ok {
			j.report(at.Error(c.label + ": " + problem.message).WithHint("write a number in full, with at most 9 decimal places, or put a name in quotes"))
		}
		return cell{text: n.AppendText(nil), at: at, form: workbook.Exact, stored: n}
	case '"':
		text := j.unquote(at)
		if c.Cell == ir.PlainCell && !j.quotedNumber && looksNumeric(text) {
			j.quotedNumber = true
			j.report(at.Warn(c.label + ": " + quote(text) + " is a name, because of its quotes").WithHint("leave them out for a number"))
		}
		return cell{text: text, at: at, symbol: len(text) > 0 || c.Cell == ir.PlainCell && !takesBlank(c.Column)}
	case 't', 'f':
		return cell{text: raw, at: at, symbol: true}
	}
	j.report(at.Error(c.label + ": expected a number or a string, not " + quote(raw)))
	return cell{text: []byte("0"), at: at, form: workbook.Exact}
}
