package data

import (
	"bytes"
	"fmt"
)

// readMatrixMarket reads a square, sparse matrix: every entry is an edge.
func (g *graphReader) readMatrixMarket() {
	g.readMatrixHeader()
	if g.stopped {
		return
	}
	for {
		g.scanPlainEdges(0, 1, g.order)
		if !g.running() || !g.next() {
			return
		}
		if g.wellQuoted(g.row) {
			// A complex entry has two numbers.
			g.addNumberedEdge(g.row.cells, 2)
		}
	}
}

func (g *graphReader) readMatrixHeader() {
	file := g.file
	if banner := matrixBanner().FindIndex(file.Text); banner != nil {
		layout := file.Span(banner[1], lineEnd(file.Text, banner[1]))
		if !bytes.Contains(bytes.ToLower([]byte(layout.Text())), []byte("coordinate")) {
			g.abort(layout.Error("only a matrix in coordinate form is read as a graph"))
		}
	}
	if !g.next() {
		g.abort(g.aboutFile(`the file has no graph: the line "ROWS COLUMNS ENTRIES" is missing`))
		return
	}
	cells := g.row.cells
	if len(cells) != 3 {
		g.abort(g.row.at.Error(`expected "ROWS COLUMNS ENTRIES", not ` + quote(g.row.at.Text())))
		return
	}
	g.readSize(cells[0], cells[2])
	if columns := g.count(cells[1], "columns"); columns != g.order {
		g.abort(g.row.at.Error(fmt.Sprintf("a graph's matrix is square, but this one is %d by %d", g.order, columns)))
	}
}
