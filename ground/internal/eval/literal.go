package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// literal is a decision atom or its negation, planned.
type literal struct {
	domain *domain
	sign   plcc.Lit

	direct bool // the atom always exists, and poly is the literal
	poly   query.Poly
	args   []*query.Term // otherwise it is looked up
}

func planLiteral(q *query.Query, d *domain, args []ir.Expr, positive bool) literal {
	l := literal{domain: d, sign: -1}
	if positive {
		l.sign = 1
	}
	if number, direct := d.number(q, args); direct {
		l.direct, l.poly = true, query.Poly{}.Plus(int64(l.sign), number)
	} else {
		l.args = q.Scope().Terms(args)
	}
	return l
}

// finder is a literal, compiled.
type finder struct {
	literal
	number query.Bound // poly
	values *ir.Values
	tuple  *query.Tuple
	row    []ir.Value
}

func (j job) newFinder(m *query.Machine, l literal) *finder {
	return &finder{literal: l, number: m.Bind(l.poly), values: j.Values, tuple: m.Tuple(l.args), row: make([]ir.Value, len(l.args))}
}

// find returns the literal for the current binding, or 0 outside the domain.
func (f *finder) find() (lit plcc.Lit, ok bool) {
	if f.direct {
		return plcc.Lit(f.number.Eval()), true
	}
	if !f.tuple.Eval() {
		return 0, false
	}
	for i, v := range f.tuple.Values {
		if f.row[i], ok = f.values.Find(*v); !ok {
			return 0, true
		}
	}
	return f.sign * f.domain.find(f.row), true
}

// element is one entry between braces, planned.
type element struct {
	query   *query.Query
	literal literal
	weight  *query.Term // nil when unweighted
}

// planElement plans an element in a new query for its variables. A positive
// literal adds nothing outside its domain, so the domain narrows the loops;
// and '_' runs over the atoms that exist, whatever the sign.
func (j job) planElement(q *query.Query, e *ir.Element) element {
	for _, item := range e.Conditions {
		q.Assume(item, true, query.Blanks(e.Weight != nil))
	}
	d, args := j.domains[e.Literal.Pred], e.Literal.Args
	if !e.Literal.Not || slices.ContainsFunc(args, q.Scope().Anonymous) {
		d.require(q, args, query.Each)
	}
	q.Plan()
	return element{query: q, literal: planLiteral(q, d, args, !e.Literal.Not), weight: q.Scope().Term(e.Weight)}
}

// litSet is a set of literals. Its zero value is ready.
type litSet []uint64

func litBit(lit plcc.Lit) (word int, bit uint64) {
	index := 2*uint(lit.Atom()) + uint(uint32(lit)>>31)
	return int(index / 64), 1 << (index % 64)
}

// add reports whether the literal is new.
func (s *litSet) add(lit plcc.Lit) bool {
	word, bit := litBit(lit)
	if word >= len(*s) {
		*s = append(*s, make([]uint64, word+1)...)
	}
	fresh := (*s)[word]&bit == 0
	(*s)[word] |= bit
	return fresh
}

// distinct drops repeats from a list. The set is empty before and after.
func (s *litSet) distinct(lits []plcc.Lit) []plcc.Lit {
	lits = slices.DeleteFunc(lits, func(lit plcc.Lit) bool { return !s.add(lit) })
	for _, lit := range lits {
		word, _ := litBit(lit)
		(*s)[word] = 0
	}
	return lits
}

// ghosts is a set of atoms that lie outside their domains. They have no
// numbers, yet in a set each one's negation counts once.
type ghosts struct {
	tuples query.Tuples
	key    []query.Value // the predicate, then arguments up to the greatest arity
}

func newGhosts(elements []ir.Element) ghosts {
	arity := 0
	for _, e := range elements {
		arity = max(arity, len(e.Literal.Args))
	}
	return ghosts{key: make([]query.Value, 1+arity)}
}

// add reports whether the atom that f last failed to find is new.
func (g *ghosts) add(f *finder) bool {
	clear(g.key)
	g.key[0].N = int64(f.domain.pred)
	f.tuple.Append(g.key[:1])
	_, fresh := g.tuples.Add(g.key)
	return fresh
}

// size is what the set counts against Limits.Size.
func (g *ghosts) size() int { return ghostSize * len(g.key) * g.tuples.Len() }
