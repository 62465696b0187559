package sat

// What each thing takes, in nanoseconds, fitted to rosters, timetables, tours and
// schedules. Higher figures give other workers of a portfolio more of the time.
const (
	tickTime        = 16
	propagationTime = 15  // beyond its ticks, mostly in undoing it
	decisionTime    = 250 // with the upkeep of the heap or the queue
	sortingTime     = 80  // for each literal of a long sort
	loadingTime     = 100 // for each unit of size
	// cacheSize is the size at which a search takes twice as long, for missing the
	// caches. It gets no slower beyond that.
	cacheSize = 3 << 20
	// longSort is the length from which a sort is not lost among the ticks.
	longSort = 256
)

// effort is the state of the estimate.
type effort struct {
	total, searched, size int64
	sorted                int64 // literals
}

// Effort estimates the nanoseconds spent so far, loading included. It is counted
// like ticks, and so repeats, but it also weighs what they leave out.
func (s *Solver) Effort() int64 {
	e := &s.effort
	searched := tickTime*s.ticks + propagationTime*s.stats.Propagations + decisionTime*s.stats.Decisions + sortingTime*e.sorted
	size, more := s.size(), searched-e.searched
	e.total += more + more/64*(64*min(size, cacheSize)/cacheSize) + loadingTime*max(size-e.size, 0)
	e.searched, e.size = searched, max(e.size, size)
	return e.total
}

// Ticks returns about how many are spent in so many nanoseconds.
func Ticks(nanoseconds int64) int64 { return nanoseconds / tickTime }

func (e *effort) noteSort(literals int) {
	if literals >= longSort {
		e.sorted += int64(literals)
	}
}
