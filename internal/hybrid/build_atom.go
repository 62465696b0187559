package hybrid

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Declare makes an atom a defined one. It is false until it has a body.
func (b *Builder) Declare(atom plcc.Lit) {
	if _, known := b.defined[atom]; !known {
		b.size += nodeSize
		b.defined[atom] = len(b.theory.definitions)
		b.theory.definitions = append(b.theory.definitions, Definition{Atom: atom, Rule: b.rule()})
	}
}

// Define adds a body to an atom that this builder has declared, or declares now.
func (b *Builder) Define(atom plcc.Lit, body ...plcc.Lit) {
	b.Declare(atom)
	if body = slices.Clone(body); !distinct(&body) {
		return
	}
	d := &b.theory.definitions[b.defined[atom]]
	if d.Bodies == nil {
		d.Rule = b.rule()
	}
	d.Bodies = append(d.Bodies, body)
	b.size += PartSize + len(body)
}

// distinct sorts literals by atom and drops repeats. It reports false if two are complementary.
func distinct(lits *[]plcc.Lit) bool {
	slices.SortFunc(*lits, func(x, y plcc.Lit) int { return int(x.Atom() - y.Atom()) })
	*lits = slices.Compact(*lits)
	for i := 1; i < len(*lits); i++ {
		if (*lits)[i] == -(*lits)[i-1] {
			return false
		}
	}
	return true
}

// True returns a literal that always holds.
func (b *Builder) True() plcc.Lit { return b.And() }

// And returns a literal that holds when all of lits do.
func (b *Builder) And(lits ...plcc.Lit) plcc.Lit {
	if lits = slices.Clone(lits); !distinct(&lits) {
		return -b.True()
	}
	return b.gate('a', lits, func(atom plcc.Lit) { b.Define(atom, lits...) })
}

// Or returns a literal that holds when one of lits does. Unlike a negated And,
// it may lie on a cycle of definitions.
func (b *Builder) Or(lits ...plcc.Lit) plcc.Lit {
	lits = slices.Compact(slices.Sorted(slices.Values(lits)))
	return b.gate('o', lits, func(atom plcc.Lit) {
		for _, lit := range lits {
			b.Define(atom, lit)
		}
	})
}

func (b *Builder) gate(tag byte, lits []plcc.Lit, define func(atom plcc.Lit)) plcc.Lit {
	if len(lits) == 1 {
		return lits[0]
	}
	b.startKey(tag)
	for _, lit := range lits {
		b.addKey(int64(lit))
	}
	return intern(b, func() plcc.Lit {
		atom := b.AddAtoms(1)
		b.Declare(atom)
		define(atom)
		return atom
	})
}

// AtMostZero returns a literal that holds when l is at most 0. A comparison and
// its opposite share an atom. In a clause, a form without quantities is better
// said by its [Linear.Card].
func (b *Builder) AtMostZero(l Linear) plcc.Lit {
	l = b.Normal(l)
	switch lo, hi := b.Bounds(l); {
	case hi <= 0:
		return b.True()
	case lo > 0:
		return -b.True()
	}
	sign := plcc.Lit(1)
	divisor := l.divideOut()
	if l.Const = -FloorDiv(-l.Const, size(divisor)); divisor < 0 {
		sign, l.Const = -1, 1-l.Const
	}
	if len(l.Lits) == 1 && len(l.Terms) == 0 {
		return -sign * l.Lits[0].Lit
	}
	b.linearKey('c', l)
	return sign * intern(b, func() plcc.Lit {
		atom := b.AddAtoms(1)
		b.size += nodeSize + PartSize*(len(l.Lits)+len(l.Terms))
		b.theory.comparisons = append(b.theory.comparisons, Comparison{atom, l, b.rule()})
		return atom
	})
}

// Holds returns a literal that is true when the c-atom is.
func (b *Builder) Holds(card plcc.Card) plcc.Lit {
	total := Total(card)
	lo, hi := b.Bounds(total)
	var sides []plcc.Lit
	if card.Lo > lo {
		sides = append(sides, b.AtMostZero(total.Times(-1).Plus(min(card.Lo, hi+1))))
	}
	if card.Hi < hi {
		sides = append(sides, b.AtMostZero(total.Plus(-max(card.Hi, lo-1))))
	}
	if card.Negated {
		return -b.And(sides...)
	}
	return b.And(sides...)
}

// Fits returns an atom that holds when the tasks keep to the capacity. Only
// clauses may name it, and only as a positive literal.
func (b *Builder) Fits(tasks []Task, capacity int64) plcc.Lit {
	var amounts, lengths int64
	for _, task := range tasks {
		if task.Length < 0 || task.Amount < 0 {
			b.fail(ErrTask)
		}
		amounts, lengths = plus(amounts, task.Amount), plus(lengths, task.Length)
		b.Normal(task.Start.Linear().Plus(task.Length))
	}
	if max(amounts, lengths) > MaxMagnitude {
		b.fail(ErrOverflow)
	}
	if capacity < 0 {
		return -b.True()
	}
	tasks = slices.DeleteFunc(slices.Clone(tasks), func(task Task) bool { return task.Length == 0 || task.Amount == 0 })
	atom := b.AddAtoms(1)
	b.size += nodeSize + 2*PartSize*len(tasks)
	b.theory.resources = append(b.theory.resources, Resource{atom, tasks, min(capacity, amounts), b.rule()})
	return atom
}
