package ground

import (
	"slices"
	"sort"
	"strconv"

	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// Names ties a theory's atoms to the predicates of its model. In a theory that
// was read ground, atom 5 is x(5).
type Names struct {
	preds []namedPred // those that have atoms come first, in their order
	// shadowed symbols are also the names of constants, so they need quotes.
	shadowed map[string]bool
	places   []int // of the costs of each rank, the highest first; nil if all are whole
}

// namedPred is a predicate, an int or a let. Its rows are numbered from first:
// by their atoms if they are atoms, and else from 1.
type namedPred struct {
	name    string
	kind    ir.Kind
	columns []Column
	shown   bool
	per     []int
	first   plcc.Lit
	count   int
	// appendArgs appends the cells of a row, but for a value that decisions give.
	appendArgs func(cells []Value, row plcc.Lit) []Value
	// find returns the row with such cells, or 0. A map's predicates lack it.
	find func(args []Value) plcc.Lit
	// number gives the value of a row of an int, or of a let over decisions.
	number func(row plcc.Lit) eval.Number
}

func (p *namedPred) end() plcc.Lit { return p.first + plcc.Lit(p.count) }

func numbered(atoms int) *Names {
	return &Names{preds: []namedPred{{
		name: "x", kind: ir.Decision, columns: []Column{{Name: "variable"}}, shown: true, first: 1, count: atoms,
		appendArgs: func(row []Value, atom plcc.Lit) []Value { return append(row, Int(int64(atom))) },
		find: func(args []Value) plcc.Lit {
			if n, isInt := args[0].Int(); isInt && 1 <= n && n <= int64(atoms) {
				return plcc.Lit(n)
			}
			return 0
		},
	}}}
}

// Shown returns the atoms of the shown predicates, and those that hold the
// values of the shown quantities, in ascending order.
func (n *Names) Shown() []plcc.Lit {
	atoms := []plcc.Lit{}
	for _, pred := range n.preds {
		for row := pred.first; pred.shown && !pred.kind.Fixed() && row < pred.end(); row++ {
			first, width := pred.atoms(row)
			for i := range width {
				atoms = append(atoms, first+plcc.Lit(i))
			}
		}
	}
	slices.Sort(atoms)
	return slices.Compact(atoms)
}

// atoms returns those that a solution holds a row in.
func (p *namedPred) atoms(row plcc.Lit) (first plcc.Lit, count int) {
	switch {
	case p.kind.Boolean():
		return row, 1
	case p.kind.Fixed():
		return 0, 0
	}
	number := p.number(row)
	return number.Bits, number.Width()
}

// NumAtoms returns the last atom that a solution is read from. In a model
// without quantities, all up to it have a name.
func (n *Names) NumAtoms() (last int) {
	for _, pred := range n.preds {
		from := pred.end() - 1
		if pred.kind == ir.Let { // its rows may share bits, in any order
			from = pred.first
		}
		for row := max(from, pred.first); row < pred.end(); row++ {
			if first, count := pred.atoms(row); count > 0 {
				last = max(last, int(first)+count-1)
			}
		}
	}
	return last
}

// Relations returns the true atoms of each shown predicate, and the rows of each
// shown quantity, sorted by name.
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
	holding := p.count
	for atom := p.first; p.kind.Boolean() && atom < p.end(); atom++ {
		if !a[atom] {
			holding--
		}
	}
	rows, cells := make([][]Value, 0, holding), make([]Value, 0, holding*len(p.columns))
	for row := p.first; row < p.end(); row++ {
		if p.kind.Boolean() && !a[row] {
			continue
		}
		start := len(cells)
		cells = p.appendArgs(cells, row)
		if p.number != nil {
			cells = append(cells, Value{scalar: p.number(row).Read(a)})
		}
		rows = append(rows, slices.Clip(cells[start:]))
	}
	slices.SortFunc(rows, func(a, b []Value) int { return slices.CompareFunc(a, b, Value.Compare) })
	return Relation{Name: p.name, Columns: p.columns, Rows: rows, Quantity: p.kind.Valued(), Per: p.per}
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

// predOf returns the predicate of an atom, or nil.
func (n *Names) predOf(atom plcc.Lit) *namedPred {
	i := sort.Search(len(n.preds), func(i int) bool { return !n.preds[i].kind.Boolean() || n.preds[i].end() > atom })
	if i == len(n.preds) || !n.preds[i].kind.Boolean() || atom < n.preds[i].first {
		return nil
	}
	return &n.preds[i]
}

// intOf returns the int that an atom is a bit of, or nil; its row; and which bit.
func (n *Names) intOf(atom plcc.Lit) (pred *namedPred, row plcc.Lit, bit int) {
	for i := range n.preds {
		pred = &n.preds[i]
		if pred.kind != ir.Int || pred.count == 0 {
			continue
		}
		first, width := pred.atoms(pred.first)
		if offset := int(atom - first); 0 <= offset && offset < width*pred.count {
			return pred, pred.first + plcc.Lit(offset/width), offset % width
		}
	}
	return nil, 0, 0
}

// appendName appends the name of any atom. The lowest bit of start(a) is
// start#bit(a, 0), and an atom that no predicate has is aux(N).
func (n *Names) appendName(text []byte, atom plcc.Lit) []byte {
	if pred := n.predOf(atom); pred != nil {
		return n.AppendAtom(text, pred.name, pred.appendArgs(nil, atom))
	}
	if pred, row, bit := n.intOf(atom); pred != nil {
		return n.AppendAtom(text, pred.name+"#bit", append(pred.appendArgs(nil, row), Int(int64(bit))))
	}
	return n.AppendAtom(text, "aux", []Value{Int(int64(atom))})
}
