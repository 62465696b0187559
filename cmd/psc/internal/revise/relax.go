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

// RelaxedRanks is how many ranks Relax puts above the model's: the number of
// instances that are given up, and the sum of the amounts by which they are missed.
const RelaxedRanks = 2

// overloadSteps is how many levels of a resource's overload are told apart. Each is a resource of its own.
const overloadSteps = 6

// relaxer turns hard instances into costs.
type relaxer struct {
	*hybrid.Builder
	theory     *hybrid.Theory
	hard       *plcc.Clauses
	countLevel int64
	places     int // of all misses
}

// Relax lets a solution break any instance of a rule that is not kept.
func Relax(ctx context.Context, problem *ground.Problem, kept func(plcc.Rule) bool) (*plcc.Theory, error) {
	t := hybrid.Of(problem.Theory)
	r := &relaxer{Builder: t.WithoutHard(), theory: t, hard: t.Skeleton().Hard(), countLevel: Above(t) + 1}
	r.AddRank(r.countLevel, plcc.Minimize)
	r.AddRank(r.countLevel-1, plcc.Minimize)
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
	instances = slices.CompactFunc(instances, func(a, b ground.Instance) bool { return a.First == b.First })
	for _, instance := range instances {
		for _, e := range excess.Of(instance) {
			r.places = max(r.places, e.Places)
		}
	}
	for _, instance := range instances {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.loosen(instance)
	}
	return lower.Build(r.Builder, problem.Theory)
}

func (r *relaxer) cards(clause int) []plcc.Card { return slices.Collect(r.hard.Cards(clause)) }

func (r *relaxer) setRank(rule plcc.Rule, level int64) {
	rule.Rank = level
	r.SetRule(rule)
}

func (r *relaxer) loosen(instance ground.Instance) {
	r.setRank(instance.Rule, r.countLevel)
	lits := r.hard.Lits(instance.First)
	resource := slices.IndexFunc(r.theory.Resources(), func(resource hybrid.Resource) bool { return slices.Contains(lits, resource.Atom) })
	switch {
	case resource >= 0:
		r.overload(instance.Rule, &r.theory.Resources()[resource])
		return
	case instance.End-instance.First == 1:
		r.AddSoft(1, lits, r.cards(instance.First)...)
	default:
		r.AddCost(1, r.violated(instance))
	}
	r.setRank(instance.Rule, r.countLevel-1)
	r.Minimise(r.miss(instance))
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

// overload charges for a resource whose tasks do not fit, and for each step that
// its capacity is short. A resource can only be demanded, so a new decision excuses it.
func (r *relaxer) overload(rule plcc.Rule, resource *hybrid.Resource) {
	excuse := func(fits plcc.Lit) plcc.Lit {
		excused := r.AddAtoms(1)
		r.Add([]plcc.Lit{excused, fits})
		return excused
	}
	short := excuse(resource.Atom)
	r.AddCost(1, short)
	r.setRank(rule, r.countLevel-1)
	var step, total int64
	for _, task := range resource.Tasks {
		step, total = hybrid.GCD(step, task.Amount), total+task.Amount
	}
	for i, capacity := 0, resource.Capacity; i < overloadSteps && capacity < total; i++ {
		if i > 0 {
			short = excuse(r.Fits(resource.Tasks, capacity))
		}
		next := (capacity/step + 1) * step
		r.AddCost((next-capacity)*ir.Pow10(r.places), short)
		capacity = next
	}
}
