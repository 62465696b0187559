// Package data reads graphs, tables, workbooks and JSON into the facts and constants of a program.
package data

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// defaultMaxRows limits the rows of one predicate in one file when Target gives 0.
const defaultMaxRows = 100_000_000

const (
	maxErrors = 10
	// checkEvery is how many steps pass between two looks at the context.
	checkEvery = 1 << 14
)

// Target is what a file is read for.
type Target struct {
	Program *ir.Program
	Values  *ir.Values // receives the file's symbols, in the order in which they appear
	Pred    string     // the predicate that the user named for the file, or ""
	MaxRows int64
	Point   byte     // the decimal mark of a column that does not settle its own, or 0
	History *History // shared by all the files of one program; nil for a lone file
	// ReadCell, if not nil, reads each filled cell of a table, in place of the column's kind.
	ReadCell func(column int, cell Cell) ir.Value
}

// Input is what one file supplies. A graph's vertices come before its edges.
type Input struct {
	Tables []ir.Table
	Consts map[string]ir.Value
}

// Read reads a file of the given kind. The Input is empty when the diagnostics
// hold an error, as they do when ctx ends first.
func Read(ctx context.Context, kind Kind, file *source.File, target Target) (Input, source.Diagnostics) {
	r := newReader(ctx, file, target)
	switch settled := r.settle(kind); {
	case settled == Workbook:
		r.readWorkbook()
	case settled == JSON:
		r.readJSON()
	case settled.IsGraph():
		r.readGraph(settled)
	default:
		r.readText(kind)
	}
	return r.result()
}

func newReader(ctx context.Context, file *source.File, target Target) *reader {
	if target.MaxRows <= 0 {
		target.MaxRows = defaultMaxRows
	}
	if target.History == nil {
		target.History = &History{}
	}
	return &reader{Target: target, ctx: ctx, file: file}
}

func (r *reader) result() (Input, source.Diagnostics) {
	if r.errors > 0 {
		return Input{}, r.diagnostics
	}
	return r.input, r.diagnostics
}

// reader is the state that all formats share.
type reader struct {
	Target
	ctx         context.Context
	file        *source.File
	input       Input
	diagnostics source.Diagnostics
	errors      int
	steps       int // until the next look at the context
	stopped     bool
}

// settle corrects a kind that only the content suggested. An edge list and a
// table look alike, but only in a graph does (2,1) repeat (1,2): so it is the
// predicate that decides.
func (r *reader) settle(kind Kind) Kind {
	if _, named := kindByExt[source.Ext(r.file.Name)]; named || kind != EdgeList && kind != TSV {
		return kind
	}
	preds := r.predsOf(cmp.Or(r.Pred, source.Stem(r.file.Name)))
	switch {
	case len(preds) > 0 && r.Program.Preds[preds[0]].Name != edgePred:
		return TSV
	case len(preds) == 0 && r.findPred(edgePred) != ir.None:
		return EdgeList
	}
	return kind
}

func (r *reader) report(d source.Diagnostic) {
	// A table that feeds several predicates is read once for each.
	if r.stopped || slices.ContainsFunc(r.diagnostics, func(said source.Diagnostic) bool { return said.Place == d.Place && said.Message == d.Message }) {
		return
	}
	r.diagnostics = append(r.diagnostics, d)
	if !d.Warning {
		r.errors++
		r.stopped = r.errors >= maxErrors
	}
}

// warnFew reports a warning that a file can earn many times over.
func (r *reader) warnFew(d source.Diagnostic) {
	if len(r.diagnostics) < maxErrors {
		r.report(d)
	}
}

// abort reports an error after which the rest of the file makes no sense.
func (r *reader) abort(d source.Diagnostic) {
	r.report(d)
	r.stopped = true
}

// running is the condition of every loop over the file.
func (r *reader) running() bool {
	r.steps--
	if r.steps < 0 {
		r.checkContext()
	}
	return !r.stopped
}

// runningOver is running for a loop over rows, which may be very wide.
func (r *reader) runningOver(w *row) bool {
	r.steps -= len(w.cells)
	return r.running()
}

func (r *reader) checkContext() {
	r.steps = checkEvery
	if r.ctx.Err() != nil {
		r.abort(r.aboutFile("cannot read: " + r.ctx.Err().Error()))
	}
}

func (r *reader) aboutFile(message string) source.Diagnostic {
	return source.Diagnostic{Place: source.Place{File: r.file.Name}, Message: message}
}

// admit reports whether a predicate may have that many rows.
func (r *reader) admit(rows int64, at source.Span, what string) bool {
	if rows > r.MaxRows {
		r.abort(at.Error(fmt.Sprintf("%d %s are more than the limit of %d", rows, what, r.MaxRows)).
			WithHint("raise the limit with Limits.Rows"))
	}
	return rows <= r.MaxRows
}

// reserve makes room for a row on every line. A value takes two bytes at
// least, so a file of blank lines cannot claim much.
func (r *reader) reserve(table *ir.Table, arity int) {
	text := r.file.Text
	rows := min(int64(bytes.Count(text, []byte("\n"))), int64(len(text)/(2*arity)), r.MaxRows) + 1
	table.Rows, table.Offsets = make([]ir.Value, 0, rows*int64(arity)), make([]uint32, 0, rows)
}

// pattern compiles on first use, so that a run without data files does not pay for it.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// quote shows the user's text in a message, shortened.
func quote[Text string | []byte](text Text) string {
	const longest = 60
	if runes := []rune(string(text[:min(len(text), 4*longest+1)])); len(runes) > longest {
		return strconv.Quote(string(runes[:longest])) + "..."
	}
	return strconv.Quote(string(text))
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
