package plcc

import (
	"errors"
	"math"
	"slices"
)

// Errors that a Builder records.
var (
	ErrOverflow = errors.New("the weights could overflow: their sizes must add up to less than 2^62")
	ErrTooLarge = errors.New("the theory is too large: it must have under 2^31 atoms and under 2^32 clauses and literals")
	ErrLiteral  = errors.New("a literal names no atom of the theory")
)

// Builder makes a Theory. It is the only way to make one, and so the one place
// where clauses are normalised. It copies what it is given. After an error it
// ignores further clauses; see [Builder.Err]. Get one from [NewBuilder] or
// [Theory.Extend], and use it from one goroutine at a time.
type Builder struct {
	theory     Theory
	rule       uint32
	ruleIndex  map[Rule]uint32
	costSize   int64 // sum of the sizes of all costs so far
	borrowed   bool  // the storage may still be that of an extended theory
	err        error
	normaliser normaliser
}

// NewBuilder starts a theory whose first atoms, 1 to public, tell solutions apart.
func NewBuilder(public int) *Builder {
	b := &Builder{ruleIndex: map[Rule]uint32{{}: 0}}
	b.theory.rules = []Rule{{}}
	b.theory.fixedCosts = []int64{0}
	b.AddAtoms(public)
	b.theory.public = b.theory.atoms
	return b
}

// Extend returns a builder that holds a copy of the theory.
func (t *Theory) Extend() *Builder {
	t = t.whole()
	b := NewBuilder(0)
	b.theory, b.borrowed = *t, true
	b.theory.hard, b.theory.soft = t.hard.clipped(), t.soft.clipped()
	b.theory.penalties = slices.Clip(t.penalties)
	b.theory.rules = slices.Clip(t.rules)
	b.theory.fixedCosts = slices.Clone(t.fixedCosts)
	for i, rule := range t.rules {
		b.ruleIndex[rule] = uint32(i)
		b.costSize += max(t.fixedCosts[i], -t.fixedCosts[i])
	}
	for _, penalty := range t.penalties {
		b.costSize += penalty
	}
	return b
}

// AddAtoms adds n auxiliary atoms and returns the first.
func (b *Builder) AddAtoms(n int) Lit {
	first := Lit(b.theory.atoms + 1)
	if n < 0 || n >= math.MaxInt32-b.theory.atoms {
		b.fail(ErrTooLarge)
		return first
	}
	b.theory.atoms += n
	return first
}

// SetRule names the origin of the clauses and costs that follow.
func (b *Builder) SetRule(rule Rule) {
	index, known := b.ruleIndex[rule]
	if !known {
		index = uint32(len(b.theory.rules))
		b.ruleIndex[rule] = index
		b.theory.rules = append(b.theory.rules, rule)
		b.theory.fixedCosts = append(b.theory.fixedCosts, 0)
	}
	b.rule = index
}

// CurrentRule returns the index in [Theory.Rules] of the rule that was set last.
func CurrentRule(b *Builder) int { return int(b.rule) }

// FixedCosts splits [Theory.FixedCost] by the rules of [Theory.Rules].
func FixedCosts(t *Theory) []int64 { return t.whole().fixedCosts }

// SetSense sets the kind of objective. Adding a cost implies Minimize unless
// another sense was set.
func (b *Builder) SetSense(sense Sense) { b.theory.sense = sense }

// Add adds a hard clause and reports whether it was stored: one that is always
// true is dropped. C-atoms may have any bounds and any weights. Without
// weights their literals form a set; with weights, repeats add up.
func (b *Builder) Add(lits []Lit, cards ...Card) bool {
	return b.add(&b.theory.hard, lits, cards)
}

// AddSoft adds a clause whose violation costs penalty, which must not be
// negative, and reports whether it was stored.
func (b *Builder) AddSoft(penalty int64, lits []Lit, cards ...Card) bool {
	if penalty < 0 {
		b.fail(errors.New("a soft clause has a negative penalty"))
	}
	if !b.admitCost(penalty) || penalty == 0 || !b.add(&b.theory.soft, lits, cards) {
		return false
	}
	b.theory.penalties = append(roomFor(b.theory.penalties, 1), penalty)
	return true
}

// AddCost adds cost, of either sign, to the assignments that make lit true. It
// reports whether that stored a soft clause.
func (b *Builder) AddCost(cost int64, lit Lit) bool {
	if cost >= 0 {
		return b.AddSoft(cost, []Lit{-lit})
	}
	b.AddFixedCost(cost)
	return b.AddSoft(-cost, []Lit{lit})
}

// AddFixedCost adds cost, of either sign, to every assignment.
func (b *Builder) AddFixedCost(cost int64) {
	if b.admitCost(cost) {
		b.theory.fixedCosts[b.rule] += cost
	}
}

// Err returns the first error so far.
func (b *Builder) Err() error { return b.err }

// Theory returns the theory so far. It shares the builder's storage: it is
// valid until the builder is next changed.
func (b *Builder) Theory() (*Theory, error) {
	if b.err != nil {
		return nil, b.err
	}
	return &b.theory, nil
}

// Clear drops the clauses but keeps their storage, the atoms, the rules and
// the fixed costs, so that a large theory can pass through in batches.
func (b *Builder) Clear() {
	if b.borrowed {
		b.theory.hard, b.theory.soft, b.theory.penalties, b.borrowed = Clauses{}, Clauses{}, nil, false
	}
	b.theory.hard.clear()
	b.theory.soft.clear()
	b.theory.penalties = b.theory.penalties[:0]
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *Builder) admitCost(cost int64) bool {
	if b.theory.sense == Satisfy {
		b.theory.sense = Minimize
	}
	if room := MaxSum - b.costSize; cost > room || cost < -room {
		b.fail(ErrOverflow)
		return false
	}
	b.costSize += max(cost, -cost)
	return true
}

func (b *Builder) add(c *Clauses, lits []Lit, cards []Card) bool {
	if b.err != nil {
		return false
	}
	kept, err := b.normaliser.clause(c, lits, cards, b.theory.atoms)
	if err == nil && max(uint64(c.Size()), uint64(c.Len())) >= math.MaxUint32 {
		err = ErrTooLarge
	}
	if err != nil {
		b.err = err
		return false
	}
	if kept && (len(c.runs) == 0 || c.runs[len(c.runs)-1].rule != b.rule) {
		c.runs = append(c.runs, ruleRun{first: uint32(c.Len() - 1), rule: b.rule})
	}
	return kept
}
