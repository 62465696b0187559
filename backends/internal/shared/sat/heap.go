// VSIDS (Moskewicz et al., 2001), in its exponential form (Eén and Sörensson, 2003).

package sat

const (
	scoreDecay = 0.95 // lower follows the latest conflicts more closely, and forgets sooner
	maxScore   = 1e150
)

// heap orders the variables of stable mode by a score that grows with every
// conflict that they take part in, and fades exponentially.
type heap struct {
	entries   []heapEntry // from index 1
	scores    []float64   // by variable
	places    []uint32    // by variable: its index in entries, or 0
	increment float64
}

type heapEntry struct {
	score    float64
	variable variable
}

func (h *heap) grow(variables int) {
	h.entries = extended(h.entries, 1)
	h.scores, h.places = extended(h.scores, variables), extended(h.places, variables)
}

func (h *heap) empty() {
	h.entries = h.entries[:1]
	clear(h.places)
}

// forget clears the score of a variable that is about to leave the heap.
func (h *heap) forget(v variable) {
	if int(v) < len(h.scores) {
		h.scores[v] = 0
	}
}

func (h *heap) offer(v variable) {
	if h.places[v] == 0 {
		h.insert(v)
	}
}

func (h *heap) insert(v variable) {
	h.entries = append(h.entries, heapEntry{})
	h.raise(uint32(len(h.entries)-1), heapEntry{h.scores[v], v})
}

func (h *heap) put(place uint32, e heapEntry) {
	h.entries[place], h.places[e.variable] = e, place
}

// raise puts the entry at the place or above it.
func (h *heap) raise(place uint32, e heapEntry) {
	for ; place > 1 && h.entries[place/2].score < e.score; place /= 2 {
		h.put(place, h.entries[place/2])
	}
	h.put(place, e)
}

func (h *heap) pop() {
	size := uint32(len(h.entries) - 1)
	last := h.entries[size]
	h.places[h.entries[1].variable] = 0
	h.entries = h.entries[:size]
	if size == 1 {
		return
	}
	place := uint32(1)
	for child := uint32(2); child < size; child = 2 * place {
		if child+1 < size && h.entries[child+1].score > h.entries[child].score {
			child++
		}
		if h.entries[child].score <= last.score {
			break
		}
		h.put(place, h.entries[child])
		place = child
	}
	h.put(place, last)
}

func (h *heap) bump(v variable) {
	score := &h.scores[v]
	*score += h.increment
	if place := h.places[v]; place != 0 {
		h.raise(place, heapEntry{*score, v})
	}
}

// decay makes all scores so far count for less.
func (h *heap) decay() {
	h.increment /= scoreDecay
	if h.increment < maxScore {
		return
	}
	h.increment /= maxScore
	for v := range h.scores {
		h.scores[v] /= maxScore
	}
	for i := range h.entries {
		h.entries[i].score /= maxScore
	}
}

// next returns the best unassigned variable, or 0.
func (h *heap) next(values []truth) variable {
	for len(h.entries) > 1 {
		if v := h.entries[1].variable; values[v.positive()] == unassigned {
			return v
		}
		h.pop()
	}
	return 0
}
