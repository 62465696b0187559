package route

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/workertest"
)

func TestPhrasingsOfRoutes(t *testing.T) { workertest.CheckPhrasings(t, Work, "testdata/routes.txt") }

func TestPhrasingsOfTrees(t *testing.T) { workertest.CheckPhrasings(t, Work, "testdata/trees.txt") }

func TestAnyTheory(t *testing.T) { workertest.CheckAnyTheory(t, Work) }

const far = 1 << 40

// randomGraph has a ring, so that there is a tour, and other arcs with the given chance.
func randomGraph(r *rand.Rand, n int, symmetric bool, density float64) (lengths [][]int64, facts string) {
	var text strings.Builder
	for range n {
		lengths = append(lengths, slices.Repeat([]int64{far}, n))
	}
	for a := range n {
		for b := range n {
			if a != b && (b == (a+1)%n || r.Float64() < density) {
				lengths[a][b] = r.Int64N(100)
				if symmetric {
					lengths[b][a] = lengths[a][b]
				}
			}
		}
	}
	for a, row := range lengths {
		for b, length := range row {
			if length < far {
				fmt.Fprintf(&text, "road(%d, %d). length(%d, %d, %d).\n", a, b, a, b, length)
			}
		}
	}
	return lengths, text.String() + fmt.Sprintf(`place(0..%d).
		pred next(place, place) : road.
		reached(0).
		reached(Y) :- reached(X), next(X, Y).
		minimize { next(X, Y) = D : length(X, Y, D) }.
		`, n-1)
}

// circuits returns, for each set of nodes, the shortest circuit through just those
// and node 0, by the recurrence of Held and Karp.
func circuits(lengths [][]int64) []int64 {
	n := len(lengths)
	paths, closed := make([][]int64, 1<<n), slices.Repeat([]int64{far}, 1<<n)
	for set := 2; set < 1<<n; set += 2 {
		paths[set] = slices.Repeat([]int64{far}, n)
		for v := 1; v < n; v++ {
			if set == 1<<v {
				paths[set][v] = lengths[0][v]
			}
			for u := 1; u < n && set>>v&1 == 1 && set != 1<<v; u++ {
				paths[set][v] = min(paths[set][v], paths[set&^(1<<v)][u]+lengths[u][v])
			}
			closed[set] = min(closed[set], paths[set][v]+lengths[v][0])
		}
	}
	return closed
}

func checkOptimum(t *testing.T, model string, optimum int64) {
	t.Helper()
	if optimum >= far {
		optimum = portfolio.NoCost
	}
	if _, cost := workertest.Run(t, Work, workertest.Ground(t, model, nil), 100_000_000, optimum).Best(); cost != optimum {
		t.Errorf("cost %d, want %d, of\n%s", cost, optimum, model)
	}
}

func TestToursAreShortest(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 24 {
		lengths, model := randomGraph(r, 3+i%12, i%2 == 0, []float64{1, 1, 0.3}[i%3])
		checkOptimum(t, model+`place(X) -> 1 { next(X, _) } 1. place(X) -> 1 { next(_, X) } 1. place(X) -> reached(X).`, circuits(lengths)[1<<len(lengths)-2])
	}
}

func TestRoutesAreShortest(t *testing.T) {
	const n, room, trucks = 9, 20, 3
	r := rand.New(rand.NewPCG(2, 1))
	for i := range 12 {
		lengths, model := randomGraph(r, n, i%2 == 0, 1)
		loads, trips := make([]int, 1<<n), circuits(lengths)
		for v := 1; v < n; v++ {
			loads[1<<v] = 1 + r.IntN(11)
			model += fmt.Sprintf("demand(%d, %d).\n", v, loads[1<<v])
		}
		best := slices.Repeat([]int64{far}, 1<<n)
		for set := 2; set < 1<<n; set += 2 {
			loads[set] = loads[set&-set] + loads[set&(set-1)]
		}
		best[0] = 0
		for range trucks {
			for set := 1<<n - 2; set > 0; set -= 2 {
				for trip := set; trip > 0; trip = (trip - 1) & set {
					if loads[trip] <= room {
						best[set] = min(best[set], best[set&^trip]+trips[trip])
					}
				}
			}
		}
		checkOptimum(t, model+fmt.Sprintf(`customer(X) :- demand(X, _).
			int load(customer) in 0..%d.
			customer(X) -> 1 { next(X, _) } 1. customer(X) -> 1 { next(_, X) } 1. customer(X) -> reached(X).
			{ next(0, _) } %d.
			demand(Y, D) -> load(Y) >= D.
			customer(X), demand(Y, D), next(X, Y) -> load(Y) >= load(X) + D.`, room, trucks), best[1<<n-2])
	}
}

func TestTreesAreLightest(t *testing.T) {
	const n = 13
	r := rand.New(rand.NewPCG(3, 1))
	for i := range 20 {
		lengths, model := randomGraph(r, n, i%2 == 0, 0.2)
		terminals := (r.IntN(1<<n)&r.IntN(1<<n) | 1<<(n/2)) &^ 1
		// trees[set] is the lightest tree on just those nodes: some node of it is a leaf.
		trees, optimum := slices.Repeat([]int64{far}, 1<<n), int64(far)
		trees[1] = 0
		for set := 1; set < 1<<n; set += 2 {
			for leaves := uint(set &^ 1); leaves > 0; leaves &= leaves - 1 {
				leaf := bits.TrailingZeros(leaves)
				for others := uint(set); others > 0; others &= others - 1 {
					trees[set] = min(trees[set], trees[set&^(1<<leaf)]+lengths[bits.TrailingZeros(others)][leaf])
				}
			}
			if set&terminals == terminals {
				optimum = min(optimum, trees[set])
			}
		}
		for v := range n {
			if terminals>>v&1 == 1 {
				model += fmt.Sprintf("-> reached(%d).\n", v)
			}
		}
		checkOptimum(t, model, optimum)
	}
}
