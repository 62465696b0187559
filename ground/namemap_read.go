package ground

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/ground/internal/limit"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// ReadMap reads what WriteMap wrote.
func ReadMap(ctx context.Context, input Input, limits Limits) (*Names, error) {
	file, diagnostics := input.read(ctx, limits)
	if file == nil {
		return nil, diagnostics
	}
	r := mapReader{names: &Names{shadowed: map[string]bool{}}, next: 1, mostAtoms: int(min(cmp.Or(limits.Atoms, limit.Atoms), math.MaxInt32/2))}
	offset := 0
	for raw := range bytes.Lines(file.Text) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if fault := r.line(string(bytes.TrimSpace(raw))); fault != "" {
			return nil, source.Diagnostics{file.Span(offset, offset+len(raw)).Error(fault).WithHint("Names.WriteMap writes a map")}
		}
		offset += len(raw)
	}
	if !r.ended {
		return nil, source.Diagnostics{file.Span(offset, offset).Error("the map is cut off before its last line, " + mapEnd)}
	}
	slices.SortStableFunc(r.names.preds, atomsFirst)
	return r.names, nil
}

type mapReader struct {
	names     *Names
	version   string
	ended     bool
	next      int // the atom after the last that was named
	mostAtoms int // that a gap or a quantity may reach
	rows      *mapRows
	seen      []map[Value]bool
}

// mapRows is the rows of one predicate, one after another.
type mapRows struct {
	first   plcc.Lit
	arity   int
	cells   []Value
	numbers []eval.Number
}

func (r *mapReader) pred() *namedPred { return &r.names.preds[len(r.names.preds)-1] }

// line takes one line and returns what is wrong with it, or "".
func (r *mapReader) line(text string) (fault string) {
	switch {
	case text == "":
	case r.version == "":
		version, isMap := strings.CutPrefix(text, mapHeader)
		if !isMap {
			return "this is not a map of atoms"
		}
		r.version = version
		if version != "1" && version != "2" {
			return "this map has version " + version + ", which needs a newer psc"
		}
	case text == mapEnd:
		r.ended = true
	case text[0] == '%':
		return r.comment(wordsOf(text))
	case r.rows == nil:
		return "an atom stands before the line of its predicate"
	default:
		return r.row(text)
	}
	return ""
}

// wordsOf splits a line at the spaces outside quotes.
func wordsOf(text string) (words []string) {
	for ; text != ""; text = strings.TrimSpace(text) {
		word, err := strconv.QuotedPrefix(text)
		if err == nil && text[0] == '"' {
			text = text[len(word):]
			word, _ = strconv.Unquote(word)
		} else {
			word, text = firstWord(text)
		}
		words = append(words, word)
	}
	return words
}

func firstWord(text string) (word, rest string) {
	end := strings.IndexFunc(text, unicode.IsSpace)
	if end < 0 {
		return text, ""
	}
	return text[:end], strings.TrimSpace(text[end:])
}

func (r *mapReader) comment(words []string) (fault string) {
	ok := true
	switch {
	case len(words) < 3:
	case words[1] == "show" || words[1] == "hide":
		r.predicate(words[2], words[3:], words[1] == "show")
	case r.version == "1":
	case words[1] == "places":
		r.names.places, ok = numbersUpTo(ir.MaxPlaces, words[2:]...)
	case words[1] == "per" && r.rows != nil:
		r.pred().per, ok = numbersUpTo(len(r.pred().columns)-1, words[2:]...)
	case words[1] == "kind":
		ok = r.rows != nil && r.setKind(slices.Index(kindWords[:], words[2]))
	}
	if !ok {
		return "this line of the map is not valid here"
	}
	return ""
}

func numbersUpTo(most int, words ...string) (numbers []int, ok bool) {
	for _, word := range words {
		n, err := strconv.Atoi(word)
		if err != nil || n < 0 || n > most {
			return nil, false
		}
		numbers = append(numbers, n)
	}
	return numbers, true
}

func (r *mapReader) predicate(name string, columns []string, shown bool) {
	rows := &mapRows{first: plcc.Lit(r.next), arity: len(columns)}
	pred := namedPred{name: name, kind: ir.Decision, shown: shown, first: rows.first, appendArgs: func(cells []Value, row plcc.Lit) []Value {
		return append(cells, rows.cells[int(row-rows.first)*rows.arity:][:rows.arity]...)
	}}
	r.rows, r.seen = rows, nil
	for _, column := range columns {
		pred.columns, r.seen = append(pred.columns, Column{Name: column}), append(r.seen, map[Value]bool{})
	}
	r.names.preds = append(r.names.preds, pred)
}

func (r *mapReader) setKind(kind int) bool {
	pred, rows := r.pred(), r.rows
	if kind < 0 || pred.count > 0 || pred.kind != ir.Decision || ir.Kind(kind).Valued() && rows.arity == 0 {
		return false
	}
	pred.kind = ir.Kind(kind)
	if !pred.kind.Boolean() {
		pred.first, rows.first = 1, 1
	}
	if pred.kind == ir.Int || pred.kind == ir.Let {
		pred.number = func(row plcc.Lit) eval.Number { return rows.numbers[row-1] }
		rows.arity--
	}
	return true
}

func (r *mapReader) row(text string) (fault string) {
	pred := r.pred()
	var words []string
	expected := fmt.Sprintf("a row of %s/%d", pred.name, len(pred.columns))
	switch {
	case pred.kind.Boolean():
		words, expected = make([]string, 1), fmt.Sprintf("the number %d and an atom of %s/%d", r.next, pred.name, len(pred.columns))
	case pred.number != nil:
		words, expected = make([]string, 3), "a first bit, a number of bits, decimal places and "+expected
	}
	for i := range words {
		words[i], text = firstWord(text)
	}
	numbers, numeric := numbersUpTo(math.MaxInt32-1, words...)
	rest, named := strings.CutPrefix(text, pred.name)
	args, wellFormed := r.arguments(rest)
	if !numeric || !named || !wellFormed || len(args) != len(pred.columns) || !r.place(numbers, args) {
		return "expected " + expected
	}
	for i, arg := range args[:r.rows.arity] {
		if !r.seen[i][arg] {
			r.seen[i][arg], pred.columns[i].Domain = true, append(pred.columns[i].Domain, arg)
		}
	}
	r.rows.cells = append(r.rows.cells, args[:r.rows.arity]...)
	pred.count++
	return ""
}

// place takes the numbers before a row, which say where a solution holds it.
func (r *mapReader) place(numbers []int, args []Value) bool {
	pred := r.pred()
	if pred.kind.Boolean() {
		// The bits of ints lie between the predicates.
		if atom := numbers[0]; r.version != "1" && pred.count == 0 && r.next < atom && atom <= r.mostAtoms {
			r.next, pred.first, r.rows.first = atom, plcc.Lit(atom), plcc.Lit(atom)
		}
		r.next++
		return numbers[0] == r.next-1
	}
	if pred.number == nil {
		return true
	}
	const widest = 62
	first, width, least := numbers[0], numbers[1], args[len(args)-1].scalar
	n := eval.Number{Unit: eval.Unit{Places: numbers[2]}, Bits: plcc.Lit(first)}
	if least.Kind.IsTemporal() {
		n.Kind = least.Kind
	}
	lo, ok := n.Count(least)
	n.Lo, n.Hi = lo, lo+1<<min(width, widest)-1
	// An int's rows lie side by side, and are found from the first or the last.
	if pred.kind == ir.Int && pred.count > 0 {
		before := r.rows.numbers[pred.count-1]
		ok = ok && width == before.Width() && (width == 0 || first == int(before.Bits)+width)
	}
	r.rows.numbers = append(r.rows.numbers, n)
	return ok && width <= widest && lo <= plcc.MaxSum && (width == 0 || first > 0 && first <= r.mostAtoms)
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
