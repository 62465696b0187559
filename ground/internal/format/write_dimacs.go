package format

import (
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/psc-lang/psc/internal/dimacs"
	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/plcc"
)

func writeCNF(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	theory, err := encode.Compile(ctx, theory, encode.Options{Encoding: options.Encoding})
	if err != nil {
		return err
	}
	return dimacs.WriteCNF(ctx, out, theory)
}

func writeKNF(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	keep := func(card plcc.Card, alone bool) bool { return alone && !card.Negated && card.Weights == nil }
	theory, err := encode.Compile(ctx, theory, encode.Options{Encoding: options.Encoding, Keep: keep})
	if err != nil {
		return err
	}
	p, hard := dimacs.NewPrinter(ctx, out), theory.Hard()
	p.Header("p knf", int64(theory.NumAtoms()), countLines(hard))
	for i := 0; i < hard.Len() && p.Err() == nil; i++ {
		if hard.NumCards(i) == 0 {
			p.Clause(hard.Lits(i))
			continue
		}
		card := hard.Card(i, 0)
		writeAtLeast(p, card)
		writeAtLeast(p, encode.Complement(card))
	}
	return p.Flush()
}

func hasBothBounds(card plcc.Card) bool { return card.Lo > 0 && card.Hi < card.Total() }

// countLines counts one line for each clause, and one more for each c-atom that needs two.
func countLines(clauses *plcc.Clauses) int64 {
	lines := int64(clauses.Len())
	for i := range clauses.Len() {
		if clauses.NumCards(i) > 0 && hasBothBounds(clauses.Card(i, 0)) {
			lines++
		}
	}
	return lines
}

func writeAtLeast(p *dimacs.Printer, card plcc.Card) {
	if card.Lo > 1 {
		p.Text("k ")
		p.Int(card.Lo)
		p.Text(" ")
	}
	if card.Lo > 0 {
		p.Clause(card.Lits)
	}
}

// maxSAT is a theory as WCNF says it.
type maxSAT struct {
	*dimacs.Printer
	theory  *plcc.Theory
	atoms   plcc.Lit
	clauses int64
	// toll is a positive fixed cost. It is paid for one more atom, which is
	// always true: not every solver takes an empty soft clause.
	toll int64
}

func newMaxSAT(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) (*maxSAT, error) {
	theory, err := encode.Compile(ctx, theory, encode.Options{Encoding: options.Encoding})
	if err != nil {
		return nil, err
	}
	m := &maxSAT{
		Printer: dimacs.NewPrinter(ctx, out), theory: theory, atoms: plcc.Lit(theory.NumAtoms()),
		clauses: int64(theory.Hard().Len() + theory.Soft().Len()), toll: max(theory.FixedCost(), 0),
	}
	writeNotes(m.Printer, "c", theory.Sense(), theory.FixedCost()-m.toll, options.Warn)
	for i := range theory.Soft().Len() {
		if len(theory.Soft().Lits(i)) == 0 {
			m.toll += theory.Penalty(i)
			m.clauses--
		}
	}
	if m.toll > 0 {
		m.atoms++
		m.clauses += 2
	}
	return m, nil
}

func writeWCNF(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	m, err := newMaxSAT(ctx, out, theory, options)
	if err != nil {
		return err
	}
	// Without a header, the highest variable that occurs gives their number.
	if m.toll == 0 && m.atoms > 0 && !mentions(m.theory.Hard(), m.atoms) && !mentions(m.theory.Soft(), m.atoms) {
		m.Header("c psc clauses", m.clauses+1)
		m.Header("h", int64(m.atoms), int64(-m.atoms), 0)
	} else {
		m.Header("c psc clauses", m.clauses)
	}
	return m.writeClauses("h ")
}

func mentions(clauses *plcc.Clauses, atom plcc.Lit) bool {
	for i := clauses.Len() - 1; i >= 0; i-- {
		if lits := clauses.Lits(i); slices.Contains(lits, atom) || slices.Contains(lits, -atom) {
			return true
		}
	}
	return false
}

func writeOldWCNF(ctx context.Context, out io.Writer, theory *plcc.Theory, options Options) error {
	m, err := newMaxSAT(ctx, out, theory, options)
	if err != nil {
		return err
	}
	top := max(m.theory.FixedCost(), 0) + 1
	for i := range m.theory.Soft().Len() {
		top += m.theory.Penalty(i)
	}
	m.Header("p wcnf", int64(m.atoms), m.clauses, top)
	return m.writeClauses(strconv.FormatInt(top, 10) + " ")
}

func (m *maxSAT) writeClauses(hardPrefix string) error {
	hard, soft := m.theory.Hard(), m.theory.Soft()
	for i := 0; i < hard.Len() && m.Err() == nil; i++ {
		m.Text(hardPrefix)
		m.Clause(hard.Lits(i))
	}
	if m.toll > 0 {
		m.Text(hardPrefix)
		m.Clause([]plcc.Lit{m.atoms})
		m.writeSoft(m.toll, []plcc.Lit{-m.atoms})
	}
	for i := 0; i < soft.Len() && m.Err() == nil; i++ {
		if lits := soft.Lits(i); len(lits) > 0 {
			m.writeSoft(m.theory.Penalty(i), lits)
		}
	}
	return m.Flush()
}

func (m *maxSAT) writeSoft(weight int64, lits []plcc.Lit) {
	m.Int(weight)
	m.Text(" ")
	m.Clause(lits)
}
