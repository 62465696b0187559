package structure

import (
	"cmp"
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// cliqueLayers is how many families of at-most-one groups are sought in the
// binary clauses: enough for the rows and columns of a square.
const cliqueLayers = 2

// Conflict looks for more demands than capacity. It returns the ascending
// indices of hard clauses that cannot hold together, or nil if counting shows
// nothing. They need not be a minimal set.
func Conflict(ctx context.Context, theory *plcc.Theory) ([]int, error) {
	s, err := Analyse(ctx, theory)
	if err != nil {
		return nil, err
	}
	_, overload, err := s.count(ctx)
	if err != nil || overload == nil {
		return nil, err
	}
	return overload.clauses(ctx, theory.Hard())
}

// Strengthen returns a theory with the same atoms, solutions and costs: the
// given one, followed by what counting implies. An upper bound that every
// solution reaches gets its lower bound, and a conflict adds the empty clause.
// The new clauses have no short DRAT proof.
func Strengthen(ctx context.Context, theory *plcc.Theory) (*plcc.Theory, error) {
	s, err := Analyse(ctx, theory)
	if err != nil {
		return nil, err
	}
	stronger, _, err := s.Strengthen(ctx)
	return stronger, err
}

// Strengthen is the function of that name; it also says if it met a conflict.
func (s *Structure) Strengthen(ctx context.Context) (stronger *plcc.Theory, refuted bool, err error) {
	tight, overload, err := s.count(ctx)
	if err != nil {
		return nil, false, err
	}
	if len(tight) == 0 && overload == nil {
		return s.Theory, false, nil
	}
	b := s.Theory.Extend()
	if overload != nil {
		b.Add(nil)
	}
	for _, capacity := range tight {
		rule := plcc.Rule{}
		if capacity.clause != recovered {
			rule = s.Theory.Rules()[s.Theory.Hard().Rule(capacity.clause)]
		}
		b.SetRule(rule)
		b.Add(nil, plcc.Card{Lits: capacity.lits, Lo: int64(capacity.limit), Hi: int64(len(capacity.lits))})
	}
	s.tightened = len(tight)
	stronger, err = b.Theory()
	return stronger, overload != nil, err
}

// count sets each layer of demands against each layer of capacities.
func (s *Structure) count(ctx context.Context) (tight []*bound, overload *flow, err error) {
	if !technique.Counting.On(ctx) {
		return nil, nil, nil
	}
	demands, err := s.demandLayers(ctx)
	if err != nil || len(demands) == 0 {
		return nil, nil, err
	}
	cliques, err := s.cliquesAcross(ctx, demands[0])
	if err != nil {
		return nil, nil, err
	}
	known := map[*bound]bool{}
	for _, capacities := range slices.Concat(s.capacities.layers, cliques) {
		for _, wanted := range demands {
			f := newFlow(wanted, capacities)
			switch f.run(ctx) {
			case overloaded:
				return nil, f, nil
			case met:
				for _, capacity := range f.tight() {
					if !known[capacity] && !demanded(demands, capacity) {
						known[capacity] = true
						tight = append(tight, capacity)
					}
				}
			}
			if ctx.Err() != nil {
				return nil, nil, ctx.Err()
			}
		}
	}
	return tight, nil, nil
}

// demanded reports whether a single demand already fills the capacity.
func demanded(demands []*layer, capacity *bound) bool {
	return capacity.limit == 0 || slices.ContainsFunc(demands, func(l *layer) bool {
		demand := l.around(capacity.lits)
		return demand != nil && demand.limit == capacity.limit && len(demand.lits) == len(capacity.lits)
	})
}

// demandLayers gathers the lower bounds: those of c-atoms
// first, and the clauses whose every literal is limited by something.
func (s *Structure) demandLayers(ctx context.Context) ([]*layer, error) {
	graph, err := s.conflicts()
	if err != nil {
		return nil, err
	}
	demands := stack{atoms: s.Theory.NumAtoms(), most: demandLayers}
	for _, demand := range s.demands {
		demands.add(demand)
	}
	unlimited := func(lit plcc.Lit) bool {
		return len(graph.Of(lit)) == 0 && !slices.ContainsFunc(s.capacities.layers, func(l *layer) bool { return l.has(lit) })
	}
	hard := s.Theory.Hard()
	// Binary clauses go last: they are more often exclusions than demands.
	for _, short := range []bool{false, true} {
		err = plcc.EachClause(ctx, hard, func(i int) {
			lits := hard.Lits(i)
			if len(lits) > 0 && len(lits) <= 2 == short && hard.NumCards(i) == 0 && !slices.ContainsFunc(lits, unlimited) {
				demands.add(bound{lits: lits, limit: 1, clause: i})
			}
		})
	}
	return demands.layers, err
}

// cliquesAcross recovers at-most-one groups that take their literals from
// different demands. It treats demands in one order throughout, so that alike
// literals, such as the colours of a vertex, fall into alike groups.
func (s *Structure) cliquesAcross(ctx context.Context, demands *layer) ([]*layer, error) {
	graph, err := s.conflicts()
	if err != nil {
		return nil, err
	}
	var order []plcc.Lit
	for _, demand := range demands.bounds {
		for _, lit := range demand.lits {
			if len(graph.Of(lit)) >= 2 {
				order = append(order, lit)
			}
		}
	}
	slices.SortStableFunc(order, func(a, b plcc.Lit) int { return cmp.Compare(len(graph.Of(b)), len(graph.Of(a))) })
	apart := []*layer{demands}
	compatible := func(seed, other plcc.Lit) bool {
		for _, l := range apart {
			if l.has(seed) && l.owner(seed) == l.owner(other) {
				return false
			}
		}
		return true
	}
	for len(order) > 0 && len(apart) <= cliqueLayers {
		cliques := newLayer(demands.atoms)
		found, err := newPartition(graph, order, compatible).cliques(ctx, order, 3)
		for _, clique := range found {
			cliques.add(bound{lits: clique, limit: 1, clause: recovered})
		}
		if err != nil || len(cliques.bounds) == 0 {
			return apart[1:], err
		}
		apart = append(apart, cliques)
	}
	return apart[1:], nil
}

// clauses returns the hard clauses behind an overloaded flow.
func (f *flow) clauses(ctx context.Context, hard *plcc.Clauses) ([]int, error) {
	var used []int
	for _, d := range f.queue {
		used = append(used, f.demands.bounds[d].clause)
	}
	for _, c := range f.full {
		if clause := f.capacities.bounds[c].clause; clause != recovered {
			used = append(used, clause)
		}
	}
	// clique returns the recovered group in which lit plays a part, or -1.
	clique := func(lit plcc.Lit) int {
		d, c := f.demands.owner(lit), f.capacities.owner(lit)
		if d < 0 || c < 0 || f.reached[d].search != f.search || f.opened[c].search != f.search || f.capacities.bounds[c].clause != recovered {
			return -1
		}
		return c
	}
	err := plcc.EachClause(ctx, hard, func(i int) {
		if a, b, ok := Binary(hard, i); ok && clique(a) >= 0 && clique(a) == clique(b) {
			used = append(used, i)
		}
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(used)
	return slices.Compact(used), nil
}
