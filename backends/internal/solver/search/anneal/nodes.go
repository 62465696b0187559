package anneal

import (
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
)

// nodeKey identifies a function of a sum, so that equal ones share a node.
type nodeKey struct {
	sum  int32
	kind kind
	a, b int64
}

// addNode returns the output of a new node.
func (c *compiler) addNode(n node, f function) form {
	c.nodes, c.functions, c.sumOf = append(c.nodes, n), append(c.functions, f), append(c.sumOf, none)
	c.size += int64(len(f.terms)) + 1
	c.work += 100
	return single(^int32(len(c.nodes) - 1))
}

// relay returns the output of a new node that passes on a sum.
func (c *compiler) relay(k kind, f form) form {
	lo, hi := c.bounds(f)
	return c.addNode(node{kind: k}, function{form: f, lo: lo, hi: hi})
}

// shared returns the output of the one node that applies a function to some terms.
func (c *compiler) shared(n node, terms []term, lo, hi int64) form {
	var hash uint64
	for _, t := range terms {
		hash = mix(mix(hash, int64(t.source)), t.coef)
	}
	c.work += 150 + 10*int64(len(terms))
	at := slices.IndexFunc(c.sums[hash], func(sum int32) bool { return slices.Equal(c.sumTerms[sum], terms) })
	if at < 0 {
		at = len(c.sums[hash])
		c.sums[hash], c.sumTerms = append(c.sums[hash], int32(len(c.sumTerms))), append(c.sumTerms, terms)
	}
	key := nodeKey{c.sums[hash][at], n.kind, n.a, n.b}
	if _, known := c.known[key]; !known {
		c.known[key] = int32(len(c.nodes))
		c.addNode(n, function{form: form{terms: c.sumTerms[key.sum]}, lo: lo, hi: hi})
		c.sumOf[len(c.nodes)-1] = key.sum
	}
	return single(^c.known[key])
}

// tabulate applies a node's function to a form that reads at most one variable
// or one gate. That needs no node: the result is linear in the slots.
func (c *compiler) tabulate(n node, f form) (result form, done bool) {
	at := func(sum int64) int64 { return c.output(&n, f.constant+sum) }
	if len(f.terms) == 0 {
		return form{constant: at(0)}, true
	}
	if t := f.terms[0]; len(f.terms) == 1 && t.source < 0 && c.functions[^t.source].lo == 0 && c.functions[^t.source].hi == 1 {
		return c.normal(single(t.source).times(at(t.coef) - at(0)).plus(at(0))), true
	}
	if c.soleVariable(f) == none {
		return form{}, false
	}
	result.constant = at(0)
	for _, t := range f.terms {
		result.terms = append(result.terms, term{t.source, at(t.coef) - at(0)})
	}
	return c.normal(result), true
}

// gate returns the truth of a form's being from lo to hi.
func (c *compiler) gate(f form, lo, hi int64) form {
	least, most := c.bounds(f)
	lo, hi = max(lo, least), min(hi, most)
	switch {
	case lo > hi:
		return form{}
	case lo == least && hi == most:
		return form{constant: 1}
	}
	if result, done := c.tabulate(node{kind: gate, a: lo, b: hi}, f); done {
		return result
	}
	terms, factor := primitive(f)
	lo, hi = lo-f.constant, hi-f.constant
	if factor < 0 {
		lo, hi, factor = -hi, -lo, -factor
	}
	lo, hi = ceilDiv(lo, factor), hybrid.FloorDiv(hi, factor)
	switch least, most = c.bounds(form{terms: terms}); {
	case lo > hi:
		return form{}
	case lo == least:
		return c.shared(node{kind: gate, a: hi + 1, b: unlimited}, terms, 0, 1).not()
	case hi == most:
		hi = unlimited
	}
	return c.shared(node{kind: gate, a: lo, b: hi}, terms, 0, 1)
}

// hinge returns the greater of a form and 0.
func (c *compiler) hinge(f form) form {
	lo, hi := c.bounds(f)
	switch {
	case lo >= 0:
		return f
	case hi <= 0:
		return form{}
	}
	if result, done := c.tabulate(node{kind: hinge, a: 1}, f); done {
		return result
	}
	terms, factor := primitive(f)
	return c.shared(node{kind: hinge, a: factor, b: f.constant}, terms, 0, hi)
}

func (c *compiler) quotient(f form, divisor int64) form {
	n := node{kind: quotient, a: divisor}
	if result, done := c.tabulate(n, f); done {
		return result
	}
	lo, hi := c.bounds(f)
	return c.addNode(n, function{form: f, lo: c.output(&n, lo), hi: c.output(&n, hi)})
}

// greatest returns the greatest of some values, or 0 if that is below floor.
func (c *compiler) greatest(values []form, floor int64) form {
	lo, hi := int64(-unlimited), int64(-unlimited)
	for _, f := range values {
		least, most := c.bounds(f)
		lo, hi = max(lo, least), max(hi, most)
	}
	if lo >= floor && len(values) == 2 {
		if f, done := c.greater(values[0], values[1]); done {
			return f
		}
	}
	if lo < floor {
		lo, hi = min(floor, 0), max(hi, 0)
	}
	var operands form
	for _, f := range values {
		operands.add(1, c.relay(operand, f))
	}
	for _, t := range operands.terms {
		c.nodes[^t.source].a = int64(len(c.nodes))
	}
	return c.addNode(node{kind: greatest, a: floor}, function{form: operands, lo: lo, hi: hi})
}

// greater returns the greater of two forms as a hinge, if one is constant or
// both read the same sum, as in an absolute value.
func (c *compiler) greater(x, y form) (f form, done bool) {
	if len(x.terms) == 0 {
		x, y = y, x
	}
	if len(y.terms) == 0 {
		return c.hinge(x.plus(-y.constant)).plus(y.constant), true
	}
	if x.constant != -y.constant || !slices.Equal(x.terms, y.times(-1).terms) {
		return form{}, false
	}
	f.add(1, c.hinge(x))
	f.add(1, c.hinge(y))
	return c.normal(f), true
}
