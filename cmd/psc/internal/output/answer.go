// Package output prints answers: solutions as they arrive, then a summary.
// The JSON names here are a promise to scripts.
package output

import (
	"fmt"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
)

// Model is one solution.
type Model struct {
	Atoms      Atoms          `json:"atoms"`
	Objective  *ground.Value  `json:"objective,omitempty"`
	Objectives []ground.Value `json:"objectives,omitempty"` // with several ranks

	// Bits is the whole assignment, which a cluster's task reports so that it
	// can be checked again.
	Bits       string          `json:"assignment,omitempty"`
	Assignment plcc.Assignment `json:"-"` // of the public atoms; only the dimacs format needs it
}

// Summary is everything in an answer but its solutions.
type Summary struct {
	Status     backends.Status `json:"status"`
	Count      int64           `json:"count"`
	Exhausted  bool            `json:"exhausted"`
	Objective  *ground.Value   `json:"objective,omitempty"`
	Bound      *ground.Value   `json:"bound,omitempty"`
	Objectives []ground.Value  `json:"objectives,omitempty"` // with several ranks, the highest first
	Bounds     []ground.Value  `json:"bounds,omitempty"`
	Backend    string          `json:"backend,omitempty"`
	Shard      *Shard          `json:"shard,omitempty"`
	Nearest    *Nearest        `json:"nearest,omitempty"`
	Changes    *Changes        `json:"changes,omitempty"` // of the first solution, with --close-to
	Relaxed    *Relaxation     `json:"relaxed,omitempty"`
	Ranked     int64           `json:"ranked,omitempty"`   // with --ranked, how many of the first solutions are proved to be the best
	Distance   int64           `json:"distance,omitempty"` // with --diverse, between the two nearest solutions
	Stats      Stats           `json:"stats"`

	Stopped string `json:"-"` // what ended the search early, as a phrase
}

// Shard says which part of which job an answer covers.
type Shard struct {
	Version int    `json:"version"` // of this object
	Index   int    `json:"index"`
	Count   int    `json:"count"`
	Theory  string `json:"theory"` // a digest of the theory, its names and how it was cut
	Sense   string `json:"sense"`  // satisfy, minimize or maximize
	// Senses has, with several ranks, the sense of each.
	Senses  []string `json:"senses,omitempty"`
	Wanted  int64    `json:"wanted"` // the -n of the run
	Settled bool     `json:"settled"`
	// Temporal lists each predicate's columns that hold dates or times, which JSON has as strings.
	Temporal map[string][]int `json:"temporal,omitempty"`
}

// Nearest is an assignment that is no solution, and what it breaks.
type Nearest struct {
	Atoms  Atoms          `json:"atoms"`
	Broken []RuleInstance `json:"broken"`
}

// Count writes a number with its noun: 1 atom, 2 atoms.
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Verdict is the summary in one sentence.
func (s *Summary) Verdict() string {
	var text string
	if s.Relaxed != nil {
		text = s.relaxedVerdict()
	} else {
		text = string(s.Status) + ": " + s.finding()
	}
	if s.Distance > 0 {
		text += "; any two differ in at least " + Count(s.Distance, "atom")
	}
	if s.Changes != nil {
		text += "; " + s.Changes.Phrase()
	}
	if s.Stopped != "" {
		text += "; " + s.Stopped
	}
	return text
}

func (s *Summary) finding() string {
	switch {
	case s.Status == backends.Unsatisfiable:
		return "no solution exists"
	case s.Shard != nil && s.Shard.Count > 1:
		return s.shardFinding()
	case s.Status == backends.Unknown:
		return "no solution found" + s.boundPhrase() + s.missPhrase()
	case s.Ranked > 0 && s.Ranked < s.Count:
		return s.objectivePhrase() + ", " + s.countPhrase() + ", in order; the last is not proved to be the next best"
	case s.Ranked > 1:
		return s.objectivePhrase() + ", " + s.countPhrase() + ", in order"
	case s.Status == backends.Optimal && (s.Count > 1 || s.Exhausted):
		return s.objectivePhrase() + ", " + s.countPhrase()
	case s.Status == backends.Optimal:
		return s.objectivePhrase()
	case s.Objective != nil && s.Count > 1:
		return s.objectivePhrase() + ", not proved optimal" + s.boundPhrase() + ", " + s.countPhrase()
	case s.Objective != nil:
		return s.objectivePhrase() + ", not proved optimal" + s.boundPhrase()
	}
	return s.countPhrase()
}

func (s *Summary) shardFinding() string {
	text := Count(s.Count, "solution") + " found"
	switch {
	case s.Objective != nil:
		text = s.objectivePhrase()
	case s.Count == 0 && s.Shard.Settled:
		text = "no solution"
	}
	return fmt.Sprintf("%s in shard %d of %d; psc merge joins the shards", text, s.Shard.Index, s.Shard.Count)
}

func (s *Summary) countPhrase() string {
	if s.Exhausted {
		return Count(s.Count, "solution") + ", and there are no more"
	}
	return Count(s.Count, "solution") + " found"
}

func (s *Summary) boundPhrase() string {
	switch {
	case s.Bound == nil:
		return ""
	case s.Objective == nil:
		return fmt.Sprintf(", bound %v", *s.Bound)
	}
	objective, bound, at := *s.Objective, *s.Bound, ""
	for rank := 1; rank < len(s.Bounds) && objective == bound; rank++ {
		objective, bound, at = s.Objectives[rank], s.Bounds[rank], fmt.Sprintf(" after the first %d numbers", rank)
		if rank == 1 {
			at = " after the first number"
		}
	}
	side := "lower"
	if bound.Compare(objective) > 0 {
		side = "upper"
	}
	return fmt.Sprintf("%s, %s bound %v (%s)", at, side, bound, Gap(objective, bound))
}

func (s *Summary) objectivePhrase() string { return "objective " + byRank(s.Objective, s.Objectives) }

func (s *Summary) missPhrase() string {
	if s.Stats.Unsatisfied == nil {
		return ""
	}
	return ", the nearest miss broke " + Count(*s.Stats.Unsatisfied, "clause")
}

// Bits writes an assignment as a 0 or 1 for each atom.
func Bits(a plcc.Assignment) string {
	bits := make([]byte, len(a)-1)
	for i, value := range a[1:] {
		if bits[i] = '0'; value {
			bits[i] = '1'
		}
	}
	return string(bits)
}

// ParseBits reads what Bits wrote.
func ParseBits(bits string) plcc.Assignment {
	a := make(plcc.Assignment, len(bits)+1)
	for i := range len(bits) {
		a[i+1] = bits[i] == '1'
	}
	return a
}

// Atoms is the true atoms of the shown predicates.
type Atoms []ground.Relation
