package output

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
)

// Rule is a statement of the model and its place.
type Rule struct {
	File  string `json:"file"`
	Line  int    `json:"line"`
	Col   int    `json:"col"`
	Text  string `json:"text"`
	Via   string `json:"via,omitempty"`
	Label string `json:"label,omitempty"`
	Rank  int64  `json:"rank,omitempty"`
}

// RuleOf gives a rule its JSON names.
func RuleOf(rule plcc.Rule) Rule { return Rule(rule) }

// Place says where the rule stands. For a schema's rule, the user's apply comes first.
func (r Rule) Place() string {
	if r.Via != "" {
		applies := strings.Split(r.Via, " via ")
		return applies[len(applies)-1] + " (from " + plcc.Rule(r).Place() + ")"
	}
	return plcc.Rule(r).Place()
}

// Title is the rule's label, if it has one, and its place.
func (r Rule) Title() string {
	if r.Label == "" {
		return r.Place()
	}
	return r.Label + " (" + r.Place() + ")"
}

// RuleInstance is one rule with those of its instances that matter.
type RuleInstance struct {
	Rule
	Instances []Instance `json:"instances"`
}

// Instance is a rule with values for its variables.
type Instance struct {
	Binding map[string]ground.Value `json:"binding"`
	Clause  string                  `json:"clause"`
	Reason  string                  `json:"reason,omitempty"`
	Miss    *ground.Value           `json:"miss,omitempty"` // by how much a sum, a comparison or a resource is out

	variables []string // in the rule's order
}

// ByRule groups traced clauses, given in ascending order, by instance and by rule.
// Of clauses that an assignment violates, it takes the problem's Misses too.
func ByRule(instances []ground.Instance, misses ...ground.Value) []RuleInstance {
	rules := []RuleInstance{}
	index := map[plcc.Rule]int{}
	for i, traced := range instances {
		if _, seen := index[traced.Rule]; !seen {
			index[traced.Rule] = len(rules)
			rules = append(rules, RuleInstance{Rule: RuleOf(traced.Rule)})
		}
		rule := &rules[index[traced.Rule]]
		if i > 0 && instances[i-1].First == traced.First {
			rule.Instances[len(rule.Instances)-1].Clause += " " + traced.Clause
			continue
		}
		instance := Instance{Binding: map[string]ground.Value{}, Clause: traced.Clause, Reason: traced.Reason}
		if i < len(misses) && misses[i] != ground.Int(0) {
			instance.Miss = &misses[i]
		}
		for _, bound := range traced.Binding {
			instance.Binding[bound.Variable] = bound.Value
			instance.variables = append(instance.variables, bound.Variable)
		}
		rule.Instances = append(rule.Instances, instance)
	}
	return rules
}

// Heading returns the rule's label, place and source, indented after the first line.
func (r Rule) Heading() []string {
	if r.Text == "" {
		return []string{r.Place()}
	}
	lines := strings.Split(r.Place()+": "+strings.ReplaceAll(r.Text, "\n", "\n    "), "\n")
	if r.Label == "" {
		return lines
	}
	return append([]string{r.Label}, indented(lines)...)
}

// InstanceLines lists each rule with its instances below it.
func InstanceLines(rules []RuleInstance, all bool) []string {
	var lines []string
	for _, rule := range rules {
		lines = slices.Concat(lines, rule.Heading(), indented(rule.Lines(all)))
	}
	return lines
}

// Lines describes the instances: each one or, when they are many and not all
// are asked for, the values of each variable and the first few.
func (r RuleInstance) Lines(all bool) []string {
	const many, few = 12, 3
	var lines []string
	listed := r.Instances
	if !all && len(listed) > many {
		listed = listed[:few]
		lines = append(lines, Count(len(r.Instances), "instance")+r.ranges()+", such as")
	}
	for _, instance := range listed {
		lines = append(lines, instance.describe())
	}
	return lines
}

// describe gives the variables' values or, without variables, the clause itself.
func (i Instance) describe() string {
	var pairs []string
	for _, variable := range i.variables {
		pairs = append(pairs, variable+" = "+i.Binding[variable].String())
	}
	text := strings.Join(pairs, ", ")
	switch {
	case text == "":
		text = cmp.Or(i.Reason, shortened(i.Clause))
	case i.Reason != "":
		text += ": " + i.Reason
	}
	if i.Miss != nil {
		text += ": out by " + i.Miss.Text()
	}
	return text
}

func (r RuleInstance) ranges() string {
	var parts []string
	for _, variable := range r.Instances[0].variables {
		var values []ground.Value
		seen := map[ground.Value]bool{}
		for _, instance := range r.Instances {
			if value := instance.Binding[variable]; !seen[value] {
				seen[value], values = true, append(values, value)
			}
		}
		parts = append(parts, variable+" "+valueSet(values))
	}
	if len(parts) == 0 {
		return ""
	}
	return " with " + strings.Join(parts, ", ")
}

func valueSet(values []ground.Value) string {
	if len(values) == 1 {
		return "= " + values[0].String()
	}
	const most = 12
	parts := rangesOf(values)
	if len(parts) > most {
		parts = append(parts[:most], fmt.Sprintf("... (%d values)", len(values)))
	}
	return "in {" + strings.Join(parts, ", ") + "}"
}

// Ranges writes distinct values as in "1..5, 9, mon". Symbols keep their order.
func Ranges(values []ground.Value) string { return strings.Join(rangesOf(values), ", ") }

func rangesOf(values []ground.Value) []string {
	var ordered []ground.Value
	var parts, symbols []string
	for _, value := range values {
		if value.Kind() == ground.KindSymbol {
			symbols = append(symbols, value.String())
		} else {
			ordered = append(ordered, value)
		}
	}
	slices.SortFunc(ordered, ground.Value.Compare)
	for first := 0; first < len(ordered); {
		last := first
		for last+1 < len(ordered) && follows(ordered[last+1], ordered[last]) {
			last++
		}
		if last-first < 2 {
			last, parts = first, append(parts, ordered[first].String())
		} else {
			parts = append(parts, fmt.Sprintf("%v..%v", ordered[first], ordered[last]))
		}
		first = last + 1
	}
	return append(parts, symbols...)
}

// follows reports whether a value is the next integer or the next day after another.
func follows(value, other ground.Value) bool {
	if day, _ := other.Date(); other.Kind() == ground.KindDate {
		return value == ground.Date(day.AddDate(0, 0, 1))
	}
	n, isInt := other.Int()
	return isInt && value == ground.Int(n+1)
}
