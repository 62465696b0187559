package ir

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Value is any value in 32 bits. From MinInline up it is that integer; below,
// it indexes a Values table. Equal values have equal bits.
type Value int32

// MinInline is the least integer that needs no table.
const MinInline = -1 << 30

// Inline reports whether v is the integer int64(v).
func (v Value) Inline() bool { return v >= MinInline }

// Index returns the position in its table of a value that is not inline.
func (v Value) Index() int { return int(v) - math.MinInt32 }

// Values interns all values but the integers that fit in a Value. Its zero
// value is ready. Only Int, Intern, Symbol and SymbolBytes change it.
type Values struct {
	entries []entry
	symbols map[string]Value
	scalars map[Scalar]Value
}

type entry struct {
	Scalar
	symbol string
}

// Int returns the value of an integer.
func (t *Values) Int(n int64) Value { return t.Intern(Scalar{N: n}) }

// Intern returns the value of a scalar.
func (t *Values) Intern(s Scalar) Value {
	v, known := t.Find(s)
	if !known {
		if t.scalars == nil {
			t.scalars = map[Scalar]Value{}
		}
		v = t.add(entry{Scalar: s})
		t.scalars[s] = v
	}
	return v
}

// Find returns the value of a scalar, unless that would change the table.
func (t *Values) Find(s Scalar) (Value, bool) {
	if s.Kind == IntegerValue && MinInline <= s.N && s.N <= math.MaxInt32 || s.Kind == SymbolValue {
		return Value(s.N), true
	}
	v, known := t.scalars[s]
	return v, known
}

// Symbol returns the value of a symbol.
func (t *Values) Symbol(name string) Value {
	v, known := t.symbols[name]
	if !known {
		if t.symbols == nil {
			t.symbols = map[string]Value{}
		}
		v = t.add(entry{Scalar{N: int64(t.next()), Kind: SymbolValue}, name})
		t.symbols[name] = v
	}
	return v
}

// SymbolBytes is Symbol without an allocation for a name seen before.
func (t *Values) SymbolBytes(name []byte) Value {
	if v, known := t.symbols[string(name)]; known {
		return v
	}
	return t.Symbol(string(name))
}

// FindSymbol returns the value of a symbol that is already interned.
func (t *Values) FindSymbol(name string) (Value, bool) {
	v, known := t.symbols[name]
	return v, known
}

// Len returns how many values the table holds.
func (t *Values) Len() int { return len(t.entries) }

func (t *Values) next() Value { return Value(math.MinInt32 + len(t.entries)) }

func (t *Values) add(e entry) Value {
	t.entries = append(t.entries, e)
	return t.next() - 1
}

// Scalar unpacks a value.
func (t *Values) Scalar(v Value) Scalar {
	if v.Inline() {
		return Scalar{N: int64(v)}
	}
	return t.entries[v.Index()].Scalar
}

// AsInt returns the integer that v is, if it is one.
func (t *Values) AsInt(v Value) (int64, bool) {
	if s := t.Scalar(v); s.Kind == IntegerValue {
		return s.N, true
	}
	return 0, false
}

// AsSymbol returns the symbol that v is, if it is one.
func (t *Values) AsSymbol(v Value) (string, bool) {
	if v.Inline() {
		return "", false
	}
	e := &t.entries[v.Index()]
	return e.symbol, e.Kind == SymbolValue
}

// Compare orders numbers, dates, times, dates with times, and last symbols, by code point.
func (t *Values) Compare(a, b Value) int {
	if a.Inline() && b.Inline() {
		return cmp.Compare(a, b)
	}
	x, xIsSymbol := t.AsSymbol(a)
	y, yIsSymbol := t.AsSymbol(b)
	if xIsSymbol && yIsSymbol {
		return strings.Compare(x, y)
	}
	return t.Scalar(a).Compare(t.Scalar(b))
}

// HasDecimals reports whether a decimal is among the values.
func (t *Values) HasDecimals() bool {
	return slices.ContainsFunc(t.entries, func(e entry) bool { return e.Kind == DecimalValue })
}

// Clone returns a table that can grow without changing t.
func (t *Values) Clone() *Values {
	return &Values{entries: slices.Clip(t.entries), symbols: maps.Clone(t.symbols), scalars: maps.Clone(t.scalars)}
}

// Format writes v as the language does.
func (t *Values) Format(v Value) string {
	symbol, isSymbol := t.AsSymbol(v)
	switch {
	case !isSymbol:
		return t.Scalar(v).String()
	case IsName(symbol):
		return symbol
	}
	return Quote(symbol)
}

// Quote writes a symbol in quotes, so that decoding the text cannot change it.
func Quote(symbol string) string {
	if !norm.NFC.IsNormalString(symbol) {
		return strconv.QuoteToASCII(symbol)
	}
	return strconv.Quote(symbol)
}

// IsName reports whether a symbol can be written without quotes: a letter that
// is not upper-case, then letters, marks, digits and underscores. Quoted
// symbols take Go's escapes.
func IsName(symbol string) bool {
	for i, r := range symbol {
		if i == 0 && (!unicode.IsLetter(r) || unicode.IsUpper(r)) {
			return false
		}
		if !unicode.IsLetter(r) && !unicode.IsMark(r) && !unicode.IsDigit(r) && r != '_' {
			return false
		}
	}
	return symbol != "" && symbol != "not" && symbol != "mod" && norm.NFC.IsNormalString(symbol)
}
