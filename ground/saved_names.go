package ground

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// resolver turns the rows of a saved solution into literals.
type resolver struct {
	SavedSolution
	given map[plcc.Lit]bool
}

func (n *Names) resolve(relations []savedRelation) (SavedSolution, error) {
	r := resolver{given: map[plcc.Lit]bool{}}
	var faults source.Diagnostics
	for _, relation := range relations {
		pred, fault := n.predFor(relation)
		if pred == nil {
			faults = append(faults, fault)
			continue
		}
		spellings := pred.spellings()
		for _, row := range relation.rows {
			if !r.add(pred, row) && !r.add(pred, respelt(row, spellings)) {
				r.Outside = append(r.Outside, string(n.AppendAtom(nil, pred.name, row)))
			}
		}
	}
	for _, pred := range n.preds {
		open := slices.ContainsFunc(relations, func(relation savedRelation) bool { return relation.open && relation.name == pred.name })
		for atom := pred.first; pred.shown && !open && pred.kind.Boolean() && atom < pred.end(); atom++ {
			if !r.given[atom] {
				r.Lits = append(r.Lits, -atom)
			}
		}
	}
	return r.SavedSolution, faults.Err()
}

// add reports whether a solution can have the row, beside those so far.
func (r *resolver) add(pred *namedPred, cells []Value) bool {
	args := cells
	if pred.number != nil {
		args = cells[:len(cells)-1]
	}
	row := pred.find(args)
	if row == 0 || pred.kind.Fixed() {
		return row != 0
	}
	lits, possible := []plcc.Lit{row}, true
	if pred.number != nil {
		lits, possible = pred.number(row).Lits(cells[len(args)].scalar)
	}
	if !possible || slices.ContainsFunc(lits, func(lit plcc.Lit) bool { return r.given[-lit] }) {
		return false
	}
	for _, lit := range lits {
		if !r.given[lit] {
			r.given[lit], r.Lits = true, append(r.Lits, lit)
		}
	}
	return true
}

// spellings gives each column's values by their text. CSV and JSON have a date
// as a string, and a workbook has the symbol "12" as a number.
func (p *namedPred) spellings() []map[string]Value {
	spellings := make([]map[string]Value, len(p.columns))
	for i, column := range p.columns {
		spellings[i] = map[string]Value{}
		for _, value := range column.Domain {
			spellings[i][value.Text()] = value
		}
	}
	return spellings
}

func respelt(row []Value, spellings []map[string]Value) []Value {
	row = slices.Clone(row)
	for i, cell := range row {
		if value, known := spellings[i][cell.Text()]; known {
			row[i] = value
		} else if moment, err := ir.ParseTemporal(cell.Text()); err == nil {
			row[i] = Value{scalar: moment}
		}
	}
	return row
}

func (n *Names) predFor(relation savedRelation) (*namedPred, source.Diagnostic) {
	fault := source.Diagnostic{Place: relation.at}
	var names []string
	for i, pred := range n.preds {
		if names = append(names, pred.name); pred.name != relation.name {
			continue
		}
		wrong := slices.IndexFunc(relation.rows, func(row []Value) bool { return len(row) != len(pred.columns) })
		if wrong < 0 {
			return &n.preds[i], fault
		}
		fault.Message = fmt.Sprintf("%s does not fit the model's %s/%d", n.AppendAtom(nil, pred.name, relation.rows[wrong]), pred.name, len(pred.columns))
		return nil, fault
	}
	fault.Message = relation.name + " is not a pred of the model"
	return nil, fault.WithHint(source.DidYouMean(relation.name, names))
}
