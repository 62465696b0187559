package output

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/psc-lang/psc/ground"
)

// jsonPrinter writes one object. The models come first, because they stream.
type jsonPrinter struct{ page }

func (p *jsonPrinter) Solution(model Model) error {
	text := p.out.AvailableBuffer()
	if p.printed++; p.printed == 1 {
		text = append(text, `{"models":[`+"\n"...)
	} else {
		text = append(text, ",\n"...)
	}
	text, err := model.Atoms.appendJSON(append(text, `{"atoms":`...))
	if err != nil {
		return err
	}
	if model.Objective != nil {
		text = append(append(text, `,"objective":`...), model.Objective.Text()...)
	}
	if len(model.Objectives) > 0 {
		text = append(text, `,"objectives":[`...)
		for i, objective := range model.Objectives {
			text = append(comma(text, i), objective.Text()...)
		}
		text = append(text, ']')
	}
	if model.Bits != "" {
		text = strconv.AppendQuote(append(text, `,"assignment":`...), model.Bits)
	}
	p.out.Write(append(text, '}'))
	return p.out.Flush()
}

func (p *jsonPrinter) Finish(s *Summary) error {
	summary, err := json.Marshal(s)
	if err != nil {
		return err
	}
	if p.printed == 0 {
		p.out.WriteString(`{"models":[`)
	}
	p.out.WriteString("],\n")
	p.out.Write(summary[1:])
	p.out.WriteByte('\n')
	return p.out.Flush()
}

// MarshalJSON writes an object with the rows of each predicate.
func (atoms Atoms) MarshalJSON() ([]byte, error) { return atoms.appendJSON(nil) }

func (atoms Atoms) appendJSON(text []byte) (_ []byte, err error) {
	text = append(text, '{')
	for i, relation := range atoms {
		if text, err = appendValue(comma(text, i), ground.Symbol(relation.Name)); err != nil {
			return nil, err
		}
		text = append(text, ":["...)
		for j, row := range relation.Rows {
			text = append(comma(text, j), '[')
			for k, value := range row {
				if text, err = appendValue(comma(text, k), value); err != nil {
					return nil, err
				}
			}
			text = append(text, ']')
		}
		text = append(text, ']')
	}
	return append(text, '}'), nil
}

func comma(text []byte, index int) []byte {
	if index == 0 {
		return text
	}
	return append(text, ',')
}

func appendValue(text []byte, value ground.Value) ([]byte, error) {
	if n, isInt := value.Int(); isInt {
		return strconv.AppendInt(text, n, 10), nil
	}
	quoted, err := value.MarshalJSON()
	return append(text, quoted...), err
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (atoms *Atoms) UnmarshalJSON(text []byte) error {
	var rows map[string][][]ground.Value
	if err := json.Unmarshal(text, &rows); err != nil {
		return err
	}
	*atoms = Atoms{}
	for _, name := range slices.Sorted(maps.Keys(rows)) {
		*atoms = append(*atoms, ground.Relation{Name: name, Rows: rows[name]})
	}
	return nil
}

// Answer is a whole JSON answer, read back.
type Answer struct {
	Models []Model `json:"models"`
	Summary
}
