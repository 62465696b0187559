package wsat

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/backends/internal/papers/walk"
	"github.com/psc-lang/psc/internal/plcc"
)

const notALine = "its cardinality atom does not say exactly one or at most one, as a row or column of a permutation does"

// line is a set of literals that may be a row or a column of a matrix.
type line struct {
	lits            []plcc.Lit
	atLeast, atMost bool // one is true
	counted         bool // a c-atom says so, and not just a plain clause
	clause          int32
}

// crossing is the lines through an atom, as 1 + their indices, filled from the front.
type crossing struct {
	lit   plcc.Lit
	lines [2]int32
}

// lattice is a set of lines, of which at most two meet in an atom.
type lattice struct {
	formula   *walk.Formula
	lines     []line
	crossings []crossing // by atom
}

// findLines makes a line of every c-atom but the budget, or refuses.
func findLines(ctx context.Context, f *walk.Formula, budget budgetRule) (*lattice, error) {
	l := &lattice{formula: f, crossings: make([]crossing, f.Atoms+1)}
	for t := range f.Terms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		term := &f.Terms[t]
		if t == len(f.Terms)-1 && budget.made(f, term.Clause) {
			break
		}
		reason := notCounting(f, term)
		if reason == "" {
			reason = l.addTerm(term)
		}
		if reason != "" {
			return nil, refuse(f, term.Clause, "pf", reason)
		}
	}
	return l, nil
}

func (l *lattice) addTerm(term *walk.Term) (reason string) {
	candidate := line{lits: term.Lits, atLeast: term.Lo > 0, atMost: true, counted: true, clause: term.Clause}
	switch width := int64(len(term.Lits)); {
	case term.Hi == 0 || term.Lo == width:
		return "" // a conjunction, which is repaired like any clause
	case term.Hi == 1:
	case term.Lo == width-1:
		candidate.lits, candidate.atLeast = negated(term.Lits), term.Hi < width
	default:
		return notALine
	}
	if l.merge(candidate) {
		return ""
	}
	for _, lit := range candidate.lits {
		at := l.crossings[lit.Atom()]
		if at.lines[1] != 0 {
			return "its atoms already lie in a row and a column of a permutation"
		}
		if at.lit == -lit {
			return "its cardinality atom negates a literal of " + otherRule(l.formula, l.lines[at.lines[0]-1].clause, term.Clause)
		}
	}
	l.add(candidate)
	return ""
}

func negated(lits []plcc.Lit) []plcc.Lit {
	result := make([]plcc.Lit, len(lits))
	for i, lit := range lits {
		result[i] = -lit
	}
	return result
}

// merge adds the candidate's bounds to a line of the same literals, if there is one.
func (l *lattice) merge(candidate line) bool {
	first := l.crossings[candidate.lits[0].Atom()]
	if first.lit != candidate.lits[0] {
		return false
	}
	for _, number := range first.lines {
		if number == 0 || len(l.lines[number-1].lits) != len(candidate.lits) {
			continue
		}
		outside := func(lit plcc.Lit) bool {
			at := l.crossings[lit.Atom()]
			return at.lit != lit || !slices.Contains(at.lines[:], number)
		}
		if same := &l.lines[number-1]; !slices.ContainsFunc(candidate.lits, outside) {
			same.atLeast, same.atMost = same.atLeast || candidate.atLeast, same.atMost || candidate.atMost
			return true
		}
	}
	return false
}

func (l *lattice) add(candidate line) {
	l.lines = append(l.lines, candidate)
	for _, lit := range candidate.lits {
		at := &l.crossings[lit.Atom()]
		at.lit, at.lines[oneIf(at.lines[0] != 0)] = lit, int32(len(l.lines))
	}
}

// crossed returns how many lines the literals would cross as a new line. That
// is 0 unless each lies in at most one, and no two in the same.
func (l *lattice) crossed(lits ...plcc.Lit) int {
	met := make([]int32, 0, 8)
	for _, lit := range lits {
		switch at := l.crossings[lit.Atom()]; {
		case at.lit == -lit || at.lines[1] != 0:
			return 0
		case at.lit == lit:
			met = append(met, at.lines[0])
		}
	}
	slices.Sort(met)
	if len(slices.Compact(met)) < len(met) {
		return 0
	}
	return len(met)
}

// boldness says which plain clauses to take for lines. Normal form writes "at
// least one" as a plain clause, and so too "at most one of two"; such a clause
// may be a line, or any other constraint.
type boldness uint8

const (
	// cautious takes the pairs of a rule that also made a counted line, since
	// they have merely shrunk.
	cautious boldness = iota
	// bold also takes any "at least one" that runs wholly across lines.
	bold
	// reckless takes any pair, and any "at least one" that crosses a line.
	reckless
)

// withClauses returns a lattice that also has lines from plain clauses.
func (l *lattice) withClauses(ctx context.Context, level boldness) (*lattice, error) {
	f := l.formula
	more := &lattice{formula: f, lines: slices.Clone(l.lines), crossings: slices.Clone(l.crossings)}
	makesLines := make([]bool, len(f.Theory.Rules()))
	for _, counted := range l.lines {
		makesLines[f.Hard.Rule(int(counted.clause))] = true
	}
	for _, pairs := range []bool{false, true} {
		for run := range f.Hard.Runs() {
			if pairs && level < reckless && !makesLines[run.Rule] {
				continue
			}
			for clause := int32(run.Start); clause < int32(run.End); clause++ {
				switch {
				case clause%walk.CheckEvery == 0 && ctx.Err() != nil:
					return nil, ctx.Err()
				case !f.Plain(clause) || len(f.Lits(clause)) < 2:
				case pairs:
					more.addPair(clause)
				default:
					more.addDemand(clause, level)
				}
			}
		}
	}
	return more, nil
}

func (l *lattice) addDemand(clause int32, level boldness) {
	demand := line{lits: l.formula.Lits(clause), atLeast: true, clause: clause}
	if l.merge(demand) || level == cautious {
		return
	}
	if crossed := l.crossed(demand.lits...); crossed == len(demand.lits) || crossed > 0 && level == reckless {
		l.add(demand)
	}
}

func (l *lattice) addPair(clause int32) {
	if lits := l.formula.Lits(clause); len(lits) == 2 && l.crossed(-lits[0], -lits[1]) == 2 {
		l.add(line{lits: negated(lits), atMost: true, clause: clause})
	}
}
