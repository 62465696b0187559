package wsat

import (
	"context"

	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
)

// grouping divides a simple theory's c-atoms into disjoint groups.
type grouping struct {
	groups []group
	seats  []seat // by atom
	loose  bool   // some c-atom is not a group, and so can become false
}

// group bounds the number of true literals in a term. C-atoms over the same
// literals make one group. It has 0 < hi and lo < width, so a flip that would
// break it always finds an opposite member.
type group struct {
	term      int32
	lo, hi    int64
	entangled bool // two members' break-counts may not add up
}

type seat struct {
	group    int32 // 1 + its index; 0 for an atom outside all groups
	positive bool
}

func findGroups(ctx context.Context, f *walk.Formula, budget budgetRule) (*grouping, error) {
	g := &grouping{seats: make([]seat, f.Atoms+1)}
	for t := range f.Terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		term := &f.Terms[t]
		reason := notCounting(f, term)
		if reason == "" {
			reason = g.add(f, int32(t))
		}
		if reason != "" && !budget.made(f, term.Clause) {
			return nil, refuse(f, term.Clause, "df", reason)
		}
		g.loose = g.loose || reason != ""
	}
	return g, g.findEntangled(ctx, f)
}

// add makes a group of a term, or says why it cannot.
func (g *grouping) add(f *walk.Formula, t int32) (reason string) {
	term := &f.Terms[t]
	if term.Hi == 0 || term.Lo == int64(len(term.Lits)) {
		g.loose = true // a conjunction: there is nothing to exchange
		return ""
	}
	for _, lit := range term.Lits {
		if taken := g.seats[lit.Atom()].group; taken != 0 {
			if g.merge(f, taken, term) {
				return ""
			}
			earlier := f.Terms[g.groups[taken-1].term].Clause
			return "its cardinality atom shares atoms with " + otherRule(f, earlier, term.Clause)
		}
	}
	g.groups = append(g.groups, group{term: t, lo: term.Lo, hi: term.Hi})
	for _, lit := range term.Lits {
		g.seats[lit.Atom()] = seat{group: int32(len(g.groups)), positive: lit > 0}
	}
	return ""
}

// merge tightens a group by a term over just its literals, or just their negations.
func (g *grouping) merge(f *walk.Formula, number int32, term *walk.Term) bool {
	into, width := &g.groups[number-1], int64(len(term.Lits))
	var agreeing int64
	for _, lit := range term.Lits {
		if g.seats[lit.Atom()].group != number {
			return false
		}
		agreeing += int64(oneIf(g.seats[lit.Atom()].positive == (lit > 0)))
	}
	if len(f.Terms[into.term].Lits) != len(term.Lits) || agreeing != 0 && agreeing != width {
		return false
	}
	lo, hi := term.Lo, term.Hi
	if agreeing == 0 {
		lo, hi = width-hi, width-lo
	}
	into.lo, into.hi = max(into.lo, lo), min(into.hi, hi)
	return true
}

func (g *grouping) findEntangled(ctx context.Context, f *walk.Formula) error {
	lastSeen := make([]int32, len(g.groups)+1) // 1 + a clause
	for clause := range int32(f.Hard.Len()) {
		if clause%walk.CheckEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for _, lit := range f.Lits(clause) {
			number := g.seats[lit.Atom()].group
			if number != 0 && lastSeen[number] == clause+1 {
				g.groups[number-1].entangled = true
			}
			lastSeen[number] = clause + 1
		}
	}
	for i := range g.groups {
		g.groups[i].entangled = g.groups[i].entangled || g.loose
	}
	return nil
}

func (g *grouping) describe() []string {
	if len(g.groups) == 0 {
		return nil
	}
	return []string{structure.Phrase(len(g.groups), "disjoint cardinality atom")}
}
