package eval

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/lang"
)

func parse(text string) (*ir.Program, error) {
	program, err := lang.Load(context.Background(), []lang.File{{Name: "m.ps", Text: []byte(text)}}, lang.Options{})
	if err != nil {
		return nil, err
	}
	return ir.Sealed(*program).Program(), nil
}

func load(t rapid.TB, text string) *ir.Program {
	t.Helper()
	program, err := parse(text)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return program
}

func ground(t testing.TB, text string, options Options) *Result {
	t.Helper()
	result, err := Ground(t.Context(), load(t, text), options)
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return result
}

func (r *Result) predID(name string) ir.PredID {
	return ir.PredID(slices.IndexFunc(r.program.Preds, func(p ir.Pred) bool { return p.Name == name }))
}

func (r *Result) atomName(atom plcc.Lit) string {
	pred, args := r.Atom(atom, nil)
	return r.formatRow(r.program.Preds[pred].Name, args)
}

func (r *Result) bindingText(bindings []Binding) string {
	var parts []string
	for _, b := range bindings {
		parts = append(parts, b.Name+"="+query.Format(r.Values, b.Value))
	}
	return strings.Join(parts, " ")
}

func upTo(n int) []int {
	indices := make([]int, n)
	for i := range indices {
		indices[i] = i
	}
	return indices
}
