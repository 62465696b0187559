package ground

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	mapHeader = "% psc map "
	mapEnd    = "% end"
)

// kindWords names the kinds of predicate in a map of version 2.
var kindWords = [...]string{ir.Data: "data", ir.Decision: "pred", ir.Defined: "defined", ir.Function: "function", ir.Int: "int", ir.Let: "let"}

// WriteMap writes the names as a map file: for each predicate a line
// "% show NAME COLUMN..." or "% hide NAME COLUMN...", then "NUMBER ATOM" for
// each of its atoms. That is version 1; docs/formats.md has what version 2 adds
// for the models that need more.
func (n *Names) WriteMap(ctx context.Context, w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16)
	version := 1
	if n.places != nil || slices.ContainsFunc(n.preds, func(p namedPred) bool { return p.kind != ir.Decision || len(p.per) > 0 }) {
		version = 2
	}
	fmt.Fprint(out, mapHeader, version, "\n")
	writeNumbers(out, "% places", n.places)
	var args []Value
	for _, pred := range n.preds {
		pred.writeHeading(out)
		for row := pred.first; row < pred.end(); row++ {
			if row%4096 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			args = pred.appendArgs(args[:0], row)
			line := out.AvailableBuffer()
			switch {
			case pred.kind.Boolean():
				line = append(strconv.AppendInt(line, int64(row), 10), ' ')
			case pred.number != nil:
				line, args = pred.appendNumber(line, args, row)
			}
			out.Write(append(n.AppendAtom(line, pred.name, args), '\n'))
		}
	}
	fmt.Fprintln(out, mapEnd)
	return out.Flush()
}

// appendNumber appends a row's first bit, their number and its decimal places
// to a line, and its least value to its cells.
func (p *namedPred) appendNumber(line []byte, cells []Value, row plcc.Lit) ([]byte, []Value) {
	n := p.number(row)
	return fmt.Appendf(line, "%d %d %d ", n.Bits, n.Width(), n.Places), append(cells, Value{scalar: n.Value(n.Lo)})
}

func (p *namedPred) writeHeading(out *bufio.Writer) {
	words := []string{"%", "hide", p.name}
	if p.shown {
		words[1] = "show"
	}
	for _, column := range p.columns {
		if column.Name == "" || strings.ContainsFunc(column.Name, func(r rune) bool { return r == '"' || unicode.IsSpace(r) }) {
			column.Name = ir.Quote(column.Name)
		}
		words = append(words, column.Name)
	}
	fmt.Fprintln(out, strings.Join(words, " "))
	if p.kind != ir.Decision {
		fmt.Fprintln(out, "% kind", kindWords[p.kind])
	}
	writeNumbers(out, "% per", p.per)
}

func writeNumbers(out *bufio.Writer, start string, numbers []int) {
	if len(numbers) > 0 {
		fmt.Fprintln(out, start, strings.Trim(fmt.Sprint(numbers), "[]"))
	}
}
