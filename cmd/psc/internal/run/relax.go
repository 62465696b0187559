package run

import (
	"context"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/revise"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// relaxTime ends a search without a time limit: with every rule soft, a proof is often out of reach.
const relaxTime = 10 * time.Second

// Relax prints the plan that gives up the fewest instances of the rules that are not at the places to keep.
func (r *Run) Relax(ctx context.Context, keep []string) error {
	t := hybrid.Of(r.Problem.Theory)
	kept, err := keptRules(t.Skeleton().Rules(), keep)
	if err != nil {
		return err
	}
	relaxation, err := revise.Relax(ctx, r.Problem, func(rule plcc.Rule) bool { return kept[rule] })
	if err != nil {
		return err
	}
	fewest, err := solveFor(ctx, timeLeft(ctx, 2, relaxTime/2), relaxation.Fewest, r.Options)
	if err != nil {
		return err
	}
	r.Summary.Status, r.Summary.Count, r.Summary.Backend = fewest.Status, fewest.Count, fewest.Backend
	r.Summary.Stats.Add(fewest)
	if r.Summary.Relaxed = output.RelaxationOf([]output.RuleInstance{}); fewest.Count == 0 {
		return nil
	}
	least, err := r.missByLeast(ctx, relaxation, fewest)
	if err != nil {
		return err
	}
	values := t.Evaluate(append(least.Solutions, fewest.Solutions...)[0].Assignment)
	broken, _, err := brokenBy(ctx, r.Problem, values.Atoms, traceTime)
	if err != nil {
		return err
	}
	solution, relaxed := solutionOf(t, values), output.RelaxationOf(broken)
	relaxed.Fewest = int64(relaxed.Count) == *fewest.Bound
	relaxed.Least = relaxed.Fewest && (relaxed.Count == 0 || least.Count > 0 && *least.Objective == *least.Bound)
	r.recordRelaxed(relaxed, solution, least)
	return r.print(solution)
}

// missByLeast is the second step. If ctx ends first, its result is empty.
func (r *Run) missByLeast(ctx context.Context, relaxation *revise.Relaxation, fewest *backends.Result) (*backends.Result, error) {
	theory, start, err := relaxation.Least(ctx, fewest.Solutions[0].Assignment)
	if ctx.Err() != nil {
		return &backends.Result{}, nil //nolint:nilerr // the first step's plan stands
	}
	if err != nil {
		return nil, err
	}
	return solveFor(ctx, timeLeft(ctx, 1, max(relaxTime-fewest.Elapsed, relaxTime/2)), theory, withStart(r.Options, start))
}

// recordRelaxed gives the summary the model's own objectives.
func (r *Run) recordRelaxed(relaxed *output.Relaxation, solution backends.Solution, least *backends.Result) {
	s, optimising := &r.Summary, r.Problem.Theory.Sense() != plcc.Satisfy
	s.Stats.Add(least)
	s.Relaxed, s.Status = relaxed, backends.Satisfiable
	if relaxed.Fewest && least.Status == backends.Optimal && (optimising || relaxed.Count > 0) {
		s.Status = backends.Optimal
	}
	if optimising {
		s.Objective, s.Objectives = output.Objective(r, &solution.Objective), output.Objectives(r, solution.Objectives)
	}
	if relaxed.Least && least.Count > 0 && optimising {
		bounds := output.Objectives(r, least.Bounds[1:])
		if s.Bound = &bounds[0]; len(bounds) > 1 {
			s.Bounds = bounds
		}
	}
}

// lineRange is some lines of a file.
type lineRange struct {
	file        string
	first, last int
}

// parseLines reads FILE, FILE:LINE, FILE:LINE:COLUMN or FILE:FIRST-LAST.
func parseLines(pattern *regexp.Regexp, text string) lineRange {
	parts := pattern.FindStringSubmatch(text)
	if parts == nil {
		return lineRange{text, 0, math.MaxInt}
	}
	first, _ := strconv.Atoi(parts[2])
	last, _ := strconv.Atoi(parts[3])
	return lineRange{parts[1], first, max(first, last)}
}

// meets lets a file go by the end of its path.
func (l lineRange) meets(other lineRange) bool {
	slashed := func(path string) string { return "/" + filepath.ToSlash(filepath.Clean(path)) }
	mine, errMine := filepath.Abs(l.file)
	theirs, errTheirs := filepath.Abs(other.file)
	sameFile := errMine == nil && errTheirs == nil && mine == theirs || strings.HasSuffix(slashed(other.file), slashed(l.file))
	return sameFile && l.first <= other.last && other.first <= l.last
}

// keptRules finds the rules at the places. A schema's rule is also at each apply that led to it.
func keptRules(rules []plcc.Rule, places []string) (map[plcc.Rule]bool, error) {
	pattern, kept := regexp.MustCompile(`^(.+?):(\d+)(?:-(\d+)|:\d+)?$`), map[plcc.Rule]bool{}
	for _, place := range places {
		wanted, found := parseLines(pattern, place), false
		for _, rule := range rules {
			at := []lineRange{{rule.File, rule.Line, rule.Line + strings.Count(rule.Text, "\n")}}
			for apply := range strings.SplitSeq(rule.Via, " via ") {
				at = append(at, parseLines(pattern, apply))
			}
			if slices.ContainsFunc(at, func(l lineRange) bool { return l.file != "" && wanted.meets(l) }) {
				kept[rule], found = true, true
			}
		}
		if !found {
			return nil, source.Diagnostic{Message: "--keep " + place + ": no rule about decisions is there", Hint: "give a rule's place as psc prints it, as in --keep rota.ps:12"}
		}
	}
	return kept, nil
}
