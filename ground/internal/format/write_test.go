package format

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/encode"
	"github.com/psc-lang/psc/internal/encode/encodetest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func written(t rapid.TB, name string, theory *plcc.Theory, options Options) string {
	t.Helper()
	var text strings.Builder
	if err := Write(context.Background(), &text, name, theory, options); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func roundTrip(t rapid.TB, name string, theory *plcc.Theory, options Options) *plcc.Theory {
	t.Helper()
	text := written(t, name, theory, options)
	kind, _ := sniff([]byte(text))
	again, diagnostics := readText(kind, text, Limits{})
	if diagnostics != nil {
		t.Fatalf("%v in\n%s", diagnostics, text)
	}
	return again
}

func drawFor(t *rapid.T, f format) (*plcc.Theory, Options) {
	objective := f.objective && rapid.IntRange(0, 4).Draw(t, "objective") < 4
	theory := theorytest.Draw(t, theorytest.Shape{Atoms: 5, Clauses: 4, Cards: true, Weights: true, Objective: objective})
	if objective && rapid.Bool().Draw(t, "fixed") {
		b := theory.Extend()
		b.AddFixedCost(rapid.Int64Range(-20, 20).Draw(t, "cost"))
		theory = theorytest.Build(t, b)
	}
	return theory, Options{Encoding: rapid.SampledFrom(encode.Names()).Draw(t, "encoding")}
}

func TestRoundTrips(t *testing.T) {
	for _, f := range formats {
		if f.name == "text" {
			continue
		}
		t.Run(f.name, rapid.MakeCheck(func(t *rapid.T) {
			theory, options := drawFor(t, f)
			again := roundTrip(t, f.name, theory, options)
			encodetest.Equivalent(t, theory, again)
			if again.Sense() != theory.Sense() {
				t.Fatalf("the sense %d became %d", theory.Sense(), again.Sense())
			}
		}))
	}
}

func TestPLCCKeepsTheNumberOfSolutions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		theory, _ := drawFor(t, formats[0])
		b := theory.Extend()
		heavy := plcc.Card{Lits: theorytest.DrawLits(t, theory.NumAtoms(), 4, 4), Negated: rapid.Bool().Draw(t, "negated")}
		heavy.Weights = rapid.SliceOfN(rapid.Int64Range(20, 90), 4, 4).Draw(t, "weights")
		heavy.Lo = rapid.Int64Range(0, 150).Draw(t, "lo")
		heavy.Hi = heavy.Lo + rapid.Int64Range(0, 200).Draw(t, "slack")
		b.Add(theorytest.DrawLits(t, theory.NumAtoms(), 0, 1), heavy)
		theory = theorytest.Build(t, b)
		again := roundTrip(t, "plcc", theory, Options{})
		encodetest.Equivalent(t, theory, again)
		for _, a := range theorytest.Solutions(theory) {
			if !encodetest.Determines(again, a) {
				t.Fatalf("%v leaves an atom open in %s", a, theorytest.String(again))
			}
		}
	})
}

func sample(t *testing.T, objective bool) *plcc.Theory {
	b := plcc.NewBuilder(4)
	b.Add([]plcc.Lit{3, -1, -2})
	b.Add(nil, plcc.Card{Lits: []plcc.Lit{1, 2, 3}, Lo: 1, Hi: 1})
	if objective {
		b.SetRule(plcc.Rule{File: "model.ps", Line: 9})
		b.SetSense(plcc.Maximize)
		b.AddCost(-5, 1)
	}
	return theorytest.Build(t, b)
}

func TestWhatIsWritten(t *testing.T) {
	const notes = "c psc sense maximize\nc psc offset -5\nc the objective is 5 minus the cost that other solvers report for this file\n"
	for name, want := range map[string]string{
		"plcc":     "p 4 2\n1 2 , 3\n, {1 1 1 2 3}\n",
		"text":     "x(1), x(2) -> x(3).\n1 { x(1); x(2); x(3) } 1.\nmaximize { x(1) = 5 }.\n",
		"cnf":      "p cnf 4 5\n3 -1 -2 0\n1 2 3 0\n-1 -2 0\n-1 -3 0\n-2 -3 0\n",
		"knf":      "p knf 4 3\n3 -1 -2 0\n1 2 3 0\nk 2 -1 -2 -3 0\n",
		"wcnf":     notes + "c psc clauses 7\nh 4 -4 0\nh 3 -1 -2 0\nh 1 2 3 0\nh -1 -2 0\nh -1 -3 0\nh -2 -3 0\n5 1 0\n",
		"wcnf-old": notes + "p wcnf 4 6 6\n6 3 -1 -2 0\n6 1 2 3 0\n6 -1 -2 0\n6 -1 -3 0\n6 -2 -3 0\n5 1 0\n",
		"opb": "* #variable= 4 #constraint= 2\n* psc sense maximize\n* the objective is minus the cost that other solvers report for this file\n" +
			"min: -5 x1 ;\n+1 x3 -1 x1 -1 x2 >= -1 ;\n+1 x1 +1 x2 +1 x3 = 1 ;\n",
		"opb24": "* #variable= 4 #constraint= 2 #equal= 1 intsize= 3\n* psc sense maximize\n* the objective is minus the cost that other solvers report for this file\n" +
			"min: -5 x1 ;\n+1 x3 -1 x1 -1 x2 >= -1 ;\n+1 x1 +1 x2 +1 x3 = 1 ;\n",
	} {
		f, _ := find(name)
		warned := false
		if got := written(t, name, sample(t, f.objective), Options{Warn: func(string) { warned = true }}); got != want {
			t.Errorf("%s:\n%s\nwant\n%s", name, got, want)
		}
		if warned != strings.Contains(want, "other solvers") {
			t.Errorf("%s: warned is %t", name, warned)
		}
	}
}

func TestAnObjectiveIsNeverDropped(t *testing.T) {
	for _, name := range []string{"plcc", "cnf", "knf"} {
		var text strings.Builder
		err := Write(t.Context(), &text, name, sample(t, true), Options{})
		refusal, ok := errors.AsType[*plcc.RuleError](err)
		if !ok || refusal.Rule.Line != 9 || !strings.Contains(refusal.Message, "wcnf") || text.Len() > 0 {
			t.Errorf("%s: got %v after %q", name, err, text.String())
		}
	}
}

var errFull = errors.New("no space left")

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrors(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range Names() {
		if err := Write(t.Context(), fullDisk{}, name, sample(t, false), Options{}); !errors.Is(err, errFull) {
			t.Errorf("%s: got %v on a full disk", name, err)
		}
		if err := Write(cancelled, io.Discard, name, sample(t, false), Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v when cancelled", name, err)
		}
		if err := Write(t.Context(), io.Discard, name, sample(t, false), Options{Encoding: "best"}); err == nil {
			t.Errorf("%s takes an unknown encoding", name)
		}
	}
}

// inBatches passes a theory too large for a spool's memory to each, in parts, and returns it whole.
func inBatches(t testing.TB, each func(*plcc.Theory)) *plcc.Theory {
	const atoms = 400_000
	whole, part := plcc.NewBuilder(atoms), plcc.NewBuilder(atoms)
	for atom := plcc.Lit(1); atom+3 <= atoms; atom += 4 {
		for _, b := range []*plcc.Builder{whole, part} {
			b.Add([]plcc.Lit{-atom, -(atoms - atom/2)})
			if atom%64 == 1 {
				b.Add(nil, plcc.Card{Lits: []plcc.Lit{atom, -(atom + 1), atom + 2, atom + 3}, Lo: 1, Hi: 2})
			}
		}
		if atom%4000 == 3997 {
			each(theorytest.Build(t, part))
			part.Clear()
		}
	}
	return theorytest.Build(t, whole)
}

func TestStreams(t *testing.T) {
	spools := t.TempDir()
	for _, variable := range []string{"TMPDIR", "TMP"} {
		t.Setenv(variable, spools)
	}
	for _, abandon := range []bool{false, true} {
		var text strings.Builder
		var err error
		stream := NewStream(&text)
		whole := inBatches(t, func(batch *plcc.Theory) { err = errors.Join(err, stream.Batch(batch)) })
		want := ""
		if !abandon {
			err, want = errors.Join(err, stream.Close()), written(t, "plcc", whole, Options{})
		}
		stream.Abandon()
		if err != nil || text.String() != want {
			t.Errorf("abandon %t: %d bytes for %d, and %v", abandon, text.Len(), len(want), err)
		}
		if left, err := os.ReadDir(spools); err != nil || len(left) > 0 {
			t.Errorf("abandon %t leaves %v, %v", abandon, left, err)
		}
	}
}

func TestALargeFileSurvivesTheSpool(t *testing.T) {
	theory := inBatches(t, func(*plcc.Theory) {})
	first := written(t, "plcc", theory, Options{})
	if len(first) <= spoolMemory || written(t, "plcc", roundTrip(t, "plcc", theory, Options{}), Options{}) != first {
		t.Fatalf("%d bytes do not read back", len(first))
	}
}

func BenchmarkFormats(b *testing.B) {
	theory := inBatches(b, func(*plcc.Theory) {})
	for _, name := range Names() {
		text := written(b, name, theory, Options{})
		b.Run("write/"+name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if err := Write(b.Context(), io.Discard, name, theory, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
		if kind, readable := sniff([]byte(text)); readable {
			b.Run("read/"+name, func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				for b.Loop() {
					if _, diagnostics := readText(kind, text, Limits{}); diagnostics != nil {
						b.Fatal(diagnostics)
					}
				}
			})
		}
	}
}

func TestPLCCKeepsAuxiliaryAtomsApart(t *testing.T) {
	for public := range 4 {
		b := plcc.NewBuilder(public)
		b.AddAtoms(3 - public)
		b.Add([]plcc.Lit{1, 2, 3})
		if again := roundTrip(t, "plcc", theorytest.Build(t, b), Options{}); again.NumPublic() != public || again.NumAtoms() != 3 {
			t.Errorf("%d public atoms of 3 became %d of %d", public, again.NumPublic(), again.NumAtoms())
		}
	}
	for _, text := range []string{"c psc public 2\np 1 0\n", "c psc public -1\np 1 0\n"} {
		if _, diagnostics := readText(PLCC, text, Limits{}); diagnostics.Err() == nil {
			t.Errorf("%q was read", text)
		}
	}
}
