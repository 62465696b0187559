package backends

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// In these statements, ? is a small number and ~ may be a negation.
var (
	corpusRules = []string{
		"1 { f(X, _) } 1.", "{ f(_, V) } ?.", "1 { f(_, V) } 1.", "? { p(_) } ?.", "~? { f(_, _) } ?.",
		"e(X, Y), f(X, V), f(Y, V) -> .", "e(X, Y) -> ~p(X) | ~p(Y).", "~p(X) -> ~f(X, _).", "f(X, V), V < ? -> ~p(X + 1).",
		"~p(?) | ~f(?, ?).", "? { ~p(X) = X - ? : t(X); f(X, V) = V + ? : e(X, _), v(V) } ? + 4.",
		"t(X), ? { p(Y) : e(X, Y) } -> { f(X, _); ~p(X) } ?.",
	}
	corpusGoals = []string{
		"minimize { ~p(X) = X + ? : t(X) }.", "maximize { f(X, V) = X * V - ? : t(X), v(V) }.",
		"soft ? : e(X, Y), f(X, V) -> ~f(Y, V).", "soft X : ~? { f(X, _); p(X) } ?.",
	}
)

func drawProgram(t *rapid.T, withGoals bool) *ground.Problem {
	statements := rapid.SliceOfN(rapid.SampledFrom(corpusRules), 1, 3).Draw(t, "rules")
	if withGoals {
		statements = append(statements, rapid.SliceOfN(rapid.SampledFrom(corpusGoals), 1, 2).Draw(t, "goals")...)
	}
	text := "t(1..3). v(1..2). e(?, ?; 1, ?; ?, 3). pred p(t). pred f(t, v). var t X, Y. var v V.\n" + strings.Join(statements, "\n")
	for strings.ContainsAny(text, "?~") {
		text = strings.Replace(text, "?", fmt.Sprint(rapid.IntRange(1, 3).Draw(t, "number")), 1)
		text = strings.Replace(text, "~", rapid.SampledFrom([]string{"", "not "}).Draw(t, "sign"), 1)
	}
	t.Log(text)
	return loadText(t, "corpus.ps", []byte(text))
}

func loadText(t *rapid.T, name string, text []byte) *ground.Problem {
	problem, err := ground.Load(t.Context(), []ground.Input{{Name: name, Text: text}}, ground.Options{})
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return problem
}

// travel writes the problem in a random format and encoding and reads it back, or leaves it as it is.
func travel(t *rapid.T, problem *ground.Problem) *plcc.Theory {
	roads := []string{"", "plcc", "cnf", "opb", "knf"}
	if problem.Theory.Sense() != plcc.Satisfy {
		roads = []string{"", "wcnf", "wcnf-old", "opb"}
	}
	format := ground.Format{Name: rapid.SampledFrom(roads).Draw(t, "format")}
	if format.Name == "" {
		return problem.Theory
	}
	if strings.Contains(format.Name, "cnf") {
		format.Encoding = rapid.SampledFrom(ground.Encodings()).Draw(t, "encoding")
	}
	var text bytes.Buffer
	if _, err := problem.Write(t.Context(), &text, format); err != nil {
		t.Fatal(err)
	}
	return loadText(t, "corpus."+strings.TrimSuffix(format.Name, "-old"), text.Bytes()).Theory
}

func TestOneCorpusOnEveryRoad(t *testing.T) {
	eachBackend(t, func(t *rapid.T, b backend, options Options) {
		problem := drawProgram(t, rapid.Bool().Draw(t, "objective"))
		original, atoms := problem.Theory, problem.Names.Shown()
		solutions := theorytest.Solutions(original)
		counting := original.Sense() == plcc.Satisfy && b.has(enumerates)
		if counting {
			options.Models, options.Project = All, atoms
		}
		result := solve(t, travel(t, problem), options)
		if result == nil {
			return
		}
		for _, solution := range result.Solutions {
			if !original.Satisfied(solution.Assignment) {
				t.Fatalf("%v is no solution of the program", solution.Assignment)
			}
		}
		cost, _ := theorytest.Optimum(original)
		switch {
		case result.Status == Unsatisfiable && len(solutions) > 0,
			result.Status == Optimal && *result.Objective != original.Sense().Objective(cost),
			b.has(complete) && (result.Status == Unknown || result.Objective != nil && result.Status != Optimal),
			counting && !slices.Equal(seen(assignments(result.Solutions), atoms), seen(solutions, atoms)):
			t.Fatalf("got %+v, but there are %d solutions, the best at cost %d", result, len(solutions), cost)
		}
	})
}
