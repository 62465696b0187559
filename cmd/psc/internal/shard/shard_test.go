package shard

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestSnapshotsAreWholeOrRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.Draw(t, theorytest.Shape{Atoms: 7, Clauses: 9, Cards: true, Weights: true, Objective: rapid.Bool().Draw(t, "objective")})
		var stored bytes.Buffer
		if err := WriteSnapshot(t.Context(), &stored, theory); err != nil {
			t.Fatal(err)
		}
		back, err := ReadSnapshot(stored.Bytes())
		if err != nil || theorytest.String(back) != theorytest.String(theory) || back.Sense() != theory.Sense() {
			t.Fatalf("%v: the theory changed:\n%s", err, theorytest.String(theory))
		}
		for i := range theory.Hard().Len() {
			if back.Rules()[back.Hard().Rule(i)] != theory.Rules()[theory.Hard().Rule(i)] {
				t.Fatalf("clause %d lost its rule", i)
			}
		}
		if _, err := ReadSnapshot(stored.Bytes()[:rapid.IntRange(0, stored.Len()-1).Draw(t, "cut")]); err == nil {
			t.Fatal("a snapshot that was cut off was read")
		}
	})
}

func TestSnapshotsKeepQuantitiesAndRanks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory := theorytest.DrawHybrid(t, 3)
		var stored bytes.Buffer
		if err := WriteSnapshot(t.Context(), &stored, lower.Defer(theory, 0)); err != nil {
			t.Fatal(err)
		}
		back, err := ReadSnapshot(stored.Bytes())
		if err != nil {
			t.Fatal(err)
		}
		list := func(theory *hybrid.Theory) (text string) {
			for values := range theorytest.HybridSolutions(theory) {
				text += fmt.Sprintln(values.Atoms, values.Costs())
			}
			return text
		}
		if list(hybrid.Of(back)) != list(theory) {
			t.Fatalf("the solutions changed:\n%s", theorytest.HybridString(theory))
		}
	})
}

// part writes the result of one of two shards. An objective of "" is none.
func part(index int, sense string, wanted, count int, objective string, settled bool) string {
	if objective != "" {
		objective = `"objective":` + objective + ","
	}
	return fmt.Sprintf(`{"count":%d,%s"shard":{"version":1,"index":%d,"count":2,"theory":"t","sense":%q,"wanted":%d,"settled":%v}}`,
		count, objective, index, sense, wanted, settled)
}

func TestMerge(t *testing.T) {
	for want, parts := range map[string][]string{
		"unsatisfiable: no solution exists":               {part(1, "satisfy", 1, 0, "", true), part(2, "satisfy", 1, 0, "", true)},
		"unknown: no solution found":                      {part(1, "satisfy", 1, 0, "", true), part(1, "satisfy", 1, 0, "", true)},
		"satisfiable: 1 solution found":                   {part(1, "satisfy", 1, 1, "", false), part(2, "satisfy", 1, 1, "", false)},
		"satisfiable: 7 solutions, and there are no more": {part(1, "satisfy", 0, 2, "", false), part(1, "satisfy", 0, 3, "", true), part(2, "satisfy", 0, 4, "", true)},
		"satisfiable: 5 solutions found":                  {part(1, "satisfy", 5, 3, "", true), part(2, "satisfy", 5, 4, "", true)},
		"satisfiable: 7 solutions found":                  {part(1, "satisfy", 0, 3, "", true), part(2, "satisfy", 0, 4, "", false)},
		"optimal: objective 3":                            {part(1, "minimize", 1, 1, "5", true), part(2, "minimize", 1, 1, "3", true)},
		"optimal: objective 5":                            {part(1, "maximize", 1, 1, "5", true), part(2, "maximize", 1, 0, "", true)},
		"optimal: objective 2":                            {part(1, "minimize", 1, 1, "2", false), part(1, "minimize", 1, 1, "4", true), part(2, "minimize", 1, 1, "3", true)},
		"satisfiable: objective 3, not proved optimal":    {part(1, "minimize", 1, 1, "3", true), part(2, "minimize", 1, 0, "", false)},
	} {
		var merger Merger
		if err := merger.Read("all", []byte(strings.Join(parts, "\n"))); err != nil {
			t.Fatal(err)
		}
		if got := merger.Merge().Verdict(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func FuzzMerge(f *testing.F) {
	f.Add(part(1, "minimize", 1, 1, "5", true) + part(2, "minimize", 1, 0, "", true))
	f.Add(part(2, "satisfy", 3, 4, "", false))
	f.Fuzz(func(t *testing.T, text string) {
		var merger Merger
		if merger.Read("fuzz", []byte(text)) != nil {
			return
		}
		merged := merger.Merge()
		if proved := merged.Status == "optimal" || merged.Status == "unsatisfiable"; proved && len(merged.Gaps()) > 0 {
			t.Errorf("%s, despite %v", merged.Verdict(), merged.Gaps())
		}
	})
}
