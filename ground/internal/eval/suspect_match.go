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
	// spellingBudget is how many pairs of words are compared in all. More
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
	joined    map[[2]*relation.Relation]bool
	reported  map[ir.Value]bool
	spellings map[*relation.Relation]*spellings
	holders   map[ir.Value]int // how many predicates have a symbol among their facts; nil until needed
	budget    int
}

// spellings is the values of a column, written plainly.
type spellings struct {
	words []string
	rows  map[string]int
}

func newMatching() matching {
	return matching{
		joined: map[[2]*relation.Relation]bool{}, reported: map[ir.Value]bool{},
		spellings: map[*relation.Relation]*spellings{}, budget: spellingBudget,
	}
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
	if v, isWritten := s.written(e); isWritten && (!v.Inline() || !s.integral(target)) {
		// A value of the data that this column lacks is just a case that does not arise.
		if values := s.valuesOf(target); !has(values, v) {
			s.nearMiss(at, e.Span(), v, values, target, func() bool { return s.holdersOf(v) == 0 })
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
	if max(own.Len(), values.Len()) > mostCandidates { // no person typed these
		return
	}
	// Where the target picks some of a list, the others are no slips; nor are those that two tables agree on.
	picks := !anyValue(values, func(v ir.Value) bool { return !has(own, v) })
	for _, v := range own.Published().Values {
		if !s.active() {
			return
		}
		// One date or time that was read as a symbol stands for its whole column.
		if !has(values, v) && s.nearMiss(at, use, v, values, target, func() bool { return !picks && s.holdersOf(v) == 1 }) && s.resembles(v) != "" {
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
	candidates, near := values.Published().Values, s.nearest(v, values, alone)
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

// nearest returns the row of the value that v is near, or -1.
func (s *suspicion) nearest(v ir.Value, values *relation.Relation, alone func() bool) int {
	known := s.spellings[values]
	if known == nil {
		known = &spellings{rows: map[string]int{}}
		for i := 0; i < values.Len() && values.Len() <= mostCandidates; i++ {
			known.words = append(known.words, s.plainly(values.Row(i)[0]))
			known.rows[known.words[i]] = i
		}
		s.spellings[values] = known
	}
	word := s.plainly(v)
	if row, same := known.rows[word]; same {
		return row
	}
	if s.Values.Scalar(v).Kind != ir.SymbolValue || s.budget < len(known.words) || !alone() {
		return -1
	}
	s.budget -= len(known.words)
	return slices.IndexFunc(known.words, func(other string) bool { return isSlip(word, other) })
}

func (s *suspicion) nameOf(c column) string {
	if s.env.Relations[c.pred] == nil {
		return s.program.Preds[s.program.Preds[c.pred].Columns[c.index].Type].Name
	}
	return s.program.Preds[c.pred].Name
}

// plainly returns a value's text without case, accents, spaces, underscores and leading zeros.
func (s *suspicion) plainly(v ir.Value) string {
	return strings.TrimLeft(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || unicode.Is(unicode.Mn, r) && r < firstMarkOfOtherScripts {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(s.text(v))), "0")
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

func (s *suspicion) holdersOf(symbol ir.Value) int {
	if s.holders == nil {
		s.holders = map[ir.Value]int{}
		for _, tables := range s.tables {
			seen := map[ir.Value]bool{}
			for _, table := range tables {
				for _, v := range table.Rows {
					if !v.Inline() && !seen[v] {
						seen[v] = true
						s.holders[v]++
					}
				}
			}
		}
	}
	return s.holders[symbol]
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
