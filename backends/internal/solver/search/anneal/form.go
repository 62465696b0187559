package anneal

import (
	"cmp"
	"iter"
	"slices"

	"github.com/psc-lang/psc/internal/hybrid"
)

// term is a multiple of a slot, which counts 1 while it is taken, or of a node's output.
type term struct {
	source int32 // a slot, or the complement of a node's index
	coef   int64
}

// form is a linear form. Forms share their terms, which are never changed.
type form struct {
	terms    []term
	constant int64
}

func single(source int32) form { return form{terms: []term{{source, 1}}} }

func (f form) plus(n int64) form { return form{f.terms, f.constant + n} }

func (f form) times(factor int64) form {
	product := form{terms: make([]term, 0, len(f.terms))}
	product.add(factor, f)
	return product
}

// not negates a form whose value is 0 or 1.
func (f form) not() form { return f.times(-1).plus(1) }

// add adds a multiple of another form, in f's own storage.
func (f *form) add(factor int64, other form) {
	for _, t := range other.terms {
		f.terms = append(f.terms, term{t.source, factor * t.coef})
	}
	f.constant += factor * other.constant
}

// runs yields sorted terms by variable. A node is a run by itself, of no variable.
func (n *network) runs(terms []term) iter.Seq2[int32, []term] {
	return func(yield func(int32, []term) bool) {
		for len(terms) > 0 {
			v, length := int32(none), 1
			if terms[0].source >= 0 {
				v = n.slots[terms[0].source].owner
				for length < len(terms) && terms[length].source < n.variables[v].end() {
					length++
				}
			}
			if !yield(v, terms[:length]) {
				return
			}
			terms = terms[length:]
		}
	}
}

// normal sorts and merges the terms, in place. Then, as each variable takes just
// one slot, it moves the variable's usual coefficient into the constant: "works
// some shift" becomes "1 less the day off", which a change of shift leaves alone.
func (c *compiler) normal(f form) form {
	c.work += 20 * int64(len(f.terms))
	slices.SortFunc(f.terms, func(a, b term) int { return cmp.Compare(a.source, b.source) })
	merged := f.terms[:0]
	for _, t := range f.terms {
		if last := len(merged) - 1; last >= 0 && merged[last].source == t.source {
			merged[last].coef += t.coef
		} else {
			merged = append(merged, t)
		}
	}
	merged = slices.DeleteFunc(merged, func(t term) bool { return t.coef == 0 })
	result := form{make([]term, 0, len(merged)), f.constant}
	for v, run := range c.runs(merged) {
		usual := c.usual(v, run)
		if usual == 0 {
			result.terms = append(result.terms, run...)
			continue
		}
		result.constant += usual
		for at, coef := range c.coefficients(v, run) {
			if coef != usual {
				result.terms = append(result.terms, term{at, coef - usual})
			}
		}
	}
	return result
}

// usual returns the coefficient of most of a variable's slots, or else of its first.
func (c *compiler) usual(v int32, run []term) int64 {
	if v == none || 2*len(run) < int(c.variables[v].width) {
		return 0
	}
	candidate, lead := int64(0), 0 // Boyer and Moore's majority vote
	for _, t := range run {
		switch {
		case lead == 0:
			candidate, lead = t.coef, 1
		case t.coef == candidate:
			lead++
		default:
			lead--
		}
	}
	var votes int32
	for _, t := range run {
		if t.coef == candidate {
			votes++
		}
	}
	switch {
	case 2*votes > c.variables[v].width:
		return candidate
	case run[0].source == c.variables[v].first:
		return run[0].coef
	}
	return 0
}

// coefficients yields every slot of a variable, with its coefficient in a run.
func (n *network) coefficients(v int32, run []term) iter.Seq2[slot, int64] {
	return func(yield func(slot, int64) bool) {
		for at := n.variables[v].first; at < n.variables[v].end(); at++ {
			var coef int64
			if len(run) > 0 && run[0].source == at {
				coef, run = run[0].coef, run[1:]
			}
			if !yield(at, coef) {
				return
			}
		}
	}
}

// span returns the least and the most that a run can add.
func (n *network) span(v int32, run []term) (lo, hi int64) {
	if v == none {
		f := &n.functions[^run[0].source]
		a, b := run[0].coef*f.lo, run[0].coef*f.hi
		return min(a, b), max(a, b)
	}
	if len(run) == int(n.variables[v].width) {
		lo, hi = run[0].coef, run[0].coef
	}
	for _, t := range run {
		lo, hi = min(lo, t.coef), max(hi, t.coef)
	}
	return lo, hi
}

// bounds returns the least and the greatest value that a normal form's parts allow.
func (n *network) bounds(f form) (lo, hi int64) {
	lo, hi = f.constant, f.constant
	for v, run := range n.runs(f.terms) {
		least, most := n.span(v, run)
		lo, hi = lo+least, hi+most
	}
	return lo, hi
}

// soleVariable returns the one variable that a normal form reads, or none.
func (n *network) soleVariable(f form) int32 {
	if len(f.terms) == 0 || f.terms[0].source < 0 {
		return none
	}
	if v := n.slots[f.terms[0].source].owner; v == n.slots[f.terms[len(f.terms)-1].source].owner {
		return v
	}
	return none
}

// primitive returns coprime terms, the first positive, of which a form's are a multiple.
func primitive(f form) (terms []term, factor int64) {
	for _, t := range f.terms {
		if factor = hybrid.GCD(factor, t.coef); factor == 1 {
			break
		}
	}
	if f.terms[0].coef < 0 {
		factor = -factor
	}
	if factor == 1 {
		return f.terms, 1
	}
	terms = make([]term, len(f.terms))
	for i, t := range f.terms {
		terms[i] = term{t.source, t.coef / factor}
	}
	return terms, factor
}

func ceilDiv(a, d int64) int64 { return -hybrid.FloorDiv(-a, d) }

// mix folds a number into a hash.
func mix(hash uint64, n int64) uint64 {
	hash = (hash ^ uint64(n)) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}
