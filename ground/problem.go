package ground

import (
	"slices"
	"time"

	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/lang"
)

// Problem is a theory, with what ties it to the user's model. For a theory from
// a [plcc.Builder], set just the field Theory.
type Problem struct {
	Theory         *plcc.Theory // nil from Check and Export
	Names          *Names
	Atoms, Clauses int64            // the theory's size, soft clauses included; before quantities and definitions are lowered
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
	Clauses, Rows int64 // made; a data rule makes rows, and a definition a clause for each body
	Time          time.Duration
}

func newProblem(program *ir.Program, result *eval.Result) *Problem {
	return &Problem{
		Theory: result.Theory, Names: namesOf(program, result), Stats: statsOf(result),
		Atoms: int64(hybrid.Of(result.Theory).NumAtoms()), Clauses: int64(result.Hard + result.Soft),
		program: program, result: result,
	}
}

// statsOf adds up the two runs of a definition or a let: for its rows, and for their meanings.
func statsOf(result *eval.Result) []RuleStats {
	var list []RuleStats
	derived := map[plcc.Rule]int{}
	for _, s := range result.Stats {
		i, again := derived[s.Rule]
		if s.Data || !again {
			i, list = len(list), append(list, RuleStats{Rule: s.Rule})
		}
		stats := &list[i]
		stats.Bindings, stats.Time = stats.Bindings+s.Bindings, stats.Time+s.Time
		if s.Data {
			stats.Rows, derived[s.Rule] = s.Made, i
		} else {
			stats.Clauses += s.Made
		}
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
	id := slices.IndexFunc(p.program.Preds, func(pred ir.Pred) bool { return pred.Name == name && pred.Kind.Fixed() })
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
