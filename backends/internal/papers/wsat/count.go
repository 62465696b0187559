package wsat

import "math"

// count is a number of virtual clauses. Up to huge it is the number itself,
// exact below 2^53. Beyond, huge*(1+x) stands for huge*e^x: such counts are
// finite, and compare correctly, however wide a c-atom is.
type count float64

const (
	huge    count = 1 << 256
	logHuge       = 256 * math.Ln2
)

func (c count) log() float64 {
	if c <= huge {
		return math.Log(float64(c))
	}
	return logHuge + float64(c/huge-1)
}

func countOfLog(log float64) count {
	if log <= logHuge {
		return count(math.Exp(log))
	}
	return huge * count(1+log-logHuge)
}

func (c count) plus(d count) count {
	if c+d <= huge {
		return c + d
	}
	return hugeSum(c, d)
}

func hugeSum(c, d count) count {
	larger, smaller := max(c, d), min(c, d)
	// Rounding must not make the sum less than a part.
	return max(larger, countOfLog(larger.log()+math.Log1p(math.Exp(smaller.log()-larger.log()))))
}

func (c count) times(d count) count {
	if product := c * d; product == 0 || max(c, d, product) <= huge {
		return product
	}
	return countOfLog(c.log() + d.log())
}

// binomials caches columns of Pascal's triangle: binomials[k][n] is C(n, k).
type binomials map[int64][]count

// column returns C(n, k) for every n up to top.
func (b binomials) column(k, top int64) []count {
	column := b[k]
	for n := int64(len(column)); n <= top; n++ {
		switch {
		case n <= k:
			column = append(column, count(oneIf(n == k)))
		case column[n-1] < huge/count(n):
			column = append(column, count(math.Round(float64(column[n-1])*float64(n)/float64(n-k))))
		default:
			column = append(column, countOfLog(column[n-1].log()+math.Log(float64(n)/float64(n-k))))
		}
	}
	b[k] = column
	return column
}
