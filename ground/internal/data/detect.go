package data

import (
	"bytes"
	"slices"

	"github.com/psc-lang/psc/internal/source"
)

// Kind is a format of data files.
type Kind uint8

// The formats.
const (
	CSV Kind = iota + 1
	TSV
	JSON
	Workbook
	DIMACS // and PACE, which only leaves out the "e" of each edge
	MatrixMarket
	EdgeList
)

// IsGraph reports whether the format gives vertices and edges.
func (k Kind) IsGraph() bool { return k >= DIMACS }

var kindByExt = map[string]Kind{
	".csv": CSV, ".tsv": TSV, ".json": JSON,
	".col": DIMACS, ".clq": DIMACS, ".mis": DIMACS, ".gr": DIMACS,
	".mtx": MatrixMarket, ".edges": EdgeList, ".edgelist": EdgeList,
}

// otherExts belong to models, facts and ground theories.
var otherExts = []string{".ps", ".lp", ".plcc", ".cnf", ".wcnf", ".opb", ".knf"}

// sampleRows is how many rows decide what a file is, and how it is laid out.
const sampleRows = 100

var (
	graphHeader  = pattern(`^p\s+(?i:edges?|col|clq|graph|mis|tdp?|tw|vc|ds|cep|tww)\s`)
	matrixBanner = pattern(`^\s*%+\s*(?i:MatrixMarket\s+matrix)`)
	jsonStart    = pattern(`^\s*(\[|\{\s*("|\}\s*$))`)
	numberedEdge = pattern(`^\d+[\s,;]+\d+([\s,;]+[-+]?\d+(\.\d+)?([eE][-+]?\d+)?){0,2}$`)
	// tabbedRow has none of the punctuation of statements and constraints.
	tabbedRow = pattern(`^[^(){}=]+\t[^(){}=]*[^(){}=.;]$`)
)

// Detect tells a data file's format by its extension, or else by its content.
// It claims no model, no file of facts and no ground theory.
func Detect(file *source.File) (Kind, bool) {
	if file.Workbook != nil {
		return Workbook, true
	}
	ext := source.Ext(file.Name)
	kind, named := kindByExt[ext]
	if slices.Contains(otherExts, ext) || named && !kind.IsGraph() {
		return kind, named
	}
	// Collections mix up the extensions of graphs, so a header overrules them.
	lines := significantLines(file.Text)
	first := slices.IndexFunc(lines, func(line []byte) bool { return line[0] != 'c' })
	switch {
	case matrixBanner().Match(file.Text):
		return MatrixMarket, true
	case first >= 0 && graphHeader().Match(lines[first]):
		return DIMACS, true
	case named:
		return kind, true
	case jsonStart().Match(file.Text):
		return JSON, true
	case all(lines, endsClause):
		return 0, false
	case all(lines, numberedEdge().Match):
		return EdgeList, true
	case all(lines, tabbedRow().Match) && !bytes.HasPrefix(lines[0], []byte("p\t")):
		return TSV, true
	case len(lines) > 1 && all(lines, commaRow):
		return CSV, true
	}
	return 0, false
}

// significantLines returns the first lines that are neither blank nor comments.
func significantLines(text []byte) [][]byte {
	var lines [][]byte
	for line := range bytes.Lines(text) {
		line = bytes.TrimSpace(line)
		if len(line) > 0 && !isComment(line) && !isDIMACSComment(line) {
			lines = append(lines, line)
			if len(lines) == sampleRows {
				break
			}
		}
	}
	return lines
}

func isComment(line []byte) bool {
	return line[0] == '#' && !sheetError().Match(line) || line[0] == '%'
}

func isDIMACSComment(line []byte) bool { return line[0] == 'c' && (len(line) == 1 || isBlank(line[1])) }

// endsClause tells the lines of a WCNF file, which has no header, from weighted edges.
func endsClause(line []byte) bool {
	return bytes.HasSuffix(line, []byte(" 0")) || bytes.HasSuffix(line, []byte("\t0"))
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// commaRow is true of a row of a table, and hardly of every line of a model or a theory.
func commaRow(line []byte) bool {
	return bytes.ContainsRune(line, ',') && !bytes.ContainsAny(line, "({") && !endsClause(line) && !bytes.HasPrefix(line, []byte("p "))
}
