package check

import (
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/lang/internal/load"
	"github.com/psc-lang/psc/lang/internal/syntax"
	"github.com/psc-lang/psc/stdlib"
)

type schema struct {
	*syntax.Schema
	unit         *load.Unit
	symbol       *Symbol
	outputs      map[int]ir.Kind // the parameters that it gives rows to, with the kind of their heads
	analysing    bool
	broken       bool // it cannot be applied, and that has been reported
	applications int
}

func (s *scope) declareSchemas() {
	for _, statement := range s.statements {
		definition, ok := statement.(*syntax.Schema)
		if !ok {
			continue
		}
		name := definition.Name
		first := s.schemas[name.Text]
		if first != nil && first.unit.Standard == s.unit.Standard {
			s.reportDuplicate("schema", name, first.Name.At, first.unit)
			first.broken = true // which of the two an apply means is unknown
			continue
		}
		symbol := &Symbol{Kind: Schema, Name: name.Text, Arity: len(definition.Parameters), At: name.At, Statement: definition.At}
		declared := &schema{Schema: definition, unit: s.unit, symbol: s.Index.declare(symbol)}
		s.schemaList = append(s.schemaList, declared)
		if s.unit.Standard {
			s.library[name.Text] = declared
		}
		if first == nil || first.unit.Standard {
			s.schemas[name.Text] = declared
		}
	}
}

// findSchema returns the schema that a file means by a name, or nil. A user's
// schema hides one of the standard library, so that the library can grow.
func (c *checker) findSchema(from *load.Unit, name string) *schema {
	if from.Standard {
		return c.library[name]
	}
	return c.schemas[name]
}

func (s *scope) analyseSchemas() {
	for _, statement := range s.statements {
		if definition, ok := statement.(*syntax.Schema); ok {
			s.analyse(s.findSchema(s.unit, definition.Name.Text), nil)
		}
	}
}

// analyse finds a schema's outputs, and reports recursion. The chain is the
// schemas whose analysis led here.
func (c *checker) analyse(current *schema, chain []string) {
	if current.outputs != nil {
		return
	}
	current.outputs, current.analysing = map[int]ir.Kind{}, true
	chain = append(chain, current.Name.Text)
	positions, seen := map[string]int{}, map[string]bool{}
	for i, parameter := range current.Parameters {
		name := parameter.Name
		if seen[name.Text] {
			c.report(name.At.Error("the schema has two parameters named " + name.Text))
			current.broken = true
		}
		if seen[name.Text] = true; parameter.Predicate {
			positions[name.Text] = i
		}
	}
	for _, statement := range current.Body {
		if apply, ok := statement.(*syntax.Apply); ok {
			c.analyseApply(current, apply, chain)
		}
		for head := range c.heads(current.unit, statement) {
			if i, isParameter := positions[head.name.Text]; isParameter && current.outputs[i] != ir.Function {
				current.outputs[i] = head.kind
			}
		}
	}
	current.analysing = false
}

func (c *checker) analyseApply(current *schema, apply *syntax.Apply, chain []string) {
	switch applied := c.findSchema(current.unit, apply.Name.Text); {
	case applied == nil:
	case applied.analysing:
		cycle := strings.Join(chain[slices.Index(chain, apply.Name.Text):], " -> ") + " -> " + apply.Name.Text
		c.report(apply.Name.At.Error("the schema " + apply.Name.Text + " applies itself: " + cycle).
			WithHint("a schema cannot be recursive; a rule can"))
		current.broken = true
	default:
		c.analyse(applied, chain)
	}
}

func (s *scope) reportUnknownSchema(name syntax.Name) {
	if s.uncertain(name.Text) || s.stopped() {
		return
	}
	hint := source.DidYouMean(name.Text, slices.Collect(maps.Keys(s.schemas)))
	if module := standardModuleOf(name.Text); module != "" {
		hint = `add 'import "` + module + `".'`
	}
	s.report(name.At.Error("unknown schema " + name.Text).WithHint(hint))
}

// standardModuleOf returns the import path of a schema of the standard library, or "".
func standardModuleOf(name string) string {
	header, err := regexp.Compile(`(?m)^schema ` + regexp.QuoteMeta(name) + `[(.]`)
	for _, module := range load.StandardModules() {
		text, _ := fs.ReadFile(stdlib.Files, strings.TrimPrefix(module, "std/")+".ps") // it was just listed
		if err == nil && header.Match(text) {
			return module
		}
	}
	return ""
}

// checkUnappliedSchemas finds the errors that would be in any application of
// the user's other schemas, and leaves the program as it was.
func (c *checker) checkUnappliedSchemas() {
	before := *c.program
	for _, unapplied := range c.schemaList {
		if unapplied.applications > 0 || unapplied.broken || unapplied.unit.Standard {
			continue
		}
		trial := c.application(unapplied, nil)
		for _, parameter := range unapplied.Parameters {
			if parameter.Predicate {
				id := trial.addPred(parameter.Name, unapplied.At, parameter.Arity, ir.Data)
				info := c.predInfo[id]
				info.vague, info.symbol.Kind = true, PredicateParameter
			} else {
				trial.addConst(parameter.Name, unapplied.At)
			}
		}
		trial.expandBody()
		c.classify([]*scope{trial})
		trial.resolveDeclarations()
		trial.resolve()
	}
	*c.program = before
}
