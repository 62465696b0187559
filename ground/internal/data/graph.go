package data

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// The predicates that a graph supplies.
const (
	vertexPred = "vtx"
	edgePred   = "edge"
)

// graphReader is what the graph formats share.
type graphReader struct {
	*reader
	scanner
	vertices, edges ir.Table
	weighted        bool        // an edge's row has its weight as a third value
	header          source.Span // the line that gives the graph's size, if there is one
	order           int64       // the number of vertices, which are then 1..order
	size            int64       // the number of edges that the header announces
}

func (r *reader) readGraph(kind Kind) {
	g := &graphReader{reader: r, scanner: scanner{scanned: r.file, delimiter: blanks, comments: true}}
	if !g.findPreds() {
		return
	}
	r.reserve(&g.edges, g.stride())
	switch kind {
	case DIMACS:
		g.readDIMACS()
	case MatrixMarket:
		g.readMatrixMarket()
	default:
		g.readEdgeList()
	}
	if r.errors > 0 {
		return
	}
	written := len(g.edges.Offsets)
	g.dropRepeatedEdges()
	if g.header.File != nil {
		g.checkSize(int64(written))
		g.numberVertices()
	} else {
		g.collectVertices()
	}
	for _, table := range []ir.Table{g.vertices, g.edges} {
		table.File = r.file
		if table.Pred != ir.None {
			r.input.Tables = append(r.input.Tables, table)
		}
	}
}

// findPreds decides where vertices and edges go. A predicate that the user
// names takes one or the other, so that two graphs can stay apart.
func (g *graphReader) findPreds() bool {
	g.vertices.Pred, g.edges.Pred = ir.None, append(g.predsOr(edgePred), ir.None)[0]
	switch {
	case g.Pred == "" || g.Pred == edgePred:
		g.vertices.Pred = g.findPred(vertexPred)
	case g.arity(g.edges.Pred) == 1:
		g.vertices.Pred, g.edges.Pred = g.edges.Pred, ir.None
	}
	g.weighted = g.arity(g.edges.Pred) == 3
	g.wantArity(g.vertices.Pred, 1, "a vertex is one value")
	g.wantArity(g.edges.Pred, g.stride(), "an edge is two values, or three with its weight")
	return g.errors == 0
}

func (g *graphReader) arity(id ir.PredID) int {
	if id == ir.None {
		return 0
	}
	return len(g.Program.Preds[id].Columns)
}

func (g *graphReader) wantArity(id ir.PredID, arity int, reason string) {
	if id != ir.None && g.arity(id) != arity {
		pred := g.Program.Preds[id]
		g.report(g.aboutFile(fmt.Sprintf("%s, but %s has %s", reason, pred.Name, plural(len(pred.Columns), "column"))).
			WithNote(pred.At.Place(), "declared here"))
	}
}

func (g *graphReader) stride() int {
	if g.weighted {
		return 3
	}
	return 2
}

// scanPlainEdges takes the lines that are just the tag, if any, and two
// numbers from lowest to highest. Any other line is left to the format's reader.
func (g *graphReader) scanPlainEdges(tag byte, lowest, highest int64) {
	text := g.file.Text
	for !g.weighted && g.pos < len(text)-1 && int64(len(g.edges.Offsets)) < g.MaxRows && g.running() {
		start := g.pos
		if tag != 0 && text[start] == tag && isBlank(text[start+1]) {
			start = skipBlanks(text, start+1)
		}
		from, fromEnd := scanNatural(text, start)
		second := skipBlanks(text, fromEnd)
		to, toEnd := scanNatural(text, second)
		end := skipBlanks(text, toEnd)
		if fromEnd == start || toEnd == second || end == len(text) || text[end] != '\n' ||
			int64(min(from, to)) < lowest || int64(max(from, to)) > highest {
			return
		}
		g.edges.Rows = append(g.edges.Rows, from, to)
		g.edges.Offsets = append(g.edges.Offsets, uint32(g.pos))
		g.pos = end + 1
	}
}

// addEdge adds the current row, whose cells after the two ends are rest.
func (g *graphReader) addEdge(from, to ir.Value, rest []cell) {
	if !g.admit(int64(len(g.edges.Offsets))+1, g.row.at, "edges") {
		return
	}
	g.edges.Rows = append(g.edges.Rows, from, to)
	g.edges.Offsets = append(g.edges.Offsets, uint32(g.row.at.Start))
	if !g.weighted {
		return
	}
	if len(rest) == 0 || !rest[0].isValue() {
		g.abort(g.row.at.Error("this edge has no weight, but the model's edges have a third column"))
		return
	}
	// Programs write these files, so 1.000 is 1; any other spelling goes by the rule for cells.
	weight, isPlain, err := parseDecimal(string(rest[0].text))
	if !isPlain || bytes.ContainsRune(rest[0].text, ',') {
		weight, _, err = parseNumber(rest[0].text, notation{})
	}
	if err != nil {
		g.reportValue(rest[0].at, "weight", err)
	}
	g.edges.Rows = append(g.edges.Rows, g.Values.Intern(weight))
}

// readSize reads the header's numbers of vertices and of edges.
func (g *graphReader) readSize(order, size cell) {
	g.header = g.row.at
	g.order, g.size = g.count(order, "vertices"), g.count(size, "edges")
	if g.admit(g.order, order.at, "vertices") && g.order > math.MaxInt32 {
		g.abort(order.at.Error("a graph has at most 2147483647 vertices"))
	}
}

func (g *graphReader) count(c cell, what string) int64 {
	n, err := strconv.ParseInt(string(c.text), 10, 64)
	if err != nil || n < 0 {
		g.abort(c.at.Error(fmt.Sprintf("%s cannot be the number of %s", quote(c.text), what)))
	}
	return n
}

// addNumberedEdge adds an edge between two of the header's vertices; at most extra cells may follow them.
func (g *graphReader) addNumberedEdge(cells []cell, extra int) {
	if len(cells) < 2 || len(cells) > 2+extra || !all(cells[2:], cell.isValue) {
		g.report(g.row.at.Error("an edge is two vertices and perhaps a weight, not " + quote(g.row.at.Text())))
		return
	}
	g.addEdge(g.numberedVertex(cells[0]), g.numberedVertex(cells[1]), cells[2:])
}

func (g *graphReader) numberedVertex(c cell) ir.Value {
	n, err := strconv.ParseInt(string(c.text), 10, 64)
	if err != nil || n < 1 || n > g.order {
		d := c.at.Error(fmt.Sprintf("%s is not one of the vertices 1 to %d", quote(c.text), g.order))
		if err == nil && n == 0 {
			d.Hint = "this format counts from 1; an edge list (.edges) may start at 0"
		}
		g.report(d.WithNote(g.header.Place(), "the header gives their number"))
	}
	return ir.Value(n)
}

// checkSize only warns, since published headers count each edge once, twice or wrongly.
func (g *graphReader) checkSize(written int64) {
	distinct := int64(len(g.edges.Offsets))
	if g.size == written || g.size == distinct || g.size == 2*distinct {
		return
	}
	d := g.header.Warn(fmt.Sprintf("the header announces %s, but the file has %d", plural(int(g.size), "edge"), written))
	if written < g.size {
		d.Hint = "was it cut short?"
	}
	g.report(d)
}

func (g *graphReader) numberVertices() {
	if g.vertices.Pred == ir.None {
		return
	}
	g.vertices.Rows, g.vertices.Offsets = make([]ir.Value, g.order), make([]uint32, g.order)
	for i := 0; i < int(g.order) && g.running(); i++ {
		g.vertices.Rows[i], g.vertices.Offsets[i] = ir.Value(i+1), uint32(g.header.Start)
	}
}

// collectVertices lists the ends of the edges, as they first appear.
func (g *graphReader) collectVertices() {
	if g.vertices.Pred == ir.None {
		return
	}
	// Most lists number their vertices closely, and a flag for each number does.
	seenSmall, seenOther := make([]bool, len(g.edges.Rows)), newPairSet(0)
	isNew := func(vertex ir.Value) bool {
		if vertex < 0 || int(vertex) >= len(seenSmall) {
			return seenOther.add(pairOf(vertex, vertex))
		}
		seen := seenSmall[vertex]
		seenSmall[vertex] = true
		return !seen
	}
	for i := 0; i < len(g.edges.Offsets) && g.running(); i++ {
		for _, vertex := range g.edges.Rows[i*g.stride():][:2] {
			if isNew(vertex) {
				g.vertices.Rows = append(g.vertices.Rows, vertex)
				g.vertices.Offsets = append(g.vertices.Offsets, g.edges.Offsets[i])
			}
		}
	}
}

// dropRepeatedEdges keeps each edge as it was first written, in either direction.
func (g *graphReader) dropRepeatedEdges() {
	rows, offsets, stride := g.edges.Rows, g.edges.Offsets, g.stride()
	if g.weighted {
		g.checkRepeatedWeights()
	}
	filter := newRepeatFilter(len(offsets))
	for i := 0; i < len(offsets) && g.running(); i++ {
		filter.add(pairOf(rows[i*stride], rows[i*stride+1]))
	}
	seen, kept := newPairSet(2*filter.count), 0
	for i := 0; i < len(offsets) && g.running(); i++ {
		from, to, last := rows[i*stride], rows[i*stride+1], rows[(i+1)*stride-1]
		if edge := pairOf(from, to); filter.mayRepeat(edge) && !seen.add(edge) {
			continue
		}
		rows[kept*stride], rows[kept*stride+1], rows[(kept+1)*stride-1], offsets[kept] = from, to, last, offsets[i]
		kept++
	}
	g.edges.Rows, g.edges.Offsets = rows[:kept*stride], offsets[:kept]
}

func (g *graphReader) checkRepeatedWeights() {
	rows, first := g.edges.Rows, map[pair]int{}
	for i := 0; i < len(g.edges.Offsets) && g.running(); i++ {
		edge := pairOf(rows[3*i], rows[3*i+1])
		if earlier, repeated := first[edge]; !repeated {
			first[edge] = i
		} else if rows[3*earlier+2] != rows[3*i+2] {
			g.report(g.edgeLine(i).Error("this edge is repeated with another weight").
				WithHint("graph files are undirected; a CSV file keeps every row").
				WithNote(g.edgeLine(earlier).Place(), "first written here"))
		}
	}
}

func (g *graphReader) edgeLine(edge int) source.Span {
	file, start := g.file, int(g.edges.Offsets[edge])
	return file.Span(start, lineEnd(file.Text, start))
}
