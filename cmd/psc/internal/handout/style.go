package handout

import (
	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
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
