package dimacs

import (
	"context"
	"io"

	"github.com/psc-lang/psc/internal/plcc"
)

// WriteCNF writes the hard clauses of a theory without c-atoms.
func WriteCNF(ctx context.Context, out io.Writer, theory *plcc.Theory) error {
	p, hard := NewPrinter(ctx, out), theory.Hard()
	p.Header("p cnf", int64(theory.NumAtoms()), int64(hard.Len()))
	for i := 0; i < hard.Len() && p.Err() == nil; i++ {
		p.Clause(hard.Lits(i))
	}
	return p.Flush()
}

// Header prints a line of words followed by numbers.
func (p *Printer) Header(words string, numbers ...int64) {
	p.Text(words)
	for _, n := range numbers {
		p.Text(" ")
		p.Int(n)
	}
	p.EndLine()
}
