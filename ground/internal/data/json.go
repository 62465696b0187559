package data

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/psc-lang/psc/ground/internal/jsonscan"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// jsonReader walks the tokens of a JSON file, keeping their places.
type jsonReader struct {
	*reader
	decoder      *jsonscan.Scanner
	quotedNumber bool // a number in quotes has been warned of
}

// readJSON reads an object of predicates and constants, or an array of one predicate's rows.
func (r *reader) readJSON() {
	j := &jsonReader{reader: r, decoder: jsonscan.New(r.file.Text)}
	switch j.decoder.Peek() {
	case '{':
		j.readMembers()
	case '[':
		if id := r.filePred(source.Stem(r.file.Name)); id != ir.None {
			j.readPred(id)
		} else {
			j.value()
		}
	default:
		j.abort(j.value().Error("expected an object of predicates and constants, or an array of rows"))
	}
	if rest := bytes.TrimLeft(r.file.Text[j.decoder.Offset():], " \t\n\r"); len(rest) > 0 {
		end := len(r.file.Text)
		j.report(r.file.Span(end-len(rest), end).Error("text after the end of the JSON value").WithHint("put several rows in one array"))
	}
}

func (j *jsonReader) readMembers() {
	constants := make([]string, len(j.Program.Consts))
	for i, constant := range j.Program.Consts {
		if !constant.Private {
			constants[i] = constant.Name
		}
	}
	names := slices.Concat(j.predNames(), constants)
	only := ir.PredID(ir.None)
	if j.Pred != "" {
		only = j.filePred("")
	}
	for j.delimiter(); j.more(); {
		at := j.value()
		key := string(j.unquote(at))
		index := findName(names, key)
		// A predicate and a constant may share a name; an array is then the predicate's.
		if constant := slices.Index(constants, key); constant >= 0 && key != "" && j.decoder.Peek() != '[' {
			index = len(j.Program.Preds) + constant
		}
		switch {
		case j.Pred != "" && ir.PredID(index) != only:
			j.value()
		case index < 0:
			if j.value(); len(j.diagnostics) < maxErrors {
				j.report(at.Warn("the model has no predicate or constant " + quote(key)).WithHint(source.DidYouMean(key, names)))
			}
		case index < len(j.Program.Preds):
			j.readPred(ir.PredID(index))
		default:
			j.readConstant(names[index], at)
		}
	}
	if j.Pred != "" && len(j.input.Tables) == 0 && j.errors == 0 {
		j.report(j.aboutFile("the file has no key " + quote(j.Pred)))
	}
}

func (j *jsonReader) readConstant(name string, key source.Span) {
	if _, set := j.input.Consts[name]; set {
		j.report(key.Error("the constant " + name + " is set twice"))
	}
	if j.input.Consts == nil {
		j.input.Consts = map[string]ir.Value{}
	}
	j.input.Consts[name] = j.scalar(j.value(), "constant "+name)
}

// jsonTable is one predicate's rows while they are read.
type jsonTable struct {
	ir.Table
	pred   ir.Pred
	names  []string
	labels []string
	mixes  []columnMix
	cells  []source.Span  // of the current row
	column map[string]int // for each key seen so far; -1 for an extra one
}

func (j *jsonReader) readPred(id ir.PredID) {
	pred := j.Program.Preds[id]
	t := &jsonTable{
		Table: ir.Table{Pred: id, File: j.file}, pred: pred, labels: columnLabels(pred),
		mixes: make([]columnMix, len(pred.Columns)), column: map[string]int{},
	}
	for column := range pred.Columns {
		t.names = append(t.names, append(j.titles(pred, column), "")[0])
	}
	switch kind := j.decoder.Peek(); {
	case kind == '[':
		for j.delimiter(); j.more(); {
			j.readRow(t)
		}
	case len(pred.Columns) == 0 && kind == 't':
		t.Offsets = append(t.Offsets, uint32(j.value().Start))
	case len(pred.Columns) == 0 && kind == 'f':
		j.value()
	default:
		j.report(j.value().Error("expected an array with the rows of " + pred.Name))
	}
	if j.errors == 0 {
		j.warnOfMixes(t.mixes, t.labels)
	}
	j.input.Tables = append(j.input.Tables, t.Table)
}

func (j *jsonReader) readRow(t *jsonTable) {
	start := j.nextOffset()
	t.cells = t.cells[:0]
	switch j.decoder.Peek() {
	case '[':
		for j.delimiter(); j.more(); {
			t.cells = append(t.cells, j.value())
		}
	case '{':
		j.readNamedCells(t)
	default:
		t.cells = append(t.cells, j.value())
	}
	at := j.file.Span(start, max(start, j.decoder.Offset()))
	missing := slices.Index(t.cells, source.Span{})
	switch {
	case j.stopped:
	case len(t.cells) != len(t.labels):
		j.report(at.Error(fmt.Sprintf("this row has %s, but %s has %s", plural(len(t.cells), "value"), t.pred.Name, plural(len(t.labels), "column"))).
			WithNote(t.pred.At.Place(), "declared here"))
	case missing >= 0:
		j.report(at.Error(fmt.Sprintf("this row has no key for %s of %s", t.labels[missing], t.pred.Name)).WithNote(t.pred.At.Place(), "declared here"))
	case j.admit(int64(len(t.Offsets))+1, at, "rows"):
		for column, cell := range t.cells {
			value := j.scalar(cell, t.labels[column])
			t.mixes[column].add(j.Values, value, cell)
			t.Rows = append(t.Rows, value)
		}
		t.Offsets = append(t.Offsets, uint32(start))
	}
}

// readNamedCells puts an object's values in the columns' order.
func (j *jsonReader) readNamedCells(t *jsonTable) {
	for range t.names {
		t.cells = append(t.cells, source.Span{})
	}
	for j.delimiter(); j.more(); {
		at := j.value()
		key := j.unquote(at)
		column, known := t.column[string(key)]
		if !known {
			column = findName(t.names, string(key))
			t.column[string(key)] = column
		}
		value := j.value()
		if column < 0 {
			continue
		}
		if t.cells[column].File != nil {
			j.report(at.Error("a second key for " + t.labels[column]))
		}
		t.cells[column] = value
	}
}

// scalar turns a token into a value. JSON has types, so a string is always a symbol.
func (j *jsonReader) scalar(at source.Span, label string) ir.Value {
	raw := j.file.Text[at.Start:at.End]
	if n, end := scanNatural(raw, 0); end == len(raw) {
		return n
	}
	switch raw[0] {
	case '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		n, _, err := parseDecimal(string(raw))
		if problem, ok := errors.AsType[valueError](err); ok {
			j.report(at.Error(label + ": " + problem.message).WithHint("write a whole number in full, or put a name in quotes"))
		}
		return j.Values.Int(n)
	case '"':
		text := j.unquote(at)
		if !j.quotedNumber && looksNumeric(text) {
			j.quotedNumber = true
			j.report(at.Warn(label + ": " + quote(text) + " is a name, because of its quotes").WithHint("leave them out for a number"))
		}
		return j.Values.SymbolBytes(text)
	case 't', 'f':
		return j.Values.SymbolBytes(raw)
	}
	j.report(at.Error(label + ": expected a number or a string, not " + quote(raw)))
	return 0
}

// unquote returns a string token's text.
func (j *jsonReader) unquote(at source.Span) []byte {
	raw := j.file.Text[at.Start:at.End]
	if len(raw) >= 2 && bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	text, err := jsonscan.Unquote(raw)
	j.check(err)
	return source.Normalise(text)
}

// value moves past the next key or value, however deep, and returns its place.
func (j *jsonReader) value() source.Span {
	raw, err := j.decoder.Value()
	j.check(err)
	end := j.decoder.Offset()
	return j.file.Span(end-len(raw), end)
}

// delimiter moves past a bracket or a brace.
func (j *jsonReader) delimiter() {
	j.check(j.decoder.Token())
}

// more reports whether the open array or object goes on, and closes it if not.
func (j *jsonReader) more() bool {
	if kind := j.decoder.Peek(); kind == ']' || kind == '}' || kind == 0 {
		j.delimiter()
		return false
	}
	return j.running()
}

// nextOffset is where the next token starts.
func (j *jsonReader) nextOffset() int {
	text, pos := j.file.Text, j.decoder.Offset()
	for pos < len(text) && (isBlank(text[pos]) || text[pos] == '\n' || text[pos] == ',') {
		pos++
	}
	return pos
}

func (j *jsonReader) check(err error) {
	if err == nil || j.stopped {
		return
	}
	text := j.file.Text
	offset := len(text)
	if syntax, ok := errors.AsType[*jsonscan.Error](err); ok {
		offset = syntax.Offset
	}
	d := j.file.Span(offset, min(offset+1, len(text))).Error(fmt.Sprint("invalid JSON: ", err))
	switch rest := text[offset:]; {
	case errors.Is(err, io.ErrUnexpectedEOF):
		d.Message = "invalid JSON: the file ends too early"
	case errors.Is(err, jsonscan.ErrDuplicateKey):
		d.Message = "this key is given twice"
	case bytes.HasPrefix(rest, []byte(",")):
		d.Hint = "a comma stands only between two items"
	case bytes.HasPrefix(rest, []byte("/")), bytes.HasPrefix(rest, []byte("#")):
		d.Hint = "JSON has no comments"
	case bytes.HasPrefix(rest, []byte("```")):
		d.Hint = "delete the Markdown code fences"
	case bytes.HasPrefix(rest, []byte("'")), bytes.HasPrefix(rest, []byte("“")):
		d.Hint = `type straight double quotes: "`
	}
	j.abort(d)
}
