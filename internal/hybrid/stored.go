package hybrid

import "github.com/psc-lang/psc/internal/plcc"

// Meanings is all of a theory but its skeleton, in a form that can be stored.
type Meanings struct {
	Quantities  []Quantity
	Comparisons []Comparison
	Definitions []Definition
	Resources   []Resource
	Costs       []Cost
	Ranks       []Rank
}

// Meanings returns them, in the theory's own storage.
func (t *Theory) Meanings() Meanings {
	return Meanings{t.quantities, t.comparisons, t.definitions, t.resources, t.costs, t.ranks}
}

// Restore joins a theory's Meanings to a builder that holds its skeleton, with
// the rules in the same order.
func Restore(skeleton *plcc.Builder, m Meanings) (*Theory, error) {
	b := NewBuilder(skeleton)
	b.theory = Theory{
		quantities: m.Quantities, comparisons: m.Comparisons, definitions: m.Definitions,
		resources: m.Resources, costs: m.Costs, ranks: m.Ranks,
	}
	return b.Theory()
}
