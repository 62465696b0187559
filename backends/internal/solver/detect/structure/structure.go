// Package structure recognises what a ground theory says beyond its single
// clauses: many-valued variables, permutations, wide bounds and counting
// arguments. All of it takes close to linear time, and none depends on a seed.
package structure

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/psc-lang/psc/internal/plcc"
)

const (
	checkEvery = 1 << 12
	// Each layer costs a table over the atoms, and each pair of layers a flow.
	capacityLayers, demandLayers = 10, 4
	// wideBound is the width from which a bound is worth a mention.
	wideBound = 32
)

// Counting names a counting argument as the winner of a portfolio.
const Counting = "counting"

// Choice is a many-valued variable: at most one of its literals is true in
// any solution and, if it is Exact, at least one.
type Choice struct {
	Lits  []plcc.Lit
	Exact bool
}

// Structure is what was recognised in a theory. Its methods may run side by
// side, except that Describe must not overlap Strengthen.
type Structure struct {
	Theory *plcc.Theory
	// Choices share no atom.
	Choices []Choice
	// Variables are the choices and then, without an objective, each demand for one of some
	// literals that help no other clause. If there is a solution, one has just one of each.
	Variables []Choice
	// WideBounds counts the bounds on many literals that allow more than one.
	WideBounds int
	// Permutations counts the sets of choices that must all take different values.
	Permutations int
	// Pairwise says that each clause makes a variable or is binary, as in graph colouring.
	Pairwise bool

	conflicts  func() (*ConflictGraph, error) // built when first needed
	capacities stack
	demands    []bound // from c-atoms
	// What Describe reports.
	atMostOne, fromBinaries, tightened int
}

// Analyse finds the bounds and the many-valued variables of a theory. The
// result serves only as long as ctx lasts.
func Analyse(ctx context.Context, theory *plcc.Theory) (*Structure, error) {
	s := &Structure{Theory: theory, capacities: stack{atoms: theory.NumAtoms(), most: capacityLayers}}
	s.conflicts = sync.OnceValues(func() (*ConflictGraph, error) { return NewConflictGraph(ctx, theory) })
	var exact, optional [][]plcc.Lit
	hard, binaries := theory.Hard(), 0
	inPair := make([]bool, 2*theory.NumAtoms()+1) // by literal + atoms: it excludes some other
	for run := range hard.Runs() {
		smallGroups := groupsOfTwo(theory, run)
		for i := run.Start; i < run.End; i++ {
			if i%checkEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if a, b, ok := Binary(hard, i); ok {
				inPair[int(a)+theory.NumAtoms()], inPair[int(b)+theory.NumAtoms()] = true, true
				binaries++
				if smallGroups {
					s.capacities.add(bound{lits: []plcc.Lit{a, b}, limit: 1, clause: i})
				}
				continue
			}
			lits, lo, hi := counted(hard, i)
			s.addBounds(i, lits, lo, hi)
			if hi == 1 && lo == 1 {
				exact = append(exact, lits)
			} else if hi == 1 {
				optional = append(optional, lits)
			}
		}
	}
	s.atMostOne = len(exact) + len(optional)
	more, err := s.exactClauses(ctx, inPair)
	if err != nil {
		return nil, err
	}
	taken := make([]bool, theory.NumAtoms()+1)
	s.choose(append(exact, more...), true, taken)
	s.choose(optional, false, taken)
	s.Variables = slices.Clip(s.Choices)
	if theory.Sense() == plcc.Satisfy && !s.MostlyChoices() {
		err = s.addLoneDemands(ctx, taken)
	}
	s.Permutations, s.Pairwise = s.permutations(), binaries+len(s.Variables) >= hard.Len()
	return s, err
}

// MostlyChoices reports whether the choices have most of the atoms. The other variables
// count only in a pairwise theory: a circuit has such demands too.
func (s *Structure) MostlyChoices() bool {
	covered, choices := 0, s.Choices
	if s.Pairwise {
		choices = s.Variables
	}
	for _, choice := range choices {
		covered += len(choice.Lits)
	}
	return 2*covered > s.Theory.NumAtoms()
}

// groupsOfTwo reports whether a run's binary clauses look like the smallest of a
// family of at-most-one groups: they are few, and stand among c-atoms.
func groupsOfTwo(theory *plcc.Theory, run plcc.Run) bool {
	if run.End-run.Start > 2*theory.NumAtoms() {
		return false
	}
	for i := run.Start; i < run.End; i++ {
		if theory.Hard().NumCards(i) > 0 {
			return true
		}
	}
	return false
}

func (s *Structure) addBounds(clause int, lits []plcc.Lit, lo, hi int) {
	if lo > 0 {
		s.demands = append(s.demands, bound{lits: lits, limit: lo, clause: clause, exact: lo == hi})
	}
	if hi < len(lits) {
		s.capacities.add(bound{lits: lits, limit: hi, clause: clause, exact: lo == hi})
	}
	if len(lits) >= wideBound && hi > 1 && (lo > 0 || hi < len(lits)) {
		s.WideBounds++
	}
}

// exactClauses returns the plain clauses that can have only one true literal.
func (s *Structure) exactClauses(ctx context.Context, inPair []bool) (exact [][]plcc.Lit, err error) {
	hard := s.Theory.Hard()
	alone := func(lit plcc.Lit) bool { return !inPair[int(lit)+s.Theory.NumAtoms()] }
	var paired [][]plcc.Lit
	err = plcc.EachClause(ctx, hard, func(i int) {
		switch lits := hard.Lits(i); {
		case len(lits) < 2 || hard.NumCards(i) > 0:
		case s.InGroup(lits):
			exact = append(exact, lits)
		case !slices.ContainsFunc(lits, alone):
			paired = append(paired, lits)
		}
	})
	if err != nil || len(paired) == 0 {
		return exact, err
	}
	graph, err := s.conflicts()
	if err != nil {
		return nil, err
	}
	for _, lits := range paired {
		if graph.clique(lits) {
			exact = append(exact, lits)
			s.fromBinaries++
		}
	}
	return exact, nil
}

// InGroup reports whether an at-most-one group has all the literals.
func (s *Structure) InGroup(lits []plcc.Lit) bool {
	for _, l := range s.capacities.layers {
		if group := l.around(lits); group != nil && group.limit == 1 {
			return true
		}
	}
	return false
}

// choose makes a choice of each group whose atoms are all still free.
func (s *Structure) choose(groups [][]plcc.Lit, exact bool, taken []bool) {
	for _, lits := range groups {
		if slices.ContainsFunc(lits, func(lit plcc.Lit) bool { return taken[lit.Atom()] }) {
			continue
		}
		for _, lit := range lits {
			taken[lit.Atom()] = true
		}
		s.Choices = append(s.Choices, Choice{Lits: lits, Exact: exact})
	}
}

// Describe says what has been recognised so far, a phrase each.
func (s *Structure) Describe() []string {
	var phrases []string
	for _, found := range []struct {
		count      int
		noun, rest string
	}{
		{len(s.Choices), "many-valued variable", ""},
		{s.Permutations, "permutation", ""},
		{s.atMostOne, "at-most-one group", ""},
		{s.fromBinaries, "at-most-one group", " from binary clauses"},
		{s.WideBounds, "wide bound", ""},
		{s.tightened, "bound", " made exact by counting"},
	} {
		if found.count > 0 {
			phrases = append(phrases, Phrase(found.count, found.noun)+found.rest)
		}
	}
	return phrases
}

// Phrase puts a count before a noun with a regular plural.
func Phrase(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}
