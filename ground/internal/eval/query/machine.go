package query

import (
	"context"
	"slices"
)

// pollInterval is how many bindings are tried between looks at the context.
const pollInterval = 1 << 14

// Machine runs the queries of one scope on one goroutine. What it compiles
// returns false to stop all loops; Err then says why.
type Machine struct {
	Registers []Value

	ctx     context.Context
	scope   *Scope
	fuel    int64 // bindings left until the next poll
	granted int64

	halted  error // ends the run, whatever other conditions say
	fault   fault // counts only if no other condition rules its binding out
	witness *plan // of the search that upheld the fault
}

// Binding is a variable with its value.
type Binding struct {
	Slot  Slot
	Name  string
	Value Value
}

// NewMachine returns a machine with fresh registers.
func (s *Scope) NewMachine(ctx context.Context) *Machine {
	// Spare room keeps two machines' registers off one cache line.
	registers := append(make([]Value, 0, len(s.initial)+8), s.initial...)
	return &Machine{Registers: registers, ctx: ctx, scope: s, fuel: pollInterval, granted: pollInterval, halted: s.abandoned}
}

// Tried returns how many bindings the loops have tried.
func (m *Machine) Tried() int64 { return m.granted - m.fuel }

// spend counts bindings, and reports whether to go on.
func (m *Machine) spend(bindings int64) bool {
	m.fuel -= bindings
	return m.fuel >= 0 || m.poll()
}

func (m *Machine) poll() bool {
	m.granted += pollInterval - m.fuel
	m.fuel = pollInterval
	return m.Halt(m.ctx.Err())
}

// Halt ends the run if err is not nil, and reports whether to go on.
func (m *Machine) Halt(err error) bool {
	if m.halted == nil {
		m.halted = err
	}
	return m.halted == nil
}

// Halted reports whether Halt was given an error.
func (m *Machine) Halted() bool { return m.halted != nil }

// Bindings returns the named variables that the query binds, with their values now.
func (m *Machine) Bindings(q *Query) []Binding {
	var bindings []Binding
	for slot, v := range m.scope.vars {
		if !v.Anonymous && slices.Contains(q.locals, Slot(slot)) {
			bindings = append(bindings, Binding{Slot(slot), v.Name, m.Registers[slot]})
		}
	}
	return bindings
}

// Blame adds a query's variables to the fault that is leaving it.
func (m *Machine) Blame(q *Query) {
	for _, b := range m.Bindings(q) {
		if m.witness == nil || m.witness.bound(b.Slot) {
			m.fault.bindings = append(m.fault.bindings, b)
		}
	}
	m.witness = nil
}

// excuse compiles what follows when the i-th step of a plan fails: a search
// through the other conditions. It reports whether they rule the binding out.
func (m *Machine) excuse(q *Query, p *plan, i int) func() bool {
	var search func() bool
	return func() bool {
		if m.halted != nil {
			return false
		}
		if search == nil {
			rest := q.afterFailure(p, i)
			search = m.chain(q, rest, 0, len(rest.steps), func() bool {
				m.witness = rest
				return false
			})
		}
		first := m.fault
		excused := search()
		m.fault = first
		return excused
	}
}
