package sat

import (
	"testing"
	"unsafe"
)

// indexing says whether at checks bounds. The two differ in size, so the compiler
// makes a copy of a function for each, and neither asks at run time.
type indexing interface{ checked | unchecked }

type (
	checked   [1]byte
	unchecked [0]byte
)

// underTest chooses checked indexing in every test binary, of any package.
var underTest = testing.Testing()

// at is &slice[i], for the one innermost loop. Its indices all come from the
// solver's own tables, never from a caller.
func at[I indexing, T any, N ~uint32](slice []T, i N) *T {
	var mode I
	if unsafe.Sizeof(mode) != 0 {
		return &slice[i]
	}
	var element T
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(slice)), uintptr(i)*unsafe.Sizeof(element)))
}
