package output

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/psc-lang/psc/backends"

	"github.com/psc-lang/psc/ground"
)

// Finding is an Explanation or a Verification.
type Finding interface {
	lines(all bool) []string
}

// Write prints a finding as "json" or as text. Unless all is set, text
// summarises a rule's instances when they are many.
func Write(w io.Writer, format string, finding Finding, all bool) error {
	if format == "json" {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(finding)
	}
	_, err := io.WriteString(w, strings.Join(finding.lines(all), "\n")+"\n")
	return err
}

// Explanation is the answer of psc explain.
type Explanation struct {
	Status   backends.Status `json:"status"`
	Minimal  bool            `json:"minimal"`
	Rules    []RuleInstance  `json:"rules"`
	Shortage *Shortage       `json:"shortage,omitempty"`

	Stopped string `json:"-"`
}

// Unexplained returns the explanation of a search that established nothing.
func Unexplained() *Explanation {
	return &Explanation{Status: backends.Unknown, Rules: []RuleInstance{}}
}

func (e *Explanation) lines(all bool) []string {
	switch e.Status {
	case backends.Satisfiable:
		return []string{"There is no conflict: a solution exists."}
	case backends.Unknown:
		return []string{"Neither a conflict nor a solution was found: " + e.Stopped + "."}
	}
	heading := fmt.Sprintf("There is no solution, because these %d rules conflict:", len(e.Rules))
	if len(e.Rules) == 1 {
		heading = "There is no solution, because this rule cannot hold:"
	}
	lines := []string{heading, ""}
	for _, rule := range e.Rules {
		lines = append(lines, rule.Heading()...)
	}
	lines = append(lines, "", "The conflict has "+Count(countInstances(e.Rules), "instance")+":", "")
	for _, rule := range e.Rules {
		lines = append(append(lines, rule.Title()), indented(rule.Lines(all))...)
	}
	if e.Shortage != nil {
		lines = append(lines, e.Shortage.Lines(all)...)
	}
	if e.Minimal {
		return append(lines, "", "It is minimal: without any one instance, the others can hold together.")
	}
	reason := e.Stopped
	if reason == "" && e.Shortage != nil {
		reason = "these instances are enough for the shortage, but fewer may conflict for a subtler reason"
	}
	return append(lines, "", "It may not be minimal: "+cmp.Or(reason, "psc did not prove that each instance is needed")+".")
}

// Verification is the answer of psc verify.
type Verification struct {
	Valid      bool           `json:"valid"`
	Objective  *ground.Value  `json:"objective,omitempty"`
	Objectives []ground.Value `json:"objectives,omitempty"` // with several ranks
	// Solutions is how many the file holds. The rest speaks of Solution: the
	// first that fails, or else the last.
	Solutions int            `json:"solutions"`
	Solution  int            `json:"solution"`
	Broken    []RuleInstance `json:"broken"`
	Outside   []string       `json:"outside"` // true atoms that the model's domains lack
	// Of the shown definitions and quantities, these are the rows that the file has
	// though its decisions do not give them, and the reverse.
	Unfounded []string `json:"unfounded,omitempty"`
	Omitted   []string `json:"omitted,omitempty"`
}

func (v *Verification) lines(all bool) []string {
	subject := "the solution"
	if v.Solutions > 1 {
		subject = fmt.Sprintf("solution %d of %d", v.Solution, v.Solutions)
	}
	var lines []string
	switch {
	case v.Valid && v.Solutions > 1:
		lines = []string{fmt.Sprintf("valid: all %d solutions hold", v.Solutions)}
	case v.Valid:
		lines = []string{"valid: the solution holds"}
	case len(v.Broken) > 0:
		lines = []string{fmt.Sprintf("invalid: %s breaks %s of %s", subject, Count(countInstances(v.Broken), "instance"), Count(len(v.Broken), "rule"))}
	case len(v.Outside) == 0:
		lines = []string{fmt.Sprintf("invalid: %s disagrees with what follows from its decisions", subject)}
	default:
		lines = []string{fmt.Sprintf("invalid: %s has %s that cannot be true", subject, Count(len(v.Outside), "atom"))}
	}
	for _, atom := range v.Outside {
		lines = append(lines, atom+" is outside its predicate's domain")
	}
	for _, atom := range v.Unfounded {
		lines = append(lines, atom+" does not follow from the decisions")
	}
	for _, atom := range v.Omitted {
		lines = append(lines, atom+" follows from the decisions, but is missing")
	}
	lines = append(lines, InstanceLines(v.Broken, all)...)
	if v.Objective != nil {
		lines = append(lines, "objective: "+byRank(v.Objective, v.Objectives))
	}
	return lines
}

func countInstances(rules []RuleInstance) int {
	total := 0
	for _, rule := range rules {
		total += len(rule.Instances)
	}
	return total
}

func indented(lines []string) []string {
	for i := range lines {
		lines[i] = "  " + lines[i]
	}
	return lines
}
