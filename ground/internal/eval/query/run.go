package query

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// Compile returns a function that calls each for every binding of the query.
func (m *Machine) Compile(q *Query, each func() bool) func() bool {
	return m.enclose(q, m.chain(q, q.plan, 0, len(q.plan.steps), each))
}

// Cut is a level of a query's loops at which its work can be shared out.
type Cut struct {
	depth    int
	Arrivals float64 // an estimate of the bindings that reach it
}

// Cut returns the outermost level that about so many bindings reach, or else
// the innermost.
func (q *Query) Cut(arrivals float64) Cut {
	cut := Cut{Arrivals: 1}
	for _, s := range q.plan.steps {
		if cut.Arrivals >= arrivals {
			break
		}
		cut = Cut{cut.depth + 1, s.arrivals}
	}
	return cut
}

// CompileCut is Compile, but each binding that reaches the cut goes to gate,
// which may run the inner loops for it or not.
func (m *Machine) CompileCut(q *Query, cut Cut, gate func(inner func() bool) bool, each func() bool) func() bool {
	inner := m.chain(q, q.plan, cut.depth, len(q.plan.steps), each)
	return m.enclose(q, m.chain(q, q.plan, 0, cut.depth, func() bool { return gate(inner) }))
}

// CompileSweep gives the values of a polynomial for all bindings as arithmetic
// progressions, so that the innermost loop is the caller's. It returns nil if
// the plan does not end in a plain loop.
func (m *Machine) CompileSweep(q *Query, p Poly, each func(first, stride int64, count int) bool) func() bool {
	last := len(q.plan.steps) - 1
	if last < 0 || q.plan.steps[last].kind != count || !p.linearIn(q.plan.steps[last].binds[0]) {
		return nil
	}
	s, registers := q.plan.steps[last], m.Registers
	slope, rest := m.scope.split(p, s.binds[0])
	limits := m.limits(q, s)
	return m.enclose(q, m.chain(q, q.plan, 0, last, func() bool {
		lo, hi := limits.eval(registers)
		stride, base := slope.Eval(registers), rest.Eval(registers)
		for ; lo <= hi; lo += pollInterval {
			turns := min(hi-lo+1, pollInterval)
			if !m.spend(turns) || !each(base+lo*stride, stride, int(turns)) {
				return false
			}
		}
		return true
	}))
}

// stop is what a halted machine compiles.
func stop() bool { return false }

func (m *Machine) enclose(q *Query, run func() bool) func() bool {
	if q.empty {
		return func() bool { return true }
	}
	return func() bool {
		if run() {
			return true
		}
		m.Blame(q)
		return false
	}
}

// chain compiles some steps of a plan into closures, each calling the next.
func (m *Machine) chain(q *Query, p *plan, from, to int, next func() bool) func() bool {
	for i := to - 1; i >= from; i-- {
		switch s := p.steps[i]; s.kind {
		case guard:
			next = m.guard(s.slot, next)
		case count:
			next = m.count(q, s, next)
		case scan:
			next = m.scan(q.conditions[s.uses[0]].member, s.binds, next)
		case assign:
			next = m.assign(s, next, m.excuse(q, p, i))
		case enumerate:
			next = m.enumerate(&q.conditions[s.uses[0]], next, m.excuse(q, p, i))
		case test:
			next = m.test(&q.conditions[s.uses[0]], next, m.excuse(q, p, i))
		}
	}
	return next
}

func (m *Machine) guard(slot Slot, next func() bool) func() bool {
	register, span := &m.Registers[slot], m.scope.spans[slot]
	return func() bool {
		return register.Kind != ir.IntegerValue || register.N < span.lo || register.N > span.hi || next()
	}
}

// limits is the bounds of a loop: a span, and conditions that narrow it.
type limits struct {
	span span
	cuts []limit
}

// limit is lo <= slope·x + rest <= hi.
type limit struct {
	slope, rest Poly
	lo, hi      int64
}

func (m *Machine) limits(q *Query, s step) *limits {
	l := &limits{span: m.scope.spans[s.binds[0]]}
	for _, i := range s.uses {
		c := &q.conditions[i]
		slope, rest := m.scope.split(c.poly, s.binds[0])
		l.cuts = append(l.cuts, limit{slope, rest, c.lo, c.hi})
	}
	return l
}

func (l *limits) eval(registers []Value) (lo, hi int64) {
	lo, hi = l.span.lo, l.span.hi
	for i := 0; i < len(l.cuts) && lo <= hi; i++ {
		c := &l.cuts[i]
		rest := c.rest.Eval(registers)
		lo, hi = narrow(lo, hi, c.slope.Eval(registers), c.lo-rest, c.hi-rest)
	}
	return lo, hi
}

func (m *Machine) count(q *Query, s step, next func() bool) func() bool {
	limits, register := m.limits(q, s), &m.Registers[s.binds[0]]
	return func() bool {
		lo, hi := limits.eval(m.Registers)
		return m.loop(register, ir.IntegerValue, lo, hi, next)
	}
}

func (m *Machine) loop(register *Value, kind ir.ValueKind, lo, hi int64, next func() bool) bool {
	for n := lo; n <= hi; n++ {
		*register = Value{N: n, Kind: kind}
		if !m.spend(1) || !next() {
			return false
		}
		if n == hi { // it may be the greatest integer
			break
		}
	}
	return true
}

// bounds compiles the two ends of a range.
func (m *Machine) bounds(c *condition) func() (lo, hi Value, ok bool) {
	ends := m.Tuple(c.terms[1:])
	return func() (lo, hi Value, ok bool) {
		if !ends.Eval() {
			return lo, hi, false
		}
		lo, hi = *ends.Values[0], *ends.Values[1]
		return lo, hi, m.IsRange(c.terms[1].expr.Span(), lo, hi)
	}
}

// IsRange reports whether two values can be the ends of a range, and records an error if not.
func (m *Machine) IsRange(at source.Span, lo, hi Value) bool {
	if lo.Kind == hi.Kind && (lo.Kind == ir.IntegerValue || lo.Kind.IsTemporal()) {
		return true
	}
	m.fault = fault{cause: errRangeEnds, at: at, first: lo, other: hi}
	return false
}

func (m *Machine) enumerate(c *condition, next, failed func() bool) func() bool {
	bounds, register, span := m.bounds(c), &m.Registers[c.terms[0].slot], c.terms[0].span
	return func() bool {
		lo, hi, ok := bounds()
		if !ok {
			return failed()
		}
		if span.known {
			return lo.Kind != ir.IntegerValue || m.loop(register, lo.Kind, max(lo.N, span.lo), min(hi.N, span.hi), next)
		}
		return m.loop(register, lo.Kind, lo.N, hi.N, next)
	}
}

func (m *Machine) assign(s step, next, failed func() bool) func() bool {
	eval, register := m.Eval(s.source), &m.Registers[s.binds[0]]
	return func() (ok bool) {
		if *register, ok = eval(); !ok {
			return failed()
		}
		return next()
	}
}

// key is some registers in their stored form.
type key struct {
	table   *ir.Values
	sources []*Value
	values  []ir.Value
}

func (k *key) add(source *Value) {
	k.sources, k.values = append(k.sources, source), append(k.values, 0)
}

// load reports false if no row can have the key.
func (k *key) load() (ok bool) {
	for i, v := range k.sources {
		if Packed(v) {
			k.values[i] = ir.Value(v.N)
		} else if k.values[i], ok = k.table.Find(*v); !ok {
			return false
		}
	}
	return true
}

// visitor binds registers to the rows that a scan finds.
type visitor struct {
	machine *Machine
	member  *member
	rows    *relation.Rows
	outputs []output
	number  *Value
	next    func() bool
}

type output struct {
	column   int
	register *Value
}

func (v *visitor) visit(i int) bool {
	row := v.rows.Row(i)
	for _, out := range v.outputs {
		if value := row[out.column]; value.Inline() {
			*out.register = Value{N: int64(value)}
		} else {
			*out.register = v.machine.scope.env.Values.Scalar(value)
		}
	}
	v.number.N = int64(i)
	return v.machine.spend(1) && v.next()
}

func (m *Machine) scan(atom *member, binds []Slot, next func() bool) func() bool {
	v := &visitor{machine: m, member: atom, rows: atom.rows.Published(), number: &m.Registers[atom.row], next: next}
	k := &key{table: m.scope.env.Values}
	var columns []int
	for column, slot := range atom.slots {
		if slices.Contains(binds, slot) {
			v.outputs = append(v.outputs, output{column, &m.Registers[slot]})
		} else {
			columns = append(columns, column)
			k.add(&m.Registers[slot])
		}
	}
	if len(columns) == 0 {
		return v.visitAll
	}
	index, err := atom.rows.Index(m.ctx, columns)
	if !m.Halt(err) {
		return stop
	}
	return func() bool {
		if !k.load() {
			return true
		}
		for i := index.First(k.values); i >= 0; i = index.Next(i) {
			if !v.visit(i) {
				return false
			}
		}
		return true
	}
}

func (v *visitor) visitAll() bool {
	start := 0
	if v.member.delta {
		start = v.member.window.Start
	}
	for i := start; i < v.rows.Count; i++ {
		if !v.visit(i) {
			return false
		}
	}
	return true
}
