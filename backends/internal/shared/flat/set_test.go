package flat

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSetAgreesWithAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		set, want := NewSet(7), map[int32]bool{}
		set.Grow()
		for _, item := range rapid.SliceOf(rapid.Int32Range(0, 7)).Draw(t, "toggles") {
			if want[item] {
				set.Remove(item)
				delete(want, item)
			} else {
				set.Add(item)
				want[item] = true
			}
			if got := slices.Sorted(slices.Values(set.Items())); !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
