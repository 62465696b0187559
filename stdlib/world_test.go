package stdlib_test

import (
	"fmt"
	"slices"

	"pgregory.net/rapid"
)

// world is the random data that every schema is tried on.
type world struct {
	n, m     int             // a(1..n), b(1..m)
	pairs    map[[2]int]bool // r, over a
	duration [5]int          // by member of a
	lo, hi   int
}

func drawWorld(t *rapid.T, most int) *world {
	w := &world{
		n: rapid.IntRange(1, most).Draw(t, "n"), m: rapid.IntRange(1, 3).Draw(t, "m"), pairs: map[[2]int]bool{},
		lo: rapid.IntRange(0, 3).Draw(t, "lo"), hi: rapid.IntRange(0, 3).Draw(t, "hi"),
	}
	for x := 1; x <= w.n; x++ {
		w.duration[x] = rapid.IntRange(0, 2).Draw(t, "duration")
		for y := 1; y <= w.n; y++ {
			w.pairs[[2]int{x, y}] = rapid.Bool().Draw(t, "pair")
		}
	}
	return w
}

func (w *world) r(x, y int) bool    { return w.pairs[[2]int{x, y}] }
func (w *world) edge(x, y int) bool { return w.r(x, y) || w.r(y, x) }

func (w *world) text() string {
	text := fmt.Sprintf("a(1..%d). b(1..%d). const lo = %d. const hi = %d. r(1..0, 1).\n", w.n, w.m, w.lo, w.hi)
	for x := 1; x <= w.n; x++ {
		text += fmt.Sprintf("duration(%d, %d).", x, w.duration[x])
		for y := 1; y <= w.n; y++ {
			if w.r(x, y) {
				text += fmt.Sprintf(" r(%d, %d).", x, y)
			}
		}
	}
	return text
}

// guess says which atoms of the decision predicate f are true.
type guess func(args ...int) bool

func count(n int, holds func(int) bool) (total int) {
	for i := 1; i <= n; i++ {
		if holds(i) {
			total++
		}
	}
	return total
}

func all(n int, holds func(int) bool) bool { return count(n, holds) == max(n, 0) }

func allPairs(n, m int, holds func(x, y int) bool) bool {
	return all(n, func(x int) bool { return all(m, func(y int) bool { return holds(x, y) }) })
}

// rows and columns bound the true atoms in each line of an n by m matrix.
func (f guess) rows(n, m, least, most int) bool {
	return all(n, func(x int) bool {
		total := count(m, func(y int) bool { return f(x, y) })
		return least <= total && total <= most
	})
}

func (f guess) columns(n, m, least, most int) bool {
	return guess(func(args ...int) bool { return f(args[1], args[0]) }).rows(m, n, least, most)
}

// value returns the first y with f(x, y), or 0.
func (f guess) value(x int) int {
	for y := 1; y <= 4; y++ {
		if f(x, y) {
			return y
		}
	}
	return 0
}

// spread returns the members of 1..n that steps lead to from start.
func spread(n, start int, step func(x, y int) bool) []int {
	reached := []int{start}
	for i := 0; i < len(reached); i++ {
		for y := 1; y <= n; y++ {
			if step(reached[i], y) && !slices.Contains(reached, y) {
				reached = append(reached, y)
			}
		}
	}
	return reached
}

const (
	matrix = "pred f(a, b). "
	subset = "pred f(a). "
	// One person has at most one of two duties on each of five days.
	roster = "me(1). day(1..5). duty(1..2). pred f(me, day, duty). day(D) -> { f(1, D, _) } 1. "
	loaded = matrix + "let load(X) = #count { Y : f(X, Y) } :- a(X). "
	routed = "pred f(a, a). stop(X) :- a(X), X > 1. apply routes(f, stop, 1). "
	tasks  = "t(1..3). pred f(a, t). apply timed(f, t, duration). "
)

// duties writes the roster as five digits, with 0 for none, or "" if a day has two.
func (f guess) duties() string {
	var text string
	for day := 1; day <= 5; day++ {
		if f(1, day, 1) && f(1, day, 2) {
			return ""
		}
		text += fmt.Sprint(count(1, func(int) bool { return f(1, day, 1) }) + 2*count(1, func(int) bool { return f(1, day, 2) }))
	}
	return text
}

func (w *world) timed(f guess) bool {
	return f.rows(w.n, 3, 1, 1) && all(w.n, func(x int) bool { return f.value(x)+w.duration[x]-1 <= 3 })
}

func (w *world) running(f guess, task, time int) bool {
	return f.value(task) <= time && time < f.value(task)+w.duration[task]
}

// joined returns the vertices that the edges of f join to the first, or nil unless they are a tree that holds them all.
func (w *world) joined(f guess) []int {
	vertices := spread(w.n, 1, func(x, y int) bool { return f(x, y) || f(y, x) })
	edges := 0
	for x := 1; x <= w.n; x++ {
		edges += count(w.n, func(y int) bool { return f(x, y) })
	}
	if edges != len(vertices)-1 {
		return nil
	}
	return vertices
}

// trips returns the stops of each trip from the first vertex, and whether f is just such trips.
func (w *world) trips(f guess) (trips [][]int, sound bool) {
	unused := 0
	for x := 1; x <= w.n; x++ {
		unused += count(w.n, func(y int) bool { return f(x, y) })
	}
	seen := map[int]bool{}
	for first := 2; first <= w.n; first++ {
		if !f(1, first) {
			continue
		}
		var stops []int
		for at := first; at != 1; at = f.value(at) {
			if at == 0 || seen[at] {
				return nil, false
			}
			seen[at], stops = true, append(stops, at)
		}
		trips, unused = append(trips, stops), unused-len(stops)-1
	}
	return trips, unused == 0
}

// loads returns how many atoms are true in each row of the matrix f.
func (w *world) loads(f guess) (loads []int) {
	for x := 1; x <= w.n; x++ {
		loads = append(loads, count(w.m, func(y int) bool { return f(x, y) }))
	}
	return loads
}

func (w *world) gap(f guess) int { return slices.Max(w.loads(f)) - slices.Min(w.loads(f)) }
