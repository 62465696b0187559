// Package render lays solutions out for people and for spreadsheets.
package render

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/ground"
)

// Axis is the values of one column in the order in which they are shown:
// integers ascending, then symbols as the data gave them.
type Axis struct {
	Values []ground.Value
	Index  map[ground.Value]int
}

// AxisOf returns a column's domain, and whatever else its rows hold.
func AxisOf(relation ground.Relation, column int) Axis {
	axis := Axis{Index: map[ground.Value]int{}}
	add := func(v ground.Value) {
		if _, seen := axis.Index[v]; !seen {
			axis.Index[v], axis.Values = 0, append(axis.Values, v)
		}
	}
	for _, v := range relation.Columns[column].Domain {
		add(v)
	}
	for _, row := range relation.Rows {
		add(row[column])
	}
	slices.SortStableFunc(axis.Values, func(a, b ground.Value) int {
		if !isOrdered(a) && !isOrdered(b) {
			return 0
		}
		return a.Compare(b)
	})
	for i, v := range axis.Values {
		axis.Index[v] = i
	}
	return axis
}

// isOrdered is false of symbols, which keep the order that the data gave them.
func isOrdered(v ground.Value) bool { return v.Kind() != ground.KindSymbol }

// InDataOrder returns the rows sorted along their columns' axes.
func InDataOrder(relation ground.Relation) [][]ground.Value {
	// Other values are in order already, so only a column with symbols needs its axis.
	axes := make([]Axis, len(relation.Columns))
	for column := range axes {
		if slices.ContainsFunc(relation.Rows, func(row []ground.Value) bool { return !isOrdered(row[column]) }) {
			axes[column] = AxisOf(relation, column)
		}
	}
	return slices.SortedFunc(slices.Values(relation.Rows), func(a, b []ground.Value) int {
		for column, axis := range axes {
			if x, y := a[column], b[column]; x != y {
				return cmp.Or(cmp.Compare(axis.Index[x], axis.Index[y]), x.Compare(y))
			}
		}
		return 0
	})
}
