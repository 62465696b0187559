package format

import (
	"context"
	"io"
	"strconv"

	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/plcc"
)

// textWriter writes statements of the modelling language.
type textWriter struct {
	*dimacs.Printer
	appendName func([]byte, plcc.Lit) []byte
	name       []byte
	// shift is the part of the penalties that maximize statements leave out.
	shift int64
}

func writeText(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	w := &textWriter{Printer: dimacs.NewPrinter(ctx, out), appendName: options.AppendName}
	if w.appendName == nil {
		w.appendName = func(name []byte, atom plcc.Lit) []byte {
			return append(strconv.AppendInt(append(name, "x("...), int64(atom), 10), ')')
		}
	}
	hard, soft := theory.Hard(), theory.Soft()
	for i := 0; i < hard.Len() && w.Err() == nil; i++ {
		w.writeClause(hard, i)
	}
	for i := 0; i < soft.Len() && w.Err() == nil; i++ {
		if lits := soft.Lits(i); len(lits) == 1 && soft.NumCards(i) == 0 {
			w.writeTerm(theory.Sense(), lits[0], theory.Penalty(i))
			continue
		}
		w.Text("soft ")
		w.Int(theory.Penalty(i))
		w.Text(" : ")
		w.writeClause(soft, i)
	}
	if cost := theory.FixedCost() + w.shift; cost != 0 {
		w.Header("% fixed cost:", cost)
	}
	return w.Flush()
}

// writeTerm writes a soft clause of one literal as part of a linear objective.
func (w *textWriter) writeTerm(sense plcc.Sense, wanted plcc.Lit, penalty int64) {
	if sense == plcc.Maximize {
		w.Text("maximize { ")
		w.writeLit(wanted)
		w.shift += penalty
	} else {
		w.Text("minimize { ")
		w.writeLit(-wanted)
	}
	w.Text(" = ")
	w.Int(penalty)
	w.Text(" }.")
	w.EndLine()
}

func (w *textWriter) writeClause(clauses *plcc.Clauses, i int) {
	if w.writeSide(clauses, i, true, ", ") {
		w.Text(" -> ")
	} else if len(clauses.Lits(i))+clauses.NumCards(i) == 0 {
		w.Text("0 = 1")
	}
	w.writeSide(clauses, i, false, " | ")
	w.Text(".")
	w.EndLine()
}

// writeSide writes the negated items or the others, and reports whether there were any.
func (w *textWriter) writeSide(clauses *plcc.Clauses, i int, negated bool, separator string) bool {
	before := ""
	for _, lit := range clauses.Lits(i) {
		if lit < 0 == negated {
			w.Text(before)
			w.writeLit(lit.Atom())
			before = separator
		}
	}
	for card := range clauses.Cards(i) {
		if card.Negated == negated {
			w.Text(before)
			w.writeCard(card)
			before = separator
		}
	}
	return before != ""
}

func (w *textWriter) writeCard(card plcc.Card) {
	if card.Lo > 0 {
		w.Int(card.Lo)
		w.Text(" ")
	}
	before := "{ "
	for i, lit := range card.Lits {
		w.Text(before)
		w.writeLit(lit)
		if card.Weights != nil {
			w.Text(" = ")
			w.Int(card.Weights[i])
		}
		before = "; "
	}
	w.Text(" }")
	if card.Hi < card.Total() {
		w.Text(" ")
		w.Int(card.Hi)
	}
}

func (w *textWriter) writeLit(lit plcc.Lit) {
	if lit < 0 {
		w.Text("not ")
	}
	w.name = w.appendName(w.name[:0], lit.Atom())
	w.Bytes(w.name)
}
