package walk

import "github.com/psc-lang/psc/backends/internal/engine"

// Least finds the least of a series of scores, with ties broken uniformly. Its
// zero value has seen none.
type Least[Score ~int32 | ~int64 | ~float64] struct {
	Score Score
	ties  int
}

// Offer reports whether the score's candidate replaces the one kept so far.
func (l *Least[Score]) Offer(score Score, rand *engine.Rand) bool {
	switch {
	case l.ties == 0 || score < l.Score:
		l.Score, l.ties = score, 1
		return true
	case score > l.Score:
		return false
	}
	l.ties++
	return rand.Intn(l.ties) == 0
}

// Any reports whether a score was offered.
func (l *Least[Score]) Any() bool { return l.ties > 0 }

// Window returns the items or, if there are more than limit, a random run of
// that many: it bounds the cost of one choice.
func Window[T any](items []T, limit int, rand *engine.Rand) []T {
	if len(items) <= limit {
		return items
	}
	// Centring the run on a random item keeps those at the ends as likely as the rest.
	start := min(max(rand.Intn(len(items))-limit/2, 0), len(items)-limit)
	return items[start : start+limit]
}
