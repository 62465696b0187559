package query

import (
	"math"
	"math/bits"

	"github.com/psc-lang/psc/internal/ir"
)

// apply does checked arithmetic. It fails on overflow and on division by zero.
func apply(op ir.Operator, a, b int64) (int64, bool) {
	switch op {
	case ir.Add:
		sum := a + b
		return sum, (sum > a) == (b > 0)
	case ir.Sub:
		difference := a - b
		return difference, (difference < a) == (b > 0)
	case ir.Mul:
		high, low := bits.Mul64(uint64(a), uint64(b))
		return int64(low), int64(high)-(a>>63&b)-(b>>63&a) == int64(low)>>63
	case ir.Div:
		if b == 0 || a == math.MinInt64 && b == -1 {
			return 0, false
		}
		return floorDiv(a, b), true
	case ir.Mod:
		if b == 0 {
			return 0, false
		}
		return a - b*floorDiv(a, b), true
	case ir.Min:
		return min(a, b), true
	case ir.Max:
		return max(a, b), true
	case ir.Neg:
		return -a, a != math.MinInt64
	}
	return max(a, -a), a != math.MinInt64
}

func floorDiv(a, b int64) int64 {
	quotient := a / b
	if a%b != 0 && (a < 0) != (b < 0) {
		quotient--
	}
	return quotient
}

// wideSum adds in 128 bits, so that overflow does not depend on the order.
type wideSum struct {
	high, low uint64
	fraction  int64 // less than 1 in size, in units of the last place that a decimal can have
}

func (s *wideSum) add(v Value) {
	if v.Kind == ir.DecimalValue {
		unit, one := ir.Pow10(int(v.Places)), ir.Pow10(ir.MaxPlaces)
		s.fraction += v.N % unit * (one / unit)
		v.N, s.fraction = v.N/unit+s.fraction/one, s.fraction%one
	}
	var carry uint64
	s.low, carry = bits.Add64(s.low, uint64(v.N), 0)
	s.high += uint64(v.N>>63) + carry
}

func (s *wideSum) total() (Value, error) {
	if int64(s.high) != int64(s.low)>>63 {
		return Value{}, ir.ErrOverflow
	}
	return ir.Apply(ir.Add, Value{N: int64(s.low)}, ir.Decimal(s.fraction, ir.MaxPlaces))
}
