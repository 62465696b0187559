// Package hugepage makes large slices that the system may back with huge pages. Touching
// fresh memory 4 KiB at a time can take a third of the time on a large theory.
package hugepage

import "unsafe"

// least bytes are worth the advice. A huge page has 2 MiB.
const least = 4 << 20

// Make is make([]T, length, capacity).
func Make[T any](length, capacity int) []T {
	s := make([]T, length, capacity)
	var item T
	if bytes := uintptr(capacity) * unsafe.Sizeof(item); bytes >= least {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), bytes))
	}
	return s
}
