package ground

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/eval"
	"github.com/psc-lang/psc/ground/internal/format"
	"github.com/psc-lang/psc/internal/excess"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Instance is one ground clause and its rule's instance, in the user's terms.
type Instance struct {
	Rule    plcc.Rule
	Binding []Binding // the rule's global variables
	Clause  string    // in the language's syntax
	Reason  string    // for a clause that the data alone makes false, why

	// The instance made the clauses from First up to End. They are several
	// for a rule such as "p(X, _) -> q(X)".
	First, End int

	gaps eval.Gaps
}

func init() {
	excess.Of = func(instance any) []excess.Excess {
		traced, _ := instance.(Instance)
		return traced.gaps.Excesses()
	}
}

// Binding is a variable with its value.
type Binding struct {
	Variable string
	Value    Value
}

// Trace returns the instances of hard clauses, given by their indices. It runs
// their rules again, since grounding records nothing for it. If ctx ends first,
// instances without bindings come with the error.
func (p *Problem) Trace(ctx context.Context, clauses []int) ([]Instance, error) {
	return p.trace(ctx, clauses, nil)
}

// TraceSoft is Trace for soft clauses. With several ranks they are numbered in
// the order of the model's statements, and not by rank as the lowered theory has them.
func (p *Problem) TraceSoft(ctx context.Context, clauses []int) ([]Instance, error) {
	return p.trace(ctx, nil, clauses)
}

// trace takes the indices of hard clauses or of soft ones, not both.
func (p *Problem) trace(ctx context.Context, hard, soft []int) ([]Instance, error) {
	if p.Theory == nil {
		return nil, errors.New("the problem has no theory to trace")
	}
	side, clauses := (*plcc.Theory).Hard, hard
	if soft != nil {
		side, clauses = (*plcc.Theory).Soft, soft
	}
	// The clauses after the model's own are there only once the theory is lowered.
	theory := hybrid.Of(p.Theory).Skeleton()
	own := side(theory).Len()
	lowered := func(clause int) bool { return clause >= own }
	if slices.ContainsFunc(clauses, lowered) {
		theory = p.Theory
	}
	list, instances := side(theory), make([]Instance, len(clauses))
	texts, err := p.clauseTexts(context.WithoutCancel(ctx), theory.NumAtoms(), list, clauses)
	if err != nil {
		return nil, err
	}
	for i, clause := range clauses {
		instances[i] = Instance{Rule: theory.Rules()[list.Rule(clause)], Clause: texts[i], First: clause, End: clause + 1}
	}
	if p.result == nil {
		return instances, nil
	}
	ofHard, ofSoft, err := p.result.Trace(ctx, slices.DeleteFunc(slices.Clone(hard), lowered), slices.DeleteFunc(slices.Clone(soft), lowered))
	origins := slices.Concat(ofHard, ofSoft)
	for i := 0; len(origins) > 0; i++ {
		if in, from := &instances[i], origins[0]; !lowered(clauses[i]) {
			in.Binding, in.Reason, in.First, in.End, in.gaps = p.bindings(from.Bindings), from.Reason, from.First, from.End, from.Gaps
			origins = origins[1:]
		}
	}
	return instances, err
}

// clauseTexts writes the clauses as a theory of their own, which gives a line
// for each. There a negated comparison is an atom too, after the others, so that
// it is written as the opposite comparison.
func (p *Problem) clauseTexts(ctx context.Context, atoms int, list *plcc.Clauses, clauses []int) ([]string, error) {
	b, d := plcc.NewBuilder(atoms), newDescriber(p.names(), hybrid.Of(p.Theory))
	var opposites []plcc.Lit
	for _, clause := range clauses {
		if clause < 0 || clause >= list.Len() {
			return nil, fmt.Errorf("the theory has no clause %d", clause)
		}
		lits := slices.Clone(list.Lits(clause))
		for i, lit := range lits {
			if _, negated := d.comparisons[-lit]; negated {
				lits[i], opposites = b.AddAtoms(1), append(opposites, lit)
			}
		}
		b.Add(lits, slices.Collect(list.Cards(clause))...)
	}
	part, err := b.Theory()
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	err = format.Write(ctx, &text, "text", part, format.Options{AppendName: func(text []byte, atom plcc.Lit) []byte {
		if int(atom) > atoms {
			atom = opposites[int(atom)-atoms-1]
		}
		return d.appendLit(text, atom)
	}})
	return strings.Split(text.String(), "\n"), err
}
