package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The chart's size, and the edges of its plot.
const (
	chartWidth, chartHeight = 520.0, 250.0
	plotTop, plotRight      = 14.0, chartWidth - 22
	plotBottom              = chartHeight - 28
	digitWidth              = 7.0
)

// chart is the objective over time, as steps.
type chart struct {
	Width, Height, Left, Right, Bottom float64

	Line           string // an SVG path
	Dots           []dot
	XTicks, YTicks []tick
	Bound          *tick
	Logarithmic    bool
}

type dot struct {
	point
	Title string
}

type tick struct {
	At    float64
	Label string
}

func chartOf(page *Page) *chart {
	if len(page.Progress) == 0 {
		return nil
	}
	c := &chart{Width: chartWidth, Height: chartHeight, Right: plotRight, Bottom: plotBottom}
	yOf := c.scaleObjective(page)
	xOf := c.scaleTime(page)
	var line strings.Builder
	for i, p := range page.Progress {
		at := point{xOf(p.Seconds), yOf(p.Objective)}
		switch {
		case i == 0:
			fmt.Fprintf(&line, "M%.1f %.1f", at.X, at.Y)
		case i < len(page.Progress)-1 && at.distance(c.Dots[len(c.Dots)-1].point) < 2:
			continue
		default:
			fmt.Fprintf(&line, "H%.1fV%.1f", at.X, at.Y)
		}
		c.Dots = append(c.Dots, dot{at, page.amount(p.Objective) + " after " + duration(p.Seconds)})
	}
	c.Line = fmt.Sprintf("%sH%.1f", line.String(), plotRight)
	if page.Bound != nil {
		c.Bound = &tick{yOf(*page.Bound), "bound " + page.amount(*page.Bound)}
	}
	return c
}

// scaleObjective works with distances from the lowest value, which a float holds well enough even when the values are huge.
func (c *chart) scaleObjective(page *Page) func(int64) float64 {
	values := []int64{page.Progress[0].Objective, page.Progress[len(page.Progress)-1].Objective}
	if page.Bound != nil {
		values = append(values, *page.Bound)
	}
	low, high := slices.Min(values), slices.Max(values)
	above := func(v int64) float64 { return float64(uint64(v - low)) }
	margin := max(above(high)*0.08, 0.5)
	yOf := func(v int64) float64 {
		return plotBottom - (above(v)+margin)/(above(high)+2*margin)*(plotBottom-plotTop)
	}
	step := int64(max(roundStep(above(high)/5), 1))
	for v := low + (step-low%step)%step; low <= v && v <= high; v += step {
		c.YTicks = append(c.YTicks, tick{yOf(v), page.amount(v)})
		c.Left = max(c.Left, 14+digitWidth*float64(len(page.amount(v))))
		if v > math.MaxInt64-step {
			break
		}
	}
	return yOf
}

// scaleTime is logarithmic for a search that goes on long after its first solution.
func (c *chart) scaleTime(page *Page) func(float64) float64 {
	const shortest = 1e-5
	first := max(page.Progress[0].Seconds, shortest)
	end := max(page.Seconds, page.Progress[len(page.Progress)-1].Seconds, shortest)
	xOf := func(seconds float64) float64 { return c.Left + seconds/end*(plotRight-c.Left) }
	next, start := func(t float64) float64 { return t + roundStep(end/5) }, 0.0
	if c.Logarithmic = end > 20*first; c.Logarithmic {
		next, start = func(t float64) float64 { return t * 10 }, math.Pow(10, math.Floor(math.Log10(first)))
		xOf = func(seconds float64) float64 {
			return c.Left + math.Log(max(seconds, start)/start)/math.Log(end/start)*(plotRight-c.Left)
		}
	}
	for t := start; t <= end*1.001; t = next(t) {
		c.XTicks = append(c.XTicks, tick{xOf(t), duration(t)})
	}
	return xOf
}

// roundStep returns the least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least x.
func roundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*unit >= x {
			return factor * unit
		}
	}
	return 10 * unit
}

func duration(seconds float64) string {
	switch {
	case seconds == 0:
		return "0"
	case seconds < 0.9995:
		return strconv.FormatFloat(seconds*1000, 'g', 3, 64) + " ms"
	case seconds < 100:
		return strconv.FormatFloat(seconds, 'g', 3, 64) + " s"
	}
	return groupDigits(int64(math.Round(seconds))) + " s"
}

// bar is a rule's cost, against the largest of its rank.
type bar struct {
	Cost
	Percent float64
}

// Gain reports whether the rule lowers its total.
func (b bar) Gain() bool { return b.Cost.Cost < 0 }

func barsOf(costs []Cost) []bar {
	bars, largest := make([]bar, len(costs)), map[int64]float64{}
	for _, cost := range costs {
		largest[cost.Rank] = max(largest[cost.Rank], 1, math.Abs(float64(cost.Cost)))
	}
	for i, cost := range costs {
		bars[i] = bar{cost, 100 * math.Abs(float64(cost.Cost)) / largest[cost.Rank]}
	}
	slices.SortStableFunc(bars, func(a, b bar) int { return cmp.Or(cmp.Compare(b.Rank, a.Rank), cmp.Compare(b.Percent, a.Percent)) })
	return bars
}
