package check

import (
	"fmt"
	"maps"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// role is the kind of construct that owns variables.
type role uint8

const (
	inConstant role = iota
	inRule
	inLet
	inClause
	inElement
	inAggregate // or a task
)

// frame holds the variables that belong to one statement, element or aggregate.
type frame struct {
	role  role
	named map[string]ir.VarID
	own   []ir.VarID
}

func (f *frame) local() bool { return f.role >= inElement }

// variableNotes is what diagnostics need to know of a variable.
type variableNotes struct {
	symbol     *Symbol
	uses       int
	ranges     bool   // over a type, so it needs nothing to bind it
	excused    bool   // it stands in something that was already reported
	likelyType string // the type of a column that it stands in
}

func (r *resolver) open(role role) *frame {
	r.frames = append(r.frames, &frame{role: role})
	return r.innermost()
}

func (r *resolver) innermost() *frame { return r.frames[len(r.frames)-1] }

// close checks that the items bind the innermost frame's variables, and returns those.
func (r *resolver) close(binders []ir.Item) []ir.VarID {
	closed := r.innermost()
	pending := map[ir.VarID]bool{}
	for _, id := range closed.named {
		if notes := r.notes[id]; !notes.ranges && !notes.excused {
			pending[id] = true
		}
	}
	for _, id := range unbound(pending, binders) {
		r.reportUnbound(id, closed, binders)
	}
	r.frames = r.frames[:len(r.frames)-1]
	return closed.own
}

func (r *resolver) find(name string) (ir.VarID, bool) {
	for _, f := range slices.Backward(r.frames) {
		if id, known := f.named[name]; known {
			return id, true
		}
	}
	return 0, false
}

// declarer returns a walker that gives the frame each variable outside braces.
func (r *resolver) declarer(f *frame) syntax.Walker {
	return syntax.Walker{Visit: func(v *syntax.Variable) { r.declareIn(f, v) }}
}

func (r *resolver) declareIn(f *frame, v *syntax.Variable) {
	if _, known := f.named[v.Name]; known || v.Anonymous() {
		return
	}
	variable := ir.Var{At: v.At, Name: v.Name, Type: ir.None, Local: f.local()}
	symbol := &Symbol{Kind: GlobalVariable, Name: v.Name, At: v.At, Private: true}
	declaration, ranges := r.variables[v.Name]
	if ranges = ranges && r.typed; ranges {
		variable.Type, *symbol = declaration.typ, *declaration.symbol
	}
	if f.local() {
		symbol.Kind = LocalVariable
	}
	if f.named == nil {
		f.named = map[string]ir.VarID{}
	}
	id := ir.VarID(len(r.vars))
	f.named[v.Name], f.own = id, append(f.own, id)
	r.vars, r.notes = append(r.vars, variable), append(r.notes, variableNotes{symbol: symbol, ranges: ranges})
}

// declareGlobals gives the frame every variable of the items that is not local.
func (r *resolver) declareGlobals(f *frame, items []syntax.Item) {
	r.declarer(f).Items(items)
	if !slices.ContainsFunc(items, func(item syntax.Item) bool { _, counts := item.(*syntax.Cardinality); return counts }) {
		return
	}
	r.outside = map[string]bool{}
	for name := range f.named {
		r.outside[name] = true
	}
	for _, item := range items {
		atom, ok := item.(*syntax.Cardinality)
		for i := 0; ok && i < len(atom.Elements); i++ {
			isLocal := r.localTo(&atom.Elements[i])
			syntax.Walker{Visit: func(v *syntax.Variable) {
				if !isLocal(v.Name) {
					r.declareIn(f, v)
				}
			}}.Element(&atom.Elements[i])
		}
	}
}

// localTo returns the test for being local to an element of a clause or a body: the
// variable is in its conditions, and nowhere outside braces.
func (r *resolver) localTo(element *syntax.Element) func(name string) bool {
	inConditions := variablesOf(element.Conditions)
	return func(name string) bool { return inConditions[name] && !r.outside[name] }
}

func variablesOf(items []syntax.Item) map[string]bool {
	names := map[string]bool{}
	syntax.Walker{Deep: true, Visit: func(v *syntax.Variable) { names[v.Name] = true }}.Items(items)
	return names
}

func (r *resolver) variable(v *syntax.Variable) ir.Expr {
	id, _ := r.find(v.Name) // a frame declares its variables before it resolves them
	r.notes[id].uses++
	r.vars[id].Once = r.notes[id].uses == 1
	r.Index.use(v.At, r.notes[id].symbol)
	return &ir.VarRef{Node: ir.Node(v.Node), Var: id}
}

// anonymous makes a variable for one '_'. If it takes values, it is local to the enclosing braces.
func (r *resolver) anonymous(v *syntax.Variable, takesValues bool) ir.Expr {
	id, f := ir.VarID(len(r.vars)), r.innermost()
	local := f.local() && takesValues
	if local {
		f.own = append(f.own, id)
	}
	r.vars = append(r.vars, ir.Var{At: v.At, Name: v.Name, Type: ir.None, Local: local, Anonymous: true})
	r.notes = append(r.notes, variableNotes{})
	return &ir.VarRef{Node: ir.Node(v.Node), Var: id}
}

// excuse spares the variables of a faulty expression a second error.
func (r *resolver) excuse(exprs []syntax.Expr) {
	syntax.Walker{Visit: func(v *syntax.Variable) {
		if id, known := r.find(v.Name); known {
			r.notes[id].excused = true
		}
	}}.Exprs(exprs...)
}

func (r *resolver) suggestType(id ir.VarID, name string, pred ir.PredID, column int) {
	columns, notes := r.program.Preds[pred].Columns, &r.notes[id]
	switch typ := columns[column].Type; {
	case notes.likelyType != "":
	case typ != ir.None && r.findPred(r.predInfo[typ].symbol.Name) == typ:
		notes.likelyType = r.predInfo[typ].symbol.Name
	case len(columns) == 1 && r.isData(pred):
		notes.likelyType = name
	}
}

func (r *resolver) reportUnbound(id ir.VarID, f *frame, binders []ir.Item) {
	v, typ := r.vars[id], r.notes[id].likelyType
	if r.typed && (r.unit.Damaged[v.Name] || r.unit.Incomplete) || r.stopped() {
		return
	}
	declaration, declared := r.variables[v.Name]
	switch {
	case declared:
		typ = declaration.symbol.Type
	case typ == "":
		typ = "TYPE"
	}
	condition := fmt.Sprintf("a positive atom such as %s(%s)", typ, v.Name)
	var hint string
	switch f.role {
	case inClause:
		hint = fmt.Sprintf("add 'var %s %s.', or put %s on the left of '->'", typ, v.Name, condition)
	case inRule:
		hint = "put " + condition + " in the body"
	case inLet:
		hint = "a let has a row for each binding of its conditions: put " + condition + " after ':-'"
	default:
		hint = "put " + condition + " after the ':'"
	}
	if slices.ContainsFunc(binders, func(item ir.Item) bool { return equatesWithQuantity(item, id) }) {
		hint = "a variable holds data, so a quantity cannot bind it: name the quantity with let, or give " + v.Name + " a range, '" + v.Name + " = 0..9'"
	} else if declared {
		hint += "; var does not apply to rules, lets and constants"
	} else if nearest := r.nearestVariable(v.Name); nearest != "" {
		hint = "did you mean " + nearest + "? If not, " + hint
	}
	r.report(v.At.Error("nothing gives the variable " + v.Name + " its values").WithHint(hint))
}

func equatesWithQuantity(item ir.Item, id ir.VarID) bool {
	is := func(expr ir.Expr) bool { ref, lone := expr.(*ir.VarRef); return lone && ref.Var == id }
	comparison, compares := item.(*ir.Comparison)
	return compares && comparison.Op == ir.Eq && comparison.Quantity() && (is(comparison.Left) || is(comparison.Right))
}

func (r *resolver) nearestVariable(name string) string {
	const shortestTypo = 3 // shorter names all look alike
	if len(name) < shortestTypo {
		return ""
	}
	names := slices.Collect(maps.Keys(r.variables))
	for _, v := range r.vars {
		if v.Name != name {
			names = append(names, v.Name)
		}
	}
	return source.Nearest(name, names)
}

// warnOfCapture finds locals of a clause's element that were probably meant to be global.
func (r *resolver) warnOfCapture(locals []ir.VarID) {
	for _, id := range locals {
		v, notes := r.vars[id], r.notes[id]
		if !notes.ranges || notes.uses > 1 {
			continue
		}
		r.report(v.At.Warn(fmt.Sprintf("%s is local to these braces, so the clause is not repeated for each %[1]s", v.Name)).
			WithHint(fmt.Sprintf("to repeat it, put %s(%s) on the left of '->'; if any value will do, write '_'", notes.symbol.Type, v.Name)))
	}
}
