package eval

import (
	"strings"
	"testing"
)

// Each of these makes few rows for its work, so rows alone would stop it late.
func TestIdleRunawaysAreRefused(t *testing.T) {
	const limit = 20_000
	for _, model := range []string{
		`t(1). t(X + Y) :- t(X), t(Y).`,
		`t(1). t(Z) :- t(X), t(Y), X > 0, Z = X + Y.`,
		`t(1). t(X + Y) :- t(X), t(Y), X < 500.`,
		`t(1, 0). t(X + Y, K) :- t(X, K), t(Y, K), K < 5.`,
		`u(1..3). t(1). t(X + Y) :- t(X), t(Y), u(K), K < 2.`,
		`t(1). t(X + Y) :- t(X), t(Y), (X + Y) mod 7 < 9.`,
		`t(0). t(Z) :- t(X), t(Y), Z = X + Y - 1, Z < 100.`,
		`t(1). t(X + 1) :- t(X), t(Y), (X * Y) mod 1000003 = X.`,
		`t(1, 1). t((X * 7919 + Z) mod 1000000007, (Z * 104729 + Y) mod 998244353) :- t(X, Y), t(_, Z).`,
		`t(1, 2). t(Y, (X * 7919 + Y * 31) mod 1000000007) :- t(X, Y). t(X, Z) :- t(X, Y), t(Y, Z).`,
		`t(1, 2). t(Y, Y + 1) :- t(_, Y). t(X, Z) :- t(X, Y), t(Y, Z).`,
	} {
		for _, threads := range []int{1, 3} {
			result, err := Ground(t.Context(), load(t, model), Options{Limits: Limits{Rows: limit}, Threads: threads, Stats: true})
			var bindings int64
			for _, stat := range result.Stats {
				bindings += stat.Bindings
			}
			if err == nil || !strings.Contains(err.Error(), "Limits.Rows") || bindings > 2*idlePerRow*limit {
				t.Errorf("%s: %v after %d bindings", model, err, bindings)
			}
		}
	}
}

func TestScatteredRowsCountDouble(t *testing.T) {
	const model = `t(1, 1). t((X * 7919 + 13) mod 1000000007, Y + 1) :- t(X, Y). t(X + 1, (Y * 104729 + 7) mod 998244353) :- t(X, Y).`
	result, err := Ground(t.Context(), load(t, model), Options{Limits: Limits{Rows: 100_000}, Stats: true})
	var made int64
	for _, stat := range result.Stats {
		made += stat.Made
	}
	if err == nil || made < 40_000 || made > 51_000 {
		t.Errorf("%v after %d rows", err, made)
	}
}

func TestARecursionThatMustEndMayRepeatItself(t *testing.T) {
	for _, model := range []string{
		`const n = 1000. t(1). t(X + Y) :- t(X), t(Y), X + Y <= n.`,
		`t(1). t(Z) :- t(X), t(Y), Z = X + Y, 1000 >= Z.`,
		`t(1). t(Z) :- t(X), t(Y), Z = X + Y, X < 500, Y < 500.`,
		`most(1000). t(1). t(X + Y) :- t(X), t(Y), most(N), X + Y <= N.`,
		`t(1). t(X + Y) :- t(X), t(Y), X + Y = 1..1000.`,
		`t(0). t(Z) :- t(X), t(Y), Z = X + Y - 1, Z > -1000.`,
		`u(1..1000). t(1). t(Z) :- t(X), t(Y), Z = X + Y, u(Z).`,
	} {
		ground(t, model, Options{Limits: Limits{Rows: 2000}})
	}
}
