package output

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/ir"
)

// shownTerms is how many terms of a rule's share are written out in text.
const shownTerms = 4

// Shortage is a conflict as a sum: some rules need more of it than others allow.
type Shortage struct {
	Need  Side `json:"need"`
	Allow Side `json:"allow"`
}

// Side is what is needed, or what is allowed.
type Side struct {
	Total ground.Value `json:"total"`
	Rules []Share      `json:"rules"`
	// Rest comes from the values that atoms and quantities can take.
	Rest ground.Value `json:"rest"`
}

// Share is what one rule needs or allows.
type Share struct {
	Rule
	Total ground.Value `json:"total"`
	Terms []ShareTerm  `json:"terms"`

	total int64 // as the theory counts
}

// ShareTerm is some instances that each have one bound, which counts so many times.
type ShareTerm struct {
	Instances int          `json:"instances"`
	Bound     ground.Value `json:"bound"`
	Times     ground.Value `json:"times"`
}

// units turns a theory's numbers back into the model's. The theory has divided
// each sum by the common divisor of its weights.
type units struct {
	places   int
	divisors []int64 // by part, in units of the last place
	factor   int64   // of the totals, likewise: the divisor of a weighted sum
}

func unitsOf(found *backends.Shortage, instances []ground.Instance) units {
	var u units
	for _, instance := range instances {
		_, places := instance.Divisor()
		u.places = max(u.places, places)
	}
	one := ir.Pow10(u.places)
	u.factor = one
	largest := float64(found.Need)
	for i, instance := range instances {
		digits, places := instance.Divisor()
		largest = max(largest, float64(found.Parts[i].Times))
		if float64(digits)*float64(one)*float64(one)*largest > math.MaxInt64/4 {
			return units{divisors: slices.Repeat([]int64{1}, len(instances)), factor: 1}
		}
		divisor := digits * ir.Pow10(u.places-places)
		if u.divisors = append(u.divisors, divisor); divisor != one && (u.factor == one || divisor > u.factor) {
			u.factor = divisor
		}
	}
	return u
}

func (u units) total(n int64) ground.Value { return ground.Decimal(n*u.factor, u.places) }

// term gives the bound as it was written, unless the times would then have no decimal form.
func (u units) term(part int, amount, times int64) ShareTerm {
	if scaled := times * u.factor * ir.Pow10(u.places); scaled%u.divisors[part] == 0 {
		return ShareTerm{Bound: ground.Decimal(amount*u.divisors[part], u.places), Times: ground.Decimal(scaled/u.divisors[part], u.places)}
	}
	return ShareTerm{Bound: ground.Int(amount), Times: u.total(times)}
}

// ShortageOf adds up a conflict's shortage by rule, given an instance for each of its clauses.
func ShortageOf(conflict *backends.Conflict, instances []ground.Instance) *Shortage {
	found := conflict.Shortage
	if found == nil || len(instances) != len(conflict.Clauses) {
		return nil
	}
	ofParts := make([]ground.Instance, len(found.Parts))
	for i, part := range found.Parts {
		at, _ := slices.BinarySearch(conflict.Clauses, part.Clause)
		ofParts[i] = instances[at]
	}
	u := unitsOf(found, ofParts)
	side := func(sign, total int64) Side {
		s := Side{Total: u.total(total), Rules: []Share{}}
		for i, part := range found.Parts {
			if amount := sign * part.Amount; amount > 0 {
				share := s.shareOf(RuleOf(ofParts[i].Rule))
				share.add(u.term(i, amount, part.Times))
				share.total, total = share.total+amount*part.Times, total-amount*part.Times
				share.Total = u.total(share.total)
			}
		}
		s.Rest = u.total(total)
		return s
	}
	need, allow := side(1, found.Need), side(-1, found.Allow)
	if len(need.Rules) == 0 || len(allow.Rules) == 0 {
		return nil // with rules on one side only, the sum says no more than the instances
	}
	return &Shortage{Need: need, Allow: allow}
}

func (s *Side) shareOf(rule Rule) *Share {
	i := slices.IndexFunc(s.Rules, func(share Share) bool { return share.Rule == rule })
	if i < 0 {
		i, s.Rules = len(s.Rules), append(s.Rules, Share{Rule: rule})
	}
	return &s.Rules[i]
}

func (s *Share) add(term ShareTerm) {
	i := slices.IndexFunc(s.Terms, func(t ShareTerm) bool { return t.Bound == term.Bound && t.Times == term.Times })
	if i < 0 {
		i, s.Terms = len(s.Terms), append(s.Terms, term)
	}
	s.Terms[i].Instances++
}

// Lines sets out both sides, after an empty line.
func (s *Shortage) Lines(all bool) []string {
	return slices.Concat(
		[]string{"", fmt.Sprintf("It is a shortage. These rules need %v:", s.Need.Total), ""}, s.Need.lines(all),
		[]string{"", fmt.Sprintf("and these allow %v:", s.Allow.Total), ""}, s.Allow.lines(all),
	)
}

func (s Side) lines(all bool) (lines []string) {
	for _, share := range s.Rules {
		var terms []string
		for i, term := range share.Terms {
			if i == shownTerms && !all {
				terms = append(terms, "...")
				break
			}
			text := fmt.Sprintf("%s of %v", Count(term.Instances, "instance"), term.Bound)
			if term.Times != ground.Int(1) {
				text += fmt.Sprintf(" times %v", term.Times)
			}
			terms = append(terms, text)
		}
		lines = append(lines, share.Title(), fmt.Sprintf("  %v = %s", share.Total, strings.Join(terms, " + ")))
	}
	if s.Rest != ground.Int(0) {
		lines = append(lines, "the values that atoms and quantities can take", fmt.Sprintf("  %v", s.Rest))
	}
	return lines
}
