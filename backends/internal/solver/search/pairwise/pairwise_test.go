package pairwise

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
)

// build makes a graph from each variable's values, and a symmetric relation on them.
func build(values [][]int, clash func(v, a, w, b int) bool) *Graph {
	first, owner, conflicts := []slot{0}, []variable{}, flat.Lists[slot]{}
	for v := range values {
		owner = append(owner, slices.Repeat([]variable{variable(v)}, len(values[v]))...)
		first = append(first, slot(len(owner)))
	}
	value := func(at int) int { return values[owner[at]][slot(at)-first[owner[at]]] }
	for at, v := range owner {
		var list []slot
		for other, w := range owner {
			if v != w && clash(int(v), value(at), int(w), value(other)) {
				list = append(list, slot(other))
			}
		}
		conflicts.Push(list)
	}
	return NewGraph(first, owner, conflicts)
}

// drawGraph returns a colouring, with or without lists, or one whose colours must also differ by two.
func drawGraph(t *rapid.T) *Graph {
	n, colours := rapid.IntRange(2, 7).Draw(t, "vertices"), rapid.IntRange(2, 5).Draw(t, "colours")
	values, lists := make([][]int, n), rapid.Bool().Draw(t, "lists")
	for v := range values {
		for c := range colours {
			if !lists || c >= colours-2 || rapid.Bool().Draw(t, "open") {
				values[v] = append(values[v], c)
			}
		}
	}
	gaps := rapid.SliceOfN(rapid.IntRange(0, rapid.IntRange(1, 2).Draw(t, "widest")), n*n, n*n).Draw(t, "gaps")
	return build(values, func(v, a, w, b int) bool { return max(a-b, b-a) < gaps[n*min(v, w)+max(v, w)] })
}

func faultsOf(g *Graph, taken []slot) (faults int) {
	for v, at := range taken {
		for _, other := range taken[:v] {
			if slices.Contains(g.conflicts.Of(at), other) {
				faults++
			}
		}
	}
	return faults
}

func solvable(g *Graph, taken []slot) bool {
	v := len(taken)
	if faultsOf(g, taken) > 0 || v == int(g.variables()) {
		return faultsOf(g, taken) == 0
	}
	for at := g.first[v]; at < g.first[v+1]; at++ {
		if solvable(g, append(taken, at)) {
			return true
		}
	}
	return false
}

func searches(g *Graph, seed uint64) map[string]Search {
	all := map[string]Search{"partial": NewPartial(g, g.first[:g.variables()], engine.NewRand(seed, 0))}
	if memetic, _ := NewMemetic(g, engine.NewRand(seed, 0)); memetic != nil {
		all["memetic"] = memetic
	}
	return all
}

func TestSearchesAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		for name, search := range searches(g, 1) {
			search.Advance(2_000_000, math.MaxInt64)
			taken, faults := search.Best()
			for v, at := range taken {
				if g.owner[at] != variable(v) {
					t.Fatalf("%s gives slot %d to variable %d", name, at, v)
				}
			}
			if want := solvable(g, nil); faults == 0 != want || want && faultsOf(g, taken) > 0 {
				t.Fatalf("%s ends at %v with %d faults; solvable: %v", name, taken, faults, want)
			}
		}
	})
}

func TestTabuCountsItsFaults(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, random := drawGraph(t), engine.NewRand(1, 0)
		search := newTabu(g, &random)
		search.begin(slices.Clone(g.first[:g.variables()]))
		fewest := search.faults
		for range 300 {
			if search.step(); search.faults != faultsOf(g, search.taken) || search.faults == 0 != (search.troubled.Len() == 0) {
				t.Fatalf("%v has %d faults, and %v are troubled", search.taken, search.faults, search.troubled.Items())
			}
			fewest = min(fewest, search.faults)
		}
		if taken, faults := search.end(); faults != fewest || faultsOf(g, taken) != fewest {
			t.Fatalf("ends at %v with %d faults, not %d", taken, faults, fewest)
		}
	})
}

func TestPartialSurvivesHeavyWeights(t *testing.T) {
	g := build(slices.Repeat([][]int{{0, 1, 2}}, 5), func(_, a, _, b int) bool { return a == b })
	p := NewPartial(g, g.first[:5], engine.NewRand(1, 0)).(*partial)
	p.heaviest = 20
	p.Advance(1_000_000, math.MaxInt64)
	want := make([]int32, len(g.owner))
	for v, at := range p.taken {
		for _, other := range g.conflicts.Of(at) {
			if p.active[at] {
				want[other] += p.weight[v]
			}
		}
	}
	if !slices.Equal(p.harm, want) || slices.Max(p.weight) >= p.heaviest {
		t.Errorf("harm %v, want %v; weights %v", p.harm, want, p.weight)
	}
}

// The queens graph of order 8 needs 9 colours.
func TestSearchesColourTheQueensGraph(t *testing.T) {
	g := build(slices.Repeat([][]int{{0, 1, 2, 3, 4, 5, 6, 7, 8}}, 64), func(v, a, w, b int) bool {
		rows, columns := v/8-w/8, v%8-w%8
		return a == b && (rows*columns == 0 || rows == columns || rows == -columns)
	})
	all := searches(g, 1)
	if len(all) != 2 {
		t.Fatal("the colours are not found to be classes")
	}
	for name, search := range all {
		search.Advance(1_000_000_000, math.MaxInt64)
		if taken, faults := search.Best(); faults > 0 || faultsOf(g, taken) > 0 {
			t.Errorf("%s leaves %d faults", name, faults)
		}
	}
}

func TestCrossingIgnoresTheNamesOfClasses(t *testing.T) {
	g := build(slices.Repeat([][]int{{0, 1, 2}}, 9), func(_, a, _, b int) bool { return a == b })
	var parents [2][]slot
	for v, class := range []slot{0, 0, 1, 0, 2, 1, 1, 0, 2} {
		parents[0], parents[1] = append(parents[0], g.first[v]+class), append(parents[1], g.first[v]+(class+1)%3)
	}
	random, found := engine.NewRand(1, 0), findClasses(g)
	if child := found.cross(parents, &random); found.agreement(parents[0], child) != 9 || found.agreement(child, parents[1]) != 9 {
		t.Errorf("one partition under two names gives %v", child)
	}
}
