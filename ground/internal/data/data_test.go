package data

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang"
)

// program declares what the tests read into; road is edge with weights.
func program() *ir.Program {
	p := &ir.Program{Consts: []ir.Const{{Name: "k"}, {Name: "boss"}}}
	for _, declaration := range []string{"vtx id", "edge from to", "road from to km", "wish person day", "staff name", "hours name week_hours", "alarm"} {
		words := strings.Fields(declaration)
		pred := ir.Pred{Name: words[0], Input: true}
		for _, name := range words[1:] {
			pred.Columns = append(pred.Columns, ir.Column{Name: name, Type: ir.None})
		}
		p.Preds = append(p.Preds, pred)
	}
	return p
}

// load reads text as the file name, which may be PRED=FILE, and writes out what it gave.
func load(t testing.TB, name, text string) (string, source.Diagnostics) {
	t.Helper()
	return loadInto(t, Target{Program: program(), Values: &ir.Values{}, MaxRows: 1000}, name, text)
}

// declared is a target for the declarations of a model.
func declared(t testing.TB, model string) Target {
	t.Helper()
	sealed, err := lang.Load(t.Context(), []lang.File{{Name: "m.ps", Text: []byte(model)}}, lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	program := ir.Sealed(*sealed).Program()
	return Target{Program: program, Values: program.Values.Clone(), MaxRows: 1000}
}

func loadInto(t testing.TB, target Target, name, text string) (string, source.Diagnostics) {
	t.Helper()
	if pred, path, named := strings.Cut(name, "="); named {
		target.Pred, name = pred, path
	}
	file := &source.File{Name: name, Text: []byte(text)}
	if strings.HasPrefix(text, "PK") {
		file.Text, file.Workbook = nil, file.Text
	}
	kind, ok := Detect(file)
	if !ok {
		return "unclaimed", nil
	}
	input, diagnostics := Read(t.Context(), kind, file, target)
	var facts []string
	for _, table := range input.Tables {
		pred := target.Program.Preds[table.Pred]
		if len(table.Rows) != len(table.Offsets)*len(pred.Columns) || !all(table.Offsets, func(at uint32) bool { return int(at) <= len(text) || kind == Workbook }) {
			t.Fatalf("%s has the rows %v at %v", pred.Name, table.Rows, table.Offsets)
		}
		for i := range table.Offsets {
			var cells []string
			for _, v := range table.Rows[i*len(pred.Columns):][:len(pred.Columns)] {
				cells = append(cells, target.Values.Format(v))
			}
			facts = append(facts, pred.Name+"("+strings.Join(cells, ",")+")")
		}
	}
	for _, constant := range slices.Sorted(maps.Keys(input.Consts)) {
		facts = append(facts, constant+"="+target.Values.Format(input.Consts[constant]))
	}
	return strings.Join(facts, " "), diagnostics
}

// example is a file, the facts that it gives, and part of each of its diagnostics, one a line.
type example struct{ name, text, facts, says string }

func runExamples(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		facts, diagnostics := load(t, e.name, e.text)
		e.check(t, facts, diagnostics)
	}
}

func (e example) check(t *testing.T, facts string, diagnostics source.Diagnostics) {
	t.Helper()
	says := slices.Collect(strings.Lines(e.says))
	if facts != e.facts || !slices.EqualFunc(diagnostics, says, func(d source.Diagnostic, part string) bool {
		return strings.Contains(d.Error(), strings.TrimSpace(part))
	}) {
		t.Errorf("%s %.200q\n got %s\n     %v\nwant %s\n     %s", e.name, e.text, facts, diagnostics, e.facts, e.says)
	}
}

// fuzz holds a reader to: no panic, tables in shape, and facts or errors but never both.
func fuzz(f *testing.F, examples []example, names ...string) {
	for i, e := range examples {
		f.Add(e.text, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		if !utf8.ValidString(text) {
			return
		}
		facts, diagnostics := load(t, names[int(choice)%len(names)], text)
		if diagnostics.Err() != nil && facts != "" {
			t.Fatalf("%s despite %v", facts, diagnostics)
		}
	})
}

var detectExamples = []example{
	{"-", "c a graph\np edge 2 1\ne 1 2\n", "vtx(1) vtx(2) edge(1,2)", ""},
	{"g.edges", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", "vtx(1) vtx(2) edge(2,1)", ""},
	{"snap.txt.gz", "# FromNodeId\tToNodeId\n0\t7\n", "vtx(0) vtx(7) edge(0,7)", ""},
	{"-", ` {"k": 1}`, "k=1", ""},
	{"wish.txt", "day\tperson\nmon\tann\n", "wish(ann,mon)", ""},
	{"wish.txt", "1 2\n2 1\n", "wish(1,2) wish(2,1)", ""},
	{"wish=-", "1,2\n2,1\n", "wish(1,2) wish(2,1)", ""},
	{"g.txt", "a\tb\nb\ta\n", "vtx(a) vtx(b) edge(a,b)", ""},
	{"m.ps", "1 2\n", "unclaimed", ""},
	{"-", "", "unclaimed", ""},
	{"-", "edge(1,\t2).\n", "unclaimed", ""},
	{"-", "{ a; b } 1.\n", "unclaimed", ""},
	{"-", "{} 0.\n", "unclaimed", ""},
	{"-", "1 { a, b } 2.\n", "unclaimed", ""},
	{"-", "c\np cnf 2 1\n1 2 0\n", "unclaimed", ""},
	{"-", "p\tcnf\t2\t1\n1\t2\t0\n", "unclaimed", ""},
	{"-", "c no header\n3 1 0\n5 1 2 0\n", "unclaimed", ""},
	{"-", "p 2 1\n1 , 2\n", "unclaimed", ""},
	{"-", "+1\tx1\t>= 1;\n", "unclaimed", ""},
}

func TestDetect(t *testing.T) { runExamples(t, detectExamples) }

func FuzzDetect(f *testing.F) { fuzz(f, detectExamples, "-", "wish=-", "staff.txt") }

func TestReadEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, text := range map[string]string{
		"g.col": "p edge 2 1\ne 1 2\n", "g.mtx": "2 2 1\n1 2\n", "g.edges": "1 2\n", "edge.csv": "1,2\n", "a.json": `{"k":1}`,
	} {
		file := &source.File{Name: name, Text: []byte(text)}
		kind, _ := Detect(file)
		if _, diagnostics := Read(ctx, kind, file, Target{Program: program(), Values: &ir.Values{}}); diagnostics.Err() == nil {
			t.Errorf("%s was read", name)
		}
	}
}

func TestRowLimit(t *testing.T) {
	lines := strings.Repeat("1,2\n", 1001)
	runExamples(t, []example{
		{"wish.csv", lines, "", "wish.csv:1001:1: error: 1001 rows are more than the limit of 1000 (raise the limit with Limits.Rows)"},
		{"g.edges", strings.ReplaceAll(lines, ",", " "), "", "1001 edges"},
		{"staff.json", "[" + strings.Repeat("1,", 1000) + "1]", "", "1001 rows"},
		{"g.col", "p edge 2000000000 1\ne 1 2\n", "", "g.col:1:8: error: 2000000000 vertices are more than"},
		{"g.col", fmt.Sprintf("p edge 1 %d\n", int64(1)<<60), "vtx(1)", "was it cut short?"},
	})
}
