package output

import (
	"testing"

	"github.com/psc-lang/psc/ground"
)

func TestTheGapIsNeverUnderstated(t *testing.T) {
	for want, pair := range map[string][2]int64{
		"at most 1% left to gain":      {200, 198},
		"at most 34% left to gain":     {3, 2},
		"at most 2.5% left to gain":    {-1000, -1025},
		"at most 0.0001% left to gain": {1e12, 1e12 - 1},
		"there may be far better":      {0, -5},
	} {
		if got := Gap(ground.Int(pair[0]), ground.Int(pair[1])); got != want {
			t.Errorf("%d: got %q, want %q", pair, got, want)
		}
	}
}
