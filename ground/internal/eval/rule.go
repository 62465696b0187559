package eval

import (
	"cmp"
	"slices"
	"time"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/ground/internal/relation"
	"github.com/psc-lang/psc/internal/ir"
)

// derivation is a data rule, or for a recursive one the variant in which one
// atom reads only the last round's rows.
type derivation struct {
	*grounder
	rule   *ir.Rule
	stat   int // its index in Stats
	body   *query.Query
	head   []*query.Term
	rows   *relation.Relation
	weight int // of one row, against Limits.Rows

	// shareable is false if a row may need a new entry in the table of
	// values, which other threads would be reading.
	shareable bool
	machine   *query.Machine // for runs on one thread
	run       func() bool
	pending   relation.Rows // made by run, and not yet inserted

	fresh       *query.Window // nil unless recursive
	tried, read int64         // bindings, and rows of the window, in all runs
	idle        *int64        // the recursion's work that made no row; nil unless it may run away
}

// planRule returns one variant for each atom, which is nil without recursion.
func (g *grounder) planRule(rule *ir.Rule, freshAtoms []ir.Item) []*derivation {
	variants := make([]*derivation, len(freshAtoms))
	for i, fresh := range freshAtoms {
		d := &derivation{grounder: g, rule: rule, stat: len(g.Stats), rows: g.env.Relations[rule.Head.Pred]}
		d.weight = max((d.rows.Arity()+columnsPerRow-1)/columnsPerRow, 1)
		d.plan(fresh)
		variants[i] = d
	}
	if g.options.Stats {
		g.Stats = append(g.Stats, Stat{Rule: g.places.rule(&rule.Statement), Data: true})
	}
	return variants
}

func (d *derivation) plan(fresh ir.Item) {
	scope := query.NewScope(d.ctx, d.env, d.rule.Vars)
	d.body = scope.NewQuery(scope.Globals())
	for _, item := range d.rule.Body {
		if item == fresh {
			d.body.AssumeNew(item.(*ir.Atom))
			d.fresh = d.env.Windows[item.(*ir.Atom).Pred]
		} else {
			d.assume(d.body, item)
		}
	}
	args := d.body.Spread(d.rule.Head.Args)
	d.body.Plan()
	d.head = scope.Terms(args)
	d.shareable = len(d.head) > 0 && d.body.Stored(d.head)
	d.machine = scope.NewMachine(d.ctx)
	d.run = d.machine.Compile(d.body, d.inserter())
}

// derive runs the rule once.
func (d *derivation) derive() error {
	var start time.Time
	if d.options.Stats {
		start = time.Now()
	}
	before := d.rows.Len()
	tried, err := d.execute()
	if d.tried += tried; d.options.Stats {
		stat := &d.Stats[d.stat]
		stat.Bindings += tried
		stat.Made += int64(d.rows.Len() - before)
		stat.Time += time.Since(start)
	}
	if err == nil {
		err = d.spendIdle(idleBinding * (tried - int64(d.rows.Len()-before)))
	}
	if err != nil {
		return report(err, &d.rule.Statement)
	}
	if d.rows.Len() > before && (d.typed(d.rule.Head.Pred) || d.program.Preds[d.rule.Head.Pred].Kind == ir.Function) {
		d.noteOrigin(d.rule, before, d.rows.Len())
	}
	return nil
}

func (d *derivation) execute() (int64, error) {
	if d.shareable && d.team.threads > 1 {
		if shares := d.divide(); shares.workers > 1 {
			return shares.run(d.ctx, d.share)
		}
	}
	before := d.machine.Tried()
	tried, err := finish(d.machine, d.run)
	// The rows before a bad binding may have passed the limit.
	return tried - before, cmp.Or(d.insertPending(), err)
}

// divide cuts a round at its fresh rows, each of which is taken to cost what
// the earlier ones did.
func (d *derivation) divide() shares {
	if d.fresh == nil {
		return d.team.divide(d.body, d.body.Cost()+d.body.Bindings())
	}
	rows := float64(d.fresh.End - d.fresh.Start)
	cost := rows * (1 + float64(d.tried)/float64(d.read+1))
	d.read += int64(rows)
	cut := d.body.Cut(2)
	cut.Arrivals = rows
	return d.team.divideAt(d.body, cut, cost)
}

func (d *derivation) inserter() func() bool {
	args, pending := d.machine.Tuple(d.head), &d.pending
	return func() bool {
		if !args.Eval() {
			return false
		}
		for _, v := range args.Values {
			if query.Packed(v) {
				pending.Values = append(pending.Values, ir.Value(v.N))
			} else {
				pending.Values = append(pending.Values, d.internWide(*v))
			}
		}
		pending.Count++
		return pending.Count < relation.BatchRows || d.machine.Halt(d.insertPending())
	}
}

func (d *derivation) insertPending() error {
	values, count := d.pending.Values, d.pending.Count
	d.pending.Values, d.pending.Count = values[:0], 0
	return d.insert(values, count)
}

// insert adds count rows, and counts the new ones against the limit.
func (d *derivation) insert(values []ir.Value, count int) error {
	before := d.rows.Len()
	err := d.rows.Insert(d.ctx, values, count)
	d.rowsLeft -= d.weight * (d.rows.Len() - before)
	if err == nil && count > 0 && d.rowsLeft < 0 {
		return d.limits.tooManyRows(d.rule.At, d.program.Preds[d.rule.Head.Pred].Name)
	}
	return cmp.Or(err, d.spendIdle(d.insertionCost(count, d.rows.Len()-before)))
}

func (g *grounder) internWide(wide query.Value) ir.Value {
	if v, known := g.Values.Find(wide); known {
		return v
	}
	g.rowsLeft -= wideIntRows
	return g.Values.Intern(wide)
}

// share is the task of one of several threads. They read recursive predicates
// as these were at the start of the round, so they do not see the insertions.
func (d *derivation) share(m *query.Machine, flush func() error) (each func() bool, deliver func() error) {
	args, values, arity := m.Tuple(d.head), d.Values, len(d.head)
	var made []ir.Value
	each = func() bool {
		if !args.Eval() {
			return false
		}
		for _, v := range args.Values {
			stored, _ := values.Find(*v)
			made = append(made, stored)
		}
		return len(made) < backlog || m.Halt(flush())
	}
	deliver = func() error {
		for batch := range slices.Chunk(made, relation.BatchRows*arity) {
			if err := d.insert(batch, len(batch)/arity); err != nil {
				return err
			}
		}
		made = made[:0]
		return nil
	}
	return each, deliver
}
