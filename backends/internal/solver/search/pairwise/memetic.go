package pairwise

import (
	"math"
	"slices"

	"github.com/psc-lang/psc/backends/internal/engine"
)

// HEAD, a memetic search with a population of two (Moalic and Gondran, 2018).

const (
	// firstRun is the length of a child's tabu search, for each variable. Shorter runs
	// converge sooner, on a worse assignment; so each fresh start has longer ones.
	firstRun = 4
	// cycle is the number of generations after which an old elite returns as a parent.
	cycle = 10
	// Parents that agree on this part of the variables have nothing to teach each other.
	converged = 0.99
)

type individual struct {
	taken  []slot // never changed once its tabu search has ended
	faults int
}

// memetic crosses two parents both ways, and improves each child by tabu search.
type memetic struct {
	*classes
	random engine.Rand
	tabu   *tabu

	parents  [2]individual
	children []individual
	// elites are the best children of this cycle and of the one before.
	elites     [2]individual
	best       individual
	generation int
	run, left  int64 // steps of a child's search
}

// NewMemetic returns nil unless the slots fall into classes, as colours do, and the
// work of finding out.
func NewMemetic(g *Graph, random engine.Rand) (Search, int64) {
	work := 3 * int64(len(g.conflicts.Items)+len(g.owner))
	for at := range g.conflicts.Len() {
		if len(g.conflicts.Of(at)) > mostConflicts {
			return nil, 0
		}
	}
	found := findClasses(g)
	if found == nil {
		return nil, work
	}
	m := &memetic{classes: found, random: random, run: firstRun * int64(g.variables())}
	m.tabu = newTabu(g, &m.random)
	m.restart()
	m.best = m.parents[0]
	m.conceive()
	return m, work
}

func (m *memetic) Best() ([]slot, int) { return m.best.taken, m.best.faults }

func (m *memetic) Advance(work, mostMoves int64) (done, moves int64) {
	start := m.tabu.work
	for m.best.faults > 0 && m.tabu.work-start < work && moves < mostMoves {
		if m.left == 0 || m.tabu.faults == 0 {
			m.bear()
			m.conceive()
			continue
		}
		m.tabu.step()
		m.left--
		moves++
	}
	return m.tabu.work - start, moves
}

func (m *memetic) restart() {
	m.parents, m.elites = [2]individual{m.stranger(), m.stranger()}, [2]individual{m.stranger(), m.stranger()}
	m.generation = 0
}

func (m *memetic) stranger() individual {
	taken := slices.Repeat([]slot{none}, int(m.variables()))
	m.fill(taken, &m.random)
	return individual{taken, math.MaxInt}
}

// conceive starts the search of the next child.
func (m *memetic) conceive() {
	first := len(m.children)
	m.tabu.begin(m.cross([2][]slot{m.parents[first].taken, m.parents[1-first].taken}, &m.random))
	m.tabu.work += int64(60*len(m.first) + len(m.owner))
	m.left = m.run
}

// bear ends the search of a child, and with the second a generation.
func (m *memetic) bear() {
	var child individual
	child.taken, child.faults = m.tabu.end()
	if child.faults < m.best.faults {
		m.best = child
	}
	if child.faults < m.elites[0].faults {
		m.elites[0] = child
	}
	if m.children = append(m.children, child); len(m.children) < len(m.parents) {
		return
	}
	m.parents, m.children = [2]individual(m.children), m.children[:0]
	if m.generation++; m.generation%cycle == 0 {
		replaced := 0
		if m.alike(m.elites[1], m.parents[1]) {
			replaced = 1
		}
		m.parents[replaced], m.elites[1] = m.elites[1], m.elites[0]
		m.elites[0].faults = math.MaxInt
	} else if m.alike(m.parents[0], m.parents[1]) {
		m.run += m.run / 4
		m.restart()
	}
}

func (m *memetic) alike(a, b individual) bool {
	return float64(m.agreement(a.taken, b.taken)) > converged*float64(m.variables())
}
