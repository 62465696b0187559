package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/internal/catalog"
)

// growth is how many copies of an example's people, and of its days, a roster has.
// Demand grows with the people, and contracts with the days.
type growth struct{ people, days int }

func largerRosters(b *bench) table {
	t := newTable(fmt.Sprintf("The roster examples at ten times the people, and at ten times the days. 10 s each; times are medians of %s. "+
		"The last two columns are of a run that also writes the workbook and the report.", b.seedCount()),
		"Roster", "Grounding", "First plan", "Optimum proved", "Cost", "Bound", "With outputs", "Peak MB")
	for _, g := range []growth{{1, 1}, {10, 1}, {1, 10}} {
		t.add(b.rosterRow(fmt.Sprintf("roster: %d nurses, %d days", 30*g.people, 28*g.days), b.grownRoster(g))...)
	}
	for _, g := range []growth{{1, 1}, {10, 1}, {1, 10}} {
		t.add(b.rosterRow(fmt.Sprintf("rota: %d doctors, %d days", 14*g.people, 31*g.days), b.grownRota(g))...)
	}
	return t
}

// rosterRow gives the cost and the bound of the seed whose cost is worst.
func (b *bench) rosterRow(name string, files []string) []string {
	const limit = 10 * time.Second
	solve := slices.Concat([]string{b.psc, "solve", "--threads=1", "--time-limit=" + limit.String()}, files)
	var grounding, first, proof tally
	var costs, bounds []int64
	b.eachSeed(func(seed string) {
		first.add(b.solve(limit, append(files, "--seed", seed, "--target=1000000")...).attempt)
		var a struct {
			Status             string
			Objective, Bound   int64
			Objectives, Bounds []int64
			Stats              struct {
				Seconds float64 `json:"ground_seconds"`
			}
		}
		p := b.run(limit+time.Minute, append(solve, "--seed", seed, "--format=json")...)
		if err := json.Unmarshal(p.said, &a); err != nil || a.Status == "unknown" {
			b.check(fmt.Errorf("%s: no plan: exit status %d: %s", name, p.exit, p.errors))
		}
		grounding.add(attempt{ran: true, solved: true, seconds: a.Stats.Seconds})
		proof.add(attemptOf(p, limit, a.Status == "optimal"))
		if a.Objectives == nil {
			a.Objectives, a.Bounds = []int64{a.Objective}, []int64{a.Bound}
		}
		if slices.Compare(a.Objectives, costs) > 0 {
			costs, bounds = a.Objectives, a.Bounds
		}
	})
	took, megabytes := b.withPeak(append(solve, "--seed=1", "-o", b.scratch("plan.xlsx"), "--report", b.scratch("plan.html"))...)
	ranked := func(figures []int64) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(figures), "[]"), " ", " then ")
	}
	return []string{
		name, seconds(grounding.median()), first.with(first.median()), proof.with(proof.median()),
		ranked(costs), ranked(bounds), seconds(took), megabytes,
	}
}

// sheet is a table with its header. The first column names a person or a shift.
type sheet [][]string

// repeated lists each row several times, as change leaves it the nth time, from 0.
func (s sheet) repeated(times int, change func(row []string, n int)) sheet {
	rows := sheet{s[0]}
	for n := range times {
		for _, row := range s[1:] {
			rows = append(rows, append(slices.Clone(row), make([]string, len(s[0])-len(row))...))
			change(rows[len(rows)-1], n)
		}
	}
	return rows
}

func (s sheet) forMorePeople(times int) sheet {
	return s.repeated(times, func(row []string, n int) { row[0] += "_" + strconv.Itoa(n) })
}

// recount changes the whole numbers in some cells of a row, and leaves blank ones alone.
func (b *bench) recount(cells []string, change func(int) int) {
	for i, cell := range cells {
		if cell != "" {
			n, err := strconv.Atoi(cell)
			b.check(err)
			cells[i] = strconv.Itoa(change(n))
		}
	}
}

// scaled multiplies the columns from one up to another.
func (b *bench) scaled(s sheet, from, to, factor int) sheet {
	return s.repeated(1, func(row []string, _ int) { b.recount(row[from:to], func(n int) int { return n * factor }) })
}

// recurring repeats the rows in later periods, with the days in the columns from one up to another.
func (b *bench) recurring(s sheet, from, to, period, times int) sheet {
	return s.repeated(times, func(row []string, n int) { b.recount(row[from:to], func(day int) int { return day + n*period }) })
}

func (b *bench) writeExample(name string) catalog.Example {
	example, err := catalog.Find(name)
	b.check(err)
	b.check(example.Write(b.work))
	return example
}

// grownRoster returns the arguments of psc solve.
func (b *bench) grownRoster(g growth) []string {
	const days = 28
	b.writeExample("roster")
	args := []string{b.scratch("roster.ps"), b.scratch("roster/shift.csv"), constant("weeks", days/7*g.days)}
	grow := func(name string, change func(sheet) sheet) {
		rows, err := csv.NewReader(strings.NewReader(b.read(b.scratch("roster/" + name)))).ReadAll()
		if b.check(err); b.err != nil {
			return
		}
		var text strings.Builder
		b.check(csv.NewWriter(&text).WriteAll(change(rows)))
		args = append(args, b.write(name, text.String()))
	}
	grow("nurse.csv", func(s sheet) sheet { return b.scaled(s, 2, 4, g.days).forMorePeople(g.people) })
	grow("demand.csv", func(s sheet) sheet { return b.scaled(s, 2, 4, g.people) })
	grow("leave.csv", func(s sheet) sheet { return b.recurring(s, 1, 3, days, g.days).forMorePeople(g.people) })
	grow("wish.csv", func(s sheet) sheet { return b.recurring(s, 1, 2, days, g.days).forMorePeople(g.people) })
	return slices.Clip(args)
}

// grownRota returns the model and the workbook.
func (b *bench) grownRota(g growth) []string {
	const days = 31
	b.writeExample("rota")
	book, err := excelize.OpenFile(b.scratch("rota/rota.xlsx"))
	if b.check(err); b.err != nil {
		return nil
	}
	grow := func(name string, change func(sheet) sheet) {
		rows, err := book.GetRows(name, excelize.Options{RawCellValue: true})
		if b.check(err); b.err == nil {
			b.fill(book, name, change(rows), len(rows[0]))
		}
	}
	grow("Doctors", func(s sheet) sheet { return s.forMorePeople(g.people) })
	grow("Shifts", func(s sheet) sheet { return b.scaled(s, 5, 6, g.people) })
	grow("Leave", func(s sheet) sheet { return b.recurring(s, 1, 3, days, g.days).forMorePeople(g.people) })
	grow("Wishes", func(s sheet) sheet {
		s = s.forMorePeople(g.people)
		for i := range s {
			s[i] = append(s[i][:1:1], slices.Repeat(s[i][1:], g.days)...)
		}
		for n := range g.days {
			b.recount(s[0][1+n*days:][:days], func(day int) int { return day + n*days })
		}
		return s
	})
	b.check(book.SaveAs(b.scratch("grown.xlsx")))
	b.check(book.Close())
	last := time.Date(2027, time.March, days*g.days, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	model := strings.NewReplacer("2027-03-31", last, "75 * F", strconv.Itoa(75*g.days)+" * F").Replace(b.read(b.scratch("rota.ps")))
	return []string{b.write("grown.ps", model), b.scratch("grown.xlsx")}
}

// fill overwrites a sheet that had some columns. New rows take the formats of its
// first row of data, and new columns those of its last, so that dates stay dates.
func (b *bench) fill(book *excelize.File, name string, rows sheet, columns int) {
	cellAt := func(row, column int) string {
		cell, err := excelize.CoordinatesToCellName(column+1, row+1)
		b.check(err)
		return cell
	}
	for i, row := range rows {
		for j, text := range row {
			style, err := book.GetCellStyle(name, cellAt(min(i, 1), min(j, columns-1)))
			b.check(err)
			b.check(book.SetCellDefault(name, cellAt(i, j), text))
			b.check(book.SetCellStyle(name, cellAt(i, j), cellAt(i, j), style))
		}
	}
}
