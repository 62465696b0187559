package eval

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestRowsOfOtherKinds(t *testing.T) {
	for model, want := range map[string]string{
		`t(0.1 + 0.2, 7.5 * 2, -7.5 / 2, 7.5 mod 2, #round(-2.5)).`:            `0.3 15 -4 1.5 -3`,
		`c(0.5; 1.75; -0.25). t(#sum { W : c(W) }, #max { W : c(W) }).`:        `2 1.75`,
		`c(1.5; 2; a). t(X) :- c(X), X = 1..2.`:                                `2`,
		`t(#2028-02-28..#2028-03-01).`:                                         `#2028-02-28 #2028-02-29 #2028-03-01`,
		`t(#2027-03-03 - #2027-02-24, #22:00 + 180, #2027-03-01 + #7:30).`:     `7 #25:00 #2027-03-01T07:30`,
		`d(#2027-01-03). t(#weekday(D), #week(D), #month(D)) :- d(D).`:         `7 53 1`,
		`d(#9:30; #10:00; 7). t(D) :- d(D), D != 7, D < #9:45.`:                `#09:30`,
		`n(1..3). t(D) :- n(D), D = #2027-03-01..#2027-03-02.`:                 ``,
		`c(1,5; 2,7). let f(X) = W :- c(X, W). t(f(X + 1)) :- c(X, _), X < 2.`: `7`,
	} {
		result := ground(t, model, Options{})
		rows, _ := result.Rows(result.predID("t"))
		if got := strings.Join(result.formatAll(rows), " "); got != want {
			t.Errorf("%s\ngives %s, want %s", model, got, want)
		}
	}
}

func TestQuantityErrors(t *testing.T) {
	const x = "t(1..3). int x(t) in 0..5. pred p(t).\n"
	for model, want := range map[string]string{
		x + "t(I) -> x(I) < x(I + 1).":                                "m.ps:2:16: error: x has no row x(4), where I = 3",
		x + "t(I) -> x(I) / (I - 2) = 1.":                             "division by zero in x(I) / (I - 2), where I = 2",
		x + "#disjoint { x(1), #01:30 }.":                             "write T - #00:00",
		x + "c(red). c(C) -> x(1) = C.":                               "must be a number, but red is a symbol",
		x + "x(1) < #07:30.":                                          "compares a number with a time",
		x + "x(1) * 0.00001 * 0.00001 > 0.":                           "more than 9 decimal places",
		x + "t(I) -> x(I) * 100000000000000000 > I.":                  "m.ps:2:9: error: this could overflow",
		x + "minimize #sum { x(I) * 50000000000000000 : t(I) }.":      "m.ps:2:1: error: this could overflow",
		x + "let y = x(I) :- t(I).":                                   "y has two different definitions, where I = 2",
		x + "let y(I) = y(I mod 3 + 1) + x(I) :- t(I).":               "depends on itself",
		x + "let y(I) = y(I) + x(I) :- t(I), I = 2. let y(1) = y(2).": "y(2) depends on itself",
		x + "#disjoint { x(I), 2 - I : t(I) }.":                       "a task's length must not be negative, but is -1, where I = 3",
		x + "r(a). soft@R 1 : r(R) -> p(1).":                          "a rank must be an integer, but a is a symbol",
		"int x in 3..1.":                                              "the range of x is 3..1, which is empty",
		"int x in 0..9000000000000000000.":                            "which could overflow",
		"int x in 0..1.5.":                                            "the ends of a range must be",
		"c(1; 2).\nlet room = C :- c(C).":                             "m.ps:2:1: error: room has two different values, 1 and 2",
		"c(1..0). let room = C :- c(C). t(room).":                     "room has no value",
		"d(#2027-03-01). t(D) :- d(D), D < 5.":                        "cannot order values of two kinds: #2027-03-01 is a date and 5 is an integer",
		"d(#2027-03-01). t(D + D) :- d(D).":                           "D + D has no value",
		"d(#9999-12-31). t(D + 1) :- d(D).":                           "outside the years",
		`d("01/03/2027"). t(#weekday(D)) :- d(D).`:                    "declare its column with ': #date'",
	} {
		if got := failure(t, model, Options{}); !strings.Contains(got, want) {
			t.Errorf("%s\ngives %s\nwant  %s", model, got, want)
		}
	}
}

func TestQuantityCounts(t *testing.T) {
	for model, want := range map[string]int{
		`int x in #08:00..#08:05. x + 2 <= #08:04.`:                                                      3,
		`int d in #2027-03-01..#2027-03-03. d + #12:00 > #2027-03-02T11:59.`:                             2,
		`int x in 0..3. 0.5 * x = 1..2.`:                                                                 1,
		`t(1..3). pred p(t). let n(0) = 0. let n(I) = n(I - 1) + #count { 1 : p(I) } :- t(I). n(3) = 2.`: 3,
		`t(1..3). pred p(t). let n(4) = 0. let n(I) = n(I + 1) + #count { 1 : p(I) } :- t(I). n(1) = 2.`: 3,
		`t(1..2). int x(t) in 0..1. let y = x(1) :- t(_). let y = x(1) + 0. y = 1.`:                      2,
		`t(a; b). int s(t) in #9:00..#9:02. #disjoint { s(T), 2 : t(T) }.`:                               2,
	} {
		if got := len(slices.Collect(theorytest.HybridSolutions(hybrid.Of(ground(t, model, Options{}).Theory)))); got != want {
			t.Errorf("%s\nhas %d solutions, want %d", model, got, want)
		}
	}
}

// TestForms pins the forms that the engines recognise.
func TestForms(t *testing.T) {
	const start = "t(1..3). pred p(t). pred q(t, t). "
	for model, want := range map[string]string{
		`#sum { I : p(I) } = 3. minimize #sum { I + J : p(I), p(J), I < J }.`: "0 quantities, 0 comparisons, 0 definitions, 1 hard, 3 soft",
		`int x in 0..9. int y in 0..9. p(1) -> x = y.`:                        "2 quantities, 2 comparisons, 0 definitions, 2 hard, 0 soft",
		`int x in 0..9. int y in 0..9. x != y. x < y | p(1).`:                 "2 quantities, 2 comparisons, 0 definitions, 2 hard, 0 soft",
		`minimize #count { I : q(I, _) }. t(I), not q(I, _) -> p(I).`:         "0 quantities, 0 comparisons, 3 definitions, 3 hard, 3 soft",
		`int x in 0..9. t(I) -> abs(x - 4) >= I | p(I). minimize abs(4 - x).`: "2 quantities, 3 comparisons, 0 definitions, 3 hard, 0 soft",
		`int x in 0..1000000000000. x >= 0. minimize max(x, 0).`:              "1 quantities, 0 comparisons, 0 definitions, 0 hard, 0 soft",
	} {
		h := hybrid.Of(ground(t, start+model, Options{}).Theory)
		got := fmt.Sprintf("%d quantities, %d comparisons, %d definitions, %d hard, %d soft",
			h.NumVars(), len(h.Comparisons()), len(h.Definitions()), h.Skeleton().Hard().Len(), h.Skeleton().Soft().Len())
		if got != want {
			t.Errorf("%s\nhas  %s\nwant %s", model, got, want)
		}
	}
}

func TestShapes(t *testing.T) {
	result := ground(t, `n(bo; al). d(#2027-03-02; #2027-03-01). k(5..7).
		pred work(n, d). int load(k) in 0..3. on(N) :- work(N, _), N != bo.`, Options{})
	var got []string
	for _, shape := range plcc.Shapes(result.Theory) {
		text := fmt.Sprint(shape.Axes)
		for row := range shape.Rows {
			text += fmt.Sprint(" ", shape.Lit(row), shape.Coords(nil, row))
		}
		got = append(got, text)
	}
	want := []string{
		"[{2 0 false} {2 1 true}] 1 [0 1] 2 [0 0] 3 [1 1] 4 [1 0]",
		"[{3 2 true}] 5 [0] 7 [1] 9 [2]",
		"[{2 0 false}] 11 [1]",
	}
	if !slices.Equal(got, want) || result.Theory.NumPublic() != 10 {
		t.Errorf("got %q with %d public atoms\nwant %q", got, result.Theory.NumPublic(), want)
	}
}

// runaways would each take gigabytes.
var runaways = []string{
	"int x(t, t) in 0..1.",
	"h(I, J) :- p(I), p(J).",
	"int x(t) in 0..9999999. t(I), t(J) -> x(I) < x(J) + I.",
	"minimize #count { I, J : p(I), p(J) }.",
	"minimize #max { I + J : p(I), not p(J), t(J) }.",
	"int x in 0..9. #sum { x : t(I), t(J), t(K) } > 3.",
	"int x in 0..9. #disjoint { x + I, J : t(I), t(J) }.",
	"let n(I) = #count { J : p(J), J != I } :- t(I).",
}

func TestNewKindsCountAgainstLimits(t *testing.T) {
	for _, model := range runaways {
		got := failure(t, "t(1..5000). pred p(t).\n"+model, Options{Limits: Limits{Size: 1_000_000, Rows: 100_000}})
		if !strings.Contains(got, "m.ps:2:") || !strings.Contains(got, "past the limit") {
			t.Errorf("%s\ngives %s", model, got)
		}
	}
}

func TestNewKindsStop(t *testing.T) {
	for _, model := range runaways {
		program := load(t, "t(1..5000). pred p(t).\n"+model)
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		if _, err := Ground(ctx, program, Options{Threads: 1}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s\ngives %v", model, err)
		}
		cancel()
	}
}
