package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
)

// maxShown bounds the cells of one predicate, to keep the page quick to open.
const maxShown = 12_000

// card shows one relation, or a part of it: as members, as classes of vertices, as groups, or as a table.
type card struct {
	Name, Caption string
	Style         string // its classes in page.css
	Members       []string
	Classes       []class
	Groups        []group
	Tables        []table // the folds of one
	Legend        []chip
	Omitted       string // says what did not fit
}

// class is the vertices that have one colour.
type class struct {
	chip
	Vertices []string
}

type group struct {
	Name    string
	Totals  []Figure
	Members []string
}

// chip is a value, on its colour if it has one. Where room is short, a code stands for its text.
type chip struct {
	Text, Code string
	Colour     template.CSS
}

// colour returns the colour of the i-th value of a domain.
func colour(i int) template.CSS { return template.CSS(render.Colour(i)) }

// flagOf describes a relation that one word says all of.
func flagOf(relation ground.Relation) (Figure, bool) {
	switch {
	case len(relation.Columns) == 0:
		return Figure{relation.Name, fmt.Sprint(len(relation.Rows) > 0)}, true
	case len(relation.Rows) == 0:
		return Figure{relation.Name, "none"}, true
	}
	return Figure{relation.Name, render.Label(relation.Rows[0][0])}, relation.Quantity && len(relation.Columns) == 1
}

// cardsOf lists what is on the drawing in the drawing's terms: a grid of it would be long and nearly empty.
func cardsOf(view *render.View, d drawing, changes *Changes) []card {
	c := card{Name: view.Name, Style: "members"}
	switch {
	case d.classes != nil && view.Name == d.colouring:
		c.Classes, c.Caption = d.classes, counted(len(d.classes), "colour", "colours")
	case len(view.Columns) == 2 && view.Name == d.edgeChoice:
		for _, row := range view.Rows {
			c.Members = append(c.Members, strings.Join(render.Labels(row), " – "))
		}
		c.Caption = counted(len(view.Rows), "edge", "edges")
	default:
		return partCards(view, changes)
	}
	return []card{c}
}

func partCards(view *render.View, changes *Changes) (cards []card) {
	room, changed := maxShown, changes.cells(view)
	for i, part := range view.Parts {
		if room <= 0 {
			cards[i-1].omit(len(view.Parts)-i, "tables")
			break
		}
		c := card{Name: view.Name, Style: "members"}
		switch {
		case len(part.Columns) == 0:
		case part.Table == nil:
			room -= c.fillMembers(part.Relation, room)
		case part.Table.Groups:
			room -= c.fillGroups(part.Table, room)
		default:
			room -= c.fillTables(view, part, changed, room)
		}
		if title := view.Title(part); title != "" {
			c.Name, c.Caption = title, strings.TrimSuffix(view.Name+": "+c.Caption, ": ")
		}
		cards = append(cards, c)
	}
	return cards
}

// fillMembers, like the other fills, returns how much of the room it took.
func (c *card) fillMembers(relation ground.Relation, room int) int {
	members := render.Members(relation)
	c.Members = render.Labels(members[:min(len(members), room)])
	c.Caption = groupDigits(int64(len(members))) + " true"
	if domain := relation.Columns[0].Domain; domain != nil {
		c.Caption = groupDigits(int64(len(members))) + " of " + groupDigits(int64(len(domain)))
	}
	c.omit(len(members)-len(c.Members), "values")
	return len(members)
}

func (c *card) fillGroups(t *render.Table, room int) (taken int) {
	c.Style, c.Caption = "whole", t.Caption()
	for i := 0; i < len(t.Rows) && taken < room; i++ {
		g := group{Name: render.Label(t.Rows[i].Labels[0]), Members: render.Labels(t.Rows[i].Cells[0])}
		if t.Rows[i].Labels[0].Kind().IsNumber() {
			g.Name = t.Keys[0] + " " + g.Name
		}
		for _, total := range t.RowTotals {
			g.Totals = append(g.Totals, Figure{total.Name, strings.Join(render.Labels(total.Cells[i]), "")})
		}
		c.Groups, taken = append(c.Groups, g), taken+len(g.Members)
	}
	c.omit(len(t.Rows)-len(c.Groups), "groups")
	return taken
}

func (c *card) omit(n int, what string) {
	if n > 0 {
		c.Omitted = strings.TrimSpace(fmt.Sprintf("%s %s more %s are left out; --format csv has them all.", c.Omitted, groupDigits(int64(n)), what))
	}
}

// Changes is how the solution differs from an earlier one.
type Changes struct {
	From           string
	Removed, Added []ground.Relation
	Outside        []string // atoms that were removed, and that the model no longer has
}

// cells returns the cellKey of each cell of a view that has changed. c may be nil.
func (c *Changes) cells(view *render.View) map[string]bool {
	if c == nil {
		return nil
	}
	cells := map[string]bool{}
	for _, relation := range slices.Concat(c.Removed, c.Added) {
		for i := 0; i < len(relation.Rows) && relation.Name == view.Name; i++ {
			var per, rest []ground.Value
			for _, column := range view.Per {
				per = append(per, relation.Rows[i][column])
			}
			for column, value := range relation.Rows[i] {
				if !slices.Contains(view.Per, column) {
					rest = append(rest, value)
				}
			}
			if t := view.Parts[0].Table; t != nil && t.Inside != "" {
				rest = rest[:len(rest)-1]
			}
			cells[cellKey(per, rest)] = true
		}
	}
	return cells
}

func cellKey(labels ...[]ground.Value) string { return fmt.Sprint(slices.Concat(labels...)) }

// Change is one line of the list of changes.
type Change struct {
	Text  string
	Added bool
}

// Lines lists the changes by their values, so that those of one person stand together.
func (c *Changes) Lines() (lines []Change) {
	for _, atom := range c.Outside {
		lines = append(lines, Change{Text: atom})
	}
	for side, relations := range [][]ground.Relation{c.Removed, c.Added} {
		for _, relation := range relations {
			for _, row := range relation.Rows {
				lines = append(lines, Change{strings.TrimSuffix(relation.Name+": "+strings.Join(render.Labels(row), ", "), ": "), side == 1})
			}
		}
	}
	slices.SortStableFunc(lines, func(a, b Change) int { return strings.Compare(a.Text, b.Text) })
	return lines
}
