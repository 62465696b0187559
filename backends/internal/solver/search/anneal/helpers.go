package anneal

// Detection of definitions. An atom that hard clauses push one way, and that
// nothing else wants that way, is best true just when one of them needs it: the
// inverse of Plaisted and Greenbaum's encoding. An atom that is tied both ways
// to a disjunction is a gate, as in Eén and Biere's SatELite.

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// gateEffort bounds the search for gates, in visits to each occurrence.
const gateEffort = 20

// helper says that lit is true just when one of some hard clauses would otherwise be false.
type helper struct {
	lit     plcc.Lit
	clauses []int32
}

// helperFinder defines atoms only from settled ones, so definitions have no cycle.
type helperFinder struct {
	*compiler
	pushes  flat.Lists[int32] // by code: the hard clauses that the literal helps
	wanted  []bool            // by code: something else may gain from the literal
	read    []bool            // by atom: a quantity or a definition reads it
	open    []int32           // by clause: its occurrences of unsettled atoms
	ready   []int32           // by code: its clauses in which all else is settled
	cause   []int32           // by code: scratch, 1 + a binary clause
	queue   []plcc.Lit
	waiting []bool // by atom: it is in the queue
	effort  int
}

func code(lit plcc.Lit) int32 { return int32(2*lit.Atom()) + int32(uint32(lit)>>31) }

func newHelperFinder(c *compiler) *helperFinder {
	atoms := len(c.slotOf)
	f := &helperFinder{
		compiler: c, pushes: flat.NewLists[int32](2 * atoms), wanted: make([]bool, 2*atoms), read: readAtoms(c.theory),
		open: make([]int32, c.hard.Len()), ready: make([]int32, 2*atoms), cause: make([]int32, 2*atoms), waiting: make([]bool, atoms),
	}
	for atom := plcc.Lit(1); int(atom) < atoms && c.detect; atom++ {
		f.enqueue(atom)
	}
	each := func(clauses *plcc.Clauses, visit func(i int, lit plcc.Lit)) {
		for i := 0; i < clauses.Len() && len(f.queue) > 0 && c.goOn(10); i++ {
			structure.EachHelped(clauses, i, func(lit plcc.Lit) {
				if c.work += 3; c.undecided(lit) {
					visit(i, lit)
				}
			})
		}
	}
	each(c.theory.Skeleton().Soft(), func(_ int, lit plcc.Lit) { f.wanted[code(lit)] = true })
	each(c.hard, func(i int, lit plcc.Lit) { f.open[i]++; f.pushes.Count(code(lit)) })
	f.pushes.Allocate()
	each(c.hard, func(i int, lit plcc.Lit) {
		if f.pushes.Put(code(lit), int32(i)); f.open[i] == 1 {
			f.ready[code(lit)]++
		}
	})
	f.effort = gateEffort * len(f.pushes.Items)
	return f
}

// readAtoms marks the atoms on which those of other roles depend.
func readAtoms(theory *hybrid.Theory) []bool {
	read := make([]bool, theory.NumAtoms()+1)
	mark := func(l hybrid.Linear) {
		for _, w := range l.Lits {
			read[w.Lit.Atom()] = true
		}
	}
	for v := range theory.NumVars() {
		q := theory.Quantity(hybrid.Var(v + 1))
		mark(q.Linear)
		for _, o := range q.Operands {
			read[o.If.Atom()] = true
		}
	}
	for _, comparison := range theory.Comparisons() {
		mark(comparison.Linear)
	}
	for _, d := range theory.Definitions() {
		for _, body := range d.Bodies {
			for _, lit := range body {
				read[lit.Atom()] = true
			}
		}
	}
	for _, r := range theory.Resources() {
		for _, task := range r.Tasks {
			read[task.If.Atom()] = true
		}
	}
	return read
}

func (f *helperFinder) uses(atom plcc.Lit) int {
	if f.stopped {
		return 0
	}
	return len(f.pushes.Of(code(atom))) + len(f.pushes.Of(code(-atom)))
}

func (f *helperFinder) enqueue(atom plcc.Lit) {
	if !f.waiting[atom] && !f.read[atom] && f.undecided(atom) {
		f.queue, f.waiting[atom] = append(f.queue, atom), true
	}
}

// settle notes that an atom has become a slot or a helper.
func (f *helperFinder) settle(atom plcc.Lit) {
	for _, lit := range [2]plcc.Lit{atom, -atom} {
		if !f.goOn(10) {
			return
		}
		for _, i := range f.pushes.Of(code(lit)) {
			if f.open[i]--; f.open[i] == 1 {
				f.lastOpen(i)
			}
		}
	}
}

func (f *helperFinder) lastOpen(clause int32) {
	structure.EachHelped(f.hard, int(clause), func(lit plcc.Lit) {
		if f.work += 3; f.undecided(lit) {
			f.ready[code(lit)]++
			f.enqueue(lit.Atom())
		}
	})
}

// run defines all the atoms that can be.
func (f *helperFinder) run() {
	for len(f.queue) > 0 && f.goOn(30) {
		atom := f.queue[0]
		f.queue, f.waiting[atom] = f.queue[1:], false
		if !f.undecided(atom) {
			continue
		}
		h := f.definition(atom)
		if h == nil {
			h = f.definition(-atom)
		}
		if h == nil {
			continue
		}
		for _, i := range h.clauses {
			f.implied[i] = slices.Contains(f.hard.Lits(int(i)), h.lit)
		}
		f.helperOf[atom] = h
		f.settle(atom)
	}
}

func (f *helperFinder) definition(lit plcc.Lit) *helper {
	pushes := f.pushes.Of(code(lit))
	if !f.wanted[code(lit)] && int(f.ready[code(lit)]) == len(pushes) {
		return &helper{lit, pushes}
	}
	if f.effort -= f.uses(lit.Atom()); f.effort < 0 || f.ready[code(-lit)] == 0 {
		return nil
	}
	f.work += 10 * int64(f.uses(lit.Atom()))
	f.markCauses(lit, true)
	defer f.markCauses(lit, false)
	uncaused := func(other plcc.Lit) bool { return other != -lit && f.cause[code(other)] == 0 }
	for _, i := range f.pushes.Of(code(-lit)) {
		grounds := f.hard.Lits(int(i))
		if f.open[i] != 1 || f.hard.NumCards(int(i)) > 0 || slices.ContainsFunc(grounds, uncaused) {
			continue
		}
		h := &helper{lit: lit}
		for _, ground := range grounds {
			if ground != -lit {
				h.clauses = append(h.clauses, f.cause[code(ground)]-1)
			}
		}
		f.implied[i] = true
		return h
	}
	return nil
}

// markCauses marks, or unmarks, the literals that imply lit by a binary clause.
func (f *helperFinder) markCauses(lit plcc.Lit, mark bool) {
	for _, i := range f.pushes.Of(code(lit)) {
		if lits := f.hard.Lits(int(i)); len(lits) == 2 && f.hard.NumCards(int(i)) == 0 {
			cause := &f.cause[code(lit-lits[0]-lits[1])]
			if *cause = 0; mark {
				*cause = i + 1
			}
		}
	}
}
