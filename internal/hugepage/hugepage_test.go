package hugepage

import (
	"slices"
	"testing"
)

func TestMakeIsMake(t *testing.T) {
	for _, capacity := range []int{0, 8, least} {
		if s := Make[int32](capacity/2, capacity); cap(s) != capacity || !slices.Equal(s, make([]int32, capacity/2)) {
			t.Errorf("capacity %d: length %d and capacity %d, or not all zero", capacity, len(s), cap(s))
		}
	}
}
