package dimacs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/psc-lang/psc/internal/plcc"
)

func TestNumbersPrintAsStrconvDoes(t *testing.T) {
	numbers := []int64{math.MaxInt64, math.MinInt64, math.MaxInt32}
	for n := range int64(10001) {
		numbers = append(numbers, n, n*10000-1, n*10001, -n*9973)
	}
	var got, want strings.Builder
	p := NewPrinter(t.Context(), &got)
	for _, n := range numbers {
		p.Int(n)
		want.WriteString(strconv.FormatInt(n, 10))
		if lit := plcc.Lit(n); int64(lit) == n && lit != 0 {
			p.Sides([]plcc.Lit{lit.Atom(), -lit.Atom()})
			p.Lits([]plcc.Lit{lit, -lit})
			fmt.Fprintf(&want, "%d , %d%d %d ", lit.Atom(), lit.Atom(), lit, -lit)
		}
		p.EndLine()
		want.WriteString("\n")
	}
	if err := p.Flush(); err != nil {
		t.Fatal(err)
	}
	wanted := strings.Split(want.String(), "\n")
	for i, line := range strings.Split(got.String(), "\n") {
		if line != wanted[i] {
			t.Fatalf("got %q, want %q", line, wanted[i])
		}
	}
	if got.Len() != want.Len() {
		t.Fatal("lines are missing")
	}
}

func TestPrinterStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := NewPrinter(ctx, io.Discard)
	for range flushSize {
		p.EndLine()
	}
	if !errors.Is(p.Err(), context.Canceled) {
		t.Fatalf("got %v", p.Err())
	}
}
