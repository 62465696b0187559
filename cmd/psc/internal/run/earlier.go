package run

import (
	"context"
	"os"
	"slices"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/revise"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// earlier is the solution of --close-to.
type earlier struct {
	ground.SavedSolution
	path    string
	atoms   plcc.Assignment
	counted []plcc.Lit
	places  []int // of each rank, now that the changes have one
}

// Places is that of the problem, but knows the rank of the changes too.
func (r *Run) Places(rank int) int {
	if r.earlier != nil {
		return r.earlier.places[rank]
	}
	return r.Problem.Places(rank)
}

// readFirst returns a file's first solution, with all that it leaves open false.
func (r *Run) readFirst(ctx context.Context, path string) (ground.SavedSolution, plcc.Assignment, error) {
	// A failed run or copy leaves an empty file, where psc writes a header or a verdict.
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() == 0 {
		return ground.SavedSolution{}, nil, source.Diagnostic{Place: source.Place{File: path}, Message: "this file is empty, so it holds no plan"}
	}
	saved, err := r.Problem.ReadSolutions(ctx, ground.Input{Name: path})
	if err != nil {
		return ground.SavedSolution{}, nil, err
	}
	a := make(plcc.Assignment, hybrid.Of(r.Problem.Theory).NumAtoms()+1)
	for _, lit := range saved[0].Lits {
		a[lit.Atom()] = lit > 0
	}
	return saved[0], a, nil
}

// StayCloseTo gives the problem a cost for each change to the solution in a
// file: at a level, or else above all objectives.
func (r *Run) StayCloseTo(ctx context.Context, path string, level *int64) (err error) {
	t, e := hybrid.Of(r.Problem.Theory), &earlier{path: path}
	if e.SavedSolution, e.atoms, err = r.readFirst(ctx, path); err != nil {
		return err
	}
	given := make([]bool, len(e.atoms))
	for _, lit := range e.Lits {
		given[lit.Atom()] = true
	}
	e.counted = slices.DeleteFunc(revise.Counted(t, r.Problem.Names.Shown()), func(atom plcc.Lit) bool { return !given[atom] })
	rule := plcc.Rule{File: path, Label: "Changes to the earlier plan", Rank: revise.Above(t)}
	if level != nil {
		rule.Rank = *level
	}
	placesAt := map[int64]int{}
	for i, rank := range t.Ranks() {
		placesAt[rank.Level] = r.Problem.Places(i)
	}
	problem := *r.Problem
	if problem.Theory, err = revise.Close(problem.Theory, e.atoms, e.counted, rule, ir.Pow10(placesAt[rule.Rank])); err != nil {
		return err
	}
	for _, rank := range hybrid.Of(problem.Theory).Ranks() {
		e.places = append(e.places, placesAt[rank.Level])
	}
	r.Problem, r.earlier, r.Options = &problem, e, withStart(r.Options, e.atoms)
	return nil
}

// withStart adds a start, if the back end takes one.
func withStart(options backends.Options, a plcc.Assignment) backends.Options {
	if (&backends.Options{Backend: options.Backend, Start: a}).Validate() == nil {
		options.Start = a
	}
	return options
}

// changes returns nil without an earlier solution.
func (r *Run) changes(a plcc.Assignment) *output.Changes {
	e := r.earlier
	if e == nil {
		return nil
	}
	before := slices.Clone(a)
	for _, atom := range e.counted {
		before[atom] = e.atoms[atom]
	}
	was, is := r.Problem.Names.Relations(before), r.Problem.Names.Relations(a)
	return &output.Changes{From: e.path, Removed: onlyIn(was, is), Added: onlyIn(is, was), Outside: e.Outside}
}

// onlyIn returns the rows that one solution has and another of the same model lacks.
func onlyIn(relations, others []ground.Relation) output.Atoms {
	only := output.Atoms{}
	for i, relation := range relations {
		relation.Rows = slices.DeleteFunc(slices.Clone(relation.Rows), func(row []ground.Value) bool {
			_, shared := slices.BinarySearchFunc(others[i].Rows, row, func(a, b []ground.Value) int { return slices.CompareFunc(a, b, ground.Value.Compare) })
			return shared
		})
		if len(relation.Rows) > 0 {
			only = append(only, relation)
		}
	}
	return only
}

// StartFrom makes the search begin at the solution in a file.
func (r *Run) StartFrom(ctx context.Context, path string, remark func(string)) error {
	saved, a, err := r.readFirst(ctx, path)
	if err != nil {
		return err
	}
	if n := len(saved.Outside); n > 0 {
		remark("psc: " + path + " has " + output.Count(n, "atom") + " that the model lacks, such as " + saved.Outside[0])
	}
	// What the file leaves out is hidden or, in a partial solution, not decided yet.
	t := hybrid.Of(r.Problem.Theory)
	stated := slices.DeleteFunc(slices.Clone(saved.Lits), func(lit plcc.Lit) bool { return lit < 0 && t.Role(lit) != hybrid.Bit })
	for _, given := range [][]plcc.Lit{saved.Lits, stated} {
		if t.Evaluate(a).Satisfied() {
			break
		}
		if a, err = r.extended(ctx, given, a); err != nil {
			return err
		}
	}
	r.Options.Start = a
	return nil
}

// extendTime trades the chance of completing a start against the time of the search proper.
const extendTime = 2 * time.Second

// extended returns a solution that has the given literals, if one is soon found, and else a.
func (r *Run) extended(ctx context.Context, given []plcc.Lit, a plcc.Assignment) (plcc.Assignment, error) {
	b := hybrid.Of(r.Problem.Theory).WithoutObjective()
	for _, lit := range given {
		b.Add([]plcc.Lit{lit})
	}
	theory, err := lower.Build(b, r.Problem.Theory)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, min(extendTime, timeLeft(ctx, 8, extendTime)))
	defer cancel()
	result, err := backends.Solve(ctx, theory, backends.Options{Start: a, Seed: r.Options.Seed, Threads: r.Options.Threads, Unlowered: true})
	if err != nil || len(result.Solutions) == 0 {
		return a, err
	}
	return result.Solutions[0].Assignment, nil
}

// timeLeft returns one of so many shares of the time until the deadline, or else unlimited.
func timeLeft(ctx context.Context, shares int64, unlimited time.Duration) time.Duration {
	if deadline, limited := ctx.Deadline(); limited {
		return time.Until(deadline) / time.Duration(shares)
	}
	return unlimited
}
