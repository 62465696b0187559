package main

import (
	"fmt"
	"strconv"
	"time"
)

func colorPublic(b *bench) []table {
	const limit = 5 * time.Second
	summary := newTable(fmt.Sprintf("Graphs coloured with the best-known number of colours in 5 s, for each of %s.", b.seedCount()),
		"Seed", "psc", "clingo", "TabuCol", "clingo or TabuCol")
	missed := newTable("Graphs that psc missed, with the seeds that each solver succeeded on.", "Graph", "Colours", "psc", "clingo", "TabuCol")
	bySeed := make([]struct{ ours, clingo, tabu, either tally }, b.seeds)
	for _, path := range b.public("color/*.col") {
		colours, g := b.listedNumber(path), b.readGraph(path)
		facts, tidy := b.write("graph.lp", g.facts()), b.write("graph.col", g.dimacs())
		var ours, clingo, tabu tally
		// clingo's default search makes no random choice, so one run stands for every seed.
		exact := b.clingo(limit, b.model("color.lp"), facts, constant("k", colours))
		for i := range bySeed {
			seed := strconv.Itoa(i + 1)
			a := b.solve(limit, b.model("color.ps"), path, constant("k", colours), "--seed", seed)
			if a.Status == "unsatisfiable" {
				b.check(fmt.Errorf("%s: psc says that %d colours are too few", path, colours))
			}
			special := b.tabuCol(limit, seed, tidy, colours)
			ours.add(a.attempt)
			clingo.add(exact)
			tabu.add(special)
			bySeed[i].ours.add(a.attempt)
			bySeed[i].clingo.add(exact)
			bySeed[i].tabu.add(special)
			bySeed[i].either.add(attempt{ran: exact.ran && special.ran, solved: exact.solved || special.solved})
		}
		if len(ours.successes()) < len(ours) {
			missed.add(stem(path), strconv.Itoa(colours), ours.solved(), clingo.solved(), tabu.solved())
		}
	}
	for i, s := range bySeed {
		summary.add(strconv.Itoa(i+1), s.ours.solved(), s.clingo.solved(), s.tabu.solved(), s.either.solved())
	}
	first := bySeed[0]
	summary.plot = &plot{file: "color.svg", title: "Graphs coloured within a given time, seed 1", series: []series{
		{"psc", first.ours}, {"TabuCol", first.tabu}, {"clingo", first.clingo},
	}}
	return []table{summary, missed}
}

func colorRandom(b *bench) []table {
	const limit = 5 * time.Second
	var ours, walk, tabu tally
	names := b.family("color-1000-4200")
	for _, name := range names {
		graph := b.randomGraph(name + ".col")
		cnf := b.export("basic.cnf", b.model("color.ps"), graph, "--encoding=basic")
		b.eachSeed(func(seed string) {
			ours.add(b.solve(limit, b.model("color.ps"), graph, "--seed", seed).attempt)
			walk.add(b.walkSAT(limit, seed, cnf))
			tabu.add(b.tabuCol(limit, seed, graph, 4))
		})
	}
	t := newTable(fmt.Sprintf("Median time over %d graphs and %s, 5 s each.", len(names), b.seedCount()), "Work", "psc", "WalkSAT", "TabuCol")
	t.add("4 colours, 1,000 vertices, 4,200 edges", ours.with(ours.median()), walk.with(walk.median()), tabu.with(tabu.median()))
	return []table{t}
}

func minCover(b *bench) []table {
	t := newTable(fmt.Sprintf("Time to reach a cover's size, 10 s each, %s. The size is the listed one or, for the random graphs, NuMVC's best in 1 s.", b.seedCount()),
		"Graphs", "psc, median", "NuMVC, median", "psc, total", "NuMVC, total", "psc / NuMVC, total")
	row := func(label string, graphs []string, size func(graph string) int) {
		var ours, theirs tally
		for _, path := range graphs {
			target, tidy := size(path), b.write("graph.col", b.readGraph(path).dimacs())
			b.eachSeed(func(seed string) {
				a := b.solve(10*time.Second, b.model("mincover.ps"), path, "--seed", seed, "--target", strconv.Itoa(target))
				a.solved = a.meets(strconv.Itoa(target))
				ours.add(a.attempt)
				special, _ := b.nuMVC(10*time.Second, tidy, target)
				theirs.add(special)
			})
		}
		t.add(fmt.Sprintf("%s (%d)", label, len(graphs)), seconds(ours.median()), seconds(theirs.median()),
			ours.with(ours.total()), theirs.with(theirs.total()), ratio(ours.total(), theirs.total()))
	}
	if installed("numvc") {
		var graphs []string
		for _, name := range b.family("cover-2000-4000") {
			graphs = append(graphs, b.randomGraph(name+".col"))
		}
		row("2,000 vertices, 4,000 edges", graphs, func(graph string) int {
			_, size := b.nuMVC(time.Second, graph, 0)
			return size
		})
	}
	row("BHOSLIB", b.public("vc/bhoslib/*.mis"), b.listedNumber)
	row("PACE 2019", b.public("vc/pace2019/*.gr"), b.listedNumber)
	return []table{t}
}

func large(b *bench) []table {
	const limit = 20 * time.Second
	t := newTable(fmt.Sprintf("psc's median over %s, and one run of the peer, 20 s each.", b.seedCount()), "Work", "psc", "Peer", "Its time")
	for _, board := range []struct {
		model string
		n     int
	}{{"queens", 1000}, {"latin", 100}} {
		ours := b.solveAll(limit, []string{b.model(board.model + ".ps")}, constant("n", board.n))
		theirs := b.clingo(limit, b.model(board.model+".lp"), constant("n", board.n))
		t.add(fmt.Sprintf("%s, n=%d", board.model, board.n), ours.with(ours.median()), "clingo", theirs.String())
	}
	for _, path := range b.public("satlib/hole/hole10.cnf") {
		var ours tally
		b.eachSeed(func(seed string) { ours.add(b.agree(path, b.solve(limit, path, "--seed", seed)).attempt) })
		t.add("Refute hole10", ours.with(ours.median()), "CaDiCaL", b.cadical(limit, b.tidyCNF(path)).String())
	}
	return []table{t}
}

func waerden(b *bench) []table {
	t := newTable(fmt.Sprintf("Splitting 1..n into blocks without an arithmetic progression: median over %s, 60 s each.", b.seedCount()),
		"Blocks", "Length", "n", "That n is", "psc")
	const published = "what WSAT(CC) reached"
	for _, problem := range []struct {
		blocks, length, n int
		about             string
	}{
		{2, 6, 341, published}, {3, 4, 193, published}, {4, 4, 416, published}, {5, 3, 125, published},
		{5, 3, 150, "in between"}, {5, 3, 170, "the record"},
	} {
		ours := b.solveAll(time.Minute, []string{b.model("waerden.ps")}, constant("n", problem.n), constant("k", problem.blocks), constant("length", problem.length))
		t.add(strconv.Itoa(problem.blocks), strconv.Itoa(problem.length), strconv.Itoa(problem.n), problem.about, ours.with(ours.median()))
	}
	return []table{t}
}
