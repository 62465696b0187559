package walk

import (
	"context"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// batch is the number of flips between reports to the meter.
const batch = 1 << 11

// Try is one walk from a fresh assignment.
type Try struct {
	Number int64 // from 0
	Rand   engine.Rand
	stop   *atomic.Bool
}

// NewTry returns a try that is never stopped.
func NewTry(seed uint64, number int64) *Try {
	return &Try{Number: number, Rand: engine.NewRand(seed, uint64(number)), stop: new(atomic.Bool)}
}

// Stopped reports whether the search is over. It is cheap enough for every flip.
func (t *Try) Stopped() bool { return t.stop.Load() }

// Walker is one thread's search. It notes every assignment that it reaches on
// its trail.
type Walker interface {
	// Start draws the try's first assignment. It may give up if the try is stopped.
	Start(try *Try)
	// Walk flips until it has a solution, has made limit flips, or is stopped.
	Walk(try *Try, limit int64) (flips int64)
	Trail() *Trail
}

// Run makes the job's tries, on its threads, until one finds a solution.
func Run(ctx context.Context, job *engine.Job, newWalker func() Walker) engine.Outcome {
	r := runner{job: job}
	defer context.AfterFunc(ctx, func() { r.stop.Store(true) })()
	threads := int64(max(job.Threads, 1))
	if job.Tries > 0 {
		threads = min(threads, job.Tries)
	}
	trails := make([]*Trail, threads)
	var workers sync.WaitGroup
	for i := range trails {
		workers.Go(func() {
			walker := newWalker()
			trails[i] = walker.Trail()
			r.work(ctx, walker)
		})
	}
	workers.Wait()

	best := trails[0]
	for _, trail := range trails[1:] {
		if trail.fewest < best.fewest {
			best = trail
		}
	}
	switch {
	case best.fewest == 0:
		job.Found(best.best)
	case best.noted():
		return engine.Outcome{Nearest: best.best}
	}
	return engine.Outcome{}
}

type runner struct {
	job     *engine.Job
	started atomic.Int64
	stop    atomic.Bool
}

func (r *runner) work(ctx context.Context, walker Walker) {
	for ctx.Err() == nil && !r.stop.Load() {
		number := r.started.Add(1) - 1
		if r.job.Tries > 0 && number >= r.job.Tries {
			return
		}
		r.job.Meter.Tries.Add(1)
		try := NewTry(r.job.Seed, number)
		try.stop = &r.stop
		r.attempt(walker, try)
	}
}

func (r *runner) attempt(walker Walker, try *Try) {
	left := r.job.Flips
	if left == 0 {
		left = defaultFlips(r.job.Theory.NumAtoms(), try.Number)
	}
	trail, meter := walker.Trail(), r.job.Meter
	for walker.Start(try); trail.noted(); {
		meter.Unsatisfied.Lower(int64(trail.fewest))
		if trail.fewest == 0 {
			r.stop.Store(true)
		}
		if left <= 0 || try.Stopped() {
			return
		}
		flips := walker.Walk(try, min(left, batch))
		meter.Flips.Add(flips)
		left -= flips
	}
}

// defaultFlips returns the length of a try. It follows Luby's sequence: most
// tries are short, yet no length is out of reach.
func defaultFlips(atoms int, try int64) int64 {
	shortest := min(500*int64(atoms+1), 2_000_000+50*int64(atoms))
	return shortest * luby(uint64(try)+1)
}

// luby returns the i-th term, from 1, of 1 1 2 1 1 2 4 ...
func luby(i uint64) int64 {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len64(i)-1) - 1
	}
	return int64(i+1) / 2
}
