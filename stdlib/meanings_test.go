package stdlib_test

import (
	"fmt"
	"slices"
	"strings"
)

// meanings says in Go what each schema means.
var meanings = map[string]struct {
	most  int // members of a
	model string
	holds func(w *world, f guess) bool
}{
	"function":         {3, matrix + "apply function(f, a, b).", func(w *world, f guess) bool { return f.rows(w.n, w.m, 1, 1) }},
	"partial_function": {3, matrix + "apply partial_function(f, a, b).", func(w *world, f guess) bool { return f.rows(w.n, w.m, 0, 1) }},
	"all_different":    {3, matrix + "apply all_different(f, a, b).", func(w *world, f guess) bool { return f.columns(w.n, w.m, 0, 1) }},
	"all_different_within": {3, matrix + "apply all_different_within(f, r, b).", func(w *world, f guess) bool {
		return allPairs(w.n, w.m, func(group, v int) bool { return count(w.n, func(x int) bool { return w.r(group, x) && f(x, v) }) <= 1 })
	}},
	"injection":  {3, matrix + "apply injection(f, a, b).", func(w *world, f guess) bool { return f.rows(w.n, w.m, 1, 1) && f.columns(w.n, w.m, 0, 1) }},
	"surjection": {3, matrix + "apply surjection(f, a, b).", func(w *world, f guess) bool { return f.rows(w.n, w.m, 1, 1) && f.columns(w.n, w.m, 1, 9) }},
	"bijection":  {3, "pred f(a, a). apply bijection(f, a).", func(w *world, f guess) bool { return f.rows(w.n, w.n, 1, 1) && f.columns(w.n, w.n, 1, 1) }},

	"symmetric": {3, "apply symmetric(r, s). pred f(a, a). f(X, Y) -> s(X, Y).", func(w *world, f guess) bool {
		return allPairs(w.n, w.n, func(x, y int) bool { return !f(x, y) || w.edge(x, y) })
	}},
	"reachable": {4, subset + "from(1). apply reachable(r, from, s). f(X) -> s(X).", func(w *world, f guess) bool {
		return all(w.n, func(x int) bool { return !f(x) || slices.Contains(spread(w.n, 1, w.r), x) })
	}},
	"coloring": {3, matrix + "apply coloring(f, a, r, b).", func(w *world, f guess) bool {
		return f.rows(w.n, w.m, 1, 1) && allPairs(w.n, w.n, func(x, y int) bool { return x == y || !w.r(x, y) || f.value(x) != f.value(y) })
	}},
	"cover": {4, subset + "apply cover(f, r).", func(w *world, f guess) bool {
		return allPairs(w.n, w.n, func(x, y int) bool { return !w.r(x, y) || f(x) || f(y) })
	}},
	"independent": {4, subset + "apply independent(f, r).", func(w *world, f guess) bool {
		return allPairs(w.n, w.n, func(x, y int) bool { return !w.r(x, y) || !f(x) || !f(y) })
	}},
	"dominating": {4, subset + "apply dominating(f, a, r).", func(w *world, f guess) bool {
		return all(w.n, func(x int) bool { return f(x) || count(w.n, func(y int) bool { return w.edge(x, y) && f(y) }) > 0 })
	}},
	"hamiltonian": {3, "pred f(a, a). apply hamiltonian(f, a, r).", func(w *world, f guess) bool {
		return f.rows(w.n, w.n, 1, 1) && f.columns(w.n, w.n, 1, 1) && all(w.n, func(x int) bool { return w.r(x, f.value(x)) }) &&
			len(spread(w.n, 1, func(x, y int) bool { return f(x, y) })) == w.n
	}},
	"connected": {4, subset + "apply connected(f, a, r).", func(w *world, f guess) bool {
		chosen := count(w.n, func(x int) bool { return f(x) })
		return all(w.n, func(from int) bool {
			return !f(from) || len(spread(w.n, from, func(x, y int) bool { return w.edge(x, y) && f(y) })) == chosen
		})
	}},

	"tree": {3, "pred f(a, a). apply tree(f, 1, joined). r(X, X) -> joined(X).", func(w *world, f guess) bool {
		return w.joined(f) != nil && all(w.n, func(x int) bool { return !w.r(x, x) || slices.Contains(w.joined(f), x) })
	}},
	"spanning_tree": {3, "pred f(a, a). apply spanning_tree(f, a).", func(w *world, f guess) bool { return len(w.joined(f)) == w.n }},
	"tour": {3, "pred f(a, a). apply tour(f, a, 1, visited). r(X, X) -> visited(X).", func(w *world, f guess) bool {
		trips, sound := w.trips(f)
		return sound && len(trips) <= 1 && all(w.n, func(x int) bool { return x == 1 || !w.r(x, x) || f.value(x) != 0 })
	}},
	"routes": {3, routed, func(w *world, f guess) bool {
		trips, sound := w.trips(f)
		return sound && len(slices.Concat(trips...)) == w.n-1
	}},
	"route_capacity": {3, routed + "demand(X, D) :- stop(X), duration(X, D). apply route_capacity(f, demand, hi).", func(w *world, f guess) bool {
		trips, sound := w.trips(f)
		return sound && len(slices.Concat(trips...)) == w.n-1 && all(len(trips), func(trip int) bool {
			load := 0
			for _, stop := range trips[trip-1] {
				load += w.duration[stop]
			}
			return load <= w.hi
		})
	}},

	"spread":   {3, loaded + "apply spread(load, a, gap). gap = lo.", func(w *world, f guess) bool { return w.gap(f) == w.lo }},
	"balanced": {3, loaded + "apply balanced(load, a, hi).", func(w *world, f guess) bool { return w.gap(f) <= w.hi }},
	"deviation": {3, loaded + "apply deviation(load, duration, total). total = hi.", func(w *world, f guess) bool {
		total := 0
		for i, load := range w.loads(f) {
			total += max(load-w.duration[i+1], w.duration[i+1]-load)
		}
		return total == w.hi
	}},

	"consecutive_times":     {3, subset + "apply consecutive_times(a).", func(*world, guess) bool { return true }},
	"personal_window":       {1, roster + "limits(1, 3, lo, hi). apply personal_window(f, day, duty, limits).", windows},
	"personal_longest_run":  {1, roster + "limit(1, hi; 2, 0). apply personal_longest_run(f, day, me, limit).", longRuns},
	"personal_shortest_run": {1, roster + "limit(1, lo; 2, 5). apply personal_shortest_run(f, day, duty, limit).", shortRuns},
	"window":                {1, roster + "apply window(f, me, day, duty, 3, lo, hi).", windows},
	"longest_run":           {1, roster + "apply longest_run(f, me, day, me, hi).", longRuns},
	"shortest_run":          {1, roster + "apply shortest_run(f, me, day, duty, lo).", shortRuns},
	"forbid_succession": {2, roster + "apply forbid_succession(f, r).", func(w *world, f guess) bool {
		return f.duties() != "" && allPairs(2, 2, func(x, y int) bool { return !w.r(x, y) || !strings.Contains(f.duties(), fmt.Sprint(10*x+y)) })
	}},

	"timed": {3, tasks, (*world).timed},
	"precedence": {3, tasks + "apply precedence(f, t, duration, r).", func(w *world, f guess) bool {
		return w.timed(f) && allPairs(w.n, w.n, func(x, y int) bool { return !w.r(x, y) || f.value(x)+w.duration[x] <= f.value(y) })
	}},
	"no_overlap": {3, tasks + "apply no_overlap(f, t, duration, r).", func(w *world, f guess) bool {
		return w.timed(f) && allPairs(w.n, 3, func(resource, time int) bool {
			return count(w.n, func(x int) bool { return w.r(x, resource) && w.running(f, x, time) }) <= 1
		})
	}},
	"capacity": {3, tasks + "needs(X, power, X) :- a(X). supply(power, lo + hi). apply capacity(f, t, duration, needs, supply).", func(w *world, f guess) bool {
		return w.timed(f) && all(3, func(time int) bool {
			load := 0
			for x := 1; x <= w.n; x++ {
				if w.running(f, x, time) {
					load += x
				}
			}
			return load <= w.lo+w.hi
		})
	}},

	"successor": {3, "s(X) :- r(X, X). apply successor(s, next). pred f(a, a). f(X, Y) -> next(X, Y).", func(w *world, f guess) bool {
		return allPairs(w.n, w.n, func(x, y int) bool {
			return !f(x, y) || x < y && w.r(x, x) && w.r(y, y) && count(y-1, func(z int) bool { return z > x && w.r(z, z) }) == 0
		})
	}},
	"value_precedence": {3, matrix + "apply function(f, a, b). apply value_precedence(f, a, b).", func(w *world, f guess) bool {
		highest := 0
		return f.rows(w.n, w.m, 1, 1) && all(w.n, func(x int) bool {
			inOrder := f.value(x) <= highest+1
			highest = max(highest, f.value(x))
			return inOrder
		})
	}},
	"lex_order": {3, matrix + "apply lex_order(f, a, b).", func(w *world, f guess) bool {
		row := func(x int) string { return fmt.Sprint(f(x, 1), f(x, 2), f(x, 3)) }
		return all(w.n-1, func(x int) bool { return row(x) <= row(x+1) })
	}},
}

func windows(w *world, f guess) bool {
	return f.duties() != "" && all(3, func(first int) bool {
		worked := 3 - strings.Count(f.duties()[first-1:first+2], "0")
		return w.lo <= worked && worked <= w.hi
	})
}

func longRuns(w *world, f guess) bool {
	return f.duties() != "" && !strings.Contains(f.duties(), strings.Repeat("1", w.hi+1))
}

func shortRuns(w *world, f guess) bool {
	runs := strings.Split(f.duties(), "0")
	return f.duties() != "" && all(len(runs)-2, func(i int) bool { return runs[i] == "" || len(runs[i]) >= w.lo })
}
