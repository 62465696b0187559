package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

const mostSuspects = 10

// suspicion looks for arguments that are likely slips. An atom outside its
// domain is simply false, so a misspelt value switches a rule off in silence.
type suspicion struct {
	*grounder
	found    int
	disjoint map[[2]ir.PredID]bool
}

// warnOfSuspects runs once the data is complete.
func (g *grounder) warnOfSuspects() error {
	s := suspicion{grounder: g, disjoint: map[[2]ir.PredID]bool{}}
	for i := range g.program.Clauses {
		c := &g.program.Clauses[i]
		s.items(&c.Statement, slices.Concat(c.Left, c.Right), c.Left)
	}
	for i := range g.program.Goals {
		s.elements(&g.program.Goals[i].Statement, g.program.Goals[i].Elements, nil)
	}
	for id, pred := range g.program.Preds {
		for _, table := range g.tables[ir.PredID(id)] {
			for i := 0; pred.Kind == ir.Decision && i < len(table.Offsets) && s.found < mostSuspects; i++ {
				row := tableRow(table, i, len(pred.Columns))
				if column := g.stray(pred.Columns, row); column >= 0 {
					s.outsideType(&ir.Statement{}, rowSpan(table, table.Offsets[i]), row[column], pred.Columns[column].Type)
				}
			}
		}
	}
	return g.ctx.Err()
}

// items takes the premises too, which say what values a variable has.
func (s *suspicion) items(in *ir.Statement, items, premises []ir.Item) {
	for _, item := range items {
		switch item := item.(type) {
		case *ir.Atom:
			s.atom(in, item, premises)
		case *ir.Cardinality:
			s.elements(in, item.Elements, premises)
		}
	}
}

func (s *suspicion) elements(in *ir.Statement, elements []ir.Element, premises []ir.Item) {
	for i := range elements {
		s.atom(in, &elements[i].Literal, slices.Concat(premises, elements[i].Conditions))
	}
}

func (s *suspicion) atom(in *ir.Statement, atom *ir.Atom, premises []ir.Item) {
	pred := &s.program.Preds[atom.Pred]
	for i := 0; pred.Kind == ir.Decision && i < len(atom.Args) && s.found < mostSuspects && s.ctx.Err() == nil; i++ {
		typ := pred.Columns[i].Type
		if s.env.Relations[typ].Len() == 0 {
			continue
		}
		switch arg := atom.Args[i].(type) {
		case *ir.Literal:
			// An integer past the end of a range is often meant.
			if _, isSymbol := s.Values.AsSymbol(arg.Value); isSymbol && !s.env.Relations[typ].Contains([]ir.Value{arg.Value}) {
				s.outsideType(in, arg.At, arg.Value, typ)
			}
		case *ir.VarRef:
			s.variable(in, arg, typ, premises)
		}
	}
}

func (s *suspicion) outsideType(in *ir.Statement, at source.Span, value ir.Value, typ ir.PredID) {
	s.warn(in, at.Warn(fmt.Sprintf("%s is not in %s, so this atom is always false", s.Values.Format(value), s.program.Preds[typ].Name)).
		WithHint(s.typeHint(value, typ)))
}

func (s *suspicion) variable(in *ir.Statement, ref *ir.VarRef, typ ir.PredID, premises []ir.Item) {
	v := in.Vars[ref.Var]
	if own := rangeOf(v, ref.Var, premises); own != ir.None && s.program.Preds[own].Kind == ir.Data && s.areDisjoint(own, typ) {
		s.warn(in, ref.At.Warn(fmt.Sprintf("%s takes its values from %s, and none of them is in %s, so this atom is always false",
			v.Name, s.program.Preds[own].Name, s.program.Preds[typ].Name)).WithHint("check the order of the arguments"))
	}
	if !v.Once || v.Type != ir.None {
		return
	}
	for _, name := range []string{v.Name, strings.ToLower(v.Name)} {
		if value, known := s.Values.FindSymbol(name); known && len(name) > 1 && s.env.Relations[typ].Contains([]ir.Value{value}) {
			s.warn(in, ref.At.Warn(v.Name+" is a variable, so it stands for every "+s.program.Preds[typ].Name).
				WithHint("for the value, write "+s.Values.Format(value)+"; for every value, write '_'"))
			return
		}
	}
}

// rangeOf returns a unary predicate that holds every value of a variable, or None.
func rangeOf(v ir.Var, id ir.VarID, premises []ir.Item) ir.PredID {
	for _, item := range premises {
		if atom, isAtom := item.(*ir.Atom); isAtom && v.Type == ir.None && !atom.Not && len(atom.Args) == 1 {
			if ref, isVariable := atom.Args[0].(*ir.VarRef); isVariable && ref.Var == id {
				return atom.Pred
			}
		}
	}
	return v.Type
}

// areDisjoint is false for an empty predicate, which says nothing of its kind.
func (s *suspicion) areDisjoint(own, typ ir.PredID) bool {
	key := [2]ir.PredID{own, typ}
	if _, known := s.disjoint[key]; !known {
		values := s.env.Relations[own].Published().Values
		s.disjoint[key] = len(values) > 0 && !slices.ContainsFunc(values, func(v ir.Value) bool {
			return s.env.Relations[typ].Contains([]ir.Value{v})
		})
	}
	return s.disjoint[key]
}

func (s *suspicion) warn(in *ir.Statement, d source.Diagnostic) {
	s.found++
	s.Warnings = append(s.Warnings, withApplications(d, in))
}
