package ground

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

const (
	mapHeader  = "% psc map "
	mapVersion = "1"
	mapEnd     = "% end"
)

// WriteMap writes the names as a map file: for each predicate a line
// "% show NAME COLUMN..." or "% hide NAME COLUMN...", then "NUMBER ATOM" for
// each of its atoms.
func (n *Names) WriteMap(ctx context.Context, w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	fmt.Fprintln(out, mapHeader+mapVersion)
	var args []Value
	for _, pred := range n.preds {
		words := []string{"%", "hide", pred.name}
		if pred.shown {
			words[1] = "show"
		}
		for _, column := range pred.columns {
			words = append(words, column.Name)
		}
		fmt.Fprintln(out, strings.Join(words, " "))
		for atom := pred.first; atom < pred.end(); atom++ {
			if atom%4096 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			args = pred.appendArgs(args[:0], atom)
			line := append(strconv.AppendInt(out.AvailableBuffer(), int64(atom), 10), ' ')
			out.Write(append(n.AppendAtom(line, pred.name, args), '\n'))
		}
	}
	fmt.Fprintln(out, mapEnd)
	return out.Flush()
}

// NumAtoms returns how many atoms have a name; they are the theory's first.
func (n *Names) NumAtoms() int {
	if len(n.preds) == 0 {
		return 0
	}
	return int(n.preds[len(n.preds)-1].end()) - 1
}

// ReadMap reads what WriteMap wrote.
func ReadMap(ctx context.Context, input Input, limits Limits) (*Names, error) {
	file, diagnostics := input.read(ctx, limits)
	if file == nil {
		return nil, diagnostics
	}
	r := mapReader{names: &Names{shadowed: map[string]bool{}}}
	offset := 0
	for raw := range bytes.Lines(file.Text) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if fault := r.line(string(bytes.TrimSpace(raw))); fault != "" {
			return nil, source.Diagnostics{file.Span(offset, offset+len(raw)).Error(fault).WithHint("psc ground --map FILE writes a map")}
		}
		offset += len(raw)
	}
	if !r.ended {
		return nil, source.Diagnostics{file.Span(offset, offset).Error("the map is cut off before its last line, " + mapEnd)}
	}
	return r.names, nil
}

type mapReader struct {
	names          *Names
	started, ended bool
	cells          *[]Value // the current predicate's arguments, atom after atom
	seen           []map[Value]bool
}

// line takes one line and returns what is wrong with it, or "".
func (r *mapReader) line(text string) (fault string) {
	switch {
	case text == "":
	case !r.started:
		version, isMap := strings.CutPrefix(text, mapHeader)
		if !isMap {
			return "this is not a map of atoms"
		}
		if r.started = true; version != mapVersion {
			return "this map has version " + version + ", which needs a newer psc"
		}
	case text == mapEnd:
		r.ended = true
	case text[0] == '%':
		if words := strings.Fields(text); len(words) >= 3 && (words[1] == "show" || words[1] == "hide") {
			r.predicate(words[2], words[3:], words[1] == "show")
		}
	default:
		return r.atom(text)
	}
	return ""
}

func (r *mapReader) predicate(name string, columns []string, shown bool) {
	cells, first, arity := new([]Value), plcc.Lit(r.names.NumAtoms()+1), len(columns)
	pred := namedPred{name: name, shown: shown, first: first, appendArgs: func(row []Value, atom plcc.Lit) []Value {
		return append(row, (*cells)[int(atom-first)*arity:][:arity]...)
	}}
	r.cells, r.seen = cells, nil
	for _, column := range columns {
		pred.columns, r.seen = append(pred.columns, Column{Name: column}), append(r.seen, map[Value]bool{})
	}
	r.names.preds = append(r.names.preds, pred)
}

func (r *mapReader) atom(text string) (fault string) {
	if r.cells == nil {
		return "an atom stands before the line of its predicate"
	}
	pred := &r.names.preds[len(r.names.preds)-1]
	words := strings.Fields(text)
	rest, named := strings.CutPrefix(strings.TrimSpace(text[len(words[0]):]), pred.name)
	args, wellFormed := r.arguments(rest)
	if words[0] != strconv.Itoa(int(pred.end())) || !named || !wellFormed || len(args) != len(pred.columns) {
		return fmt.Sprintf("expected the number %d and an atom of %s/%d", pred.end(), pred.name, len(pred.columns))
	}
	for i, arg := range args {
		if !r.seen[i][arg] {
			r.seen[i][arg], pred.columns[i].Domain = true, append(pred.columns[i].Domain, arg)
		}
	}
	*r.cells = append(*r.cells, args...)
	pred.count++
	return ""
}

// arguments parses "(1, red)" or nothing.
func (r *mapReader) arguments(text string) (args []Value, ok bool) {
	if text == "" {
		return nil, true
	}
	for separator := "("; text != ")"; separator = "," {
		if text, ok = strings.CutPrefix(text, separator); !ok {
			return nil, false
		}
		text = strings.TrimSpace(text)
		word, err := strconv.QuotedPrefix(text)
		if err != nil {
			word = text[:max(strings.IndexAny(text, ",)"), 0)]
		}
		value, ok := r.value(word)
		if !ok {
			return nil, false
		}
		args, text = append(args, value), text[len(word):]
	}
	return args, true
}

func (r *mapReader) value(word string) (Value, bool) {
	if ir.IsName(word) {
		return Symbol(word), true
	}
	if symbol, err := strconv.Unquote(word); err == nil {
		r.names.shadowed[symbol] = ir.IsName(symbol)
		return Symbol(symbol), true
	}
	scalar, err := ir.ParseLiteral(word)
	return Value{scalar: scalar}, err == nil
}
