// Package simplify shrinks a theory by unit propagation and maps solutions back.
package simplify

import (
	"context"

	"github.com/psc-lang/psc/internal/plcc"
)

const checkEvery = 1 << 12

// Reduction is a theory without its forced atoms. Its solutions match the
// original's one to one, at equal cost.
type Reduction struct {
	// Theory is nil when propagation refutes the original. Atoms and clauses
	// keep their order and their rules.
	Theory *plcc.Theory

	values  []truth    // by original atom
	renamed []plcc.Lit // by original atom; nil when nothing was forced
}

// None returns the reduction that changes nothing.
func None(theory *plcc.Theory) *Reduction { return &Reduction{Theory: theory} }

// Propagate applies unit propagation, on c-atoms too, until nothing more follows.
func Propagate(ctx context.Context, theory *plcc.Theory) (*Reduction, error) {
	p := propagator{clauses: theory.Hard()}
	if err := p.run(ctx, theory.NumAtoms()); err != nil {
		return nil, err
	}
	switch {
	case p.conflict:
		return &Reduction{}, nil
	case len(p.trail) == 0:
		return None(theory), nil
	}
	r := &Reduction{values: p.values, renamed: make([]plcc.Lit, len(p.values))}
	kept, public := 0, 0
	for atom := 1; atom < len(p.values); atom++ {
		if p.values[atom] == open {
			kept++
			r.renamed[atom] = plcc.Lit(kept)
		}
		if atom == theory.NumPublic() {
			public = kept
		}
	}
	w := rewriter{Reduction: r, from: theory, to: plcc.NewBuilder(public)}
	w.to.AddAtoms(kept - public)
	if err := w.rewrite(ctx); err != nil {
		return nil, err
	}
	var err error
	if r.Theory, err = w.to.Theory(); err != nil {
		return nil, err
	}
	return r, nil
}

// Atoms returns the reduced theory's atoms for those of the list that remain.
func (r *Reduction) Atoms(original []plcc.Lit) []plcc.Lit {
	if r.renamed == nil {
		return original
	}
	atoms := make([]plcc.Lit, 0, len(original))
	for _, atom := range original {
		if r.renamed[atom] != 0 {
			atoms = append(atoms, r.renamed[atom])
		}
	}
	return atoms
}

// Expand turns an assignment of the reduced theory into one of the original.
// When nothing was forced, that is the assignment itself.
func (r *Reduction) Expand(reduced plcc.Assignment) plcc.Assignment {
	if r.renamed == nil {
		return reduced
	}
	full := make(plcc.Assignment, len(r.values))
	for atom := 1; atom < len(full); atom++ {
		full[atom] = r.values[atom] == isTrue || r.values[atom] == open && reduced[r.renamed[atom]]
	}
	return full
}

// rewriter copies clauses with the forced atoms taken out.
type rewriter struct {
	*Reduction
	from *plcc.Theory
	to   *plcc.Builder

	lits, members []plcc.Lit
	weights       []int64
	cards         []plcc.Card
}

func (w *rewriter) rewrite(ctx context.Context) error {
	for _, clauses := range []*plcc.Clauses{w.from.Hard(), w.from.Soft()} {
		for run := range clauses.Runs() {
			w.to.SetRule(w.from.Rules()[run.Rule])
			for i := run.Start; i < run.End; i++ {
				if i%checkEvery == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				switch {
				case !w.residue(clauses, i):
				case clauses == w.from.Hard():
					w.to.Add(w.lits, w.cards...)
				case len(w.lits)+len(w.cards) == 0:
					w.to.AddFixedCost(w.from.Penalty(i))
				default:
					w.to.AddSoft(w.from.Penalty(i), w.lits, w.cards...)
				}
			}
		}
	}
	w.to.AddFixedCost(w.from.FixedCost())
	w.to.SetSense(w.from.Sense())
	return nil
}

// residue leaves what remains of clause i in w.lits and w.cards. It returns
// false if a plain literal satisfies the clause.
func (w *rewriter) residue(clauses *plcc.Clauses, i int) bool {
	w.lits, w.members, w.weights, w.cards = w.lits[:0], w.members[:0], w.weights[:0], w.cards[:0]
	for _, lit := range clauses.Lits(i) {
		switch renamed, value := w.translate(lit); value {
		case isTrue:
			return false
		case open:
			w.lits = append(w.lits, renamed)
		}
	}
	for card := range clauses.Cards(i) {
		rest := plcc.Card{Lo: card.Lo, Hi: card.Hi, Negated: card.Negated}
		start := len(w.members)
		for j, lit := range card.Lits {
			switch renamed, value := w.translate(lit); value {
			case isTrue:
				rest.Lo, rest.Hi = rest.Lo-card.Weight(j), rest.Hi-card.Weight(j)
			case open:
				w.members, w.weights = append(w.members, renamed), append(w.weights, card.Weight(j))
			}
		}
		rest.Lits = w.members[start:]
		if card.Weights != nil {
			rest.Weights = w.weights[start:]
		}
		w.cards = append(w.cards, rest)
	}
	return true
}

func (w *rewriter) translate(lit plcc.Lit) (plcc.Lit, truth) {
	if lit < 0 {
		return -w.renamed[-lit], -w.values[-lit]
	}
	return w.renamed[lit], w.values[lit]
}
