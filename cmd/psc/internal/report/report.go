// Package report writes an answer as one self-contained HTML page, without scripts.
package report

import (
	"embed"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/psc-lang/psc/cmd/psc/internal/render"
	"github.com/psc-lang/psc/ground"
)

// Page is what a report shows. A part that is empty is left out.
type Page struct {
	Title   string   // the model's name
	Inputs  []string // the files and constants of the run
	Status  string   // satisfiable, optimal, unsatisfiable or unknown
	Verdict string   // the outcome in a sentence

	Places           int // the objective and its bound are this many decimal places too large
	Objective, Bound *int64
	Progress         []Point // each improvement of the objective, in order
	Seconds          float64 // how long the search ran
	Costs            []Cost

	Relations []ground.Relation // a solution or, with Broken, the nearest miss
	Broken    []Rule            // what the nearest miss breaks
	GivenUp   []Rule            // what a relaxed plan breaks
	Changes   *Changes
	Schedules []ground.Schedule
	Graph     Graph

	Conflict []Rule
	Shortage string // Conflict as a sum
	Minimal  bool   // no instance of Conflict can be spared

	Figures []Figure
}

// Graph is the input's graph. An end of an edge need not be listed in Vertices.
type Graph struct {
	Vertices []ground.Value
	Edges    [][2]ground.Value
	Faulty   [][2]ground.Value // the edges that Conflict or Broken speak of
}

// Point is the objective at some time after the search began.
type Point struct {
	Seconds   float64
	Objective int64
}

// Rule is a statement of the model, and lines that describe those of its instances that matter.
type Rule struct {
	Label, Place, Text string
	Instances          []string
}

// Cost is one rule's share of the objective.
type Cost struct {
	Rule
	Cost   int64
	Places int // Cost is so many decimal places too large
	Rank   int64
}

// Figure is one labelled statistic.
type Figure struct{ Label, Value string }

//go:embed page.html page.css
var assets embed.FS

// The template is parsed on demand, since most runs write no report.
var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page.html").Funcs(template.FuncMap{
		"number": groupDigits, // Write replaces it
		"px":     func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) },
	}).ParseFS(assets, "page.html", "page.css"))
})

// view is a Page, laid out.
type view struct {
	*Page
	Summary string // the verdict, less the status that stands beside it
	Drawing drawing
	Gantts  []gantt
	Cards   []card
	Wide    bool     // it prints in landscape
	Ranked  bool     // the costs have several ranks
	Flags   []Figure // the relations that one word describes
	Chart   *chart
	Bars    []bar
}

// Write writes the page.
func Write(w io.Writer, page *Page) error {
	v := view{
		Page:    page,
		Summary: strings.TrimPrefix(strings.TrimPrefix(page.Verdict, page.Status+": "), "relaxed: "),
		Drawing: draw(page.Graph, page.Relations),
		Gantts:  ganttsOf(page.Schedules),
		Chart:   chartOf(page),
		Bars:    barsOf(page.Costs),
	}
	for _, shown := range render.Views(page.Relations) {
		if flag, short := flagOf(shown.Relation); short {
			v.Flags = append(v.Flags, flag)
		} else if !shown.Totalled {
			v.Cards = append(v.Cards, cardsOf(&shown, v.Drawing, page.Changes)...)
		}
	}
	v.Wide = len(v.Gantts) > 0 || slices.ContainsFunc(v.Cards, func(c card) bool { return strings.Contains(c.Style, "wide") })
	v.Ranked = slices.ContainsFunc(page.Costs, func(c Cost) bool { return c.Rank != page.Costs[0].Rank })
	if v.Ranked && !slices.ContainsFunc(page.Progress, func(p Point) bool { return p.Objective != page.Progress[0].Objective }) {
		v.Chart = nil // all the progress was at lower ranks
	}
	own, err := pageTemplate().Clone()
	if err != nil {
		return err
	}
	return own.Funcs(template.FuncMap{"number": page.amount}).Execute(w, v)
}

// amount writes an objective or a bound.
func (p *Page) amount(n int64) string { return grouped(ground.Decimal(n, p.Places).Text()) }

// Amount writes the cost in the model's own numbers.
func (c Cost) Amount() string { return grouped(ground.Decimal(c.Cost, c.Places).Text()) }

func groupDigits(n int64) string { return grouped(strconv.FormatInt(n, 10)) }

func grouped(number string) string {
	digits, negative := strings.CutPrefix(number, "-")
	for at := strings.IndexByte(digits+".", '.') - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if negative {
		return "−" + digits
	}
	return digits
}
