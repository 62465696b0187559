package symmetry

import (
	"cmp"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// Repetition and rotation, the internal symmetries of Heule and Walsh (2010).

const (
	// A shift is tried on sampleSize clauses, and at least leastSample must have an image.
	sampleSize, leastSample = 256, 16
	// mostShifts are tried, which bounds the work on a large theory.
	mostShifts = 4096
)

// shift takes each variable to the one so many places on, and turns its values.
type shift struct{ places, turn int }

// shifts draws partial symmetries of a theory whose rules are the same all along a
// sequence of variables. They fail only where the sequence ends, so they are no
// automorphisms. A solution that keeps one is periodic.
type shifts struct {
	theory    *plcc.Theory
	random    *engine.Rand
	spend     func(int64) bool
	variables [][]plcc.Lit // the first, as far as they are equally wide
	places    []place      // by atom
	searched  bool
	found     []shift
}

// place is where the positive literal of an atom stands, or else the negative.
type place struct {
	variable, value int
	sign            plcc.Lit // 0 outside the sequence
}

// Shifts returns a source of the partial symmetries that move each variable equally far.
func Shifts(found *structure.Structure, random *engine.Rand, spend func(int64) bool) Source {
	theory, variables := found.Theory, variablesOf(found)
	s := &shifts{theory: theory, random: random, spend: spend, places: make([]place, theory.NumAtoms()+1)}
	for v, lits := range variables {
		if len(lits) != len(variables[0]) {
			break
		}
		s.variables = append(s.variables, lits)
		for value, lit := range slices.Backward(lits) {
			s.places[lit.Atom()] = place{v, value, lit / lit.Atom()}
		}
	}
	return s.draw
}

// draw goes through the shifts in a random order. Short ones tend to come first,
// since their folds are small and soon settled.
func (s *shifts) draw() Map {
	if !s.searched {
		s.searched = true
		s.search()
	}
	if len(s.found) == 0 {
		return nil
	}
	images := make(Map, len(s.places))
	for atom := range plcc.Lit(len(images)) {
		images[atom] = s.image(atom, s.found[0])
	}
	s.found = s.found[1:]
	return images
}

func (s *shifts) image(lit plcc.Lit, by shift) plcc.Lit {
	at := s.places[lit.Atom()]
	if at.sign == 0 || at.variable+by.places >= len(s.variables) {
		return 0
	}
	lits := s.variables[at.variable+by.places]
	return lits[(at.value+by.turn)%len(lits)] * at.sign * (lit / lit.Atom())
}

func (s *shifts) search() {
	hard := s.theory.Hard()
	if len(s.variables) == 0 || hard.Len() == 0 {
		return
	}
	names := make(colouring, 2*len(s.places))
	for atom := plcc.Lit(1); int(atom) < len(s.places); atom++ {
		names.name(atom, atom)
	}
	// A Bloom filter of one word a clause: a wrong guess only tries a fold in vain.
	filter := make([]uint64, hard.Len())
	locate := func(hash uint64) (word *uint64, bit uint64) {
		return &filter[hash/64%uint64(len(filter))], 1 << (hash % 64)
	}
	for i := range filter {
		if !payForPass(hard, i, s.spend) {
			return
		}
		word, bit := locate(names.clause(hard, i))
		*word |= bit
	}
	known := func(hash uint64) bool {
		word, bit := locate(hash)
		return *word&bit != 0
	}
	for places := 1; places <= min(int(mostOrbits*float64(len(s.variables))), mostShifts); places++ {
		// Where values are interchangeable, a turn by one stands for all that reach every value.
		for turn := range 2 {
			if by := (shift{places, turn}); s.holds(by, names, known) {
				s.found = append(s.found, by)
			}
		}
	}
	rank := map[shift]float64{}
	for _, by := range s.found {
		rank[by] = float64(by.places) * (0.1 + s.random.Float64())
	}
	slices.SortStableFunc(s.found, func(a, b shift) int { return cmp.Compare(rank[a], rank[b]) })
}

// holds reports whether the image of each sampled clause is a clause too. It uses names as scratch.
func (s *shifts) holds(by shift, names colouring, known func(uint64) bool) bool {
	hard, kept := s.theory.Hard(), 0
	for range sampleSize {
		i := s.random.Intn(hard.Len())
		lits := slices.Clone(hard.Lits(i))
		for card := range hard.Cards(i) {
			lits = append(lits, card.Lits...)
		}
		if !s.spend(50 + 20*int64(len(lits))) {
			return false
		}
		within, spans := true, false
		for _, lit := range lits {
			image := s.image(lit, by)
			names[flat.Code(lit)] = nameOf(image)
			within, spans = within && image != 0, spans || s.places[lit.Atom()].variable != s.places[lits[0].Atom()].variable
		}
		if !within || !spans {
			continue
		}
		if kept++; !known(names.clause(hard, i)) {
			return false
		}
	}
	return kept >= leastSample
}
