package eval

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

const (
	// spellingBudget is how many values are respelt or compared in all. More
	// trades the time of a large grounding for the slips that it finds there.
	spellingBudget = 200_000
	// lettersPerEdit is the length of a word for each edit that is still a slip.
	// Less finds more slips, and takes more pairs of real names for one.
	lettersPerEdit = 4
)

// column is an argument of a predicate.
type column struct {
	pred  ir.PredID
	index int
}

// matching is the state of the search for values that never match, yet are near one that would.
type matching struct {
	joined   map[[2]*relation.Relation]bool
	reported map[ir.Value]bool
	plain    map[ir.Value]string
	budget   int
}

func newMatching() matching {
	return matching{map[[2]*relation.Relation]bool{}, map[ir.Value]bool{}, map[ir.Value]string{}, spellingBudget}
}

// rowsOf returns a relation whose column holds the values that can stand in another.
func (s *suspicion) rowsOf(c column) (*relation.Relation, int) {
	if rows := s.env.Relations[c.pred]; rows != nil {
		return rows, c.index
	}
	return s.env.Relations[s.program.Preds[c.pred].Columns[c.index].Type], 0
}

// integral reports whether a column has only small integers, or nothing.
func (s *suspicion) integral(c column) bool {
	rows, index := s.rowsOf(c)
	_, _, inline := rows.Bounds(index)
	return inline || rows.Len() == 0
}

// valuesOf returns the distinct values of a column; none once the context has ended.
func (s *suspicion) valuesOf(c column) *relation.Relation {
	rows, index := s.rowsOf(c)
	values, err := rows.Project(s.ctx, []int{index})
	if err != nil {
		return relation.New(1)
	}
	return values
}

// sources returns the columns that a variable takes its values from.
func (s *suspicion) sources(at site, e ir.Expr) (columns []column) {
	if ref, isVariable := e.(*ir.VarRef); isVariable && at.Vars[ref.Var].Type != ir.None {
		columns = append(columns, column{at.Vars[ref.Var].Type, 0})
	}
	for atom, index := range occurrences(e, at.premises) {
		columns = append(columns, column{atom.Pred, index})
	}
	return columns
}

// written returns the value of a literal or a constant.
func (s *suspicion) written(e ir.Expr) (ir.Value, bool) {
	switch e := e.(type) {
	case *ir.Literal:
		return e.Value, true
	case *ir.ConstRef:
		return s.Consts[e.Const], true
	}
	return 0, false
}

// match looks at an expression that has to equal a value of a column.
func (s *suspicion) match(at site, e ir.Expr, target column) {
	if v, isWritten := s.written(e); isWritten && !(v.Inline() && s.integral(target)) {
		// A value of the data that this column lacks is just a case that does not arise.
		if values := s.valuesOf(target); !has(values, v) {
			s.nearMiss(at, e.Span(), v, values, target, func() bool { return s.holders(v) == 0 })
		}
	}
	for _, from := range s.sources(at, e) {
		if from == target || s.program.Preds[from.pred].Kind != ir.Data || s.integral(from) && s.integral(target) {
			continue
		}
		own, values := s.valuesOf(from), s.valuesOf(target)
		if pair := [2]*relation.Relation{own, values}; !s.joined[pair] {
			s.joined[pair] = true
			s.matchAll(at, e.Span(), own, values, target)
		}
	}
}

func (s *suspicion) matchAll(at site, use source.Span, own, values *relation.Relation, target column) {
	// Where the target picks some of a list, the others are no slips; nor are those that two tables agree on.
	picks := !anyValue(values, func(v ir.Value) bool { return !has(own, v) })
	for _, v := range own.Published().Values {
		if s.budget <= 0 || !s.active() {
			return
		}
		// One date or time that was read as a symbol stands for its whole column.
		if !has(values, v) && s.nearMiss(at, use, v, values, target, func() bool { return !picks && s.holders(v) == 1 }) && s.resembles(v) != "" {
			return
		}
	}
}

// nearMiss warns if one of the values differs from v only in how it is written
// or, where v stands alone, by a few letters.
func (s *suspicion) nearMiss(at site, use source.Span, v ir.Value, values *relation.Relation, target column, alone func() bool) (warned bool) {
	if s.reported[v] || values.Len() == 0 {
		return false
	}
	if s.budget -= values.Len(); s.budget < 0 {
		return false
	}
	candidates, word := values.Published().Values, s.plainly(v)
	near := slices.IndexFunc(candidates, func(other ir.Value) bool { return s.plainly(other) == word })
	if near < 0 && s.Values.Scalar(v).Kind == ir.SymbolValue {
		near = slices.IndexFunc(candidates, func(other ir.Value) bool { return isSlip(word, s.plainly(other)) })
		if near >= 0 && !alone() {
			return false
		}
	}
	var hint string
	switch kind := s.resembles(v); {
	case kind != "" && kind != "#number" && s.Values.Scalar(candidates[0]).Kind.IsTemporal():
		hint = "it is a symbol; declare its column with ': " + kind + "'"
	case near >= 0:
		hint, s.reported[candidates[near]] = "did you mean "+s.Values.Format(candidates[near])+"?", true
	default:
		return false
	}
	s.reported[v] = true
	d := use.Warn(fmt.Sprintf("%s never matches here, as %s has no such value", s.Values.Format(v), s.nameOf(target))).WithHint(hint)
	s.warn(at.Statement, s.withCells(d, v))
	return true
}

func (s *suspicion) nameOf(c column) string {
	if s.env.Relations[c.pred] == nil {
		return s.program.Preds[s.program.Preds[c.pred].Columns[c.index].Type].Name
	}
	return s.program.Preds[c.pred].Name
}

// plainly returns a value's text without case, accents, spaces, underscores and leading zeros.
func (s *suspicion) plainly(v ir.Value) string {
	text, known := s.plain[v]
	if !known {
		text = strings.TrimLeft(strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || r == '_' || unicode.Is(unicode.Mn, r) && r < firstMarkOfOtherScripts {
				return -1
			}
			return unicode.ToLower(r)
		}, norm.NFD.String(s.text(v))), "0")
		s.plain[v] = text
	}
	return text
}

// firstMarkOfOtherScripts follows the accents of Latin, Greek and Cyrillic. Elsewhere a mark makes another word.
const firstMarkOfOtherScripts = 0x370

// isSlip reports whether two words are a few letters apart. Those that differ
// in their digits, or just in a last letter, are taken to be of one series.
func isSlip(a, b string) bool {
	x, y := []rune(a), []rune(b)
	edits := min(max(len(x), len(y))/lettersPerEdit, 2)
	if edits == 0 || max(len(x)-len(y), len(y)-len(x)) > edits || len(x) == len(y) && slices.Equal(x[:len(x)-1], y[:len(y)-1]) {
		return false
	}
	digits := func(word []rune) []rune {
		return slices.DeleteFunc(word, func(r rune) bool { return !unicode.IsDigit(r) })
	}
	return slices.Equal(digits(x), digits(y)) && levenshtein.ComputeDistance(a, b) <= edits
}

// holders counts the predicates whose facts or tables have a value.
func (s *suspicion) holders(v ir.Value) (count int) {
	for _, tables := range s.tables {
		if slices.ContainsFunc(tables, func(table *ir.Table) bool { return slices.Contains(table.Rows, v) }) {
			count++
		}
		for _, table := range tables {
			s.budget -= len(table.Rows) / 100 // a look at a cell is that much cheaper than a spelling
		}
	}
	return count
}

// withCells notes where the data first gives each of some values.
func (s *suspicion) withCells(d source.Diagnostic, values ...ir.Value) source.Diagnostic {
	for _, v := range values {
		if at, given := s.cellOf(v); given {
			d = d.WithNote(at.Place(), s.Values.Format(v)+" is given here")
		}
	}
	return d
}

func (s *suspicion) cellOf(v ir.Value) (source.Span, bool) {
	for id, pred := range s.program.Preds {
		for _, table := range s.tables[ir.PredID(id)] {
			if i := slices.Index(table.Rows, v); i >= 0 {
				return table.Span(i/len(pred.Columns), i%len(pred.Columns)), true
			}
		}
	}
	return source.Span{}, false
}

// resembles returns the kind of column that a symbol looks like a value of, or "".
func (s *suspicion) resembles(v ir.Value) string {
	if symbol, isSymbol := s.Values.AsSymbol(v); isSymbol {
		return query.Resembles(symbol)
	}
	return ""
}
