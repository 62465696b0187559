package run

import (
	"context"
	"slices"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// Explain finds a conflict and puts it in the user's terms. It always returns
// an explanation.
func Explain(ctx context.Context, problem *ground.Problem) (*output.Explanation, error) {
	explanation := output.Unexplained()
	conflict, err := backends.Explain(ctx, problem.Theory)
	if err != nil {
		return explanation, err
	}
	explanation.Status, explanation.Minimal = conflict.Status, conflict.Minimal
	instances, err := trace(ctx, problem, conflict.Clauses, traceTime)
	explanation.Shortage = output.ShortageOf(conflict, instances)
	several := slices.ContainsFunc(instances, func(i ground.Instance) bool { return i.End-i.First > 1 })
	if err == nil && several && (conflict.Minimal || conflict.Shortage == nil) {
		before := len(instances)
		if instances, explanation.Minimal, err = shrinkByInstance(ctx, problem, instances); len(instances) != before {
			explanation.Shortage = nil
		}
	}
	explanation.Minimal = explanation.Minimal && conflict.Minimal
	explanation.Rules = output.ByRule(instances)
	return explanation, err
}

// shrinkByInstance is for instances of several clauses: those that the conflict
// does not use may still make another instance needless. Each instance poses as
// a rule, since a conflict is minimal by rule.
func shrinkByInstance(ctx context.Context, problem *ground.Problem, instances []ground.Instance) (_ []ground.Instance, minimal bool, _ error) {
	whole := hybrid.Of(problem.Theory)
	hard, b := whole.Skeleton().Hard(), whole.WithoutClauses()
	var original []int
	for _, instance := range instances {
		if len(original) > 0 && original[len(original)-1] >= instance.First {
			continue
		}
		b.SetRule(plcc.Rule{Line: instance.First + 1})
		for clause := instance.First; clause < instance.End; clause++ {
			b.Add(hard.Lits(clause), slices.Collect(hard.Cards(clause))...)
			original = append(original, clause)
		}
	}
	part, err := lower.Build(b, problem.Theory)
	if err != nil {
		return instances, false, err
	}
	conflict, err := backends.Explain(ctx, part)
	if err != nil || conflict.Status != backends.Unsatisfiable {
		return instances, false, err
	}
	for i, clause := range conflict.Clauses {
		conflict.Clauses[i] = original[clause]
	}
	instances, err = trace(ctx, problem, conflict.Clauses, traceTime)
	return instances, conflict.Minimal, err
}

// Past the time limit, naming an answer may take longer than naming a nearest miss, which is only a hint.
const traceTime, nearestTime = 2 * time.Second, 200 * time.Millisecond

// trace names hard clauses. What a search found before the time limit is worth
// a little more time; after that, the clauses go without their bindings.
func trace(ctx context.Context, problem *ground.Problem, clauses []int, extra time.Duration) ([]ground.Instance, error) {
	grace, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(extra, cancel) })()
	instances, err := problem.Trace(grace, clauses)
	if grace.Err() != nil {
		err = nil
	}
	return instances, err
}

// brokenBy returns the hard clauses that an assignment violates, by rule, and their number.
func brokenBy(ctx context.Context, problem *ground.Problem, a plcc.Assignment, extra time.Duration) ([]output.RuleInstance, int64, error) {
	clauses := slices.Collect(hybrid.Of(problem.Theory).Skeleton().Hard().Violated(a))
	instances, err := trace(ctx, problem, clauses, extra)
	return output.ByRule(instances, problem.Misses(a, instances)...), int64(len(clauses)), err
}

// Verify checks the solutions in a file, and stops at the first that fails.
func Verify(ctx context.Context, problem *ground.Problem, file ground.Input) (*output.Verification, error) {
	saved, err := problem.ReadSolutions(ctx, file)
	if err != nil {
		return nil, err
	}
	var v *output.Verification
	for i, solution := range saved {
		if v, err = verifyOne(ctx, problem, solution); err != nil {
			return nil, err
		}
		if v.Solutions, v.Solution = len(saved), i+1; !v.Valid {
			break
		}
	}
	return v, nil
}

func verifyOne(ctx context.Context, problem *ground.Problem, saved ground.SavedSolution) (*output.Verification, error) {
	claimed, err := backends.Complete(ctx, problem.Theory, saved.Lits)
	if err != nil {
		return nil, err
	}
	theory := hybrid.Of(problem.Theory)
	values := theory.Evaluate(claimed)
	broken, _, err := brokenBy(ctx, problem, values.Atoms, traceTime)
	v := &output.Verification{Valid: values.Satisfied() && len(saved.Outside) == 0, Broken: broken, Outside: append([]string{}, saved.Outside...)}
	if !values.All(saved.Lits) {
		v.Valid = false
		stated, derived := problem.Names.Relations(claimed), problem.Names.Relations(values.Atoms)
		v.Unfounded, v.Omitted = onlyIn(stated, derived).Texts(problem.Names), onlyIn(derived, stated).Texts(problem.Names)
	}
	if solution := solutionOf(theory, values); theory.Sense() != plcc.Satisfy {
		v.Objective, v.Objectives = output.Objective(problem, &solution.Objective), output.Objectives(problem, solution.Objectives)
	}
	return v, err
}

// solutionOf gives values their objectives, as a search does.
func solutionOf(theory *hybrid.Theory, values *hybrid.Values) backends.Solution {
	costs := values.Costs()
	return backends.Solution{Assignment: values.Atoms, Objective: theory.Sense().Objective(append(costs, 0)[0]), Objectives: theory.Objectives(costs)}
}
