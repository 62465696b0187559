package plcc

import "slices"

// Shape is a predicate without its names: a table of atoms with a coordinate on
// each axis. It only suggests moves and neighbourhoods, and never bears on what
// is a solution.
type Shape struct {
	Axes []Axis
	Rows int
	// Lit returns a row's literal, or 0 if it has none or presolve has removed
	// it. For an integer it is the first of its bits.
	Lit func(row int) Lit
	// Coords appends a row's coordinates, each from 0 to its axis's Size-1.
	Coords func(coords []int32, row int) []int32
}

// Axis is one argument of a predicate.
type Axis struct {
	Size int
	// Type is equal for the axes, of any predicates, that have the same values
	// at the same coordinates.
	Type int
	// Consecutive says that the values, such as days, follow one another in the
	// order of their coordinates.
	Consecutive bool
}

// AddShape records the shape of a predicate. Its functions may be called from
// several goroutines.
func AddShape(b *Builder, shape Shape) {
	b.theory.shapes = append(slices.Clip(b.theory.shapes), shape)
}

// Shapes returns the shapes of a theory. One that was read ground has none.
func Shapes(t *Theory) []Shape { return t.shapes }
