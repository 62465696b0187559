package klit

import (
	"iter"
	"math/bits"
)

const wordBits = 64

// table is a set of a column's rows: the truth table of a k-literal, or a mask.
type table []uint64

func newTable(rows int) table { return make(table, (rows+wordBits-1)/wordBits) }

func (t table) has(row int) bool { return t[row/wordBits]>>(row%wordBits)&1 == 1 }

func (t table) add(row int) { t[row/wordBits] |= 1 << (row % wordBits) }

func (t table) count() int {
	n := 0
	for _, word := range t {
		n += bits.OnesCount64(word)
	}
	return n
}

// first returns the lowest row, or -1 if there is none.
func (t table) first() int {
	for i, word := range t {
		if word != 0 {
			return i*wordBits + bits.TrailingZeros64(word)
		}
	}
	return -1
}

func (t table) unite(other table) {
	for i := range t {
		t[i] |= other[i]
	}
}

func (t table) intersect(other table) {
	for i := range t {
		t[i] &= other[i]
	}
}

func (t table) subtract(other table) {
	for i := range t {
		t[i] &^= other[i]
	}
}

// split reports whether t has rows inside other, and rows outside it.
func (t table) split(other table) (inside, outside bool) {
	var in, out uint64
	for i, word := range t {
		in |= word & other[i]
		out |= word &^ other[i]
		if in != 0 && out != 0 {
			break
		}
	}
	return in != 0, out != 0
}

// shared yields the rows that are in both tables.
func (t table) shared(other table) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range t {
			for word &= other[i]; word != 0; word &= word - 1 {
				if !yield(i*wordBits + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
