package ground_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
	"github.com/psc-lang/psc/lang"
)

// planned shows every kind of predicate that a plan or a map can hold.
const planned = `who(ann; "B b"). day(#2027-03-01..#2027-03-02). shift(early; 12).
pred work(who, day, shift). pred spare. int start(who) in #07:00..#09:00.
on(W, D) :- work(W, D, _).
let hours(W) = #sum { 7.5 : work(W, D, S) } :- who(W).
minimize #max { hours(W) : who(W) }.`

const showAll = "show work, spare, start, on, hours, who."

var seedModels = []string{
	planned + showAll,
	`t(1..3). int s(t) in -2..9. pred o(t). #disjoint { s(T), T : o(T); 4, 1 }. 2 { o(_) }. minimize #max { s(T) + T : o(T) }.`,
	`t(1..4). int s(t) in 0..99999. #cumulative { s(T), 2, T : t(T) } 5. t(T), t(T + 1) -> abs(s(T) - s(T + 1)) <= 2. minimize s(4).`,
	`v(0..3). pred e(v, v). r(0). r(Y) :- r(X), e(X, Y). v(X) -> r(X). v(X) -> 1 { e(X, _) } 1. v(X) -> 1 { e(_, X) } 1. minimize { e(X, Y) = X * 3 - Y * Y : v(X), v(Y) }.`,
	`int x in -9..9. int y in 0..1000000000000. pred a. a -> x mod 3 = y / 7. maximize@2 x - 0.25 * y. soft@1 3 : a. minimize min(x, 2).`,
	`import "std/sequence". p(1..2). d(1..5). s(a; b). pred w(p, d, s). d(D) -> 1 { w(_, D, _) } 2. apply longest_run(w, p, d, s, 2). soft D : d(D) -> w(1, D, a).`,
	`const k = 2. schema some(p/1, n). n { p(_) }. end. i(1..4). pred t(i). apply some(t, k). { t(I) = I : i(I) } 6. maximize #sum { I * I : t(I) }.`,
	`m(#2027-03-01T07:30; #2027-03-02T22:00). pred at(m). int d in #2027-03-01..#2027-03-09. at(M), #weekday(M) = 1 -> d >= #2027-03-04. minimize #count { M : not at(M), m(M) }.`,
}

var smallLimits = ground.Limits{Atoms: 300, Rows: 1000, Size: 5000, Bytes: 1 << 20}

// readsOtherFiles reports whether a model might import a file of the machine.
func readsOtherFiles(text string) bool {
	return strings.Count(text, "import") != strings.Count(text, `import "std/`)
}

// checkFault fails unless an error is about the input, or is the end of the context.
func checkFault(t *testing.T, err error) {
	t.Helper()
	if _, inInput := errors.AsType[lang.Diagnostics](err); err != nil && !inInput && !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("%T: %v", err, err)
	}
}

// FuzzGround takes a model through grounding, its map, export and search.
func FuzzGround(f *testing.F) {
	for _, model := range seedModels {
		load(f, file("m.ps", model))
		f.Add(model)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if readsOtherFiles(text) {
			t.Skip()
		}
		ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		defer cancel()
		problem, err := ground.Load(ctx, []ground.Input{file("m.ps", text)}, ground.Options{Limits: smallLimits, Threads: 1})
		if checkFault(t, err); err != nil {
			return
		}
		checkMap(t, problem.Names)
		_, err = problem.Write(ctx, io.Discard, ground.Format{Name: "text"})
		checkFault(t, err)
		checkSearch(ctx, t, problem.Theory)
	})
}

// checkSearch compares what auto proves with brute force, where that is quick.
func checkSearch(ctx context.Context, t *testing.T, theory *plcc.Theory) {
	result, err := backends.Solve(ctx, theory, backends.Options{Threads: 1, Unlowered: true})
	if checkFault(t, err); err != nil || hybrid.Of(theory).NumAtoms() > 14 {
		return
	}
	for other := range theorytest.HybridSolutions(hybrid.Of(theory)) {
		if result.Status == backends.Unsatisfiable {
			t.Fatalf("%v is a solution", other.Atoms)
		}
		if result.Status == backends.Optimal && slices.Compare(other.Costs(), hybrid.Of(theory).Evaluate(result.Solutions[0].Assignment).Costs()) < 0 {
			t.Fatalf("%v is better than the optimum", other.Atoms)
		}
	}
}

func storedMap(t testing.TB, names *ground.Names) string {
	var stored strings.Builder
	if err := names.WriteMap(t.Context(), &stored); err != nil {
		t.Fatal(err)
	}
	return stored.String()
}

// checkMap fails unless names, stored and read again, show a solution alike.
func checkMap(t *testing.T, names *ground.Names) {
	stored, all := storedMap(t, names), plcc.Assignment(slices.Repeat([]bool{true}, names.NumAtoms()+1))
	if again, err := ground.ReadMap(t.Context(), file("m.map", stored), ground.Limits{}); err != nil || facts(again, all) != facts(names, all) {
		t.Errorf("the map %q reads otherwise: %v", stored, err)
	}
}

func FuzzReadMap(f *testing.F) {
	f.Add("% psc map 1\n% show p s n\n1 p(\"a, b\", -2)\n% hide q\n2 q\n% end\n")
	for _, model := range seedModels {
		f.Add(storedMap(f, load(f, file("m.ps", model)).Names))
	}
	f.Fuzz(func(t *testing.T, text string) {
		names, err := ground.ReadMap(t.Context(), file("m.map", text), smallLimits)
		if checkFault(t, err); err == nil {
			checkMap(t, names)
		}
	})
}

// checkPlan fails if a plan gives an atom that the model lacks, or gives one twice.
func checkPlan(t *testing.T, problem *ground.Problem, plan ground.Input) (read bool) {
	saved, err := problem.ReadSolutions(t.Context(), plan)
	checkFault(t, err)
	for _, solution := range saved {
		given := make([]bool, problem.Names.NumAtoms()+1)
		for _, lit := range solution.Lits {
			if lit == 0 || given[lit.Atom()] {
				t.Fatalf("the plan gives %v", solution.Lits)
			}
			given[lit.Atom()] = true
		}
	}
	return err == nil
}

func loadPlanned(t testing.TB, show string) *ground.Problem {
	problem, err := ground.Load(t.Context(), []ground.Input{file("m.ps", planned+show)}, ground.Options{Limits: smallLimits})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func FuzzReadSolutions(f *testing.F) {
	all, one := loadPlanned(f, showAll), loadPlanned(f, "show work, hours.")
	problems, names := []*ground.Problem{all, all, all, one}, []string{"plan", "plan.csv", "plan.json", "work.csv"}
	for _, seed := range []struct {
		name uint8
		text string
	}{
		{0, "% solution 1\nwork(ann, #2027-03-01..#2027-03-02, 12). start(ann, #07:30).\n% solution 2\nspare. hours(\"B b\", 7.5).\n"},
		{3, "who,day,shift\nann,2027-03-01,early\nB b,2027-03-02,12\n"},
		{3, "Name\t2027-03-01\t2027-03-02\thours\nAnn\tearly\t.\t7.5\n"},
		{1, "predicate;who;day;shift;start;hours\nwork;ann;2027-03-01;early\nstart;ann;;;07:30\nspare\nhours;ann;;;;7.5\n"},
		{1, "work:\nwho,2027-03-01,2027-03-02,hours\nann,\"early, 12\",-,15\nspare\nyes\nstart:\nwho,start\nann,08:00\non:\nwho,day,day\nann,2027-03-01\n"},
		{2, `{"models": [{"atoms": {"work": [["ann", "2027-03-01", 12]], "spare": [[]], "start": [["ann", "07:30"]], "hours": [["ann", 7.5]]}}]}`},
	} {
		if _, err := problems[seed.name].ReadSolutions(f.Context(), file(names[seed.name], seed.text)); err != nil {
			f.Fatal(err)
		}
		f.Add(seed.text, seed.name)
	}
	f.Fuzz(func(t *testing.T, text string, name uint8) {
		if readsOtherFiles(text) || strings.Contains(text, ":-") {
			t.Skip("it may be slow, or read other files")
		}
		checkPlan(t, problems[int(name)%len(names)], file(names[int(name)%len(names)], text))
	})
}

// seedWorkbook has a plan of planned, and a table of data with dates and a merged cell.
func seedWorkbook(t testing.TB) (names, parts []string) {
	book, first := excelize.NewFile(), time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)
	var faults []error
	for _, sheet := range []struct {
		name string
		rows [][]any
	}{
		{"work grid", [][]any{{"who", first, first.AddDate(0, 0, 1)}, {"ann", "early", 12}}},
		{"start", [][]any{{"who", "start"}, {"ann", "07:30"}}},
		{"leave", [][]any{{"Name", "From", "Part"}, {"ann", first, 0.5}, {nil, first, true}}},
	} {
		_, err := book.NewSheet(sheet.name)
		faults = append(faults, err)
		for i, row := range sheet.rows {
			faults = append(faults, book.SetSheetRow(sheet.name, "A"+string(rune('1'+i)), &row))
		}
	}
	faults = append(faults, book.MergeCell("leave", "A2", "A3"), book.DeleteSheet("Sheet1"))
	packed, err := book.WriteToBuffer()
	if err = errors.Join(append(faults, err)...); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range archive.File {
		if strings.Contains(part.Name, "theme") || strings.HasPrefix(part.Name, "docProps") {
			continue
		}
		content, err := fs.ReadFile(archive, part.Name)
		if err != nil {
			t.Fatal(err)
		}
		names, parts = append(names, part.Name), append(parts, string(content))
	}
	return names, parts
}

// FuzzWorkbook replaces one part of a workbook, such as its styles, shared strings
// or relationships, and reads the whole as data and as a plan.
func FuzzWorkbook(f *testing.F) {
	problem := loadPlanned(f, showAll)
	model := file("m.ps", `data leave(name, from: #date, part). data duty(who, day: #across #date, shift) from "work grid".`)
	names, parts := seedWorkbook(f)
	for i, part := range parts {
		f.Add(part, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		changed := slices.Clone(parts)
		changed[int(choice)%len(parts)] = text
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		for i, name := range names {
			part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
			if err == nil {
				_, err = io.WriteString(part, changed[i])
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if err := archive.Close(); err != nil {
			t.Fatal(err)
		}
		book := ground.Input{Name: "book.xlsx", Text: packed.Bytes()}
		_, err := ground.Load(t.Context(), []ground.Input{model, book}, ground.Options{Limits: smallLimits, Threads: 1})
		checkFault(t, err)
		if read := checkPlan(t, problem, book); slices.Equal(changed, parts) && (err != nil || !read) {
			t.Fatalf("the whole workbook was refused: %v", err)
		}
	})
}
