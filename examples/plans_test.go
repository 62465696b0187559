package examples_test

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends"
)

func judgeJobShop(a *answer) {
	steps := a.table("jobshop/step.csv")
	starts, end := a.function(len(steps)), 0
	start := func(step []string) int { return number(starts[step[0]+" "+step[1]]) }
	for i, step := range steps {
		finish := start(step) + number(step[3])
		end = max(end, finish)
		for _, later := range steps[i+1:] {
			a.require(later[0] != step[0] || finish <= start(later), "a job's steps in order")
			a.require(later[2] != step[2] || finish <= start(later) || start(later)+number(later[3]) <= start(step), "one step at a time")
		}
	}
	a.require(a.status == backends.Optimal && a.objective == end, "the objective is the last finish")
	a.require(fitsBy(steps, map[string]int{}, end) && !fitsBy(steps, map[string]int{}, end-1), "no order of the steps ends sooner")
}

// fitsBy tries every order of the steps, given when each job and machine is free.
func fitsBy(steps [][]string, free map[string]int, deadline int) bool {
	work := map[string]int{}
	for _, step := range steps {
		for _, name := range []string{step[0], step[2]} {
			if work[name] += number(step[3]); free[name]+work[name] > deadline {
				return false
			}
		}
	}
	for i, step := range steps {
		if i > 0 && steps[i-1][0] == step[0] {
			continue
		}
		job, machine := free[step[0]], free[step[2]]
		finish := max(job, machine) + number(step[3])
		free[step[0]], free[step[2]] = finish, finish
		fits := finish <= deadline && fitsBy(slices.Concat(steps[:i], steps[i+1:]), free, deadline)
		if free[step[0]], free[step[2]] = job, machine; fits {
			return true
		}
	}
	return len(steps) == 0
}

func judgeDelivery(a *answer) {
	const room = 20
	sites := a.table("delivery/site.csv") // the depot is first
	index := func(name string) int {
		return slices.IndexFunc(sites, func(site []string) bool { return site[0] == name })
	}
	km := func(from, to int) int {
		east, north := number(sites[from][1])-number(sites[to][1]), number(sites[from][2])-number(sites[to][2])
		return max(east, -east) + max(north, -north)
	}
	next, total, served := map[int]int{}, 0, 0
	for _, leg := range a.rows {
		next[index(leg[0])] = index(leg[1])
		total += km(index(leg[0]), index(leg[1]))
	}
	trips := 0
	for _, leg := range a.rows {
		if leg[0] != "depot" {
			continue
		}
		trips++
		for at, load := index(leg[1]), 0; at != 0; at = next[at] {
			load += number(sites[at][3])
			a.require(load <= room && served>>at&1 == 0, "no overload, and no stop twice")
			served |= 1 << at
		}
	}
	everyStop := 1<<len(sites) - 2
	a.require(served == everyStop && len(a.rows) == len(sites)-1+trips, "every stop, and no other leg")

	// The shortest way on, by dynamic programming over the place, the load and the stops served.
	known := map[[3]int]int{}
	var shortest func(at, load, served int) int
	shortest = func(at, load, served int) int {
		if served == everyStop {
			return km(at, 0)
		}
		state := [3]int{at, load, served}
		if best, seen := known[state]; seen {
			return best
		}
		best := math.MaxInt
		if at != 0 {
			best = km(at, 0) + shortest(0, 0, served)
		}
		for to := 1; to < len(sites); to++ {
			if crates := number(sites[to][3]); served>>to&1 == 0 && load+crates <= room {
				best = min(best, km(at, to)+shortest(to, load+crates, served|1<<to))
			}
		}
		known[state] = best
		return best
	}
	a.require(a.status == backends.Optimal && a.objective == total && total == shortest(0, 0, 0), "the shortest trips")
}
