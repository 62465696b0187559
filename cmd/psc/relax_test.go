package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// drawnRule is a rule over p(0..5), with a judge that says of a set of atoms
// whether it breaks the rule, and by how many halves.
type drawnRule struct {
	text  string
	judge func(set uint) (broken bool, halves int)
}

func drawRule(random *rand.Rand) drawnRule {
	weights, terms := make([]int, 6), []string{}
	for i := range weights {
		weights[i] = random.IntN(7)
		terms = append(terms, fmt.Sprintf("%v * #count { X : p(X), X = %d }", float64(weights[i])/2, i))
	}
	sum := func(set uint) (halves int) {
		for i, weight := range weights {
			halves += weight * int(set>>i&1)
		}
		return halves
	}
	bound, atom, total := random.IntN(9), random.IntN(6), strings.Join(terms, " + ")
	has := func(set uint) bool { return set>>atom&1 == 1 }
	over := func(halves int) (bool, int) { return halves > 0, max(halves, 0) }
	rules := []drawnRule{
		{fmt.Sprintf("-> p(%d).", atom), func(set uint) (bool, int) { return !has(set), 0 }},
		{fmt.Sprintf("-> %s <= %d.", total, bound/2), func(set uint) (bool, int) { return over(sum(set) - bound/2*2) }},
		{fmt.Sprintf("-> %s >= %d.", total, bound), func(set uint) (bool, int) { return over(2*bound - sum(set)) }},
		{fmt.Sprintf("-> %s = %d.", total, bound), func(set uint) (bool, int) { return over(max(sum(set)-2*bound, 2*bound-sum(set))) }},
		{fmt.Sprintf("p(%d) -> %s >= %d.", atom, total, bound), func(set uint) (bool, int) { return over(int(set>>atom&1) * (2*bound - sum(set))) }},
	}
	return rules[random.IntN(len(rules))]
}

func TestRelaxAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(25) {
		random, folder := rand.New(rand.NewPCG(seed, 0)), t.TempDir()
		model, rules := "n(0..5). pred p(n). minimize { p(X) = X + 1 : n(X) }.\n", make([]drawnRule, 6)
		for i := range rules {
			rules[i] = drawRule(random)
			model += rules[i].text + "\n"
		}
		best := []int{len(rules) + 1}
		for set := range uint(1 << 6) {
			costs := make([]int, 3)
			for _, rule := range rules {
				if broken, halves := rule.judge(set); broken {
					costs[0], costs[1] = costs[0]+1, costs[1]+halves
				}
			}
			for i := range 6 {
				costs[2] += (i + 1) * int(set>>i&1)
			}
			if slices.Compare(costs, best) < 0 {
				best = costs
			}
		}
		must(t, os.WriteFile(filepath.Join(folder, "model.ps"), []byte(model), 0o666))
		got := psc(t, folder, "relax", "model.ps", "--format", "json", "--threads", "1", "--time-limit", "5m")
		var answer struct {
			Objective int
			Relaxed   struct {
				Count  int
				Least  bool
				Broken []struct{ Instances []struct{ Miss float64 } }
			}
		}
		if err := json.Unmarshal([]byte(got.stdout), &answer); err != nil {
			t.Fatal(model, got)
		}
		costs := []int{answer.Relaxed.Count, 0, answer.Objective}
		for _, rule := range answer.Relaxed.Broken {
			costs[1] += int(2 * rule.Instances[0].Miss)
		}
		if !slices.Equal(costs, best) || !answer.Relaxed.Least {
			t.Errorf("%sgot %v, want %v: %s", model, costs, best, got.stdout)
		}
	}
}
