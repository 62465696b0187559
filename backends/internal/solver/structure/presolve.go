package structure

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/simplify"
	"github.com/psc-lang/psc/internal/plcc"
)

// A round rewrites the whole theory, so it must remove one atom in worthwhile.
const mostRounds, worthwhile = 20, 40

const presolveName = "presolve"

// Presolved returns a back end that shrinks the theory, gives it to run, and
// maps the solutions back. The smaller theory has a solution if the given one
// has, and the same optimum, but fewer solutions: so an enumeration, like a
// proof, passes through unchanged.
func Presolved(run engine.Run) engine.Run {
	return func(ctx context.Context, job *engine.Job) (engine.Outcome, error) {
		if job.Enumerate || job.Proof != nil {
			return run(ctx, job)
		}
		theory, rounds, err := presolve(ctx, job.Theory)
		if err != nil || theory == nil {
			return engine.Outcome{Exhausted: err == nil, Winner: presolveName}, err
		}
		smaller := *job
		smaller.Theory, smaller.Distinct = theory, nil
		smaller.Found = func(a plcc.Assignment) bool { return job.Found(expand(rounds, a)) }
		var outcome engine.Outcome
		if len(rounds) > 0 && theory.NumAtoms() == 0 {
			smaller.Found(plcc.Assignment{false})
			outcome = engine.Outcome{Exhausted: theory.Sense() != plcc.Satisfy, Winner: presolveName}
		} else {
			outcome, err = run(ctx, &smaller)
		}
		if outcome.Nearest != nil {
			outcome.Nearest = expand(rounds, outcome.Nearest)
		}
		if len(rounds) > 0 {
			outcome.Structure = append(outcome.Structure, Phrase(job.Theory.NumAtoms()-theory.NumAtoms(), "atom")+" removed by presolve")
		}
		return outcome, err
	}
}

// round is one rewriting of a theory.
type round struct {
	units   []plcc.Lit
	aliases []plcc.Lit // by atom: the literal that replaces it, which has no alias itself; or 0
	merged  int        // atoms with an alias
	*simplify.Reduction
}

// presolve returns a nil theory if it finds that there is no solution.
func presolve(ctx context.Context, theory *plcc.Theory) (*plcc.Theory, []*round, error) {
	var rounds []*round
	for theory != nil && len(rounds) < mostRounds {
		r, err := planRound(ctx, theory)
		if err != nil {
			return nil, nil, err
		}
		if removed := len(r.units) + r.merged; removed == 0 || removed < theory.NumAtoms()/worthwhile {
			break
		}
		if theory, err = r.rewrite(ctx, theory); err != nil {
			return nil, nil, err
		}
		if r.Reduction, err = simplify.Propagate(ctx, theory); err != nil {
			return nil, nil, err
		}
		theory, rounds = r.Theory, append(rounds, r)
		r.Theory = nil // only the last one is needed again
	}
	return theory, rounds, nil
}

func expand(rounds []*round, a plcc.Assignment) plcc.Assignment {
	for _, r := range slices.Backward(rounds) {
		a = r.Expand(a) // a new slice, since every round has units
		for atom, alias := range r.aliases {
			if alias != 0 {
				a[atom] = a.Holds(alias)
			}
		}
	}
	return a
}

func planRound(ctx context.Context, theory *plcc.Theory) (*round, error) {
	r := &round{}
	d, err := newDominance(ctx, theory, r)
	if err != nil {
		return nil, err
	}
	cycles := d.hasImplications()
	if cycles || theory.Soft().Len() > 0 {
		if d.graph, err = newExclusions(ctx, theory); err != nil {
			return nil, err
		}
	}
	if cycles {
		r.mergeEquivalents(ctx, d.graph)
	}
	if len(r.units)+r.merged < max(theory.NumAtoms()/worthwhile, 1) {
		*r = round{}
		d.run(ctx)
	}
	return r, ctx.Err()
}

// merge replaces one literal by another, in a theory of so many atoms.
func (r *round) merge(lit, into plcc.Lit, atoms int) {
	if r.aliases == nil {
		r.aliases = make([]plcc.Lit, atoms+1)
	}
	if lit < 0 {
		lit, into = -lit, -into
	}
	r.aliases[lit] = into
	r.merged++
}

// substitute appends the literals as the round renames them.
func (r *round) substitute(renamed, lits []plcc.Lit) []plcc.Lit {
	for _, lit := range lits {
		if alias := r.aliases[lit.Atom()]; alias != 0 {
			lit = alias * (lit / lit.Atom())
		}
		renamed = append(renamed, lit)
	}
	return renamed
}

// Renamed returns the c-atom over other literals, which may repeat. It spells
// out the weights, since without them a builder would count a repeat once.
func Renamed(card plcc.Card, lits []plcc.Lit) plcc.Card {
	if card.Lits = lits; card.Weights == nil {
		card.Weights = slices.Repeat([]int64{1}, len(lits))
	}
	return card
}

// rewrite applies the aliases and adds the units. A replaced atom occurs no
// more, and gets a unit too, so that propagation drops it.
func (r *round) rewrite(ctx context.Context, theory *plcc.Theory) (*plcc.Theory, error) {
	b := theory.Extend()
	if r.merged > 0 {
		b = plcc.NewBuilder(theory.NumPublic())
		b.AddAtoms(theory.NumAtoms() - theory.NumPublic())
		if err := r.copyClauses(ctx, theory, b); err != nil {
			return nil, err
		}
	}
	for _, unit := range r.units {
		b.Add([]plcc.Lit{unit})
	}
	for atom, alias := range r.aliases {
		if alias != 0 {
			b.Add([]plcc.Lit{plcc.Lit(atom)})
		}
	}
	return b.Theory()
}

func (r *round) copyClauses(ctx context.Context, theory *plcc.Theory, b *plcc.Builder) error {
	var lits []plcc.Lit
	var cards []plcc.Card
	rename := func(clauses *plcc.Clauses, i int) {
		lits, cards = r.substitute(lits[:0], clauses.Lits(i)), cards[:0]
		for card := range clauses.Cards(i) {
			cards = append(cards, Renamed(card, r.substitute(nil, card.Lits)))
		}
	}
	err := EachClause(ctx, theory.Hard(), func(i int) {
		rename(theory.Hard(), i)
		b.Add(lits, cards...)
	})
	if err != nil || theory.Sense() == plcc.Satisfy {
		return err
	}
	// Unit wishes for and against one atom cancel.
	wishes := make([][2]int64, theory.NumAtoms()+1)
	err = EachClause(ctx, theory.Soft(), func(i int) {
		switch rename(theory.Soft(), i); {
		case len(lits) != 1 || len(cards) > 0:
			b.AddSoft(theory.Penalty(i), lits, cards...)
		case lits[0] > 0:
			wishes[lits[0]][0] += theory.Penalty(i)
		default:
			wishes[-lits[0]][1] += theory.Penalty(i)
		}
	})
	fixed := theory.FixedCost()
	for atom := 1; atom < len(wishes); atom++ {
		either := min(wishes[atom][0], wishes[atom][1])
		fixed += either
		b.AddSoft(wishes[atom][0]-either, []plcc.Lit{plcc.Lit(atom)})
		b.AddSoft(wishes[atom][1]-either, []plcc.Lit{-plcc.Lit(atom)})
	}
	b.AddFixedCost(fixed)
	b.SetSense(theory.Sense())
	return err
}
