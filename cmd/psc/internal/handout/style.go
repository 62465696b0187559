package handout

import (
	"maps"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/workbook"
)

// look is all that tells one cell's style from another's.
type look struct {
	role         render.Role
	format, fill string
	centred      bool
}

// plain is the role of a cell that is in no table.
const plain = render.Sum + 1

const (
	dateFormat, dayHeading = "yyyy-mm-dd", "ddd d mmm"
	headingFill, ruleGrey  = "#eef1f5", "#c9cfd8"
	weekendFill            = "#dde2ea"
)

// dressed returns a field's content and its look, in the column that has the header.
func dressed(field, header render.Field, colours map[ground.Value]string) (content any, l look) {
	l = look{role: field.Role, format: "General"}
	if len(field.Cell) > 0 {
		content, l.format = stored(field.Value())
	}
	l.centred = field.Role != render.RowLabel && field.Role != plain && (len(colours) > 0 || field.Role == render.Sum)
	switch {
	case field.Role == render.Body && len(field.Cell) == 1 && colours[field.Cell[0]] != "":
		l.fill = colours[field.Cell[0]]
	case len(header.Cell) > 0 && header.Role == render.Heading && render.IsWeekend(header.Cell[0]):
		l.fill = weekendFill
	case field.Role == render.Heading || field.Role == render.Sum:
		l.fill = headingFill
	}
	if field.Role == render.Heading && l.format == dateFormat {
		l.format = dayHeading
	}
	return content, l
}

func (b *book) style(l look) int {
	if id, known := b.styles[l]; known {
		return id
	}
	style := &excelize.Style{
		Font:      &excelize.Font{Bold: l.role == render.Heading, Family: "Calibri", Size: 11},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "center"},
	}
	if l.format != "General" {
		style.CustomNumFmt = &l.format
	}
	if l.centred {
		style.Alignment.Horizontal = "center"
	}
	if l.fill != "" {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{l.fill}}
	}
	for _, side := range []string{"left", "right", "top", "bottom"} {
		if l.role != plain {
			style.Border = append(style.Border, excelize.Border{Type: side, Color: ruleGrey, Style: 1})
		}
	}
	id, err := b.file.NewStyle(style)
	b.check(err)
	b.styles[l] = id
	return id
}

// recolour makes the colours of a grid follow its values when they are edited.
func (b *book) recolour(name string, sheet render.Sheet, colours map[ground.Value]string) {
	const longestLiteral = 255 // in a formula
	if len(colours) == 0 {
		return
	}
	rule := func(value, fill string) excelize.ConditionalFormatOptions {
		id, err := b.file.NewConditionalStyle(&excelize.Style{Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{fill}}})
		b.check(err)
		return excelize.ConditionalFormatOptions{Type: "cell", Criteria: "==", Value: value, Format: &id}
	}
	var rules []excelize.ConditionalFormatOptions
	for _, value := range slices.SortedFunc(maps.Keys(colours), ground.Value.Compare) {
		if text := render.Label(value); value.Kind().IsNumber() {
			rules = append(rules, rule(text, colours[value]))
		} else if value.Kind() == ground.KindSymbol && len(text) <= longestLiteral {
			rules = append(rules, rule(`"`+strings.ReplaceAll(text, `"`, `""`)+`"`, colours[value]))
		}
	}
	last := len(sheet) - 1
	for sheet[last][0].Role == render.Sum {
		last--
	}
	areas := map[string][]string{} // by the fill of a cell that is cleared
	for j, field := range sheet[1] {
		blank := "#ffffff"
		if render.IsWeekend(sheet[0][j].Cell[0]) {
			blank = weekendFill
		}
		if field.Role == render.Body {
			areas[blank] = append(areas[blank], workbook.CellName(1, j)+":"+workbook.CellName(last, j))
		}
	}
	for _, blank := range slices.Sorted(maps.Keys(areas)) {
		cleared := append([]excelize.ConditionalFormatOptions{rule(`""`, blank)}, rules...)
		b.check(b.file.SetConditionalFormat(name, strings.Join(areas[blank], " "), cleared))
	}
}
