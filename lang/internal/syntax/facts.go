package syntax

import (
	"context"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// factReader is the fast path: it reads facts whose arguments are all written
// out, straight into tables. It accepts only what the grammar accepts.
type factReader struct {
	ctx    context.Context
	file   *File
	values *ir.Values
	tables map[factKey]*Facts
	last   *Facts

	// The fact being read.
	cells   []ir.Value
	offsets []uint32
}

type factKey struct {
	name  string
	arity int
}

// read takes the statement that starts with the token head, if it is a plain
// fact. If it is not, the scanner is left somewhere inside it.
func (r *factReader) read(s *scanner, head token) bool {
	r.cells, r.offsets = r.cells[:0], append(r.offsets[:0], uint32(head.start))
	t := s.next()
	if t.kind == '(' {
		if !r.readRows(s) {
			return false
		}
		t = s.next()
	}
	if t.kind != '.' {
		return false
	}
	table := r.table(head, t, len(r.cells)/len(r.offsets))
	table.Rows, table.Offsets = extend(table.Rows, r.cells), extend(table.Offsets, r.offsets)
	return true
}

// extend is append that always doubles. On a large table, append's smaller
// steps cost more in copying than reading the facts does.
func extend[T ir.Value | uint32](list, more []T) []T {
	if needed := len(list) + len(more); needed > cap(list) {
		list = append(make([]T, 0, max(needed, 2*len(list))), list...)
	}
	return append(list, more...)
}

// readRows reads up to and including the closing bracket.
func (r *factReader) readRows(s *scanner) bool {
	arity := 0
	for t := s.next(); r.readValue(s, t); {
		separator := s.next()
		if separator.kind == ',' {
			t = s.next()
			continue
		}
		if arity == 0 {
			arity = len(r.cells)
		}
		if len(r.cells) != arity*len(r.offsets) {
			return false
		}
		if separator.kind != ';' || len(r.offsets)%checkInterval == 0 && r.ctx.Err() != nil {
			return separator.kind == ')'
		}
		t = s.next()
		r.offsets = append(r.offsets, uint32(t.start))
	}
	return false
}

func (r *factReader) readValue(s *scanner, t token) bool {
	negative := t.kind == '-'
	if negative {
		t = s.next()
	}
	switch text := s.text[t.start:t.end]; {
	case t.kind == number:
		n, fits := integer(text, negative)
		r.cells = append(r.cells, r.values.Int(n))
		return fits
	case t.kind == decimal, t.kind == temporal && !negative:
		value, err := scalar(t.kind, text, negative)
		r.cells = append(r.cells, r.values.Intern(value))
		return err == nil
	case negative:
		return false
	case t.kind == name:
		r.cells = append(r.cells, r.values.SymbolBytes(text))
	case t.kind == quoted:
		r.cells = append(r.cells, r.values.SymbolBytes(unquote(text)))
	default:
		return false
	}
	return true
}

func (r *factReader) table(head, fullStop token, arity int) *Facts {
	word := r.file.Source.Text[head.start:head.end]
	if r.last != nil && r.last.Arity == arity && r.last.Name.Text == string(word) {
		return r.last
	}
	r.last = r.tables[factKey{string(word), arity}]
	if r.last == nil {
		name := Name{Node{r.file.Source.Span(head.start, head.end)}, string(word)}
		r.last = &Facts{Name: name, First: r.file.Source.Span(head.start, fullStop.end), Arity: arity}
		r.tables[factKey{r.last.Name.Text, arity}] = r.last
		r.file.Facts = append(r.file.Facts, r.last)
	}
	return r.last
}

// Row reads one row of the table again, as a statement, in which
// names and quoted symbols are told apart.
func (f *Facts) Row(index int) *Fact {
	file := f.Name.At.File
	s := scanner{text: file.Text, at: int(f.Offsets[index])}
	start, name := s.at, f.Name
	if head := s.next(); f.Arity == 0 || s.next().kind == '(' {
		name.At = file.Span(head.start, head.end)
	} else {
		s.at = start
	}
	row := make([]Expr, f.Arity)
	for i := range row {
		row[i] = plainValue(file, &s)
		s.next() // ',', ';' or ')'
	}
	at := Node{file.Span(start, s.at)}
	return &Fact{at, &Atom{Node: at, Name: name, Rows: [][]Expr{row}}}
}

func plainValue(file *source.File, s *scanner) Expr {
	first := s.next()
	last := first
	if first.kind == '-' {
		last = s.next()
	}
	at, text := Node{file.Span(first.start, last.end)}, s.text[last.start:last.end]
	switch last.kind {
	case name:
		return &Name{at, string(text)}
	case quoted:
		return &Quoted{at, string(unquote(text))}
	}
	value, _ := scalar(last.kind, text, first.kind == '-') // it was read before
	return &Number{at, value}
}
