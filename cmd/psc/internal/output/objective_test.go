package output

import (
	"strings"
	"testing"

	"github.com/psc-lang/psc/backends"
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

func TestTheVerdictSaysHowManyNumbersAreProved(t *testing.T) {
	objectives := []ground.Value{ground.Int(1), ground.Int(40), ground.Int(8)}
	for want, bounds := range map[string][]ground.Value{
		"optimal, lower bound 0 (":                           {ground.Int(0), ground.Int(0), ground.Int(0)},
		"optimal after the first number, lower bound 30 (":   {ground.Int(1), ground.Int(30), ground.Int(0)},
		"optimal after the first 2 numbers, lower bound 6 (": {ground.Int(1), ground.Int(40), ground.Int(6)},
	} {
		s := Summary{Status: backends.Satisfiable, Count: 1, Objective: &objectives[0], Objectives: objectives, Bound: &bounds[0], Bounds: bounds}
		if got := s.finding(); !strings.HasPrefix(got, "objective 1 then 40 then 8, not proved "+want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
