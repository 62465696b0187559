package check

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// declare enters the names of const, data, pred and int statements.
func (s *scope) declare() {
	for _, statement := range s.statements {
		switch statement := statement.(type) {
		case *syntax.Const:
			s.declareConst(statement)
		case *syntax.Data:
			s.declarePred(statement, statement.Name, len(statement.Columns), ir.Data)
		case *syntax.Pred:
			kind := ir.Decision
			if statement.Range != nil {
				kind = ir.Int
			}
			s.declarePred(statement, statement.Name, len(statement.Types), kind)
		}
	}
}

func (s *scope) declareConst(statement *syntax.Const) {
	name := statement.Name
	if id, taken := s.consts[name.Text]; taken {
		s.reportDuplicate("constant", name, s.constInfo[id].symbol.At, s.constInfo[id].unit)
		return
	}
	if s.private() && statement.Default == nil {
		s.report(name.At.Error("the constant " + name.Text + " needs a value: nothing can set a schema's own constant").
			WithHint("write 'const " + name.Text + " = ...', or make it a parameter"))
	}
	s.constInfo[s.addConst(name, statement.At)].declared = statement
}

func (s *scope) addConst(name syntax.Name, statement source.Span) ir.ConstID {
	id := ir.ConstID(len(s.program.Consts))
	s.program.Consts = append(s.program.Consts, ir.Const{At: name.At, Name: s.prefix + name.Text, Private: s.private()})
	symbol := s.Index.declare(&Symbol{Kind: Constant, Name: name.Text, At: name.At, Statement: statement, Private: s.private()})
	s.constInfo = append(s.constInfo, &constant{symbol: symbol, unit: s.unit, quantity: ir.None})
	s.consts[name.Text] = id
	return id
}

func (s *scope) declarePred(statement syntax.Statement, name syntax.Name, arity int, kind ir.Kind) {
	if id, taken := s.preds[name.Text]; taken {
		owner := s.predInfo[id].unit
		if s.private() {
			owner = s.unit
		}
		s.reportDuplicate("predicate", name, s.symbolOf(name.Text, id).At, owner)
		return
	}
	id := s.addPred(name, statement.Span(), arity, kind)
	s.program.Preds[id].Input = kind == ir.Data
	s.predInfo[id].declared = statement
}

// addPred enters a predicate. The arity is without the value of an int or a let.
func (s *scope) addPred(name syntax.Name, statement source.Span, arity int, kind ir.Kind) ir.PredID {
	id := s.newPred(name, statement, arity, kind)
	s.preds[name.Text] = id
	return id
}

func (s *scope) newPred(name syntax.Name, statement source.Span, arity int, kind ir.Kind) ir.PredID {
	id := ir.PredID(len(s.program.Preds))
	columns := make([]ir.Column, arity, arity+1)
	for i := range columns {
		columns[i] = ir.Column{At: name.At, Type: ir.None}
	}
	if kind.Valued() {
		columns = append(columns, ir.Column{At: name.At, Type: ir.None, Heading: "value"})
	}
	s.program.Preds = append(s.program.Preds, ir.Pred{
		At: name.At, Name: s.prefix + name.Text, Kind: kind, Columns: columns, Domain: ir.None, Private: s.private(),
	})
	symbol := s.Index.declare(&Symbol{Kind: symbolKinds[kind], Name: name.Text, Arity: arity, At: name.At, Statement: statement, Private: s.private()})
	s.predInfo = append(s.predInfo, &predicate{symbol: symbol, unit: s.unit})
	return id
}

// reportDuplicate reports a second declaration of a name, in the user's own
// file if the other one is imported.
func (s *scope) reportDuplicate(what string, name syntax.Name, first source.Span, firstUnit *load.Unit) {
	if s.unit.Standard != firstUnit.Standard {
		s.unit.Damaged[name.Text] = true // the library may now fail to see its own name
	}
	own, other, otherUnit := name.At, first, firstUnit
	if s.unit.Standard && !firstUnit.Standard {
		own, other, otherUnit = first, name.At, s.unit
	}
	if s.unit == firstUnit || otherUnit.ImportedAt.File == nil {
		s.report(own.Error(fmt.Sprintf("the %s %s is declared twice", what, name.Text)).WithNote(other.Place(), "the other declaration"))
		return
	}
	s.report(own.Error(fmt.Sprintf("the %s %s is also defined by the imported %s", what, name.Text, otherUnit.Source.Name)).
		WithHint("give this one another name").
		WithNote(other.Place(), "the other definition").
		WithNote(otherUnit.ImportedAt.Place(), "imported here"))
}

// resolveDeclarations resolves the types that data, pred and var statements name.
func (s *scope) resolveDeclarations() {
	s.variables = map[string]declaredVariable{}
	for _, statement := range s.statements {
		switch statement := statement.(type) {
		case *syntax.Data:
			s.dataColumns(statement)
		case *syntax.Pred:
			s.predColumns(statement)
		case *syntax.Var:
			s.declareVariables(statement)
		}
	}
}

// declaredBy returns the predicate of a declaration, or ir.None if that is a duplicate.
func (s *scope) declaredBy(statement syntax.Statement, name syntax.Name) ir.PredID {
	if id := s.preds[name.Text]; s.predInfo[id].declared == statement {
		return id
	}
	return ir.None
}

func (s *scope) predColumns(statement *syntax.Pred) {
	id := s.declaredBy(statement, statement.Name)
	if id == ir.None {
		return
	}
	columns := s.program.Preds[id].Columns
	for i, typ := range statement.Types {
		columns[i] = ir.Column{At: typ.At, Type: s.typeNamed(typ), Heading: typ.Text}
	}
	if statement.Domain != nil {
		domain := s.dataNamed(*statement.Domain, len(statement.Types), "the domain of "+statement.Name.Text)
		s.program.Preds[id].Domain = domain
	}
}

func (s *scope) typeNamed(name syntax.Name) ir.PredID { return s.dataNamed(name, 1, "a type") }

// dataNamed resolves a name that must be a data predicate of the arity, to play the role.
func (s *scope) dataNamed(name syntax.Name, arity int, role string) ir.PredID {
	if _, supplied := s.Supplied[name.Text]; !supplied && s.findPred(name.Text) == ir.None {
		s.reportUnknownData(name, arity, role)
		return ir.None
	}
	id := s.usePred(name, anyArity)
	switch {
	case id == ir.None:
	case s.kind(id) != ir.Data:
		s.report(s.wrongKind(name, id, role+" must be data"))
	case len(s.program.Preds[id].Columns) != arity:
		s.report(name.At.Error(fmt.Sprintf("%s takes %s, but %s must take %s",
			name.Text, arguments(len(s.program.Preds[id].Columns)), role, arguments(arity))))
	default:
		return id
	}
	return ir.None
}

func (s *scope) reportUnknownData(name syntax.Name, arity int, role string) {
	if s.uncertain(name.Text) || s.stopped() {
		return
	}
	hint := source.DidYouMean(name.Text, s.visiblePreds(func(pred *ir.Pred) bool { return pred.Kind == ir.Data && len(pred.Columns) == arity }))
	switch {
	case arity == 1 && s.findConst(name.Text) != ir.None:
		hint = fmt.Sprintf("%s is a constant; for the numbers up to it, state 'index(1..%[1]s).' and use index", name.Text)
	case slices.Contains(syntax.ColumnKinds(), "#"+name.Text) && arity == 1:
		hint = "a type is a data predicate; for the kind of a data statement's column, write #" + name.Text
	case hint == "" && arity == 1:
		hint = fmt.Sprintf("%s is a data predicate: list its values, as in '%s(1..9).', or declare it as input, 'data %[2]s(id).'", role, name.Text)
	case hint == "":
		hint = role + " is a data predicate with " + arguments(arity)
	}
	s.report(name.At.Error("unknown predicate " + name.Text).WithHint(hint))
}

func (s *scope) declareVariables(statement *syntax.Var) {
	typ := s.typeNamed(statement.Type)
	for _, v := range statement.Variables {
		if first, taken := s.variables[v.Name]; taken {
			s.report(v.At.Error("the variable "+v.Name+" is declared twice").WithNote(first.symbol.At.Place(), "the other declaration"))
			continue
		}
		symbol := &Symbol{Kind: GlobalVariable, Name: v.Name, Type: statement.Type.Text, At: v.At, Statement: statement.At, Private: s.private()}
		s.variables[v.Name] = declaredVariable{s.Index.declare(symbol), typ}
	}
}
