package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

const (
	// sampledValues is how many of a column's symbols are looked at for dates, times and numbers.
	sampledValues = 1000
	// witnessBudget is how many bindings are tried for a pair that is ordered wrongly.
	witnessBudget = 50_000
)

// operand is what the columns say of one side of a comparison.
type operand struct{ symbols, lookalikes bool }

func (s *suspicion) comparison(at site, c *ir.Comparison) {
	if !s.active() {
		return
	}
	s.rounding(at, c)
	if c.Quantity() {
		return
	}
	if c.Op == ir.Eq || c.Op == ir.Ne {
		for _, sides := range [...][2]ir.Expr{{c.Left, c.Right}, {c.Right, c.Left}} {
			if from := s.sources(at, sides[1]); len(from) > 0 {
				s.match(at, sides[0], from[0])
			}
		}
		return
	}
	left, right := s.operand(at, c.Left), s.operand(at, c.Right)
	// Integers and names in one type have an order that is good enough to break a symmetry.
	mixed := left.symbols != right.symbols && !s.isWrittenSymbol(c.Left) && !s.isWrittenSymbol(c.Right)
	if !mixed && !left.lookalikes && !right.lookalikes {
		return
	}
	s.search(at, c, func(a, b query.Value) bool {
		if a.Kind != ir.SymbolValue {
			a, b = b, a
		}
		switch {
		case a.Kind != ir.SymbolValue || b.Kind.IsTemporal():
			return false
		case b.Kind == ir.SymbolValue:
			return s.misordered(at, c.At, ir.Value(a.N), ir.Value(b.N))
		}
		symbol := ir.Value(a.N)
		hint := "rule the symbol out with a condition, or correct it"
		if kind := s.resembles(symbol); kind != "" {
			hint = "declare its column with ': " + kind + "'"
		} else if !mixed {
			return false
		}
		message := fmt.Sprintf("this orders the symbol %s and the number %s, and every symbol counts as greater", s.Values.Format(symbol), b)
		s.warn(at.Statement, s.withCells(c.At.Warn(message).WithHint(hint), symbol))
		return true
	})
}

// isWrittenSymbol reports whether the model itself says that a symbol is meant.
// The checker warns if it may be a constant's name.
func (s *suspicion) isWrittenSymbol(e ir.Expr) bool {
	literal, isLiteral := e.(*ir.Literal)
	return isLiteral && s.Values.Scalar(literal.Value).Kind == ir.SymbolValue
}

func (s *suspicion) operand(at site, e ir.Expr) (o operand) {
	for _, v := range s.symbolsOf(at, e) {
		o.symbols = true
		if s.resembles(v) != "" {
			o.lookalikes = true
			break
		}
	}
	return o
}

// candidates returns the values that an expression may be, if it is written out or
// read from a column. It leaves out a column of small integers.
func (s *suspicion) candidates(at site, e ir.Expr) []ir.Value {
	if v, isWritten := s.written(e); isWritten {
		return []ir.Value{v}
	}
	if call, isCall := e.(*ir.Call); isCall && !call.Quantity {
		return s.valuesOf(column{call.Pred, len(call.Args)}).Published().Values
	}
	if from := s.sources(at, e); len(from) > 0 && !slices.ContainsFunc(from, s.integral) {
		return s.valuesOf(from[0]).Published().Values
	}
	return nil
}

// symbolsOf returns some of the symbols that an expression may be.
func (s *suspicion) symbolsOf(at site, e ir.Expr) (symbols []ir.Value) {
	for _, v := range s.candidates(at, e) {
		if s.Values.Scalar(v).Kind == ir.SymbolValue && len(symbols) < sampledValues {
			symbols = append(symbols, v)
		}
	}
	return symbols
}

// search gives found the sides of a comparison, for the bindings that the other
// premises allow, until it returns true. An error ends it; grounding reports that.
func (s *suspicion) search(at site, c *ir.Comparison, found func(left, right query.Value) bool) {
	compiler := job{Result: s.Result, ctx: s.ctx}.newCompiler(at.Vars)
	premises := slices.DeleteFunc(slices.Clone(at.premises), func(item ir.Item) bool {
		other, isComparison := item.(*ir.Comparison)
		return !s.narrows(item) || isComparison && other.Op != ir.Eq && other.Op != ir.Ne
	})
	q := compiler.scope.NewQuery(compiler.scope.Free(premises, c.Left, c.Right))
	for _, item := range premises {
		s.assume(q, item)
	}
	q.Plan()
	left, right := compiler.value(c.Left), compiler.value(c.Right)
	_, _ = compiler.run(q, func() bool {
		a, leftOK := left()
		b, rightOK := right()
		return leftOK && rightOK && !found(a, b) && compiler.machine.Tried() < witnessBudget
	})
}

// extreme looks at the term of a #min or a #max.
func (s *suspicion) extreme(at site, term ir.Expr) {
	symbols := s.symbolsOf(at, term)
	for i := 1; i < len(symbols) && s.active(); i++ {
		if s.misordered(at, term.Span(), symbols[i-1], symbols[i]) {
			return
		}
	}
}

// misordered warns if two symbols look like values whose order may not be that of their text.
func (s *suspicion) misordered(at site, use source.Span, a, b ir.Value) bool {
	kind, x, y := s.resembles(a), s.text(a), s.text(b)
	if a == b || kind == "" || s.resembles(b) != kind || len(x) == len(y) && sortsAsText(kind, x) && sortsAsText(kind, y) {
		return false
	}
	message := fmt.Sprintf("%s and %s are symbols, so they are ordered as text", s.Values.Format(a), s.Values.Format(b))
	s.warn(at.Statement, s.withCells(use.Warn(message).WithHint("declare their columns with ': "+kind+"'"), a, b))
	return true
}

// sortsAsText reports whether a spelling has its largest unit first, and neither a sign nor letters.
func sortsAsText(kind, text string) bool {
	if strings.HasPrefix(kind, "#date") {
		return !strings.ContainsAny(text[:len("2027")], "-/. ") && strings.Trim(text, "0123456789-/.:T ") == ""
	}
	return !strings.ContainsAny(text, "-mM")
}
