package eval

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

const mostSuspects = 10

// suspicion looks for likely slips. An atom outside its domain is simply false,
// and any two symbols have an order, so a slip changes the answer in silence.
type suspicion struct {
	*grounder
	found    int
	disjoint map[[2]ir.PredID]bool
	summed   map[ir.PredID]bool
	rules    map[ir.PredID][]*ir.Rule // of data and of definitions, by head
	matching
}

// warnOfSuspects runs once the data is complete.
func (g *grounder) warnOfSuspects() error {
	s := &suspicion{grounder: g, disjoint: map[[2]ir.PredID]bool{}, summed: map[ir.PredID]bool{}, matching: newMatching()}
	s.rules = rulesByHead(g.program.Rules)
	maps.Copy(s.rules, rulesByHead(g.program.Definitions))
	visitor{s.arguments, s.comparison, s.fold}.program(g.program)
	for id, pred := range g.program.Preds {
		for _, table := range g.tables[ir.PredID(id)] {
			for i := 0; pred.Kind == ir.Decision && i < len(table.Offsets) && s.found < mostSuspects; i++ {
				row := tableRow(table, i, len(pred.Columns))
				if column := g.stray(pred.Columns, row); column >= 0 {
					s.outsideType(&ir.Statement{}, table.Span(i, column), row[column], pred.Columns[column].Type)
				}
			}
		}
	}
	g.warnForSchemas()
	return g.ctx.Err()
}

func (s *suspicion) active() bool { return s.found < mostSuspects && s.ctx.Err() == nil }

func (s *suspicion) arguments(at site, id ir.PredID, args []ir.Expr) {
	pred := &s.program.Preds[id]
	for i := 0; i < len(args) && s.active(); i++ {
		before, typ := s.found, pred.Columns[i].Type
		if pred.Kind == ir.Decision && s.env.Relations[typ].Len() > 0 {
			switch arg := args[i].(type) {
			case *ir.Literal:
				// A schema cannot know where the integers of its user's types end.
				if meant := len(at.Applied) > 0 && arg.Value.Inline(); !meant && !s.env.Relations[typ].Contains([]ir.Value{arg.Value}) {
					s.outsideType(at.Statement, arg.At, arg.Value, typ)
				}
			case *ir.VarRef:
				s.variable(at, arg, typ)
			}
		}
		if s.found == before {
			s.match(at, args[i], column{id, i})
		}
	}
}

func (s *suspicion) outsideType(in *ir.Statement, at source.Span, value ir.Value, typ ir.PredID) {
	s.warn(in, at.Warn(fmt.Sprintf("%s is not in %s, so this atom is always false", s.Values.Format(value), s.program.Preds[typ].Name)).
		WithHint(s.typeHint(value, typ)))
}

func (s *suspicion) variable(at site, ref *ir.VarRef, typ ir.PredID) {
	v := at.Vars[ref.Var]
	if own := rangeOf(at, ref); own != ir.None && s.program.Preds[own].Kind == ir.Data && s.areDisjoint(own, typ) {
		hint := "check the order of the arguments"
		if kind := s.resembles(s.env.Relations[own].Row(0)[0]); kind != "" {
			hint = "if its values are meant as " + s.program.Preds[typ].Name + " has them, declare their column with ': " + kind + "'"
		}
		s.warn(at.Statement, ref.At.Warn(fmt.Sprintf("%s takes its values from %s, and none of them is in %s, so this atom is always false",
			v.Name, s.program.Preds[own].Name, s.program.Preds[typ].Name)).WithHint(hint))
	}
	if !v.Once || v.Type != ir.None {
		return
	}
	for _, name := range []string{v.Name, strings.ToLower(v.Name)} {
		if value, known := s.Values.FindSymbol(name); known && len(name) > 1 && s.env.Relations[typ].Contains([]ir.Value{value}) {
			s.warn(at.Statement, ref.At.Warn(v.Name+" is a variable, so it stands for every "+s.program.Preds[typ].Name).
				WithHint("for the value, write "+s.Values.Format(value)+"; for every value, write '_'"))
			return
		}
	}
}

// rangeOf returns a unary predicate that holds every value of a variable, or None.
func rangeOf(at site, ref *ir.VarRef) ir.PredID {
	typ := at.Vars[ref.Var].Type
	for atom := range occurrences(ref, at.premises) {
		if typ == ir.None && len(atom.Args) == 1 {
			return atom.Pred
		}
	}
	return typ
}

// areDisjoint is false for an empty predicate, which says nothing of its kind.
func (s *suspicion) areDisjoint(own, typ ir.PredID) bool {
	key := [2]ir.PredID{own, typ}
	if _, known := s.disjoint[key]; !known {
		s.disjoint[key] = s.env.Relations[own].Len() > 0 && !anyValue(s.env.Relations[own], func(v ir.Value) bool { return has(s.env.Relations[typ], v) })
	}
	return s.disjoint[key]
}

func has(values *relation.Relation, v ir.Value) bool { return values.Contains([]ir.Value{v}) }

func anyValue(values *relation.Relation, test func(ir.Value) bool) bool {
	return slices.ContainsFunc(values.Published().Values, test)
}

func (s *suspicion) warn(in *ir.Statement, d source.Diagnostic) {
	s.found++
	s.Warnings = append(s.Warnings, withApplications(d, in))
}

// warnForSchemas passes on what the standard library's schemas doubt of their arguments.
func (g *grounder) warnForSchemas() {
	type warning struct {
		at      source.Span
		message string
	}
	given := map[warning]bool{}
	for _, rule := range g.program.Rules {
		rows := g.env.Relations[rule.Head.Pred]
		if !g.program.Preds[rule.Head.Pred].Warns || rows.Len() == 0 || len(rule.Applied) == 0 {
			continue
		}
		words := make([]string, rows.Arity())
		for i, v := range rows.Row(0) {
			words[i] = g.text(v)
		}
		if w := (warning{rule.Applied[len(rule.Applied)-1], strings.Join(words[:len(words)-1], "")}); !given[w] {
			given[w], g.Warnings = true, append(g.Warnings, w.at.Warn(w.message).WithHint(words[len(words)-1]))
		}
	}
}

// text returns a symbol's own text, and any other value as the language writes it.
func (r *Result) text(v ir.Value) string {
	if symbol, isSymbol := r.Values.AsSymbol(v); isSymbol {
		return symbol
	}
	return r.Values.Format(v)
}

// warnOfIdleRules finds the defined predicates whose atoms all hold whatever is decided.
func (g *grounder) warnOfIdleRules(theory *hybrid.Theory) {
	certain, conditional := map[ir.PredID]int{}, map[ir.PredID]bool{}
	for _, d := range theory.Definitions() {
		if slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) == 0 }) {
			pred, _ := g.Atom(d.Atom, nil)
			certain[pred]++
			conditional[pred] = conditional[pred] || slices.ContainsFunc(d.Bodies, func(body []plcc.Lit) bool { return len(body) > 0 })
		}
	}
	for i, pred := range g.program.Preds {
		// The checker has warned of a predicate without arguments.
		if id := ir.PredID(i); conditional[id] && certain[id] == g.domains[id].count && certain[id] > 1 && !pred.Private {
			g.Warnings = append(g.Warnings, pred.At.Warn("every atom of "+pred.Name+" is a fact, so its rules change nothing").
				WithHint("to demand a defined atom, put it on the right of '->'"))
		}
	}
}
