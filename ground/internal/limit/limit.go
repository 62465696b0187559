// Package limit holds the limits that grounding and the readers of ground
// theories share, so that a theory measures the same by either way.
package limit

import "github.com/psc-lang/psc/internal/lower"

// The defaults.
const (
	Atoms = 50_000_000
	Size  = lower.DefaultLimit
)

// A clause and a literal each count 1 against the size. These take more memory.
const (
	CardSize   = 9
	WeightSize = 2
)
