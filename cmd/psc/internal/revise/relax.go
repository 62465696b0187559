package revise

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/excess"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// overloadSteps is how many levels of a resource's overload are told apart. Each is a resource of its own.
const overloadSteps = 6

// Relaxation lets a solution break any instance of a rule that is not kept. It
// has two steps, since the quantities that measure the misses slow the first.
type Relaxation struct {
	// Fewest has one objective, the number of instances that are broken.
	Fewest *plcc.Theory

	problem   *ground.Problem
	instances []ground.Instance
	excuses   map[int]plcc.Lit // by the clause that demands a resource
}

// relaxer turns hard instances into costs.
type relaxer struct {
	*hybrid.Builder
	theory *hybrid.Theory // the model's
	hard   *plcc.Clauses
	places int // of all misses
}

// Relax makes the first step.
func Relax(ctx context.Context, problem *ground.Problem, kept func(plcc.Rule) bool) (*Relaxation, error) {
	t := hybrid.Of(problem.Theory)
	r := &relaxer{Builder: t.WithoutClauses(), theory: t, hard: t.Skeleton().Hard()}
	r.AddRank(0, plcc.Minimize)
	var loose []int
	for run := range r.hard.Runs() {
		rule := t.Skeleton().Rules()[run.Rule]
		r.SetRule(rule)
		for clause, stays := run.Start, kept(rule); clause < run.End; clause++ {
			if stays {
				r.Add(r.hard.Lits(clause), r.cards(clause)...)
			} else {
				loose = append(loose, clause)
			}
		}
	}
	instances, err := problem.Trace(ctx, loose)
	if err != nil {
		return nil, err
	}
	x := &Relaxation{problem: problem, excuses: map[int]plcc.Lit{}}
	x.instances = slices.CompactFunc(instances, func(a, b ground.Instance) bool { return a.First == b.First })
	for _, instance := range x.instances {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.SetRule(instance.Rule)
		switch resource := r.resourceOf(instance); {
		case resource != nil:
			x.excuses[instance.First] = r.excuse(resource.Atom)
			r.AddCost(1, x.excuses[instance.First])
		case instance.End-instance.First == 1:
			r.AddSoft(1, r.hard.Lits(instance.First), r.cards(instance.First)...)
		default:
			r.AddCost(1, r.violated(instance))
		}
	}
	x.Fewest, err = lower.Build(r.Builder, problem.Theory)
	return x, err
}

// Least makes the second step, in which no more instances break than in a
// solution of the first. Its highest rank is the sum of their misses, and the
// model's own follow. It also returns that solution as a start.
func (x *Relaxation) Least(ctx context.Context, a plcc.Assignment) (*plcc.Theory, plcc.Assignment, error) {
	t, fewest := hybrid.Of(x.problem.Theory), hybrid.Of(x.Fewest)
	r := &relaxer{Builder: fewest.Stage(fewest.Evaluate(a).Costs()), theory: t, hard: t.Skeleton().Hard()}
	r.CopyObjectives(t)
	r.AddRank(Above(t), plcc.Minimize)
	for _, instance := range x.instances {
		for _, e := range excess.Of(instance) {
			r.places = max(r.places, e.Places)
		}
	}
	for _, instance := range x.instances {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		instance.Rule.Rank = Above(t)
		r.SetRule(instance.Rule)
		if resource := r.resourceOf(instance); resource != nil {
			r.overload(resource, x.excuses[instance.First])
		} else {
			r.Minimise(r.miss(instance))
		}
	}
	theory, err := lower.Build(r.Builder, x.Fewest)
	if err != nil {
		return nil, nil, err
	}
	// The only new decisions are excuses, which may always be true.
	return theory, slices.Concat(a[:fewest.NumAtoms()+1], slices.Repeat([]bool{true}, hybrid.Of(theory).NumAtoms()-fewest.NumAtoms())), nil
}

func (r *relaxer) cards(clause int) []plcc.Card { return slices.Collect(r.hard.Cards(clause)) }

// resourceOf returns the resource that an instance demands, or nil.
func (r *relaxer) resourceOf(instance ground.Instance) *hybrid.Resource {
	lits, resources := r.hard.Lits(instance.First), r.theory.Resources()
	if len(lits) != 1 || r.theory.Role(lits[0]) != hybrid.Fitted {
		return nil
	}
	return &resources[slices.IndexFunc(resources, func(resource hybrid.Resource) bool { return resource.Atom == lits[0] })]
}

// excuse returns a new decision that is true unless the tasks fit. A resource can only be demanded.
func (r *relaxer) excuse(fits plcc.Lit) plcc.Lit {
	excused := r.AddAtoms(1)
	r.Add([]plcc.Lit{excused, fits})
	return excused
}

func (r *relaxer) violated(instance ground.Instance) plcc.Lit {
	var each []plcc.Lit
	for clause := instance.First; clause < instance.End; clause++ {
		each = append(each, r.Violated(r.hard, clause))
	}
	return r.Or(each...)
}

// miss is what Problem.Misses gives: of a violated instance, the least positive excess.
func (r *relaxer) miss(instance ground.Instance) hybrid.Linear {
	var forms []hybrid.Linear
	avoidable := true
	for _, e := range excess.Of(instance) {
		form := r.Normal(e.Times(ir.Pow10(r.places - e.Places)))
		if lo, hi := r.Bounds(form); hi > 0 {
			forms, avoidable = append(forms, form), avoidable && lo <= 0
		}
	}
	if len(forms) == 0 {
		return hybrid.Linear{}
	}
	if !exclusive(forms) {
		positive := make([]hybrid.Operand, len(forms))
		for i, form := range forms {
			positive[i] = hybrid.Operand{If: -r.AtMostZero(form), Affine: r.Affine(form)}
		}
		forms, avoidable = []hybrid.Linear{r.Min(positive...)}, false
	}
	// A sum that stands alone is out exactly when its instance is violated.
	var when plcc.Lit
	if first := instance.First; !avoidable || instance.End > first+1 || len(r.hard.Lits(first)) > 0 || r.hard.NumCards(first) != 1 {
		when = r.violated(instance)
	}
	operands := []hybrid.Operand{{}}
	for _, form := range forms {
		operands = append(operands, hybrid.Operand{If: when, Affine: r.Affine(form)})
	}
	return r.Max(operands...)
}

// exclusive reports whether at most one of the forms is ever positive, as of a sum's two bounds.
func exclusive(forms []hybrid.Linear) bool {
	if len(forms) != 2 {
		return len(forms) < 2
	}
	sum := forms[0].Minus(forms[1].Times(-1)).Normal()
	return sum.Constant() && sum.Const <= 1
}

// overload charges for each step by which a resource's capacity is short.
func (r *relaxer) overload(resource *hybrid.Resource, short plcc.Lit) {
	var step, total int64
	for _, task := range resource.Tasks {
		step, total = hybrid.GCD(step, task.Amount), total+task.Amount
	}
	for i, capacity := 0, resource.Capacity; i < overloadSteps && capacity < total; i++ {
		if i > 0 {
			short = r.excuse(r.Fits(resource.Tasks, capacity))
		}
		next := (capacity/step + 1) * step
		r.AddCost((next-capacity)*ir.Pow10(r.places), short)
		capacity = next
	}
}
