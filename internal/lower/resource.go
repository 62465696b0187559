package lower

import (
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// resource writes the task decomposition (Schutt, Feydy, Stuckey and Wallace,
// 2011), whose size does not depend on the horizon: the load can only rise where
// a task starts. Two tasks that do not fit together just come one after the other.
func (l *lowering) resource(r *hybrid.Resource) {
	l.setRule(r.Rule)
	starts := make([]hybrid.Linear, len(r.Tasks))
	for i, task := range r.Tasks {
		starts[i] = l.flat(task.Start.Linear())
	}
	for j, task := range r.Tasks {
		excess := hybrid.Linear{Const: task.Amount - r.Capacity}
		for i, other := range r.Tasks {
			clash := task.Amount+other.Amount > r.Capacity
			if i == j || clash && i > j || l.err != nil {
				continue
			}
			lead := starts[j].Minus(starts[i]) // by which the other starts earlier
			over := lead.Times(-1).Plus(other.Length)
			if clash {
				l.add([]plcc.Lit{-r.Atom, -task.If, -other.If}, over, lead.Plus(task.Length))
				continue
			}
			runs := l.atom(func() bool {
				lead := l.values.Affine(task.Start) - l.values.Affine(other.Start)
				return l.values.Present(other.If) && 0 <= lead && lead < other.Length
			})
			l.add([]plcc.Lit{runs, -other.If}, over, lead.Plus(1))
			excess.Lits = append(excess.Lits, hybrid.Weighted{Lit: runs, Weight: other.Amount})
		}
		l.add([]plcc.Lit{-r.Atom, -task.If}, excess)
	}
}
