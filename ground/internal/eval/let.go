package eval

import (
	"fmt"
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
)

// row is a row of an int or a let.
type row struct {
	pred  ir.PredID
	index int
}

var noRow = row{pred: ir.None}

func (r *Result) rowName(of row) string {
	return r.formatRow(r.program.Preds[of.pred].Name, r.domains[of.pred].args(of.index+1, nil))
}

// lets is the rules of lets that may name each other's rows. A binding that
// needs a row without a value yet is put by until that row has one.
type lets struct {
	preds []ir.PredID
	rules []*ir.Rule
}

func (l lets) header() *ir.Statement { return &l.rules[0].Statement }

// letRule is one rule of a let, compiled.
type letRule struct {
	*compiler
	*ir.Rule
	body  *query.Query
	head  *finder
	value quantity
}

// postponed is a binding of a rule for a row.
type postponed struct {
	rule      *letRule
	registers []query.Value
	row       row
}

// worklist is the bindings that were put by.
type worklist struct {
	waiting map[row][]postponed // by the row that they need
	order   []row               // the keys of waiting, as they came
	ready   []postponed
}

func (l lets) ground(j job) (tried int64, err error) {
	for _, pred := range l.preds {
		j.out.rows[pred] = make([]*amount, j.domains[pred].count)
	}
	work := &worklist{waiting: map[row][]postponed{}}
	for _, rule := range l.rules {
		r := j.planLet(rule)
		j.setRule(j.places.rule(&rule.Statement))
		more, err := r.run(r.body, func() bool { return r.define(work) })
		tried += more
		if err != nil {
			return tried, report(err, &rule.Statement)
		}
	}
	if err := work.finish(); err != nil {
		return tried, err
	}
	for _, pred := range l.preds {
		if j.program.Preds[pred].Shown {
			j.expose(pred)
		}
	}
	return tried, nil
}

func (j job) planLet(rule *ir.Rule) *letRule {
	r := &letRule{compiler: j.newCompiler(rule.Vars), Rule: rule}
	last := len(rule.Head.Args) - 1
	r.body = r.scope.NewQuery(r.scope.Globals())
	args := r.body.Spread(rule.Head.Args[:last])
	for _, item := range rule.Body {
		r.body.Assume(item, true, query.Some)
	}
	r.body.Plan()
	r.head, r.value = r.finder(r.body, rule.Head.Pred, args), r.quantity(r.body, rule.Head.Args[last])
	return r
}

// define gives the row of the current binding its value, or puts the binding by.
func (r *letRule) define(work *worklist) bool {
	number, ok := r.head.find()
	if !ok {
		return false
	}
	own := row{r.Head.Pred, int(number - 1)}
	r.out.awaited = noRow
	value, ok := r.value()
	if needed := r.out.awaited; needed != noRow {
		work.waiting[needed] = append(work.waiting[needed], postponed{r, slices.Clone(r.machine.Registers), own})
		work.order = append(work.order, needed)
		return r.fits(r.At, len(work.order)*4*len(r.machine.Registers))
	}
	if !ok {
		return false
	}
	value.Linear = r.normal(value.Linear)
	if earlier := r.out.rows[own.pred][own.index]; earlier != nil {
		return r.sound(r.At) && (earlier.equal(value) || r.machine.Fail(r.Head.At, r.rowName(own)+" has two different definitions", oneValueHint))
	}
	r.out.rows[own.pred][own.index], r.out.held = &value, r.out.held+value.size()
	work.ready = append(work.ready, work.waiting[own]...)
	delete(work.waiting, own)
	return r.sound(r.At) && r.wrote(value.size())
}

const oneValueHint = "make the conditions give one value for each row, or add an argument"

// finish runs the bindings that are ready. Any that still wait then lead to a cycle.
func (w *worklist) finish() error {
	for ; len(w.ready) > 0; w.ready = w.ready[1:] {
		if err := w.ready[0].resume(func() bool { return w.ready[0].rule.define(w) }); err != nil {
			return err
		}
	}
	blocked, needs := map[row]postponed{}, map[row]row{}
	at := noRow
	for _, needed := range w.order {
		for _, p := range w.waiting[needed] {
			blocked[p.row], needs[p.row], at = p, needed, needed
		}
		delete(w.waiting, needed)
	}
	if at == noRow {
		return nil
	}
	for range needs {
		at = needs[at]
	}
	return blocked[at].resume(func() bool {
		_, ok := blocked[at].rule.value()
		return ok
	})
}

func (p postponed) resume(step func() bool) error {
	r := p.rule
	r.setRule(r.places.rule(&r.Statement))
	copy(r.machine.Registers, p.registers)
	if r.machine.Halt(r.ctx.Err()) && step() {
		return nil
	}
	r.machine.Blame(r.body)
	return report(r.machine.Err(), &r.Statement)
}

// expose gives each row of a let the bits that a solution shows it by.
func (j job) expose(pred ir.PredID) {
	for _, value := range j.out.rows[pred] {
		q := j.out.hybrid.Expose(value.Linear)
		j.out.exposed[pred] = append(j.out.exposed[pred], Number{value.Unit, q.Lo, q.Hi, q.Bits})
	}
}

// checkFunction reports a row of a let over data that has two values.
func (g *grounder) checkFunction(id ir.PredID) error {
	rows, pred := g.env.Relations[id], &g.program.Preds[id]
	arity := len(pred.Arguments())
	index, err := rows.Prefix(g.ctx, arity)
	if err != nil {
		return err
	}
	for first := range rows.Len() {
		second := index.Next(first)
		if second < 0 {
			continue
		}
		a, b := rows.Row(first), rows.Row(second)
		from, earlier := g.originOf(id, second), g.originOf(id, first)
		d := from.At.Error(fmt.Sprintf("%s has two different values, %s and %s",
			g.formatRow(pred.Name, a[:arity]), g.Values.Format(a[arity]), g.Values.Format(b[arity]))).WithHint(oneValueHint)
		if earlier.At != from.At {
			d = d.WithNote(earlier.At.Place(), "the first is given here")
		}
		return report(d, from)
	}
	return nil
}
