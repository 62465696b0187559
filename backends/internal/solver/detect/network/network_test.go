package network

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestGraphsMeanWhatTheirDefinitionsDo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 1)
		for _, g := range Find(theory) {
			for values := range theorytest.HybridSolutions(theory) {
				reached := make([]bool, len(g.Atoms))
				reached[Root] = true
				for range g.Atoms {
					for _, a := range g.Arcs {
						reached[a.To] = reached[a.To] || reached[a.From] && values.Present(a.Lit) && values.All(a.More)
					}
				}
				for v, atom := range g.Atoms {
					if reached[v] != values.Present(atom) || g.Required[v] && !reached[v] {
						t.Fatalf("node %d of %+v in\n%s", v, g, theorytest.HybridString(theory))
					}
				}
			}
		}
	})
}

func TestFindsACircuit(t *testing.T) {
	const n = 4
	b := hybrid.NewBuilder(plcc.NewBuilder(n * n))
	reached := b.AddAtoms(n)
	b.Define(reached)
	for y := range plcc.Lit(n) {
		var in []plcc.Lit
		for x := range plcc.Lit(n) {
			b.Define(reached+y, reached+x, 1+x*n+y)
			in = append(in, 1+x*n+y)
		}
		b.Add(nil, plcc.Card{Lits: in, Lo: 1, Hi: 1})
		b.Add([]plcc.Lit{reached + y})
	}
	theory, err := b.Theory()
	if err != nil {
		t.Fatal(err)
	}
	graphs := Find(theory)
	if len(graphs) != 1 || len(graphs[0].Atoms) != n || len(graphs[0].Arcs) != (n-1)*(n-1) || slices.Contains(graphs[0].Required, false) {
		t.Fatalf("got %+v", graphs)
	}
	if oneIn, oneOut := graphs[0].Degrees(theory); slices.Contains(oneIn, false) || slices.Contains(oneOut, true) {
		t.Errorf("one in %v, one out %v", oneIn, oneOut)
	}
}
