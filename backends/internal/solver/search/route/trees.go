package route

// Simulated annealing over trees. Each run starts from a tree that is built with a
// discount on the links of two earlier results (Pajor, Uchoa and Werneck 2018).

import (
	"slices"

	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/solver/search/metropolis"
	"github.com/psc-lang/psc/backends/internal/solver/search/residual"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// A ruin cuts at up to 2^cutBits vertices. More reach further, and succeed less often.
	cutBits = 4
	// elite is the number of results that are kept to be combined, and discount the
	// part of its length that a link of theirs keeps.
	elite, discount = 6, 0.2
	// treeGrowth is growth for trees, where there should be many results to combine.
	treeGrowth = 1.2
	// mostBlur is the greatest noise. More finds other paths, and longer ones.
	mostBlur = 0.5
)

var treeRule = metropolis.Rule{Hot: 0.5, Cold: 0.05}

type treeSearch struct {
	*forest
	*residual.Reporter
	rest                 *residual.Rest
	rule                 metropolis.Constrained
	terminals            int
	best, current, trial tree
	score                residual.Score // of current
	results              []tree

	// By vertex: the latest ruin that looked at it, that it was in the tree for, and that cut at it.
	seen, inside, cut []int32
	ruins             int32
	frontier          []int32
}

func searchTrees(env *portfolio.Env, m *treeModel) {
	if m == nil || len(m.links) == 0 {
		return
	}
	n := len(m.vertices)
	s := &treeSearch{
		forest: newForest(m, &env.Rand), rest: residual.New(env.Theory, m.part), rule: metropolis.NewConstrained(treeRule),
		seen: make([]int32, n), inside: make([]int32, n), cut: make([]int32, n),
	}
	s.Reporter = residual.NewReporter(env, func() plcc.Assignment {
		s.write(&s.best)
		return s.rest.Assignment()
	})
	for _, v := range m.vertices[1:] {
		if v.terminal {
			s.terminals++
		}
	}
	s.Announce("a tree with "+structure.Phrase(len(m.links), "arc")+" to choose from", s.rest)
	for work := float64(firstRun * (s.terminals + 10)); s.Again(); work = min(work*treeGrowth, 1e15) {
		s.combine()
		s.anneal(int64(work))
	}
}

func (s *treeSearch) pay() bool {
	work := s.work + s.rest.Work() + 100
	s.work = 0
	return s.Spend(work)
}

func (s *treeSearch) write(t *tree) {
	s.rest.Clear()
	for _, atom := range s.always {
		s.rest.Set(atom)
	}
	for _, i := range t.links {
		s.rest.Set(s.vertices[s.links[i].to].atom)
		for _, lit := range s.links[i].lits {
			s.rest.Set(lit)
		}
	}
}

// rebuild joins the pieces into the trial, and scores that.
func (s *treeSearch) rebuild() residual.Score {
	s.joinAll(s.pay)
	score := residual.Score{Violation: float64(s.terminals - s.harvest(&s.trial)), Cost: s.fixedCost}
	score.Cost += s.trial.cost
	if !s.rest.Empty() {
		s.write(&s.trial)
		violation, cost := s.rest.Evaluate()
		score.Violation, score.Cost = score.Violation+violation, score.Cost+cost
	}
	if s.Record(score) {
		s.best = tree{slices.Clone(s.trial.links), s.trial.cost}
	}
	return score
}

// build makes the current tree from nothing, with the given links at a part of their length.
func (s *treeSearch) build(favoured []int32, part float64) {
	lengths := slices.Clone(s.lengths)
	for _, i := range favoured {
		s.lengths[i] = part * lengths[i]
		if s.symmetric && s.links[i].from != depot {
			s.lengths[s.links[i].reverse] = part * lengths[s.links[i].reverse]
		}
	}
	s.split(&tree{}, nil)
	for v, wanted := range s.wanted {
		if wanted {
			s.plant(int32(v))
		}
	}
	s.score = s.rebuild()
	s.lengths, s.current, s.trial = lengths, s.trial, s.current
	s.work += 3 * int64(len(lengths))
}

func (s *treeSearch) combine() {
	s.blur = mostBlur
	if len(s.results) < 2 || s.rand.Intn(3) == 0 {
		s.build(nil, 1)
		return
	}
	s.build(slices.Concat(s.best.links, s.results[s.rand.Intn(len(s.results))].links), discount)
}

// adopt goes on from a better solution of another worker.
func (s *treeSearch) adopt(values *hybrid.Values) {
	var taken []int32
	for i, l := range s.links {
		if values.All(l.lits) {
			taken = append(taken, int32(i))
		}
	}
	s.blur = 0
	s.build(taken, 0)
	s.best = tree{slices.Clone(s.current.links), s.current.cost}
}

func (s *treeSearch) anneal(work int64) {
	s.rule.Reset(s.rand)
	for start := s.Spent; s.Spent < start+work && s.pay(); {
		if values := s.News(); values != nil {
			s.adopt(values)
		}
		s.ruin()
		score := s.rebuild()
		if s.rule.Accept(s.rand, s.score, score, float64(s.Spent-start)/float64(work)) {
			s.current, s.trial, s.score = s.trial, s.current, score
		}
	}
	s.results = append(s.results, tree{slices.Clone(s.current.links), s.current.cost})
	if len(s.results) > elite {
		worst := 0
		for i, t := range s.results {
			if t.cost > s.results[worst].cost {
				worst = i
			}
		}
		s.results = slices.Delete(s.results, worst, worst+1)
	}
}

// ruin cuts the tree at some vertices near a random one, and makes pieces of the
// prizes nearby, and often of a vertex that might become a junction.
func (s *treeSearch) ruin() {
	s.ruins++
	centre := int32(1 + s.rand.Intn(len(s.vertices)-1))
	if len(s.current.links) > 0 && s.rand.Intn(8) > 0 {
		centre = s.links[s.current.links[s.rand.Intn(len(s.current.links))]].to
	}
	for _, i := range s.current.links {
		s.inside[s.links[i].to] = s.ruins
	}
	s.frontier, s.seen[centre] = append(s.frontier[:0], centre), s.ruins
	done := 0
	for cuts := 1 + s.rand.Intn(1<<s.rand.Intn(cutBits+1)); cuts > 0 && done < len(s.frontier); done++ {
		j := done + s.rand.Intn(len(s.frontier)-done)
		v := s.frontier[j]
		s.frontier[j], s.frontier[done] = s.frontier[done], v
		if s.inside[v] == s.ruins {
			s.cut[v], cuts = s.ruins, cuts-1
		}
		for _, l := range s.links[s.vertices[v].first:s.vertices[v].end] {
			s.work += 4
			if s.seen[l.from] != s.ruins {
				s.seen[l.from], s.frontier = s.ruins, append(s.frontier, l.from)
			}
		}
	}
	s.split(&s.current, func(i int32) bool { return s.cut[s.links[i].to] == s.ruins || s.cut[s.links[i].from] == s.ruins })
	for _, v := range s.frontier {
		if s.wanted[v] && s.rand.Intn(4) > 0 {
			s.plant(v)
		}
	}
	for range s.rand.Intn(3) {
		s.plant(s.frontier[s.rand.Intn(len(s.frontier))])
	}
	// Paths are blind to the rest of the theory, which then needs more of them to choose from.
	s.blur = mostBlur * s.rand.Float64()
	if !s.rest.Empty() && s.rand.Intn(2) == 0 {
		s.blur *= 8
	}
}
