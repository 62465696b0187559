package disjoint

import (
	"testing"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestFindsThreeTasksHoweverPhrased(t *testing.T) {
	const tasks, bits = 3, 3
	phrasings := map[string]func(b *hybrid.Builder, i, j, before, after plcc.Lit){
		"plain": func(b *hybrid.Builder, _, _, before, after plcc.Lit) { b.Add([]plcc.Lit{before, after}) },
		"optional": func(b *hybrid.Builder, i, j, before, after plcc.Lit) {
			b.Add([]plcc.Lit{-1 - i, -1 - j, before, after})
		},
		"decided": func(b *hybrid.Builder, i, j, before, after plcc.Lit) {
			b.Add([]plcc.Lit{-i - j, before})
			b.Add([]plcc.Lit{i + j, after})
		},
	}
	for name, phrase := range phrasings {
		b := hybrid.NewBuilder(plcc.NewBuilder(tasks + tasks*bits))
		var starts []hybrid.Linear
		for i := range plcc.Lit(tasks) {
			starts = append(starts, b.Integer(0, 1<<bits-1, 1+tasks+i*bits))
			for j := range i {
				phrase(b, i, j, b.AtMostZero(starts[i].Minus(starts[j]).Plus(int64(i+1))), b.AtMostZero(starts[j].Minus(starts[i]).Plus(int64(j+1))))
			}
		}
		theory, err := b.Theory()
		if err != nil {
			t.Fatal(err)
		}
		cliques := Find(theory)
		if len(cliques) != 1 || len(cliques[0].Tasks) != tasks {
			t.Fatalf("%s: got %+v", name, cliques)
		}
		for _, task := range cliques[0].Tasks {
			if task.Length != int64(task.Start.Var) {
				t.Errorf("%s: got %+v", name, task)
			}
		}
		for values := range theorytest.HybridSolutions(theory) {
			if _, peak := values.Peak(&hybrid.Resource{Tasks: cliques[0].Tasks}); peak > 1 {
				t.Fatalf("%s: the tasks overlap in %v", name, values.Vars)
			}
		}
	}
}
