package syntax

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

func fileOf(text string) *source.File { return &source.File{Name: "m.ps", Text: []byte(text)} }

// shape prints a tree without its places.
func shape(v reflect.Value) string {
	var parts []string
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if v.IsNil() {
			return "nil"
		}
		return shape(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, shape(v.Index(i)))
		}
		return "[" + strings.Join(parts, " ") + "]"
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.Name != "Node" && field.Name != "End" {
				parts = append(parts, shape(value))
			}
		}
		return v.Type().Name() + "(" + strings.Join(parts, " ") + ")"
	}
	return fmt.Sprint(v)
}

// plainRows returns one line for each row of a fact that is written out, or nil for any other statement.
func plainRows(statement Statement) []string {
	fact, ok := statement.(*Fact)
	if !ok {
		return nil
	}
	var values ir.Values
	var lines []string
	for i, row := range fact.Atom.Rows {
		cells, start := []string{}, fact.At.Start
		for _, expr := range row {
			switch expr := expr.(type) {
			case *Number:
				cells = append(cells, fmt.Sprint(expr.Value))
			case *Name:
				cells = append(cells, expr.Text)
			case *Quoted:
				cells = append(cells, values.Format(values.Symbol(expr.Text)))
			default:
				return nil
			}
		}
		if i > 0 {
			start = row[0].Span().Start
		}
		lines = append(lines, fmt.Sprint(start, fact.Atom.Name.Text, cells))
	}
	return lines
}

// meaning lists what a file says, with places, whichever way its facts were read.
func meaning(file *File, values *ir.Values) []string {
	var lines []string
	for _, statement := range file.Statements {
		if rows := plainRows(statement); rows != nil {
			lines = append(lines, rows...)
		} else {
			lines = append(lines, fmt.Sprint(statement.Span().Start, shape(reflect.ValueOf(statement))))
		}
	}
	for _, facts := range file.Facts {
		for i, offset := range facts.Offsets {
			cells := []string{}
			for _, value := range facts.Rows[i*facts.Arity:][:facts.Arity] {
				cells = append(cells, values.Format(value))
			}
			line := fmt.Sprint(offset, facts.Name.Text, cells)
			if again := plainRows(facts.Row(i)); len(again) != 1 || again[0] != line {
				line += fmt.Sprint(" but read again as ", again)
			}
			lines = append(lines, line)
		}
	}
	slices.Sort(lines)
	return lines
}

// checkFastPath holds the fast path equal to the grammar, and returns how many rows took it.
func checkFastPath(t rapid.TB, text string) (rows int) {
	var values ir.Values
	fast, fastProblems := Parse(context.Background(), fileOf(text), Options{Values: &values})
	slow, slowProblems := Parse(context.Background(), fileOf(text), Options{})
	if !reflect.DeepEqual(fastProblems, slowProblems) {
		t.Fatalf("with the fast path:\n%v\nwithout:\n%v", fastProblems, slowProblems)
	}
	if got, want := meaning(fast, &values), meaning(slow, nil); !slices.Equal(got, want) {
		t.Fatalf("with the fast path:\n%q\nwithout:\n%q", got, want)
	}
	for _, facts := range fast.Facts {
		rows += len(facts.Offsets)
	}
	return rows
}

// checkFormat holds that formatting keeps the statements and comments, and is idempotent.
func checkFormat(t rapid.TB, text string) {
	once, problems := Format(context.Background(), fileOf(text), 0)
	if problems != nil {
		return
	}
	twice, problems := Format(context.Background(), fileOf(string(once)), 0)
	if problems != nil || string(twice) != string(once) {
		t.Fatalf("first:\n%s\nsecond:\n%s\n%v", once, twice, problems)
	}
	content := func(text string) string {
		file, _ := Parse(context.Background(), fileOf(text), Options{})
		content, s := shape(reflect.ValueOf(file.Statements)), scanner{text: []byte(text)}
		for t := s.nextOrComment(); t.kind != endOfFile; t = s.nextOrComment() {
			content += "\n" + strings.TrimSpace(text[t.start:t.end])
		}
		return content
	}
	if before, after := content(text), content(string(once)); before != after {
		t.Fatalf("before:\n%s\nafter:\n%s", before, after)
	}
}

// program draws mostly facts, with awkward values and spacing, among other statements and slips.
func program(t *rapid.T) string {
	var text strings.Builder
	emit := func(choices ...string) {
		text.WriteString(rapid.SampledFrom([]string{"", "", "", " ", "\n", "\n\n\n", "\t", " % a(1).\n", "%* . *%", "\u2003"}).Draw(t, "gap"))
		text.WriteString(rapid.SampledFrom(choices).Draw(t, "token"))
	}
	rarely := func() bool { return rapid.IntRange(0, 24).Draw(t, "chance") == 7 }
	for range rapid.IntRange(0, 8).Draw(t, "statements") {
		if rapid.IntRange(0, 3).Draw(t, "other") == 2 {
			for word := range strings.FieldsSeq(rapid.SampledFrom(otherStatements).Draw(t, "statement")) {
				emit(word + " ")
			}
			continue
		}
		emit("p", "q", "data", "end", "soft", "größe", "名", "note")
		arity := rapid.IntRange(0, 3).Draw(t, "arity")
		for cell := range arity * rapid.IntRange(1, 3).Draw(t, "rows") {
			switch {
			case cell == 0:
				emit("(")
			case rarely():
				emit(",", ";", "", "+", "..")
			case cell%arity == 0:
				emit(";")
			default:
				emit(",")
			}
			if rarely() {
				emit("007", "1.5.1", "0.1234567891", "#2027-02-30", "-#07:30", "#1", "X", "_", "not", "mod", "-a", "--1", "(1)", "f(1)", `"\q"`, `"open`, "“a”", "9223372036854775808", "1x")
			} else {
				emit("0", "1", "-1", "- 7", "-0", "2147483648", "-1073741825", "9223372036854775807", "-9223372036854775808",
					"1.5", "- 0.25", "7.0", "#2027-03-01", "#7:30", "#-25:00", "#2027-03-01T07:30",
					"a", "é", "a_B9", "modest", `"a"`, `"12"`, `""`, `"a.b%c"`, `"\"\n\u00e9\\"`, `"not"`)
			}
		}
		if arity > 0 {
			emit(")")
		}
		if !rarely() {
			emit(". ", ".\n")
		}
	}
	return text.String()
}

var otherStatements = []string{
	"const k = - ( 1 + 2 ) * - - 3 mod abs ( n ) .",
	"data e ( from : v , \"To\" ) .",
	"pred u ( v , v ) : e .",
	"var v X , Y .",
	"show u , w .",
	"import \"std/assign\" .",
	"schema s ( p / 2 , n ) . p ( 1 , n ) . { p ( _ , _ ) } - 1 . end .",
	"apply s ( u , k - 1 ) .",
	"t ( 0 .. n - 1 , - 2 .. - ( 1 ) ; a , b ) .",
	"r ( X ) :- e ( X , _ ) , not v ( X ) , X < - 1 , #count { Y , X : e ( X , Y ) } - 1 >= 0 .",
	"a , not 1 { u ( X , Y ) = - W : e ( X , Y ) , W = 1 .. 2 ; not b } 2 -> c | { } .",
	"soft ( 1 ) : a -> .",
	"int in ( t , t ) : in in - 1 .. n + 1 .",
	"let f ( X ) = - 0.5 * x ( X ) - #max { y ( Y ) : p ( Y ) } :- t ( X ) .",
	"minimize @ - 1 - x . maximize @ top ( x + 1 ) * 2 . minimize ( x ) - 1 . soft @ ( R + 1 ) - W : a .",
	"m ( M ) -> #cumulative { s ( T ) , L , 1 : t ( T , L ) ; 0 , 1 , 1 } - 3 . #disjoint { x , 1 } .",
	"data l ( from : v #key , to : #date ( dmy ) = from , n = - 1.5 ) from \"L\" . show at per per , x .",
	"d ( #2027-03-01 .. #2027-03-31 - 1 , #weekday ( D ) , - #07:30 + 5 ) :- e ( D ) .",
	"-> .",
	"minimize { a , b = 2 } .",
}

func TestFastPathEqualsGrammar(t *testing.T) {
	rows := 0
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			rows += checkFastPath(t, program(t))
		}
	})
	if rows == 0 {
		t.Error("no fact took the fast path")
	}
}

func TestFormatKeepsTheProgram(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 5 {
			checkFormat(t, program(t))
		}
	})
}

func TestStatementsOfOneShapeKeepTheirOwnWords(t *testing.T) {
	const first = `const k = 1. data e(a: t, "B"). var t X. show p. import "a". schema s(p/1). end. minimize { a = 1 }.
		not p(X, -1, "x", 2) -> X < #count { Y : t(Y) } | X = 1.`
	const second = `const size = 22. data edge(from: vtx, "To"). var vtx Node. show q. import "bb". schema other(q/2). end. maximize { bb = 22 }.
		not queen(Row, -22, "yy", 33) -> Row < #sum { Col : vtx(Col) } | Row = 44.
		not p(X, -1, "x", 2) -> X >= #max { Y : t(Y) } | X != 1.`
	both, problems := Parse(t.Context(), fileOf(first+second), Options{})
	alone, _ := Parse(t.Context(), fileOf(strings.Repeat(" ", len(first))+second), Options{})
	if problems != nil || len(both.Statements) != 17 {
		t.Fatal(len(both.Statements), problems)
	}
	alone.Source.Text = both.Source.Text // so that equal places compare equal
	if got := both.Statements[8:]; !reflect.DeepEqual(got, alone.Statements) {
		t.Errorf("got %s\nwant %s", shape(reflect.ValueOf(got)), shape(reflect.ValueOf(alone.Statements)))
	}
	if _, problems := Parse(t.Context(), fileOf("const a = 1. const b < 1."), Options{}); len(problems) != 1 {
		t.Errorf("got %v, want one error", problems)
	}
}

func TestOtherStatementsParse(t *testing.T) {
	mustParse(t, fileOf(strings.Join(otherStatements, "\n")))
}

func TestPrecedence(t *testing.T) {
	for text, bracketed := range map[string]string{
		"1 - 2 - 3":          "(1 - 2) - 3",
		"1 + 2 * 3 - 4":      "(1 + (2 * 3)) - 4",
		"8 / 4 mod 3 * 2":    "((8 / 4) mod 3) * 2",
		"-7 / 2":             "(-7) / 2",
		"-X mod 5":           "(-X) mod 5",
		"a - 1..2 * b + 1":   "(a - 1)..((2 * b) + 1)",
		"1 -2":               "(1) - (2)",
		"X * -Y + abs(X)":    "(X * (-Y)) + (abs(X))",
		"#min{X : t(X)} - 1": "(#min{X : t(X)}) - (1)",
	} {
		file, problems := Parse(t.Context(), fileOf("t("+text+"). t("+bracketed+")."), Options{})
		if problems != nil {
			t.Fatal(problems)
		}
		if got, want := shape(reflect.ValueOf(file.Statements[0])), shape(reflect.ValueOf(file.Statements[1])); got != want {
			t.Errorf("%s is read as %s, want %s", text, got, want)
		}
	}
}

// Whatever psc prints as a value must read back as that value.
func TestFormattedValuesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var values ir.Values
		word := rapid.OneOf(rapid.String(), rapid.StringMatching(`\PZ[\pL\pM\pN_]{0,3}`), rapid.SampledFrom([]string{"not", "mod", "\xff"}))
		want := []ir.Value{values.Symbol(word.Draw(t, "symbol")), values.Int(rapid.Int64().Draw(t, "integer"))}
		text := "t(" + values.Format(want[0]) + ", " + values.Format(want[1]) + ")."
		file, problems := Parse(context.Background(), fileOf(text), Options{Values: &values})
		if problems != nil || len(file.Facts) != 1 || !slices.Equal(file.Facts[0].Rows, want) {
			t.Fatalf("%s does not read back: %v", text, problems)
		}
	})
}

func manyFacts(count int) *source.File {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, "edge(%d,%d).\nshift(\"Ann Lee\", night, %d). %% remark\n", i, i*7919%count, i%28)
	}
	return fileOf(text.String())
}

func mustParse(t testing.TB, file *source.File) {
	if _, problems := Parse(t.Context(), file, Options{Values: &ir.Values{}}); problems != nil {
		t.Fatal(problems)
	}
}

func TestFactsAllocateOnlyTheirTables(t *testing.T) {
	file := manyFacts(20000)
	allocations := testing.AllocsPerRun(1, func() { mustParse(t, file) })
	if allocations > 200 {
		t.Errorf("%v allocations for 40,000 facts", allocations)
	}
}

func BenchmarkFacts(b *testing.B) {
	file := manyFacts(500000)
	b.SetBytes(int64(len(file.Text)))
	for b.Loop() {
		mustParse(b, file)
	}
}

func BenchmarkStatements(b *testing.B) {
	file := fileOf(strings.Repeat(strings.Join(otherStatements, "\n")+"\n", 100))
	b.SetBytes(int64(len(file.Text)))
	for b.Loop() {
		mustParse(b, file)
	}
}

func TestFormatLayout(t *testing.T) {
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	got, problems := Format(t.Context(), fileOf(read("untidy.txt")), 0)
	if want := read("tidy.txt"); problems != nil || string(got) != want {
		t.Errorf("got:\n%s\nwant:\n%s\n%v", got, want, problems)
	}
}

func addSeeds(f *testing.F) {
	for _, statement := range otherStatements {
		f.Add(statement)
	}
	f.Add("p(1, -2; a, \"b\\n\"). q. % remark\n%* block *% r(007, “x”, 1.5)\nP(x) → y")
}

func FuzzParse(f *testing.F) {
	addSeeds(f)
	f.Add(strings.Repeat("). ", maxErrors) + "q.") // a fact after the last error that is reported
	f.Fuzz(func(t *testing.T, text string) {
		checkFastPath(t, text)
		CursorAt([]byte(text), len(text)/2)
	})
}

func FuzzFormat(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) { checkFormat(t, text) })
}
