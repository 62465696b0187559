package lang_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"
	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/lang"
	"github.com/psc-lang/psc/stdlib"
)

var withGraph = lang.Options{Supplied: map[string]int{"vtx": 1, "edge": 2}}

func model(text string) []lang.File { return []lang.File{{Name: "m.ps", Text: []byte(text)}} }

func printed(t rapid.TB, files []lang.File) string {
	program, err := lang.Load(context.Background(), files, withGraph)
	if err != nil {
		t.Fatal(err)
	}
	return printProgram(ir.Sealed(*program).Program())
}

// programs returns each model of testdata/programs.txt with what it must check to.
func programs(t testing.TB) [][]txtar.File {
	archive, err := txtar.ParseFile("testdata/programs.txt")
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(slices.Chunk(archive.Files, 2))
}

func TestPrograms(t *testing.T) {
	for _, pair := range programs(t) {
		if got := printed(t, model(string(pair[0].Data))); got != string(pair[1].Data) {
			t.Errorf("%s:\n%s\nwant:\n%s", pair[0].Name, got, pair[1].Data)
		}
	}
}

func TestLabels(t *testing.T) {
	const text = `% First,
%%   on two lines.
pred a. a | a. -> a.
% Too far.

a | a. % Beside.
a | a.
%* A
   block *%
a | a.
% ==== 100% ====
a | a.
schema s.
  % Inner.
  a | a.
end.
apply s.
% Outer.
apply s.
% A fact.
a.`
	loaded, err := lang.Load(t.Context(), model(text), lang.Options{})
	if err != nil {
		t.Fatal(err)
	}
	program := ir.Sealed(*loaded).Program()
	var got []string
	for _, clause := range program.Clauses {
		got = append(got, clause.Label)
	}
	facts := program.Tables[0]
	got = append(got, facts.Labels[int(facts.Offsets[0])])
	want := []string{"First, on two lines.", "First, on two lines.", "", "", "A block", "100%", "Inner.", "Outer.", "A fact."}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOrderOfStatementsAndFilesDoesNotMatter(t *testing.T) {
	statements := []string{
		"const k = n + 1.", "const n = 2.", "size(k).", "size(7).", "t(1..k).", "pred p(t).", "p(1).", "p(n).", "show p.", "pred q(u).",
		"apply copy(t, u).", "schema copy(a/1, b/1). b(X) :- a(X), size(X). end.", "u(X) -> q(X).", "vtx(9).", "data d(id: u).", "d(1).",
	}
	content := func(t rapid.TB, files []lang.File) []string {
		lines := strings.Split(printed(t, files), "\n")
		return slices.Sorted(slices.Values(lines[:len(lines)-2])) // any valid Order will do
	}
	want := content(t, model(strings.Join(statements, "\n")))
	rapid.Check(t, func(t *rapid.T) {
		files := []lang.File{{Name: "a.ps", Text: []byte{}}, {Name: "b.ps", Text: []byte{}}}
		for _, statement := range rapid.Permutation(statements).Draw(t, "order") {
			file := &files[rapid.IntRange(0, 1).Draw(t, "file")]
			file.Text = append(file.Text, statement+"\n"...)
		}
		if got := content(t, files); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestSuppliedPredicates(t *testing.T) {
	for text, want := range map[string]string{
		"pred p(vtx). edge(X, Y) -> p(X).":    "",
		"data edge(a, b, c). edge(1, 2, 3).":  "",
		"pred p(vtx). edge(X, Y, Z) -> p(X).": "a graph file supplies edge",
		"edge(1).":                            "edge takes 2 arguments",
		"pred a. egde(1, 2) -> a.":            "did you mean edge?",
	} {
		if got := diagnose(t, model(text), withGraph).Error(); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestFilesOnDisk(t *testing.T) {
	folder := t.TempDir()
	files := txtar.Parse([]byte("-- main.ps --\nimport \"lib/a.ps\".\na.\n-- lib/a.ps --\n\ufeffpred a.\r\n-- typo.ps --\nimport \"lib/a\".\n-- table.ps --\nimport \"t.csv\".\n-- t.csv --\n"))
	if err := txtar.Write(files, folder); err != nil {
		t.Fatal(err)
	}
	at := func(names ...string) (files []lang.File) {
		for _, name := range names {
			files = append(files, lang.File{Name: filepath.Join(folder, name)})
		}
		return files
	}
	once := at("main.ps", "lib/a.ps", "main.ps")
	if os.Symlink(filepath.Join(folder, "lib"), filepath.Join(folder, "link")) == nil {
		once = append(once, at("link/a.ps")...)
	}
	if got, want := printed(t, once), "pred a() shown\ntable a x1 []\norder \n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for name, want := range map[string]string{"typo.ps": `did you mean "lib/a.ps"?`, "table.ps": "on the command line", "absent.ps": "cannot read"} {
		if got := diagnose(t, at(name), lang.Options{}).Error(); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
	if got := diagnose(t, at("main.ps"), lang.Options{MaxBytes: 5}).Error(); !strings.Contains(got, "limit of 5 bytes") {
		t.Errorf("got %q, want the limit", got)
	}
}

func TestTwoTextsWithOneNameBothLoad(t *testing.T) {
	got := printed(t, []lang.File{{Text: []byte("pred a.")}, {Text: []byte("a.")}})
	if want := "pred a() shown\ntable a x1 []\norder \n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func repeated(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func TestLimits(t *testing.T) {
	const huge, tooDeep = 200000, "nested more than 1000 levels deep"
	padding := strings.Repeat("%* padding *% ", 1000)
	for name, test := range map[string]struct {
		text    string
		nesting int
		want    string
	}{
		"brackets":          {text: "t(" + strings.Repeat("(", huge) + "1" + strings.Repeat(")", huge) + ").", want: tooDeep},
		"unclosed braces":   {text: strings.Repeat("{", huge), want: tooDeep},
		"sum":               {text: "t(1" + strings.Repeat("+1", huge) + ").", want: tooDeep},
		"signs":             {text: "t(" + strings.Repeat("-", huge) + "1).", want: tooDeep},
		"chains in chains":  {text: "t(" + strings.Repeat("(", 40) + "1" + strings.Repeat(strings.Repeat("+1", 40)+")", 40) + ").", want: tooDeep},
		"within the limit":  {text: "t(" + strings.Repeat("(", 990) + "1" + strings.Repeat(")", 990) + ")."},
		"raised limit":      {text: "t(1" + strings.Repeat("+1", 5000) + ").", nesting: 6000},
		"highest limit":     {text: "t(" + strings.Repeat("(", huge) + "1).", nesting: 1 << 30, want: "more than 20000 levels"},
		"wide is not deep":  {text: "t(" + strings.Repeat("-1+1; ", 3000) + "0)."},
		"syntax errors":     {text: strings.Repeat("t(1)\n", huge/10), want: "too many errors"},
		"many invalid":      {text: strings.Repeat("t(015).\n", huge), want: "too many errors"},
		"long statement":    {text: strings.Repeat("a | ", 3*huge) + "a.", want: "more than 1000000 words"},
		"long plain fact":   {text: "t(" + strings.Repeat("1; ", 3*huge) + "1)."},
		"late slip":         {text: "t(" + strings.Repeat("1; ", 3000) + "1 2).", want: "m.ps:1:9005: error: something is missing"},
		"invalid tokens":    {text: strings.Repeat("→ ", huge), want: "type '->'"},
		"unknown names":     {text: repeated(500, "p%d -> q%d.\n"), want: "checking stopped after 50 errors"},
		"chain of schemas":  {text: "apply s0. schema s500. end." + repeated(500, "schema s%d. apply s%d. end.\n"), want: "more than 100 levels deep"},
		"doubling schemas":  {text: "apply s0. schema s60. end." + repeated(60, "schema s%d. "+strings.ReplaceAll(padding, "%", "%%")+"apply s%d. apply s%[2]d. end.\n"), want: "more than 16 MiB"},
		"chain of bindings": {text: "t(X0) :- " + repeated(2000, "X%d = X%d, ") + "X2000 = 1."},
	} {
		got := diagnose(t, model(test.text), lang.Options{MaxNesting: test.nesting})
		if !strings.Contains(got.Error(), test.want) || test.want == "" && got != nil || len(got) > 51 {
			t.Errorf("%s: got %d diagnostics, %.300q, want %q", name, len(got), got.Error(), test.want)
		}
	}
}

func TestContextEndsLoading(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := lang.Load(ctx, model("t(1)."), lang.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Load: %v", err)
	}
	if _, err := lang.Format(ctx, model("t(1).")[0], lang.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Format: %v", err)
	}
}

// Given as an ordinary file, a module has its schemas checked without an application.
func TestStandardLibraryIsClean(t *testing.T) {
	names, _ := fs.Glob(stdlib.Files, "*.ps")
	var everything string
	for _, name := range names {
		text, _ := fs.ReadFile(stdlib.Files, name)
		everything += fmt.Sprintf("import %q.\n", "std/"+name)
		if problems := diagnose(t, []lang.File{{Name: name, Text: text}}, lang.Options{}); problems != nil {
			t.Error(problems)
		}
	}
	if problems := diagnose(t, model(everything), lang.Options{}); problems != nil || everything == "" {
		t.Error("the modules cannot be imported together: ", problems)
	}
}

func TestStandardLibraryKeepsItsMeaning(t *testing.T) {
	defer func(files fs.FS) { stdlib.Files = files }(stdlib.Files)
	stdlib.Files = fstest.MapFS{"week.ps": {Data: []byte(`
		day(mon). const length = 7. data holiday(id).
		schema first(p/1). day(D), D = mon -> p(D). end.
		schema careless. secret -> . end.`)}}
	const use = `import "std/week". `
	got := printed(t, model(use+"const mon = 1. pred on(day). holiday(2). apply first(on)."))
	if !strings.Contains(got, "day(mon) :- .") || !strings.Contains(got, "day(D0), D0 = mon -> on(D0).") {
		t.Errorf("the user's constant changed the library:\n%s", got)
	}
	const collision = "m.ps:1:%d: error: the %s is also defined by the imported std/week.ps"
	for text, want := range map[string]string{
		"day(tue).":                    fmt.Sprintf(collision, 20, "predicate day"),
		"day(X) :- X = 1.":             fmt.Sprintf(collision, 20, "predicate day"),
		"data day(id).":                fmt.Sprintf(collision, 25, "predicate day"),
		"pred day.":                    fmt.Sprintf(collision, 25, "predicate day"),
		"const length = 5.":            fmt.Sprintf(collision, 26, "constant length"),
		"pred secret. apply careless.": "unknown predicate secret",
	} {
		if got := diagnose(t, model(use+text), lang.Options{}); len(got) != 1 || !strings.Contains(got.Error(), want) {
			t.Errorf("%s: got %q, want %q", text, got.Error(), want)
		}
	}
}

func TestSharedModelsLoadWithoutWarnings(t *testing.T) {
	models, _ := filepath.Glob("../../shared/bench/models/*.ps")
	if len(models) == 0 {
		t.Skip("no shared folder beside the repository")
	}
	for _, name := range models {
		if problems := diagnose(t, []lang.File{{Name: name}}, lang.Options{}); problems != nil {
			t.Error(problems)
		}
	}
}

func FuzzLoad(f *testing.F) {
	for _, chunk := range errorChunks(f) {
		expectations(&chunk.files[0])
		f.Add(string(chunk.files[0].Text))
	}
	for _, pair := range programs(f) {
		f.Add(string(pair[0].Data))
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Count(text, "import") != strings.Count(text, `import "std/`) {
			t.Skip("it might read any file")
		}
		if diagnose(t, model(text), withGraph).Err() != nil {
			return
		}
		formatted, err := lang.Format(t.Context(), model(text)[0], lang.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if before, after := printed(t, model(text)), printed(t, model(string(formatted))); before != after {
			t.Fatalf("before formatting:\n%s\nafter:\n%s", before, after)
		}
	})
}
