package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
)

// maxTasks bounds the bars of one chart, to keep the page quick to open.
const maxTasks = 4000

// gantt is the instances of one #disjoint or #cumulative on a common axis of time.
type gantt struct {
	Name, Caption string
	Resources     []resource
	Ticks         []timeTick
	Legend        []chip
	Omitted       string
}

// resource has as many lanes as its tasks need, so that none covers another.
type resource struct {
	Name, Note string
	Lanes      [][]taskBar
}

type taskBar struct {
	Text, Title string
	Left, Width percent
	Colour      template.CSS
}

type timeTick struct {
	At    percent
	Label string
}

type percent float64

func (p percent) String() string { return strconv.FormatFloat(float64(p), 'f', 2, 64) + "%" }

const minutesPerDay = 24 * 60

// position puts a value on the axis: a date counts days, and a time minutes.
func position(v ground.Value) float64 {
	moment, _ := v.Date()
	clock, _ := v.Time()
	switch v.Kind() {
	case ground.KindDate:
		return float64(moment.Unix() / 60 / minutesPerDay)
	case ground.KindDateTime:
		return float64(moment.Unix() / 60)
	case ground.KindTime:
		return clock.Minutes()
	}
	number, _ := v.Float()
	return number
}

func ganttsOf(schedules []ground.Schedule) (charts []gantt) {
	schedules = slices.DeleteFunc(slices.Clone(schedules), func(s ground.Schedule) bool { return len(s.Tasks) == 0 })
	for len(schedules) > 0 {
		n := 1
		for n < len(schedules) && schedules[n].Rule == schedules[0].Rule {
			n++
		}
		charts, schedules = append(charts, ganttOf(schedules[:n])), schedules[n:]
	}
	return charts
}

func ganttOf(schedules []ground.Schedule) gantt {
	var tasks []ground.Task
	for _, schedule := range schedules {
		tasks = append(tasks, schedule.Tasks...)
	}
	first := slices.MinFunc(tasks, func(a, b ground.Task) int { return a.Start.Compare(b.Start) }).Start
	last := slices.MaxFunc(tasks, func(a, b ground.Task) int { return a.End.Compare(b.End) }).End
	from, span := position(first), max(position(last)-position(first), 1e-9)
	g := gantt{
		Name: cmp.Or(strings.TrimSuffix(schedules[0].Rule.Label, "."), "Schedule"), Ticks: ticksOf(first.Kind(), from, span),
		Caption: counted(len(tasks), "task", "tasks") + ", from " + first.Text() + " to " + last.Text(),
	}
	naming, drawn := namingVariables(tasks), 0
	colours := g.colourByFirst(tasks, naming)
	for _, schedule := range schedules {
		r := resource{Name: strings.Join(labelsOf(schedule.Binding, nil), ", ")}
		if schedule.Cumulative {
			r.Note = "capacity " + schedule.Capacity.Text()
		}
		var ends []ground.Value // of each lane
		for _, task := range slices.SortedStableFunc(slices.Values(schedule.Tasks), func(a, b ground.Task) int { return a.Start.Compare(b.Start) }) {
			if drawn++; drawn > maxTasks {
				continue
			}
			lane := slices.IndexFunc(ends, func(end ground.Value) bool { return end.Compare(task.Start) <= 0 })
			if lane < 0 {
				lane, ends, r.Lanes = len(ends), append(ends, task.End), append(r.Lanes, nil)
			}
			words := labelsOf(task.Binding, naming)
			bar := taskBar{
				Text: strings.Join(words, " · "), Colour: cmp.Or(colours[append(words, "")[0]], colour(0)),
				Left: percent(100 * (position(task.Start) - from) / span), Width: percent(100 * (position(task.End) - position(task.Start)) / span),
			}
			if schedule.Cumulative {
				bar.Text += " ×" + task.Amount.Text()
			}
			bar.Title = fmt.Sprintf("%s: %s to %s", bar.Text, task.Start.Text(), task.End.Text())
			ends[lane], r.Lanes[lane] = task.End, append(r.Lanes[lane], bar)
		}
		if r.Lanes != nil {
			g.Resources = append(g.Resources, r)
		}
	}
	if drawn > maxTasks {
		g.Omitted = groupDigits(int64(drawn-maxTasks)) + " more tasks are left out."
	}
	return g
}

// namingVariables leaves out those that only carry a task's length or amount.
func namingVariables(tasks []ground.Task) (names []string) {
	for i, bound := range tasks[0].Binding {
		always := func(figure func(ground.Task) float64) bool {
			return !slices.ContainsFunc(tasks, func(task ground.Task) bool {
				return i >= len(task.Binding) || !task.Binding[i].Value.Kind().IsNumber() || math.Abs(position(task.Binding[i].Value)-figure(task)) > 1e-6
			})
		}
		length := always(func(task ground.Task) float64 { return position(task.End) - position(task.Start) })
		if amount := always(func(task ground.Task) float64 { return position(task.Amount) }); !length && !amount {
			names = append(names, bound.Variable)
		}
	}
	return names
}

// labelsOf returns the values of the named variables, or of all.
func labelsOf(bindings []ground.Binding, names []string) (labels []string) {
	for _, bound := range bindings {
		if names == nil || slices.Contains(names, bound.Variable) {
			labels = append(labels, render.Label(bound.Value))
		}
	}
	return labels
}

// colourByFirst gives one colour to the tasks whose names begin alike, such as the steps of a job.
func (g *gantt) colourByFirst(tasks []ground.Task, naming []string) map[string]template.CSS {
	const longestLegend = 30
	colours := map[string]template.CSS{}
	var firsts []ground.Value
	for _, task := range tasks {
		if i := slices.IndexFunc(task.Binding, func(b ground.Binding) bool { return naming == nil || b.Variable == naming[0] }); i >= 0 {
			firsts = append(firsts, task.Binding[i].Value)
		}
	}
	slices.SortFunc(firsts, ground.Value.Compare)
	for i, label := range render.Labels(slices.Compact(firsts)) {
		colours[label], g.Legend = colour(i), append(g.Legend, chip{Text: label, Colour: colour(i)})
	}
	if len(g.Legend) > longestLegend {
		g.Legend = nil
	}
	return colours
}

func ticksOf(kind ground.Kind, from, span float64) (ticks []timeTick) {
	const about = 8
	step := roundStep(span / about)
	if kind == ground.KindTime || kind == ground.KindDateTime {
		steps := []float64{1, 5, 10, 15, 30, 60, 120, 180, 360, 720, minutesPerDay * max(1, roundStep(span/about/minutesPerDay))}
		step = steps[slices.IndexFunc(steps, func(s float64) bool { return s >= span/about || s >= minutesPerDay })]
	} else if span >= 1 {
		step = math.Ceil(step)
	}
	for i := range 2 * about {
		at := (math.Ceil(from/step) + float64(i)) * step
		if at > from+span {
			break
		}
		label := strconv.FormatFloat(at, 'g', 12, 64)
		switch kind {
		case ground.KindDate:
			label = time.Unix(int64(at)*60*minutesPerDay, 0).UTC().Format("2 Jan")
		case ground.KindDateTime:
			label = strings.TrimSuffix(time.Unix(int64(at)*60, 0).UTC().Format("2 Jan 15:04"), " 00:00")
		case ground.KindTime:
			label = ground.Time(time.Duration(at) * time.Minute).Text()
		}
		ticks = append(ticks, timeTick{percent(100 * (at - from) / span), label})
	}
	return ticks
}
