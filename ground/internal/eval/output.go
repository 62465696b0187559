package eval

import (
	"cmp"

	"github.com/psc-lang/psc/ground/internal/limit"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

const (
	// batchSize is the size of a batch of clauses: small enough to stay in cache.
	batchSize = 1 << 14
	// rehearsalShare is the part of the limit after which a forecast is checked.
	rehearsalShare = 32
)

// output is where a goroutine writes clauses.
type output struct {
	builder *plcc.Builder
	seen    litSet // scratch space, empty between uses
	rule    plcc.Rule

	// These are unset where several threads share a statement.
	hybrid    *hybrid.Builder // on builder
	rows      [][]*amount     // by int or let; a row is nil until it has its value
	awaited   row             // the last such row that was asked for
	exposed   map[ir.PredID][]Number
	schedules []*Schedule
	held      int  // the size of the rows and the schedules
	bodies    int  // of definitions
	rescaled  bool // see placesFor

	pending, batch int
	flush          func() error // called once more than batch is pending

	forecast forecast // of the current statement, if it has one

	// describe says where the last clause came from. Only a trace calls it.
	describe func(empty bool) Instance
	// midInstance is set while more clauses of the same instance may follow.
	midInstance bool
}

// wrote counts a clause, and reports whether more may follow before a drain.
func (o *output) wrote(size int) bool {
	o.pending += size
	return o.pending <= o.batch
}

// built returns the size of all but the clauses.
func (o *output) built() int { return o.held + o.hybrid.Size() }

func (o *output) drain() error {
	o.pending = 0
	return o.flush()
}

// forecast is how large a statement will be: a guess, and a way to find out.
type forecast struct {
	estimate float64
	rehearse func(*output) error
}

// ledger is the size of the theory so far.
type ledger struct {
	current *ir.Statement
	start   int // the size before the current statement
	size    int
	held    int // the part that is still in the builder
	meter   meter
}

// meter measures what a builder gains.
type meter struct{ hard, soft tally }

func (m *meter) read(theory *plcc.Theory) (hard, soft, size int) {
	hard, hardSize := m.hard.count(theory.Hard())
	soft, softSize := m.soft.count(theory.Soft())
	return hard, soft, hardSize + softSize + limit.WeightSize*soft
}

// tally is how much of a list of clauses has been counted.
type tally struct{ clauses, lits int }

// count returns the number and the size of the clauses since the last call.
func (t *tally) count(c *plcc.Clauses) (clauses, size int) {
	clauses = c.Len() - t.clauses
	size = clauses + c.Size() - t.lits
	for i := t.clauses; i < c.Len() && !c.Plain(); i++ {
		for card := range c.Cards(i) {
			size += limit.CardSize + limit.WeightSize*len(card.Weights)
		}
	}
	*t = tally{c.Len(), c.Size()}
	return clauses, size
}

// settle counts the builder's new clauses against the limit, and hands over a
// batch if one is due.
func (g *grounder) settle() error {
	l := &g.ledger
	theory, err := g.out.builder.Theory()
	if err := cmp.Or(err, g.out.hybrid.Err()); err != nil {
		return l.current.At.Error(err.Error())
	}
	if theory.NumAtoms() > g.limits.Atoms {
		return g.limits.tooManyHelpers(l.current.At)
	}
	hard, soft, size := l.meter.read(theory)
	g.Hard, g.Soft, l.size, l.held = g.Hard+hard, g.Soft+soft, l.size+size, l.held+size
	if l.size+g.out.built() > g.limits.Size {
		return g.limits.tooLarge(l.current.At)
	}
	if err := g.foresee(); err != nil {
		return err
	}
	return g.handOver(theory, batchSize/2)
}

// foresee refuses a runaway statement before it has filled memory or the disk.
// Once one that is expected to pass the limit has made a start on that, it is
// run from the beginning with its clauses counted and dropped.
func (g *grounder) foresee() error {
	l, f := &g.ledger, g.out.forecast
	room := g.limits.Size - l.start
	if f.estimate <= float64(room) || l.size-l.start < g.limits.Size/rehearsalShare {
		return nil
	}
	g.out.forecast = forecast{}
	builder := g.newBuilder()
	return f.rehearse(&output{builder: builder, batch: batchSize, flush: func() error {
		theory, err := builder.Theory()
		if err != nil {
			return l.current.At.Error(err.Error())
		}
		_, _, size := new(meter).read(theory)
		builder.Clear()
		if room -= size; room < 0 {
			return g.limits.tooLarge(l.current.At)
		}
		return nil
	}})
}

// handOver gives Options.Batch the builder's clauses, if they have some size.
func (g *grounder) handOver(theory *plcc.Theory, least int) error {
	if !g.Streamed || g.ledger.held < least {
		return nil
	}
	err := g.options.Batch(theory)
	g.out.builder.Clear()
	g.ledger.held, g.ledger.meter = 0, meter{}
	return err
}
