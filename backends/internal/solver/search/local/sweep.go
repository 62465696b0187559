package local

import (
	"math"
	"slices"
)

// Reactive tuning of the weights' smoothing, in the spirit of Battiti's reactive search.

// setting is how freely the repair tactic roams: in effect, a temperature.
type setting struct {
	// memory is the number of rises after which every weight fades by one.
	memory int
	// A cautious step waits for the weights to make a move a gain.
	cautious bool
}

// sweep chooses the setting, since what suits a theory varies a thousandfold. It
// goes from warm to cold, each time more slowly, and lingers around the level
// that did best the time before.
type sweep struct {
	setting
	levels           []setting  // from cold to warm
	records          []standing // by level: the best of its last stay
	marks            []float64  // by level: the records' violations, older ones counting less
	level, favourite int
	sweeps           int
	stay             int64 // at a level far from the favourite
	left, settled    int64 // of this stay: now, and when its record starts to count
}

func newSweep(variables int) sweep {
	w := sweep{stay: moveTime * int64(50+variables/8)}
	for memory := 6; memory <= 48; memory *= 2 {
		w.levels = append(w.levels, setting{memory, true})
	}
	for memory := 4; memory <= 32; memory *= 2 {
		w.levels = append(w.levels, setting{memory: memory})
	}
	for memory := 64; memory <= max(1024, 4*variables); memory *= 4 {
		w.levels = append(w.levels, setting{memory: memory})
	}
	w.records, w.favourite = make([]standing, len(w.levels)), len(w.levels)-2
	w.marks = make([]float64, len(w.levels))
	w.enter(len(w.levels) - 1)
	return w
}

// pass lets some time go by. At the end of a sweep it reports whether the search
// is trapped: short of a solution, yet hardly moved by the warmest level.
func (w *sweep) pass(time int64, now standing) (trapped bool) {
	if w.left -= time; w.left < w.settled && now.beats(w.records[w.level]) {
		w.records[w.level] = now
	}
	if w.left > 0 {
		return false
	}
	if w.level > 0 {
		w.enter(w.level - 1)
		return false
	}
	warmest := len(w.levels) - 1
	trapped = w.choose().broken > 0 && w.records[warmest].broken <= 2
	if trapped {
		w.stay += w.stay / 10
	} else {
		w.stay += w.stay / 2
	}
	w.sweeps++
	w.enter(warmest)
	return trapped
}

// choose picks the favourite, and returns the best record of the sweep.
func (w *sweep) choose() standing {
	best := w.records[0]
	for level, record := range w.records {
		w.marks[level] = w.marks[level]/2 + float64(record.broken)
		if !best.beats(record) {
			best, w.favourite = record, level
		}
	}
	// Of about equal levels the warmest gets around most, but now and then the
	// very best has its chance.
	good := 1.5*slices.Min(w.marks) + 1
	if w.sweeps%4 == 3 {
		good = slices.Min(w.marks)
	}
	for level, mark := range w.marks {
		if best.broken > 0 && mark <= good {
			w.favourite = level
		}
	}
	return best
}

func (w *sweep) enter(level int) {
	w.level, w.setting, w.left = level, w.levels[level], w.stay
	switch level - w.favourite {
	case 0:
		w.left *= 40
	case -1, 1:
		w.left *= 6
	}
	w.settled = w.left * 3 / 4
	w.records[level] = standing{broken: math.MaxInt}
}
