package examples_test

import (
	"context"
	"encoding/csv"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/ground/plcc"
	"github.com/psc-lang/psc/internal/catalog"
)

// answer is an example's solution, as text, for a judge that knows nothing of the model.
type answer struct {
	*testing.T
	status    backends.Status
	objective int
	rows      [][]string // of the first shown predicate

	problem    *ground.Problem
	assignment plcc.Assignment
}

// require fails the test with the name of a rule that does not hold.
func (a *answer) require(holds bool, rule string) {
	a.Helper()
	if !holds {
		a.Fatalf("broken: %s, in %s %v", rule, a.status, a.rows)
	}
}

// table reads a CSV file of the example, without its header.
func (a *answer) table(path string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(a.read(path))).ReadAll()
	a.require(err == nil, "the file parses")
	return rows[1:]
}

func (a *answer) read(path string) string {
	text, err := os.ReadFile(path)
	a.require(err == nil, "the file was written out")
	return string(text)
}

// function maps all but the last argument, joined by spaces, to the last, and
// requires that this is a function on so many keys.
func (a *answer) function(keys int) map[string]string {
	values := map[string]string{}
	for _, row := range a.rows {
		values[strings.Join(row[:len(row)-1], " ")] = row[len(row)-1]
	}
	a.require(len(values) == keys && len(a.rows) == keys, "exactly one value for each")
	return values
}

func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

// solve writes an example out, and does what its command says.
func solve(t *testing.T, example catalog.Example, consts map[string]ground.Value, models int64) (*ground.Problem, *backends.Result) {
	t.Chdir(t.TempDir())
	if err := example.Write("."); err != nil {
		t.Fatal(err)
	}
	options := ground.Options{Consts: map[string]ground.Value{}}
	for word := range strings.FieldsSeq(example.Command) {
		if name, value, sets := strings.Cut(word, "="); sets {
			options.Consts[name] = ground.Int(int64(number(value)))
		}
	}
	maps.Copy(options.Consts, consts)
	var inputs []ground.Input
	for _, name := range example.Files {
		inputs = append(inputs, ground.Input{Name: filepath.FromSlash(name)})
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	problem, err := ground.Load(ctx, inputs, options)
	if err != nil || len(problem.Warnings) > 0 {
		t.Fatal(err, problem)
	}
	result, err := backends.Solve(ctx, problem.Theory, backends.Options{Models: models, OnImprovement: func(s backends.Solution) error {
		if best := known[example.Name]; len(best) > 0 && s.Objective == best[0] && (len(best) == 1 || slices.Equal(s.Objectives, best)) {
			cancel()
		}
		return nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return problem, result
}

func TestEveryExampleSatisfiesItsJudge(t *testing.T) {
	for _, example := range catalog.List() {
		t.Run(example.Name, func(t *testing.T) {
			judge := judges[example.Name]
			if judge == nil {
				t.Fatal("it has no judge")
			}
			problem, result := solve(t, example, nil, 1)
			a := &answer{T: t, status: result.Status, problem: problem}
			for _, solution := range result.Solutions {
				a.objective, a.assignment = int(solution.Objective), solution.Assignment
				for _, row := range problem.Names.Relations(solution.Assignment)[0].Rows {
					var cells []string
					for _, value := range row {
						cells = append(cells, value.Text())
					}
					a.rows = append(a.rows, cells)
				}
			}
			judge(a)
		})
	}
}

func TestKnownCounts(t *testing.T) {
	for _, known := range []struct {
		example string
		consts  map[string]ground.Value
		count   int64
	}{
		{"color", nil, 120},   // the Petersen graph's chromatic polynomial at 3
		{"hamilton", nil, 60}, // 30 cycles, each in two directions
		{"queens", nil, 18},   // of the 92, those with a queen on d1
		{"sudoku", nil, 1},
		{"waerden", map[string]ground.Value{"n": ground.Int(35)}, 0}, // W(2, 4) = 35
		{"pigeons", map[string]ground.Value{"pigeons": ground.Int(3), "holes": ground.Int(4)}, 24},
	} {
		t.Run(known.example, func(t *testing.T) {
			example, err := catalog.Find(known.example)
			if err != nil {
				t.Fatal(err)
			}
			if _, result := solve(t, example, known.consts, backends.All); result.Count != known.count || !result.Exhausted {
				t.Errorf("%d solutions, want %d", result.Count, known.count)
			}
		})
	}
}
