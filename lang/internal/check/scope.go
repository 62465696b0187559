package check

import (
	"fmt"
	"maps"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// scope is the top level of one file, or one application of a schema. All top
// levels share their predicates and constants; var lines are never shared.
type scope struct {
	*checker
	unit       *load.Unit // where the statements were written
	statements []syntax.Statement
	preds      map[string]ir.PredID
	consts     map[string]ir.ConstID
	variables  map[string]declaredVariable
	// applications holds the scope of each apply statement that is sound.
	applications map[*syntax.Apply]*scope

	// The rest is set only for an application.
	prefix     string             // makes its private names unique
	applied    []source.Span      // the apply statements that led here, innermost first
	label      string             // of the outermost of those that has one
	parameters map[string]*Symbol // of its predicate parameters
	arguments  []argument         // for its value parameters
}

// predicate is what checking knows of a predicate beyond ir.Pred.
type predicate struct {
	symbol   *Symbol
	unit     *load.Unit
	declared syntax.Statement // its data, pred, int or first let statement, if any
	used     bool             // named anywhere but in its own facts
	vague    bool             // of any kind: it depends on a parameter of a schema that is not applied
	because  syntax.Name      // of a Defined predicate or a Let: a name in a rule for it that depends on decisions
	needs    []dependency
}

// constant is what checking knows of a constant beyond ir.Const.
type constant struct {
	symbol   *Symbol
	unit     *load.Unit
	declared *syntax.Const // nil for a parameter
	bareName *syntax.Name  // the undeclared name that was passed for a parameter
	quantity ir.PredID     // the Let that stands in for a parameter that was passed a quantity, or None
	needs    []dependency
}

type declaredVariable struct {
	symbol *Symbol
	typ    ir.PredID
}

func (s *scope) private() bool { return s.prefix != "" }

// report adds the applications that led to the problem.
func (s *scope) report(problem source.Diagnostic) {
	s.checker.report(withApplications(problem, s.applied))
}

func withApplications(problem source.Diagnostic, applied []source.Span) source.Diagnostic {
	const mostNotes = 8
	for i, at := range applied {
		if i < mostNotes-1 || i == len(applied)-1 {
			problem = problem.WithNote(at.Place(), "in the schema applied here")
		}
	}
	return problem
}

// sees reports whether a top-level name from the unit is visible here. The
// standard library never sees the user's names, so they cannot change its meaning.
func (s *scope) sees(owner *load.Unit) bool { return owner.Standard || !s.unit.Standard }

// findPred returns ir.None for an unknown name.
func (s *scope) findPred(name string) ir.PredID {
	if id, own := s.preds[name]; own && s.private() {
		return id
	}
	if id, known := s.globalPreds[name]; known && s.sees(s.predInfo[id].unit) {
		return id
	}
	return ir.None
}

// findConst returns ir.None for an unknown name.
func (s *scope) findConst(name string) ir.ConstID {
	if id, own := s.consts[name]; own && s.private() {
		return id
	}
	if id, known := s.globalConsts[name]; known && s.sees(s.constInfo[id].unit) {
		return id
	}
	return ir.None
}

// valueNamed returns the constant, or else the int or let without arguments,
// that a bare name stands for. It returns neither for a symbol.
func (s *scope) valueNamed(name string) dependent {
	constant, pred := s.findConst(name), s.findPred(name)
	isValue := pred != ir.None && s.predInfo[pred].symbol.Arity == 0 && (s.kind(pred).Valued() || s.predInfo[pred].vague)
	_, ownPred := s.preds[name]
	_, ownConst := s.consts[name]
	if isValue && (constant == ir.None || ownPred && !ownConst) {
		return onPred(pred)
	}
	return dependent{ir.None, constant}
}

// visiblePreds returns the names of the predicates in reach that fit.
func (s *scope) visiblePreds(fits func(*ir.Pred) bool) []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(s.preds)), maps.Keys(s.globalPreds))
	return slices.DeleteFunc(names, func(name string) bool {
		id := s.findPred(name)
		return id == ir.None || !fits(&s.program.Preds[id])
	})
}

func (s *scope) visibleConsts() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(s.consts)), maps.Keys(s.globalConsts))
	return slices.DeleteFunc(names, func(name string) bool { return s.findConst(name) == ir.None })
}

// anyArity stands for the arity where a name alone is written.
const anyArity = -1

// usePred resolves a use of a predicate. It reports an unknown name or a wrong
// arity, and then returns ir.None.
func (s *scope) usePred(name syntax.Name, arity int) ir.PredID {
	id := s.namePred(name, arity)
	if id != ir.None {
		s.predInfo[id].used = true
	}
	return id
}

// namePred is usePred for a fact, which does not count as a use.
func (s *scope) namePred(name syntax.Name, arity int) ir.PredID {
	id := s.findPred(name.Text)
	if id == ir.None {
		id = s.supply(name)
	}
	if id == ir.None {
		s.reportUnknownPred(name, arity)
		return ir.None
	}
	s.Index.use(name.At, s.symbolOf(name.Text, id))
	if pred := &s.program.Preds[id]; arity != anyArity && arity != len(pred.Columns) {
		s.report(s.arityClash(name, arity, id))
		s.predInfo[id].used = true
		return ir.None
	}
	return id
}

func (s *scope) symbolOf(name string, id ir.PredID) *Symbol {
	if parameter := s.parameters[name]; parameter != nil {
		return parameter
	}
	return s.predInfo[id].symbol
}

func (s *scope) arityClash(name syntax.Name, arity int, id ir.PredID) source.Diagnostic {
	known := len(s.program.Preds[id].Columns)
	problem := name.At.Error(fmt.Sprintf("%s takes %s, but here it has %s", name.Text, arguments(known), arguments(arity)))
	if s.kind(id).Valued() {
		problem = name.At.Error(fmt.Sprintf("a fact for %s takes %s, but this has %s", name.Text, arguments(known), arguments(arity))).
			WithHint("its value comes last")
		known--
	} else if known == 1 && arity > 1 {
		problem.Hint = "to state several facts, separate them with ';'"
	}
	symbol := s.symbolOf(name.Text, id)
	if symbol.Statement.File == nil {
		return problem.WithHint("a graph file supplies " + name.Text)
	}
	return problem.WithNote(symbol.At.Place(), name.Text+" has "+arguments(known)+" here")
}

// supply declares a predicate that another file supplies, if the name is one.
func (s *scope) supply(name syntax.Name) ir.PredID {
	arity, supplied := s.Supplied[name.Text]
	if !supplied || s.unit.Standard {
		return ir.None
	}
	top := scope{checker: s.checker, unit: s.unit, preds: s.globalPreds}
	id := top.addPred(name, source.Span{}, max(arity, 0), ir.Data)
	s.program.Preds[id].Input = true
	return id
}

func (s *scope) reportUnknownPred(name syntax.Name, arity int) {
	if s.uncertain(name.Text) || s.stopped() {
		return
	}
	sameArity := s.visiblePreds(func(pred *ir.Pred) bool { return len(pred.Columns) == arity })
	all := slices.AppendSeq(s.visiblePreds(func(*ir.Pred) bool { return true }), maps.Keys(s.Supplied))
	hint := source.DidYouMean(name.Text, sameArity)
	switch {
	case s.findConst(name.Text) != ir.None:
		hint = name.Text + " is a constant, which stands for a value"
	case s.schemas[name.Text] != nil:
		hint = name.Text + " is a schema: write 'apply " + name.Text + "(...).'"
	case hint == "":
		hint = source.DidYouMean(name.Text, all)
	}
	if hint == "" {
		hint = "declare it with pred if the solver decides it, with data if other files supply it, or state its facts"
	}
	s.report(name.At.Error("unknown predicate " + name.Text).WithHint(hint))
}

func (c *checker) kind(id ir.PredID) ir.Kind { return c.program.Preds[id].Kind }

// isBoolean reports whether the atoms of a predicate are surely the solver's to make true.
func (c *checker) isBoolean(id ir.PredID) bool { return id != ir.None && c.kind(id).Boolean() }

func (c *checker) isValued(id ir.PredID) bool { return id != ir.None && c.kind(id).Valued() }

func (c *checker) isData(id ir.PredID) bool {
	return id != ir.None && c.kind(id) == ir.Data && !c.predInfo[id].vague
}

var kindNames = [...]string{
	ir.Data: "data", ir.Decision: "a decision predicate", ir.Defined: "defined over decisions",
	ir.Function: "a let", ir.Int: "an int", ir.Let: "a let over decisions",
}

// wrongKind returns an error for a predicate that is of the wrong kind for its place.
func (c *checker) wrongKind(name syntax.Name, id ir.PredID, rule string) source.Diagnostic {
	return c.withOrigin(name.At.Error(name.Text+" is "+kindNames[c.kind(id)]+", but "+rule), id)
}

// withOrigin adds a note that says why a predicate is of its kind.
func (c *checker) withOrigin(problem source.Diagnostic, id ir.PredID) source.Diagnostic {
	switch info := c.predInfo[id]; {
	case info.because.At.File != nil:
		return problem.WithNote(info.because.At.Place(), info.symbol.Name+" depends on decisions through "+info.because.Text+" here")
	case info.symbol.Statement.File != nil:
		return problem.WithNote(info.symbol.At.Place(), info.symbol.Name+" is introduced here")
	}
	return problem
}
