package main

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

var clingoCost = regexp.MustCompile(`Optimization : (\d+)`)

func roster(b *bench) []table {
	const limit = 10 * time.Second
	example := b.writeExample("roster")
	var files []string
	var facts strings.Builder
	for _, name := range example.Files {
		if files = append(files, b.scratch(name)); strings.HasSuffix(name, ".csv") {
			for _, row := range strings.Fields(b.read(b.scratch(name)))[1:] {
				fmt.Fprintf(&facts, "%s(%s).\n", stem(name), row)
			}
		}
	}
	peer := []string{b.model("roster.lp"), b.write("roster-data.lp", facts.String())}

	var first, best tally
	objective := absent
	b.eachSeed(func(seed string) {
		first.add(b.solve(limit, append(files, "--seed", seed, "--target=1000000")...).attempt)
		a := b.solve(limit, append(files, "--seed", seed)...)
		if best.add(a.proof()); a.Objective != nil {
			objective = fmt.Sprint(*a.Objective)
		}
	})
	t := newTable(fmt.Sprintf("The roster example: 30 people, 4 weeks, 3 shifts. 10 s each; psc's times are medians of %s.", b.seedCount()),
		"Solver", "First roster", "Optimum proved", "Cost reached")
	t.add("psc", first.with(first.median()), best.with(best.median()), objective)
	for _, flags := range [][]string{nil, {"--opt-strategy=usc"}} {
		proof, said := b.peer(limit+time.Second, provedMark, append(append([]string{"clingo", "-q", "--time-limit=10"}, peer...), flags...)...)
		proof.seconds, objective = min(proof.seconds, limit.Seconds()), absent
		if match := clingoCost.FindSubmatch(said); match != nil {
			objective = string(match[1])
		}
		t.add(strings.Join(append([]string{"clingo"}, flags...), " "), b.clingo(limit, append(append(peer, "-n1"), flags...)...).String(), proof.String(), objective)
	}
	return []table{t, largerRosters(b)}
}
