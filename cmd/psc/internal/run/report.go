package run

import (
	"context"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/report"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// explainTime is the least time that a report has for finding a conflict.
const explainTime = 10 * time.Second

// Report writes the HTML page. inputs are the run's files, then its other inputs.
func (r *Run) Report(ctx context.Context, w io.Writer, inputs []string) error {
	s := &r.Summary
	page := &report.Page{
		Title: titleOf(inputs), Inputs: inputs, Status: string(s.Status), Verdict: s.Verdict(),
		Seconds: s.Stats.SolveSeconds,
	}
	// The shards that are merged come without their problem, and their bound is their objective.
	if r.Problem != nil {
		page.Places = r.Places(0)
	} else if s.Objective != nil {
		page.Places = int(output.Number(*s.Objective).Places)
	}
	page.Objective, page.Bound = scaled(s.Objective, page.Places), scaled(s.Bound, page.Places)
	for _, figure := range s.Figures() {
		page.Figures = append(page.Figures, report.Figure(figure))
	}
	for _, step := range r.History {
		page.Progress = append(page.Progress, report.Point{Seconds: step.At.Seconds(), Objective: step.Objective})
	}
	if r.Problem != nil {
		if err := r.reportFindings(ctx, page); err != nil {
			return err
		}
	}
	return report.Write(w, page)
}

func scaled(objective *ground.Value, places int) *int64 {
	if objective == nil {
		return nil
	}
	n, _ := output.Number(*objective).Scaled(places)
	return &n
}

// titleOf is the name of the first model or, without one, of the first input.
func titleOf(inputs []string) string {
	if len(inputs) == 0 {
		return "psc"
	}
	model := slices.IndexFunc(inputs, func(name string) bool { return source.Ext(name) == ".ps" })
	return source.Stem(inputs[max(model, 0)])
}

func (r *Run) reportFindings(ctx context.Context, page *report.Page) error {
	page.Graph = graphOf(r.Problem)
	switch {
	case r.Summary.Nearest != nil:
		page.Relations, page.Broken = r.Summary.Nearest.Atoms, reportRules(r.Summary.Nearest.Broken)
		page.Graph.Faulty = edgesIn(r.Summary.Nearest.Broken)
	case r.First != nil:
		page.Relations, page.Costs = r.Problem.Names.Relations(r.First), r.costs(ctx)
		page.Schedules = r.Problem.Schedules(r.First)
		if changes := r.Summary.Changes; changes != nil {
			page.Changes = &report.Changes{From: changes.From, Removed: changes.Removed, Added: changes.Added, Outside: changes.Outside}
		}
		if r.Summary.Relaxed != nil {
			page.GivenUp = reportRules(r.Summary.Relaxed.Broken)
		} else if r.Summary.Status == backends.Optimal {
			page.Verdict += "; no solution is better"
		}
		if r.Summary.Count > 1 {
			page.Verdict += "; this is the first"
		}
	case r.Summary.Status == backends.Unsatisfiable && r.Summary.Relaxed == nil:
		return r.reportConflict(ctx, page)
	}
	return nil
}

// reportConflict bounds its search, which can be far harder than the proof was.
func (r *Run) reportConflict(ctx context.Context, page *report.Page) error {
	solving := time.Duration(r.Summary.Stats.SolveSeconds * float64(time.Second))
	ctx, cancel := context.WithTimeout(ctx, max(explainTime, 2*solving))
	defer cancel()
	explanation, err := Explain(ctx, r.Problem)
	if err != nil && ctx.Err() == nil {
		return err
	}
	page.Conflict, page.Minimal = reportRules(explanation.Rules), explanation.Minimal
	page.Graph.Faulty = edgesIn(explanation.Rules)
	if explanation.Shortage != nil {
		page.Shortage = strings.Join(explanation.Shortage.Lines(false)[1:], "\n")
	}
	if len(page.Conflict) == 0 {
		page.Verdict += "; no conflict was found in time, but psc explain can search longer"
	}
	return nil
}

// instanceLines lists more instances than a terminal has room for.
func instanceLines(rule output.RuleInstance) []string {
	const mostListed = 60
	return rule.Lines(len(rule.Instances) <= mostListed)
}

func reportRules(rules []output.RuleInstance) []report.Rule {
	var listed []report.Rule
	for _, rule := range rules {
		listed = append(listed, report.Rule{Label: rule.Label, Place: rule.Place(), Text: rule.Text, Instances: instanceLines(rule)})
	}
	return listed
}

// edgesIn returns the edges that the instances speak of, where a rule says edge(X, Y).
func edgesIn(rules []output.RuleInstance) [][2]ground.Value {
	edgeAtom := regexp.MustCompile(`\bedge\(\s*(\w+)\s*,\s*(\w+)\s*[,)]`)
	var edges [][2]ground.Value
	for _, rule := range rules {
		for _, atom := range edgeAtom.FindAllStringSubmatch(rule.Text, -1) {
			for _, instance := range rule.Instances {
				from, hasFrom := instance.Binding[atom[1]]
				if to, hasTo := instance.Binding[atom[2]]; hasFrom && hasTo {
					edges = append(edges, [2]ground.Value{from, to})
				}
			}
		}
	}
	return edges
}

// costs gives the share of the objective of every rule that can have one.
func (r *Run) costs(ctx context.Context) []report.Cost {
	problem, a := r.Problem, r.First
	whole, isSoft := hybrid.Of(problem.Theory), map[int]bool{}
	theory := whole.Skeleton()
	for _, cost := range whole.Costs() {
		isSoft[cost.Rule] = true
	}
	for run := range theory.Soft().Runs() {
		isSoft[run.Rule] = true
	}
	var costs []report.Cost
	violations := violationsOf(ctx, problem, a)
	for i, cost := range whole.Evaluate(a).RuleCosts() {
		if rule := output.RuleOf(theory.Rules()[i]); isSoft[i] || cost != 0 {
			listed := report.Rule{Label: rule.Label, Place: rule.Place(), Text: rule.Text, Instances: violations[rule]}
			rank := whole.RankOf(i)
			costs = append(costs, report.Cost{Rule: listed, Cost: whole.Ranks()[rank].Sense.Objective(cost), Places: r.Places(rank), Rank: rule.Rank})
		}
	}
	return costs
}

// violationsOf describes the violated instances of each soft rule. They are a
// detail: when they are countless or take long to trace, the costs go without them.
func violationsOf(ctx context.Context, problem *ground.Problem, a plcc.Assignment) map[output.Rule][]string {
	const mostTraced = 100_000
	theory := hybrid.Of(problem.Theory).Skeleton()
	var violated []int
	for clause := range theory.Soft().Violated(a) {
		// A term of minimize or maximize is a soft clause too, but nothing that was broken.
		if strings.HasPrefix(theory.Rules()[theory.Soft().Rule(clause)].Text, "soft") {
			violated = append(violated, clause)
		}
	}
	if len(violated) == 0 || len(violated) > mostTraced {
		return nil
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), traceTime)
	defer cancel()
	instances, err := problem.TraceSoft(grace, violated)
	if err != nil {
		return nil
	}
	lines := map[output.Rule][]string{}
	for _, rule := range output.ByRule(instances) {
		lines[rule.Rule] = instanceLines(rule)
	}
	return lines
}

// graphOf returns vtx and edge, whichever kind of file they came from.
func graphOf(problem *ground.Problem) report.Graph {
	var graph report.Graph
	edges, _ := problem.Data("edge")
	if len(edges) == 0 || len(edges[0]) < 2 || len(edges[0]) > 3 {
		return graph
	}
	for _, edge := range edges {
		graph.Edges = append(graph.Edges, [2]ground.Value(edge))
	}
	if vertices, _ := problem.Data("vtx"); len(vertices) > 0 && len(vertices[0]) == 1 {
		graph.Vertices = slices.Concat(vertices...)
	}
	return graph
}
