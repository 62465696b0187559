package syntax

import (
	"bytes"
	"context"
	"unicode"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// Format lays a file out in the standard way. It changes only white space, and
// keeps the author's line breaks. A file with syntax errors is not formatted.
// The result is meaningless once ctx is done.
func Format(ctx context.Context, file *source.File, maxNesting int) ([]byte, source.Diagnostics) {
	if _, problems := Parse(ctx, file, Options{Values: &ir.Values{}, MaxNesting: maxNesting}); len(problems) > 0 {
		return nil, problems
	}
	f := formatter{scanner: scanner{text: file.Text}, out: make([]byte, 0, len(file.Text)+len(file.Text)/8)}
	for ctx.Err() == nil && f.readStatement() {
		f.writeStatement()
	}
	if len(f.out) > 0 {
		f.out = append(f.out, '\n')
	}
	return alignRemarks(f.out, f.remarks), nil
}

type formatter struct {
	scanner
	out     []byte
	remarks []int // where each comment that ends a line of code starts in out
	written token // the latest token or comment
	indent  int   // of the current line
	schemas int   // 1 inside a schema

	// The current statement.
	all      []token // with the comments before it and in it
	code     []token // without them
	inRange  []bool  // for each of code
	brackets []bracket
}

type bracket struct {
	indent    int // of the line where it opened
	aggregate bool
}

func (f *formatter) readStatement() bool {
	f.all, f.code = f.all[:0], f.code[:0]
	for t := f.nextOrComment(); t.kind != endOfFile; t = f.nextOrComment() {
		f.all = append(f.all, t)
		if t.kind != comment {
			f.code = append(f.code, t)
		}
		if t.kind == '.' {
			break
		}
	}
	markKeywords(f.text, f.code)
	f.markRanges()
	return len(f.all) > 0
}

// markRanges finds the tokens that are part of a range. Arithmetic there is set
// without spaces, since in `0..n - 1` the eye takes `0..n` first.
func (f *formatter) markRanges() {
	f.inRange = append(f.inRange[:0], make([]bool, len(f.code))...)
	for i, t := range f.code {
		if t.kind != dots {
			continue
		}
		for _, step := range [...]int{-1, 1} {
			for j, depth := i+step, 0; j >= 0 && j < len(f.code); j += step {
				k := f.code[j].kind
				if depth += step * depthChange(k); depth < 0 || depth == 0 && (separatesTerms(k) || k == dots) {
					break
				}
				f.inRange[j] = true
			}
		}
	}
}

func (f *formatter) startsWith(word string, k kind) bool {
	return len(f.code) > 0 && f.code[0].kind == k && string(f.text[f.code[0].start:f.code[0].end]) == word
}

func (f *formatter) writeStatement() {
	index, glued, afterValue, rankEnd := 0, false, false, f.rankEnd()
	for _, t := range f.all {
		if t.kind == comment {
			f.writeComment(t, index)
			continue
		}
		if index == 0 && len(f.code) == 2 && f.startsWith("end", name) {
			f.schemas = 0
		}
		t = f.code[index]
		sign := t.kind == '-' && (!afterValue || index == rankEnd)
		tight := f.isTight(index) && !sign
		if !f.breakLine(t, index) && (f.written.kind == comment || index == rankEnd || !glued && !tight && f.spaceBefore(index)) {
			f.out = append(f.out, ' ')
		}
		f.out, f.written = append(f.out, f.text[t.start:t.end]...), t
		glued, afterValue = sign || tight || t.kind == '(', f.track(index)
		index++
	}
	if f.startsWith("schema", keyword) {
		f.schemas = 1
	}
}

// track follows the brackets, and reports whether the token ends a value.
func (f *formatter) track(index int) bool {
	switch k := f.code[index].kind; depthChange(k) {
	case 1:
		f.brackets = append(f.brackets, bracket{f.indent, index > 0 && f.code[index-1].kind == fold})
		return false
	case -1:
		closed := f.brackets[len(f.brackets)-1]
		f.brackets = f.brackets[:len(f.brackets)-1]
		return k == ')' || closed.aggregate
	default:
		return endsValue(k)
	}
}

// rankEnd returns the index of the token after the statement's rank, or -1.
func (f *formatter) rankEnd() int {
	if len(f.code) < 3 || f.code[1].kind != '@' {
		return -1
	}
	for i := range outerTokens(f.code) {
		if i > 2 && f.code[i-1].kind != '-' {
			return i
		}
	}
	return -1
}

// isTight reports whether the token is an operator that takes no space on either side.
func (f *formatter) isTight(index int) bool {
	switch f.code[index].kind {
	case dots, '@':
		return true
	case '+', '-', '*', '/':
		return f.inRange[index] || f.startsWith("schema", keyword)
	}
	return false
}

func (f *formatter) spaceBefore(index int) bool {
	switch before := f.written.kind; f.code[index].kind {
	case ')', ',', ';':
		return false
	case '.':
		return before == arrow
	case '(':
		return before != name && before != function && before != columnKind
	case '}':
		return before != '{'
	case ':':
		return !f.startsWith("data", keyword)
	}
	return true
}

// breakLine starts a new line if the author did, and reports whether t starts a line.
func (f *formatter) breakLine(t token, index int) bool {
	if len(f.out) == 0 {
		return true
	}
	breaks := min(bytes.Count(f.text[f.written.end:t.start], []byte("\n")), 2)
	if breaks == 0 {
		return false
	}
	switch open := len(f.brackets); {
	case open > 0 && depthChange(t.kind) < 0:
		f.indent = f.brackets[open-1].indent
	case open > 0:
		f.indent = f.brackets[open-1].indent + 1
	default:
		f.indent = f.schemas + min(index, 1)
	}
	f.out = append(f.out, "\n\n"[:breaks]...)
	for range f.indent {
		f.out = append(f.out, "  "...)
	}
	return true
}

func (f *formatter) writeComment(t token, index int) {
	text := f.text[t.start:t.end]
	if !f.breakLine(t, index) {
		if !bytes.HasPrefix(text, []byte("%*")) {
			f.remarks = append(f.remarks, len(f.out)+1)
		}
		f.out = append(f.out, ' ')
	}
	f.out, f.written = append(f.out, bytes.TrimRightFunc(text, unicode.IsSpace)...), t
}

// alignRemarks pads the comments that end consecutive lines to one column, at
// least two spaces after the code.
func alignRemarks(text []byte, remarks []int) []byte {
	if len(remarks) == 0 {
		return text
	}
	width := func(at int) int { return utf8.RuneCount(text[bytes.LastIndexByte(text[:at], '\n')+1 : at]) }
	aligned, copied := make([]byte, 0, len(text)+len(remarks)), 0
	for len(remarks) > 0 {
		count, column := 1, width(remarks[0])
		for count < len(remarks) && bytes.Count(text[remarks[count-1]:remarks[count]], []byte("\n")) == 1 {
			column = max(column, width(remarks[count]))
			count++
		}
		for _, at := range remarks[:count] {
			const lastColumn = 100 // one long line must not push its neighbours out of sight
			aligned, copied = append(aligned, text[copied:at]...), at
			for range max(min(column, lastColumn)-width(at), 0) + 1 {
				aligned = append(aligned, ' ')
			}
		}
		remarks = remarks[count:]
	}
	return append(aligned, text[copied:]...)
}
