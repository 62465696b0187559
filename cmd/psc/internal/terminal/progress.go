package terminal

import (
	"fmt"
	"strings"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/ground"
)

// Working shows an activity and its running time until the function that it
// returns is called.
func (t *Terminal) Working(activity string) (stop func()) {
	if !t.Live() {
		return func() {}
	}
	started, ticker, done := time.Now(), time.NewTicker(time.Second/5), make(chan struct{})
	go func() {
		defer ticker.Stop()
		for {
			select {
			case <-ticker.C:
				t.Progress(fmt.Sprintf("%s  %.1fs", activity, time.Since(started).Seconds()))
			case <-done:
				return
			}
		}
	}()
	return func() {
		done <- struct{}{}
		t.Print("")
	}
}

// Searching shows the state of a search, each of whose ranks has so many decimal places.
func (t *Terminal) Searching(p backends.Progress, places func(rank int) int) {
	parts := []string{fmt.Sprintf("solving  %.1fs", p.Elapsed.Seconds())}
	for _, figure := range []struct {
		label  string
		value  *int64
		places int
	}{{"best", p.Objective, places(0)}, {"bound", p.Bound, places(0)}, {"fewest unsatisfied", p.Unsatisfied, 0}} {
		if figure.value != nil {
			parts = append(parts, fmt.Sprintf("%s %v", figure.label, ground.Decimal(*figure.value, figure.places)))
		}
	}
	if p.Objective != nil && p.Bound != nil && *p.Objective != *p.Bound {
		parts = append(parts, "("+output.Gap(ground.Int(*p.Objective), ground.Int(*p.Bound))+")")
	}
	for rank := 1; p.ByRank != nil && rank < len(*p.ByRank); rank++ {
		parts = append(parts, fmt.Sprintf("then %v", ground.Decimal((*p.ByRank)[rank], places(rank))))
	}
	for _, counter := range []struct {
		label string
		value int64
	}{{"solutions", p.Count}, {"flips", p.Flips}, {"conflicts", p.Conflicts}} {
		if counter.value > 0 {
			parts = append(parts, counter.label+" "+rounded(counter.value))
		}
	}
	t.Progress(strings.Join(parts, "  "))
}

func rounded(n int64) string {
	switch {
	case n >= 1e9:
		return fmt.Sprintf("%.1fG", float64(n)/1e9)
	case n >= 1e6:
		return fmt.Sprintf("%.1fM", float64(n)/1e6)
	case n >= 1e4:
		return fmt.Sprintf("%dk", n/1e3)
	}
	return fmt.Sprint(n)
}
