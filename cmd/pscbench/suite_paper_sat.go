package main

import (
	"fmt"
	"slices"
	"strconv"
	"time"
)

func paperANC(b *bench) []table {
	const moves = 200_000
	t := newTable(fmt.Sprintf("Mean cell moves to a solution over %s, in one try of up to %s moves; the share solved is given where it is not all.", b.seedCount(), whole(moves)),
		"Instances", "anc", "ANC, paper", "weight", "WEIGHT, paper", "half", "HALF, paper")
	for _, set := range []struct {
		name, pattern string
		published     [3]string
	}{
		{"o100", "aim/aim-100-2_0-yes1-*.cnf", [3]string{"1,510", "5,508", absent}},
		{"o200", "aim/aim-200-2_0-yes1-*.cnf", [3]string{"6,108", "86,185", absent}},
		{"r100", "uf100-430/*.cnf", [3]string{"206", "299", "786"}},
		{"r200", "uf200-860/*.cnf", [3]string{"823", "7,555", "1,565"}},
		{"2bitadd_12", "beijing/2bitadd_12.cnf", [3]string{"330", "1,222", absent}},
		{"2bitcomp_5", "beijing/2bitcomp_5.cnf", [3]string{"65", "409", absent}},
		{"3blocks", "beijing/3blocks.cnf", [3]string{"6,097", "1,488", absent}},
	} {
		row := []string{set.name}
		for i, backend := range []string{"anc", "weight", "half"} {
			runs := b.solveAll(time.Minute, b.public("satlib/"+set.pattern), "-b", backend, "--tries=1", "--flips", strconv.Itoa(moves))
			ours := whole(runs.meanFlips())
			if len(runs.successes()) < len(runs) {
				ours += " (" + runs.solved() + ")"
			}
			row = append(row, ours, set.published[i])
		}
		t.add(row...)
	}
	return []table{t}
}

func paperKLit(b *bench) []table {
	var tables []table
	for _, set := range []struct{ name, pattern string }{
		{"hole6", "hole/hole6.cnf"}, {"hole8", "hole/hole8.cnf"}, {"flat30-60", "flat30-60/*.cnf"}, {"flat200-479", "flat200-479/*.cnf"},
	} {
		files := b.public("satlib/" + set.pattern)
		caption := fmt.Sprintf("%s: the mean over %d files, 1 s each.", set.name, len(files))
		if len(files) == 1 {
			caption = set.name + ": one file, 1 s."
		}
		t := newTable(caption, "k", "Propagation steps", "Depth", "Search time", "Solved", "Peak MB")
		for k := 1; k <= 9; k++ {
			t.add(b.klitRow(strconv.Itoa(k), files, "-k", strconv.Itoa(k))...)
		}
		t.add(b.klitRow("by structure", files)...)
		tables = append(tables, t)
	}
	return tables
}

func (b *bench) klitRow(label string, files []string, flags ...string) []string {
	flags = append(flags, "-b", "klit")
	var runs tally
	var steps, depth, search float64
	for _, path := range files {
		a := b.agree(path, b.solve(time.Second, append(flags, path)...))
		runs.add(a.attempt)
		steps, depth, search = steps+float64(a.Stats.Propagations), depth+float64(a.Stats.Depth), search+a.Stats.SolveSeconds
	}
	megabytes := absent
	if runs.total() > 0 && runs[0].solved {
		_, megabytes = b.withPeak(slices.Concat([]string{b.psc, "solve", "--threads=1", files[0]}, flags)...)
	}
	n := float64(len(files))
	return []string{label, whole(steps / n), fmt.Sprintf("%.1f", depth/n), fmt.Sprintf("%.2f ms", 1000*search/n), runs.solved(), megabytes}
}

func paperKFlip(b *bench) []table {
	const clauses, limit = 430, 10 * time.Second
	files := b.public("satlib/uf100-430/*.cnf")
	t := newTable(fmt.Sprintf("One descent on each of %d files of uf100-430, of up to 10 s.", len(files)),
		"k", "Mean satisfied", "Paper", "Solved", "Paper", "Mean time", "Cut short")
	for _, published := range []struct{ k, mean, solved string }{
		{"1", "419.9", "0%"}, {"2", "424.1", "0.2%"}, {"4", "426.8", "2.7%"}, {"8", "428.4", "17%"}, {"12", "429.1", "35%"}, {"20", "429.6", "63%"},
	} {
		var runs tally
		var unsatisfied, cutShort int64
		for i, path := range files {
			a := b.agree(path, b.solve(limit, path, "-b", "kflip", "-k", published.k, "--seed", strconv.Itoa(i+1)))
			runs.add(a.attempt)
			unsatisfied += a.Stats.Unsatisfied
			if a.seconds >= limit.Seconds() {
				cutShort++
			}
		}
		satisfied := clauses - float64(unsatisfied)/float64(len(files))
		t.add(published.k, fmt.Sprintf("%.1f", satisfied), published.mean, runs.rate(), published.solved, seconds(runs.mean()), fmt.Sprint(cutShort))
	}
	return []table{t}
}
