// Package workertest runs one worker of the portfolio by itself, for tests.
package workertest

import (
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// Ground returns the theory of a model.
func Ground(t testing.TB, model string, consts map[string]ground.Value) *plcc.Theory {
	t.Helper()
	problem, err := ground.Load(t.Context(), []ground.Input{{Name: "model.ps", Text: []byte(model)}}, ground.Options{Consts: consts})
	if err != nil {
		t.Fatal(err)
	}
	return problem.Theory
}

// Run stops a worker after the given work, or at a solution that costs at most enough.
func Run(t testing.TB, worker portfolio.Worker, theory *plcc.Theory, work, enough int64) *portfolio.Incumbent {
	t.Helper()
	job := &engine.Job{Theory: theory, Meter: &engine.Meter{}, Found: func(a plcc.Assignment) bool { return hybrid.Of(theory).Evaluate(a).Cost() > enough }}
	incumbent, err := portfolio.Alone(t.Context(), job, "test", worker, work)
	if err != nil {
		t.Fatal(err)
	}
	return incumbent
}

// CheckAnyTheory checks, by brute force, that a worker proves nothing false of random theories.
func CheckAnyTheory(t *testing.T, worker portfolio.Worker) {
	rapid.Check(t, func(r *rapid.T) {
		theory := theorytest.DrawHybrid(r, 1)
		bound := Run(t, worker, lower.Defer(theory, 0), 1_000_000, -portfolio.NoCost).Bound()
		for values := range theorytest.HybridSolutions(theory) {
			if values.Cost() < bound {
				r.Fatalf("bound %d above a cost of %d in\n%s", bound, values.Cost(), theorytest.HybridString(theory))
			}
		}
	})
}

// Phrasing is one way to write a problem.
type Phrasing struct {
	Model string
	// Kind is how a worker's description begins, without its numbers, and Whole whether it leaves no other rules.
	Kind  string
	Whole bool
}

// Phrasings reads a file of models. Its head belongs to all. A section "-- name --"
// is a part, and "-- name = parts: kind --" a model of those parts and its own text.
func Phrasings(t testing.TB, path string) map[string]Phrasing {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	sections := strings.Split(string(text), "\n-- ")
	parts, models := map[string]string{}, map[string]Phrasing{}
	for _, section := range sections[1:] {
		title, body, _ := strings.Cut(section, " --")
		name, recipe, isModel := strings.Cut(title, " = ")
		parts[name] = body
		if !isModel {
			continue
		}
		names, kind, _ := strings.Cut(recipe, ": ")
		for _, part := range strings.Fields(names) {
			body += parts[part]
		}
		kind, partial := strings.CutSuffix(kind, otherRules)
		models[name] = Phrasing{sections[0] + body + "\n", kind, !partial}
	}
	return models
}

const otherRules = " and other rules"

var leadingNumber = regexp.MustCompile(`^\d+ `)

// CheckPhrasings checks that a worker recognises each model of a file, and finds the
// optimum that CDCL proves, with a few values of the constant seed.
func CheckPhrasings(t *testing.T, worker portfolio.Worker, path string) {
	const seeds, work = 2, 200_000_000
	models := Phrasings(t, path)
	for _, name := range slices.Sorted(maps.Keys(models)) {
		t.Run(name, func(t *testing.T) {
			for seed := range int64(seeds) {
				p := models[name]
				theory := Ground(t, p.Model, map[string]ground.Value{"seed": ground.Int(seed)})
				exact := Run(t, cdcl.Work, theory, 0, -portfolio.NoCost)
				_, optimum := exact.Best()
				if !exact.Outcome().Exhausted || optimum == portfolio.NoCost {
					t.Fatalf("seed %d: no optimum to compare with", seed)
				}
				local := Run(t, worker, theory, work, optimum)
				if _, cost := local.Best(); cost != optimum || local.Bound() > optimum {
					t.Errorf("seed %d: cost %d and bound %d, but the optimum is %d", seed, cost, local.Bound(), optimum)
				}
				phrases := local.Outcome().Structure
				if !slices.ContainsFunc(phrases, func(phrase string) bool {
					return strings.HasPrefix(leadingNumber.ReplaceAllString(phrase, ""), p.Kind) && strings.HasSuffix(phrase, otherRules) != p.Whole
				}) {
					t.Errorf("seed %d: recognised %q", seed, phrases)
				}
			}
		})
	}
}
