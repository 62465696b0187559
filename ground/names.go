package ground

import (
	"slices"
	"sort"
	"strconv"

	"github.com/psc-lang/psc/internal/plcc"
)

// Names ties a theory's atoms to the predicates of its model. In a theory that
// was read ground, atom 5 is x(5).
type Names struct {
	preds []namedPred // by first atom
	// shadowed symbols are also the names of constants, so they need quotes.
	shadowed map[string]bool
}

// namedPred is a decision predicate, whose atoms are consecutive.
type namedPred struct {
	name    string
	columns []Column
	shown   bool
	first   plcc.Lit
	count   int
	// appendArgs appends the arguments of one of its atoms.
	appendArgs func(row []Value, atom plcc.Lit) []Value
	// find returns the atom with these arguments, or 0. A map's predicates lack it.
	find func(args []Value) plcc.Lit
}

func (p *namedPred) end() plcc.Lit { return p.first + plcc.Lit(p.count) }

func numbered(atoms int) *Names {
	return &Names{preds: []namedPred{{
		name: "x", columns: []Column{{Name: "variable"}}, shown: true, first: 1, count: atoms,
		appendArgs: func(row []Value, atom plcc.Lit) []Value { return append(row, Int(int64(atom))) },
		find: func(args []Value) plcc.Lit {
			if n, isInt := args[0].Int(); isInt && 1 <= n && n <= int64(atoms) {
				return plcc.Lit(n)
			}
			return 0
		},
	}}}
}

// Shown returns the atoms of the shown predicates.
func (n *Names) Shown() []plcc.Lit {
	atoms := []plcc.Lit{}
	for _, pred := range n.preds {
		for atom := pred.first; pred.shown && atom < pred.end(); atom++ {
			atoms = append(atoms, atom)
		}
	}
	return atoms
}

// Relations returns the true atoms of each shown predicate, sorted by name.
func (n *Names) Relations(a plcc.Assignment) []Relation {
	relations := make([]Relation, 0, len(n.preds))
	for i := range n.preds {
		if n.preds[i].shown {
			relations = append(relations, n.preds[i].relation(a))
		}
	}
	sort.Slice(relations, func(i, j int) bool { return relations[i].Name < relations[j].Name })
	return relations
}

func (p *namedPred) relation(a plcc.Assignment) Relation {
	holding := 0
	for _, value := range a[p.first:p.end()] {
		if value {
			holding++
		}
	}
	rows, cells := make([][]Value, 0, holding), make([]Value, 0, holding*len(p.columns))
	for atom := p.first; atom < p.end(); atom++ {
		if a[atom] {
			start := len(cells)
			cells = p.appendArgs(cells, atom)
			rows = append(rows, slices.Clip(cells[start:]))
		}
	}
	slices.SortFunc(rows, func(a, b []Value) int { return slices.CompareFunc(a, b, Value.Compare) })
	return Relation{Name: p.name, Columns: p.columns, Rows: rows}
}

// AppendAtom appends an atom as the model would write it. n may be nil.
func (n *Names) AppendAtom(text []byte, pred string, args []Value) []byte {
	text = append(text, pred...)
	separator := "("
	for _, arg := range args {
		text, separator = append(text, separator...), ", "
		switch {
		case arg.Kind() != KindSymbol:
			text = arg.scalar.AppendLiteral(text)
		case n != nil && n.shadowed[arg.symbol]:
			text = strconv.AppendQuote(text, arg.symbol)
		default:
			text = append(text, arg.String()...)
		}
	}
	if len(args) > 0 {
		text = append(text, ')')
	}
	return text
}

// appendName appends the name of any atom; one that no predicate has is aux(N).
func (n *Names) appendName(text []byte, atom plcc.Lit) []byte {
	i := sort.Search(len(n.preds), func(i int) bool { return n.preds[i].end() > atom })
	if i == len(n.preds) || atom < n.preds[i].first {
		return n.AppendAtom(text, "aux", []Value{Int(int64(atom))})
	}
	return n.AppendAtom(text, n.preds[i].name, n.preds[i].appendArgs(nil, atom))
}
