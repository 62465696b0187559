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

// opbWriter keeps to the strict linear format that every solver reads: no ~,
// no <= and no max.
type opbWriter struct{ *dimacs.Printer }

func writeOPB(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	theory, err := encode.Linear(ctx, theory, options.Encoding)
	if err != nil {
		return err
	}
	w, hard := opbWriter{dimacs.NewPrinter(ctx, out)}, theory.Hard()
	atoms := plcc.Lit(theory.NumAtoms())
	constraints := countLines(hard, func(card plcc.Card) bool { return hasBothBounds(card) && card.Lo < card.Hi })
	costs, constant := linearCosts(theory)
	// An objective needs a term and can have no constant: one more atom, always
	// true, serves for both.
	needsTrue := theory.Sense() != plcc.Satisfy && (constant != 0 || !slices.ContainsFunc(costs, func(c int64) bool { return c != 0 }))
	if needsTrue {
		atoms++
		constraints++
	}
	w.Header(fmt.Sprintf("* #variable= %d #constraint= %d", atoms, constraints))
	if theory.Sense() != plcc.Satisfy {
		writeNotes(w.Printer, "*", theory.Sense(), 0, options.Warn)
		w.Text("min: ")
		for atom, cost := range costs {
			if cost != 0 {
				w.writeTerm(cost, plcc.Lit(atom))
			}
		}
		if needsTrue {
			w.writeTerm(constant, atoms)
		}
		w.Header(";")
	}
	if needsTrue {
		w.writeConstraint(plcc.Card{Lits: []plcc.Lit{atoms}}, 1, ">= ", 1)
	}
	for i := 0; i < hard.Len() && w.Err() == nil; i++ {
		w.writeClause(hard, i)
	}
	return w.Flush()
}

// linearCosts returns the cost as a coefficient for each atom and a constant.
func linearCosts(theory *plcc.Theory) (costs []int64, constant int64) {
	soft := theory.Soft()
	if soft.Len() > 0 {
		costs = make([]int64, theory.NumAtoms()+1)
	}
	constant = theory.FixedCost()
	for i := range soft.Len() {
		if wanted := soft.Lits(i)[0]; wanted < 0 {
			costs[-wanted] += theory.Penalty(i)
		} else {
			costs[wanted] -= theory.Penalty(i)
			constant += theory.Penalty(i)
		}
	}
	return costs, constant
}

func (w opbWriter) writeClause(clauses *plcc.Clauses, i int) {
	if clauses.NumCards(i) == 0 {
		w.writeConstraint(plcc.Card{Lits: clauses.Lits(i)}, 1, ">= ", 1)
		return
	}
	card := clauses.Card(i, 0)
	if card.Lo == card.Hi && hasBothBounds(card) {
		w.writeConstraint(card, 1, "= ", card.Lo)
		return
	}
	if card.Lo > 0 {
		w.writeConstraint(card, 1, ">= ", card.Lo)
	}
	if card.Hi < card.Total() {
		w.writeConstraint(card, -1, ">= ", -card.Hi)
	}
}

// writeConstraint compares sign times the c-atom's sum with a bound.
func (w opbWriter) writeConstraint(sum plcc.Card, sign int64, relation string, bound int64) {
	for i, lit := range sum.Lits {
		weight := sign * sum.Weight(i)
		if lit < 0 {
			weight, bound = -weight, bound-weight
		}
		w.writeTerm(weight, lit.Atom())
	}
	w.Text(relation)
	w.Int(bound)
	w.Text(" ;")
	w.EndLine()
}

func (w opbWriter) writeTerm(weight int64, atom plcc.Lit) {
	if weight < 0 {
		w.Text("-")
	} else {
		w.Text("+")
	}
	w.Int(max(weight, -weight))
	w.Text(" x")
	w.Int(int64(atom))
	w.Text(" ")
}
