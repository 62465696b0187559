// Unfounded sets, found with source pointers (Simons, Niemelä and Soininen, 2002)
// and explained by loop nogoods (Gebser, Kaufmann and Schaub, 2012).

package propagator

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/shared/sat"
	"github.com/psc-lang/psc/internal/plcc"
)

// Body is one way to derive an atom of a recursive component. Atoms are named by
// their index in the component.
type Body struct {
	Head  int32
	Lit   plcc.Lit // true exactly when the whole body is
	Inner []int32  // its atoms that are in the component
}

// Unfounded makes atoms false that could only be derived from each other. Clauses
// must say that an atom is true exactly when one of its bodies is.
//
// Each atom that is not false has a source: a body that is not false, and whose
// inner atoms got their sources earlier. Backtracking leaves sources valid.
type Unfounded struct {
	solver *sat.Solver
	port   *sat.Port
	eager  bool
	atoms  []plcc.Lit
	bodies []Body // a tag is an index of these
	of     flat.Lists[int32]
	uses   flat.Lists[int32] // by atom: the bodies that have it inside

	source  []int32 // by atom, or noSource
	missing []int32 // by body: its inner atoms without a source
	broken  []int32 // sources that have turned false
	lost    []int32 // atoms without a source, unless parked
	tried   int     // how many of lost are known to find none
	parked  []parkedAtom
	listed  []bool // by atom: lost or parked
	inSet   []bool
	stack   []int32
}

const noSource = -1

// parkedAtom was false at a level, and needs no source until that is undone.
type parkedAtom struct {
	atom  int32
	level int
}

// NewUnfounded attaches a component. Unless it is eager, it only checks total assignments.
func NewUnfounded(solver *sat.Solver, atoms []plcc.Lit, bodies []Body, eager bool) {
	u := &Unfounded{
		solver: solver, eager: eager, atoms: atoms, bodies: bodies,
		of: flat.NewLists[int32](len(atoms)), uses: flat.NewLists[int32](len(atoms)),
		source: slices.Repeat([]int32{noSource}, len(atoms)), missing: make([]int32, len(bodies)),
		listed: make([]bool, len(atoms)), inSet: make([]bool, len(atoms)),
	}
	u.port = solver.Attach(u, sat.Linear)
	solver.Freeze(atoms...)
	for _, body := range bodies {
		u.of.Count(body.Head)
		for _, atom := range body.Inner {
			u.uses.Count(atom)
		}
	}
	u.of.Allocate()
	u.uses.Allocate()
	for b, body := range bodies {
		u.of.Put(body.Head, int32(b))
		for _, atom := range body.Inner {
			u.uses.Put(atom, int32(b))
		}
		u.missing[b] = int32(len(body.Inner))
		u.port.Watch(-body.Lit, sat.Tag(b))
	}
	for atom := range atoms {
		u.list(int32(atom))
	}
	u.schedule()
}

func (u *Unfounded) schedule() {
	if u.eager {
		u.port.Schedule()
	}
}

func (u *Unfounded) list(atom int32) {
	if !u.listed[atom] {
		u.listed[atom], u.lost = true, append(u.lost, atom)
	}
}

// Notify notes a body that has turned false.
func (u *Unfounded) Notify(tag sat.Tag) bool {
	u.port.Spend(1)
	if b := int32(tag); u.source[u.bodies[b].Head] == b {
		u.broken = append(u.broken, b)
		u.schedule()
	}
	return true
}

// Explain is never called: every reason is stated at once.
func (u *Unfounded) Explain(sat.Tag, int64, *sat.Reason) {}

// Check finds nothing to do, unless the propagator is not eager.
func (u *Unfounded) Check() bool { return u.Propagate() }

// Propagate finds new sources, and falsifies one set of the atoms that have none.
func (u *Unfounded) Propagate() bool {
	for _, b := range u.broken {
		if head := u.bodies[b].Head; u.source[head] == b {
			u.loseSource(head)
			u.tried = 0
		}
	}
	u.broken = u.broken[:0]
	for _, atom := range u.lost[u.tried:] {
		u.seekSource(atom)
	}
	for u.tried = len(u.lost); u.tried > 0; u.tried-- {
		atom := u.lost[u.tried-1]
		switch {
		case u.source[atom] != noSource:
			u.listed[atom] = false
		case u.solver.IsFalse(u.atoms[atom]):
			u.parked = append(u.parked, parkedAtom{atom, u.solver.Level()})
		default:
			u.schedule()
			return u.falsify(u.unfoundedSet(atom))
		}
		u.lost = u.lost[:u.tried-1]
	}
	return true
}

// loseSource takes the source from an atom, and from all that rest on it.
func (u *Unfounded) loseSource(atom int32) {
	u.source[atom] = noSource
	u.stack = append(u.stack[:0], atom)
	for i := 0; i < len(u.stack); i++ {
		u.list(u.stack[i])
		uses := u.uses.Of(u.stack[i])
		u.port.Spend(1 + len(uses)/4)
		for _, b := range uses {
			u.missing[b]++
			if head := u.bodies[b].Head; u.source[head] == b {
				u.source[head], u.stack = noSource, append(u.stack, head)
			}
		}
	}
}

func (u *Unfounded) usable(b int32) bool {
	return u.missing[b] == 0 && !u.solver.IsFalse(u.bodies[b].Lit)
}

// seekSource gives one to an atom if it can, and then to all that were waiting for it.
func (u *Unfounded) seekSource(atom int32) {
	if u.source[atom] != noSource {
		return
	}
	bodies := u.of.Of(atom)
	u.port.Spend(1 + len(bodies)/4)
	first := slices.IndexFunc(bodies, u.usable)
	if first < 0 {
		return
	}
	u.source[atom] = bodies[first]
	u.stack = append(u.stack[:0], atom)
	for i := 0; i < len(u.stack); i++ {
		uses := u.uses.Of(u.stack[i])
		u.port.Spend(1 + len(uses)/4)
		for _, b := range uses {
			u.missing[b]--
			if head := u.bodies[b].Head; u.source[head] == noSource && u.usable(b) {
				u.source[head], u.stack = b, append(u.stack, head)
			}
		}
	}
}

func (u *Unfounded) needsSet(b int32) bool {
	return slices.ContainsFunc(u.bodies[b].Inner, func(atom int32) bool { return u.inSet[atom] })
}

// unfoundedSet grows a set from one atom, until each body that could derive a
// member is false or needs a member.
func (u *Unfounded) unfoundedSet(first int32) []int32 {
	set := u.stack[:0]
	set = append(set, first)
	u.inSet[first] = true
	for i := 0; i < len(set); i++ {
		for _, b := range u.of.Of(set[i]) {
			if body := &u.bodies[b]; !u.solver.IsFalse(body.Lit) && !u.needsSet(b) {
				next := body.Inner[slices.IndexFunc(body.Inner, func(atom int32) bool { return u.source[atom] == noSource })]
				set, u.inSet[next] = append(set, next), true
			}
		}
	}
	u.stack = set
	return set
}

func (u *Unfounded) falsify(set []int32) bool {
	why := u.port.Because()
	for _, atom := range set {
		u.port.Spend(1 + len(u.of.Of(atom)))
		for _, b := range u.of.Of(atom) {
			if !u.needsSet(b) {
				why.Holds(-u.bodies[b].Lit)
			}
		}
	}
	for _, atom := range set {
		u.inSet[atom] = false
	}
	if i := slices.IndexFunc(set, func(atom int32) bool { return u.solver.IsTrue(u.atoms[atom]) }); i >= 0 {
		return u.port.Imply(-u.atoms[set[i]], sat.Stated)
	}
	for _, atom := range set {
		u.port.Imply(-u.atoms[atom], sat.Stated)
	}
	return true
}

// Backtrack looks again at the atoms that may no longer be false.
func (u *Unfounded) Backtrack(level int) {
	u.broken = slices.DeleteFunc(u.broken, func(b int32) bool { return !u.solver.IsFalse(u.bodies[b].Lit) })
	for n := len(u.parked); n > 0 && u.parked[n-1].level > level; n-- {
		u.lost, u.parked = append(u.lost, u.parked[n-1].atom), u.parked[:n-1]
	}
	u.tried = 0
	if len(u.lost)+len(u.broken) > 0 {
		u.schedule()
	}
}
