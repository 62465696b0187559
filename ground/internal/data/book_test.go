package data

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/internal/source"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sheet is a name and rows from B2 on. A string that starts with = is a formula without a value.
type sheet struct {
	name   string
	rows   [][]any
	merged []string
}

func book(t testing.TB, sheets ...sheet) string {
	t.Helper()
	file := excelize.NewFile()
	for _, s := range sheets {
		_, err := file.NewSheet(s.name)
		must(t, err)
		for i, row := range s.rows {
			for j, value := range row {
				name, _ := excelize.CoordinatesToCellName(j+2, i+2)
				if formula, isText := value.(string); isText && strings.HasPrefix(formula, "=") {
					must(t, file.SetCellFormula(s.name, name, formula[1:]))
				} else {
					must(t, file.SetCellValue(s.name, name, value))
				}
			}
		}
		for corners := range slices.Chunk(s.merged, 2) {
			must(t, file.MergeCell(s.name, corners[0], corners[1]))
		}
	}
	saved, err := file.WriteToBuffer()
	must(t, err)
	return saved.String()
}

func TestWorkbooks(t *testing.T) {
	day := time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)
	one := func(rows ...[]any) string { return book(t, sheet{name: "T", rows: rows}) }
	ab, notes := []any{"A", "B"}, sheet{name: "Notes", rows: [][]any{{"hello"}, {"#REF!"}}}
	unnamed := sheet{name: "March 2027", rows: [][]any{ab, {1, 2}}}
	const plain = "data t(a, b)."
	for _, e := range []columnExample{
		{plain, example{"w.xlsx", one(ab, []any{day, 1.234}, []any{day.AddDate(0, 0, 1), 0.1 + float64(0.2)}), "t(#2027-03-01,1.234) t(#2027-03-02,0.3)", ""}},
		{plain, example{"w.xlsx", one(ab, []any{day.AddDate(0, 0, 1).Add(450 * time.Minute), 25 * time.Hour}), "t(#2027-03-02T07:30,#25:00)", ""}},
		{plain, example{"w.xlsx", one([]any{"A title"}, ab, []any{" 007 ", true}), `t("007",true)`, ""}},
		{plain, example{"w.xlsx", one(ab, []any{1.0 / 3, "12"}), "t(0.333333333,12)", "w.xlsx:T:B3: warning: column a: numbers are rounded"}},
		{plain, example{"w.xlsx", one(ab, []any{1}, []any{"#DIV/0!", "=1+1"}), "", "T:C3: error: column b: the value is empty\nT:B4: error\nT:C4: error: column b: this formula has no stored value"}},
		{plain, example{"w.xlsx", one(ab, []any{day, 1}, []any{"2/3/2027", 1}), `t(#2027-03-01,1) t("2/3/2027",1)`, "T:B4: warning"}},
		{"data t(a: #date, b: #time).", example{"w.xlsx", one(ab, []any{"13/3/2027", "8:30"}, []any{46447, 8.25}), "", "is a number, not a date\nis not a time"}},
		{matrix, example{"w.xlsx", one([]any{nil, day, day.AddDate(0, 0, 1)}, []any{"ann", nil, "x"}), "t(ann,#2027-03-02,x)", ""}},
		{staff, example{"w.xlsx", one([]any{"Name", "Skills", "Nights?"}, []any{"ann", "a\nb", true}), "t(ann,yes) skill(ann,a) skill(ann,b)", ""}},
		{plain, example{"w.xlsx", book(t, sheet{"T", [][]any{{"Title"}, ab, {"x", 1}, {nil, 2}}, []string{"B2", "C2", "B4", "B5"}}), "t(x,1) t(x,2)", ""}},
		{"data t(a, b: #across).", example{"w.xlsx", book(t, sheet{"T", [][]any{{"A", 1, 2, 3}, {"x", "off"}}, []string{"C3", "D3"}}), "t(x,1) t(x,2)", ""}},

		{"data t(a, b) from march_2027.", example{"w.xlsx", book(t, notes, unnamed), "t(1,2)", ""}},
		{plain, example{"t.xlsx", book(t, unnamed), "t(1,2)", ""}},
		{plain, example{"t=w.xlsx", book(t, notes, unnamed), "t(1,2)", ""}},
		{plain, example{"w.xlsx", book(t, unnamed), "", "the model names none of the sheets"}},
		{"data t(x, y).", example{"t.xlsx", book(t, notes, unnamed), "", "it is not clear which sheet holds t"}},
		{plain, example{"w.xlsx", one(ab)[:500], "", "the workbook is damaged"}},
	} {
		facts, diagnostics := loadInto(t, declared(t, e.model), e.name, e.text)
		e.check(t, facts, diagnostics)
	}
}

func TestValuesOfASheetHavePlaces(t *testing.T) {
	file := &source.File{Name: "w.xlsx", Workbook: []byte(book(t, sheet{name: "T", rows: [][]any{{"x", "Name", "y"}, {nil, "ann", 5}}}))}
	input, _ := Read(t.Context(), Workbook, file, declared(t, "data t(name, day: #across, mark)."))
	for column, want := range []string{"T:C3", "T:D2", "T:D3"} {
		if got := input.Tables[0].Span(0, column).Place().Cell; got != want {
			t.Errorf("column %d is at %s, want %s", column, got, want)
		}
	}
}

func TestWorkbookSavedByLibreOffice(t *testing.T) {
	office, err := exec.LookPath("soffice")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("LibreOffice is not installed")
	}
	must(t, err)
	folder := t.TempDir()
	typed := "A,B,C,D,E\n2027-03-01,7:30 PM,80%,=0.1+0.2,Chloé\n1900-03-01,25:00,$62.50,=2^40,\"=\"\"a\"\"&1\"\n"
	must(t, os.WriteFile(filepath.Join(folder, "t.csv"), []byte(typed), 0o600))
	// The filter's options say: commas, quotes, UTF-8, US English, and to detect dates and formulas as if typed.
	convert := exec.CommandContext(t.Context(), office, "-env:UserInstallation=file://"+filepath.ToSlash(folder), "--headless",
		"--infilter=CSV:44,34,76,1,,1033,false,true,,,,,true", "--convert-to", "xlsx", "--outdir", folder, filepath.Join(folder, "t.csv"))
	if said, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	saved, err := os.ReadFile(filepath.Join(folder, "t.xlsx"))
	must(t, err)
	facts, diagnostics := loadInto(t, declared(t, "data t(a, b, c, d, e)."), "w.xlsx", string(saved))
	example{facts: `t(#2027-03-01,#19:30,0.8,0.3,"Chloé") t(#1900-03-01,#25:00,62.5,1099511627776,a1)`}.check(t, facts, diagnostics)
}
