package render

import (
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground"
)

// View is one shown predicate, laid out.
type View struct {
	ground.Relation
	Parts []Part // one for each value of the columns Per, or else just one
	// Totalled is true of a quantity that stands beside another view's table.
	Totalled bool
}

// Part is the rows of a view that agree in the columns Per, without those.
type Part struct {
	ground.Relation
	Labels []ground.Value
	Table  *Table // nil with fewer than two columns, or without rows
}

// Total is a quantity over the rows or the columns of a table.
type Total struct {
	Name  string
	Cells []Cell
}

// Views lays a solution out, with its quantities last.
func Views(relations []ground.Relation) []View {
	var views, quantities []View
	for _, relation := range relations {
		if view := (View{Relation: relation, Parts: partsOf(relation)}); relation.Quantity {
			quantities = append(quantities, view)
		} else {
			views = append(views, view)
		}
	}
	views = append(views, quantities...)
	for i := range views {
		if quantity := &views[i]; quantity.Quantity && len(quantity.Columns) == 2 && len(quantity.Rows) > 0 && quantity.Per == nil {
			quantity.Totalled = slices.ContainsFunc(views, func(v View) bool { return v.takeTotal(quantity.Relation) })
		}
	}
	return views
}

// Title names a part, as in "class 7a".
func (v *View) Title(part Part) string {
	words := Labels(part.Labels)
	for i := range words {
		words[i] = v.Columns[v.Per[i]].Name + " " + words[i]
	}
	return strings.Join(words, ", ")
}

func partsOf(relation ground.Relation) []Part {
	if len(relation.Per) == 0 || len(relation.Rows) == 0 {
		return []Part{{Relation: relation, Table: layOut(relation, true)}}
	}
	order, per := slices.Clone(relation.Per), len(relation.Per)
	for column := range relation.Columns {
		if !slices.Contains(order, column) {
			order = append(order, column)
		}
	}
	whole := permuted(relation, order)
	for i := range whole.Columns { // so that all parts have the same axes
		whole.Columns[i].Domain = AxisOf(whole, i).Values
	}
	var parts []Part
	rows := InDataOrder(whole)
	for _, labels := range distinctPrefixes(rows, per) {
		part := Part{Labels: labels, Relation: ground.Relation{Name: relation.Name, Columns: whole.Columns[per:], Quantity: relation.Quantity}}
		for ; len(rows) > 0 && slices.Equal(rows[0][:per], labels); rows = rows[1:] {
			part.Rows = append(part.Rows, rows[0][per:])
		}
		part.Table = layOut(part.Relation, false)
		parts = append(parts, part)
	}
	return parts
}

// permuted returns a copy of a relation with its columns in another order.
func permuted(relation ground.Relation, order []int) ground.Relation {
	result := ground.Relation{Name: relation.Name, Columns: picked(relation.Columns, order)}
	for _, row := range relation.Rows {
		result.Rows = append(result.Rows, picked(row, order))
	}
	return result
}

func picked[T any](list []T, indices []int) []T {
	result := make([]T, len(indices))
	for i, index := range indices {
		result[i] = list[index]
	}
	return result
}

func layOut(relation ground.Relation, mayGroup bool) *Table {
	if len(relation.Columns) < 2 || len(relation.Rows) == 0 {
		return nil
	}
	if len(relation.Columns) == 2 && relation.Quantity {
		return listOf(relation, InDataOrder(relation))
	}
	if len(relation.Columns) == 2 && mayGroup {
		if groups := groupsOf(relation); groups != nil {
			return groups
		}
	}
	return TableOf(relation)
}

// fewestGrouped is the number of members below which a matrix is as easy to read as lists.
const fewestGrouped = 11

// groupsOf lists the members of each group, if no member is in two. A board,
// which pairs numbers off, and a calendar are better seen as they are.
func groupsOf(relation ground.Relation) *Table {
	once := func(column int) bool {
		seen := map[ground.Value]bool{}
		for _, row := range relation.Rows {
			seen[row[column]] = true
		}
		return len(seen) == len(relation.Rows) && !relation.Rows[0][column].Kind().IsTemporal()
	}
	switch first, second := once(0), once(1); {
	case len(relation.Rows) < fewestGrouped, !first && !second:
		return nil
	case first && second && isOrdered(relation.Rows[0][0]) && isOrdered(relation.Rows[0][1]):
		return nil
	case !second:
		relation = permuted(relation, []int{1, 0})
	}
	table := listOf(relation, InDataOrder(relation))
	table.Groups = true
	return table
}

// takeTotal puts a quantity of one argument beside the rows or below the columns that it ranges over.
func (v *View) takeTotal(quantity ground.Relation) bool {
	table := v.Parts[0].Table
	if table == nil || len(v.Per) > 0 || v.Quantity && table.Columns == nil {
		return false
	}
	var labels []ground.Value
	for _, row := range table.Rows {
		labels = append(labels, row.Labels[0])
	}
	if total, fits := totalOver(quantity, table.Keys[0], labels); fits && len(table.Keys) == 1 {
		table.RowTotals = append(table.RowTotals, total)
		return true
	}
	total, fits := totalOver(quantity, table.Across, table.Columns)
	if fits {
		table.ColumnTotals = append(table.ColumnTotals, total)
	}
	return fits
}

func totalOver(quantity ground.Relation, name string, labels []ground.Value) (Total, bool) {
	total, index := Total{quantity.Name, make([]Cell, len(labels))}, map[ground.Value]int{}
	for i, label := range labels {
		index[label] = i
	}
	for _, row := range quantity.Rows {
		// A number could count anything, so there the names must agree too.
		i, known := index[row[0]]
		if !known || row[0].Kind().IsNumber() && quantity.Columns[0].Name != name {
			return total, false
		}
		total.Cells[i] = row[1:]
	}
	return total, true
}
