package schedule

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/disjoint"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// difference says that to is at least lag after from. Var 0 is time 0.
type difference struct {
	from, to hybrid.Var
	lag      amount
	clause   int // the hard clause that it helps to cover, or -1
}

// task is a use before its start has a node.
type task struct {
	start hybrid.Var
	use
}

// reader finds the resources and the differences of a theory. All that it finds,
// but for assumed resources, holds in every solution.
type reader struct {
	*tabulator
	meanings    *residual.Meanings
	resources   []resource
	tasks       []task
	differences []difference
	covered     []int               // hard clauses that the resources keep
	maxima      map[hybrid.Var]bool // whether a Max has been read as a time
	// sequenced has the starts in cliques, and placing the choices that tasks depend on.
	sequenced map[hybrid.Var]bool
	placing   map[int32]bool
}

// machine is a resource, and the clauses that demand it.
type machine struct {
	hybrid.Resource
	gaps    [][]int64
	clauses []int
	assumed bool
}

func machines(t *hybrid.Theory) (found []machine) {
	if t.NumVars() == 0 {
		return nil
	}
	hard, demanded := t.Skeleton().Hard(), map[plcc.Lit][]int{}
	for i := range hard.Len() {
		if lits := hard.Lits(i); len(lits) == 1 && hard.NumCards(i) == 0 && t.Role(lits[0]) == hybrid.Fitted {
			demanded[lits[0]] = append(demanded[lits[0]], i)
		}
	}
	for _, r := range t.Resources() {
		if clauses := demanded[r.Atom]; clauses != nil {
			found = append(found, machine{Resource: r, clauses: clauses})
		}
	}
	for _, c := range disjoint.Machines(t) {
		m := machine{Resource: hybrid.Resource{Tasks: c.Tasks, Capacity: 1}, clauses: c.Clauses, assumed: c.Filled}
		for i, gaps := range c.Gaps {
			if slices.Max(gaps) > c.Tasks[i].Length {
				m.gaps = c.Gaps
			}
		}
		found = append(found, m)
	}
	return found
}

// timedVars marks the starts of tasks, and what is compared with them as a time is.
func timedVars(t *hybrid.Theory, machines []machine) []bool {
	neighbours := make([][]hybrid.Var, t.NumVars()+1)
	link := func(x, y hybrid.Var) {
		neighbours[x], neighbours[y] = append(neighbours[x], y), append(neighbours[y], x)
	}
	for _, c := range t.Comparisons() {
		if terms := c.Linear.Terms; len(terms) == 2 && terms[0].Coef == -terms[1].Coef {
			link(terms[0].Var, terms[1].Var)
		}
	}
	var starts []hybrid.Var
	for _, m := range machines {
		for _, task := range m.Tasks {
			for _, term := range residual.Expand(t, task.Start.Linear()).Terms {
				starts = append(starts, term.Var)
			}
		}
	}
	return spread(starts, neighbours)
}

// spread marks what can be reached from some quantities without passing Var 0.
func spread(pending []hybrid.Var, neighbours [][]hybrid.Var) []bool {
	marked := make([]bool, len(neighbours))
	marked[0] = true
	for i := 0; i < len(pending); i++ {
		if v := pending[i]; !marked[v] {
			marked[v], pending = true, append(pending, neighbours[v]...)
		}
	}
	return marked
}

// read returns nil if the theory has no resource that it understands.
func read(t *hybrid.Theory, groups []structure.Choice, spend func(int64) bool) *reader {
	found := machines(t)
	if len(found) == 0 || !spend(300*int64(t.Skeleton().Hard().Len())) {
		return nil
	}
	meanings := residual.NewMeanings(t)
	r := &reader{
		tabulator: newTabulator(t, meanings, groups, timedVars(t, found)), meanings: meanings,
		maxima: map[hybrid.Var]bool{}, sequenced: map[hybrid.Var]bool{}, placing: map[int32]bool{},
	}
	for _, m := range found {
		r.addMachine(m)
	}
	if !slices.ContainsFunc(r.tasks, func(t task) bool { return t.start != 0 }) {
		return nil
	}
	for i := range t.Skeleton().Hard().Len() {
		if !spend(200) {
			return nil
		}
		r.addClause(i)
	}
	for _, term := range residual.Expand(t, t.Objective(0).Linear).Terms {
		r.isTime(term.Var)
	}
	return r
}

func (r *reader) addMachine(m machine) {
	var tasks []task
	for i, t := range m.Tasks {
		start, minus, offset, ok := r.times(t.Start.Linear())
		if !ok || minus != 0 || start != 0 && r.theory.Quantity(start).Op != hybrid.Integer || !r.when(&offset, t.If) ||
			t.Length > longest || m.gaps != nil && slices.Max(m.gaps[i]) > longest {
			return
		}
		tasks = append(tasks, task{start, use{int32(len(r.resources)), int32(i), offset, t.Length, t.Amount}})
	}
	for _, t := range tasks {
		r.sequenced[t.start] = r.sequenced[t.start] || m.Atom == 0
		for _, table := range t.offset.tables {
			r.placing[table.choice] = true
		}
	}
	r.resources = append(r.resources, resource{capacity: m.Capacity, disjoint: m.Disjoint(), gaps: m.gaps, assumed: m.assumed})
	r.tasks, r.covered = append(r.tasks, tasks...), append(r.covered, m.clauses...)
}

func (r *reader) when(a *amount, condition plcc.Lit) bool {
	return r.require(a, condition, r.meanings.Conjuncts)
}

// times reads a form as one time less another, plus an amount.
func (r *reader) times(l hybrid.Linear) (plus, minus hybrid.Var, a amount, ok bool) {
	a, rest := r.split(residual.Expand(r.theory, l), func(s support) bool { return s != mixed })
	for _, term := range rest.Terms {
		switch {
		case term.Coef == 1 && plus == 0 && r.isTime(term.Var):
			plus = term.Var
		case term.Coef == -1 && minus == 0 && r.isTime(term.Var):
			minus = term.Var
		default:
			return 0, 0, a, false
		}
	}
	// A constant that is merely far in the past, such as a distant deadline, does no harm.
	ok = len(rest.Lits) == 0 && a.constant < longest && (a.constant > -longest || minus == 0 && a.constant > -endless)
	for _, t := range a.tables {
		ok = ok && slices.Min(t.values) > -longest && slices.Max(t.values) < longest
	}
	return plus, minus, a, ok
}

// isTime reports whether a quantity can be a node. It reads a Max the first time.
func (r *reader) isTime(v hybrid.Var) bool {
	q := r.theory.Quantity(v)
	if r.vars[v] != mixed || q.Lo < -longest || q.Lo > longest {
		return false
	}
	if is, known := r.maxima[v]; known || q.Op != hybrid.Max {
		return is || q.Op == hybrid.Integer
	}
	r.maxima[v] = false
	var operands []difference
	// Without any operand it is 0, which its least value must then be.
	exact := q.Lo == 0
	for _, o := range q.Operands {
		from, minus, lag, ok := r.times(o.Linear())
		if !ok || minus != 0 || !r.when(&lag, o.If) {
			return false
		}
		operands, exact = append(operands, difference{from, v, lag, -1}), exact || o.If == 0
	}
	if exact {
		r.maxima[v], r.differences = true, append(r.differences, operands...)
	}
	return exact
}

// addClause reads a clause that demands some differences when some modes are chosen.
func (r *reader) addClause(i int) {
	hard := r.theory.Skeleton().Hard()
	if hard.NumCards(i) > 0 {
		return
	}
	var demand []hybrid.Linear
	var conditions []plcc.Lit
	for _, lit := range hard.Lits(i) {
		if forms := r.meanings.AtMostZero(lit); r.atoms[lit.Atom()] == mixed && forms != nil && demand == nil {
			demand = forms
		} else {
			conditions = append(conditions, -lit)
		}
	}
	var found []difference
	for _, l := range demand {
		from, to, lag, ok := r.times(l)
		if !ok || from == to || slices.ContainsFunc(conditions, func(c plcc.Lit) bool { return !r.when(&lag, c) }) {
			return
		}
		// A decision that only names the order of two tasks follows from their times.
		naming := func(t table) bool { return !r.placing[t.choice] && r.choices[t.choice].size <= 3 }
		if r.sequenced[from] && r.sequenced[to] && len(conditions) > 0 && slices.ContainsFunc(lag.tables, naming) {
			return
		}
		found = append(found, difference{from, to, lag, i})
	}
	r.differences = append(r.differences, found...)
}
