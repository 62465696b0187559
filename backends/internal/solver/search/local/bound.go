package local

import (
	"context"
	"slices"
	"sync"

	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/solver/detect/structure"
	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// The clique-cover bound of maximum independent set, and a search that aims at it.

// findBound raises the model's bound by the at-most-one groups among the atoms'
// free slots: all of a group but one must pay. It also prepares the probe.
func (c *compiler) findBound(ctx context.Context, found *structure.Structure) error {
	c.bound = c.floor
	if c.prices == nil || len(c.conflicts.Items) == 0 {
		return nil
	}
	var wanted []plcc.Lit
	for at := c.first[len(found.Variables)]; int(at) < len(c.lits); at++ {
		if c.prices[at] > 0 {
			wanted = append(wanted, -c.lits[at])
		}
	}
	groups, err := found.Groups(ctx, wanted)
	if err != nil || len(groups) == 0 {
		return err
	}
	choices := slices.Clone(found.Variables)
	for _, group := range groups {
		var dearest int64
		for _, lit := range group {
			paying, _ := c.locate(-lit)
			c.bound += min(c.prices[paying], dearest)
			dearest = max(dearest, c.prices[paying])
		}
		choices = append(choices, structure.Choice{Lits: group, Exact: true})
	}
	if !technique.CliqueProbe.On(ctx) {
		return nil
	}
	c.reach = int64(min(c.leastCost*float64(3+len(groups)/100), plcc.MaxSum))
	theory := c.theory
	c.probe = sync.OnceValues(func() (*Model, error) {
		probe, err := compile(ctx, theory, choices)
		if err != nil {
			return nil, err
		}
		probe.narrowed = true
		return probe.Model, nil
	})
	return nil
}

// Announce puts the model's lower bound in the incumbent.
func (m *Model) Announce(incumbent *portfolio.Incumbent) {
	if m.optimising() {
		incumbent.RaiseBound(Name, m.bound)
	} else if m.bound > m.limit {
		incumbent.Exhaust(structure.Counting)
	}
}

// Probing reports whether the search aims at its own lower bound: that is close,
// and nobody has proved a higher one.
func (s *Search) Probing() bool {
	switch m := s.model; {
	case m.probe == nil:
		return false
	case m.optimising():
		return s.record.broken == 0 && s.record.cost-m.bound <= m.reach && s.incumbent.Bound() <= m.bound
	default:
		return m.limit-m.bound <= m.reach
	}
}

// runProbe gives the search of the narrowed model a turn.
func (s *Search) runProbe(ctx context.Context) {
	if s.probe == nil {
		model, err := s.model.probe()
		if err != nil {
			return // ctx has ended
		}
		s.probe = NewSearch(model, s.incumbent, s.meter, engine.NewRand(s.random.Uint64(), 0))
	}
	s.probe.flipsLeft = s.flipsLeft
	s.work += s.probe.Advance(ctx, probeShare*turn)
	s.flipsLeft = s.probe.flipsLeft
}
