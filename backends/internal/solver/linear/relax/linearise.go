package relax

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/linear/ilp"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// form is a linear form over columns: it has no literals, and a Var is a column.
type form = hybrid.Linear

func column(j int32) form { return hybrid.Var(j).Linear() }

func constant(n int64) form { return form{Const: n} }

// complement returns 1 less f.
func complement(f form) form { return f.Times(-1).Plus(1) }

func sum(forms ...form) (total form) {
	for _, f := range forms {
		total.Add(1, f)
	}
	return total
}

// normal is [hybrid.Linear.Normal], but returns f itself if that is normal, as most are.
func normal(f form) form {
	for k, term := range f.Terms {
		if term.Coef == 0 || k > 0 && term.Var <= f.Terms[k-1].Var {
			return f.Normal()
		}
	}
	return f
}

// noClause is the origin of a row that says what an atom or a quantity means.
const noClause = -1

// linearisation is a theory as an integer program. Each solution of the theory
// is a point of the program at the same cost, whose first columns are its atoms.
// A meaning gets rows only in the direction that something could gain from breaking.
type linearisation struct {
	ilp.Program
	theory *hybrid.Theory
	spend  func(work int64) bool

	aliases []plcc.Lit // by atom: the literal that it is another name for, or 0
	vars    []form     // by quantity
	// forcedBy is, by literal + atoms, 1 more than the clause that makes it true, or 0.
	forcedBy []int32
	// high and low say, by column, that a row or the cost gains from that.
	high, low []bool

	found    *structure.Structure // nil if the rows are literal
	choiceOf map[plcc.Lit]int     // from 1
	// literal keeps each row to what one clause says.
	literal      bool
	conditionals []conditional
	graphs       []*graph

	origin  int32   // the hard clause in hand
	origins []int32 // by row
	work    int64
	stopped bool
}

// linearise returns nil if spend has stopped it. Without a structure, the rows
// are literal, and there is no cost.
func linearise(ctx context.Context, theory *hybrid.Theory, found *structure.Structure, spend func(int64) bool) *linearisation {
	atoms := theory.NumAtoms()
	l := &linearisation{theory: theory, spend: spend, found: found, literal: found == nil, forcedBy: make([]int32, 2*atoms+1), choiceOf: map[plcc.Lit]int{}}
	l.addAtoms()
	l.addQuantities()
	if !l.literal {
		for i, choice := range found.Choices {
			for _, lit := range choice.Lits {
				l.choiceOf[l.resolve(lit)] = i + 1
			}
		}
		l.findGraphs()
		l.raiseMaxima()
	}
	hard := theory.Skeleton().Hard()
	var subsumed []bool
	if !l.literal && theory.Kinds() != 0 { // presolve has seen to the others
		subsumed = structure.Subsumed(ctx, theory.Skeleton())
	}
	for i := 0; i < hard.Len() && !l.stopped; i++ {
		if l.origin = int32(i); subsumed == nil || !subsumed[i] {
			l.addClause(hard, i, nil)
		}
	}
	if l.origin = noClause; !l.literal {
		l.addObjective()
	}
	l.addMeanings()
	l.addGraphs()
	l.addConditionals()
	for _, g := range l.graphs {
		l.deferRises(g)
	}
	if !l.literal {
		l.addFixedCharges()
		l.addCardinality()
	}
	if l.stopped {
		return nil
	}
	return l
}

func (l *linearisation) charge(work int64) {
	if l.work += work; l.work > 200_000 {
		l.stopped, l.work = l.stopped || !l.spend(l.work), 0
	}
}

func (l *linearisation) addColumn(lo, hi int64) form {
	l.Columns = append(l.Columns, ilp.Column{Lo: lo, Hi: hi})
	l.high, l.low = append(l.high, false), append(l.low, false)
	return column(int32(len(l.Columns) - 1))
}

func (l *linearisation) addAtoms() {
	l.aliases = make([]plcc.Lit, l.theory.NumAtoms()+1)
	for _, step := range l.theory.Steps() {
		if step.Recursive || step.Definitions == nil {
			continue
		}
		if d := step.Definitions[0]; len(d.Bodies) == 1 && len(d.Bodies[0]) == 1 {
			l.aliases[d.Atom] = l.resolve(d.Bodies[0][0])
		}
	}
	for atom := range plcc.Lit(len(l.aliases)) {
		if l.addColumn(0, 0); l.hasColumn(atom) {
			l.Columns[atom] = ilp.Column{Hi: 1, Decision: l.theory.Role(atom) == hybrid.Decided}
		}
	}
}

// hasColumn reports whether the column at an atom's number stands for it.
func (l *linearisation) hasColumn(atom plcc.Lit) bool {
	return atom != 0 && l.aliases[atom] == 0 && l.theory.Role(atom) != hybrid.Bit
}

func (l *linearisation) resolve(lit plcc.Lit) plcc.Lit {
	switch alias := l.aliases[lit.Atom()]; {
	case alias == 0:
		return lit
	case lit < 0:
		return -alias
	default:
		return alias
	}
}

func (l *linearisation) addLit(f *form, lit plcc.Lit, weight int64) {
	if lit = l.resolve(lit); lit < 0 {
		f.Add(weight, constant(1))
		lit, weight = -lit, -weight
	}
	f.Terms = append(f.Terms, hybrid.Term{Var: hybrid.Var(lit), Coef: weight})
}

// count returns the number of true literals.
func (l *linearisation) count(lits ...plcc.Lit) form {
	f := form{Terms: make([]hybrid.Term, 0, len(lits)+1)}
	for _, lit := range lits {
		l.addLit(&f, lit, 1)
	}
	return f
}

func (l *linearisation) linear(of hybrid.Linear) form {
	f := form{Terms: make([]hybrid.Term, 0, len(of.Lits)), Const: of.Const}
	for _, w := range of.Lits {
		l.addLit(&f, w.Lit, w.Weight)
	}
	for _, term := range of.Terms {
		f.Add(term.Coef, l.vars[term.Var])
	}
	return f
}

// beyond stands for any number too large to be sure that it has not overflowed.
const beyond = 1 << 62

// bounds returns the least and the greatest value of a form, or false if they may overflow.
func (l *linearisation) bounds(f form) (lo, hi int64, ok bool) {
	lo, hi = f.Const, f.Const
	size := max(float64(f.Const), -float64(f.Const))
	for _, term := range f.Terms {
		c := l.Columns[term.Var]
		size += max(float64(term.Coef), -float64(term.Coef)) * float64(max(1, -c.Lo, c.Hi))
		lo, hi = lo+min(term.Coef*c.Lo, term.Coef*c.Hi), hi+max(term.Coef*c.Lo, term.Coef*c.Hi)
	}
	return lo, hi, size < 0.99*beyond
}

// wantLow notes that something gains when a form is low.
func (l *linearisation) wantLow(f form) { l.want(f, 1) }

func (l *linearisation) want(f form, sign int64) {
	for _, term := range f.Terms {
		if sign*term.Coef > 0 {
			l.low[term.Var] = true
		} else {
			l.high[term.Var] = true
		}
	}
}

// addRow says that lo <= f <= hi. A row that could overflow is left out.
func (l *linearisation) addRow(f form, lo, hi int64) {
	f = normal(f)
	l.charge(300 + 40*int64(len(f.Terms)))
	least, most, ok := l.bounds(f)
	if !ok || lo <= least && hi >= most {
		return
	}
	row := ilp.Row{Columns: make([]int32, len(f.Terms)), Coefs: make([]int64, len(f.Terms)), Lo: -ilp.Unbounded, Hi: ilp.Unbounded}
	for k, term := range f.Terms {
		row.Columns[k], row.Coefs[k] = int32(term.Var), term.Coef
	}
	if lo > least {
		row.Lo = lo - f.Const
		l.want(f, -1)
	}
	if hi < most {
		row.Hi = hi - f.Const
		l.wantLow(f)
	}
	l.Rows, l.origins = append(l.Rows, row), append(l.origins, l.origin)
}

// addAtMost says that a <= b.
func (l *linearisation) addAtMost(a, b form) { l.addRow(a.Minus(b), -ilp.Unbounded, 0) }

func (l *linearisation) forced(lit plcc.Lit) *int32 {
	return &l.forcedBy[int(l.resolve(lit))+l.theory.NumAtoms()]
}
