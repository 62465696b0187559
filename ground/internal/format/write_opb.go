package format

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"math/bits"
	"slices"

	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/plcc"
)

// opbWriter keeps to the strict linear format that every solver reads: no ~,
// no <= and no max.
type opbWriter struct{ *dimacs.Printer }

func writeOPB(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	return writeLinear(ctx, out, theory, options, false)
}

// writeOPB24 is a format of its own because clasp 3.3 refuses its header.
func writeOPB24(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	return writeLinear(ctx, out, theory, options, true)
}

func writeLinear(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options, since2024 bool) error {
	theory, err := encode.Linear(ctx, theory, options.Encoding)
	if err != nil {
		return err
	}
	w, hard := opbWriter{dimacs.NewPrinter(ctx, out)}, theory.Hard()
	atoms := plcc.Lit(theory.NumAtoms())
	costs, constant := linearCosts(theory)
	// An objective needs a term and can have no constant: one more atom, always
	// true, serves for both.
	needsTrue := theory.Sense() != plcc.Satisfy && (constant != 0 || !slices.ContainsFunc(costs, func(c int64) bool { return c != 0 }))
	if needsTrue {
		atoms++
	}
	constraints := func(yield func(constraint) bool) {
		if needsTrue && !yield(constraint{plcc.Card{Lits: []plcc.Lit{atoms}}, 1, atLeast, 1}) {
			return
		}
		for i := 0; i < hard.Len() && (i%4096 != 0 || ctx.Err() == nil); i++ {
			if !yieldConstraints(hard, i, yield) {
				return
			}
		}
	}
	header := opbHeader(atoms, constraints, append(costs, constant), since2024)
	if err := ctx.Err(); err != nil {
		return err
	}
	w.Header(header)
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
	for c := range constraints {
		if w.Err() != nil {
			break
		}
		w.writeConstraint(c)
	}
	return cmp.Or(ctx.Err(), w.Flush())
}

// opbHeader is the first line. The 2024 competition added #equal and intsize,
// the bits of the largest sum of a line's numbers, without their signs.
func opbHeader(atoms plcc.Lit, constraints iter.Seq[constraint], objective []int64, since2024 bool) string {
	var largest uint64
	for _, cost := range objective {
		largest += magnitude(cost)
	}
	count, equalities := 0, 0
	for c := range constraints {
		count++
		if c.relation == equal {
			equalities++
		}
		largest = max(largest, uint64(c.sum.Total())+magnitude(c.degree()))
	}
	header := fmt.Sprintf("* #variable= %d #constraint= %d", atoms, count)
	if since2024 {
		header += fmt.Sprintf(" #equal= %d intsize= %d", equalities, max(bits.Len64(largest), 1))
	}
	return header
}

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }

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

const atLeast, equal = ">= ", "= "

// constraint compares sign times a c-atom's sum with a bound.
type constraint struct {
	sum      plcc.Card
	sign     int64
	relation string
	bound    int64
}

// degree is the bound once every negative literal is written as 1 minus its atom.
func (c constraint) degree() int64 {
	degree := c.bound
	for i, lit := range c.sum.Lits {
		if lit < 0 {
			degree -= c.sign * c.sum.Weight(i)
		}
	}
	return degree
}

// yieldConstraints gives the one or two constraints of a clause.
func yieldConstraints(clauses *plcc.Clauses, i int, yield func(constraint) bool) bool {
	if clauses.NumCards(i) == 0 {
		return yield(constraint{plcc.Card{Lits: clauses.Lits(i)}, 1, atLeast, 1})
	}
	card := clauses.Card(i, 0)
	if card.Lo == card.Hi && hasBothBounds(card) {
		return yield(constraint{card, 1, equal, card.Lo})
	}
	if card.Lo > 0 && !yield(constraint{card, 1, atLeast, card.Lo}) {
		return false
	}
	return card.Hi >= card.Total() || yield(constraint{card, -1, atLeast, -card.Hi})
}

func (w opbWriter) writeConstraint(c constraint) {
	for i, lit := range c.sum.Lits {
		weight := c.sign * c.sum.Weight(i)
		if lit < 0 {
			weight = -weight
		}
		w.writeTerm(weight, lit.Atom())
	}
	w.Text(c.relation)
	w.Int(c.degree())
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
