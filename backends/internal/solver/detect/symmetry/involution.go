// Package symmetry finds symmetries of order two in a theory's hard clauses, and
// folds the theory along one. The folded theory has half the atoms, and its
// solutions are the symmetric ones, which are often far easier to find.
//
// Symmetries are found by hashing and never proved. They only guide a search for
// solutions, so a false one costs time and nothing else.
package symmetry

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/internal/plcc"
)

// Place is where an atom stands among the many-valued variables.
type Place struct{ Variable, Value int32 }

// Finder draws the involutions of one theory.
type Finder struct {
	refiner
	places []Place // by atom
	base   colouring
}

// NewFinder returns a finder of the involutions that move variables, not just their
// values. A solution cannot be symmetric under those.
func NewFinder(theory *plcc.Theory, places []Place) *Finder {
	return &Finder{refiner: refiner{theory: theory}, places: places}
}

// Work is the effort so far, in units of roughly a nanosecond.
func (f *Finder) Work() int64 { return f.work }

// Draw returns a random involution, as the image of each atom, or nil if this draw
// finds none that moves most atoms. With keepValues, it prefers to pair atoms
// that stand for the same value.
func (f *Finder) Draw(ctx context.Context, random *engine.Rand, keepValues bool) []plcc.Lit {
	f.roundsLeft = mostRounds
	if f.base == nil {
		f.base = make(colouring, 2*f.theory.NumAtoms()+2)
		f.refine(ctx, f.base)
	}
	// The involution is to take each literal on the left to one of its colour on the right.
	left, right := slices.Clone(f.base), slices.Clone(f.base)
	for first := true; ; first = false {
		classes := f.classes(right)
		from, to, open := f.pair(left, right, classes, random, first, keepValues)
		if !open {
			return f.match(left, classes)
		}
		if to == 0 {
			return nil
		}
		mark, reply := random.Uint64(), random.Uint64()
		left[flat.Code(from)], right[flat.Code(to)] = mark, mark
		left[flat.Code(to)], right[flat.Code(from)] = reply, reply
		if f.refine(ctx, left) != f.refine(ctx, right) || f.roundsLeft <= 0 || ctx.Err() != nil {
			return nil
		}
	}
}

// pair picks an atom whose image is still open, and an image for it, or 0 if it
// can have none. The first pair must join two variables.
func (f *Finder) pair(left, right colouring, classes map[uint64][]plcc.Lit, random *engine.Rand, first, keepValues bool) (from, to plcc.Lit, open bool) {
	atoms := f.theory.NumAtoms()
	for i, start := 0, random.Intn(atoms); i < atoms; i++ {
		from = plcc.Lit(1 + (start+i)%atoms)
		class := classes[left[flat.Code(from)]]
		if len(class) < 2 {
			continue
		}
		f.work += int64(len(class))
		var images, alike []plcc.Lit
		for _, lit := range class {
			here, there := f.places[from], f.places[lit.Atom()]
			if left[flat.Code(lit)] != right[flat.Code(from)] || here.Variable == there.Variable && (first || lit != from) {
				continue
			}
			if images = append(images, lit); lit > 0 && here.Value == there.Value {
				alike = append(alike, lit)
			}
		}
		if keepValues && len(alike) > 0 {
			images = alike
		}
		if len(images) > 0 {
			return from, images[random.Intn(len(images))], true
		}
		if !first {
			return from, 0, true
		}
	}
	return 0, 0, first
}

// match reads the involution off colourings in which no two literals are alike.
func (f *Finder) match(left colouring, classes map[uint64][]plcc.Lit) []plcc.Lit {
	images, moved := make([]plcc.Lit, f.theory.NumAtoms()+1), 0
	for atom := plcc.Lit(1); int(atom) < len(images); atom++ {
		class := classes[left[flat.Code(atom)]]
		if len(class) != 1 || class[0] == -atom {
			return nil
		}
		if images[atom] = class[0]; class[0] != atom {
			moved++
		}
	}
	for atom, image := range images {
		if back := images[image.Atom()]; back != plcc.Lit(atom) && back != -plcc.Lit(atom) || back < 0 != (image < 0) {
			return nil
		}
	}
	if 4*moved < 3*f.theory.NumAtoms() {
		return nil
	}
	return images
}
