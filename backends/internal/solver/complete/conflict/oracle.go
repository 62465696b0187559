package conflict

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/backends/internal/solver/complete/lcg"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// quickConflicts is the search that a question gets before a counting argument
// is sought. Resolution needs exponential time for what counting sees at once.
const quickConflicts = 300

// standing says whether a group of clauses is in force.
type standing uint8

const (
	optional standing = iota // when a question names it
	required
	dropped
)

// oracle answers whether groups of a part's clauses can hold together.
type oracle struct {
	*part
	solver        *sat.Solver
	model         *lcg.Model // nil without meanings
	budget        *int64     // conflicts left, or nil
	groupOf       []int      // by clause
	standings     []standing // by group
	firstSelector plcc.Lit   // a group's clauses hold when its selector does
	assumptions   []plcc.Lit
}

// answer has a model, or else a core: the groups asked about that conflict with
// the required ones, in ascending order.
type answer struct {
	model   plcc.Assignment // valid until the next model
	core    []int
	counted []int // the clauses of the counting argument, if the proof was one
}

// newOracle takes the group, from 0, of each clause.
func newOracle(ctx context.Context, p *part, groupOf []int, groups int) (*oracle, error) {
	o, err := load(ctx, p, groupOf, groups)
	if err != nil {
		return nil, err
	}
	for _, demand := range p.demands {
		o.solver.AddClause(demand)
	}
	return o, nil
}

// load is newOracle, but only prepares for the part's demands.
func load(ctx context.Context, p *part, groupOf []int, groups int) (*oracle, error) {
	o := &oracle{part: p, solver: sat.New(sat.Options{}), groupOf: groupOf, standings: make([]standing, groups)}
	o.solver.Within(ctx)
	o.solver.NewAtoms(p.NumAtoms())
	o.firstSelector = o.solver.NewAtoms(groups)
	for group := range groups {
		o.solver.Freeze(o.selector(group))
	}
	for i, group := range groupOf {
		if i%clausesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		o.solver.AddFrom(o.selector(group), p.Hard(), i)
	}
	if p.meanings == nil {
		return o, o.solver.Err()
	}
	needs := lcg.NewNeeds(p.meanings)
	for i := range groupOf {
		needs.Clause(p.Hard(), i)
	}
	needs.Exact(p.demands)
	var err error
	o.model, err = needs.Load(ctx, o.solver)
	return o, err
}

// newClauseOracle makes each clause a group.
func newClauseOracle(ctx context.Context, p *part) (*oracle, error) {
	return newOracle(ctx, p, upTo(p.Hard().Len()), p.Hard().Len())
}

func (o *oracle) selector(group int) plcc.Lit { return o.firstSelector + plcc.Lit(group) }

func (o *oracle) require(group int) {
	if o.standings[group] == optional {
		o.standings[group] = required
		o.solver.Add([]plcc.Lit{o.selector(group)})
	}
}

func (o *oracle) drop(group int) {
	o.standings[group] = dropped
	o.solver.Add([]plcc.Lit{-o.selector(group)})
}

// ask says whether the groups, in ascending order, can hold with the required ones.
func (o *oracle) ask(ctx context.Context, groups []int) (answer, error) {
	if err := ctx.Err(); err != nil {
		return answer{}, err
	}
	o.assumptions = o.assumptions[:0]
	for _, group := range groups {
		o.assumptions = append(o.assumptions, o.selector(group))
	}
	status := o.solve(ctx, quickConflicts)
	if status == sat.Unknown {
		if counted, err := o.count(ctx, groups); err != nil || counted.counted != nil {
			return counted, err
		}
		status = o.solve(ctx, math.MaxInt64)
	}
	switch status {
	case sat.Satisfiable:
		if o.model != nil {
			return answer{model: o.meanings.Evaluate(o.model.Solution()).Atoms}, nil
		}
		return answer{model: o.solver.Model()[:o.NumAtoms()+1]}, nil
	case sat.Unsatisfiable:
		var core []int
		for _, selector := range o.solver.Core() {
			core = append(core, int(selector.Atom()-o.firstSelector))
		}
		return answer{core: ascending(core)}, nil
	}
	return answer{}, o.failure(ctx)
}

var errBudget = errors.New("the budget of conflicts is spent")

// solve searches under the assumptions, and charges the budget, at least one for each call.
func (o *oracle) solve(ctx context.Context, conflicts int64) sat.Status {
	if o.budget == nil {
		return o.solver.SolveWithin(ctx, o.assumptions, conflicts)
	}
	if *o.budget <= 0 {
		return sat.Unknown
	}
	before := o.solver.Stats().Conflicts
	status := o.solver.SolveWithin(ctx, o.assumptions, min(conflicts, *o.budget))
	*o.budget -= 1 + o.solver.Stats().Conflicts - before
	return status
}

// failure says why a search gave no answer.
func (o *oracle) failure(ctx context.Context) error {
	return cmp.Or(o.solver.Err(), ctx.Err(), errBudget)
}

// count seeks a counting argument against the groups and the required ones.
func (o *oracle) count(ctx context.Context, groups []int) (answer, error) {
	inForce, err := extract(ctx, o.Theory, o.clausesOf(groups), nil)
	if err != nil {
		return answer{}, err
	}
	clauses, err := structure.Conflict(ctx, inForce.Theory)
	if clauses == nil || err != nil {
		return answer{}, err
	}
	found := answer{counted: inForce.inWhole(clauses)}
	for _, i := range found.counted {
		if o.standings[o.groupOf[i]] == optional {
			found.core = append(found.core, o.groupOf[i])
		}
	}
	found.core = ascending(found.core)
	return found, nil
}

// clausesOf lists the clauses of the groups and of the required ones.
func (o *oracle) clausesOf(groups []int) []int {
	named := make([]bool, len(o.standings))
	for _, group := range groups {
		named[group] = true
	}
	var clauses []int
	for i, group := range o.groupOf {
		if named[group] || o.standings[group] == required {
			clauses = append(clauses, i)
		}
	}
	return clauses
}

func ascending(numbers []int) []int {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}
