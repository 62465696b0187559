package stdlib_test

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestEverySchemaAgreesWithBruteForce(t *testing.T) {
	schemas, _ := library(t)
	for _, s := range schemas {
		meaning, tested := meanings[s.name]
		if !tested {
			t.Errorf("%s has no test", s.name)
			continue
		}
		guesses := map[[2]int][]candidate{} // by the sizes of the world
		t.Run(s.name, rapid.MakeCheck(func(t *rapid.T) {
			w := drawWorld(t, meaning.most)
			got := solveAll(t, `import "std/assign". import "`+s.module+`". `+meaning.model+"\n"+w.text())
			size := [2]int{w.n, w.m}
			if guesses[size] == nil {
				guesses[size] = candidates(t, meaning.model+"\n"+w.text())
			}
			var want []string
			for _, c := range guesses[size] {
				if meaning.holds(w, c.guess) {
					want = append(want, c.text)
				}
			}
			if slices.Sort(want); !slices.Equal(got, want) {
				t.Fatalf("on %s\ngot %v\nwant %v", w.text(), got, want)
			}
		}))
	}
}

// Two small circuits would also give each vertex one arc in and one out.
func TestCompleteGraphsHaveFactoriallyManyCircuits(t *testing.T) {
	circuits := solveAll(t, `import "std/graph". v(1..6). arc(X, Y) :- v(X), v(Y). pred f(v, v). apply hamiltonian(f, v, arc).`)
	if len(circuits) != 120 {
		t.Errorf("%d circuits, want 5! = 120", len(circuits))
	}
}

func TestACircuitNeverLeavesItsVertices(t *testing.T) {
	circuits := solveAll(t, `import "std/graph". all(1..4). v(1..3). arc(X, Y) :- v(X), all(Y). pred f(all, all). apply hamiltonian(f, v, arc).`)
	if len(circuits) != 2 {
		t.Errorf("%d circuits, want the triangle in each direction", len(circuits))
	}
}

// The counts are Cayley's, and the sums of the ways to order each subset of stops.
func TestKnownCounts(t *testing.T) {
	const network = `import "std/network". v(1..5). s(2..5). e(X, Y) :- v(X), v(Y), X < Y. `
	for model, want := range map[string]int{
		"pred f(v, v) : e. apply spanning_tree(f, v).": 125,
		"pred f(v, v) : e. apply tree(f, 1, joined).":  1 + 4 + 6*3 + 4*16 + 125,
		"pred f(v, v). apply tour(f, v, 1, visited).":  1 + 4 + 12 + 24 + 24,
		"pred f(v, v). apply routes(f, s, 1).":         24 + 36 + 12 + 1, // Lah numbers
	} {
		if got := len(solveAll(t, network+model)); got != want {
			t.Errorf("%s: %d solutions, want %d", model, got, want)
		}
	}
}

func TestSequencesTakeDatesAndDoubtGaps(t *testing.T) {
	const model = `import "std/sequence". p(ann). duty(on). pred f(p, day, duty). apply longest_run(f, p, day, duty, 2). `
	dates := model + "day(#2026-01-30..#2026-02-02)."
	if got := len(solveAll(t, dates)); got != 13 || len(load(t, dates).Warnings) > 0 {
		t.Errorf("%d solutions, want the 13 words of four bits without 111; warnings: %v", got, load(t, dates).Warnings)
	}
	warnings := load(t, model+"day(20260130; 20260131; 20260201; 20260202).").Warnings
	if len(warnings) != 1 || warnings[0].File != "test.ps" || !strings.Contains(warnings[0].Message, "after 20260131 comes 20260201") {
		t.Errorf("got %v", warnings)
	}
}

func TestTourDoubtsAnUnknownDepot(t *testing.T) {
	warnings := load(t, `import "std/network". p(a; b). pred f(p, p). apply tour(f, p, home, visited).`).Warnings
	if len(warnings) != 1 || warnings[0].Message != "the depot home is not among the places" {
		t.Errorf("got %v", warnings)
	}
}

func TestPrecedenceCrossesAGapInTheGrid(t *testing.T) {
	const model = `import "std/schedule". time(1..2; 5..6). task(a; b). duration(a, 2; b, 1). before(a, b).
		pred f(task, time). apply timed(f, time, duration). apply precedence(f, time, duration, before).`
	if got := solveAll(t, model); !slices.Equal(got, []string{"[[a 1] [b 5]]", "[[a 1] [b 6]]"}) {
		t.Errorf("got %v", got)
	}
}

func TestPrecedenceIsLinearInTheHorizon(t *testing.T) {
	size := func(horizon int) int {
		problem := load(t, fmt.Sprintf(`import "std/schedule". time(1..%d). task(a; b). duration(a, 3; b, 4). before(a, b).
			pred f(task, time). apply timed(f, time, duration). apply precedence(f, time, duration, before).`, horizon))
		var text strings.Builder
		if _, err := problem.Write(t.Context(), &text, ground.Format{Name: "plcc"}); err != nil {
			t.Fatal(err)
		}
		return text.Len()
	}
	if short, long := size(200), size(800); long > 6*short {
		t.Errorf("%d bytes for 200 times, and %d for 800", short, long)
	}
}

func load(t rapid.TB, model string) *ground.Problem {
	problem, err := ground.Load(context.Background(), []ground.Input{{Name: "test.ps", Text: []byte(model)}}, ground.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

var declarations = regexp.MustCompile(`pred f\(.*?\)\.|\b(?:me|day|duty|t)\([\d.]+\)\.|\n.*`)

type candidate struct {
	guess guess
	text  string
}

// candidates returns every set of rows of f, which it finds without the model's rules.
func candidates(t rapid.TB, model string) (all []candidate) {
	problem := load(t, strings.Join(declarations.FindAllString(model, -1), " "))
	for a := range theorytest.Assignments(problem.Theory.NumPublic()) {
		rows := problem.Names.Relations(a)[0].Rows
		all = append(all, candidate{guessOf(rows), fmt.Sprint(rows)})
	}
	return all
}

func guessOf(rows [][]ground.Value) guess {
	return func(args ...int) bool {
		return slices.ContainsFunc(rows, func(row []ground.Value) bool {
			return slices.EqualFunc(row, args, func(v ground.Value, n int) bool { return v == ground.Int(int64(n)) })
		})
	}
}

// solveAll returns the rows of f in each solution, sorted.
func solveAll(t rapid.TB, model string) (solutions []string) {
	problem := load(t, model+"\nshow f.")
	result, err := backends.Solve(context.Background(), problem.Theory, backends.Options{Backend: "cdcl", Models: backends.All})
	if err != nil {
		t.Fatal(err)
	}
	for _, solution := range result.Solutions {
		solutions = append(solutions, fmt.Sprint(problem.Names.Relations(solution.Assignment)[0].Rows))
	}
	slices.Sort(solutions)
	return solutions
}
