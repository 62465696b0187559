package encode

import (
	"math/bits"

	"github.com/psc-lang/psc/internal/plcc"
)

// A unary number is a list of literals whose i-th, from 0, says that the number
// exceeds i. One that is cut short says nothing about larger values.

// counter counts the true literals in unary. Only the outputs for the values
// least to most are meaningful.
type counter struct {
	build func(c *circuit, lits []plcc.Lit, least, most int, dir direction) []plcc.Lit
	// size bounds the literals written for one direction, to a small factor.
	size func(n, least, most float64) float64
}

var (
	sequentialCounter = counter{
		build: (*circuit).sequential,
		size:  func(n, least, most float64) float64 { return 5 * most * (n - least + 1) },
	}
	totalizerCounter = counter{
		build: func(c *circuit, lits []plcc.Lit, _, most int, dir direction) []plcc.Lit {
			return c.sort(lits, most, dir, (*circuit).mergeDirectly)
		},
		size: func(n, _, most float64) float64 { return 3 * n * most },
	}
	networkCounter = counter{
		build: func(c *circuit, lits []plcc.Lit, _, most int, dir direction) []plcc.Lit {
			return c.sort(lits, most, dir, (*circuit).mergeOddEven)
		},
		size: func(n, _, most float64) float64 {
			depth := float64(bits.Len64(uint64(most)) + 1)
			return 2 * n * depth * depth
		},
	}
)

// sequential counts one literal after another. It leaves out the counts from
// which the remaining literals could not reach least.
func (c *circuit) sequential(lits []plcc.Lit, least, most int, dir direction) []plcc.Lit {
	count := make([]plcc.Lit, 0, most)
	for i, lit := range lits {
		if c.halted {
			break
		}
		if len(count) < most {
			count = append(count, never)
		}
		remaining := len(lits) - 1 - i
		for j := len(count) - 1; j >= max(least-1-remaining, 0); j-- {
			count[j] = c.step(lit, atLeast(count, j), count[j], dir)
		}
	}
	return count
}

// atLeast returns the digit of a unary number that says it has reached a value.
func atLeast(number []plcc.Lit, value int) plcc.Lit {
	if value <= 0 {
		return always
	}
	return at(number, value-1)
}

// merger adds two unary numbers, up to most.
type merger func(c *circuit, a, b []plcc.Lit, most int, dir direction) []plcc.Lit

// sort counts by halves.
func (c *circuit) sort(lits []plcc.Lit, most int, dir direction, merge merger) []plcc.Lit {
	if len(lits) <= 1 || c.halted {
		return lits
	}
	half := len(lits) / 2
	return merge(c, c.sort(lits[:half], most, dir, merge), c.sort(lits[half:], most, dir, merge), most, dir)
}

// mergeDirectly is the totalizer's node: a clause for each pair of digits.
func (c *circuit) mergeDirectly(a, b []plcc.Lit, most int, dir direction) []plcc.Lit {
	a, b = a[:min(len(a), most)], b[:min(len(b), most)]
	switch {
	case len(a) == 0:
		return b
	case len(b) == 0:
		return a
	}
	sum := NewNumber(c.sink, min(len(a)+len(b), most))
	for i := 0; i <= len(a) && !c.halted; i++ {
		for j := 0; j <= len(b) && i+j <= len(sum); j++ {
			if dir&up != 0 {
				c.clause(-atLeast(a, i), -atLeast(b, j), atLeast(sum, i+j))
			}
			if dir&down != 0 {
				c.clause(at(a, i), at(b, j), -at(sum, i+j))
			}
		}
	}
	return sum
}

// directMergeClauses is the size up to which a direct merge, with its fewer
// atoms, beats a recursive one.
const directMergeClauses = 144

// mergeOddEven is Batcher's merging network, for inputs of any lengths.
func (c *circuit) mergeOddEven(a, b []plcc.Lit, most int, dir direction) []plcc.Lit {
	a, b = a[:min(len(a), most)], b[:min(len(b), most)]
	if min(len(a), len(b)) <= 2 || len(a) <= directMergeClauses/len(b) || c.halted {
		return c.mergeDirectly(a, b, most, dir)
	}
	odd := c.mergeOddEven(everyOther(a), everyOther(b), most/2+1, dir)
	even := c.mergeOddEven(everyOther(a[1:]), everyOther(b[1:]), most/2, dir)
	width := min(len(a)+len(b), most)
	sum := append(make([]plcc.Lit, 0, width), odd[0])
	for i := 0; len(sum) < width && !c.halted; i++ {
		sum = append(sum, c.mergeDirectly(digit(even, i), digit(odd, i+1), width-len(sum), dir)...)
	}
	return sum
}

// digit returns the i-th digit as a number of its own, empty past the end.
func digit(number []plcc.Lit, i int) []plcc.Lit {
	return number[min(i, len(number)):min(i+1, len(number))]
}

func everyOther(number []plcc.Lit) []plcc.Lit {
	picked := make([]plcc.Lit, 0, (len(number)+1)/2)
	for i := 0; i < len(number); i += 2 {
		picked = append(picked, number[i])
	}
	return picked
}
