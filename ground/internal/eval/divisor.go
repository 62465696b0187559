package eval

import "github.com/psc-lang/psc/internal/hybrid"

// Divisor returns the common divisor of the weights of an instance's sum, which a
// theory has divided out, as digits / 10^places. It is 1 unless there is one sum.
func (g Gaps) Divisor() (digits int64, places int) {
	for _, excess := range g.excesses {
		var divisor int64
		sum := excess.Normal()
		for _, w := range sum.Lits {
			divisor = hybrid.GCD(divisor, w.Weight)
		}
		for _, term := range sum.Terms {
			divisor = hybrid.GCD(divisor, term.Coef)
		}
		if digits != 0 && (divisor != digits || excess.Places != places) {
			return 1, 0
		}
		digits, places = divisor, excess.Places
	}
	return max(digits, 1), places
}
