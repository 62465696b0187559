// Package flat holds the pointer-free containers of the local searches.
package flat

import "github.com/psc-lang/psc/internal/hugepage"

// Lists holds one list for each small key, all in one array. The zero value is
// filled by Push. One from NewLists is filled in two passes: Count every item,
// Allocate, then Put every item.
type Lists[T any] struct {
	// A list ends where the next starts. While filling, Starts[key+1] is where
	// the key's next item goes; that leaves it at the list's end.
	Starts []uint32
	Items  []T
}

// NewLists returns empty lists for the keys below limit.
func NewLists[T any](limit int) Lists[T] { return Lists[T]{Starts: make([]uint32, limit+2)} }

// Count reserves room for one item.
func (l *Lists[T]) Count(key int32) { l.Starts[uint32(key)+2]++ }

// Allocate ends the counting.
func (l *Lists[T]) Allocate() {
	for i := 1; i < len(l.Starts); i++ {
		l.Starts[i] += l.Starts[i-1]
	}
	total := int(l.Starts[len(l.Starts)-1])
	l.Items = hugepage.Make[T](total, total)
	l.Starts = l.Starts[:len(l.Starts)-1]
}

// Put appends an item that was counted.
func (l *Lists[T]) Put(key int32, item T) {
	l.Items[l.Starts[uint32(key)+1]] = item
	l.Starts[uint32(key)+1]++
}

// Push adds a list after the others.
func (l *Lists[T]) Push(items []T) {
	if l.Starts == nil {
		l.Starts = []uint32{0}
	}
	l.Items = append(l.Items, items...)
	l.Starts = append(l.Starts, uint32(len(l.Items)))
}

// Len returns the number of lists.
func (l *Lists[T]) Len() int32 { return int32(max(len(l.Starts), 1) - 1) }

// Of returns the key's list.
func (l *Lists[T]) Of(key int32) []T { return l.Items[l.Starts[uint32(key)]:l.Starts[uint32(key)+1]] }

// Transpose returns, for each item below limit, the keys whose lists have it: an
// occurrence index.
func Transpose(lists *Lists[int32], limit int) Lists[int32] {
	keys := NewLists[int32](limit)
	for _, item := range lists.Items {
		keys.Count(item)
	}
	keys.Allocate()
	for key := range lists.Len() {
		for _, item := range lists.Of(key) {
			keys.Put(item, key)
		}
	}
	return keys
}
