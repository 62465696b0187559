package ground

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// readTable reads one solution from CSV: a list or a grid of one predicate,
// grids below their predicates' names, or a list with a column "predicate".
func (p *Problem) readTable(ctx context.Context, file *source.File) ([][]savedRelation, error) {
	names, rows := p.names(), splitTable(file)
	if len(rows) > 0 && (strings.EqualFold(rows[0].cells[0], "solution") || rows[0].cells[0] == "solution 1") {
		return nil, source.Diagnostics{faultIn(file, "a table can be read only if it holds one solution").WithHint("save the solutions as text, JSON or a workbook")}
	}
	sections, only := names.sections(rows), names.onlyShown()
	if sections == nil && (only == nil || len(only.columns) == 0) {
		return nil, source.Diagnostics{faultIn(file, "this table does not say which shown predicate it holds").WithHint("start from a table that psc solve wrote for this model")}
	}
	var relations []savedRelation
	for i := range names.preds {
		pred := &names.preds[i]
		relation := savedRelation{name: pred.name, at: source.Place{File: file.Name}}
		var err error
		switch section, found := sections[pred.name]; {
		case found:
			relation.rows, err = names.readGrid(pred, section)
		case sections == nil && pred == only:
			relation.rows, err = p.readOnly(ctx, file, pred, rows)
		default:
			relation.open = sections == nil || pred.follows()
		}
		if err != nil {
			return nil, err
		}
		relations = append(relations, relation)
	}
	return [][]savedRelation{relations}, nil
}

// onlyShown returns the one shown predicate, or else the one that the others follow from, or nil.
func (n *Names) onlyShown() *namedPred {
	var shown []*namedPred
	for i := range n.preds {
		if n.preds[i].shown {
			shown = append(shown, &n.preds[i])
		}
	}
	if len(shown) > 1 {
		shown = slices.DeleteFunc(shown, (*namedPred).follows)
	}
	if len(shown) != 1 {
		return nil
	}
	return shown[0]
}

// sections sorts the rows of a table of several predicates by those. It returns nil for any other table.
func (n *Names) sections(rows []sheetRow) map[string][]sheetRow {
	if len(rows) == 0 {
		return nil
	}
	sections, current := map[string][]sheetRow{}, ""
	mixed := strings.EqualFold(rows[0].cells[0], "predicate")
	for _, row := range rows {
		name, colon := strings.CutSuffix(row.cells[0], ":")
		i := slices.IndexFunc(n.preds, func(p namedPred) bool { return p.name == name && p.shown })
		flag := i >= 0 && len(n.preds[i].columns) == 0
		switch {
		case mixed && i >= 0 && sections[name] == nil:
			sections[name] = []sheetRow{rows[0], row}
		case mixed && i >= 0:
			sections[name] = append(sections[name], row)
		case mixed && row.at != rows[0].at:
			return nil
		case i >= 0 && len(row.cells) == 1 && colon:
			current = name
		case flag && len(row.cells) == 1:
			current, sections[name] = name, []sheetRow{row}
		case current != "":
			sections[current] = append(sections[current], row)
		case !mixed:
			return nil
		}
	}
	return sections
}

// readOnly reads a grid or, as any table of data is read, a list.
func (p *Problem) readOnly(ctx context.Context, file *source.File, shown *namedPred, rows []sheetRow) ([][]Value, error) {
	header := &gridReader{names: p.names(), pred: shown, titles: shown.titles(), spellings: shown.looseSpellings()}
	if len(rows) > 0 && header.takeHeader(rows[0].cells) && header.isGrid() {
		return p.names().readGrid(shown, rows)
	}
	pred := ir.Pred{Name: shown.name, Domain: ir.None}
	for _, title := range shown.titles() {
		pred.Columns = append(pred.Columns, ir.Column{Name: title, Type: ir.None})
	}
	program := &ir.Program{Values: &ir.Values{}, Preds: []ir.Pred{pred}}
	kind, _ := data.Detect(file)
	input, said := data.Read(ctx, kind, file, data.Target{Program: program, Values: program.Values, Pred: pred.Name, MaxRows: p.limits.Rows, Point: '.'})
	var cells []Value
	for _, table := range input.Tables {
		cells = appendValues(cells, program.Values, table.Rows)
	}
	return slices.Collect(slices.Chunk(cells, len(pred.Columns))), said.Err()
}

// isGrid tells a grid's header from a list's, and from the first row of a list without one.
func (r *gridReader) isGrid() bool {
	if len(r.open) == 0 {
		return slices.ContainsFunc(r.named, func(at []int) bool { return len(at) > 1 })
	}
	_, isValue := r.known(0, r.header[0])
	return !isValue && (len(r.header) != len(r.titles) || slices.ContainsFunc(r.titles, func(title string) bool { return strings.EqualFold(title, r.header[0]) }))
}

// splitTable returns the rows that are not blank, without their last blank
// cells. The delimiter is the commonest of the first lines.
func splitTable(file *source.File) (rows []sheetRow) {
	const sampled = 1 << 10
	head := file.Text[:min(len(file.Text), sampled)]
	if first, _, _ := bytes.Cut(head, []byte("\n")); bytes.ContainsAny(first, ",;\t") {
		head = first
	}
	reader := csv.NewReader(bytes.NewReader(file.Text))
	reader.FieldsPerRecord, reader.LazyQuotes = -1, true
	reader.Comma = slices.MaxFunc([]rune(",;\t"), func(a, b rune) int {
		return bytes.Count(head, []byte(string(a))) - bytes.Count(head, []byte(string(b)))
	})
	for {
		cells, err := reader.Read() // with lazy quotes, any text is a table
		if errors.Is(err, io.EOF) {
			return rows
		}
		last := -1
		for i, cell := range cells {
			if cells[i] = strings.TrimSpace(cell); cells[i] != "" {
				last = i
			}
			if source.NeedsTextMark(cells[i]) {
				cells[i] = strings.TrimPrefix(cells[i], "'")
			}
		}
		if last >= 0 {
			line, _ := reader.FieldPos(0)
			rows = append(rows, sheetRow{cells[:last+1], source.Place{File: file.Name, Line: line}})
		}
	}
}
