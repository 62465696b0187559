package conflict

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// worlds returns what follows from each choice of the decisions, solution or not.
func worlds(theory *hybrid.Theory) (all []*hybrid.Values) {
	public := theory.Skeleton().NumPublic()
	for a := range theorytest.Assignments(public) {
		values := theory.Evaluate(append(a, make(plcc.Assignment, theory.NumAtoms()-public)...))
		if slices.Equal(values.Atoms[:public+1], a[:public+1]) { // its integers are in range
			all = append(all, values)
		}
	}
	return all
}

func TestFindOnHybridTheories(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 0)
		hard, all := theory.Skeleton().Hard(), worlds(theory)
		canHold := func(clauses []int) bool {
			return slices.ContainsFunc(all, func(v *hybrid.Values) bool {
				return !slices.ContainsFunc(clauses, func(i int) bool { return !hard.Holds(i, v.Atoms) })
			})
		}
		got, err := Find(t.Context(), lower.Defer(theory, 0))
		if err != nil || got.Satisfiable != canHold(upTo(hard.Len())) || !got.Satisfiable && (!got.Minimal || canHold(got.Clauses)) {
			t.Fatalf("%+v and %v for %s", got, err, theorytest.HybridString(theory))
		}
		for n := range got.Clauses {
			if !canHold(slices.Delete(slices.Clone(got.Clauses), n, n+1)) {
				t.Fatalf("%v is not minimal in %s", got.Clauses, theorytest.HybridString(theory))
			}
		}
	})
}

func TestCompleteOnHybridTheories(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 3)
		all := worlds(theory)
		sample := rapid.SampledFrom(all).Draw(t, "sample")
		var fixed []plcc.Lit
		for atom := plcc.Lit(1); int(atom) <= theory.NumAtoms(); atom++ {
			if n := rapid.IntRange(0, 20).Draw(t, "given"); n > 10 && theory.Role(atom) != hybrid.Fitted {
				fixed = append(fixed, signed(atom, sample.Atoms[atom] != (n == 13)))
			}
		}
		got, err := Complete(t.Context(), lower.Defer(theory, 0), fixed)
		all = slices.DeleteFunc(all, func(v *hybrid.Values) bool { return !v.All(fixed) })
		if err != nil || !got.Proved || got.Refuted == slices.ContainsFunc(all, (*hybrid.Values).Satisfied) || len(all) > 0 && !agrees(got.Assignment, fixed) {
			t.Fatalf("%+v and %v for %v in %s", got, err, fixed, theorytest.HybridString(theory))
		}
		for _, v := range all {
			broken := slices.Collect(theory.Skeleton().Hard().Violated(v.Atoms))
			if len(broken) < len(got.Broken) && isSubset(broken, got.Broken) || broken == nil && slices.Compare(v.Costs(), theory.Evaluate(got.Assignment).Costs()) < 0 {
				t.Fatalf("%v beats %+v for %v in %s", v.Atoms, got, fixed, theorytest.HybridString(theory))
			}
		}
	})
}

func TestFindWithinKeepsToItsBudget(t *testing.T) {
	theory := roster(t, 9, 8)
	if got, err := FindWithin(t.Context(), theory, 1); err != nil || got.Minimal || got.Satisfiable {
		t.Errorf("%+v and %v within one conflict", got, err)
	}
	if got, err := FindWithin(t.Context(), theory, 1e6); err != nil || !got.Minimal {
		t.Errorf("%+v and %v", got, err)
	}
}
