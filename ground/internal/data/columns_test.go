package data

import (
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/source"
)

// columnExample is an example with a model of its own.
type columnExample struct {
	model string
	example
}

func csvOf(model, text, facts, says string) columnExample {
	return columnExample{model, example{"t.csv", text, facts, says}}
}

func jsonOf(model, text, facts, says string) columnExample {
	return columnExample{model, example{"t.json", text, facts, says}}
}

const (
	matrix = "data t(name, day: #across #date, mark)."
	leave  = "data t(from: #date, to: #date = from)."
	staff  = "data t(name: #key, nights: #yesno). data skill(name, skills: #list) from t."
)

var columnExamples = []columnExample{
	// A column settles its numbers.
	csvOf("data t(x).", "x\n1.200\n7.5", "t(1.2) t(7.5)", ""),
	csvOf("data t(x, y).", "x;y\n1.200;1,200\n7,5;0,5", "t(1200,1.2) t(7.5,0.5)", ""),
	csvOf("data t(x, y).", "x;y\n1.200;7.5", "", `t.csv:2:1: error: column x: "1.200" is ambiguous`),
	csvOf("data t(x, y).", "x;y\n1.200;1\n7.5;1\n7,5;1", "", "is ambiguous"),
	csvOf("data t(x: #number).", "x\n$1.200\n1.000.000", "t(1200) t(1000000)", ""),
	csvOf("data t(x).", "x\n80%\n1", `t("80%") t(1)`, "declare the column as #number"),

	// A table settles its dates.
	csvOf(leave, "From,To\n01/03/2027,\n24/02/2027,03/03/2027", "t(#2027-03-01,#2027-03-01) t(#2027-02-24,#2027-03-03)", ""),
	csvOf(leave, "From,To\n1/3/27,12/30/27", "t(#2027-01-03,#2027-12-30)", ""),
	csvOf(leave, "From,To,Asked\n1/3/2027,,25/1/2027 9:00", "t(#2027-03-01,#2027-03-01)", ""),
	csvOf(leave, "From,To,Version\n1/3/2027,,1.13.20", "", "#date(dmy)"),
	csvOf(leave, "From,To\n1/1/2027,2027-03-01", "t(#2027-01-01,#2027-03-01)", ""),
	csvOf(leave, "From,To\n01/03/2027,04/05/2027", "", `t.csv:2:1: error: column from: "01/03/2027" may be 1 March or 3 January`),
	csvOf(leave, "From,To\n24/02/2027,02/25/2027", "", `"02/25/2027" is no date with the day first, as in "24/02/2027"`),
	csvOf(leave, "From,To\n30/02/2027,Tue 1 March 2027", "", "not a day of the calendar\nits weekday"),
	csvOf("data t(a: #date(mdy), b: #date).", "a,b\n1/3/2027,2/3/2027", "t(#2027-01-03,#2027-02-03)", ""),
	csvOf("data t(a: #datetime).", "a\n2027-03-01 8:00:11 CET\n2027-03-01 9:00:12 GMT", "t(#2027-03-01T08:00) t(#2027-03-01T09:00)", "seconds are dropped\ntime zones"),

	// Lists, blanks, keys and headers.
	csvOf(staff, "Name,Skills,Nights?\nann,icu; er,Yes\nbo,,\ncy,er;,✓", "t(ann,yes) t(bo,no) t(cy,yes) skill(ann,icu) skill(ann,er) skill(cy,er)", ""),
	csvOf(staff, "name,skills,nights\nann,\"a, b\",n", "t(ann,no) skill(ann,a) skill(ann,b)", ""),
	csvOf(staff, "name,skills,nights\nann,\"a, b\",n\nbo,c|d,n", `t(ann,no) t(bo,no) skill(ann,"a, b") skill(bo,c) skill(bo,d)`, ""),
	csvOf(staff, "name,skills,nights\nann,,y\nann,,y", "", "t.csv:3:1: error: a second row of t has name ann"),
	csvOf(staff, "name,skills,nights\nann,,maybe", "", "neither yes nor no"),
	csvOf("data t(a: #key, b: #list).", "a,b\n1,x;y\n1,", "", "a second row"),
	csvOf("data t(a, b: #list #key).", "a,b\n1,x;x\n2,y;x", "", "a second row of t has b x"),
	csvOf("data t(a: #list, b: #list = z).", "a,b\n1;2,x;y\n3,", "t(1,x) t(1,y) t(2,x) t(2,y) t(3,z)", ""),
	csvOf("data t(a, d: #list #date).", "a;d\n1;March 1, 2027\n2;2/3/2027, 13/3/2027", "t(1,#2027-03-01) t(2,#2027-03-02) t(2,#2027-03-13)", ""),
	csvOf("data t(n: #row, who, hours = 0).", "who,hours\nann,4\n\nann,", "t(1,ann,4) t(2,ann,0)", ""),
	csvOf("data t(n: #row, who, hours).", "ann,4", "t(1,ann,4)", ""),
	csvOf("data t(who, hours).", "who,hours\nann,", "", "say what a blank stands for in the declaration: hours = VALUE"),
	csvOf("data t(cost).", "Cost (%),Cost\n1,2", "t(2)", ""),
	csvOf("data t(who, team, hours).", "who,team,hours,,\nann,a,4,,\n,,,,a note\nTotal,,4,,", "t(ann,a,4)", ""),
	csvOf("data t(who, team = b, hours).", "who,team,hours\nann,a,4\nSubtotal,,4\nbo,,1", "t(ann,a,4) t(bo,b,1)", "t.csv:3:1: warning: the row \"Subtotal,,4\" is taken for totals"),

	// Matrices.
	csvOf(matrix, "March\nName,1/3/2027,13/3/2027,Notes,Total\nann,,x,hi,1\nTotal,0,1,,1", "t(ann,#2027-03-13,x)", ""),
	csvOf("data t(a, b: #across, km).", ",x,y\nx,0,5\ny,7.5,0", "t(x,x,0) t(x,y,5) t(y,x,7.5) t(y,y,0)", ""),
	csvOf("data t(a, b: #across, km = 9).", "to,x\ny,", "t(y,x,9)", `"to" is taken for the header of column a`),
	csvOf("data t(a, b: #across).", ",x\ny,✓", "t(y,x)", ""),
	csvOf("data t(a, b: #across).", "a,x,y\n1,1,0", "t(1,x) t(1,y)", `"0" gives a row of t`),
	csvOf("data t(a: #row, b: #across, c).", "x,y\n5,6", "t(1,x,5) t(1,y,6)", ""),
	csvOf(matrix, "Name,2027-03-01,1 Mar 2027\n", "", "a second column"),
	csvOf("data t(a, b: #across).", "a,x,,y\n1,✓,✓,", "t(1,x)", "t.csv:2:5: warning: \"✓\" is not read"),
	csvOf(matrix, "2027-03-01,2027-03-02\nx,x", "", "lacks column name"),
	csvOf(matrix, "Name,Mon,Tue\nann,x,x", "", "has no values for column day"),
	csvOf("data t(name, day, mark).", "Name,Mon,Tue,Wed\nann,x,,", "", "day: #across"),
	csvOf("data t(a, b, km).", ",x,y\nx,0,5\ny,5,0", "", "b: #across"),

	// Traps.
	csvOf("data t(a, b).", "a,b\n1,yes\n2,Yes", `t(1,yes) t(2,"Yes")`, `t.csv:3:1: warning: column b: "Yes" and "yes" are different values (declare the column as #yesno`),
	csvOf("data t(id).", "id\nA\na\naB\nAb\nB2\nb2", `t("A") t(a) t(aB) t("Ab") t("B2") t(b2)`, ""),
	csvOf("data t(a, b).", "a,b\n1,er\n2,icu; er", `t(1,er) t(2,"icu; er")`, "#list"),
	csvOf("data t(a, b).", "a,b\n1,lee\n2,\"lee, ann\"", `t(1,lee) t(2,"lee, ann")`, ""),
	csvOf("data t(room).", "room\nlab1\ngym\n101", "t(lab1) t(gym) t(101)", ""),

	// JSON has the same columns.
	jsonOf(staff, `{"t": [{"name": "ann", "nights": true, "skills": ["a", 2]}, {"name": "bo", "skills": "a; b"}, {"name": "cy", "nights": null}]}`,
		"skill(ann,a) skill(ann,2) skill(bo,a) skill(bo,b) t(ann,yes) t(bo,no) t(cy,no)", "is read as a number"),
	jsonOf(leave, `[["1/3/2027", null], ["24/2/2027", ""]]`, "t(#2027-03-01,#2027-03-01) t(#2027-02-24,#2027-02-24)", ""),
	jsonOf("data t(a, b: #across, km).", `[[0, 1.200], [null, 3]]`, "t(1,1,0) t(1,2,1.2) t(2,2,3)", ""),
	jsonOf("data t(a, b, c: #across).", `[[[true, false]], [[], [1]]]`, "t(1,1,1) t(2,2,1)", ""),
	jsonOf("data t(a: #across, b).", `[5, 6]`, "t(1,5) t(2,6)", ""),
	jsonOf("data t(a, b: #across, km).", `[1]`, "", "expected an array"),
	jsonOf(matrix, `[{"Name": "ann", "2027-03-01": "x", "2027-03-02": null}]`, "t(ann,#2027-03-01,x)", ""),
	jsonOf("data t(cost, ok).", `{"#t": 1, "t": [{"cost%": 1, "cost": 2, "OK?": 3}]}`, "t(2,3)", "no predicate or constant"),
	jsonOf("data t(n: #row, a).", `[7, 7]`, "t(1,7) t(2,7)", ""),
	jsonOf("data t(a, b).", `[[1, null]]`, "", "b = VALUE"),
}

func TestColumns(t *testing.T) {
	for _, e := range columnExamples {
		facts, diagnostics := loadInto(t, declared(t, e.model), e.name, e.text)
		e.check(t, facts, diagnostics)
	}
}

func FuzzColumns(f *testing.F) {
	targets := make([]Target, len(columnExamples))
	for i, e := range columnExamples {
		f.Add(e.text, uint8(i))
		targets[i] = declared(f, e.model)
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		if !utf8.ValidString(text) || strings.HasPrefix(text, "PK") {
			return
		}
		target := targets[int(choice)%len(targets)]
		target.Values = target.Values.Clone()
		if facts, diagnostics := loadInto(t, target, columnExamples[int(choice)%len(targets)].name, text); diagnostics.Err() != nil && facts != "" {
			t.Fatalf("%s despite %v", facts, diagnostics)
		}
	})
}

// spellings gives, for each kind, the cells that spell a value; "" stands for an error.
var spellings = map[string]map[string][]string{
	"#date": {
		"#2027-03-21": {
			"2027-03-21", "2027/3/21", "20270321", "21.03.2027", "21.3.27", "3/21/27", "21-03-2027", "21 March 2027", "21-Mar-27", "Sun 21 Mar 2027",
			"Sunday, March 21st, 2027", "2027-03-21 00:00:00", "2027-03-21T00:00:00.000Z", "3/21/2027 12:00 AM", "2027年3月21日", "#2027-03-21",
		},
		"#1969-03-21": {"21/3/69"},
		"":            {"46467", "21 March", "27-03-21", "2027-03-21 08:00", "2027-02-29", "soon", "#N/A", "1/2/3", "21/3/2027 - 22/3/2027"},
	},
	"#time": {
		"#07:30": {"7:30", "07:30:00", "7.30", "7h30", "0730", "7:30 am", "7:30 A.M.", "7:30 Uhr"},
		"#13:00": {"1:00 PM", "1pm", "13h"}, "#00:15": {"12:15 AM"}, "#12:00": {"12 pm"}, "#25:00": {"25:00"},
		"": {"8", "7.5", "7.50 h", "7:60", "13:00 PM", "8:30-12:00", "2027-03-21"},
	},
	"#datetime": {
		"#2027-03-21T19:30": {"2027-03-21T19:30", "21/03/2027 19:30", "2027/03/21 7:30:00 PM GMT+1", "2027-03-21T19:30:00+01:00", "March 21, 2027 at 7:30 PM"},
		"#2027-03-21T00:00": {"2027-03-21", "2027-03-20 24:00"},
		"":                  {"19:30", "2027-03-21 8:30-12:00"},
	},
	"#number": {
		"0.8": {"80%", "80 %", "0,8"}, "62.5": {"€62.50", "62,50 €", "EUR 62.50", "US$62.5"}, "-5": {"-$5", "$-5", "(5)", "−5"}, "7": {"007"},
		"1200": {"1 200", "1'200", "$1,200.00", "1.200,00 €"},
		"":     {"1,200", "8h", "n/a", "%", "5-"},
	},
	"#yesno": {"yes": {"Y", "TRUE", "X", "1", "✔️"}, "no": {"No", "false", "0", "-", "✗"}, "": {"2", "#REF!"}},
}

func TestSpellings(t *testing.T) {
	for kind, values := range spellings {
		target := declared(t, "data t(a: "+kind+", b).")
		for want, texts := range values {
			for _, text := range texts {
				facts, diagnostics := loadInto(t, target, "t.tsv", "a\tb\n"+text+"\t1")
				if want == "" && diagnostics.Err() == nil || want != "" && (facts != "t("+want+",1)" || diagnostics != nil) {
					t.Errorf("%s %q: got %s, %v; want %q", kind, text, facts, diagnostics, want)
				}
			}
		}
	}
}

func TestDatesWrittenByTheStandardLibrary(t *testing.T) {
	target := declared(t, "data t(a: #datetime, b).")
	settling := time.Date(2027, 1, 25, 0, 0, 0, 0, time.UTC)
	rapid.Check(t, func(check *rapid.T) {
		moment := time.Unix(60*rapid.Int64Range(0, 50_000_000).Draw(check, "minutes"), 0).UTC()
		layout := rapid.SampledFrom([]string{time.RFC3339, time.RFC1123, time.RFC850, time.DateTime, "1/2/06 3:04 PM", "02.01.2006 15:04"}).Draw(check, "layout")
		facts, diagnostics := loadInto(t, target, "t.tsv", "a\tb\n"+moment.Format(layout)+"\t1\n"+settling.Format(layout)+"\t2")
		if want := moment.Format("t(#2006-01-02T15:04,") + "1) t(#2027-01-25T00:00,2)"; facts != want || diagnostics != nil {
			check.Fatalf("got %s, %v; want %s", facts, diagnostics, want)
		}
	})
}

func TestKeysAndRowNumbersHoldAcrossFiles(t *testing.T) {
	target := declared(t, "data t(n: #row, a: #key). t(0, z).")
	target.History = &History{}
	if said := CheckFacts(t.Context(), target); said != nil {
		t.Fatal(said)
	}
	for _, e := range []example{{"t=1.csv", "a\nx", "t(1,x)", ""}, {"t=2.csv", "a\ny", "t(2,y)", ""}, {"t=3.csv", "a\nx\nz", "", "has a x\nhas a z"}} {
		facts, diagnostics := loadInto(t, target, e.name, e.text)
		e.check(t, facts, diagnostics)
	}
}

func TestMergedRows(t *testing.T) {
	for text, want := range map[string]string{
		"day,who,hours\n1,ann,4\n2,bo,4\n3,ann,4":                                      "t.csv:4:1: warning: two rows differ only in columns that t ignores, so t(ann, 4) counts once",
		"day,who,hours\n,ann,4\n2,ann,4":                                               "t.csv:3:1",
		`[{"day": 1, "who": "ann", "hours": 4}, {"day": 2, "who": "ann", "hours": 4}]`: "t.json:1:40",
		"day,who,hours\n1,ann,4\n1,ann,4\n2,ann,5":                                     "",
	} {
		file := &source.File{Name: "t.csv", Text: []byte(text)}
		if text[0] == '[' {
			file.Name = "t.json"
		}
		kind, _ := Detect(file)
		input, _ := Read(t.Context(), kind, file, declared(t, "data t(who, hours)."))
		if got := input.Tables[0].Merged(); (got == nil) != (want == "") || got != nil && !strings.HasPrefix(got.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, got, want)
		}
	}
}
