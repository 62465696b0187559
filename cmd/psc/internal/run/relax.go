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
	theory, err := revise.Relax(ctx, r.Problem, func(rule plcc.Rule) bool { return kept[rule] })
	if err != nil {
		return err
	}
	result, err := solveFor(ctx, timeLeft(ctx, 1, relaxTime), theory, r.Options)
	if err != nil {
		return err
	}
	r.Summary.Relaxed = output.RelaxationOf([]output.RuleInstance{})
	if len(result.Solutions) == 0 {
		result.Bound, result.Bounds = nil, nil
		r.Summary.Record(r, result)
		return nil
	}
	values := t.Evaluate(result.Solutions[0].Assignment)
	broken, _, err := brokenBy(ctx, r.Problem, values.Atoms)
	if err != nil {
		return err
	}
	relaxed, solution := output.RelaxationOf(broken), solutionOf(t, values)
	relaxed.Fewest = int64(relaxed.Count) == result.Bounds[0]
	relaxed.Least = relaxed.Fewest && result.Objectives[1] == result.Bounds[1]
	// What is left of the result speaks of the model's own objectives.
	bounds := result.Bounds[revise.RelaxedRanks:]
	result.Objective, result.Objectives, result.Bound, result.Bounds = nil, solution.Objectives, nil, nil
	if len(bounds) > 0 {
		result.Objective = &solution.Objective
	} else if relaxed.Count == 0 {
		result.Status = backends.Satisfiable
	}
	if len(bounds) > 0 && relaxed.Least {
		result.Bound = &bounds[0]
	}
	if len(bounds) > 1 && relaxed.Least {
		result.Bounds = bounds
	}
	r.Summary.Record(r, result)
	r.Summary.Relaxed = relaxed
	return r.print(solution)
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
