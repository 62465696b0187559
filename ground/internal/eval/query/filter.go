package query

// test compiles a condition whose variables are all bound.
func (m *Machine) test(c *condition, next, failed func() bool) func() bool {
	switch c.kind {
	case bounded:
		poly, registers, lo, hi, negated := c.poly, m.Registers, c.lo, c.hi, c.negated
		return func() bool {
			n := poly.Eval(registers)
			return (lo <= n && n <= hi) == negated || next()
		}
	case present:
		return m.testPresent(c.member, next)
	case absent:
		return m.testAbsent(c, next, failed)
	case within:
		return m.testWithin(c, next, failed)
	}
	return m.testComparison(c, next, failed)
}

func (m *Machine) testPresent(atom *member, next func() bool) func() bool {
	k := &key{table: m.scope.env.Values}
	for _, slot := range atom.slots {
		k.add(&m.Registers[slot])
	}
	// Only an index leaves out the rows of the current round.
	if !atom.needRow && atom.window == nil {
		return func() bool { return !k.load() || !atom.rows.Contains(k.values) || next() }
	}
	index, err := atom.rows.Primary(m.ctx)
	if !m.Halt(err) {
		return stop
	}
	number := &m.Registers[atom.row]
	return func() bool {
		if !k.load() {
			return true
		}
		number.N = int64(index.First(k.values))
		return number.N < 0 || next()
	}
}

func (m *Machine) testAbsent(c *condition, next, failed func() bool) func() bool {
	args, k := m.Tuple(c.terms), &key{table: m.scope.env.Values}
	for _, arg := range args.Values {
		k.add(arg)
	}
	return func() bool {
		if !args.Eval() {
			return failed()
		}
		return k.load() && c.rows.Contains(k.values) || next()
	}
}

func (m *Machine) testWithin(c *condition, next, failed func() bool) func() bool {
	eval, bounds := m.Eval(c.terms[0]), m.bounds(c)
	return func() bool {
		v, ok := eval()
		if !ok {
			return failed()
		}
		lo, hi, ok := bounds()
		if !ok {
			return failed()
		}
		return (v.Kind == lo.Kind && lo.N <= v.N && v.N <= hi.N) == c.negated || next()
	}
}

func (m *Machine) testComparison(c *condition, next, failed func() bool) func() bool {
	table, op, sides := m.scope.env.Values, c.op, m.Tuple(c.terms)
	left, right := sides.Values[0], sides.Values[1]
	return func() bool {
		if !sides.Eval() {
			return failed()
		}
		holds, ok := related(table, op, *left, *right)
		if !ok {
			m.fault = fault{cause: errUnordered, at: c.at, first: *left, other: *right}
			return failed()
		}
		return !holds || next()
	}
}
