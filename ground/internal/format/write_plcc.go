package format

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/plcc"
)

// maxMeanWeight is the mean up to which weights are written as copies of their
// atoms. That keeps the c-atom whole, which local search needs.
const maxMeanWeight = 8

// plccWriter writes .plcc. The atoms that it adds are functions of the
// theory's, and a note marks off the theory's own auxiliary atoms, so the number
// of solutions stays the same.
type plccWriter struct {
	spool
	ctx     context.Context
	out     io.Writer
	body    *dimacs.Printer
	atoms   int64
	note    string // empty if all of the theory's atoms are public
	clauses int64
	copies  map[copyOf]plcc.Lit
	lits    []plcc.Lit
	cards   []plcc.Card
}

// copyOf names one of the atoms that are equivalent to a literal.
type copyOf struct {
	lit   plcc.Lit
	index int64
}

func writePLCC(ctx context.Context, out io.Writer, theory *plcc.Theory, _ Options) error {
	w := newPLCCWriter(ctx, out)
	defer w.release()
	if err := w.batch(theory); err != nil {
		return err
	}
	return w.finish()
}

func newPLCCWriter(ctx context.Context, out io.Writer) *plccWriter {
	w := &plccWriter{ctx: ctx, out: out, copies: map[copyOf]plcc.Lit{}}
	w.body = dimacs.NewPrinter(ctx, &w.spool)
	return w
}

func (w *plccWriter) batch(theory *plcc.Theory) error {
	w.atoms = max(w.atoms, int64(theory.NumAtoms()))
	if theory.NumPublic() < theory.NumAtoms() {
		w.note = fmt.Sprintf("c psc public %d\n", theory.NumPublic())
	}
	hard := theory.Hard()
	for i := 0; i < hard.Len() && w.body.Err() == nil; i++ {
		if hard.NumCards(i) == 0 {
			w.AddClause(hard.Lits(i)...)
		} else {
			w.writeWithCards(hard, i)
		}
	}
	if w.atoms > maxAtoms {
		return plcc.ErrTooLarge
	}
	return w.body.Err()
}

func (w *plccWriter) finish() error {
	if err := w.body.Flush(); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(w.out, "%sp %d %d\n", w.note, w.atoms, w.clauses); err != nil {
		return err
	}
	return w.copyTo(w.ctx, w.out)
}

func (w *plccWriter) NewAtom() plcc.Lit {
	w.atoms++
	return plcc.Lit(min(w.atoms, maxAtoms))
}

func (w *plccWriter) AddClause(lits ...plcc.Lit) {
	w.body.Sides(lits)
	w.body.EndLine()
	w.clauses++
}

// Halted lets package encode end a large adder early.
func (w *plccWriter) Halted() bool { return w.body.Err() != nil }

func (w *plccWriter) writeWithCards(clauses *plcc.Clauses, i int) {
	w.lits, w.cards = append(w.lits[:0], clauses.Lits(i)...), w.cards[:0]
	for card := range clauses.Cards(i) {
		if card.Total() > maxMeanWeight*int64(len(card.Lits)) {
			w.lits = append(w.lits, encode.Define(w, card))
		} else {
			w.cards = append(w.cards, w.overAtoms(card))
		}
	}
	for _, card := range w.cards {
		if card.Negated {
			w.writeCard("{", card, "} ")
		}
	}
	w.body.Sides(w.lits)
	for _, card := range w.cards {
		if !card.Negated {
			w.writeCard(" {", card, "}")
		}
	}
	w.body.EndLine()
	w.clauses++
}

func (w *plccWriter) writeCard(before string, card plcc.Card, after string) {
	w.body.Text(before)
	w.body.Int(card.Lo)
	w.body.Text(" ")
	w.body.Int(card.Hi)
	w.body.Atoms(card.Lits)
	w.body.Text(after)
}

// overAtoms returns an equivalent c-atom without weights or negations.
func (w *plccWriter) overAtoms(card plcc.Card) plcc.Card {
	if card.Weights == nil && slices.Min(card.Lits) > 0 {
		return card
	}
	if mostlyNegative(card.Lits) {
		card = encode.Complement(card)
	}
	atoms := make([]plcc.Lit, 0, card.Total())
	for i, lit := range card.Lits {
		for index := int64(0); index < card.Weight(i) && !w.Halted(); index++ {
			atoms = append(atoms, w.copy(copyOf{lit, index}))
		}
	}
	card.Lits, card.Weights = atoms, nil
	return card
}

func mostlyNegative(lits []plcc.Lit) bool {
	negative := 0
	for _, lit := range lits {
		if lit < 0 {
			negative++
		}
	}
	return 2*negative > len(lits)
}

func (w *plccWriter) copy(of copyOf) plcc.Lit {
	if of.lit > 0 && of.index == 0 {
		return of.lit
	}
	atom, known := w.copies[of]
	if !known {
		atom = w.NewAtom()
		w.copies[of] = atom
		w.AddClause(-atom, of.lit)
		w.AddClause(atom, -of.lit)
	}
	return atom
}
