package ground

import (
	"slices"
	"time"

	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/lang"
)

// Problem is a theory, with what ties it to the user's model. For a theory from
// a [plcc.Builder], set just the field Theory.
type Problem struct {
	Theory         *plcc.Theory // nil from Check and Export
	Names          *Names
	Atoms, Clauses int64            // the theory's size, soft clauses included
	Warnings       lang.Diagnostics // from Ground, without those of the program itself
	Stats          []RuleStats      // with Options.Stats

	limits  Limits
	program *ir.Program // nil for a theory that was read ground
	result  *eval.Result
}

// names numbers the atoms of a problem that holds just a theory.
func (p *Problem) names() *Names {
	if p.Names == nil {
		return numbered(p.Theory.NumPublic())
	}
	return p.Names
}

// RuleStats is the work that one statement took.
type RuleStats struct {
	Rule          plcc.Rule
	Bindings      int64 // tried, at all levels of its loops
	Clauses, Rows int64 // made; a data rule makes rows
	Time          time.Duration
}

func newProblem(program *ir.Program, result *eval.Result) *Problem {
	return &Problem{
		Theory: result.Theory, Names: namesOf(program, result), Stats: statsOf(result),
		Atoms: int64(result.Theory.NumAtoms()), Clauses: int64(result.Hard + result.Soft),
		program: program, result: result,
	}
}

func statsOf(result *eval.Result) []RuleStats {
	var list []RuleStats
	for _, s := range result.Stats {
		stats := RuleStats{Rule: s.Rule, Bindings: s.Bindings, Clauses: s.Made, Time: s.Time}
		if s.Data {
			stats.Clauses, stats.Rows = 0, s.Made
		}
		list = append(list, stats)
	}
	return list
}

// ModelFiles returns the names of the model's files, those that it imports included.
func (p *Problem) ModelFiles() []string {
	if p.program == nil {
		return nil
	}
	return slices.Clone(p.program.Files)
}

// Data returns the rows of a data predicate, in the order that the data gave
// them. It reports false if the model has no such predicate.
func (p *Problem) Data(name string) ([][]Value, bool) {
	if p.program == nil {
		return nil, false
	}
	id := slices.IndexFunc(p.program.Preds, func(pred ir.Pred) bool { return pred.Name == name && pred.Kind != ir.Decision })
	if id < 0 {
		return nil, false
	}
	return rowsOf(p.result, ir.PredID(id), len(p.program.Preds[id].Columns)), true
}

func rowsOf(result *eval.Result, pred ir.PredID, arity int) [][]Value {
	flat, count := result.Rows(pred)
	cells, rows := appendValues(nil, result.Values, flat), make([][]Value, count)
	for i := range rows {
		rows[i] = slices.Clip(cells[i*arity : (i+1)*arity])
	}
	return rows
}

func namesOf(program *ir.Program, result *eval.Result) *Names {
	names := &Names{shadowed: map[string]bool{}}
	for _, constant := range program.Consts {
		names.shadowed[constant.Name] = true
	}
	domains := map[ir.PredID][]Value{}
	for id, pred := range program.Preds {
		if pred.Kind != ir.Decision {
			continue
		}
		named := namedPred{name: pred.Name, shown: pred.Shown, appendArgs: argsOf(result), find: finderOf(result, ir.PredID(id))}
		named.first, named.count = result.Span(ir.PredID(id))
		for _, column := range pred.Columns {
			if _, known := domains[column.Type]; !known && pred.Shown {
				flat, _ := result.Rows(column.Type)
				domains[column.Type] = appendValues(nil, result.Values, flat)
			}
			named.columns = append(named.columns, Column{Name: program.Preds[column.Type].Name, Domain: domains[column.Type]})
		}
		names.preds = append(names.preds, named)
	}
	slices.SortStableFunc(names.preds, func(a, b namedPred) int { return int(a.first-b.first) + int(a.end()-b.end()) })
	return names
}

func argsOf(result *eval.Result) func([]Value, plcc.Lit) []Value {
	return func(row []Value, atom plcc.Lit) []Value {
		var room [8]ir.Value
		_, args := result.Atom(atom, room[:])
		return appendValues(row, result.Values, args)
	}
}

func finderOf(result *eval.Result, pred ir.PredID) func([]Value) plcc.Lit {
	return func(row []Value) plcc.Lit {
		args := make([]ir.Value, len(row))
		for i, value := range row {
			var known bool
			if args[i], known = value.find(result.Values); !known {
				return 0
			}
		}
		return result.Find(pred, args)
	}
}
