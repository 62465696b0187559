// Cover cuts with sequential lifting (Gu, Nemhauser and Savelsbergh 1998).

package ilp

import (
	"cmp"
	"slices"
)

// largestProfit bounds the table of lifting, and so its time.
const largestProfit = 2000

// item is a column of two values, or its complement, in a knapsack.
type item struct {
	column     int32
	complement bool
	weight     int64   // positive
	value      float64 // from 0 to 1
	profit     int64   // its coefficient in the cut
}

// knapsack reads the upper side of a row, or with a sign of -1 the lower, as
// items and a capacity. A column of more values takes the least room that it can.
func (c *cutter) knapsack(r *row, sign int64) (items []item, capacity int64) {
	items, capacity = c.items[:0], max(sign*r.Hi, sign*r.Lo)
	for k, j := range r.Columns {
		coef := sign * r.Coefs[k]
		capacity -= min(coef*c.lo[j], coef*c.hi[j])
		switch value := c.x[j] - float64(c.lo[j]); {
		case c.hi[j]-c.lo[j] != 1:
		case coef > 0:
			items = append(items, item{column: j, weight: coef, value: value})
		default:
			items = append(items, item{column: j, complement: true, weight: -coef, value: 1 - value})
		}
	}
	c.items = items
	c.work += 6 * int64(len(r.Columns))
	return items, capacity
}

// proposeItems proposes that the profits of the items add up to at most rhs.
func (c *cutter) proposeItems(items []item, rhs int64) {
	cut := Row{Lo: -Unbounded, Hi: rhs}
	size := 0.0
	for _, it := range items {
		coef, empty := it.profit, c.lo[it.column]
		if it.complement {
			coef, empty = -coef, c.hi[it.column]
		}
		if size += float64(it.profit) * c.columns[it.column].size(); size > 1<<60 {
			return
		}
		if coef != 0 {
			cut.Columns, cut.Coefs, cut.Hi = append(cut.Columns, it.column), append(cut.Coefs, coef), cut.Hi+coef*empty
		}
	}
	c.propose(cut)
}

// lifting knows, for each profit, the least weight of lifted items that gives at least that.
type lifting struct {
	weights  []int64
	capacity int64 // weights beyond it are not kept
}

func (l *lifting) most(room int64) int64 {
	beyond, _ := slices.BinarySearch(l.weights, room+1)
	return int64(beyond - 1)
}

func (l *lifting) add(it item) {
	profit, before := int(it.profit), len(l.weights)
	l.weights = append(l.weights, make([]int64, profit)...)
	for p := len(l.weights) - 1; p > 0 && profit > 0; p-- {
		if with := l.weights[max(0, p-profit)] + it.weight; p >= before || with < l.weights[p] {
			l.weights[p] = with
		}
	}
	l.weights = l.weights[:l.most(l.capacity)+1]
}

// coverCut takes the full items as given, finds a cover among the fractional
// ones, and lifts in turn the other fractional ones, the full and the empty.
func (c *cutter) coverCut(items []item, capacity int64) {
	used := 0
	for i, it := range items {
		if it.value > tolerance {
			items[i], items[used] = items[used], it
			used++
		}
	}
	slices.SortFunc(items[:used], func(a, b item) int {
		return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(b.weight, a.weight), cmp.Compare(a.column, b.column))
	})
	c.work += 80 * int64(used)
	full, room := 0, capacity
	for ; full < len(items) && items[full].value > 1-tolerance && items[full].weight <= room; full++ {
		room -= items[full].weight
	}
	end, excess := full, -room
	for ; end < len(items) && excess <= 0; end++ {
		excess += items[end].weight
	}
	if capacity < 0 || excess <= 0 {
		return
	}
	l, rhs := lifting{weights: []int64{0}, capacity: capacity}, int64(-1)
	for i := end - 1; i >= full; i-- {
		if items[i].weight < excess {
			excess -= items[i].weight
			continue
		}
		items[i].profit = 1
		l.add(items[i])
		rhs++
	}
	lifted := make([]bool, len(items))
	liftUp := func(least float64) {
		for i := full; i < len(items) && items[i].value > least; i++ {
			if it := &items[i]; it.profit == 0 && !lifted[i] && it.weight <= room {
				it.profit, lifted[i] = max(0, rhs-l.most(room-it.weight)), true
				l.add(*it)
				c.work += 20 + 2*int64(len(l.weights))
			}
		}
	}
	liftUp(tolerance)
	for i := full - 1; i >= 0; i-- {
		room += items[i].weight
		items[i].profit = max(0, l.most(room)-rhs)
		if rhs += items[i].profit; rhs > largestProfit {
			return
		}
		l.add(items[i])
	}
	total := 0.0
	for _, it := range items[:used] {
		total += float64(it.profit) * it.value
	}
	if total < float64(rhs)-0.5 || total <= float64(rhs)+leastEfficacy && !slices.ContainsFunc(items[full:used], func(it item) bool { return it.profit == 0 }) {
		return
	}
	liftUp(-1)
	c.proposeItems(items, rhs)
}
