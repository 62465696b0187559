package sat

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

// step is a line of a DRAT proof.
type step struct {
	deleted bool
	lits    []plcc.Lit
}

func parseProof(t *testing.T, text string) (steps []step) {
	t.Helper()
	for line := range strings.Lines(text) {
		line, deleted := strings.CutPrefix(line, "d ")
		fields := strings.Fields(line)
		if fields[len(fields)-1] != "0" {
			t.Fatalf("line %q does not end in 0", line)
		}
		next := step{deleted: deleted}
		for _, field := range fields[:len(fields)-1] {
			n, err := strconv.Atoi(field)
			if err != nil {
				t.Fatal(err)
			}
			next.lits = append(next.lits, plcc.Lit(n))
		}
		slices.Sort(next.lits)
		steps = append(steps, next)
	}
	return steps
}

// checkProof shares nothing with the solver: it keeps a plain list of clauses,
// honours every deletion, and checks each lemma by naive unit propagation.
func checkProof(theory *plcc.Theory, steps []step) error {
	var clauses [][]plcc.Lit
	for i := range theory.Hard().Len() {
		clauses = append(clauses, slices.Sorted(slices.Values(theory.Hard().Lits(i))))
	}
	for line, step := range steps {
		switch {
		case step.deleted:
			i := slices.IndexFunc(clauses, func(c []plcc.Lit) bool { return slices.Equal(c, step.lits) })
			if i < 0 {
				return fmt.Errorf("line %d deletes %v, which is absent", line+1, step.lits)
			}
			clauses = slices.Delete(clauses, i, i+1)
		case !propagationRefutes(theory.NumAtoms(), clauses, step.lits):
			return fmt.Errorf("line %d: %v does not follow", line+1, step.lits)
		case len(step.lits) == 0:
			return nil
		default:
			clauses = append(clauses, step.lits)
		}
	}
	return errors.New("the proof lacks the empty clause")
}

func propagationRefutes(atoms int, clauses [][]plcc.Lit, falsified []plcc.Lit) bool {
	holds := make([]bool, 2*atoms+1)
	for _, l := range falsified {
		holds[atoms-int(l)] = true
	}
	for changed := true; changed; {
		changed = false
		for _, clause := range clauses {
			var last plcc.Lit
			open := 0
			for _, l := range clause {
				if !holds[atoms-int(l)] {
					last, open = l, open+1
				}
			}
			if open == 0 {
				return true
			}
			if open == 1 && !holds[atoms+int(last)] {
				holds[atoms+int(last)], changed = true, true
			}
		}
	}
	return false
}

func randomLits(random *engine.Rand, atoms, n int) []plcc.Lit {
	lits := make([]plcc.Lit, n)
	for i := range lits {
		lits[i] = plcc.Lit(1+random.Intn(atoms)) * plcc.Lit(1-2*random.Intn(2))
	}
	return lits
}

// randomCircuit is 3-SAT near the threshold, over inputs and over gates, which
// give elimination something to do.
func randomCircuit(t *testing.T, seed uint64) *plcc.Theory {
	const inputs, gates = 45, 25
	random := engine.NewRand(seed, 0)
	b := plcc.NewBuilder(inputs + gates)
	for gate := plcc.Lit(inputs + 1); gate <= inputs+gates; gate++ {
		in := randomLits(&random, int(gate)-1, 2)
		b.Add([]plcc.Lit{-gate, in[0]})
		b.Add([]plcc.Lit{-gate, in[1]})
		b.Add([]plcc.Lit{gate, -in[0], -in[1]})
		b.Add(append(randomLits(&random, inputs+gates, 2), gate))
	}
	for range 165 {
		b.Add(randomLits(&random, inputs, 3))
	}
	b.Add(randomLits(&random, inputs+gates, 1))
	return theorytest.Build(t, b)
}

// hurried loads a theory into a solver that runs every technique after every few conflicts.
func hurried(t *testing.T, theory *plcc.Theory, options Options, conflicts int64) *Solver {
	t.Helper()
	s := load(t, theory, options)
	next := conflicts
	s.SetHook(1, func() bool {
		if s.stats.Conflicts >= next {
			next = s.stats.Conflicts + conflicts
			s.hurry()
		}
		return true
	})
	return s
}

func TestProofs(t *testing.T) {
	answers, eliminations := map[Status]int{}, 0
	for seed := range uint64(400) {
		theory := randomCircuit(t, seed)
		var proof bytes.Buffer
		s := hurried(t, theory, Options{Proof: &proof}, 1+int64(seed%9))
		status := s.Solve(context.Background(), nil)
		answers[status]++
		eliminations += len(s.eliminated.records)
		if status == Satisfiable && theory.Satisfied(s.Model()) {
			continue
		}
		if err := checkProof(theory, parseProof(t, proof.String())); status != Unsatisfiable || err != nil {
			t.Fatalf("seed %d: %v: %v", seed, status, err)
		}
	}
	if answers[Satisfiable] < 50 || answers[Unsatisfiable] < 50 || eliminations < 1000 {
		t.Errorf("the formulas test too little: %v, %d eliminations", answers, eliminations)
	}
}

func TestCheckerRejectsWrongProofs(t *testing.T) {
	b := plcc.NewBuilder(3)
	for _, clause := range [][]plcc.Lit{{1, 2}, {1, -2}, {-1, 3}, {-1, -3}} {
		b.Add(clause)
	}
	for proof, valid := range map[string]bool{
		"1 0\n0\n": true, "0\n": false, "1 0\n": false, "d 1 2 0\n1 0\n0\n": false, "d 1 3 0\n1 0\n0\n": false,
	} {
		if err := checkProof(theorytest.Build(t, b), parseProof(t, proof)); (err == nil) != valid {
			t.Errorf("%q: %v", proof, err)
		}
	}
}

// randomSums mixes groups, bounds and guarded weighted bounds, none of which needs a new atom.
func randomSums(t *testing.T, seed uint64) *plcc.Theory {
	const atoms = 13
	random := engine.NewRand(seed, 0)
	b := plcc.NewBuilder(atoms)
	for range 2 {
		b.Add(nil, plcc.Card{Lits: randomLits(&random, atoms, 4), Lo: int64(random.Intn(2)), Hi: 1})
	}
	for i := range 7 {
		card := plcc.Card{Lits: randomLits(&random, atoms-1, 10)}
		for range len(card.Lits) * (i % 2) {
			card.Weights = append(card.Weights, int64(1+random.Intn(6)))
		}
		card.Lo = card.Total() * 3 / 10
		card.Hi = card.Total() * 6 / 10
		b.Add([][]plcc.Lit{nil, {atoms}, {-atoms}}[i%3], card)
	}
	return theorytest.Build(t, b)
}

func TestLearntClausesHoldInEverySolution(t *testing.T) {
	checked := 0
	for seed := range uint64(300) {
		theory := randomSums(t, seed)
		solutions := theorytest.Solutions(theory)
		var lemmas bytes.Buffer
		s := hurried(t, theory, Options{Proof: &lemmas}, 1+int64(seed%20))
		count := 0
		if !s.Enumerate(context.Background(), firstAtoms(theory.NumAtoms()), nil, func(plcc.Assignment) bool { count++; return true }) || count != len(solutions) {
			t.Fatalf("seed %d: %d solutions, want %d", seed, count, len(solutions))
		}
		for _, step := range parseProof(t, lemmas.String()) {
			if step.deleted || slices.ContainsFunc(step.lits, func(l plcc.Lit) bool { return int(l.Atom()) > theory.NumAtoms() }) {
				continue
			}
			for _, a := range solutions {
				if checked++; !slices.ContainsFunc(step.lits, a.Holds) {
					t.Fatalf("seed %d: %v excludes the solution %v", seed, step.lits, a)
				}
			}
		}
	}
	if checked < 10000 {
		t.Errorf("only %d checks", checked)
	}
}

func firstAtoms(n int) []plcc.Lit {
	atoms := make([]plcc.Lit, n)
	for i := range atoms {
		atoms[i] = plcc.Lit(i + 1)
	}
	return atoms
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestFailedProofWriteIsAnError(t *testing.T) {
	s := load(t, pigeons(t, 4), Options{Proof: fullDisk{}})
	if status := s.Solve(context.Background(), nil); status != Unknown || !errors.Is(s.Err(), errFull) {
		t.Errorf("%v with error %v", status, s.Err())
	}
}

// Each core must be refutable: a fresh solver proves that, and the checker checks it.
func TestCoresOfLargerFormulas(t *testing.T) {
	cores := 0
	for seed := range uint64(60) {
		theory, random := randomCircuit(t, seed), engine.NewRand(seed, 1)
		s := hurried(t, theory, Options{}, 1+int64(seed%20))
		for range 10 {
			assumptions := randomLits(&random, theory.NumAtoms(), random.Intn(30))
			if s.Solve(context.Background(), assumptions) == Satisfiable {
				if !theory.Satisfied(s.Model()) || !allHold(s.Model(), assumptions) {
					t.Fatalf("seed %d: a wrong model", seed)
				}
				continue
			}
			for _, core := range s.Cores() {
				cores++
				b := theory.Extend()
				for _, l := range core {
					b.Add([]plcc.Lit{l})
				}
				var proof bytes.Buffer
				assumed := theorytest.Build(t, b)
				load(t, assumed, Options{Proof: &proof}).Solve(context.Background(), nil)
				if err := checkProof(assumed, parseProof(t, proof.String())); err != nil {
					t.Fatalf("seed %d: core %v: %v", seed, core, err)
				}
			}
		}
	}
	if cores < 500 {
		t.Errorf("only %d cores", cores)
	}
}
