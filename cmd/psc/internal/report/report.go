// Package report writes an answer as one self-contained HTML page, without scripts.
package report

import (
	"embed"
	"html/template"
	"io"
	"strconv"
	"strings"
	"sync"

	"github.com/psc-lang/psc/ground"
)

// Page is what a report shows. A part that is empty is left out.
type Page struct {
	Title   string   // the model's name
	Inputs  []string // the files and constants of the run
	Status  string   // satisfiable, optimal, unsatisfiable or unknown
	Verdict string   // the outcome in a sentence

	Places           int // every objective, bound and cost is this many decimal places too large
	Objective, Bound *int64
	Progress         []Point // each improvement of the objective, in order
	Seconds          float64 // how long the search ran
	Costs            []Cost

	Relations []ground.Relation // a solution or, with Broken, the nearest miss
	Broken    []Rule            // what the nearest miss breaks
	Graph     Graph

	Conflict []Rule
	Minimal  bool // no instance of Conflict can be spared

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
	Place, Text string
	Instances   []string
}

// Cost is one rule's share of the objective.
type Cost struct {
	Rule
	Cost int64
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
	Cards   []card
	Flags   []Figure // the relations that one word describes
	Chart   *chart
	Bars    []bar
}

// Write writes the page.
func Write(w io.Writer, page *Page) error {
	v := view{
		Page:    page,
		Summary: strings.TrimPrefix(page.Verdict, page.Status+": "),
		Drawing: draw(page.Graph, page.Relations),
		Chart:   chartOf(page),
		Bars:    barsOf(page.Costs),
	}
	for _, relation := range page.Relations {
		if len(relation.Columns) > 0 && len(relation.Rows) > 0 {
			v.Cards = append(v.Cards, cardOf(relation, v.Drawing))
		} else {
			v.Flags = append(v.Flags, flagOf(relation))
		}
	}
	own, err := pageTemplate().Clone()
	if err != nil {
		return err
	}
	return own.Funcs(template.FuncMap{"number": page.amount}).Execute(w, v)
}

// amount writes an objective, a bound or a cost.
func (p *Page) amount(n int64) string { return grouped(ground.Decimal(n, p.Places).Text()) }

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
