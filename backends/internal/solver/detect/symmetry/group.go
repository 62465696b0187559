package symmetry

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/shared/flat"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/internal/plcc"
)

// Automorphisms by individualisation and refinement (McKay, 1981), and random ones by
// product replacement (Celler, Leedham-Green, Murray, Niemeyer and O'Brien, 1995).

const (
	// generators random automorphisms generate most groups. Each costs many passes
	// over the theory, and a product only one over the atoms.
	generators = 4
	// products are looked at in one draw.
	products = 64
	// mostLost is the part of the atoms that a fold may rule out, by tying two values
	// of one variable together.
	mostLost = 0.2
)

// group draws automorphisms of the hard clauses that move most variables, and not
// just their values. A solution cannot be symmetric under those.
type group struct {
	refiner
	random     *engine.Rand
	variableOf []int32 // by atom
	base       colouring
	sought     int // generators
	pool       []Map
}

// Automorphisms returns a source of the symmetries that keep every hard clause.
func Automorphisms(found *structure.Structure, random *engine.Rand, spend func(int64) bool) Source {
	theory := found.Theory
	g := &group{refiner: refiner{theory: theory, spend: spend}, random: random, variableOf: make([]int32, theory.NumAtoms()+1)}
	for v, lits := range variablesOf(found) {
		for _, lit := range lits {
			g.variableOf[lit.Atom()] = int32(v)
		}
	}
	return g.draw
}

func (g *group) draw() Map {
	if g.base == nil {
		g.base, g.roundsLeft = make(colouring, 2*len(g.variableOf)), mostRounds
		if g.refine(g.base); !g.mostlyMobile() {
			g.sought = generators
		}
	}
	if g.sought < generators {
		g.sought++
		if found := g.automorphism(); found != nil {
			g.pool = append(g.pool, found, found)
		}
	}
	for tried := 0; tried < products && len(g.pool) > 0 && g.spend(40*int64(len(g.variableOf))); tried++ {
		i := g.random.Intn(len(g.pool))
		j := (i + 1 + g.random.Intn(len(g.pool)-1)) % len(g.pool)
		g.pool[i] = compose(g.pool[i], g.pool[j])
		if power := g.usefulPower(g.pool[i]); power != nil {
			return power
		}
	}
	return nil
}

// mostlyMobile reports whether enough atoms look like one of another variable.
func (g *group) mostlyMobile() bool {
	owners, orbits := map[uint64]int32{}, 0
	for atom := plcc.Lit(1); int(atom) < len(g.variableOf); atom++ {
		colour := g.base[flat.Code(atom)] + g.base[flat.Code(-atom)]
		if owner, seen := owners[colour]; !seen || owner == g.variableOf[atom] {
			owners[colour] = g.variableOf[atom]
			orbits++
		}
	}
	return float64(orbits) <= mostOrbits*float64(len(g.variableOf))
}

// automorphism returns a random one, or nil if its guesses lead to none.
func (g *group) automorphism() Map {
	g.roundsLeft = mostRounds
	// It is to take each literal on the left to one of its colour on the right.
	left, right := slices.Clone(g.base), slices.Clone(g.base)
	images := make(Map, len(g.variableOf))
	for g.roundsLeft > 0 {
		classes := map[uint64][]plcc.Lit{}
		for atom := plcc.Lit(1); int(atom) < len(images); atom++ {
			for _, lit := range [2]plcc.Lit{atom, -atom} {
				classes[right[flat.Code(lit)]] = append(classes[right[flat.Code(lit)]], lit)
			}
		}
		g.spend(60 * int64(len(right)))
		var open []plcc.Lit
		for atom := plcc.Lit(1); int(atom) < len(images); atom++ {
			class := classes[left[flat.Code(atom)]]
			if len(class) == 0 {
				return nil
			}
			if images[atom] = class[g.random.Intn(len(class))]; len(class) > 1 {
				open = append(open, atom)
			}
		}
		if len(open) == 0 {
			return images.ifPermutation()
		}
		from, mark := open[g.random.Intn(len(open))], g.random.Uint64()
		left[flat.Code(from)], right[flat.Code(images[from])] = mark, mark
		if g.refine(left) != g.refine(right) {
			return nil
		}
	}
	return nil
}

// ifPermutation guards against a collision of hashes.
func (m Map) ifPermutation() Map {
	hit := make([]bool, len(m))
	for _, image := range m[1:] {
		if hit[image.Atom()] {
			return nil
		}
		hit[image.Atom()] = true
	}
	return m
}

func compose(first, second Map) Map {
	product := make(Map, len(first))
	for atom, image := range first {
		product[atom] = second.of(image)
	}
	return product
}

// usefulPower returns a power of an automorphism that is worth folding along, or
// nil. It shortens the cycles that rule atoms out, and at random some others.
func (g *group) usefulPower(m Map) (useful Map) {
	for g.spend(20 * int64(len(m))) {
		orbits, lost, length := g.survey(m)
		atoms := float64(len(m) - 1)
		if float64(orbits) > mostOrbits*atoms {
			return useful
		}
		if float64(lost) <= mostLost*atoms {
			if useful = m; g.random.Intn(2) == 0 {
				return useful
			}
		}
		m = g.power(m, g.primeFactor(length))
	}
	return nil
}

// power works by squaring, as a cycle can be as long as the theory.
func (g *group) power(m Map, exponent int) Map {
	if exponent == 1 {
		return m
	}
	g.spend(10 * int64(len(m)))
	even := g.power(compose(m, m), exponent/2)
	if exponent%2 == 1 {
		return compose(even, m)
	}
	return even
}

// survey counts the cycles, and the atoms that a fold would rule out; all, if one is
// tied to its negation. It returns the length of a cycle that does so, or else the longest.
func (g *group) survey(m Map) (orbits, lost, length int) {
	seen, metIn := make([]bool, len(m)), make([]plcc.Lit, len(m))
	for start := plcc.Lit(1); int(start) < len(m); start++ {
		if seen[start] {
			continue
		}
		steps, repeats, lit := 0, false, start
		for ; !seen[lit.Atom()]; lit = m.of(lit) {
			v := g.variableOf[lit.Atom()]
			steps, repeats = steps+1, repeats || metIn[v] == start
			seen[lit.Atom()], metIn[v] = true, start
		}
		switch orbits++; {
		case lit != start:
			lost, length = len(m), 2*steps
		case repeats:
			lost, length = lost+steps, steps
		case lost == 0:
			length = max(length, steps)
		}
	}
	return orbits, lost, length
}

// primeFactor returns a random one of n, which is at least 2.
func (g *group) primeFactor(n int) int {
	var factors []int
	for p := 2; n > 1; p++ {
		for ; n%p == 0; n /= p {
			factors = append(factors, p)
		}
	}
	return factors[g.random.Intn(len(factors))]
}
