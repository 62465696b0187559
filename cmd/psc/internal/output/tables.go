package output

import (
	"errors"
	"fmt"
	"slices"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
)

// csvPrinter writes nothing but solutions, so that the output is one table.
type csvPrinter struct {
	page
	table *render.CSV
}

func newCSVPrinter(p page) Printer {
	return withColumns(&csvPrinter{p, render.NewCSV(p.out, p.Several)}, p.Names)
}

func (p *csvPrinter) Solution(model Model) error {
	if err := p.table.Write(model.Atoms); err != nil {
		return err
	}
	return p.out.Flush()
}

func (p *csvPrinter) Finish(s *Summary) error {
	p.remark(s)
	return nil
}

type csvGridPrinter struct{ csvPrinter }

func newCSVGridPrinter(p page) Printer {
	return withColumns(&csvGridPrinter{csvPrinter{page: p}}, p.Names)
}

func (p *csvGridPrinter) Solution(model Model) error {
	heading := ""
	if p.printed++; p.Several {
		heading = fmt.Sprint("solution ", p.printed)
	}
	return errors.Join(render.CSVGrid(p.out, model.Atoms, heading, p.printed == 1), p.out.Flush())
}

// gridPrinter writes tables for people, and comments as the text format does.
type gridPrinter struct{ page }

func newGridPrinter(p page) Printer { return withColumns(&gridPrinter{p}, p.Names) }

func (p *gridPrinter) Solution(model Model) error {
	p.announce(model)
	return p.grids(model.Atoms)
}

func (p *gridPrinter) grids(atoms Atoms) error {
	if err := render.Grid(p.out, atoms, p.Width); err != nil {
		return err
	}
	p.out.WriteByte('\n')
	return p.out.Flush()
}

func (p *gridPrinter) Finish(s *Summary) error {
	if s.Nearest != nil {
		p.comments("%", "NOT A SOLUTION: this is the nearest miss")
		if err := p.grids(s.Nearest.Atoms); err != nil {
			return err
		}
	}
	p.comments("%", p.closing(s)...)
	return p.out.Flush()
}

// columnFinder serves an answer read back from JSON, which names no columns.
// It holds the solutions until the end: a predicate's first rows may come late.
type columnFinder struct {
	Printer
	held []Model
}

func withColumns(printer Printer, names *ground.Names) Printer {
	if names != nil {
		return printer
	}
	return &columnFinder{Printer: printer}
}

func (f *columnFinder) Solution(model Model) error {
	f.held = append(f.held, model)
	return nil
}

func (f *columnFinder) Finish(s *Summary) error {
	var all []Atoms
	for _, model := range f.held {
		all = append(all, model.Atoms)
	}
	if s.Nearest != nil {
		all = append(all, s.Nearest.Atoms)
	}
	nameColumns(all)
	for _, model := range f.held {
		if err := f.Printer.Solution(model); err != nil {
			return err
		}
	}
	return f.Printer.Finish(s)
}

// nameColumns gives every relation the columns arg1, arg2 and so on.
func nameColumns(solutions []Atoms) {
	columns := map[string][]ground.Column{}
	for _, relation := range slices.Concat(solutions...) {
		for len(relation.Rows) > 0 && len(columns[relation.Name]) < len(relation.Rows[0]) {
			name := fmt.Sprint("arg", len(columns[relation.Name])+1)
			columns[relation.Name] = append(columns[relation.Name], ground.Column{Name: name})
		}
	}
	for _, atoms := range solutions {
		for i := range atoms {
			atoms[i].Columns = columns[atoms[i].Name]
		}
	}
}
