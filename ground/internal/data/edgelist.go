package data

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
)

// maxEdgeCells allows a weight and a time after an edge's ends.
const maxEdgeCells = 4

var (
	// endNames matches the two folded titles that tools put above an edge list.
	endNames     = pattern(`^(source|src|from|start|tail)(node|vertex)?(id)? (target|dst|dest|destination|to|end|head)(node|vertex)?(id)?$|^(node|vertex|id)1 (node|vertex|id)2$`)
	numberedLine = pattern(`^\s*\d+(\s*[,;]|\s+\d)`)
)

// readEdgeList reads one edge a line. Its vertices are any values.
func (g *graphReader) readEdgeList() {
	rows := sample(&g.scanner)
	if len(rows) == 0 {
		g.report(g.aboutFile("the file has no graph: it lists no edges"))
		return
	}
	g.delimiter = edgeDelimiter([]byte(rows[0].at.Text()))
	rows = sample(&g.scanner)
	if len(rows) > 0 && g.isEdgeHeader(rows) {
		g.next()
		rows = rows[1:]
	}
	if len(rows) == 0 {
		return
	}
	g.warnOfSplitName(rows)
	width, mix := len(edgeCells(rows[0])), columnMix{}
	for {
		if before := len(g.edges.Offsets); width == 2 && g.delimiter == blanks && mix.numbers.count > 0 {
			g.scanPlainEdges(0, 0, math.MaxInt32)
			mix.numbers.count += 2 * (len(g.edges.Offsets) - before)
		}
		if !g.running() || !g.next() {
			break
		}
		g.addListedEdge(width, &mix)
	}
	if g.errors == 0 {
		g.warnOfMix(mix, "the list", false)
		g.warnOfSizeLine()
	}
}

// edgeDelimiter picks the delimiter from the first line. Names may hold spaces; numbers do not.
func edgeDelimiter(line []byte) byte {
	if match := numberedLine().Find(line); match != nil {
		line = bytes.TrimLeft(match, "0123456789 \t")
	}
	for _, delimiter := range []byte("\t;,") {
		if bytes.IndexByte(bytes.TrimSpace(line), delimiter) >= 0 {
			return delimiter
		}
	}
	return blanks
}

// edgeCells leaves out a comment, and the attributes in braces that NetworkX writes.
func edgeCells(w row) []cell {
	cells := w.cells[:w.width()]
	for i := 2; i < len(cells); i++ {
		if text := cells[i].text; len(text) > 0 && (text[0] == '{' || isComment(text)) {
			return cells[:i]
		}
	}
	return cells
}

func (g *graphReader) isEdgeHeader(rows []row) bool {
	first := rows[0]
	if len(first.cells) < 2 {
		return false
	}
	if endNames().MatchString(fold(string(first.cells[0].text)) + " " + fold(string(first.cells[1].text))) {
		return true
	}
	numbered := func(w row) bool { return slices.ContainsFunc(w.cells[:min(len(w.cells), 2)], cell.isValue) }
	if numbered(first) || len(rows) == 1 || !all(rows[1:], numbered) || recurs(first.cells[:2], rows[1:]) {
		return false
	}
	g.report(first.at.Warn("the first row, " + quote(first.at.Text()) + ", is taken for a header").
		WithHint("start a header with #, or move an edge further down"))
	return true
}

func (g *graphReader) addListedEdge(width int, mix *columnMix) {
	cells := edgeCells(g.row)
	switch {
	case !g.wellQuoted(g.row):
		return
	case len(cells) < 2 || len(cells) > maxEdgeCells:
		g.report(g.row.at.Error("an edge is two vertices and perhaps a weight, not " + quote(g.row.at.Text())))
		return
	case len(cells) != width:
		g.report(g.row.at.Error(fmt.Sprintf("this line has %d values, but the first edge has %d", len(cells), width)).
			WithHint("write one edge a line, and quote a name that holds the separator"))
		return
	}
	var ends [2]ir.Value
	for i := range ends {
		var err error
		ends[i], err = parseCell(g.Values, cells[i].text, notation{})
		if g.Values.Scalar(ends[i]).Kind == ir.DecimalValue {
			err = valueError{quote(cells[i].text) + " is not a whole number", "a weight goes after both ends of its edge"}
		}
		if err != nil {
			g.reportValue(cells[i].at, "vertex", err)
		}
		mix.add(g.Values, ends[i], cells[i].at)
	}
	g.addEdge(ends[0], ends[1], cells[2:])
}

// warnOfSplitName notices a word where a weight belongs, as in: New York Boston.
func (g *graphReader) warnOfSplitName(rows []row) {
	suspect := slices.IndexFunc(rows, func(w row) bool {
		cells := edgeCells(w)
		return len(cells) > 2 && !cells[1].isValue() && !all(cells[2:], cell.isValue)
	})
	if suspect >= 0 && g.delimiter == blanks {
		line := rows[suspect].at
		g.report(line.Warn("only the first two words of " + quote(line.Text()) + " are read as the edge").
			WithHint("put a name with spaces in quotes, or separate the names with tabs or commas"))
	}
}

// warnOfSizeLine notices a list that starts with "VERTICES EDGES", as in programming contests.
func (g *graphReader) warnOfSizeLine() {
	rows, others := g.edges.Rows, len(g.edges.Offsets)-1
	if g.weighted || others < 2 || int(rows[1]) != others {
		return
	}
	if highest := slices.Max(rows[2:]); rows[0] == highest || rows[0] == highest+1 {
		line := g.edgeLine(0)
		g.report(line.Warn("the first line, " + quote(line.Text()) + ", is read as an edge, but could count the vertices and edges").
			WithHint("if it does, start it with #"))
	}
}
