package ground

// Divisor returns, as digits / 10^places, what the weights and bounds of the
// instance's sum were divided by to make its clause. Without a sum it is 1.
func (i Instance) Divisor() (digits int64, places int) { return i.gaps.Divisor() }
