package output

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
)

// Stats is the size of a job and the work that it took.
type Stats struct {
	Atoms         int64   `json:"atoms"`
	Clauses       int64   `json:"clauses"`
	GroundSeconds float64 `json:"ground_seconds"`
	SolveSeconds  float64 `json:"solve_seconds"`
	Flips         int64   `json:"flips"`
	Tries         int64   `json:"tries"`
	Decisions     int64   `json:"decisions"`
	Conflicts     int64   `json:"conflicts"`
	Propagations  int64   `json:"propagations"`
	Depth         int64   `json:"depth,omitempty"`
	Unsatisfied   *int64  `json:"unsatisfied,omitempty"`

	Winner    string      `json:"winner,omitempty"`
	Structure []string    `json:"structure,omitempty"`
	Rules     []RuleStats `json:"rules,omitempty"`
}

// RuleStats is the grounder's work on one rule.
type RuleStats struct {
	Rule
	Bindings int64   `json:"bindings"`
	Clauses  int64   `json:"clauses"`
	Rows     int64   `json:"rows"`
	Seconds  float64 `json:"seconds"`
}

// Seconds rounds a duration to microseconds.
func Seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }

// RuleStatsOf converts the grounder's statistics.
func RuleStatsOf(stats []ground.RuleStats) []RuleStats {
	var rules []RuleStats
	for _, s := range stats {
		rules = append(rules, RuleStats{RuleOf(s.Rule), s.Bindings, s.Clauses, s.Rows, Seconds(s.Time)})
	}
	return rules
}

// Record copies the end of a search into the summary.
func (s *Summary) Record(scale Scale, r *backends.Result) {
	s.Status, s.Count, s.Exhausted, s.Backend = r.Status, r.Count, r.Exhausted, r.Backend
	s.Objective, s.Bound = Objective(scale, r.Objective), Objective(scale, r.Bound)
	s.Objectives, s.Bounds = Objectives(scale, r.Objectives), Objectives(scale, r.Bounds)
	stats := &s.Stats
	stats.SolveSeconds, stats.Flips, stats.Tries = Seconds(r.Elapsed), r.Flips, r.Tries
	stats.Decisions, stats.Conflicts, stats.Propagations, stats.Depth = r.Decisions, r.Conflicts, r.Propagations, r.Depth
	stats.Unsatisfied, stats.Winner, stats.Structure = r.Unsatisfied, r.Winner, r.Structure
}

// Figure is one labelled statistic.
type Figure struct{ Label, Value string }

// Figures lists the statistics that apply to this run.
func (s *Summary) Figures() []Figure {
	stats := &s.Stats
	figures := []Figure{
		{"back end", s.Backend},
		{"atoms", fmt.Sprint(stats.Atoms)},
		{"clauses", fmt.Sprint(stats.Clauses)},
		{"grounding", fmt.Sprintf("%.3f s", stats.GroundSeconds)},
		{"solving", fmt.Sprintf("%.3f s", stats.SolveSeconds)},
	}
	for _, counter := range []struct {
		label string
		value int64
	}{
		{"tries", stats.Tries}, {"flips", stats.Flips}, {"decisions", stats.Decisions},
		{"conflicts", stats.Conflicts}, {"propagations", stats.Propagations}, {"depth", stats.Depth},
	} {
		if counter.value != 0 {
			figures = append(figures, Figure{counter.label, fmt.Sprint(counter.value)})
		}
	}
	for _, found := range stats.Structure {
		figures = append(figures, Figure{"structure", found})
	}
	if stats.Winner != "" {
		figures = append(figures, Figure{"winner", stats.Winner})
	}
	return figures
}

func (s *Summary) statLines() []string {
	var lines []string
	for _, figure := range s.Figures() {
		lines = append(lines, fmt.Sprintf("%-13s %s", figure.Label, figure.Value))
	}
	return append(lines, RuleTable(s.Stats.Rules)...)
}

// RuleTable lays out each rule's work, a line a rule.
func RuleTable(rules []RuleStats) []string {
	if len(rules) == 0 {
		return nil
	}
	lines := []string{fmt.Sprintf("%12s %10s %10s %8s  %s", "bindings", "clauses", "rows", "seconds", "rule")}
	for _, r := range rules {
		lines = append(lines, fmt.Sprintf("%12d %10d %10d %8.3f  %s: %s", r.Bindings, r.Clauses, r.Rows, r.Seconds, r.Place(), shortened(cmp.Or(r.Label, r.Text))))
	}
	return lines
}

func shortened(text string) string {
	const most = 72
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > most {
		return string(runes[:most-3]) + "..."
	}
	return string(runes)
}

// Add counts the work of a further search.
func (s *Stats) Add(r *backends.Result) {
	s.SolveSeconds = Seconds(time.Duration(s.SolveSeconds*float64(time.Second)) + r.Elapsed)
	s.Flips, s.Tries = s.Flips+r.Flips, s.Tries+r.Tries
	s.Decisions, s.Conflicts, s.Propagations = s.Decisions+r.Decisions, s.Conflicts+r.Conflicts, s.Propagations+r.Propagations
}
