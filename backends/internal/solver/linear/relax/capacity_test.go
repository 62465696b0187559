package relax

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/workertest"
)

const routes = `
stop(X) :- demand(X, _). road(X, Y) :- distance(X, Y, _). place(X) :- road(X, _).
pred next(place, place) : road.
int load(stop) in 0..20.
reached(0). reached(Y) :- reached(X), next(X, Y).
stop(X) -> 1 { next(X, _) } 1. stop(Y) -> 1 { next(_, Y) } 1. stop(X) -> reached(X).
minimize { next(X, Y) = D : distance(X, Y, D) }.
`

// The truth is a dynamic program over the sets of stops.
func TestRoutesWithCapacities(t *testing.T) {
	const stops, capacity = 8, 20
	phrasings := []string{
		"demand(Y, D) -> load(Y) >= D. stop(X), demand(Y, D), next(X, Y) -> load(Y) >= load(X) + D.",
		"demand(Y, D) -> load(Y) <= 20 - D. stop(X), demand(Y, D), next(X, Y) -> load(Y) <= load(X) - D.",
		"demand(X, D) -> load(X) + D <= 20. stop(Y), demand(X, D), next(X, Y) -> load(Y) >= load(X) + D.",
	}
	for seed := range 6 {
		random, model := rand.New(rand.NewPCG(uint64(seed), 0)), routes+phrasings[seed%3]
		var demand [stops + 1]int
		var distance [stops + 1][stops + 1]int
		for x := range distance {
			if demand[x] = 1 + random.IntN(12); x > 0 {
				model += fmt.Sprintf(" demand(%d, %d).", x, demand[x])
			}
			for y := range distance {
				if distance[x][y] = 1 + random.IntN(30) + 20*(1-min(x, y, 1)); x != y {
					model += fmt.Sprintf(" distance(%d, %d, %d).", x, y, distance[x][y])
				}
			}
		}
		known := map[[3]int]int{}
		var rest func(served, at, room int) int
		rest = func(served, at, room int) int {
			if served == 1<<stops-1 {
				return distance[at][0]
			}
			best, found := known[[3]int{served, at, room}]
			if found {
				return best
			}
			if best = math.MaxInt32; at != 0 {
				best = distance[at][0] + rest(served, 0, capacity)
			}
			for to := 1; to <= stops; to++ {
				if bit := 1 << (to - 1); served&bit == 0 && demand[to] <= room {
					best = min(best, distance[at][to]+rest(served|bit, to, room-demand[to]))
				}
			}
			known[[3]int{served, at, room}] = best
			return best
		}
		in := workertest.Run(t, Work, workertest.Ground(t, model, nil), 5e9, -portfolio.NoCost)
		if _, cost := in.Best(); cost != int64(rest(0, 0, capacity)) || !in.Outcome().Exhausted {
			t.Errorf("seed %d: cost %d and bound %d, want %d", seed, cost, in.Bound(), rest(0, 0, capacity))
		}
	}
}
