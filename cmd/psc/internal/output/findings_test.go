package output

import (
	"strings"
	"testing"

	"github.com/psc-lang/psc/backends"
)

func TestAConflictSaysWhyItMayNotBeMinimal(t *testing.T) {
	for want, e := range map[string]Explanation{
		"these instances are enough for the shortage": {Shortage: &Shortage{}},
		"the time limit was reached.":                 {Shortage: &Shortage{}, Stopped: "the time limit was reached"},
		"psc did not prove":                           {},
	} {
		e.Status = backends.Unsatisfiable
		lines := e.lines(false)
		if got := lines[len(lines)-1]; !strings.HasPrefix(got, "It may not be minimal: "+want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
