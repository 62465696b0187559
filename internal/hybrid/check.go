package hybrid

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Values is all that follows from some decisions. It is worked out from nothing,
// by the meaning of each part, and shares no state with any engine.
type Values struct {
	Atoms plcc.Assignment
	Vars  []int64 // by Var
	// Stage, by atom, orders the true atoms of a recursive step, from 0: each has
	// a true body whose atoms of that step are at earlier stages.
	Stage []int32

	theory     *Theory
	outOfRange bool
}

// Evaluate reads the decisions of an assignment, which must cover the theory's
// atoms, and nothing else of it.
func (t *Theory) Evaluate(a plcc.Assignment) *Values {
	v := &Values{Atoms: slices.Clone(a[:t.NumAtoms()+1]), Vars: make([]int64, len(t.quantities)), theory: t}
	for _, step := range t.steps {
		switch {
		case step.Var != 0:
			v.setQuantity(step.Var)
		case step.Comparison != nil:
			v.Atoms[step.Comparison.Atom] = v.Linear(step.Comparison.Linear) <= 0
		case step.Recursive:
			v.leastFixpoint(step.Definitions)
		default:
			d := &step.Definitions[0]
			v.Atoms[d.Atom] = slices.ContainsFunc(d.Bodies, v.All)
		}
	}
	for i := range t.resources {
		r := &t.resources[i]
		_, peak := v.Peak(r)
		v.Atoms[r.Atom] = peak <= r.Capacity
	}
	return v
}

// Satisfied reports whether the decisions are a solution.
func (v *Values) Satisfied() bool { return !v.outOfRange && v.theory.skeleton.Satisfied(v.Atoms) }

// RuleCosts splits the costs by the skeleton's rules.
func (v *Values) RuleCosts() []int64 {
	costs := v.theory.skeleton.RuleCosts(v.Atoms)
	for _, cost := range v.theory.costs {
		costs[cost.Rule] += cost.Coef * v.Vars[cost.Var]
	}
	return costs
}

// Costs returns the cost at each rank, the highest first.
func (v *Values) Costs() []int64 {
	costs := make([]int64, len(v.theory.ranks))
	for rule, cost := range v.RuleCosts() {
		if cost != 0 {
			costs[v.theory.RankOf(rule)] += cost
		}
	}
	return costs
}

// Cost returns the cost at the highest rank, or 0 without an objective.
func (v *Values) Cost() int64 { return append(v.Costs(), 0)[0] }

// Linear returns the value of a form.
func (v *Values) Linear(l Linear) int64 {
	sum := l.Const
	for _, w := range l.Lits {
		if v.Atoms.Holds(w.Lit) {
			sum += w.Weight
		}
	}
	for _, term := range l.Terms {
		sum += term.Coef * v.Vars[term.Var]
	}
	return sum
}

// Affine returns the value of a multiple of a quantity.
func (v *Values) Affine(a Affine) int64 { return a.Coef*v.Vars[a.Var] + a.Const }

// Present reports whether the condition of an operand or a task holds.
func (v *Values) Present(condition plcc.Lit) bool { return condition == 0 || v.Atoms.Holds(condition) }

// All reports whether every literal is true.
func (v *Values) All(lits []plcc.Lit) bool {
	return !slices.ContainsFunc(lits, func(l plcc.Lit) bool { return !v.Atoms.Holds(l) })
}

// Peak returns the greatest load of a resource, and the first time that it has it.
func (v *Values) Peak(r *Resource) (time, peak int64) {
	type event struct{ time, change int64 }
	events := make([]event, 0, 2*len(r.Tasks))
	for _, task := range r.Tasks {
		if start := v.Affine(task.Start); v.Present(task.If) {
			events = append(events, event{start, task.Amount}, event{start + task.Length, -task.Amount})
		}
	}
	slices.SortFunc(events, func(a, b event) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.change, b.change)) })
	var load int64
	for _, e := range events {
		if load += e.change; load > peak {
			time, peak = e.time, load
		}
	}
	return time, peak
}

func (v *Values) setQuantity(x Var) {
	q := &v.theory.quantities[x]
	var value int64
	switch q.Op {
	case Integer:
		if value = q.Load(v.Atoms); value > q.Hi {
			value, v.outOfRange = q.Hi, true
		}
	case Sum:
		value = v.Linear(q.Linear)
	case Max:
		some := false
		for _, o := range q.Operands {
			if v.Present(o.If) && (!some || v.Affine(o.Affine) > value) {
				value, some = v.Affine(o.Affine), true
			}
		}
	case Quotient:
		value = FloorDiv(v.Affine(q.Dividend), q.Divisor)
	}
	if v.Vars[x] = value; q.Bits != 0 {
		q.Store(v.Atoms, value)
	}
}

// leastFixpoint derives the atoms of a component. A body waits on one false
// literal at a time, and is looked at again when that atom is derived.
func (v *Values) leastFixpoint(definitions []Definition) {
	type waiter struct {
		head plcc.Lit
		body []plcc.Lit
	}
	if v.Stage == nil {
		v.Stage = make([]int32, len(v.Atoms))
	}
	waiting := make(map[plcc.Lit][]waiter, len(definitions))
	for _, d := range definitions {
		v.Atoms[d.Atom], waiting[d.Atom] = false, nil
	}
	var derived []plcc.Lit
	try := func(head plcc.Lit, body []plcc.Lit) {
		if v.Atoms[head] {
			return
		}
		var blocker plcc.Lit
		for _, lit := range body {
			if v.Atoms.Holds(lit) {
				continue
			}
			if _, inside := waiting[lit]; !inside {
				return
			}
			blocker = lit
		}
		if blocker != 0 {
			waiting[blocker] = append(waiting[blocker], waiter{head, body})
			return
		}
		v.Atoms[head], v.Stage[head] = true, int32(len(derived))
		derived = append(derived, head)
	}
	for _, d := range definitions {
		for _, body := range d.Bodies {
			try(d.Atom, body)
		}
	}
	for i := 0; i < len(derived); i++ {
		for _, w := range waiting[derived[i]] {
			try(w.head, w.body)
		}
	}
}
