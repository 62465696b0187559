package ground_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	rotaModel = "who(ann; bo). shift(early; late). pred work(who, day, shift). "
	march     = rotaModel + "day(#2027-03-01..#2027-03-03)."
	quarter   = rotaModel + "day(#2027-01-01..#2027-03-31)."
	twoDuties = "work(ann, #2027-03-01, early). work(bo, #2027-03-02, late)."
)

// checkRead compares the true atoms of a plan and those outside the model, or else the start of its error.
func checkRead(t *testing.T, model string, plan ground.Input, want string) {
	t.Helper()
	problem := load(t, file("m.ps", model))
	saved, err := problem.ReadSolutions(t.Context(), plan)
	if err != nil {
		if !strings.HasPrefix(want, plan.Name) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.200q: got %v, want %s", plan.Text, err, want)
		}
		return
	}
	a := make(plcc.Assignment, problem.Names.NumAtoms()+1)
	for _, lit := range saved[0].Lits {
		a[lit.Atom()] = lit > 0
	}
	got := strings.Join(strings.Fields(facts(problem.Names, a)), " ")
	if len(saved[0].Outside) > 0 {
		got += fmt.Sprint(" outside ", saved[0].Outside)
	}
	if got != want {
		t.Errorf("%.200q: got %s, want %s", plan.Text, got, want)
	}
}

func TestPlansAreReadAsTablesAre(t *testing.T) {
	const list, amounts = "who,day,shift\n", "who(ann; bo). int pay(who) in 0..2000. show pay."
	for _, c := range []struct{ model, plan, want string }{
		{march, "Rota for March\n\nwho,2027-03-01,2027-03-02\nann,early,\nbo,,late\n", twoDuties},
		{march, "sep=;\nWeek of;01/03/2027\nName;01/03/2027;02/03/2027;Notes\nAnn;early;;new\nBo;;Late\nTotal;1;1\n", twoDuties},
		{march, ",Rota\n,who,3/1/27,\"March 2, 2027\"\n,ann,early\n,bo,,late\n", twoDuties},
		{march, list + "ann,01/03/2027,early\nBo,02/03/2027,late\n", twoDuties},
		{march, "ann,03/01/2027,early\nbo,03/02/2027 00:00,late\n", twoDuties},
		{march + " pred spare.", "Rota\nwho|predicate|day|shift\nann|work|1.3.27|early\nbo|work|2.3.27|late\n", twoDuties},
		{march + " pred spare.", "Rota\nwork:\nwho,1.3.27,2.3.27\nann,early\nbo,,late\nspare\nfalse\n", twoDuties},
		{march, list + "ann,01/03/2027,early\nbo,24/02/2027,late\n", "work(ann, #2027-03-01, early). outside [work(bo, #2027-02-24, late)]"},
		{quarter, list + "ann,01/03/2027,early\nbo,01/13/2027,late\n", "work(ann, #2027-01-03, early). work(bo, #2027-01-13, late)."},
		{march, list, ""},
		{rotaModel + `day("2027-03-01").`, list + "ann,01/03/2027,early\n", `work(ann, "2027-03-01", early).`},
		{`id("007"). at(#07:30; #19:00). pred on(id, at).`, "id,at\n7,7:00 PM\n007,07:30:00\n", `on("007", #07:30). on("007", #19:00).`},
		{"v(a; v). pred p(v).", "v\na\nv\n", "p(a). p(v)."},
		{"d(d1; d2). pred p(d, d).", "d,d1,d2\nd1,✗,x\n", "p(d1, d2)."},
		{amounts + " pred spare. show spare.", "pay:\nwho,pay\nann,1\nbo,2\n", "pay(ann, 1). pay(bo, 2)."},
		{amounts, "who;value\nann;1.200\nbo;8,00\n", "pay(ann, 1200). pay(bo, 8)."},
		{"who(ann). day(1). h(7.5; 8). pred on(who, day, h).", "who;1\nann;7,5\n", "on(ann, 1, 7.5)."},
		{march + " int pay(who) in 0..9. int need(day) in 0..9. show work, pay, need.", "who,2027-03-01,pay\nann,,4\nbo,,0\nneed,3\n",
			"need(#2027-03-01, 3). need(#2027-03-02, 0). need(#2027-03-03, 0). pay(ann, 4). pay(bo, 0)."},

		{march + " pred spare.", "predicate,who,day,shift\nSpare\njob,ann\n", "p.csv:3:1: error: this row names no shown predicate"},
		{march, ",2027-03-01,2027-03-02,2027-03-03\n,early,late,late\n", `p.csv:2:2: error: column day: "early" is not a date`},
		{quarter, list + "ann,01/03/2027,early\n", `p.csv:2:5: error: column day: "01/03/2027" may be 2027-03-01 or 2027-01-03`},
		{quarter, "who,01/03/2027\nann,early\n", `p.csv:1:5: error: column day: "01/03/2027" may be`},
		// From 3 January on, only the first day would also be one in March.
		{march, list + "ann,01/03/2027,early\nann,01/04/2027,early\n", `p.csv:3:5: error: column day: "01/04/2027" may be`},
		{march, list + "ann,01/03/2027,early\nbo,03/15/2027,late\n", `p.csv:2:5: error: column day: "01/03/2027" may be`},
		{march, list + "ann,46447,early\n", `p.csv:2:5: error: column day: "46447" is a number, not a date`},
		{march, "who,2027-03-01,2 Mar\nann,early,late\n", `p.csv:1:16: error: column day: "2 Mar" is not a date`},
		{march, "Rota\nwho,1 Mar,2 Mar,3 Mar\nann,early\n", "p.csv:2:1: error: this is neither a list nor a grid"},
		{march, "who,2027-03-01\nann,#REF!\n", `p.csv:2:5: error: this cell: "#REF!" is a spreadsheet's error`},
		{march, "who,2027-03-01,,2027-03-03\nann,,late\n", "p.csv:2:6: error: this cell's column has no header"},
		{march, "bo,late\nwho,2027-03-01\nann,early\n", "p.csv:1:1: error: this row of work is above the header"},
		{march, "Rota\nsolution,who,day,shift\n1,ann,2027-03-01,early\n", "p.csv: error: a table can be read only if it holds one"},
		{"who(ann). day(1). h(7.5; 7; 5). pred on(who, day, h).", "who;1\nann;7,5\n", `p.csv:2:5: error: column h: "7,5" may be one value or several`},
	} {
		checkRead(t, c.model, file("p.csv", c.plan), c.want)
	}
}

func TestAnEmptyFileHasNoTrueAtom(t *testing.T) {
	for _, name := range []string{"p", "p.lp", "p.csv"} {
		checkRead(t, march, file(name, "\ufeff \r\n"), "")
	}
	checkRead(t, march, file("p.lp", "% satisfiable: 1 solution found\n"), "")
	checkRead(t, march+" pred spare.", file("p.csv", "predicate,who,day,shift\n"), "")
}

func TestPlansInWorkbooksAreReadAsTablesAre(t *testing.T) {
	grid := [][]string{{"Rota"}, {"", "who", "01/03/2027", "02/03/2027"}, {"", "ann", "early"}}
	for _, c := range []struct {
		model string
		rows  [][]string
		want  string
	}{
		{march, grid, "work(ann, #2027-03-01, early). work(ann, #2027-03-02, early)."},
		{quarter, grid, `p.xlsx:work:C2: error: column day: "01/03/2027" may be`},
		{march, [][]string{{"Name", "Date", "Duty"}, {"ann", "2027-03-01", "early"}}, "p.xlsx:work:A1: error: this is neither"},
		{march, nil, `p.xlsx: error: the sheet "work" is empty`},
	} {
		book := excelize.NewFile()
		must := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		must(book.SetSheetName("Sheet1", "work"))
		for i, row := range c.rows {
			must(book.SetSheetRow("work", fmt.Sprint("A", i+1), &row))
		}
		must(book.MergeCell("work", "C3", "D3"))
		text, err := book.WriteToBuffer()
		must(err)
		checkRead(t, c.model, file("p.xlsx", text.String()), c.want)
	}
}
