package encode

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/aside"
	"github.com/psc-lang/psc/internal/plcc"
)

// maxWritten bounds the literals that an encoding may add: a gigabyte of them.
const maxWritten = 250_000_000

// Options chooses how to compile.
type Options struct {
	// Encoding is one of Names, or empty for the default.
	Encoding string
	// Keep, if set, names the c-atoms to leave as they are. A c-atom is alone
	// when it is the whole of a hard clause.
	Keep func(card plcc.Card, alone bool) bool
}

// Compile returns a theory without c-atoms, but for those kept. Atoms keep
// their numbers and new ones follow, which the old ones need not determine. An
// assignment may cost more than it did, but some extension of it costs the same.
// An encoding that would be too large is refused with a *plcc.RuleError.
func Compile(ctx context.Context, theory *plcc.Theory, options Options) (*plcc.Theory, error) {
	return aside.Run(ctx, func() (*plcc.Theory, error) { return compileCards(ctx, theory, options) })
}

func compileCards(ctx context.Context, theory *plcc.Theory, options Options) (*plcc.Theory, error) {
	chosen, err := find(options.Encoding)
	if err != nil {
		return nil, err
	}
	if theory.Hard().Plain() && theory.Soft().Plain() {
		return theory, nil
	}
	c := newCompiler(ctx, theory, chosen, options.Keep)
	if chosen.require != nil {
		return c.rewrite(c.replaceCards)
	}
	// Measure all before writing any, so that a refusal comes at once.
	measurer := newCompiler(ctx, theory, chosen, options.Keep)
	if _, err := measurer.rewrite(measurer.measureExpansion); err != nil {
		return nil, err
	}
	return c.rewrite(c.expand)
}

type compiler struct {
	rewriter
	circuit
	encoding encoding
	keep     func(card plcc.Card, alone bool) bool
	guards   map[string]plcc.Lit // by c-atom: a literal that implies it
	written  float64             // literals
	clauses  int
	// beside holds the kept c-atoms of the clause that basic is expanding.
	beside []plcc.Card
}

func newCompiler(ctx context.Context, theory *plcc.Theory, chosen encoding, keep func(plcc.Card, bool) bool) *compiler {
	c := &compiler{rewriter: newRewriter(ctx, theory), encoding: chosen, keep: keep, guards: map[string]plcc.Lit{}}
	c.sink = c
	return c
}

func (c *compiler) NewAtom() plcc.Lit { return c.builder.AddAtoms(1) }

func (c *compiler) AddClause(lits ...plcc.Lit) {
	if c.halted {
		return
	}
	c.builder.Add(lits, c.beside...)
	c.written += float64(len(lits))
	if c.clauses++; c.clauses%pollInterval == 0 && c.admit(0) {
		c.halt(cmp.Or(c.ctx.Err(), c.builder.Err()))
	}
}

func (c *compiler) halt(err error) {
	if c.err == nil && err != nil {
		c.err, c.halted = err, true
	}
}

// admit reports whether so many more literals may be written, and halts if not.
func (c *compiler) admit(lits float64) bool {
	total := c.written + lits
	if total <= maxWritten {
		return !c.halted
	}
	amount := fmt.Sprintf("over %d million", maxWritten/1_000_000)
	if total > 10*maxWritten && !math.IsInf(total, 1) {
		amount = fmt.Sprintf("about 10^%.0f", math.Log10(total))
	}
	hint := "use Encoding = \"auto\""
	switch c.encoding.name {
	case "auto", "product":
		hint = "use Encoding = \"bc\""
	case "bc":
		hint = "use a format or a back end that takes cardinality atoms as they are"
	}
	c.halt(&plcc.RuleError{
		Rule: c.rule, Hint: hint,
		Message: fmt.Sprintf("with this rule the %s encoding would have %s literals", c.encoding.name, amount),
	})
	return false
}

func (cl *clause) alone() bool { return cl.penalty == 0 && len(cl.lits) == 0 && len(cl.cards) == 1 }

// take removes from a clause the c-atoms to be compiled, and returns them.
func (c *compiler) take(cl *clause) (taken []plcc.Card) {
	alone := cl.alone()
	cl.cards = slices.DeleteFunc(cl.cards, func(card plcc.Card) bool {
		if c.keep != nil && c.keep(card, alone) {
			return false
		}
		taken = append(taken, card)
		return true
	})
	return taken
}

// replaceCards puts for each c-atom a literal that implies it. That is enough,
// as the c-atom carries its own sign.
func (c *compiler) replaceCards(cl *clause) {
	alone := cl.alone()
	for _, card := range c.take(cl) {
		cl.lits = append(cl.lits, c.guard(card, alone))
	}
	if !slices.Contains(cl.lits, always) {
		c.store(cl)
	}
}

// guard returns a literal that implies the c-atom: a constant if it must hold.
func (c *compiler) guard(card plcc.Card, mustHold bool) plcc.Lit {
	key := cardKey(card)
	guard, known := c.guards[key]
	if !known {
		guard = always
		if !mustHold {
			guard = c.NewAtom()
		}
		c.guards[key] = guard
		c.encoding.require(c, guard, card)
	}
	return guard
}

// cardKey is equal for c-atoms that differ only in the order of their literals.
func cardKey(card plcc.Card) string {
	order := make([]int, len(card.Lits))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(card.Lits[i].Atom(), card.Lits[j].Atom()) })
	key := fmt.Appendf(nil, "%t %t %d %d ", card.Negated, card.Weights != nil, card.Lo, card.Hi)
	var previous plcc.Lit
	for _, i := range order {
		key = binary.AppendVarint(key, int64(card.Lits[i])-int64(previous))
		previous = card.Lits[i]
		if card.Weights != nil {
			key = binary.AppendVarint(key, card.Weights[i])
		}
	}
	return string(key)
}
