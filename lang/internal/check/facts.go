package check

import (
	"slices"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
)

// resolveFacts hands the file's plain facts to the program.
func (s *scope) resolveFacts() {
	constants := map[ir.Value]bool{}
	for name := range s.consts {
		if value, spelt := s.program.Values.FindSymbol(name); spelt {
			constants[value] = true
		}
	}
	for name, id := range s.preds {
		// In the file of an int, its name in a fact is a mistake to report. In another it is a symbol.
		named := s.valueNamed(name).pred == id && (s.kind(id) == ir.Function || s.predInfo[id].unit == s.unit)
		if value, spelt := s.program.Values.FindSymbol(name); spelt && named {
			constants[value] = true
		}
	}
	for _, facts := range s.unit.Facts {
		if s.stopped() {
			return
		}
		id := s.namePred(facts.Name, facts.Arity)
		if id == ir.None {
			continue
		}
		table := ir.Table{Pred: id, File: s.unit.Source, Rows: facts.Rows, Offsets: facts.Offsets, Labels: s.unit.Labels}
		if len(constants) > 0 {
			s.removeConstantRows(facts, &table, constants)
		}
		if len(table.Offsets) > 0 {
			s.program.Tables = append(s.program.Tables, table)
		}
	}
}

// removeConstantRows turns the rows that may name a constant or a let into statements,
// since a constant's value is not known until grounding.
func (s *scope) removeConstantRows(facts *syntax.Facts, table *ir.Table, constants map[ir.Value]bool) {
	isConstant := func(v ir.Value) bool { return !v.Inline() && constants[v] }
	table.Rows, table.Offsets = table.Rows[:0], table.Offsets[:0]
	for i, offset := range facts.Offsets {
		row := facts.Rows[i*facts.Arity:][:facts.Arity]
		if !slices.ContainsFunc(row, isConstant) {
			table.Rows, table.Offsets = append(table.Rows, row...), append(table.Offsets, offset)
		} else if !s.stopped() {
			s.fact(facts.Row(i))
		}
	}
}

func isDataFile(unit *load.Unit) bool {
	return !slices.ContainsFunc(unit.Statements, func(statement syntax.Statement) bool {
		_, isFact := statement.(*syntax.Fact)
		return !isFact
	})
}

// warnOfUnusedFacts finds facts that can have no effect. In a data file that
// is always worth a word; in a model, only when the name looks misspelt.
func (c *checker) warnOfUnusedFacts() {
	dataFiles := map[*load.Unit]bool{}
	hasModel := false
	for _, unit := range c.sources.Units {
		dataFiles[unit] = isDataFile(unit)
		hasModel = hasModel || !dataFiles[unit]
	}
	if !hasModel || c.errors > 0 || c.sources.Problems.Err() != nil {
		return
	}
	mentioned := map[int][]string{} // by arity
	var unused []*predicate
	for id, pred := range c.program.Preds {
		switch info := c.predInfo[id]; {
		case pred.Private || info.unit.Standard:
		case info.used || info.declared != nil || pred.Input:
			mentioned[len(pred.Columns)] = append(mentioned[len(pred.Columns)], pred.Name)
		case dataFiles[info.unit] || len(unused) < 10*maxProblems:
			unused = append(unused, info)
		}
	}
	for _, info := range unused {
		if c.warnings == maxProblems || c.stopped() {
			return
		}
		c.warnOfUnused(info.symbol, mentioned[info.symbol.Arity], dataFiles[info.unit])
	}
}

const allDifferentHint = `for ints, write 't(A), t(B), A < B -> x(A) != x(B).'; for a pred, apply all_different of "std/assign"`

// globalConstraints says what stands for the constraints that other languages write like a fact.
var globalConstraints = map[string]string{
	"alldifferent":  allDifferentHint,
	"all_different": allDifferentHint,
	"circuit":       `apply hamiltonian of "std/graph"`,
	"disjunctive":   "write '#disjoint { start(T), L : length(T, L) }.'",
	"cumulative":    "write '#cumulative { start(T), L, N : needs(T, L, N) } 3.'",
}

func (c *checker) warnOfUnused(symbol *Symbol, mentioned []string, inDataFile bool) {
	const shortestTypo = 3 // shorter names all look alike
	hint := source.DidYouMean(symbol.Name, mentioned)
	switch {
	case symbol.Name == "end" && symbol.Arity == 0:
		c.report(symbol.At.Warn("this 'end.' closes no schema"))
	case c.schemas[symbol.Name] != nil:
		c.report(symbol.At.Warn(symbol.Name + " is a schema, but this states a fact").WithHint("write 'apply " + symbol.Name + "(...).'"))
	case globalConstraints[symbol.Name] != "":
		c.report(symbol.At.Warn(symbol.Name + " is not built in, so this only states a fact").WithHint(globalConstraints[symbol.Name]))
	case inDataFile, hint != "" && len(symbol.Name) >= shortestTypo:
		c.report(symbol.At.Warn("the model never uses " + symbol.Name + ", so its facts have no effect").WithHint(hint))
	}
}
