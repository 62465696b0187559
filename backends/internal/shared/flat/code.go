package flat

import "github.com/psc-lang/psc/internal/plcc"

// Code numbers the literals densely, below 2*atoms+2, for use as an index.
// Complements differ in the last bit.
func Code(lit plcc.Lit) int32 { return 2*int32(lit.Atom()) + int32(uint32(lit)>>31) }
