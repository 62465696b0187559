package eval

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"strings"
	"testing"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
)

// TestPlans bounds the bindings that the last statement tries. Each bound is
// far below what loops in the order written would take.
func TestPlans(t *testing.T) {
	const data = `v(1..1000). e(X, X * 7 mod 1000 + 1) :- v(X). far(X * 5000000000) :- v(X). odd(X * 2 + 1) :- v(X).
		few(1..30). pred p(v). pred q(few, few). pred u(v, v) : e. var v X, Y, Z. var few A, B, C, D.` + "\n"
	for statement, most := range map[string]int64{
		`e(X, Y), e(Y, Z) -> p(X) | p(Z).`:                                2000,
		`v(X) -> 1 { p(Y) : e(Y, X) }.`:                                   2000,
		`u(X, Y), u(Y, Z) -> .`:                                           2000,
		`{ u(_, Y) } 0.`:                                                  2000,
		`3 * X + 1 = Y -> p(X) | p(Y).`:                                   1400,
		`p(X), p(X + Y * 400) -> .`:                                       2000,
		`X <= Y, Y <= X + 2 -> p(X) | p(Y).`:                              4000,
		`abs(X - Y) <= 1 -> p(X) | p(Y).`:                                 4000,
		`abs(A - C) + abs(B - D) = 1, q(A, B), q(C, D) -> .`:              12000,
		`Y = X mod 100 -> p(X) | p(Y).`:                                   1000,
		`odd(I), odd(J), J - I = 4 -> p(I) | p(J).`:                       2000,
		`far(I), far(J), J - I = 5000000000 -> p(1).`:                     2000,
		`X < 3, #count { I : e(I, _), I > X } > Y -> p(X) | p(Y).`:        6000,
		`I = 1..#count { J : v(J) } * 1000000000, few(I) -> p(I).`:        1100,
		`r(1). r(Y) :- e(X, Y), r(X). s(1). s(Y) :- v(Y), s(X), Y = X+1.`: 2000,
	} {
		stats := ground(t, data+statement, Options{Stats: true}).Stats
		for _, stat := range stats {
			if stat.Rule.Line == 3 && stat.Bindings > most {
				t.Errorf("%s\ntries %d bindings, want at most %d", stat.Rule.Text, stat.Bindings, most)
			}
		}
	}
}

func TestStats(t *testing.T) {
	result := ground(t, `t(1..5). pred p(t). t(X), X != 2 -> p(X). minimize { p(_) }.`, Options{Stats: true})
	var got string
	for _, stat := range result.Stats {
		got += fmt.Sprintln(stat.Rule.Col, stat.Data, stat.Bindings, stat.Made)
	}
	if want := "1 true 5 5\n21 false 5 4\n43 false 5 5\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// large has every kind of statement, each with work that grows as n².
const large = `const n. v(1..n). name(a; b; c). next(X, X mod n + 1) :- v(X).
	reach(X, X) :- v(X). reach(X, Z) :- reach(X, Y), next(Y, Z).
	near(X, Y) :- v(X), v(Y), (X * Y) mod 7 = 1.
	pred p(v). pred q(v, name). pred u(v, v) : near. var v X, Y. var name N.
	reach(X, Y), X / (Y mod 5) > 1, Y mod 5 != 0, q(X, N), p(Y) -> q(Y + 1, N).
	near(X, Y) -> 2 { q(X, _); not p(Y + 9); p(Z) = Z : Z = Y..Y + 2 }.
	soft X : u(X, Y), #count { Z : Z = 1..3, near(Y, Z) } < 2 -> { q(Y, _) } 1.
	maximize { u(X, Y) = X - Y }.`

type digest struct{ hard, soft hash.Hash }

func newDigest() digest { return digest{sha256.New(), sha256.New()} }

func (d digest) add(theory *plcc.Theory) error {
	var line []byte
	put := func(numbers ...int64) {
		for _, n := range numbers {
			line = binary.AppendVarint(line, n)
		}
	}
	for clauses, sum := range map[*plcc.Clauses]hash.Hash{theory.Hard(): d.hard, theory.Soft(): d.soft} {
		for i := range clauses.Len() {
			line = line[:0]
			put(int64(theory.Rules()[clauses.Rule(i)].Line))
			for _, lit := range clauses.Lits(i) {
				put(int64(lit))
			}
			for card := range clauses.Cards(i) {
				put(card.Lo, card.Hi)
				for j, lit := range card.Lits {
					put(int64(lit), card.Weight(j))
				}
			}
			if sum == d.soft {
				put(theory.Penalty(i))
			}
			sum.Write(line)
		}
	}
	return nil
}

func TestThreadsAndBatchesChangeNothing(t *testing.T) {
	var want string
	for _, threads := range []int{1, 2, 5} {
		for _, batched := range []bool{false, true} {
			sums, largest := newDigest(), 0
			options := Options{Consts: map[string]ir.Value{"n": 500}, Threads: threads, Stats: true}
			if batched {
				options.Batch = func(theory *plcc.Theory) error {
					largest = max(largest, theory.Hard().Size())
					return sums.add(theory)
				}
			}
			result := ground(t, large, options)
			if err := sums.add(result.Theory); err != nil || largest > 2*backlog {
				t.Fatalf("error %v, and a batch of %d", err, largest)
			}
			got := fmt.Sprintf("%x %x %d %d %d", sums.hard.Sum(nil), sums.soft.Sum(nil), result.Hard, result.Soft, result.Theory.FixedCost())
			for _, stat := range result.Stats {
				got += fmt.Sprint(" ", stat.Made)
			}
			if want == "" {
				want = got
			} else if got != want {
				t.Errorf("%d threads, batched %t: %s, want %s", threads, batched, got, want)
			}
		}
	}
}

func TestNoAllocationForEachInstance(t *testing.T) {
	program := load(t, large)
	allocations := func(n ir.Value) float64 {
		options := Options{Consts: map[string]ir.Value{"n": n}, Threads: 1, Batch: func(*plcc.Theory) error { return nil }}
		return testing.AllocsPerRun(1, func() {
			if _, err := Ground(t.Context(), program, options); err != nil {
				t.Fatal(err)
			}
		})
	}
	// A hundred times the instances may only double some arrays a few times more.
	if small, big := allocations(30), allocations(300); big > small+500 {
		t.Errorf("%v allocations for n = 30, but %v for n = 300", small, big)
	}
}

// countdown is cancelled by being asked often enough, so no test needs a clock.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   int
}

func (c *countdown) Err() error {
	if c.left--; c.left == 0 {
		c.cancel()
	}
	return c.Context.Err()
}

func TestCancellation(t *testing.T) {
	const never = "X = 1..1000000000000, X mod 2 = X mod 2 + 1"
	for _, model := range []string{
		`t(X) :- ` + never + `.`,
		`t(0). t(X + 1) :- t(X).`,
		`t(#count { X : ` + never + ` }).`,
		`pred a. ` + never + ` -> a.`,
		`pred a. 1 { a : X = 1..1000000000000 }.`,
		`pred a. minimize { a : ` + never + ` }.`,
	} {
		ctx, cancel := context.WithCancel(t.Context())
		result, err := Ground(&countdown{ctx, cancel, 40}, load(t, model), Options{Threads: 1, Stats: true})
		if !errors.Is(err, context.Canceled) || result.Stats[len(result.Stats)-1].Bindings == 0 {
			t.Errorf("%s\ngives %v and %+v", model, err, result.Stats)
		}
	}
}

// Wherever the context ends, in a projection or an index too, no wrong clause gets out.
func TestCancellationNeverChangesTheClauses(t *testing.T) {
	program := load(t, `e(X * 7, X) :- X = 1..70000. const n = #count { X : X = 1..7, e(X, _) }. pred a. pred b.
		not e(7, _) -> a. n != 1 -> a. X = 1..2, Y = X * 7, e(Y, Z), Z > 2 -> a. b.`)
	for polls, err := 1, context.Canceled; err != nil; polls++ {
		ctx, cancel := context.WithCancel(t.Context())
		clauses := 0
		_, err = Ground(&countdown{ctx, cancel, polls}, program, Options{Threads: 1, Batch: func(theory *plcc.Theory) error {
			clauses += theory.Hard().Len()
			return nil
		}})
		if clauses > 1 || err == nil && clauses == 0 || err != nil && !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d polls: %d clauses, and %v", polls, clauses, err)
		}
	}
}

func TestBatchStopsAllThreads(t *testing.T) {
	program := load(t, `t(1..1000000). pred p(t). p(X), p(Y) -> .`)
	full := errors.New("the disk is full")
	for _, threads := range []int{1, 4} {
		calls := 0
		_, err := Ground(t.Context(), program, Options{Threads: threads, Batch: func(*plcc.Theory) error { calls++; return full }})
		if !errors.Is(err, full) || calls != 1 {
			t.Errorf("%d threads: %v after %d batches", threads, err, calls)
		}
		ctx, cancel := context.WithCancel(t.Context())
		_, err = Ground(ctx, program, Options{Threads: threads, Batch: func(*plcc.Theory) error { cancel(); return nil }})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%d threads: %v, want a cancellation", threads, err)
		}
	}
}

func TestLimits(t *testing.T) {
	limits := Limits{Rows: 200_000, Size: 200_000}
	for model, flag := range map[string]string{
		"\nt(1..1000000000000).":                                            "Limits.Rows",
		"\nt(X, Y) :- X = 1..1000000, Y = 1..1000000.":                      "Limits.Rows",
		"t(0).\nt(X + 1) :- t(X).":                                          "Limits.Rows",
		"\nt(5000000000..5000050000).":                                      "Limits.Rows",
		"\nt(1..150000, 1, 2, 3, 4).":                                       "Limits.Rows",
		"\nt(#count { X + 1 : X = 1..1000000000000 }).":                     "Limits.Rows",
		"t(1..100000).\npred p(t, t, t).":                                   "Limits.Atoms",
		"t(1..65536).\npred p(t, t, t, t).":                                 "Limits.Atoms",
		"t(1..100000). pred p(t).\np(X), p(Y), p(Z) -> .":                   "Limits.Size",
		"pred a.\n1 { a = 1 : X = 1..1000000000000 }.":                      "Limits.Size",
		"t(1). pred p(t).\n1 { not p(X) : X = 1..1000000000000 }.":          "Limits.Size",
		"t(1). pred p(t).\nminimize { not p(X) : X = 1..1000000000000 }.":   "Limits.Size",
		"t(1). pred p(t).\nminimize { p(1) = 1 : X = 1..1000000000000 }.":   "Limits.Size",
		"t(1..999). pred p(t).\nsoft 1 : t(X), t(Y) -> 2 { p(X); p(Y) }.\n": "Limits.Size",
	} {
		for _, threads := range []int{1, 3} {
			got := failure(t, model, Options{Limits: limits, Threads: threads})
			if !strings.HasPrefix(got, "m.ps:2:") || !strings.Contains(got, flag) {
				t.Errorf("%s\ngives %s, want line 2 and %s", model, got, flag)
			}
		}
	}
}

func TestEndlessRecursionIsRefusedEarly(t *testing.T) {
	result, err := Ground(t.Context(), load(t, `t(0). t(X + 1) :- t(X).`), Options{Limits: Limits{Rows: 3 * deepRounds}, Stats: true})
	if made := result.Stats[0].Made; err == nil || made < deepRounds || made > 2*deepRounds {
		t.Errorf("%v after %d rows", err, made)
	}
}

func TestRunawayIsRefusedBeforeItIsWritten(t *testing.T) {
	const limit = 3_000_000
	written := 0
	got := failure(t, `t(1..100000). pred p(t). p(X), p(Y) -> .`, Options{Limits: Limits{Size: limit}, Batch: func(theory *plcc.Theory) error {
		written += theory.Hard().Size()
		return nil
	}})
	if !strings.Contains(got, "Limits.Size") || written > limit/4 {
		t.Errorf("%s after %d literals", got, written)
	}
	// Here the forecast is wrong, and the rehearsal must leave no mark.
	for _, threads := range []int{1, 3} {
		const model = `t(1..600). pred p(t). p(X), p(Y) -> p(Y - Y mod 2).`
		if result := ground(t, model, Options{Limits: Limits{Size: 800_000}, Threads: threads}); result.Hard != 600*300-299 {
			t.Errorf("%d threads make %d clauses", threads, result.Hard)
		}
	}
}

func TestWithinLimits(t *testing.T) {
	for model, limits := range map[string]Limits{
		`t(1..10). pred p(t, t). p(X, Y) -> .`:                          {Rows: 10, Atoms: 100, Size: 200},
		`t(1..100000). none(1..0). pred p(t, t, t, t, none).`:           {},
		`t(1..100000). same(X, X) :- t(X). pred p(t, t) : same.`:        {},
		`t(0..2). pred p(t). { p(X mod 3) : X = 1..1000000 } 1.`:        {Size: 20},
		`t(X) :- X = 1..1000000, X mod 500000 = 0. t(1) :- X = 1..999.`: {Rows: 3},
	} {
		ground(t, model, Options{Limits: limits})
	}
}
