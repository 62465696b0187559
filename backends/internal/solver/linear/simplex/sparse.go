package simplex

import "slices"

// negligible is the size below which a computed number counts as zero.
const negligible = 1e-13

// entry is a number at an index of a sparse vector.
type entry struct {
	index int32
	value float64
}

// vectors is a list of sparse vectors in one slice.
type vectors struct {
	entries []entry
	starts  []int32 // one more than there are vectors
}

func (v *vectors) len() int { return len(v.starts) - 1 }

func (v *vectors) at(i int) []entry { return v.entries[v.starts[i]:v.starts[i+1]] }

func (v *vectors) add(entries []entry) {
	v.entries = append(v.entries, entries...)
	v.close()
}

// close makes a vector of the entries that were appended since the last one.
func (v *vectors) close() { v.starts = append(v.starts, int32(len(v.entries))) }

// truncate keeps the first n vectors.
func (v *vectors) truncate(n int) {
	if n == 0 {
		v.starts = append(v.starts[:0], 0)
	}
	v.starts, v.entries = v.starts[:n+1], v.entries[:v.starts[n]]
}

// transpose makes v the transpose of other, whose indices are below size.
func (v *vectors) transpose(other *vectors, size int) {
	starts := filled(v.starts, size+2, 0)
	for _, a := range other.entries {
		starts[a.index+2]++
	}
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	v.entries = slices.Grow(v.entries[:0], len(other.entries))[:len(other.entries)]
	for i := range other.len() {
		for _, a := range other.at(i) {
			v.entries[starts[a.index+1]] = entry{int32(i), a.value}
			starts[a.index+1]++
		}
	}
	v.starts = starts[:size+1]
}

func dot(sparse []entry, dense []float64) (sum float64) {
	for _, a := range sparse {
		sum += a.value * dense[a.index]
	}
	return sum
}

// addMultiple adds factor times sparse to dense.
func addMultiple(dense []float64, factor float64, sparse []entry) {
	for _, a := range sparse {
		dense[a.index] += factor * a.value
	}
}

// filled returns n copies of a value, in the storage of s if that is enough.
func filled[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}

// emptied returns n empty lists, which keep the storage of the given ones.
func emptied[T any](lists [][]T, n int) [][]T {
	lists = slices.Grow(lists[:cap(lists)], max(0, n-cap(lists)))[:n]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}
