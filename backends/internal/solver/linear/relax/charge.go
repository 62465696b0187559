// Capacities with a fixed charge: the aggregated form of variable upper bounds.

package relax

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/internal/hybrid"
)

// mostCharges bounds the charges that are kept for a column or a row, and so the time to try them.
const mostCharges = 4

// implication is a row that says only that a charge is 1 if some column is.
type implication struct{ charge, row int32 }

// addFixedCharges finds the parts of a capacity whose columns all imply one other,
// such as "the bin is used". They have the capacity only as far as that is true.
func (l *linearisation) addFixedCharges() {
	implications, weights := l.implications(), make([]int64, len(l.Columns))
	var charges []int32
	for i, row := range l.Rows {
		if l.stopped || row.Hi <= 0 || row.Hi == ilp.Unbounded || !l.packs(row) {
			continue
		}
		charges = charges[:0]
		for k, j := range row.Columns {
			for _, implied := range implications[j] {
				if weights[implied.charge] == 0 {
					charges = append(charges, implied.charge)
				}
				weights[implied.charge] += row.Coefs[k]
			}
		}
		l.charge(10 * int64(len(row.Columns)))
		added := 0
		for _, charge := range charges {
			if weights[charge] > row.Hi && added < mostCharges {
				l.addFixedCharge(i, row, charge, implications)
				added++
			}
			weights[charge] = 0
		}
	}
}

// addFixedCharge also frees the rows that the new one makes redundant.
func (l *linearisation) addFixedCharge(i int, row ilp.Row, charge int32, implications [][]implication) {
	var part form
	var redundant []int32
	for k, j := range row.Columns {
		at := slices.IndexFunc(implications[j], func(implied implication) bool { return implied.charge == charge })
		if at < 0 {
			continue
		}
		if part.Terms = append(part.Terms, hybrid.Term{Var: hybrid.Var(j), Coef: row.Coefs[k]}); row.Coefs[k] >= row.Hi {
			redundant = append(redundant, implications[j][at].row)
		}
	}
	before := len(l.Rows)
	if l.addAtMost(part, column(charge).Times(row.Hi)); len(l.Rows) == before {
		return
	}
	for _, implied := range redundant {
		l.Rows[implied] = ilp.Row{}
	}
	switch {
	case len(part.Terms) < len(row.Columns):
	case row.Lo == -ilp.Unbounded:
		l.Rows[i] = ilp.Row{}
	default:
		l.Rows[i].Hi = ilp.Unbounded
	}
}

func (l *linearisation) binary(j int32) bool { return l.Columns[j].Lo == 0 && l.Columns[j].Hi == 1 }

func (l *linearisation) packs(row ilp.Row) bool {
	return !slices.ContainsFunc(row.Coefs, func(coef int64) bool { return coef < 0 }) &&
		!slices.ContainsFunc(row.Columns, func(j int32) bool { return !l.binary(j) })
}

// implications returns some for each column of two values.
func (l *linearisation) implications() [][]implication {
	all := make([][]implication, len(l.Columns))
	for i, row := range l.Rows {
		if len(row.Columns) != 2 || row.Coefs[0] != -row.Coefs[1] || !l.binary(row.Columns[0]) || !l.binary(row.Columns[1]) {
			continue
		}
		for k, j := range row.Columns {
			implies := row.Coefs[k] > 0 && row.Hi == 0 && row.Lo == -ilp.Unbounded || row.Coefs[k] < 0 && row.Lo == 0 && row.Hi == ilp.Unbounded
			charge := row.Columns[1-k]
			if implies && len(all[j]) < mostCharges && !slices.ContainsFunc(all[j], func(known implication) bool { return known.charge == charge }) {
				all[j] = append(all[j], implication{charge, int32(i)})
			}
		}
	}
	return all
}

// addCardinality gives a column to the number of items in a knapsack that has most
// of the atoms. With that fixed by one branch, the relaxation is far tighter
// (Vasquez and Hao 2001).
func (l *linearisation) addCardinality() {
	for _, row := range l.Rows {
		if 2*len(row.Columns) <= l.theory.NumAtoms() || !l.packs(row) || slices.Max(row.Coefs) == slices.Min(row.Coefs) {
			continue
		}
		var count form
		for _, j := range row.Columns {
			count.Add(1, column(j))
		}
		l.addRow(count.Minus(l.addColumn(0, int64(len(row.Columns)))), 0, 0)
		return
	}
}
