package propagator

import "github.com/psc-lang/psc/backends/internal/shared/sat"

// frontier holds, for some integers, the best bound that an arc has offered. The
// one that would rise most comes first.
type frontier struct {
	heap   []offer  // from index 1
	places []uint32 // by Int: its index in heap, or 0
}

type offer struct {
	rise, bound int64
	to          sat.Int
	arc         uint32
}

func (f *frontier) empty() bool { return len(f.heap) <= 1 }

func (f *frontier) put(place uint32, o offer) { f.heap[place], f.places[o.to] = o, place }

// add keeps an offer if it beats the one before.
func (f *frontier) add(o offer) {
	place := f.places[o.to]
	if place == 0 {
		place, f.heap = uint32(len(f.heap)), append(f.heap, o)
	} else if o.bound <= f.heap[place].bound {
		return
	}
	for ; place > 1 && f.heap[place/2].rise < o.rise; place /= 2 {
		f.put(place, f.heap[place/2])
	}
	f.put(place, o)
}

func (f *frontier) pop() offer {
	size := uint32(len(f.heap) - 1)
	top, last, place := f.heap[1], f.heap[size], uint32(1)
	for child := uint32(2); child < size; child = 2 * place {
		if child+1 < size && f.heap[child+1].rise > f.heap[child].rise {
			child++
		}
		if f.heap[child].rise <= last.rise {
			break
		}
		f.put(place, f.heap[child])
		place = child
	}
	f.put(place, last)
	f.heap, f.places[top.to] = f.heap[:size], 0
	return top
}

func (f *frontier) clear() {
	for _, o := range f.heap[1:] {
		f.places[o.to] = 0
	}
	f.heap = f.heap[:1]
}
