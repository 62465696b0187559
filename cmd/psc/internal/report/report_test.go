package report

import (
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/psc-lang/psc/ground"
)

func ints(numbers ...int64) []ground.Value {
	values := make([]ground.Value, len(numbers))
	for i, n := range numbers {
		values[i] = ground.Int(n)
	}
	return values
}

// ring returns the cycle through 1..n.
func ring(n int64) Graph {
	var graph Graph
	for v := range n {
		graph.Vertices = append(graph.Vertices, ground.Int(v+1))
		graph.Edges = append(graph.Edges, [2]ground.Value(ints(v+1, (v+1)%n+1)))
	}
	return graph
}

func html(t *testing.T, page *Page) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, page); err != nil {
		t.Fatal(err)
	}
	for _, fault := range []string{"ZgotmplZ", "NaN", "Inf", "%!"} {
		if strings.Contains(out.String(), fault) {
			t.Errorf("the page holds %s", fault)
		}
	}
	return out.String()
}

const markup = `</title></style><script>document.body.remove()</script><img src=x>"'&`

// fullPage has every part, and markup wherever a user's text can go.
func fullPage() *Page {
	name, other := ground.Symbol(markup), ground.Symbol("b")
	column := ground.Column{Name: markup, Domain: []ground.Value{name, other}}
	rule := Rule{markup, markup, markup, []string{markup}}
	page := &Page{
		Title: markup, Inputs: []string{markup}, Status: "optimal", Verdict: markup,
		Objective: new(int64(1234)), Bound: new(int64(1000)), Seconds: 2,
		Progress: []Point{{0.001, 5000}, {0.5, 1234}}, Costs: []Cost{{Rule: rule, Cost: -3}, {Rule: rule, Cost: 1237}},
		Graph:    Graph{Edges: [][2]ground.Value{{name, other}, {name, name}}},
		Conflict: []Rule{rule}, Broken: []Rule{rule}, Figures: []Figure{{markup, markup}},
	}
	bound := []ground.Binding{{Variable: "J", Value: name}}
	page.Schedules = []ground.Schedule{{Binding: bound, Tasks: []ground.Task{{Binding: bound, End: ground.Int(3)}}}}
	page.GivenUp, page.Changes = page.Broken, &Changes{From: markup, Outside: []string{markup}}
	for arity := range 5 {
		page.Relations = append(page.Relations, ground.Relation{
			Name: markup + strconv.Itoa(arity), Columns: slices.Repeat([]ground.Column{column}, arity),
			Rows: [][]ground.Value{slices.Repeat([]ground.Value{name}, arity)},
		})
	}
	page.Relations = append(page.Relations, ground.Relation{
		Name: markup, Columns: []ground.Column{column, {Name: markup}}, Rows: [][]ground.Value{{other, ground.Symbol(markup + "c")}},
	})
	return page
}

func TestUsersTextStaysText(t *testing.T) {
	page := html(t, fullPage())
	if strings.Contains(page, "<script") || strings.Contains(page, "<img") || strings.Count(page, "</style>") != 1 {
		t.Error("markup got through")
	}
	for _, part := range []string{"&lt;script&gt;", `id="conflict"`, `id="broken"`, `id="given-up"`, `id="changes"`, `class="gantt"`, `id="graph"`, `id="progress"`, `id="costs"`, `class="classes`, "<dd>1,234</dd>", "−3"} {
		if !strings.Contains(page, part) {
			t.Errorf("the page lacks %s", part)
		}
	}
	if page != html(t, fullPage()) {
		t.Error("two runs differ")
	}
}

func TestEmptyPartsAreLeftOut(t *testing.T) {
	if page := html(t, &Page{Status: "unknown"}); strings.Contains(page, "<section") {
		t.Errorf("got %s", page)
	}
}

func TestFailedWriteIsAnError(t *testing.T) {
	r, w := io.Pipe()
	if err := errors.Join(r.Close(), Write(w, fullPage())); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestChartStaysInItsPlot(t *testing.T) {
	for _, progress := range [][]Point{
		{{0, 0}}, {{0.2, 7}, {0.2, 8}}, {{1e-4, -3}, {900, -4711}},
		{{1, math.MaxInt64}, {2, math.MinInt64}}, {{1, math.MaxInt64}, {2, math.MaxInt64 - 1}},
	} {
		page := &Page{Progress: progress}
		html(t, page)
		c := chartOf(page)
		if len(c.Dots) != len(progress) || len(c.YTicks) == 0 || len(c.YTicks) > 7 || len(c.XTicks) < 2 {
			t.Errorf("%v: got %+v", progress, c)
		}
		for _, d := range c.Dots {
			if d.X < c.Left || d.X > plotRight+0.01 || d.Y < plotTop || d.Y > plotBottom {
				t.Errorf("%v: a dot at %v", progress, d.point)
			}
		}
	}
}

func TestOverlayGoesByShape(t *testing.T) {
	graph := ring(4)
	vtx, two := ground.Column{Name: "vtx", Domain: graph.Vertices}, ground.Column{Name: "two", Domain: ints(1, 2)}
	step := ground.Column{Name: "step", Domain: graph.Vertices}
	for _, c := range []struct {
		columns                  []ground.Column
		rows                     []int64
		chosen, coloured, traced int
	}{
		{[]ground.Column{vtx}, []int64{1, 3}, 2, 0, 0},
		{[]ground.Column{two}, []int64{1}, 0, 0, 0},
		{[]ground.Column{vtx, two}, []int64{1, 2, 2, 1, 3, 2, 4, 1}, 0, 4, 0},
		{[]ground.Column{two, vtx}, []int64{1, 2, 1, 4}, 0, 2, 0},
		{[]ground.Column{vtx, two}, []int64{1, 1, 1, 2}, 0, 0, 0},
		{[]ground.Column{vtx, vtx}, []int64{2, 1, 3, 4}, 0, 0, 2},
		{[]ground.Column{vtx, vtx}, []int64{1, 3, 1, 2}, 0, 0, 0},
		{[]ground.Column{vtx, vtx, two}, []int64{1, 2, 1, 2, 3, 2, 3, 4, 1}, 0, 0, 3},
		{[]ground.Column{step, vtx}, []int64{1, 2, 2, 1, 3, 4, 4, 3}, 0, 0, 4},
		{[]ground.Column{step, vtx}, []int64{1, 1, 2, 3, 3, 2, 4, 4}, 0, 4, 0},
	} {
		rows := slices.Collect(slices.Chunk(ints(c.rows...), len(c.columns)))
		page := html(t, &Page{Graph: graph, Relations: []ground.Relation{{Name: "p", Columns: c.columns, Rows: rows}}})
		got := [3]int{strings.Count(page, `class="chosen filled"`), strings.Count(page, `style="fill:`), strings.Count(page, `<path class="chosen"`)}
		if want := [3]int{c.chosen, c.coloured, c.traced}; got != want {
			t.Errorf("%v: got %v, want %v", rows, got, want)
		}
	}
}

func TestLayoutUntanglesAndSeparates(t *testing.T) {
	graph := ring(30)
	graph.Vertices = append(graph.Vertices, ints(31, 32)...)
	for leaf := range int64(40) {
		graph.Edges = append(graph.Edges, [2]ground.Value(ints(100, 101+leaf)))
	}
	d := draw(graph, nil)
	for i, a := range d.Vertices {
		for _, b := range d.Vertices[:i] {
			if a.distance(b.point) < 2*d.Radius {
				t.Errorf("%s covers %s", a.Label, b.Label)
			}
		}
	}
	var places []point
	var edges []spring
	for i, v := range draw(ring(30), nil).Vertices {
		places, edges = append(places, v.point), append(edges, spring{a: i, b: (i + 1) % 30})
	}
	if clutter := clutterOf(places, edges); clutter != 0 {
		t.Errorf("a ring has clutter %d", clutter)
	}
}

func TestLargeAnswersAreCutWithANote(t *testing.T) {
	graph := ring(maxShown + 5)
	relation := ground.Relation{Name: "p", Columns: []ground.Column{{Name: "vtx"}}, Rows: slices.Collect(slices.Chunk(graph.Vertices, 1))}
	page := html(t, &Page{Graph: graph, Relations: []ground.Relation{relation}})
	if !strings.Contains(page, "not drawn") || strings.Contains(page, "<svg") || !strings.Contains(page, "5 more values") {
		t.Error("no note")
	}
}
