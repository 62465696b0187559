package sat

import "github.com/psc-lang/psc/internal/plcc"

// Reason collects the premises of an inference. All of them must have held
// before the inference was made, which is the moment that its queries speak of.
type Reason struct {
	solver *Solver
	lits   []lit // negated, as in a clause
	bounds []Bound
	when   moment
}

// moment is a point in the search: how many literals and events come before it.
type moment struct{ position, event uint32 }

const endOfTime = ^uint32(0)

// Holds adds a true literal.
func (r *Reason) Holds(l plcc.Lit) { r.lits = append(r.lits, internal(-l)) }

// AtLeast adds a lower bound. The weaker it is, the more is learnt.
func (r *Reason) AtLeast(x Int, value int64) {
	if value > r.solver.integers.root[x] {
		r.bounds = append(r.bounds, Bound{x, value})
	}
}

// AtMost adds an upper bound.
func (r *Reason) AtMost(x Int, value int64) { r.AtLeast(x.Negated(), -value) }

// Held reports whether a frozen literal was true.
func (r *Reason) Held(l plcc.Lit) bool {
	s := r.solver
	return s.values[internal(l)] == isTrue && s.vars[l.Atom()].position < r.when.position
}

// Lower returns the lower bound that x had.
func (r *Reason) Lower(x Int) int64 {
	ints := &r.solver.integers
	bound := ints.lower[x]
	for i := ints.latest[x]; i != 0; i = ints.events[i].previous {
		if i < r.when.event && ints.events[i].position <= r.when.position {
			break
		}
		bound = ints.events[i].old
	}
	return bound
}

// Upper returns the upper bound that x had.
func (r *Reason) Upper(x Int) int64 { return -r.Lower(x.Negated()) }

// height is how full a Reason is, when it serves as a stack.
type height struct{ lits, bounds int }

func (r *Reason) height() height { return height{len(r.lits), len(r.bounds)} }
func (r *Reason) cut(h height)   { r.lits, r.bounds = r.lits[:h.lits], r.bounds[:h.bounds] }

// statements explains the inferences whose premises were given at once.
type statements struct {
	port    *Port
	draft   Reason
	kept    bool // the draft is the last of the records
	store   Reason
	records []statement
}

type statement struct {
	start, end height
	level      int
}

func (st *statements) begin() *Reason {
	st.draft.cut(height{})
	st.kept = false
	return &st.draft
}

// keep stores the draft, once for all the inferences that share it.
func (st *statements) keep() reason {
	s := st.port.solver
	if s.level() == 0 && s.audit == nil {
		return decided
	}
	if !st.kept {
		start := st.store.height()
		st.store.lits, st.store.bounds = append(st.store.lits, st.draft.lits...), append(st.store.bounds, st.draft.bounds...)
		st.records, st.kept = append(st.records, statement{start, st.store.height(), s.level()}), true
	}
	return st.port.reason(Tag(len(st.records) - 1))
}

func (st *statements) Notify(Tag) bool { return true }
func (st *statements) Propagate() bool { return true }

func (st *statements) Explain(tag Tag, _ int64, why *Reason) {
	r := st.records[tag]
	why.lits = append(why.lits, st.store.lits[r.start.lits:r.end.lits]...)
	why.bounds = append(why.bounds, st.store.bounds[r.start.bounds:r.end.bounds]...)
}

func (st *statements) Backtrack(level int) {
	for n := len(st.records); n > 0 && st.records[n-1].level > level; n-- {
		st.store.cut(st.records[n-1].start)
		st.records = st.records[:n-1]
	}
}

// antecedents returns the false literals and the bounds that implied v. They may
// lie on the stack of reasons, which the caller cuts back.
func (s *Solver) antecedents(v variable) ([]lit, []Bound) {
	when := &s.vars[v]
	if when.reason.isClause() {
		return s.arena.lits(when.reason)[1:], nil
	}
	return s.premises(when.reason, 0, moment{when.position, endOfTime})
}

// eventAntecedents is antecedents for as much of an event's bound as is needed.
func (s *Solver) eventAntecedents(i uint32, need int64) ([]lit, []Bound) {
	e := &s.integers.events[i]
	return s.premises(e.reason, need, moment{e.position, i})
}

func (s *Solver) premises(why reason, need int64, when moment) ([]lit, []Bound) {
	stack := &s.analysis.stack
	start := stack.height()
	if why.kind() == binaryKind {
		stack.lits = append(stack.lits, lit(why.index()))
		return stack.lits[start.lits:], nil
	}
	stack.when = when
	p, tag := s.owner(why)
	p.Explain(tag, need, stack)
	return stack.lits[start.lits:], stack.bounds[start.bounds:]
}
