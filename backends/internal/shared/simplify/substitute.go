package simplify

import (
	"context"

	"github.com/psc-lang/psc/internal/plcc"
)

// Substitution says what becomes of a theory's atoms. The others are renumbered.
type Substitution struct {
	Units []plcc.Lit // become true
	// Aliases, unless nil, gives for each atom the literal that replaces it, which
	// has no alias itself; or 0.
	Aliases []plcc.Lit
	// Keep, unless nil, says which hard clauses stay. It is asked once for each, in order.
	Keep func(clause int) bool
}

// Substitute rewrites a theory. Its shapes follow their atoms.
func Substitute(ctx context.Context, theory *plcc.Theory, s Substitution) (*Reduction, error) {
	w := &rewriter{Reduction: &Reduction{images: make([]plcc.Lit, theory.NumAtoms()+1)}, merges: s.Aliases != nil}
	for _, lit := range s.Units {
		w.images[lit.Atom()] = top * (lit / lit.Atom())
	}
	kept, public := 0, 0
	for atom := 1; atom < len(w.images); atom++ {
		if w.images[atom] == 0 && (s.Aliases == nil || s.Aliases[atom] == 0) {
			kept++
			w.images[atom] = plcc.Lit(kept)
		}
		if atom == theory.NumPublic() {
			public = kept
		}
	}
	for atom, alias := range s.Aliases {
		if alias != 0 {
			w.images[atom] = w.image(alias)
		}
	}
	w.to = plcc.NewBuilder(public)
	w.to.AddAtoms(kept - public)
	w.copyShapes(theory)
	err := w.each(ctx, theory, theory.Hard(), func(i int) {
		if (s.Keep == nil || s.Keep(i)) && w.residue(theory.Hard(), i) {
			w.to.Add(w.lits, w.cards...)
		}
	})
	if err == nil && theory.Sense() != plcc.Satisfy {
		err = w.copyCosts(ctx, theory, kept)
	}
	if err != nil {
		return nil, err
	}
	w.Theory, err = w.to.Theory()
	return w.Reduction, err
}

type rewriter struct {
	*Reduction
	to     *plcc.Builder
	merges bool // a c-atom's literals may come to repeat

	lits, members []plcc.Lit
	weights       []int64
	cards         []plcc.Card
}

func (w *rewriter) copyShapes(from *plcc.Theory) {
	renaming := &Reduction{images: w.images}
	for _, shape := range plcc.Shapes(from) {
		original := shape.Lit
		shape.Lit = func(row int) plcc.Lit {
			if image := renaming.image(original(row)); image.Atom() != top {
				return image
			}
			return 0
		}
		plcc.AddShape(w.to, shape)
	}
}

// each visits the clauses, each under its rule.
func (w *rewriter) each(ctx context.Context, from *plcc.Theory, clauses *plcc.Clauses, visit func(i int)) error {
	runEnds := map[int]int{} // by start
	for run := range clauses.Runs() {
		runEnds[run.Start] = run.End
	}
	end := 0
	return plcc.EachClause(ctx, clauses, func(i int) {
		if i == end {
			w.to.SetRule(from.Rules()[clauses.Rule(i)])
			end = runEnds[i]
		}
		visit(i)
	})
}

// copyCosts lets the soft units for and against one atom cancel.
func (w *rewriter) copyCosts(ctx context.Context, from *plcc.Theory, atoms int) error {
	fixed, wishes := from.FixedCost(), make([][2]int64, atoms+1)
	err := w.each(ctx, from, from.Soft(), func(i int) {
		switch {
		case !w.residue(from.Soft(), i):
		case len(w.lits) > 1 || len(w.cards) > 0:
			w.to.AddSoft(from.Penalty(i), w.lits, w.cards...)
		case len(w.lits) == 0:
			fixed += from.Penalty(i)
		case w.lits[0] > 0:
			wishes[w.lits[0]][0] += from.Penalty(i)
		default:
			wishes[-w.lits[0]][1] += from.Penalty(i)
		}
	})
	for atom := 1; atom < len(wishes); atom++ {
		either := min(wishes[atom][0], wishes[atom][1])
		fixed += either
		w.to.AddSoft(wishes[atom][0]-either, []plcc.Lit{plcc.Lit(atom)})
		w.to.AddSoft(wishes[atom][1]-either, []plcc.Lit{-plcc.Lit(atom)})
	}
	w.to.AddFixedCost(fixed)
	w.to.SetSense(from.Sense())
	return err
}

// residue leaves what remains of clause i in w.lits and w.cards. It returns
// false if a plain literal satisfies the clause.
func (w *rewriter) residue(clauses *plcc.Clauses, i int) bool {
	w.lits, w.members, w.weights, w.cards = w.lits[:0], w.members[:0], w.weights[:0], w.cards[:0]
	for _, lit := range clauses.Lits(i) {
		switch image := w.image(lit); image {
		case top:
			return false
		case -top:
		default:
			w.lits = append(w.lits, image)
		}
	}
	for card := range clauses.Cards(i) {
		rest := plcc.Card{Lo: card.Lo, Hi: card.Hi, Negated: card.Negated}
		start := len(w.members)
		for j, lit := range card.Lits {
			switch image := w.image(lit); image {
			case top:
				rest.Lo, rest.Hi = rest.Lo-card.Weight(j), rest.Hi-card.Weight(j)
			case -top:
			default:
				w.members, w.weights = append(w.members, image), append(w.weights, card.Weight(j))
			}
		}
		// Without weights, a builder would count a repeated literal once.
		if rest.Lits = w.members[start:]; card.Weights != nil || w.merges {
			rest.Weights = w.weights[start:]
		}
		w.cards = append(w.cards, rest)
	}
	return true
}
