package data

import (
	"bytes"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// columnMix finds a stray word among numbers or dates, such as n/a or a unit,
// and the reverse. Either sorts apart from its neighbours, which no error would reveal.
type columnMix struct {
	numbers, symbols, temporals tally
	codes                       bool // a name is like "Lab 1" or "A2", so a number among them is a name too
}

type tally struct {
	count int
	first source.Span
	value ir.Value
}

func (m *columnMix) add(values *ir.Values, v ir.Value, at source.Span) {
	t := &m.numbers
	if symbol, isSymbol := values.AsSymbol(v); isSymbol {
		t = &m.symbols
		m.codes = m.codes || symbol != "" && symbol[len(symbol)-1]-'0' <= 9 && 'A' <= symbol[0] && symbol[0] <= 'z'
	} else if values.Scalar(v).Kind.IsTemporal() {
		t = &m.temporals
	}
	t.count++
	if t.count == 1 {
		t.first, t.value = at, v
	}
}

func (r *reader) warnOfMix(mix columnMix, label string, key bool) {
	name, _ := r.Values.AsSymbol(mix.symbols.value)
	padded := mix.symbols.count > 0 && mix.numbers.count > 0 && paddedInteger().MatchString(name)
	warn := func(stray tally, readAs, others, hint string) {
		text, isSymbol := r.Values.AsSymbol(stray.value)
		if !isSymbol {
			text = string(r.Values.Scalar(stray.value).AppendText(nil))
		}
		r.report(stray.first.Warn(fmt.Sprintf("%s is read as %s, though %s also holds %s", quote(text), readAs, label, others)).WithHint(hint))
	}
	hint := ""
	if _, err := parseAmount([]byte(name), 0); padded {
		hint = "leading zeros make a name: 007 is not 7"
	} else if err == nil && strings.ContainsFunc(name, func(r rune) bool { return r == '%' || unicode.Is(unicode.Sc, r) }) {
		hint = "declare the column as #number"
	}
	const declare = "declare the column as #date, #time or #datetime"
	switch {
	case mix.temporals.count > 0 && mix.symbols.count > 0:
		warn(mix.symbols, "a name", "dates or times", declare)
	case mix.temporals.count > 0 && mix.numbers.count > 0:
		warn(mix.numbers, "a number", "dates or times", declare)
	case mix.numbers.count == 0 || mix.symbols.count == 0:
	case hint == "" && (key || mix.codes && mix.numbers.count <= mix.symbols.count):
	case mix.numbers.count < mix.symbols.count:
		warn(mix.numbers, "a number", "names", hint)
	default:
		warn(mix.symbols, "a name", "numbers", hint)
	}
}

// warnOfSpellings notices yes beside Yes, and "ICU; ER" beside ICU and ER.
func (b *builder) warnOfSpellings(c *column) {
	if c.Cell != ir.PlainCell || c.mix.symbols.count < 2 || !b.pred.Input {
		return
	}
	cells, arity := b.table.Rows, len(b.columns)
	firstRow := make([]uint32, b.Values.Len()) // plus one
	var distinct []ir.Value
	for row := range b.table.Offsets {
		if v := cells[row*arity+c.index]; !v.Inline() && firstRow[v.Index()] == 0 {
			firstRow[v.Index()], distinct = uint32(row+1), append(distinct, v)
		}
	}
	rowOf := func(text string) int {
		if v, known := b.Values.FindSymbol(text); known {
			return int(firstRow[v.Index()]) - 1
		}
		return -1
	}
	var saidOfCase, saidOfList bool
	for i := 0; i < len(distinct) && b.running(); i++ {
		text, _ := b.Values.AsSymbol(distinct[i])
		row := int(firstRow[distinct[i].Index()]) - 1
		for _, other := range otherCases(text) {
			if otherRow := rowOf(other); otherRow >= 0 && !saidOfCase {
				saidOfCase = true
				b.warnOfCase(c, text, other, row, otherRow)
			}
		}
		if !saidOfList && isListOf(text, func(item string) bool { return rowOf(item) >= 0 }) {
			saidOfList = true
			hint := "to read a row for each item, declare the column as #list"
			if c.List {
				hint = "separate the items in the same way in every cell"
			}
			b.report(b.table.Span(row, c.index).Warn(fmt.Sprintf("%s: %s is one name, though it looks like a list of the column's other values", c.label, quote(text))).
				WithHint(hint))
		}
	}
}

func (b *builder) warnOfCase(c *column, text, other string, row, otherRow int) {
	hint := "spell them alike"
	if isAnswer(text) {
		hint = "declare the column as #yesno, or spell them alike"
	}
	b.report(b.table.Span(row, c.index).Warn(fmt.Sprintf("%s: %s and %s are different values", c.label, quote(text), quote(other))).
		WithHint(hint).WithNote(b.table.Span(otherRow, c.index).Place(), quote(other)+" is here"))
}

func isAnswer(text string) bool {
	word := strings.ToLower(text)
	return slices.Contains(yesWords, word) || slices.Contains(noWords, word)
}

// otherCases returns how a person may also type a word that has capitals. Codes
// such as A, aB or X1 may differ in case on purpose, and have none.
func otherCases(text string) []string {
	first, size := utf8.DecodeRuneInString(text)
	if !unicode.IsUpper(first) || strings.ContainsAny(text, "0123456789") || size == len(text) && !isAnswer(text) {
		return nil
	}
	lower, capitalised := strings.ToLower(text), text[:size]+strings.ToLower(text[size:])
	switch {
	case lower == text:
		return nil
	case capitalised == text:
		return []string{lower}
	case text == strings.ToUpper(text) || strings.Contains(text, " "):
		return []string{lower, capitalised}
	}
	return nil
}

// isListOf asks more of commas and slashes, which names hold too: every item must be a value.
func isListOf(text string, isValue func(string) bool) bool {
	if !strings.ContainsAny(text, listMarks+",/") {
		return false
	}
	items := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(listMarks+",/", r) })
	known := func(item string) bool { return isValue(strings.TrimSpace(item)) }
	return len(items) > 1 && (all(items, known) || strings.ContainsAny(text, listMarks) && slices.ContainsFunc(items, known))
}

var restSeed = maphash.MakeSeed()

// addToRest adds an ignored cell to a row's hash of them. Blank cells leave it at 0.
func addToRest(rest uint64, position int, text []byte) uint64 {
	if len(bytes.TrimSpace(text)) == 0 {
		return rest
	}
	return rest + maphash.Bytes(restSeed, text)*uint64(2*position+1)
}

// mergedRows returns a search for two rows that are equal but for what the predicate ignores.
func mergedRows(table ir.Table, rests []uint64, pred ir.Pred, values *ir.Values) func() *source.Diagnostic {
	arity := len(pred.Columns)
	row := func(i int) []ir.Value { return table.Rows[i*arity:][:arity] }
	return func() *source.Diagnostic {
		rests := append(rests, make([]uint64, len(table.Offsets)-len(rests))...)
		firstWith := make(map[uint64]int, len(rests))
		for i := range rests {
			var hash uint64
			for _, v := range row(i) {
				hash = maphash.Comparable(restSeed, [2]uint64{hash, uint64(v)})
			}
			first, seen := firstWith[hash]
			if !seen {
				firstWith[hash] = i
			}
			if !seen || rests[first] == rests[i] || !slices.Equal(row(first), row(i)) {
				continue
			}
			var args []string
			for _, v := range row(i) {
				args = append(args, values.Format(v))
			}
			warning := table.Span(i, 0).
				Warn(fmt.Sprintf("two rows differ only in columns that %s ignores, so %[1]s(%s) counts once", pred.Name, strings.Join(args, ", "))).
				WithHint("declare a column that tells them apart, or add one for the row's number, as in line: #row").
				WithNote(table.Span(first, 0).Place(), "the other row")
			return &warning
		}
		return nil
	}
}
