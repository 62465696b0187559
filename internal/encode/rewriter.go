package encode

import (
	"context"

	"github.com/psc-lang/psc/internal/plcc"
)

// pollInterval is the number of clauses between looks at the context.
const pollInterval = 1 << 12

// rewriter builds a theory clause by clause from another, whose atoms, rules,
// fixed costs and sense it keeps.
type rewriter struct {
	ctx     context.Context
	from    *plcc.Theory
	builder *plcc.Builder
	rule    plcc.Rule // of the clause being rewritten
	err     error
}

// clause is a clause of the original theory. Its slices may be changed.
type clause struct {
	lits    []plcc.Lit
	cards   []plcc.Card
	penalty int64 // 0 for a hard clause
}

func newRewriter(ctx context.Context, from *plcc.Theory) rewriter {
	b := plcc.NewBuilder(from.NumPublic())
	b.AddAtoms(from.NumAtoms() - from.NumPublic())
	for i, cost := range fixedCosts(from) {
		b.SetRule(from.Rules()[i])
		b.AddFixedCost(cost)
	}
	b.SetSense(from.Sense())
	return rewriter{ctx: ctx, from: from, builder: b}
}

// fixedCosts returns each rule's fixed cost: what is left of any assignment's
// cost without its penalties.
func fixedCosts(theory *plcc.Theory) []int64 {
	allFalse := make(plcc.Assignment, theory.NumAtoms()+1)
	costs := theory.RuleCosts(allFalse)
	for i := range theory.Soft().Violated(allFalse) {
		costs[theory.Soft().Rule(i)] -= theory.Penalty(i)
	}
	return costs
}

// rewrite passes every clause to each, and returns the theory that it made.
func (r *rewriter) rewrite(each func(*clause)) (*plcc.Theory, error) {
	var current clause
	for _, clauses := range [...]*plcc.Clauses{r.from.Hard(), r.from.Soft()} {
		for run := range clauses.Runs() {
			r.rule = r.from.Rules()[run.Rule]
			r.builder.SetRule(r.rule)
			for i := run.Start; i < run.End && r.err == nil; i++ {
				r.load(&current, clauses, i)
				each(&current)
				if r.err == nil && (i%pollInterval == 0 || clauses.NumCards(i) > 0) {
					r.err = r.ctx.Err()
				}
			}
			if r.err != nil {
				return nil, r.err
			}
		}
	}
	return r.builder.Theory()
}

func (r *rewriter) load(into *clause, clauses *plcc.Clauses, i int) {
	into.lits, into.cards = append(into.lits[:0], clauses.Lits(i)...), into.cards[:0]
	for card := range clauses.Cards(i) {
		into.cards = append(into.cards, card)
	}
	if clauses == r.from.Soft() {
		into.penalty = r.from.Penalty(i)
	}
}

// store adds a clause as it stands.
func (r *rewriter) store(cl *clause) {
	if cl.penalty > 0 {
		r.builder.AddSoft(cl.penalty, cl.lits, cl.cards...)
	} else {
		r.builder.Add(cl.lits, cl.cards...)
	}
}

// harden makes a soft clause hard, with a new atom that excuses it at its penalty.
func (r *rewriter) harden(cl *clause) {
	excuse := r.builder.AddAtoms(1)
	r.builder.AddCost(cl.penalty, excuse)
	cl.lits, cl.penalty = append(cl.lits, excuse), 0
}
