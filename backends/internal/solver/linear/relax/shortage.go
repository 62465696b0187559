// A shortage is a certificate of Farkas's lemma, with the least whole multipliers.

package relax

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/linear/simplex"
	"github.com/psc-lang/psc/internal/hybrid"
)

const (
	// batchRows is how many violated rows enter the simplex at once.
	batchRows = 1000
	// Multipliers are tried as fractions with denominators up to largestDenominator,
	// which give numbers that a person can follow, and then with ever more bits.
	largestDenominator = 1000
)

// Shortage says that multiples of some hard clauses add up to a sum that must be
// at least Need and at most Allow, which is less. What its parts do not account
// for comes from the ranges and the meanings of atoms and quantities.
type Shortage struct {
	Need, Allow int64
	Parts       []Part // ascending by clause
}

// Part is a clause's bound, counted a positive number of times. The Amount is what
// it needs, or minus what it allows.
type Part struct {
	Clause        int
	Amount, Times int64
}

// Counts reports whether a theory has bounds on sums, beyond "at most one".
func Counts(theory *hybrid.Theory) bool {
	return theory.Kinds()&hybrid.Quantities != 0 || countsPastOne(theory.Skeleton().Hard())
}

// FindShortage looks for one among some hard clauses, in ascending order, or among all
// if they are nil. It needs every rule that it names, if the work was enough to
// see to that. It returns nil if it finds none.
func FindShortage(ctx context.Context, theory *hybrid.Theory, clauses []int, work int64) *Shortage {
	hard := theory.Skeleton().Hard()
	if hard.Plain() && !Counts(theory) || tooLarge(theory) {
		return nil
	}
	spend := func(spent int64) bool {
		work -= spent
		return work > 0 && ctx.Err() == nil
	}
	l := linearise(ctx, theory, nil, spend)
	if l == nil {
		return nil
	}
	var rows []int
	for i, origin := range l.origins {
		if _, among := slices.BinarySearch(clauses, int(origin)); among || clauses == nil || origin == noClause {
			rows = append(rows, i)
		}
	}
	found := l.refute(rows)
	for needed := map[int]bool{}; found != nil; {
		rules := map[int]bool{}
		for _, part := range found.Parts {
			rules[hard.Rule(part.Clause)] = true
		}
		next := slices.IndexFunc(found.Parts, func(part Part) bool { return !needed[hard.Rule(part.Clause)] })
		if next < 0 {
			break
		}
		rule := hard.Rule(found.Parts[next].Clause)
		needed[rule], rules[rule] = true, false
		others := slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return l.origins[i] != noClause && !rules[hard.Rule(int(l.origins[i]))] })
		if smaller := l.refute(others); smaller != nil {
			found = smaller
		}
	}
	return found
}

// refute returns nil if the rows can hold together, or if the work runs out.
func (l *linearisation) refute(waiting []int) *Shortage {
	columns := make([]simplex.Column, len(l.Columns))
	for j, c := range l.Columns {
		columns[j] = simplex.Column{Lo: float64(c.Lo), Hi: float64(c.Hi)}
	}
	lp := simplex.New(columns)
	var active []int
	waiting = slices.Clone(waiting)
	for charged := int64(0); l.spend(lp.Work() - charged + 1000); {
		charged = lp.Work()
		switch lp.Solve(simplex.Limits{Cutoff: math.Inf(1), Iterations: 1000, Work: 2_000_000}) {
		case simplex.Infeasible:
			return l.wholeMultiples(active, lp.Ray(nil))
		case simplex.Optimal:
			before, x := len(active), slices.Clone(lp.Values())
			waiting = slices.DeleteFunc(waiting, func(i int) bool {
				charged -= 3 * int64(len(l.Rows[i].Columns))
				if len(active) == before+batchRows || !l.addIfViolated(lp, i, x) {
					return false
				}
				active = append(active, i)
				return true
			})
			if len(active) == before {
				return nil
			}
		}
	}
	return nil
}

func (l *linearisation) addIfViolated(lp *simplex.Solver, i int, x []float64) bool {
	row, total := l.Rows[i], 0.0
	for k, j := range row.Columns {
		total += float64(row.Coefs[k]) * x[j]
	}
	if total > float64(row.Lo)-1e-6 && total < float64(row.Hi)+1e-6 {
		return false
	}
	coefs, reach := make([]float64, len(row.Coefs)), 1+math.Abs(float64(min(row.Hi, max(row.Lo, 0))))
	for k, j := range row.Columns {
		coefs[k] = float64(row.Coefs[k])
		reach += math.Abs(coefs[k]) * float64(max(-l.Columns[j].Lo, l.Columns[j].Hi))
	}
	lp.AddRow(row.Columns, coefs, max(float64(row.Lo), -reach), min(float64(row.Hi), reach))
	return true
}

// wholeMultiples scales a ray until, rounded, it refutes the rows exactly.
func (l *linearisation) wholeMultiples(rows []int, ray []float64) *Shortage {
	largest, least := 0.0, math.Inf(1)
	for _, y := range ray {
		largest = max(largest, math.Abs(y))
	}
	for _, y := range ray {
		if math.Abs(y) > 1e-9*largest {
			least = min(least, math.Abs(y))
		}
	}
	var scales []float64
	for denominator := 1.0; denominator <= largestDenominator && scales == nil; denominator++ {
		scale := denominator / least
		if !slices.ContainsFunc(ray, func(y float64) bool { return math.Abs(y*scale-math.Round(y*scale)) > 1e-5 }) {
			scales = append(scales, scale)
		}
	}
	for scale := 1 / largest; scale*largest < 1<<50; scale *= 4 {
		scales = append(scales, scale)
	}
	for _, scale := range scales {
		if found := l.addUp(rows, ray, scale); found != nil {
			return found
		}
	}
	return nil
}

// addUp returns nil unless the rounded multiples of the rows are a shortage, in numbers of 64 bits.
func (l *linearisation) addUp(rows []int, ray []float64, scale float64) *Shortage {
	var need, allow big.Int
	count := func(amount *big.Int) {
		if amount.Sign() > 0 {
			need.Add(&need, amount)
		} else {
			allow.Sub(&allow, amount)
		}
	}
	product := func(a, b int64) *big.Int { return new(big.Int).Mul(big.NewInt(a), big.NewInt(b)) }
	found, left := &Shortage{}, make([]big.Int, len(l.Columns))
	for k, i := range rows {
		row, times := l.Rows[i], int64(math.Round(ray[k]*scale))
		amount := row.Lo
		if times < 0 {
			amount = -row.Hi
		}
		if times == 0 || amount == -hybrid.Unbounded {
			continue
		}
		for k, j := range row.Columns {
			left[j].Add(&left[j], product(times, row.Coefs[k]))
		}
		times = max(times, -times)
		if count(product(amount, times)); l.origins[i] != noClause {
			found.Parts = append(found.Parts, Part{int(l.origins[i]), amount, times})
		}
	}
	for j, c := range l.Columns {
		switch left[j].Sign() {
		case 1:
			count(left[j].Mul(&left[j], big.NewInt(-c.Hi)))
		case -1:
			count(left[j].Mul(&left[j], big.NewInt(-c.Lo)))
		}
	}
	if need.Cmp(&allow) <= 0 || len(found.Parts) == 0 || !need.IsInt64() {
		return nil
	}
	slices.SortStableFunc(found.Parts, func(a, b Part) int { return a.Clause - b.Clause })
	found.Need, found.Allow = need.Int64(), allow.Int64()
	return found
}
