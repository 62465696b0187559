package hybrid

import (
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// Step is what can be worked out next: a quantity, a comparison, or definitions.
type Step struct {
	Var        Var         // if not 0
	Comparison *Comparison // if not nil
	// Definitions are one definition or, if Recursive, a strongly connected
	// component. Within it, atoms occur only as positive literals.
	Definitions []Definition
	Recursive   bool
}

// graph has a node for each quantity, comparison and definition, in that order.
type graph struct {
	*Theory
	nodeOf []int32 // by atom; 0 for a decision
}

func (g *graph) firstComparison() int { return len(g.quantities) }
func (g *graph) firstDefinition() int { return len(g.quantities) + len(g.comparisons) }

// appendInputs appends the nodes that a node reads.
func (g *graph) appendInputs(inputs []int32, node int) []int32 {
	read := func(v Var, lit plcc.Lit) {
		for _, input := range [2]int32{int32(v), g.nodeOf[lit.Atom()]} {
			if input != 0 {
				inputs = append(inputs, input)
			}
		}
	}
	var l Linear
	switch {
	case node >= g.firstDefinition():
		for _, body := range g.definitions[node-g.firstDefinition()].Bodies {
			for _, lit := range body {
				read(0, lit)
			}
		}
	case node >= g.firstComparison():
		l = g.comparisons[node-g.firstComparison()].Linear
	default:
		q := &g.quantities[node]
		l = q.Linear
		read(q.Dividend.Var, 0)
		for _, o := range q.Operands {
			read(o.Var, o.If)
		}
	}
	for _, w := range l.Lits {
		read(0, w.Lit)
	}
	for _, term := range l.Terms {
		read(term.Var, 0)
	}
	return inputs
}

// order finds the steps, and sorts the definitions likewise.
func (t *Theory) order() error {
	g := &graph{t, make([]int32, t.NumAtoms()+1)}
	for i, c := range t.comparisons {
		g.nodeOf[c.Atom] = int32(g.firstComparison() + i)
	}
	for i, d := range t.definitions {
		g.nodeOf[d.Atom] = int32(g.firstDefinition() + i)
	}
	nodes := g.firstDefinition() + len(t.definitions)
	sorted, inside := make([]Definition, 0, len(t.definitions)), make([]bool, nodes)
	t.steps = make([]Step, 0, nodes)
	for component := range Components(nodes, g.appendInputs) {
		switch node := int(slices.Min(component)); {
		case node == 0:
		case node >= g.firstDefinition():
			from := len(sorted)
			for _, member := range component {
				sorted, inside[member] = append(sorted, t.definitions[int(member)-g.firstDefinition()]), true
			}
			step := Step{Definitions: slices.Clip(sorted[from:])}
			var negative bool
			if step.Recursive, negative = g.loops(step.Definitions, inside); negative {
				return ErrRecursion
			}
			t.steps = append(t.steps, step)
			for _, member := range component {
				inside[member] = false
			}
		case len(component) > 1:
			return ErrRecursion
		case node >= g.firstComparison():
			t.steps = append(t.steps, Step{Comparison: &t.comparisons[node-g.firstComparison()]})
		default:
			t.steps = append(t.steps, Step{Var: Var(node)})
		}
	}
	t.definitions = sorted
	return nil
}

// loops reports whether the definitions read a node inside, and whether under a negation.
func (g *graph) loops(definitions []Definition, inside []bool) (some, negative bool) {
	for _, d := range definitions {
		for _, body := range d.Bodies {
			for _, lit := range body {
				if inside[g.nodeOf[lit.Atom()]] {
					some, negative = true, negative || lit < 0
				}
			}
		}
	}
	return some, negative
}
