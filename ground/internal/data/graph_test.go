package data

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

const path3 = "vtx(1) vtx(2) vtx(3) edge(2,1) edge(2,3)"

var dimacsExamples = []example{
	{"g.col", "c \"quoted\n\np edge 3 2\ne 2 1\n\n  c more\ne 2 3", path3, ""},
	{"g.COL", "p edges 3 4\ne 2 1\ne 1 2\ne\t2\t3 \ne 3 2\n", path3, ""},
	{"g.clq", "p col 3 4\nn 1 5\ne 2 1 0.5\n e 02 3\n", path3, ""},
	{"g.gr", "p td 3 2\n2 1\n2 3\n", path3, ""},
	{"g", "p tdp 3 2\n2 1\n2 3\n", path3, ""},
	{"g.mis", "p edge 2 1\ne 1 1\n", "vtx(1) vtx(2) edge(1,1)", ""},
	{"g.col", "p edge 3 9\ne 2 1\ne 2 3\n", path3, "g.col:1:1: warning: the header announces 9 edges, but the file has 2"},
	{"wish=g.col", "p edge 2 1\ne 2 1\n", "wish(2,1)", ""},
	{"staff=g.col", "p edge 2 1\ne 2 1\n", "staff(1) staff(2)", ""},
	{"road=g.col", "p edge 2 2\ne 2 1 7\ne 1 2 7.0\n", "road(2,1,7)", ""},
	{"road=g.col", "p edge 2 2\ne 2 1 7\ne 1 2 8\n", "", "g.col:3:1: error: this edge is repeated with another weight"},
	{"road=g.col", "p edge 2 1\ne 2 1\n", "", "has no weight"},
	{"road=g.col", "p edge 2 1\ne 2 1 0.5\n", "road(2,1,0.5)", ""},
	{"alarm=g.col", "p edge 2 1\ne 2 1\n", "", "but alarm has 0 columns"},
	{"egde=g.col", "p edge 2 1\ne 2 1\n", "", "did you mean edge?"},
	{"g.col", "p edge 2 1\ne 1 3\ne 0 1\n", "", "g.col:2:5: error: \"3\" is not one of the vertices 1 to 2\ncounts from 1"},
	{"g.col", "p edge 2 1\ne 1\n", "", "g.col:2:1: error: an edge is two vertices"},
	{"g.col", "p edge 4 2\ne 1 2 e 3 4\n", "", "an edge is two vertices"},
	{"g.col", "p edge 2 1\na 1 2\n", "", "expected an edge"},
	{"g.col", "p edge 2 0\np edge 2 0\n", "", "a second header"},
	{"g.col", "p cnf 2 1\n1 2 0\n", "", "a graph's header is"},
	{"g.col", "p edge -1 0\n", "", "cannot be the number of vertices"},
	{"g.col", "e 1 2\n", "", "expected the header"},
	{"g.col", "", "", "the file has no graph"},
}

var matrixExamples = []example{
	{"g.mtx", "%MatrixMarket matrix coordinate pattern symmetric \n% note\n3 3 2\n2 1\n2 3\n", path3, ""},
	{"g.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 3\n2 1 1e-3\n1 2 .5\n2 3 -1.000\n", path3, ""},
	{"g.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n", "", "coordinate form"},
	{"g.mtx", "2 3 1\n1 3\n", "", "2 by 3"},
	{"g.mtx", "1 2\n", "", "ROWS COLUMNS ENTRIES"},
	{"g.mtx", "% nothing\n", "", "no graph"},
}

var edgeListExamples = []example{
	{"g.edges", "% sym\n70 0\n0\t70\n0 5 # why\n", "vtx(70) vtx(0) vtx(5) edge(70,0) edge(0,5)", ""},
	{"g.edges", "1,9,0.5\n9, 2, 1\n", "vtx(1) vtx(9) vtx(2) edge(1,9) edge(9,2)", ""},
	{"g.edges", "1 2 0,5\n", "vtx(1) vtx(2) edge(1,2)", ""},
	{"g.edges", "1 2 {'weight': 3, 'a': 1}\n2 2 {}\n", "vtx(1) vtx(2) edge(1,2) edge(2,2)", ""},
	{"g.edges", "1 5000000000\n", "vtx(1) vtx(5000000000) edge(1,5000000000)", ""},
	{"g.edges", "Source;Target\nNew York;b\n", `vtx("New York") vtx(b) edge("New York",b)`, ""},
	{"g.edges", "a b\nb \"c d\"\n", `vtx(a) vtx(b) vtx("c d") edge(a,b) edge(b,"c d")`, ""},
	{"g.edges", "left right\n1 2\n", "vtx(1) vtx(2) edge(1,2)", "is taken for a header"},
	{"g.edges", "1 7\n1 007\n", `vtx(1) vtx(7) vtx("007") edge(1,7) edge(1,"007")`, "007 is not 7"},
	{"g.edges", "3 2\n1 2\n1 3\n", "vtx(3) vtx(2) vtx(1) edge(3,2) edge(1,2) edge(1,3)", "could count the vertices and edges"},
	{"g.edges", "1 2\n2 3 4\n", "", "g.edges:2:1: error: this line has 3 values, but the first edge has 2"},
	{"g.edges", "0 1 0 1 1\n", "", "an edge is two vertices"},
	{"g.edges", "1 2.5\n", "", "not a whole number"},
	{"g.edges", "1 2\n#N/A 3\n", "", "a spreadsheet's error"},
	{"g.edges", "a new york\n", "vtx(a) vtx(new) edge(a,new)", "only the first two words"},
	{"road=g.edges", "1 2 3.000\n2 3 −４\n", "road(1,2,3) road(2,3,-4)", ""},
	{"road=g.edges", "1 2 1,000\n2 3 1'200\n", "", "ambiguous\nambiguous"},
	{"g.edges", "# nothing\n", "", "no graph"},
}

func TestDIMACS(t *testing.T)       { runExamples(t, dimacsExamples) }
func TestMatrixMarket(t *testing.T) { runExamples(t, matrixExamples) }
func TestEdgeList(t *testing.T)     { runExamples(t, edgeListExamples) }

func FuzzDIMACS(f *testing.F)       { fuzz(f, dimacsExamples, "g.col", "road=g.gr") }
func FuzzMatrixMarket(f *testing.F) { fuzz(f, matrixExamples, "g.mtx", "road=g.mtx") }
func FuzzEdgeList(f *testing.F)     { fuzz(f, edgeListExamples, "g.edges", "road=g.edges") }

// Each line takes the fast path or the scanner, by its spacing; the graph must not depend on which.
func TestRandomGraphsInAnySpacing(t *testing.T) {
	rapid.Check(t, func(check *rapid.T) {
		edges := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(1, 20), 2, 2), 0, 200).Draw(check, "edges")
		text, seen := fmt.Sprintf("p edge 20 %d\n", len(edges)), map[[2]int]bool{}
		var want []string
		for _, edge := range edges {
			spelling := rapid.SampledFrom([]string{"e %d %d\n", " e %d %d\n", "e\t%d  %d \nc\n", "e %d %d 1\n\n"}).Draw(check, "spelling")
			text += fmt.Sprintf(spelling, edge[0], edge[1])
			if key := [2]int{slices.Min(edge), slices.Max(edge)}; !seen[key] {
				seen[key], want = true, append(want, fmt.Sprintf("wish(%d,%d)", edge[0], edge[1]))
			}
		}
		if got, diagnostics := load(t, "wish=g.col", text); got != strings.Join(want, " ") || diagnostics != nil {
			check.Fatalf("got %s, %v", got, diagnostics)
		}
	})
}

// plainGraph reads a published graph in the plainest way, sharing nothing with the readers.
func plainGraph(path, text string) (vertices, edges []ir.Value) {
	seen, listed, order := map[[2]ir.Value]bool{}, map[ir.Value]bool{}, 0
	for line := range strings.Lines(text) {
		var numbers []ir.Value
		for word := range strings.FieldsSeq(strings.ReplaceAll(line, ",", " ")) {
			if n, err := strconv.Atoi(word); err == nil {
				numbers = append(numbers, ir.Value(n))
			}
		}
		switch {
		case len(numbers) == 0 || strings.ContainsAny(line[:1], "c#%"):
		case line[0] == 'p' || order == 0 && filepath.Ext(path) == ".mtx":
			order = int(numbers[0])
		case !seen[[2]ir.Value{numbers[0], numbers[1]}] && !seen[[2]ir.Value{numbers[1], numbers[0]}]:
			seen[[2]ir.Value(numbers)] = true
			edges = append(edges, numbers[:2]...)
		}
	}
	for vertex := range order {
		vertices = append(vertices, ir.Value(vertex+1))
	}
	for _, vertex := range edges {
		if order == 0 && !listed[vertex] {
			listed[vertex], vertices = true, append(vertices, vertex)
		}
	}
	return vertices, edges
}

func TestPublishedGraphs(t *testing.T) {
	const folder = "../../../../shared/data"
	coloring, _ := filepath.Glob(folder + "/color/*")
	covers, _ := filepath.Glob(folder + "/vc/*/*")
	if len(coloring) == 0 {
		t.Skip("no benchmark files beside the repository")
	}
	for _, path := range slices.Concat(coloring, covers) {
		raw, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		file, _ := source.Decode(t.Context(), path, raw, 0)
		kind, _ := Detect(file)
		input, diagnostics := Read(t.Context(), kind, file, Target{Program: program(), Values: &ir.Values{}})
		if diagnostics != nil {
			t.Errorf("%v", diagnostics)
			continue
		}
		vertices, edges := plainGraph(path, string(raw))
		if !slices.Equal(input.Tables[0].Rows, vertices) || !slices.Equal(input.Tables[1].Rows, edges) {
			t.Errorf("%s: got %d vertices and %d edges, want %d and %d",
				path, len(input.Tables[0].Offsets), len(input.Tables[1].Offsets), len(vertices), len(edges)/2)
		}
	}
}

func BenchmarkMillionRows(b *testing.B) {
	for _, format := range [][4]string{
		{"g.col", "p edge 200000 1000000\n", "e %d %d\n", ""},
		{"g.edges", "", "%d\t%d\n", ""},
		{"weights.edges", "", "%d,%d,1\n", ""},
		{"edge.csv", "from,to\n", "%d,%d\n", ""},
		{"edge.json", "[", "[%d,%d],\n", "[1,1]]"},
	} {
		b.Run(format[0], func(b *testing.B) {
			random, text := rand.New(rand.NewPCG(1, 2)), []byte(format[1])
			for range 1_000_000 {
				text = fmt.Appendf(text, format[2], 1+random.IntN(200_000), 1+random.IntN(200_000))
			}
			file := &source.File{Name: format[0], Text: append(text, format[3]...)}
			kind, _ := Detect(file)
			b.ReportAllocs()
			for b.Loop() {
				if _, diagnostics := Read(b.Context(), kind, file, Target{Program: program(), Values: &ir.Values{}}); diagnostics != nil {
					b.Fatal(diagnostics)
				}
			}
		})
	}
}
