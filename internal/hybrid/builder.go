package hybrid

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Errors that a Builder records.
var (
	ErrOverflow  = errors.New("this could overflow: the sizes of a quantity's parts must add up to at most 2^58")
	ErrRange     = errors.New("an integer's bounds must be in order, and less than 2^62 from 0 and from each other")
	ErrTask      = errors.New("a task's length and amount must not be negative")
	ErrRecursion = errors.New("an atom depends on itself through a negation or a quantity")
)

// Builder makes a Theory. Clauses, rules and atoms go to the builder of the
// skeleton, which it embeds. Equal expressions get one quantity or atom, and
// what is constant gets none. It copies what it is given.
type Builder struct {
	*plcc.Builder
	theory  Theory
	defined map[plcc.Lit]int // index in theory.definitions
	known   map[string]int32 // the Var or Lit of each expression, by its key
	key     []byte
	size    int
	err     error
}

// NewBuilder starts a theory on the builder of its skeleton.
func NewBuilder(skeleton *plcc.Builder) *Builder {
	return &Builder{
		Builder: skeleton, theory: Theory{quantities: make([]Quantity, 1)},
		defined: map[plcc.Lit]int{}, known: map[string]int32{},
	}
}

// Extend returns a builder that holds a copy of the theory.
func (t *Theory) Extend() *Builder { return t.extend(t.skeleton) }

func (t *Theory) extend(skeleton *plcc.Theory) *Builder {
	b := NewBuilder(skeleton.Extend())
	b.theory = Theory{
		quantities: slices.Clip(t.quantities), comparisons: slices.Clip(t.comparisons), resources: slices.Clip(t.resources),
		definitions: slices.Clip(t.definitions), costs: slices.Clip(t.costs), ranks: slices.Clone(t.ranks),
	}
	return b
}

// Err returns the first error so far.
func (b *Builder) Err() error {
	if b.err != nil {
		return b.err
	}
	return b.Builder.Err()
}

// What the parts of a theory count in its size, which is in units of the memory
// that one literal of a clause takes.
const (
	nodeSize = 48 // a quantity, a comparison, a definition or a resource
	PartSize = 6  // a weighted literal, a term, an operand, a task or a body
)

// Size measures all that this builder has added beside the skeleton's clauses.
func (b *Builder) Size() int { return b.size }

// Kinds returns what the theory so far has beyond PL^cc.
func (b *Builder) Kinds() Kind { return b.theory.Kinds() }

// Bounds returns the least and the greatest value that the parts of l allow.
func (b *Builder) Bounds(l Linear) (lo, hi int64) { return b.theory.Bounds(l) }

// Theory returns the theory. The builder must not be changed afterwards.
func (b *Builder) Theory() (*Theory, error) {
	t := &b.theory
	if b.err != nil {
		return nil, b.err
	}
	var err error
	if t.skeleton, err = b.Builder.Theory(); err != nil {
		return nil, err
	}
	if len(t.ranks) == 0 && t.skeleton.Sense() != plcc.Satisfy {
		t.ranks = []Rank{{Sense: t.skeleton.Sense()}}
	}
	b.SetSense(t.Sense())
	if t.Kinds() == 0 {
		return t, nil
	}
	t.assignRoles()
	if err := t.checkCosts(); err != nil {
		return nil, err
	}
	if err := t.order(); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Theory) assignRoles() {
	t.roles = make([]Role, t.NumAtoms()+1)
	for _, q := range t.quantities {
		for i := 0; q.Bits != 0 && i < Width(q.Lo, q.Hi); i++ {
			t.roles[int(q.Bits)+i] = Bit
		}
	}
	for _, c := range t.comparisons {
		t.roles[c.Atom] = Compared
	}
	for _, d := range t.definitions {
		t.roles[d.Atom] = Defined
	}
	for _, r := range t.resources {
		t.roles[r.Atom] = Fitted
	}
}

func (b *Builder) fail(err error) {
	if b.Err() == nil {
		b.err = err
	}
}

// Normal is [Linear.Normal], but a form that could overflow is an error, and 0.
func (b *Builder) Normal(l Linear) Linear {
	if l = l.Normal(); b.theory.magnitude(l) > MaxMagnitude {
		b.fail(ErrOverflow)
		return Linear{}
	}
	return l
}

func (b *Builder) rule() int { return plcc.CurrentRule(b.Builder) }

// startKey begins the key of an expression of the kind that tag names.
func (b *Builder) startKey(tag byte, numbers ...int64) {
	b.key = append(b.key[:0], tag)
	b.addKey(numbers...)
}

func (b *Builder) addKey(numbers ...int64) {
	for _, n := range numbers {
		b.key = binary.AppendVarint(b.key, n)
	}
}

func (b *Builder) linearKey(tag byte, l Linear) {
	b.startKey(tag, l.Const, int64(len(l.Lits)))
	for _, w := range l.Lits {
		b.addKey(int64(w.Lit), w.Weight)
	}
	for _, t := range l.Terms {
		b.addKey(int64(t.Var), t.Coef)
	}
}

// intern returns what was made for the current key, and makes it the first time.
func intern[T Var | plcc.Lit](b *Builder, create func() T) T {
	if made, known := b.known[string(b.key)]; known {
		return T(made)
	}
	key := string(b.key)
	made := create()
	b.known[key] = int32(made)
	return made
}
