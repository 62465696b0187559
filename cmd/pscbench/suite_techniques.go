package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// trial is a family of problems to try a technique on, with a few sizes of it.
type trial struct {
	technique, backend, label string
	runs                      [][]string // the arguments of psc solve
}

func trials(b *bench) []trial {
	ladder := func(model string, settings ...string) (runs [][]string) {
		for _, setting := range settings {
			run := []string{b.model(model + ".ps")}
			for _, assignment := range strings.Fields(setting) {
				run = append(run, "-c", assignment)
			}
			runs = append(runs, run)
		}
		return runs
	}
	graphs := func(model string, flags func(colours int) []string, names ...string) (runs [][]string) {
		for _, name := range names {
			path := b.public("color/" + name + ".col")[0]
			runs = append(runs, append([]string{b.model(model + ".ps"), path}, flags(b.listedNumber(path))...))
		}
		return runs
	}
	noFlags := func(int) []string { return nil }
	justEnough := func(colours int) []string { return []string{constant("k", colours)} }
	halfSpare := func(colours int) []string {
		return []string{constant("k", 3*colours/2), "--target", strconv.Itoa(colours)}
	}
	var squares, planted [][]string
	for _, path := range b.public("qwh/pls/*order[34]?.holes[345]??.pls") {
		order, givens := b.readSquare(path)
		squares = append(squares, []string{b.model("latin.ps"), b.write(stem(path)+".lp", b.read(givens)), constant("n", order)})
	}
	for _, path := range b.public("vc/bhoslib/*.mis") {
		planted = append(planted, []string{b.model("mincover.ps"), path})
	}
	euler, triples := ladder("euler", "n=7", "n=8", "n=9", "n=11"), ladder("triples", "n=19", "n=27", "n=39", "n=49")
	return []trial{
		{"fold", "auto", "Schur partitions into 5 blocks", ladder("schur", "n=120", "n=140", "n=150", "n=160")},
		{"fold", "auto", "Ramsey graphs for (4, 5)", ladder("ramsey", "n=21", "n=22", "n=23", "n=24")},
		{"fold", "auto", "Balanced designs", ladder("design", "v=15 k=7 lambda=3", "v=19 k=9 lambda=4", "v=21 k=5 lambda=1", "v=25 k=4 lambda=1")},
		{"fold", "auto", "Orthogonal Latin squares", euler},
		{"fold", "auto", "No three in line", ladder("no-three", "n=12", "n=16", "n=20", "n=24")},
		{"beliefs", "cdcl", "Its own: Latin squares with holes", squares},
		{"beliefs", "cdcl", "Orthogonal Latin squares", euler},
		{"beliefs", "cdcl", "Steiner triple systems", triples},
		{"beliefs", "cdcl", "Langford sequences", ladder("langford", "n=24", "n=40", "n=60", "n=100")},
		{"beliefs", "cdcl", "Queens", ladder("queens", "n=50", "n=100", "n=200", "n=300")},
		{"clique-probe", "auto", "Its own: BHOSLIB", planted},
		{"clique-probe", "auto", "Covers of colouring graphs", graphs("mincover", noFlags, "queen11_11", "queen15_15", "qg.order40", "miles750", "le450_25a", "school1")},
		{"clique-probe", "auto", "Most vertices in k colours", graphs("most-colored", justEnough, "DSJC125.1", "le450_5a", "le450_15a", "queen8_8", "school1", "flat300_20_0")},
		{"descend", "auto", "Its own: the fewest colours", graphs("fewest-colors", halfSpare, "DSJC125.9", "le450_5a", "le450_15c", "flat300_20_0", "school1")},
	}
}

func techniques(b *bench) []table {
	const limit = 5 * time.Second
	t := newTable(fmt.Sprintf("Runs that ended in a solution within 5 s, which with an objective is proved optimal or has the best-known cost, and the total time; %s.", b.seedCount()),
		"Technique", "Back end", "Family", "With", "Without")
	for _, trial := range trials(b) {
		var with, without tally
		for _, run := range trial.runs {
			b.eachSeed(func(seed string) {
				args := slices.Concat(run, []string{"--backend", trial.backend, "--seed", seed})
				with.add(b.solve(limit, args...).finished(args))
				without.add(b.solve(limit, append(args, "--without", trial.technique)...).finished(args))
			})
		}
		cell := func(runs tally) string { return runs.solved() + " in " + seconds(runs.total()) }
		t.add("`"+trial.technique+"`", trial.backend, trial.label, cell(with), cell(without))
	}
	return []table{t}
}

// finished counts a run with an objective as solved only if it is proved optimal, or meets its target.
func (a answer) finished(args []string) attempt {
	at := slices.Index(args, "--target")
	a.solved = a.solved && (a.Objective == nil || a.Status == "optimal" || at >= 0 && a.meets(args[at+1]))
	return a.attempt
}
