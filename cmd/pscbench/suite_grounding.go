package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"time"
)

func startUp(b *bench) []table {
	const runs = 50
	graph := b.randomGraph("graph-20-40.lp")
	var ours, theirs tally
	for range runs {
		ours.add(b.solve(time.Minute, b.model("color.ps"), graph).attempt)
		theirs.add(b.clingo(time.Minute, b.model("color.lp"), graph))
	}
	t := newTable(fmt.Sprintf("Median of %d runs.", runs), "Work", "psc solve", "clingo")
	t.add("4-colour 20 vertices", seconds(ours.median()), seconds(theirs.median()))
	return []table{t}
}

func grounding(b *bench) []table {
	t := newTable(fmt.Sprintf("Median time of %d runs, and peak memory. Each writes its ground format to a file through standard output; psc also does with -o, which waits for the disk.", b.seeds),
		"Workload", "psc", "gringo", "Speed-up", "psc -o", "Speed-up", "psc MB", "gringo MB")
	workloads := []struct {
		model, graph string
		consts       []string
	}{
		{"color", "graph-100000-500000.lp", []string{"k=8"}},
		{"latin", "", []string{"n=100"}},
		{"queens", "", []string{"n=1000"}},
		{"queens-pairs", "", []string{"n=150"}},
		{"waerden", "", []string{"n=2000", "length=6"}},
		{"closure", "graph-1500-3000.lp", nil},
	}
	product, durable := 1.0, 1.0
	for _, w := range workloads {
		var args []string
		for _, assignment := range w.consts {
			args = append(args, "-c", assignment)
		}
		label := append([]string{w.model}, w.consts...)
		if w.graph != "" {
			args, label = append(args, b.randomGraph(w.graph)), append(label, stem(w.graph))
		}
		command := slices.Concat([]string{b.psc, "ground", "--threads=1", b.model(w.model + ".ps")}, args)
		ours, ourPeak := b.repeat(command)
		synced, _ := b.repeat(append(command, "-o", b.scratch("ground.plcc")))
		theirs, theirPeak := b.repeat(slices.Concat([]string{"gringo", b.model(w.model + ".lp")}, args))
		product, durable = product*theirs/ours, durable*theirs/synced
		t.add(strings.Join(label, ", "), seconds(ours), seconds(theirs), ratio(theirs, ours), seconds(synced), ratio(theirs, synced), ourPeak, theirPeak)
	}
	root := func(product float64) string { return ratio(math.Pow(product, 1/float64(len(workloads))), 1) }
	t.add("Geometric mean", "", "", root(product), "", root(durable), "", "")
	return []table{t}
}

// repeat returns a command's median time and its peak memory, with its output going to a file.
func (b *bench) repeat(words []string) (median float64, megabytes string) {
	if !installed(words[0]) {
		return math.NaN(), absent
	}
	var runs tally
	for range b.seeds {
		file, err := os.Create(b.scratch("ground.out"))
		if b.check(err); err != nil {
			break
		}
		var time float64
		time, megabytes = b.withPeakTo(file, words...)
		b.check(errors.Join(file.Close(), os.Remove(file.Name())))
		runs.add(attempt{ran: true, solved: true, seconds: time})
	}
	return runs.median(), megabytes
}

func scale(b *bench) []table {
	t := newTable("One run at a usual size and one at ten times that, each with its time and peak memory.", "Work", "Usual", "Ten times", "Ratio of times")
	row := func(label string, words func(factor int) []string) {
		usual, usualPeak := b.withPeak(append([]string{b.psc}, words(1)...)...)
		large, largePeak := b.withPeak(append([]string{b.psc}, words(10)...)...)
		t.add(label, seconds(usual)+", "+usualPeak+" MB", seconds(large)+", "+largePeak+" MB", ratio(large, usual))
	}
	graph := func(factor int) string {
		return b.randomGraph(fmt.Sprintf("graph-%d-%d.col", 50_000*factor, 250_000*factor))
	}
	row("Ground 20 colours for 250,000 edges: 5 million clauses", func(factor int) []string {
		return []string{"ground", b.model("color.ps"), graph(factor), "-ck=20"}
	})
	row("Solve 8 colours for 250,000 edges", func(factor int) []string {
		return []string{"solve", b.model("color.ps"), graph(factor), "-ck=8"}
	})
	row("Check a CSV file of 250,000 rows", func(factor int) []string {
		rows := []byte("name,day\n")
		for i := range 250_000 * factor {
			rows = fmt.Appendf(rows, "person%d,%d\n", i/10, i%10)
		}
		model := "data wish(name, day). person(P) :- wish(P, _). pred off(person). wish(P, 0) -> off(P)."
		return []string{"check", b.write("wishes.ps", model), b.write("wish.csv", string(rows))}
	})
	return []table{t}
}
