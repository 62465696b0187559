package ground

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/psc-lang/psc/ground/internal/format"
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

// TraceSoft is Trace for soft clauses.
func (p *Problem) TraceSoft(ctx context.Context, clauses []int) ([]Instance, error) {
	return p.trace(ctx, nil, clauses)
}

// trace takes the indices of hard clauses or of soft ones, not both.
func (p *Problem) trace(ctx context.Context, hard, soft []int) ([]Instance, error) {
	if p.Theory == nil {
		return nil, errors.New("the problem has no theory to trace")
	}
	list, clauses := p.Theory.Hard(), hard
	if soft != nil {
		list, clauses = p.Theory.Soft(), soft
	}
	instances := make([]Instance, len(clauses))
	texts, err := p.clauseTexts(context.WithoutCancel(ctx), list, clauses)
	if err != nil {
		return nil, err
	}
	for i, clause := range clauses {
		instances[i] = Instance{Rule: p.Theory.Rules()[list.Rule(clause)], Clause: texts[i], First: clause, End: clause + 1}
	}
	if p.result == nil {
		return instances, nil
	}
	ofHard, ofSoft, err := p.result.Trace(ctx, hard, soft)
	for i, origin := range append(ofHard, ofSoft...) {
		instances[i].Reason, instances[i].First, instances[i].End = origin.Reason, origin.First, origin.End
		for _, bound := range origin.Bindings {
			value := Int(bound.Integer)
			if bound.IsSymbol {
				value = Symbol(bound.Symbol)
			}
			instances[i].Binding = append(instances[i].Binding, Binding{bound.Name, value})
		}
	}
	return instances, err
}

// clauseTexts writes the clauses as a theory of their own, which gives a line for each.
func (p *Problem) clauseTexts(ctx context.Context, list *plcc.Clauses, clauses []int) ([]string, error) {
	b := plcc.NewBuilder(p.Theory.NumAtoms())
	for _, clause := range clauses {
		if clause < 0 || clause >= list.Len() {
			return nil, fmt.Errorf("the theory has no clause %d", clause)
		}
		b.Add(list.Lits(clause), slices.Collect(list.Cards(clause))...)
	}
	part, err := b.Theory()
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	err = format.Write(ctx, &text, "text", part, format.Options{AppendName: p.names().appendName})
	return strings.Split(text.String(), "\n"), err
}
