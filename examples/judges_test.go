package examples_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/psc-lang/psc/backends"
)

var judges = map[string]func(*answer){
	"binpack": judgeBinPacking, "color": judgeColouring, "cover": judgeCover, "exams": judgeExams, "hamilton": judgeCircuit,
	"latin": judgeLatin, "league": judgeLeague, "queens": judgeQueens, "roster": judgeRoster, "seating": judgeSeating,
	"sudoku": judgeSudoku, "waerden": judgeWaerden, "jobshop": judgeJobShop, "delivery": judgeDelivery,
	"rota": judgeRota, "school": judgeSchool, "workshop": judgeWorkshop, "groups": judgeGroups,
	"pigeons": func(a *answer) { a.require(a.status == backends.Unsatisfiable, "21 pigeons do not fit 20 holes") },
}

func (a *answer) edges(path string) (edges [][]string) {
	for line := range strings.Lines(a.read(path)) {
		if line[0] == 'e' {
			edges = append(edges, strings.Fields(line)[1:])
		}
	}
	return edges
}

func (a *answer) has(row ...string) bool {
	return slices.ContainsFunc(a.rows, func(other []string) bool { return slices.Equal(row, other) })
}

func (a *answer) keepsGivens(path string) {
	for _, given := range regexp.MustCompile(`\d+(, \d+)+`).FindAllString(a.read(path), -1) {
		a.require(a.has(strings.Split(given, ", ")...), "the givens")
	}
}

// distinct requires that no two rows have the same key.
func (a *answer) distinct(rule string, key func(row []string) string) {
	seen := map[string]bool{}
	for _, row := range a.rows {
		a.require(!seen[key(row)], rule)
		seen[key(row)] = true
	}
}

func judgeColouring(a *answer) {
	colour := a.function(10)
	for _, edge := range a.edges("petersen.col") {
		a.require(colour[edge[0]] != colour[edge[1]] && number(colour[edge[0]]) <= 3, "a proper 3-colouring")
	}
}

func judgeCover(a *answer) {
	a.require(a.status == backends.Optimal && len(a.rows) == 6, "the Petersen graph's cover number is 6")
	for _, edge := range a.edges("petersen.col") {
		a.require(a.has(edge[0]) || a.has(edge[1]), "each edge is covered")
	}
}

func judgeCircuit(a *answer) {
	next, edges, at := a.function(20), a.edges("dodecahedron.col"), "1"
	for step := 1; step <= 20; step++ {
		a.require(slices.ContainsFunc(edges, func(e []string) bool { return slices.Contains(e, at) && slices.Contains(e, next[at]) }), "along edges")
		at = next[at]
		a.require((at == "1") == (step == 20), "one circuit")
	}
}

func (a *answer) latinSquare(order int, givens string) {
	a.function(order * order)
	a.keepsGivens(givens)
	a.distinct("rows", func(cell []string) string { return cell[0] + " " + cell[2] })
	a.distinct("columns", func(cell []string) string { return cell[1] + " " + cell[2] })
}

func judgeLatin(a *answer) { a.latinSquare(5, "latin.lp") }

func judgeSudoku(a *answer) {
	a.latinSquare(9, "sudoku.lp")
	a.distinct("boxes", func(cell []string) string {
		return fmt.Sprint((number(cell[0])-1)/3, (number(cell[1])-1)/3, " ", cell[2])
	})
}

func judgeQueens(a *answer) {
	a.function(8)
	a.keepsGivens("queens.lp")
	for slope := -1; slope <= 1; slope++ {
		a.distinct("no attack", func(queen []string) string { return fmt.Sprint(number(queen[1]) + slope*number(queen[0])) })
	}
}

func judgeWaerden(a *answer) {
	block := a.function(34)
	for first := 1; first <= 34; first++ {
		for step := 1; first+3*step <= 34; step++ {
			seen := map[string]bool{}
			for i := range 4 {
				seen[block[fmt.Sprint(first+i*step)]] = true
			}
			a.require(len(seen) == 2, "no progression within a block")
		}
	}
}

func judgeLeague(a *answer) {
	a.require(len(a.rows) == 28, "each pair of 8 teams meets")
	a.distinct("each pair meets once", func(game []string) string { return min(game[1], game[2]) + " " + max(game[1], game[2]) })
	venues := map[string]string{}
	for _, game := range a.rows {
		a.require(len(venues[game[1]]) == number(game[0])-1 && len(venues[game[2]]) == number(game[0])-1, "one game a round")
		venues[game[1]] += "H"
		venues[game[2]] += "A"
	}
	for _, season := range venues {
		a.require(!strings.Contains(season, "HHH") && !strings.Contains(season, "AAA"), "no three in a row")
	}
}

func judgeBinPacking(a *answer) {
	bin, load, total := a.function(14), map[string]int{}, 0
	for _, parcel := range a.table("binpack/parcel.csv") {
		load[bin[parcel[0]]] += number(parcel[1])
		total += number(parcel[1])
		a.require(load[bin[parcel[0]]] <= 100, "capacity")
	}
	a.require(a.status == backends.Optimal && a.objective == len(load) && len(load) == (total+99)/100, "as few bins as the weight allows")
}

func judgeSeating(a *answer) {
	table, seated, cost := a.function(24), map[string]int{}, 0
	for _, at := range table {
		seated[at]++
		a.require(seated[at] <= 6, "six seats")
	}
	for _, pair := range a.table("seating/together.csv") {
		a.require(table[pair[0]] == table[pair[1]], "together")
	}
	for _, pair := range a.table("seating/apart.csv") {
		a.require(table[pair[0]] != table[pair[1]], "apart")
	}
	for _, pair := range a.table("seating/likes.csv") {
		if table[pair[0]] != table[pair[1]] {
			cost += number(pair[2])
		}
	}
	a.require(a.status == backends.Optimal && a.objective == cost, "the objective is the weight of parted friends")
}

func judgeExams(a *answer) {
	slot, day, seats := a.function(16), map[string]string{}, map[string]int{}
	for _, row := range a.table("exams/slot.csv") {
		day[row[0]], seats[row[0]] = row[1], number(row[2])
	}
	sittings, cost := map[string]int{}, 0
	for _, takes := range a.table("exams/takes.csv") {
		student, at := takes[0], slot[takes[1]]
		seats[at]--
		a.require(seats[at] >= 0 && sittings[student+at] == 0, "a seat, and no clash")
		cost += sittings[student+day[at]]
		sittings[student+at]++
		sittings[student+day[at]]++
	}
	a.require(a.status == backends.Optimal && a.objective == cost, "the objective counts two exams in a day")
}

// restless matches a rest rule's breach in a row of the duties' first letters.
var restless = regexp.MustCompile(`n[el]|le|[eln]{6}|nnnn|o[eln]o|[eln]o[eln]`)

func judgeRoster(a *answer) {
	duties := a.function(30 * 28)
	duty := func(name string, day int) string { return duties[fmt.Sprint(name, " ", day)] }
	hours, staffed, seniors := map[string]int{}, map[string]int{}, map[string]int{}
	for _, shift := range a.table("roster/shift.csv") {
		hours[shift[0]] = number(shift[1])
	}
	weekend := func(day int) bool { return day%7 == 6 || day%7 == 0 }
	for _, nurse := range a.table("roster/nurse.csv") {
		row, worked, weekendDays := "", 0, 0
		for day := 1; day <= 28; day++ {
			shift := duty(nurse[0], day)
			row, worked = row+shift[:1], worked+hours[shift]
			staffed[fmt.Sprint(shift, day)]++
			if nurse[1] == "senior" {
				seniors[fmt.Sprint(shift, day)]++
			}
			if weekend(day) && shift != "off" {
				weekendDays++
			}
		}
		a.require(number(nurse[2]) <= worked && worked <= number(nurse[3]) && weekendDays <= 4, "contracts")
		a.require(!restless.MatchString(row), "rest")
	}
	for _, demand := range a.table("roster/demand.csv") {
		for day := 1; day <= 28; day++ {
			if shift := fmt.Sprint(demand[1], day); weekend(day) == (demand[0] == "weekend") {
				a.require(number(demand[2]) <= staffed[shift] && staffed[shift] <= number(demand[3]) && seniors[shift] > 0, "demand")
			}
		}
	}
	for _, leave := range a.table("roster/leave.csv") {
		for day := number(leave[1]); day <= number(leave[2]); day++ {
			a.require(duty(leave[0], day) == "off", "leave")
		}
	}
	cost := 0
	for _, wish := range a.table("roster/wish.csv") {
		if duty(wish[0], number(wish[1])) != wish[2] {
			cost += number(wish[3])
		}
	}
	a.require(a.status == backends.Optimal && a.objective == cost, "the objective is the weight of the wishes not granted")
}
