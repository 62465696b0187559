package eval

import (
	"slices"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// deriveDomains finds the atoms that definitions could derive, and the rows of
// lets, by running their rules as data rules in which every decision may hold.
func (g *grounder) deriveDomains() error {
	relaxed := slices.Clone(g.program.Definitions)
	for i := range relaxed {
		rule := &relaxed[i]
		rule.Head.Args = rule.Head.Args[:len(g.program.Preds[rule.Head.Pred].Arguments())]
		rule.Body = slices.DeleteFunc(slices.Clone(rule.Body), func(item ir.Item) bool { return !g.narrows(item) })
	}
	rules := rulesByHead(relaxed)
	for _, stratum := range g.program.Derived {
		if err := g.deriveStratum(stratum.Preds, rules); err != nil {
			return err
		}
		for _, id := range stratum.Preds {
			if err := g.addDomain(id); err != nil {
				return err
			}
		}
	}
	return nil
}

// definedAtoms declares the atoms of a defined predicate, and gives its facts their empty bodies.
type definedAtoms struct {
	pred   ir.PredID
	at     *ir.Statement
	tables []*ir.Table
}

func (d definedAtoms) header() *ir.Statement { return d.at }

func (d definedAtoms) ground(j job) (int64, error) {
	j.setRule(j.places.rule(d.at))
	atoms := j.domains[d.pred]
	for i := range atoms.count {
		j.out.hybrid.Declare(plcc.Lit(atoms.first + i))
		if err := j.step(); err != nil {
			return 0, err
		}
	}
	for _, table := range d.tables {
		for i := range table.Offsets {
			j.out.hybrid.Define(atoms.find(tableRow(table, i, len(j.program.Preds[d.pred].Columns))))
		}
	}
	return 0, nil
}

// definition is a rule of a defined predicate. Each binding gives its head a body.
type definition struct{ *ir.Rule }

func (d definition) header() *ir.Statement { return &d.Statement }

func (d definition) ground(j job) (int64, error) {
	j.setRule(j.places.rule(&d.Statement))
	c := j.newCompiler(d.Vars)
	q := c.scope.NewQuery(c.scope.Globals())
	args := q.Spread(d.Head.Args)
	body := c.conjunction(q, d.Body, query.Some)
	head := c.finder(q, d.Head.Pred, args)
	return c.run(q, func() bool {
		lits, ok := body()
		if !ok {
			return false
		}
		atom, ok := head.find()
		if ok && !slices.Contains(lits, never) {
			c.out.hybrid.Define(atom, lits...)
			c.out.bodies++
		}
		return ok && c.wrote(1+len(lits))
	})
}
