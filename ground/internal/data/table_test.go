package data

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

const annAndBo = `hours(ann,8) hours("bo, jr",7)`

var tableExamples = []example{
	{"hours.csv", "name,week_hours\nann,8\n\"bo, jr\",7\n", annAndBo, ""},
	{"Hours.CSV", "Week Hours,Note,NAME\n8.0,,ann\n7,\"two\nlines\",\"bo, jr\"", annAndBo, ""},
	{"hours.csv", "name;week_hours\nann;8,00\nbo, jr;7\n", annAndBo, ""},
	{"hours.csv", "sep=|\nname|week_hours\nann|8\nbo, jr|7\n", annAndBo, ""},
	{"hours.tsv", "ann\t8\nbo, jr\t7\n", annAndBo, ""},
	{"hours.csv", "ann;8\nbo, jr;7\n", annAndBo, ""},
	{"hours.csv", "Hours in May,\n,\nname,week_hours,\n ann , 8 ,\n\n  \n \"bo, jr\" , \"7\",\n,,\n", annAndBo, ""},
	{"hours.csv", "name,week_hours\nann,8,\n\"bo, jr\",7,\n", annAndBo, ""},
	{"hours.csv", ",name,week_hours\n0,ann,8\n1,\"bo, jr\",7\n", annAndBo, ""},
	{"hours=x.csv", "# name,week_hours\nann,8\n\"bo, jr\",7\n", annAndBo, ""},
	{"hours.csv", "name,week_hours\n", "", ""},
	{"hours.csv", "", "", ""},
	{"staff.csv", "Staff\n\"a \"\"b\"\"\"\n5\" nail\n", `staff("a \"b\"") staff("5\" nail")`, ""},
	{"staff.tsv", "name\nSmith, J\n", `staff("Smith, J")`, ""},
	{"wish.csv", "ann,mon\nbo,mon\n", "wish(ann,mon) wish(bo,mon)", ""},

	{"wish.csv", "ann,mon\nbo,tue\n", "wish(ann,mon) wish(bo,tue)", `wish.csv:1:1: warning: the first row, "ann,mon", is read as data, but could be a header (the header person,day`},
	{"hours.csv", "Title\nwho,h\nann,8\n", "hours(ann,8)", `"who,h" is taken for a header with other names`},
	{"wish.csv", "employee,day\nann,mon\n", "wish(ann,mon)", "is taken for a header with other names"},
	{"wish.csv", "person,day\nday,night\n", "wish(day,night)", "its names are also values below"},
	{"wish.csv", "person,day\nperson,day\nday,night\n", "wish(person,day) wish(day,night)", ""},
	{"hours.csv", "By,me\nname,week_hours\nann,8\n", "hours(ann,8)", `1 row above the header skipped, such as "By,me"`},
	{"hours.csv", "name,week_hours\nann,8\nname,week_hours\nbo,7\n", "hours(ann,8) hours(bo,7)", "repeats the header"},
	{"hours.csv", "ann,8,x\n", "hours(ann,8)", "of its 3 cells, hours takes the first 2"},
	{"hours.csv", "ann,8\nbo,n/a\n", `hours(ann,8) hours(bo,"n/a")`, `hours.csv:2:4: warning: "n/a" is read as a name, though column week_hours also holds numbers`},
	{"staff.csv", "7\n007\n", `staff(7) staff("007")`, "007 is not 7"},
	{"hours.csv", "ann,8\nTotal,8\n", `hours(ann,8) hours("Total",8)`, "if it holds totals"},
	{"wishes.csv", "ann,1\n", "", `warning: the model has no predicate "wishes", so its rows in this file are not used (did you mean wish?`},

	{"hours.csv", "ann,7\nbo,\"1,200\"\ncy,\n", "", "hours.csv:2:4: error: column week_hours: \"1,200\" is ambiguous\n3:4: error: column week_hours: the value is empty"},
	{"hours.csv", "name,week_hours\nann,1,200\nbo\n", "", "hours.csv:2:1: error: this row has 3 cells, but the header has 2\n3:1: error: this row has 1 cell"},
	{"hours.csv", "name,week_hours,note\nbo,7,\nann,1,200,\n", "", "this row has 4 cells"},
	{"hours.csv", "name,week_hours,note\nann,1,200,\nbo,7,\n", "", "this row has 3 cells, but the first row has 4"},
	{"hours.csv", "name,week_hours\n\"ann,8\nbo,7\n", "", "hours.csv:2:1: error: the quotes"},
	{"hours.csv", "name,week_hours,Name\nann,8,bo\n", "", `a second column is called "Name"`},
	{"wish.csv", "day,employee\nmon,ann\n", "", "lacks column person of wish"},
	{"hours.csv", "who,age,h\nann,30,8\n", "", "lacks column name"},
	{"hours.csv", "ann 8\n", "", "this row has 1 cell, but hours has 2 columns"},
	{"staff.csv", "name\nann\n```\n", "", "code fence"},
	{"alarm.csv", "x\n", "", "no columns"},
}

func TestTables(t *testing.T) { runExamples(t, tableExamples) }

func FuzzTable(f *testing.F) { fuzz(f, tableExamples, "hours.csv", "staff.csv", "road.tsv") }

func TestTablesWrittenByTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(check *rapid.T) {
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma = rapid.SampledFrom([]rune(",;\t")).Draw(check, "delimiter")
		records := [][]string{{"note", "day", "person"}}
		var want []string
		for _, cells := range rapid.SliceOf(rapid.SliceOfN(rapid.StringMatching(`X[a ,;"\n\té]{0,6}x`), 3, 3)).Draw(check, "rows") {
			records = append(records, cells)
			want = append(want, fmt.Sprintf("wish(%q,%q)", cells[2], cells[1]))
		}
		if err := w.WriteAll(records); err != nil {
			check.Fatal(err)
		}
		if got, diagnostics := load(t, "wish.csv", text.String()); got != strings.Join(want, " ") || diagnostics != nil {
			check.Fatalf("got %s, %v", got, diagnostics)
		}
	})
}
