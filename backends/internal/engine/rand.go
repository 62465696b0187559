package engine

import (
	"math/bits"

	"github.com/psc-lang/psc/internal/plcc"
)

// Rand is a SplitMix64 generator. Unlike math/rand's it inlines into a flip
// loop, and its sequence cannot change with the Go release.
type Rand struct{ state uint64 }

// NewRand returns the generator of one stream, such as one try, of a seed.
func NewRand(seed, stream uint64) Rand {
	r := Rand{seed}
	r.state = r.Uint64() + stream
	return Rand{r.Uint64()}
}

// Uint64 returns 64 random bits.
func (r *Rand) Uint64() uint64 {
	r.state += 0x9e3779b97f4a7c15
	z := r.state
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Intn returns a number from 0 to n-1.
func (r *Rand) Intn(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// Float64 returns a number from 0 up to 1.
func (r *Rand) Float64() float64 { return float64(r.Uint64()>>11) / (1 << 53) }

// Toss gives every atom a random value.
func (r *Rand) Toss(values plcc.Assignment) {
	for atom := 1; atom < len(values); atom++ {
		values[atom] = r.Uint64()>>63 == 1
	}
}
