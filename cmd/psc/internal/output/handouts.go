package output

import (
	"errors"
	"slices"
	"time"

	"github.com/psc-lang/psc/cmd/psc/internal/handout"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/source"
)

// workbookPrinter holds the solutions until the end, as a workbook is written whole.
type workbookPrinter struct {
	page
	solutions [][]ground.Relation
}

func newWorkbookPrinter(p page) Printer { return withColumns(&workbookPrinter{page: p}, p.Names) }

func (p *workbookPrinter) Solution(model Model) error {
	p.solutions = append(p.solutions, model.Atoms)
	return nil
}

func (p *workbookPrinter) Finish(s *Summary) error {
	if p.remark(s); len(p.solutions) == 0 {
		return nil
	}
	return errors.Join(handout.Workbook(p.out, p.solutions, p.closing(s)), p.out.Flush())
}

type calendarPrinter struct{ csvPrinter }

func newCalendarPrinter(p page) Printer {
	return withColumns(&calendarPrinter{csvPrinter{page: p}}, p.Names)
}

func (p *calendarPrinter) Solution(model Model) error {
	if p.printed++; p.printed > 1 {
		return errors.New("a calendar holds one solution, and there are several")
	}
	if !handout.HasEvents(model.Atoms) {
		p.Remark("psc: no shown atom of this solution has a date, so the calendar is empty")
	}
	return errors.Join(handout.Calendar(p.out, model.Atoms, time.Now()), p.out.Flush())
}

// CheckCalendar fails if no solution could have an event.
func CheckCalendar(names *ground.Names) error {
	if handout.HasEvents(names.Relations(slices.Repeat([]bool{true}, names.NumAtoms()+1))) {
		return nil
	}
	return source.Diagnostic{
		Message: "a calendar needs a shown predicate that has a date, and this model has none",
		Hint:    "a date is written #2027-03-01, or read from a column of the kind #date",
	}
}
