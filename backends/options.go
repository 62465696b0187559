package backends

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// All is the Options.Models that asks for every solution.
const All = -1

// Options steers Solve. The zero value finds one solution, or the best, with
// the auto back end on all cores. Each field matches a flag of psc solve, and
// one that the back end cannot honour is an error.
type Options struct {
	Backend string // one of Names

	// Models is how many distinct solutions to find, or All. With an objective,
	// the solutions after the first are further optimal ones.
	Models int64
	// Project, unless nil, lists the atoms that tell solutions apart. A solution
	// that is not proved optimal gets the cheapest values for the others.
	Project []plcc.Lit
	// Target stops the search once the objective is at least this good.
	Target *int64
	// Gap stops the search once the bound is within this fraction of the objective,
	// at each rank.
	Gap float64
	// Start, unless nil, is an assignment to search from. It may be short, or no solution.
	Start plcc.Assignment
	// Shared brings solutions from other searches of the theory, such as other
	// shards. auto and local check them, and go on from any that is better.
	Shared <-chan plcc.Assignment
	// Unlowered lets assignments end before the atoms that lowering adds to a model
	// with quantities or definitions, which saves time. They then serve for the
	// model's Names, but not for the methods of its Theory.
	Unlowered bool
	// Shard restricts the search to one part of the job.
	Shard Shard

	Seed    uint64 // on one thread, a seed repeats its run
	Threads int    // 0 is all cores

	Tries int64    // 0: until the context's deadline or, without one, the back end's default
	Flips int64    // in each try
	Noise *float64 // probability of a random-walk step

	K         int       // of klit and kflip
	Branching string    // of klit: "two" or "max"
	Encoding  string    // how c-atoms are compiled to plain clauses: one of ground.Encodings
	Solver    []string  // the external program and its arguments
	Strategy  string    // of exact optimisation: "improve" or "core"
	Proof     io.Writer // receives a DRAT proof, for a theory of plain clauses

	// OnSolution receives the solutions in place of Result.Solutions, as they
	// are found. With an objective they are the final ones. An error ends Solve.
	OnSolution func(Solution) error
	// OnImprovement receives each solution that is better than all before it.
	OnImprovement func(Solution) error
	// OnProgress is called about ten times a second, from another goroutine.
	OnProgress func(Progress)
}

// Shard is part Index, from 1, of Count. Its zero value is the whole job.
// Shards that have the same theory and options, apart from seed, threads and
// limits, cover the job exactly once.
type Shard struct{ Index, Count int }

// MaxShards is the most shards that a job can have.
const MaxShards = 1 << 16

// setting is a field of Options that only some back ends honour.
type setting uint16

const (
	tries setting = 1 << iota
	flips
	noise
	width
	branching
	encoding
	solver
	strategy
	proof
	allModels
	start
)

// Validate reports what is wrong with the options, whatever the theory.
func (o *Options) Validate() error {
	chosen, err := lookUp(o.Backend)
	if err != nil {
		return err
	}
	for _, s := range []struct {
		setting
		field string
		given bool
	}{
		{tries, "Options.Tries", o.Tries != 0},
		{flips, "Options.Flips", o.Flips != 0},
		{noise, "Options.Noise", o.Noise != nil},
		{width, "Options.K", o.K != 0},
		{branching, "Options.Branching", o.Branching != ""},
		{encoding, "Options.Encoding", o.Encoding != ""},
		{solver, "Options.Solver", o.Solver != nil},
		{strategy, "Options.Strategy", o.Strategy != ""},
		{proof, "Options.Proof", o.Proof != nil},
		{allModels, "Options.Models = All", o.Models == All},
		{start, "Options.Start", o.Start != nil},
	} {
		if s.given && chosen.honours&s.setting == 0 {
			return fmt.Errorf("the %s back end cannot honour %s, which is for: %s", chosen.name, s.field, honouring(s.setting))
		}
	}
	return errors.Join(
		o.validateRanges(),
		oneOf("branching", o.Branching, Branchings()),
		oneOf("strategy", o.Strategy, Strategies()),
		oneOf("encoding", o.Encoding, encode.Names()),
	)
}

// Branchings lists the values of Options.Branching.
func Branchings() []string { return []string{"two", "max"} }

// Strategies lists the values of Options.Strategy.
func Strategies() []string { return []string{"improve", "core"} }

const maxThreads = 1 << 12

func (o *Options) validateRanges() error {
	switch {
	case o.Models < All, o.Tries < 0, o.Flips < 0, o.K < 0:
		return errors.New("Options.Models, Options.K, Options.Tries and Options.Flips must not be negative")
	case o.Threads < 0 || o.Threads > maxThreads:
		return fmt.Errorf("Options.Threads must be from 1 to %d", maxThreads)
	case o.Noise != nil && (!(*o.Noise >= 0) || *o.Noise > 1):
		return errors.New("Options.Noise is a probability, from 0 to 1")
	case o.Shard != Shard{} && (o.Shard.Index < 1 || o.Shard.Index > o.Shard.Count || o.Shard.Count > MaxShards):
		return fmt.Errorf("Options.Shard needs Index from 1 to Count, and Count up to %d", MaxShards)
	case o.Proof != nil && (o.wanted() != 1 || o.Shard != Shard{}):
		return errors.New("Options.Proof is for one search of the whole theory, so it cannot go with Options.Models or Options.Shard")
	case !(o.Gap >= 0):
		return errors.New("Options.Gap must not be negative")
	case o.Gap > 0 && o.Shard.Count > 1:
		return errors.New("a shard has no bound for the whole job, so Options.Gap cannot go with Options.Shard")
	case o.Gap > 0 && o.wanted() != 1:
		return errors.New("Options.Gap stops at one solution, so it cannot go with Options.Models")
	case o.Target != nil && o.wanted() != 1:
		return errors.New("Options.Target stops at one solution, so it cannot go with Options.Models")
	}
	return nil
}

func (o *Options) validateFor(theory *plcc.Theory) error {
	whole, optimising := hybrid.Of(theory), theory.Sense() != plcc.Satisfy
	switch {
	case o.Target != nil && !optimising:
		return errors.New("Options.Target needs an objective, and there is none")
	case o.Gap > 0 && !optimising:
		return errors.New("Options.Gap needs an objective, and there is none")
	case o.Strategy != "" && !optimising:
		return errors.New("Options.Strategy needs an objective, and there is none")
	case o.Proof != nil && (optimising || whole.Kinds() != 0 || !theory.Hard().Plain()):
		return errors.New("Options.Proof needs plain clauses and no objective: write CNF with ground.Export and Format.Name = \"cnf\", and solve that")
	case optimising && o.Shard.Count > 1 && o.wanted() != 1:
		return errors.New("a shard cannot know which solutions are optimal, so with an objective Options.Shard cannot go with Options.Models")
	case slices.ContainsFunc(o.Project, func(atom plcc.Lit) bool { return atom < 1 || int(atom) > whole.NumAtoms() }):
		return errors.New("the projection names an atom that the theory lacks")
	}
	return nil
}

// wanted returns the number of solutions to find, or All.
func (o *Options) wanted() int64 {
	if o.Models == 0 {
		return 1
	}
	return o.Models
}

func oneOf(what, value string, choices []string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return source.Unknown(what, value, choices)
}

func honouring(s setting) string {
	var names []string
	for _, b := range table {
		if b.honours&s != 0 {
			names = append(names, b.name)
		}
	}
	return strings.Join(names, ", ")
}
