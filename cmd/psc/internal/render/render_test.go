package render

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/ground"
)

func values(words string) []ground.Value {
	var list []ground.Value
	for word := range strings.FieldsSeq(words) {
		if n, err := strconv.ParseInt(word, 10, 64); err == nil {
			list = append(list, ground.Int(n))
		} else {
			list = append(list, ground.Symbol(word))
		}
	}
	return list
}

var (
	person = ground.Column{Name: "person", Domain: values("Zoë 田中 ann")}
	day    = ground.Column{Name: "day", Domain: values("mon tue fri")}
	shift  = ground.Column{Name: "shift", Domain: values("late early")}
	index  = ground.Column{Name: "index", Domain: values("3 1 2 4")}
)

func relation(name, rows string, columns ...ground.Column) ground.Relation {
	r := ground.Relation{Name: name, Columns: columns, Rows: slices.Collect(slices.Chunk(values(rows), len(columns)))}
	slices.SortFunc(r.Rows, func(a, b []ground.Value) int { return slices.CompareFunc(a, b, ground.Value.Compare) })
	return r
}

func square(digits string) ground.Relation {
	var rows []string
	for i, digit := range digits {
		rows = append(rows, strconv.Itoa(i/4+1), strconv.Itoa(i%4+1), string(digit))
	}
	return relation("cell", strings.Join(rows, " "), index, index, index)
}

func TestGrid(t *testing.T) {
	wide := ground.Column{Name: "n"}
	for n := range int64(101) {
		wide.Domain = append(wide.Domain, ground.Int(n))
	}
	for want, relations := range map[string][]ground.Relation{
		`
queen: 4 by 4
   1 2 3 4
1  . x . .
2  . . . x
3  x . . .
4  . . x .
`: {relation("queen", "1 2 2 4 3 1 4 3", index, index)},
		`
work: person by day, showing shift
      mon         tue  fri
Zoë   late,early  .    .
田中  .           .    early
ann   .           .    .
`: {relation("work", "Zoë mon early Zoë mon late 田中 fri early", person, day, shift)},
		`
cell: 4 by 4
   1 2 | 3 4
   ----+----
1  1 2 | 3 4
2  3 4 | 1 2
   ----+----
3  2 1 | 4 3
4  4 3 | 2 1
`: {square("1234341221434321")},
		`
cell: 4 by 4
   1 2 3 4
1  1 2 3 4
2  2 3 4 1
3  3 4 1 2
4  4 1 2 3
`: {square("1234234134124123")},
		`
lesson: person, shift by day, showing index
            mon  tue  fri
ann  late     .    .    2
ann  early    1    .    .
`: {relation("lesson", "ann early mon 1 ann late fri 2", person, shift, day, index)},
		`
at: day, showing n
mon  7, 100
fri  9
`: {relation("at", "fri 9 mon 100 mon 7", day, wide)},
		`
open: mon, fri

shut: none

alarm: true

calm: false
`: {relation("open", "fri mon", day), relation("shut", "", day, day), {Name: "alarm", Rows: [][]ground.Value{{}}}, {Name: "calm"}},
		`
odd: "\x1b[2J", ""
`: {{Name: "odd", Columns: []ground.Column{{}}, Rows: [][]ground.Value{{ground.Symbol("\x1b[2J")}, {ground.Symbol("")}}}},
	} {
		var got strings.Builder
		if err := Grid(&got, relations, 80); err != nil || got.String() != want[1:] {
			t.Errorf("got %v\n%swant%s", err, got.String(), want)
		}
	}
}

func TestDisplayWidth(t *testing.T) {
	for text, want := range map[string]int{"abc": 3, "田中": 4, "q\u0301": 1, "👨\u200d💻": 2, "👍🏽": 2, "☀\ufe0f": 2, "ｱ": 1} {
		if got := Width(text); got != want {
			t.Errorf("%q: got %d, want %d", text, got, want)
		}
	}
}

func csvOf(t *testing.T, solutions ...[]ground.Relation) string {
	var out strings.Builder
	w := NewCSV(&out, len(solutions) > 1)
	for _, solution := range solutions {
		if err := w.Write(solution); err != nil {
			t.Fatal(err)
		}
	}
	return out.String()
}

func TestCSV(t *testing.T) {
	alarm := ground.Relation{Name: "alarm", Rows: [][]ground.Value{{}}}
	for want, solutions := range map[string][][]ground.Relation{
		"day,day_2\nmon,tue\nfri,mon\n":           {{relation("p", "fri mon mon tue", day, day)}},
		"\ufeffperson\nann\n":                     {{relation("p", "ann", person)}},
		"value\n-1\n'-x\n'=1+1\n\"a;=1\"\n''@b\n": {{relation("p", "-1 =1+1 -x a;=1 '@b", ground.Column{Domain: values("-x =1+1 a;=1")})}},
		"predicate\nalarm\n":                      {{alarm}},
		"solution,predicate,day,index\n1,p,mon,\n1,alarm,,\n2,q,tue,4\n": {
			{relation("p", "mon", day), relation("q", "", index, day), alarm},
			{relation("p", "", day), relation("q", "4 tue", index, day), {Name: "alarm"}},
		},
	} {
		if got := csvOf(t, solutions...); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	rapid.Check(t, func(check *rapid.T) {
		name := rapid.StringMatching(`[-=+@ \t\n",;'a]{0,5}`).Draw(check, "name")
		text := csvOf(t, []ground.Relation{{Columns: []ground.Column{{}}, Rows: [][]ground.Value{{ground.Symbol(name)}}}})
		records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		if err != nil || len(records) != 2 {
			check.Fatalf("%q: %v", text, err)
		}
		if cell := records[1][0]; strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 || cell != name && cell != "'"+name {
			check.Fatalf("%q became %q", name, cell)
		}
	})
}

func TestFailedWriteIsAnError(t *testing.T) {
	r, w := io.Pipe()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	relations := []ground.Relation{relation("p", "mon", day)}
	for _, err := range []error{Grid(w, relations, 80), CSVGrid(w, relations, "", true), NewCSV(w, false).Write(relations)} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v", err)
		}
	}
}
