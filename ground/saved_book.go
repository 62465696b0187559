package ground

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/workbook"
)

// planReader reads a workbook that has a list, a grid or both for each shown predicate.
type planReader struct {
	names        *Names
	file         *source.File
	book         *workbook.Book
	maxCells     int64
	fingerprints map[string]string // by list sheet
}

func (p *Problem) readBook(ctx context.Context, file *source.File) (solutions [][]savedRelation, err error) {
	r := &planReader{names: p.names(), file: file, maxCells: p.limits.Rows, fingerprints: map[string]string{}}
	if r.book, err = workbook.Open(ctx, file.Workbook); err != nil {
		return nil, source.Diagnostics{faultIn(file, "cannot read the workbook: "+err.Error())}
	}
	rows, _, err := r.sheet(ctx, workbook.FingerprintSheet)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		r.fingerprints[row[0].Text] = row[len(row)-1].Text
	}
	for {
		relations, err := r.solution(ctx, len(solutions)+1)
		switch {
		case err != nil:
			return nil, err
		case relations == nil && solutions == nil:
			return nil, source.Diagnostics{faultIn(file, "no sheet of this workbook is named after a shown predicate").
				WithHint("psc solve -o FILE.xlsx writes such a workbook")}
		case relations == nil:
			return solutions, nil
		}
		solutions = append(solutions, relations)
	}
}

// sheet returns the rows that are not blank.
func (r *planReader) sheet(ctx context.Context, name string) (rows []sheetRow, found bool, err error) {
	i := slices.IndexFunc(r.book.Sheets, func(tab workbook.Tab) bool { return strings.EqualFold(tab.Name, name) })
	if i < 0 {
		return nil, false, nil
	}
	sheet, err := r.book.Read(ctx, r.book.Sheets[i])
	if err != nil {
		return nil, true, source.Diagnostics{faultIn(r.file, fmt.Sprintf("cannot read the sheet %q: %v", name, err))}
	}
	rows, err = data.SheetRows(ctx, r.file, name, sheet, r.maxCells)
	return rows, true, err
}

// solution returns nil if the workbook has none with that number.
func (r *planReader) solution(ctx context.Context, number int) (relations []savedRelation, err error) {
	var stale []int // the relations that follow from others, and are as they were written
	anyFound, anyEdited := false, false
	for i := range r.names.preds {
		pred := &r.names.preds[i]
		if !pred.shown {
			continue
		}
		rows, found, err := r.relation(ctx, pred, number)
		if err != nil {
			return nil, err
		}
		written, recorded := r.fingerprints[workbook.PlanSheet(pred.name, false, number)]
		edited := found && recorded && written != workbook.Fingerprint(rows)
		if pred.follows() && recorded && !edited {
			stale = append(stale, len(relations))
		}
		relations = append(relations, savedRelation{name: pred.name, at: source.Place{File: r.file.Name}, rows: rows, open: !found && pred.follows()})
		anyFound, anyEdited = anyFound || found, anyEdited || edited
	}
	if !anyFound {
		return nil, nil
	}
	// Whoever swaps two duties does not work the totals out again.
	for _, i := range stale {
		if anyEdited {
			relations[i].rows, relations[i].open = nil, true
		}
	}
	return relations, nil
}

// follows reports whether the solver has no say in a predicate.
func (p *namedPred) follows() bool { return p.kind != ir.Decision && p.kind != ir.Int }

// totals returns, as a list, the values of a quantity that stand in another predicate's grid.
func (r *planReader) totals(ctx context.Context, quantity *namedPred, number int) ([]sheetRow, error) {
	for i := range r.names.preds {
		host := &r.names.preds[i]
		sheet, _, err := r.sheet(ctx, workbook.PlanSheet(host.name, true, number))
		if err != nil {
			return nil, err
		}
		if len(sheet) == 0 {
			continue
		}
		if list := r.names.totalsIn(host, withoutMargin(sheet), quantity); list != nil {
			return list, nil
		}
	}
	return nil, nil
}

// relation takes the sheet that was edited, where the list and the grid differ.
func (r *planReader) relation(ctx context.Context, pred *namedPred, number int) (rows [][]Value, found bool, err error) {
	list, grid := workbook.PlanSheet(pred.name, false, number), workbook.PlanSheet(pred.name, true, number)
	var versions [][][]Value
	for _, name := range []string{list, grid} {
		sheet, found, err := r.sheet(ctx, name)
		if !found && name == grid && pred.mayBeTotal() {
			sheet, err = r.totals(ctx, pred, number)
			found = sheet != nil
		}
		if found && err == nil && len(sheet) == 0 {
			err = source.Diagnostics{faultIn(r.file, fmt.Sprintf("the sheet %q is empty", name)).WithHint("delete the sheet or, for a plan with nothing in it, keep its header")}
		}
		if found && err == nil {
			rows, err = r.names.readGrid(pred, withoutMargin(sheet))
			versions = append(versions, rows)
		}
		if err != nil {
			return nil, true, err
		}
	}
	if len(versions) < 2 {
		return rows, len(versions) > 0, nil
	}
	ofList, ofGrid := workbook.Fingerprint(versions[0]), workbook.Fingerprint(versions[1])
	switch r.fingerprints[list] {
	case ofList:
		return versions[1], true, nil
	case ofGrid:
		return versions[0], true, nil
	}
	if ofList == ofGrid {
		return rows, true, nil
	}
	if pred.mayBeTotal() {
		return nil, true, source.Diagnostics{faultIn(r.file, fmt.Sprintf("the sheet %q and its values in a grid were both edited, and disagree", list)).
			WithHint("make them agree, or delete that sheet")}
	}
	return nil, true, source.Diagnostics{faultIn(r.file, fmt.Sprintf("the sheets %q and %q were both edited, and disagree", grid, list)).
		WithHint("delete the one that does not count")}
}
