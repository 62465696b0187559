package ground

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/internal/ir"
)

// mayBeTotal reports whether a predicate is a decision that may be written beside or below another's grid.
func (p *namedPred) mayBeTotal() bool { return p.shown && p.kind == ir.Int && len(p.columns) == 2 }

// totalsIn returns, as a list, the values of a quantity that stand in the grid of host. It returns nil if none do.
func (n *Names) totalsIn(host *namedPred, sheet []sheetRow, quantity *namedPred) (list []sheetRow) {
	if len(host.columns) < 2 || host.kind.Valued() && len(host.columns) == 2 || !quantity.mayBeTotal() {
		return nil
	}
	r := n.newGridReader(host)
	top := r.findHeader(sheet)
	if top < 0 || !r.isGrid(top == belowTitles(sheet)) {
		return nil
	}
	add := func(label data.Cell, row sheetRow, i int) {
		if i < len(row) && isFilled(row[i]) {
			list = append(list, sheetRow{label, row[i]})
		}
	}
	key, beside := 0, -1
	for _, at := range r.named {
		if len(at) == 1 {
			key = max(key, at[0])
		}
	}
	for i, cell := range r.header {
		if cell.Text == quantity.name && !slices.Contains(r.across, i) && r.columnAt(i) < 0 {
			beside = i
		}
	}
	used := false
	for _, row := range sheet[top+1:] {
		isLabel := row[0].Text == quantity.name
		switch {
		case slices.EqualFunc(row, r.header, sameText):
		case isLabel && len(r.open) > 0 && r.isTotal(r.columnAt(0), quantity.name, used && key == 0):
			for _, i := range r.across {
				add(r.header[i], row, i)
			}
		case beside > key && key < len(row) && r.columnAt(key) >= 0 && r.columns[r.columnAt(key)].has(row[key]):
			add(row[key], row, beside)
		}
		used = used || isLabel
	}
	if list == nil {
		return nil
	}
	titles := quantity.titles()
	return append([]sheetRow{{{Text: titles[0]}, {Text: titles[1]}}}, list...)
}
