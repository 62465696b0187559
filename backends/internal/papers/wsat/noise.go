package wsat

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/walk"
)

// noiseSchedule returns the noise of successive tries. Unless the job fixes it,
// later tries stray to either side of a guess.
func noiseSchedule(job *engine.Job, f *walk.Formula) []float64 {
	if job.Noise != nil {
		return []float64{*job.Noise}
	}
	guess := guessNoise(f)
	return []float64{guess, guess / 2, guess, guess + 0.15, guess / 5}
}

// guessNoise is low where a random step has many choices, since most are bad.
func guessNoise(f *walk.Formula) float64 {
	if len(f.Terms) == 0 {
		byWidth := []float64{0.35, 0.35, 0.35, 0.52, 0.38, 0.26, 0.18, 0.12}
		clauses := max(f.Hard.Len(), 1)
		meanWidth := (f.Hard.Size() + clauses/2) / clauses
		return byWidth[min(meanWidth, len(byWidth)-1)]
	}
	const narrow = 6
	if slices.ContainsFunc(f.Terms, func(term walk.Term) bool { return len(term.Lits) > narrow }) {
		return 0.1
	}
	return 0.3
}
