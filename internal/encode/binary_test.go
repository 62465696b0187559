package encode

import (
	"math/bits"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/psc-lang/psc/internal/encode/encodetest"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

type builderSink struct{ *plcc.Builder }

func (s builderSink) NewAtom() plcc.Lit          { return s.AddAtoms(1) }
func (s builderSink) AddClause(lits ...plcc.Lit) { s.Add(lits) }

// evaluate returns the number that propagation gives the outputs.
func evaluate(t rapid.TB, circuit *plcc.Theory, inputs, outputs []plcc.Lit) (value uint64) {
	t.Helper()
	implied, consistent := encodetest.Implied(circuit, inputs)
	if !consistent || len(implied) != circuit.NumAtoms() {
		t.Fatalf("%v does not determine the circuit %s", inputs, theorytest.String(circuit))
	}
	for i, bit := range outputs {
		if slices.Contains(implied, bit) {
			value |= 1 << i
		}
	}
	return value
}

func TestSumWithoutWeights(t *testing.T) {
	for n := range 10 {
		sink := builderSink{plcc.NewBuilder(n)}
		count := Sum(sink, atoms(n), nil)
		if len(count) != bits.Len(uint(n)) {
			t.Fatalf("%d bits for %d inputs", len(count), n)
		}
		for inputs := range uint64(1) << n {
			got := evaluate(t, theorytest.Build(t, sink.Builder), Equals(atoms(n), inputs), count)
			if got != uint64(bits.OnesCount64(inputs)) {
				t.Fatalf("%b counts as %d", inputs, got)
			}
		}
	}
}

func TestSum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.Int64Range(1, 1<<40), 1, 12).Draw(t, "weights")
		inputs := rapid.Uint64().Draw(t, "inputs")
		var want uint64
		for i, weight := range weights {
			want += uint64(weight) * (inputs >> i & 1)
		}
		lits := atoms(len(weights))
		sink := builderSink{plcc.NewBuilder(len(lits))}
		sum := Sum(sink, lits, weights)
		if got := evaluate(t, theorytest.Build(t, sink.Builder), Equals(lits, inputs), sum); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
	})
}

func TestLess(t *testing.T) {
	for widths := range 25 {
		sink := builderSink{plcc.NewBuilder(0)}
		a, b := NewNumber(sink, widths/5), NewNumber(sink, widths%5)
		less := []plcc.Lit{Less(sink, a, b)}
		for x := range uint64(1) << len(a) {
			for y := range uint64(1) << len(b) {
				inputs := append(Equals(a, x), Equals(b, y)...)
				if got := evaluate(t, theorytest.Build(t, sink.Builder), inputs, less); got == 1 != (x < y) {
					t.Fatalf("%d < %d gives %d", x, y, got)
				}
			}
		}
	}
}
