package eval

import (
	"fmt"
	"slices"
	"testing"

	"github.com/psc-lang/psc/internal/plcc"
)

func TestTrace(t *testing.T) {
	const model = `day(mon; "late tue"). n(1..2). pred on(day, n). var day D. var n N.
schema none(p/2). p(X, 2) -> . end.
on(D, N) -> on(D, N) | on(D, N + 1).
on(D, N) | on(D, N + 1).
apply none(on).
on(mon, 1). on(mon, 2).
  on("late tue", 1).
soft N : on(mon, N).
minimize { on(X, 1) : day(X) }.`
	want := []string{
		`4:1  D=mon N=1`, `4:1  D=mon N=2`, `4:1  D="late tue" N=1`, `4:1  D="late tue" N=2`,
		`2:19 m.ps:5:1 X=mon`, `2:19 m.ps:5:1 X="late tue"`,
		`6:1  `, `6:13  `, `7:3  `,
		`8:1  N=1`, `8:1  N=2`, `9:1  X=mon`, `9:1  X="late tue"`,
	}
	for _, batch := range []func(*plcc.Theory) error{nil, func(*plcc.Theory) error { return nil }} {
		result := ground(t, model, Options{Batch: batch})
		hard, soft, err := result.Trace(t.Context(), upTo(result.Hard), upTo(result.Soft))
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, i := range slices.Concat(hard, soft) {
			got = append(got, fmt.Sprintf("%d:%d %s %s", i.Rule.Line, i.Rule.Col, i.Rule.Via, result.bindingText(i.Bindings)))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got  %q\nwant %q", got, want)
		}
		some, _, err := result.Trace(t.Context(), []int{8, 3, 8}, nil)
		if err != nil || some[0].Rule.Text != `on("late tue", 1).` || some[2].Rule != some[0].Rule || result.bindingText(some[1].Bindings) != `D="late tue" N=2` {
			t.Errorf("out of order: %+v, %v", some, err)
		}
		if _, _, err := result.Trace(t.Context(), nil, []int{result.Soft}); err == nil {
			t.Error("traced a clause that does not exist")
		}
	}
}

func TestTraceGivesAllClausesOfAnInstance(t *testing.T) {
	result := ground(t, `t(1..3). e(1,1; 2,1; 1,2; 3,2; 1,3). pred a. pred u(t, t) : e.
		a | u(1, 1). u(X, _) -> u(X, 2). a.`, Options{})
	want := []string{" 0 1", "X=1 1 3", "X=1 1 3", "X=2 3 4", " 4 5"}
	for clause := range want {
		hard, _, err := result.Trace(t.Context(), []int{clause}, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprintf("%s %d %d", result.bindingText(hard[0].Bindings), hard[0].First, hard[0].End); got != want[clause] {
			t.Errorf("clause %d: got %q, want %q", clause, got, want[clause])
		}
	}
}

func TestReasons(t *testing.T) {
	const start = `index(1..8). e(1,1; 1,2). pred queen(index, index). pred use(index, index) : e. pred a. pred b. `
	for clause, want := range map[string]string{
		`queen(9, 1).`:                            "queen(9, 1) is outside the domain: 9 is not in index",
		`e(X, 2) -> queen(X, 5000000000 * X).`:    "queen(1, 5000000000) is outside the domain: 5000000000 is not in index",
		`use(2, 1) | e(2, _).`:                    "use(2, 1) is outside the domain: e(2, 1) is not in the data; e(2, _) is not in the data",
		`5 {a, b, a}.`:                            "at least 5 of only 2 atoms",
		`use(2, _).`:                              "at least 1 of no atoms at all in use(2, _)",
		`2 {a, b} 1.`:                             "at least 2, but at most 1",
		`{a; not a} 0.`:                           "at most 0, but the sum cannot be less than 1",
		`8 {a = 3; b = 4}.`:                       "at least 8, but the sum cannot be more than 7",
		`3 {a = 2; b = 4} 3.`:                     "no choice of these weights adds up to 3",
		`4 {a = 3; b = 6} 5.`:                     "no choice of these weights adds up to between 4 and 5",
		`{a} 1 -> .`:                              "{a} 1 always holds, as it has 1 atom",
		`{a = -2} 1 -> .`:                         "{a = -2} 1 always holds, as its sum is from -2 to 0",
		`e(X, X), not e(2, X), X + 1 = 1..3 -> .`: "e(1, 1) is in the data; e(2, 1) is not in the data; 2 = 1..3 is true",
		`e(X, Y) -> X < Y.`:                       "1 < 1 is false",
	} {
		result := ground(t, start+clause, Options{})
		hard, _, err := result.Trace(t.Context(), upTo(result.Hard), nil)
		if err != nil || len(hard) != 1 || hard[0].Reason != want {
			t.Errorf("%s\ngives %+v, %v\nwant %s", clause, hard, err, want)
		}
	}
}
