package examples_test

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
)

// known is the best objectives of the examples that find them long before they can prove them.
var known = map[string][]int64{"rota": {2, 0}, "groups": {188}}

// scan reads a shown predicate or else the data of that name.
func scan[T any](a *answer, name string) []T {
	rows, _ := a.problem.Data(name)
	if relation, found := a.problem.Names.Relation(name, a.assignment); found {
		rows = relation.Rows
	}
	list, err := ground.Scan[T](rows)
	a.require(err == nil && len(list) > 0, fmt.Sprint(name, " has rows: ", err))
	return list
}

func judgeRota(a *answer) {
	type duty struct {
		Who   string
		Day   time.Time
		Shift string
	}
	work, covered, nights, hours := scan[duty](a, "work"), map[duty]bool{}, map[string]int{}, map[string]float64{}
	works := func(who string, from, to time.Time) bool {
		return slices.ContainsFunc(work, func(w duty) bool { return w.Who == who && !w.Day.Before(from) && !w.Day.After(to) })
	}
	for _, w := range work {
		covered[duty{Day: w.Day, Shift: w.Shift}] = true
		hours[w.Who] += 7.5
		if w.Shift == "Night" {
			hours[w.Who] += 4
			nights[w.Who]++
			a.require(!works(w.Who, w.Day.AddDate(0, 0, 1), w.Day.AddDate(0, 0, 1)), "rest after a night")
		}
	}
	a.require(len(work) == 93 && len(covered) == 93, "three shifts on each of 31 days")
	counts := slices.Sorted(maps.Values(nights))
	a.require(counts[len(counts)-1]-counts[0] == 1 && nights["Elena Rossi"] == 0, "nights are shared evenly, by those who do them")
	a.require(hours["Elena Rossi"] <= 45 && hours["Chloé Martin"] <= 60, "hours by FTE")
	march := func(day int) time.Time { return time.Date(2027, 3, day, 0, 0, 0, 0, time.UTC) }
	a.require(!works("Ben O'Neill", march(1), march(3)) && !works("David Li", march(26), march(31)) && !works("Hugo Silva", march(12), march(12)), "leave")
	for _, wish := range scan[duty](a, "wishes") {
		a.require(!works(wish.Who, wish.Day, wish.Day), "every wish")
	}
}

func judgeSchool(a *answer) {
	a.require(a.status == backends.Optimal && a.objective == 0, "no gaps")
	a.distinct("a class has one lesson at a time", func(row []string) string { return fmt.Sprint(row[:3]) })
	periods := map[[2]string][]int{}
	for _, lesson := range scan[struct{ Teacher, Period, Day, Class string }](a, "teaching") {
		key := [2]string{lesson.Teacher, lesson.Day}
		periods[key] = append(periods[key], number(lesson.Period))
	}
	for _, own := range periods {
		a.require(len(slices.Compact(slices.Clone(own))) == len(own) && own[len(own)-1]-own[0] == len(own)-1, "a teacher's lessons follow each other")
	}
	a.require(len(a.rows) == 12*28 && periods[[2]string{"Nash", "Mon"}] == nil && periods[[2]string{"Nash", "Fri"}] == nil, "all lessons, and days off")
}

func judgeWorkshop(a *answer) {
	type op struct {
		Job     string
		Step    int
		Machine string
		Minutes int
	}
	start, ops, end := a.function(48), scan[op](a, "ops"), 0
	startOf := func(o op) int { return number(start[fmt.Sprint(o.Job, " ", o.Step)]) }
	for _, x := range ops {
		end = max(end, startOf(x)+x.Minutes)
		for _, y := range ops {
			if x.Job == y.Job && x.Step < y.Step || x != y && x.Machine == y.Machine && startOf(x) <= startOf(y) {
				a.require(startOf(x)+x.Minutes <= startOf(y), "order and machines")
			}
		}
	}
	a.require(a.status == backends.Optimal && end == 1739, "the optimum is 1739 minutes")
}

func judgeGroups(a *answer) {
	choices, sizes, cost := map[string][]string{}, map[string]int{}, 0
	for _, form := range a.table("groups/responses.csv") {
		choices[form[1]] = form[5:]
	}
	a.distinct("one group each", func(row []string) string { return row[1] })
	for _, row := range a.rows {
		sizes[row[0]]++
		if rank := slices.Index(choices[row[1]], row[0]); rank >= 0 {
			cost += rank * rank
		} else {
			cost += 50
		}
	}
	a.require(len(a.rows) == 120 && len(sizes) == 20 && slices.Max(slices.Collect(maps.Values(sizes))) == 6 && cost == 188, "20 groups of six, at a cost of 188")
}
