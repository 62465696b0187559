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
	base         int  // where in the file the decoder began
	quotedNumber bool // a number in quotes has been warned of
}

// from returns a reader of the value that starts at an offset.
func (j *jsonReader) from(offset int) *jsonReader {
	return &jsonReader{reader: j.reader, decoder: jsonscan.New(j.file.Text[offset:]), base: offset}
}

// offset is where the last token ended.
func (j *jsonReader) offset() int { return j.base + j.decoder.Offset() }

// readJSON reads an object of predicates and constants, or an array of one predicate's rows.
func (r *reader) readJSON() {
	j := (&jsonReader{reader: r}).from(0)
	switch j.decoder.Peek() {
	case '{':
		j.readMembers()
	case '[':
		if preds := r.filePreds(); len(preds) > 0 {
			j.readPreds(preds)
		} else {
			j.value()
		}
	default:
		j.abort(j.value().Error("expected an object of predicates and constants, or an array of rows"))
	}
	if rest := bytes.TrimLeft(r.file.Text[j.offset():], " \t\n\r"); len(rest) > 0 {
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
	var only []ir.PredID
	if j.Pred != "" {
		only = j.filePreds()
	}
	for j.delimiter(); j.more(); {
		at := j.value()
		key := string(j.unquote(at))
		index, preds := findName(names, key), j.predsOf(key)
		// A predicate and a constant may share a name; an array is then the predicate's.
		if constant := slices.Index(constants, key); constant >= 0 && key != "" && j.decoder.Peek() != '[' {
			index = len(j.Program.Preds) + constant
		}
		if j.Pred != "" {
			preds = slices.DeleteFunc(preds, func(id ir.PredID) bool { return !slices.Contains(only, id) })
		}
		switch {
		case index >= len(j.Program.Preds) && j.Pred == "":
			j.readConstant(names[index], at)
		case index < len(j.Program.Preds) && len(preds) > 0:
			j.readPreds(preds)
		default:
			j.value()
			if j.Pred == "" {
				j.warnFew(at.Warn("the model has no predicate or constant " + quote(key)).WithHint(source.DidYouMean(key, names)))
			}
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
	if given := j.scalar(j.value(), &column{label: "constant " + name}); given.symbol {
		j.input.Consts[name] = j.Values.SymbolBytes(given.text)
	} else {
		j.input.Consts[name] = j.Values.Intern(given.stored)
	}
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
	end := j.offset()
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
	text, pos := j.file.Text, j.offset()
	for pos < len(text) && (isBlank(text[pos]) || text[pos] == '\n' || text[pos] == ',' || text[pos] == ':') {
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
		offset = j.base + syntax.Offset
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
