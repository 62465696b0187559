package report

import (
	"fmt"
	"html/template"
	"slices"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
)

// maxLegend is how many values of one relation the legend lists.
const maxLegend = 30

// overlay puts on the graph the first relation of each shape that fits it:
// one that chooses edges, one that chooses vertices, one that colours them.
func (d *drawing) overlay(relations []ground.Relation) {
	var edgesTaken, choiceTaken, coloursTaken bool
	for _, relation := range relations {
		places := d.vertexPlaces(relation)
		switch arity := len(relation.Columns); {
		case len(places) == 0 || len(relation.Rows) == 0:
		case !edgesTaken && (d.chooseEdges(relation, places) || d.traceWalk(relation, places)):
			edgesTaken = true
		case arity == 1 && !choiceTaken:
			d.chooseVertices(relation)
			choiceTaken = true
		case arity == 2 && !coloursTaken:
			coloursTaken = d.colourVertices(relation, places[0])
		}
	}
}

// vertexPlaces returns the columns that range over vertices. Values alone
// cannot tell: colours 1..4 are vertices too. So the type must be the graph's
// own, or else have exactly its values.
func (d *drawing) vertexPlaces(relation ground.Relation) []int {
	var named, alike []int
	for i, column := range relation.Columns {
		values := render.AxisOf(relation, i).Values
		if slices.ContainsFunc(values, func(v ground.Value) bool { _, known := d.vertexOf[v]; return !known }) {
			continue
		}
		if column.Name == "vtx" {
			named = append(named, i)
		} else if len(values) == len(d.Vertices) {
			alike = append(alike, i)
		}
	}
	if named != nil {
		return named
	}
	return alike
}

func (d *drawing) chooseVertices(relation ground.Relation) {
	for _, row := range relation.Rows {
		v := &d.Vertices[d.vertexOf[row[0]]]
		v.Chosen, v.Note = true, v.Note+", "+relation.Name
	}
	d.Legend = append(d.Legend, legendEntry{Shape: "chosen", Text: fmt.Sprintf("%s (%d)", relation.Name, len(relation.Rows))})
}

// colourVertices takes a relation that gives no vertex two values.
func (d *drawing) colourVertices(relation ground.Relation, place int) bool {
	seen := map[ground.Value]bool{}
	for _, row := range relation.Rows {
		if seen[row[place]] {
			return false
		}
		seen[row[place]] = true
	}
	colours := d.legendFor(relation, 1-place, "dot")
	members := map[ground.Value][]string{}
	for _, row := range relation.Rows {
		v, value := &d.Vertices[d.vertexOf[row[place]]], row[1-place]
		v.Colour, v.Note = colours[value], v.Note+", "+relation.Name+" "+render.Label(value)
		members[value] = append(members[value], v.Label)
	}
	d.colouring = relation.Name
	for _, value := range render.AxisOf(relation, 1-place).Values {
		if members[value] != nil {
			d.classes = append(d.classes, class{chip{Text: render.Label(value), Colour: colours[value]}, members[value]})
		}
	}
	return true
}

func (d *drawing) markFaults(faulty [][2]ground.Value) {
	marked := 0
	for _, ends := range faulty {
		if e := d.edgeBetween(ends[0], ends[1]); e != nil && !e.Faulty {
			e.Faulty = true
			marked++
		}
	}
	if marked > 0 {
		d.Legend = append(d.Legend, legendEntry{Shape: "faulty", Text: fmt.Sprintf("in the instances above (%d)", marked)})
	}
}

// chooseEdges takes a relation whose rows are all edges, perhaps each with a colour.
func (d *drawing) chooseEdges(relation ground.Relation, places []int) bool {
	if len(places) < 2 || len(relation.Columns) > 3 {
		return false
	}
	edgeOf := func(row []ground.Value) *edge { return d.edgeBetween(row[places[0]], row[places[1]]) }
	if slices.ContainsFunc(relation.Rows, func(row []ground.Value) bool { return edgeOf(row) == nil }) {
		return false
	}
	if len(relation.Columns) == 2 {
		for _, row := range relation.Rows {
			edgeOf(row).Chosen = true
		}
		d.edgeChoice = relation.Name
		d.Legend = append(d.Legend, legendEntry{Shape: "line", Text: fmt.Sprintf("%s (%d)", relation.Name, len(relation.Rows))})
		return true
	}
	third := 0 + 1 + 2 - places[0] - places[1]
	colours := d.legendFor(relation, third, "line")
	for _, row := range relation.Rows {
		edgeOf(row).Chosen, edgeOf(row).Colour = true, colours[row[third]]
	}
	return true
}

// traceWalk takes a relation that puts vertices in an order, each next to the one before.
func (d *drawing) traceWalk(relation ground.Relation, places []int) bool {
	if len(relation.Columns) != 2 || len(relation.Rows) < 3 {
		return false
	}
	place := places[len(places)-1]
	steps := render.AxisOf(relation, 1-place)
	if len(steps.Values) != len(relation.Rows) {
		return false
	}
	walk, filled := make([]ground.Value, len(steps.Values)), map[ground.Value]bool{}
	for _, row := range relation.Rows {
		walk[steps.Index[row[1-place]]], filled[row[1-place]] = row[place], true
	}
	var edges []*edge
	for i, v := range walk[1:] {
		edges = append(edges, d.edgeBetween(walk[i], v))
	}
	// Any order of a complete graph is a walk, and so is no sign of one: think of its colourings.
	complete := len(d.Edges) >= len(d.Vertices)*(len(d.Vertices)-1)/2
	if len(filled) < len(walk) || slices.Contains(edges, nil) || complete && place == 0 {
		return false
	}
	for _, e := range edges {
		e.Chosen = true
	}
	if closing := d.edgeBetween(walk[len(walk)-1], walk[0]); closing != nil {
		closing.Chosen = true
	}
	d.Legend = append(d.Legend, legendEntry{Shape: "line", Text: relation.Name + ", in order of " + relation.Columns[1-place].Name})
	return true
}

// legendFor gives a colour to each value that a column uses, and lists them.
func (d *drawing) legendFor(relation ground.Relation, column int, shape string) map[ground.Value]template.CSS {
	uses := map[ground.Value]int{}
	for _, row := range relation.Rows {
		uses[row[column]]++
	}
	colours := map[ground.Value]template.CSS{}
	for _, value := range render.AxisOf(relation, column).Values {
		if uses[value] == 0 {
			continue
		}
		colours[value] = colour(len(colours))
		if len(colours) <= maxLegend {
			d.Legend = append(d.Legend, legendEntry{shape, colours[value], fmt.Sprintf("%s %s (%d)", relation.Name, render.Label(value), uses[value])})
		}
	}
	if len(colours) > maxLegend {
		d.Legend = append(d.Legend, legendEntry{Text: fmt.Sprintf("and %d more", len(colours)-maxLegend)})
	}
	return colours
}
