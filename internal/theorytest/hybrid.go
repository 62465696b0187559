package theorytest

import (
	"fmt"
	"iter"
	"strings"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// DrawHybrid returns a theory of a few decisions, all public, with every kind of
// quantity, definition and resource, and up to the given number of ranks.
func DrawHybrid(t *rapid.T, ranks int) *hybrid.Theory {
	d := &hybridDraw{t: t}
	atoms := d.number(1, 4)
	bounds, public := make([][2]int64, d.number(0, 3)), atoms
	for i := range bounds {
		lo := int64(d.number(-3, 2))
		bounds[i] = [2]int64{lo, lo + int64(d.number(0, 5))}
		public += hybrid.Width(bounds[i][0], bounds[i][1])
	}
	d.b = hybrid.NewBuilder(plcc.NewBuilder(public))
	for atom := range atoms {
		d.atoms = append(d.atoms, plcc.Lit(atom+1))
	}
	next := plcc.Lit(atoms + 1)
	for _, b := range bounds {
		d.values = append(d.values, d.b.Integer(b[0], b[1], next))
		next += plcc.Lit(hybrid.Width(b[0], b[1]))
	}
	for range d.number(0, 7) {
		d.derive()
	}
	for range d.number(0, 4) {
		d.b.Add(d.lits(1, 3))
	}
	for range d.number(0, 1) {
		d.b.Add(d.lits(0, 1), d.linear(false).Card(int64(d.number(-4, 1)), int64(d.number(0, 5))))
	}
	for range d.number(0, 3) / 2 {
		d.b.Add([]plcc.Lit{d.resource()})
	}
	for level := range d.number(min(ranks, 1), ranks) {
		d.b.SetRule(plcc.Rule{File: "cost", Rank: int64(level)})
		d.b.AddRank(int64(level), plcc.Sense(d.number(int(plcc.Minimize), int(plcc.Maximize))))
		d.b.Minimise(d.linear(true))
		for range d.number(0, 2) {
			d.b.AddSoft(int64(d.number(1, 9)), d.lits(1, 2))
		}
	}
	theory, err := d.b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	return theory
}

type hybridDraw struct {
	t      *rapid.T
	b      *hybrid.Builder
	atoms  []plcc.Lit
	values []hybrid.Linear
}

func (d *hybridDraw) number(lo, hi int) int { return rapid.IntRange(lo, hi).Draw(d.t, "n") }

// lit favours the atoms that were made last.
func (d *hybridDraw) lit() plcc.Lit {
	return d.atoms[len(d.atoms)-d.number(1, len(d.atoms))] * plcc.Lit(1-2*d.number(0, 1))
}

func (d *hybridDraw) lits(least, most int) (lits []plcc.Lit) {
	for range d.number(least, most) {
		lits = append(lits, d.lit())
	}
	return lits
}

func (d *hybridDraw) condition() plcc.Lit { return append(d.lits(0, 1), 0)[0] }

func (d *hybridDraw) linear(quantities bool) hybrid.Linear {
	l := hybrid.Linear{Const: int64(d.number(-4, 4))}
	for _, lit := range d.lits(0, 3) {
		l.Lits = append(l.Lits, hybrid.Weighted{Lit: lit, Weight: int64(d.number(-3, 3))})
	}
	for n := d.number(1, 2); quantities && len(d.values) > 0 && n > 0; n-- {
		l.Add(int64(d.number(1, 3)*(1-2*d.number(0, 1))), d.values[len(d.values)-d.number(1, len(d.values))])
	}
	return l
}

func (d *hybridDraw) derive() {
	switch d.number(0, 7) {
	case 0, 1, 2:
		d.atoms = append(d.atoms, d.b.AtMostZero(d.linear(true)).Atom())
	case 3, 4:
		operands := make([]hybrid.Operand, d.number(1, 3))
		for i := range operands {
			operands[i] = hybrid.Operand{If: d.condition(), Affine: d.b.Affine(d.linear(true))}
		}
		d.values = append(d.values, d.b.Max(operands...))
	case 5:
		d.values = append(d.values, d.b.Quotient(d.linear(true), int64(d.number(2, 4))))
	case 6:
		d.b.Expose(d.linear(true))
	case 7:
		d.definitions()
	}
}

// definitions adds a few atoms that may depend on each other.
func (d *hybridDraw) definitions() {
	count := d.number(1, 4)
	first := d.b.AddAtoms(count)
	for i := range count {
		d.b.Declare(first + plcc.Lit(i))
		for range d.number(0, 3) {
			body := d.lits(0, 2)
			for range d.number(0, 2) {
				body = append(body, first+plcc.Lit(d.number(0, count-1)))
			}
			d.b.Define(first+plcc.Lit(i), body...)
		}
	}
	for i := range count {
		d.atoms = append(d.atoms, first+plcc.Lit(i))
	}
}

func (d *hybridDraw) resource() plcc.Lit {
	tasks := make([]hybrid.Task, d.number(2, 4))
	for i := range tasks {
		start := d.linear(true)
		if i < len(d.values) && d.number(0, 3) < 3 {
			start = d.values[i]
		}
		tasks[i] = hybrid.Task{If: d.condition(), Start: d.b.Affine(start), Length: int64(d.number(1, 3)), Amount: int64(d.number(1, 2))}
	}
	return d.b.Fits(tasks, int64(d.number(1, 3)))
}

// HybridSolutions yields the solutions of a theory whose decisions are all public.
func HybridSolutions(theory *hybrid.Theory) iter.Seq[*hybrid.Values] {
	return func(yield func(*hybrid.Values) bool) {
		whole := make(plcc.Assignment, theory.NumAtoms()+1)
		for a := range Assignments(theory.Skeleton().NumPublic()) {
			copy(whole, a)
			if values := theory.Evaluate(whole); values.Satisfied() && !yield(values) {
				return
			}
		}
	}
}

// HybridString describes a theory, for the message of a failed test.
func HybridString(theory *hybrid.Theory) string {
	var text strings.Builder
	text.WriteString(String(theory.Skeleton()))
	for v := range theory.NumVars() {
		fmt.Fprintf(&text, "\nvar %d: %+v", v+1, *theory.Quantity(hybrid.Var(v + 1)))
	}
	fmt.Fprintf(&text, "\ncomparisons %v\ndefinitions %v\nresources %v\ncosts %v\nranks %v",
		theory.Comparisons(), theory.Definitions(), theory.Resources(), theory.Costs(), theory.Ranks())
	return text.String()
}
