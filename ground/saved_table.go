package ground

import (
	"context"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/data"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// readTable reads one solution from CSV: a list or a grid of one predicate,
// grids below their predicates' names, or a list with a column "predicate".
func (p *Problem) readTable(ctx context.Context, file *source.File) ([][]savedRelation, error) {
	rows, err := data.TextRows(ctx, file, p.limits.Rows)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return [][]savedRelation{p.names().nothingShown()}, nil
	}
	names, rows := p.names(), withoutMargin(rows)
	if holdsSeveral(rows) {
		return nil, source.Diagnostics{faultIn(file, "a table can be read only if it holds one solution").WithHint("save the solutions as text, JSON or a workbook")}
	}
	only := names.onlyShown(rows)
	sections, err := names.sections(rows)
	// The one shown predicate may have a column called predicate.
	if err != nil && (only == nil || !slices.Contains(only.titles(), "predicate")) {
		return nil, err
	}
	if sections == nil && (only == nil || len(only.columns) == 0) {
		return nil, source.Diagnostics{faultIn(file, "this table does not say which shown predicate it holds").WithHint("start from a table that psc solve wrote for this model")}
	}
	var relations []savedRelation
	for i := range names.preds {
		pred := &names.preds[i]
		relation := savedRelation{name: pred.name, at: source.Place{File: file.Name}}
		var err error
		section := sections[pred.name]
		for j := 0; j < len(names.preds) && section == nil && pred.mayBeTotal(); j++ {
			if host := &names.preds[j]; sections == nil && host == only {
				section = names.totalsIn(host, rows, pred)
			} else if sections[host.name] != nil {
				section = names.totalsIn(host, sections[host.name], pred)
			}
		}
		switch {
		case section != nil:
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

// holdsSeveral looks for the column or the heading that numbers solutions.
func holdsSeveral(rows []sheetRow) bool {
	for i, row := range rows {
		if row[0].Text == "solution 1" || strings.EqualFold(row[0].Text, "solution") && (i == 0 || !isTitle(row)) {
			return true
		}
		if !isTitle(row) {
			break
		}
	}
	return false
}

// onlyShown returns the one shown predicate, or else the one that the others follow from or stand beside, or nil.
func (n *Names) onlyShown(rows []sheetRow) *namedPred {
	var shown []*namedPred
	for i := range n.preds {
		if n.preds[i].shown {
			shown = append(shown, &n.preds[i])
		}
	}
	if len(shown) > 1 {
		shown = slices.DeleteFunc(shown, (*namedPred).follows)
	}
	for _, host := range shown {
		if !slices.ContainsFunc(shown, func(p *namedPred) bool { return p != host && n.totalsIn(host, rows, p) == nil }) {
			return host
		}
	}
	return nil
}

// shownNamed returns the shown predicate that a cell names, or nil.
func (n *Names) shownNamed(name string) *namedPred {
	names := make([]string, len(n.preds))
	for i, pred := range n.preds {
		if pred.shown {
			names[i] = pred.name
		}
	}
	if i := data.FindTitle(names, name); i >= 0 {
		return &n.preds[i]
	}
	return nil
}

// sections sorts the rows of a table of several predicates by those. It returns nil for any other table.
func (n *Names) sections(rows []sheetRow) (map[string][]sheetRow, error) {
	sections, current := map[string][]sheetRow{}, ""
	for i, row := range rows {
		name, colon := strings.CutSuffix(row[0].Text, ":")
		var pred *namedPred
		if len(row) == 1 {
			pred = n.shownNamed(name)
		}
		column := slices.IndexFunc(row, func(cell data.Cell) bool { return strings.EqualFold(cell.Text, "predicate") })
		switch {
		case pred != nil && colon:
			current = pred.name
		case pred != nil && len(pred.columns) == 0 && name == pred.name:
			current, sections[name] = name, []sheetRow{row}
		case current != "":
			sections[current] = append(sections[current], row)
		case column >= 0:
			return n.sectionsBy(column, row, rows[i+1:])
		case !isTitle(row) && slices.ContainsFunc(row, n.isValue):
			return nil, nil
		}
	}
	if current == "" {
		return nil, nil
	}
	return sections, nil
}

// isValue tells data from the notes above a table.
func (n *Names) isValue(cell data.Cell) bool {
	return slices.ContainsFunc(n.preds, func(p namedPred) bool {
		return p.shown && slices.ContainsFunc(p.columns, func(c Column) bool {
			return slices.ContainsFunc(c.Domain, func(v Value) bool { return strings.EqualFold(v.Text(), cell.Text) })
		})
	})
}

// sectionsBy sorts rows by the column that names their predicate.
func (n *Names) sectionsBy(column int, header sheetRow, rows []sheetRow) (map[string][]sheetRow, error) {
	sections := map[string][]sheetRow{}
	for _, row := range rows {
		var pred *namedPred
		if column < len(row) {
			pred = n.shownNamed(row[column].Text)
		}
		switch {
		case slices.EqualFunc(row, header, sameText):
		case pred == nil:
			return nil, rowFault(row[min(column, len(row)-1):], "this row names no shown predicate", "write one in the column predicate, or delete the row")
		case len(pred.columns) == 0:
			sections[pred.name] = []sheetRow{row[column:], {{Text: "yes"}}}
		case sections[pred.name] == nil:
			sections[pred.name] = []sheetRow{header, row}
		default:
			sections[pred.name] = append(sections[pred.name], row)
		}
	}
	return sections, nil
}

// readOnly reads a grid or, as any table of data is read, a list.
func (p *Problem) readOnly(ctx context.Context, file *source.File, shown *namedPred, rows []sheetRow) ([][]Value, error) {
	r := p.names().newGridReader(shown)
	top, first := r.findHeader(rows), belowTitles(rows)
	if top >= 0 && (r.isGrid(top == first) || r.couldBeRow()) {
		return r.read(rows)
	}
	if top < 0 && len(rows[first]) > len(r.titles) && len(r.titles) > 1 && !r.columns[0].has(rows[first][0]) {
		return nil, r.neither(rows)
	}
	pred := ir.Pred{Name: shown.name, Domain: ir.None}
	for _, title := range r.titles {
		pred.Columns = append(pred.Columns, ir.Column{Name: title, Type: ir.None})
	}
	values := &ir.Values{}
	target := data.Target{
		Program: &ir.Program{Values: values, Preds: []ir.Pred{pred}}, Values: values, Pred: pred.Name, MaxRows: p.limits.Rows,
		ReadCell: func(column int, cell data.Cell) ir.Value { return r.value(column, cell).intern(values) },
	}
	kind, _ := data.Detect(file)
	return r.settled(func() [][]Value {
		input, said := data.Read(ctx, kind, file, target)
		r.fail(said.Err())
		var cells []Value
		for _, table := range input.Tables {
			cells = appendValues(cells, values, table.Rows)
		}
		return slices.Collect(slices.Chunk(cells, len(pred.Columns)))
	})
}

// nothingShown is what an empty table says.
func (n *Names) nothingShown() (relations []savedRelation) {
	for i := range n.preds {
		pred := &n.preds[i]
		relations = append(relations, savedRelation{name: pred.name, open: !pred.shown})
	}
	return relations
}
