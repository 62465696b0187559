package output

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
)

// Changes is how a solution differs from the earlier one in a file.
type Changes struct {
	From    string   `json:"from"`
	Removed Atoms    `json:"removed"`
	Added   Atoms    `json:"added"`
	Outside []string `json:"outside,omitempty"` // removed too, since no domain holds them any more
}

// Phrase counts the changes.
func (c *Changes) Phrase() string {
	removed, added := len(c.Removed.Texts(nil))+len(c.Outside), len(c.Added.Texts(nil))
	if removed+added == 0 {
		return "no change from " + c.From
	}
	return fmt.Sprintf("%d removed from %s and %d added", removed, c.From, added)
}

// Lines lists the changes.
func (c *Changes) Lines(names *ground.Names) (lines []string) {
	for _, atom := range slices.Concat(c.Outside, c.Removed.Texts(names)) {
		lines = append(lines, "- "+atom)
	}
	for _, atom := range c.Added.Texts(names) {
		lines = append(lines, "+ "+atom)
	}
	return lines
}

// Texts writes each atom as the model would.
func (atoms Atoms) Texts(names *ground.Names) (texts []string) {
	for _, relation := range atoms {
		for _, row := range relation.Rows {
			texts = append(texts, string(names.AppendAtom(nil, relation.Name, row)))
		}
	}
	return texts
}

// Relaxation is what a plan of psc relax gives up.
type Relaxation struct {
	Count  int            `json:"count"`
	Fewest bool           `json:"fewest"` // it is proved that no plan gives up fewer instances
	Least  bool           `json:"least"`  // nor as many, and misses them by less
	Broken []RuleInstance `json:"broken"`
}

// RelaxationOf counts the instances that a plan breaks.
func RelaxationOf(broken []RuleInstance) *Relaxation {
	return &Relaxation{Count: countInstances(broken), Broken: broken}
}

func (s *Summary) relaxedVerdict() string {
	r := s.Relaxed
	text := "relaxed: gave up " + Count(r.Count, "instance") + " of " + Count(len(r.Broken), "rule")
	switch {
	case s.Status == backends.Unsatisfiable:
		return "unsatisfiable: the rules that are kept have no solution"
	case s.Status == backends.Unknown:
		return "unknown: no plan found"
	case r.Count == 0:
		return string(s.Status) + ": nothing needs to be given up, " + s.finding()
	case r.Least:
		text += ", the fewest possible"
	case r.Fewest:
		text += ", the fewest possible, though perhaps not by the least"
	default:
		text += ", not proved to be the fewest"
	}
	if s.Objective != nil {
		text += "; " + s.objectivePhrase()
	}
	return text
}
