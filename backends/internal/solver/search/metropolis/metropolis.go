// Package metropolis is the acceptance rule of simulated annealing (Kirkpatrick,
// Gelatt and Vecchi 1983), with a temperature that follows the size of the
// uphill steps that it is shown, so that no unit of cost is assumed.
package metropolis

import (
	"math"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// The scale settles where a fifth of the uphill steps are smaller. Larger factors
// follow the search faster, and shake more.
const rise, fall = 1.005, 0.98

// Rule cools from Hot to Cold, which are multiples of a small uphill step.
type Rule struct {
	Hot, Cold float64
	scale     float64
	seen      int
}

// Allowance draws by how much the next step may go uphill, at a progress from 0 to 1.
func (r *Rule) Allowance(rand *engine.Rand, progress float64) float64 {
	return -r.scale * r.Hot * math.Pow(r.Cold/r.Hot, progress) * math.Log(1-rand.Float64())
}

// Observe takes note of a step, whether or not it was accepted.
func (r *Rule) Observe(delta float64) {
	const first = 5
	switch {
	case delta <= 0:
		return
	case r.seen == 0 || r.seen < first && delta < r.scale:
		r.scale = delta
	case delta > r.scale:
		r.scale *= rise
	default:
		r.scale *= fall
	}
	r.seen++
}

// Accept decides on a step that changes the cost by delta.
func (r *Rule) Accept(rand *engine.Rand, delta, progress float64) bool {
	r.Observe(delta)
	return delta <= 0 || delta < r.Allowance(rand, progress)
}
