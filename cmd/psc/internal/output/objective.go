package output

import (
	"math"
	"strconv"
	"strings"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/ir"
)

// Scale knows the decimal places of each rank's costs, as a *ground.Problem does.
type Scale interface{ Places(rank int) int }

// Objective turns the solver's integer for the highest rank into the model's
// own number, which may be a decimal. It keeps nil.
func Objective(scale Scale, n *int64) *ground.Value {
	if n == nil {
		return nil
	}
	return new(ground.Decimal(*n, scale.Places(0)))
}

// Objectives is Objective for each rank.
func Objectives(scale Scale, byRank []int64) (values []ground.Value) {
	for rank, n := range byRank {
		values = append(values, ground.Decimal(n, scale.Places(rank)))
	}
	return values
}

// byRank writes an objective or, with several ranks, all of them: "0 then 4 then 12".
func byRank(highest *ground.Value, all []ground.Value) string {
	texts := []string{highest.String()}
	for i := 1; i < len(all); i++ {
		texts = append(texts, all[i].String())
	}
	return strings.Join(texts, " then ")
}

// Gap says in words how much better than an objective its bound leaves room for.
// It rounds up, so that it never promises too much.
func Gap(objective, bound ground.Value) string {
	best, _ := strconv.ParseFloat(objective.Text(), 64)
	limit, _ := strconv.ParseFloat(bound.Text(), 64)
	percent := 100 * math.Abs(best-limit) / math.Abs(best)
	if !(percent < 100) {
		return "there may be far better"
	}
	scale := math.Pow(10, max(0, 1-math.Floor(math.Log10(max(percent, 0.001)))))
	return "at most " + strconv.FormatFloat(max(math.Ceil(percent*scale-1e-9), 1)/scale, 'f', -1, 64) + "% left to gain"
}

// Number returns an objective's digits and places.
func Number(objective ground.Value) ir.Scalar {
	number, _ := ir.ParseLiteral(objective.Text())
	return number
}
