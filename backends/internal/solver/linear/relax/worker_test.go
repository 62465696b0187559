package relax

import (
	"testing"

	"github.com/psc-lang/psc/backends/internal/solver/portfolio"
	"github.com/psc-lang/psc/backends/internal/workertest"
	"github.com/psc-lang/psc/internal/hybrid"
)

const duties = `
p(1..10). d(1..14). s(early; late; night).
pred work(p, d, s).
p(P), d(D) -> { work(P, D, _) } 1.
`

// Each optimum follows from a line of arithmetic, which is in its name.
func TestProvesWhatAPersonSeesAtOnce(t *testing.T) {
	for _, c := range []struct {
		name, model string
		optimum     int64
	}{
		{"84 duties over 10, by levels", duties + `
			d(D), s(S) -> 2 { work(_, D, S) } 2.
			level(0..14). pred top(level). 1 { top(_) } 1.
			p(P), top(L) -> { work(P, _, _) } L.
			minimize { top(L) = L : level(L) }.`, 9},
		{"84 duties over 10 leave a spread", duties + `
			d(D), s(S) -> 2 { work(_, D, S) } 2.
			let load(P) = #count { D, S : work(P, D, S) } :- p(P).
			minimize #max { load(P) : p(P) } - #min { load(P) : p(P) }.`, 1},
		{"84 days at work over 10, by a definition", duties + `
			d(D), s(S) -> 2 { work(_, D, S) } 2.
			let days(P) = #count { D : work(P, D, _) } :- p(P).
			minimize #max { days(P) : p(P) }.`, 9},
		{"84 places less 80", duties + `
			p(P) -> { work(P, _, _) } 8.
			soft 1 : d(D), s(S), K = 1..2 -> K { work(_, D, S) }.`, 4},
		{"weights of 210 in bins of 42", `
			item(1..20). bin(1..8). pred packed(item, bin).
			item(I) -> 1 { packed(I, _) } 1.
			bin(B) -> { packed(I, B) = I : item(I) } 42.
			minimize #count { B : packed(_, B) }.`, 5},
		{"the least sum of products pairs 1 with 30", `
			n(1..30). pred does(n, n).
			n(P) -> 1 { does(P, _) } 1. n(J) -> 1 { does(_, J) } 1.
			minimize { does(P, J) = P * J : n(P), n(J) }.`, 30 * 31 * 32 / 6},
		{"a round trip along a line goes there and back", `
			city(0..19). road(X, Y) :- city(X), city(Y), X != Y. pred next(city, city) : road.
			reached(0). reached(Y) :- reached(X), next(X, Y).
			city(X) -> 1 { next(X, _) } 1. city(Y) -> 1 { next(_, Y) } 1. city(X) -> reached(X).
			minimize { next(X, Y) = abs(X * X - Y * Y) : road(X, Y) }.`, 2 * 19 * 19},
		{"three sides of a square join its corners", `
			v(0..35). link(X, X + 1) :- v(X), X mod 6 < 5. link(X, X + 6) :- v(X), X < 30. pred use(v, v) : link.
			joined(0). joined(Y) :- joined(X), use(X, Y). joined(X) :- joined(Y), use(X, Y).
			corner(5; 30; 35). corner(X) -> joined(X).
			minimize { use(_, _) }.`, 15},
	} {
		t.Run(c.name, func(t *testing.T) {
			in := workertest.Run(t, Work, workertest.Ground(t, c.model, nil), 5e9, -portfolio.NoCost)
			if _, cost := in.Best(); cost != c.optimum || !in.Outcome().Exhausted {
				t.Errorf("cost %d and bound %d, want %d", cost, in.Bound(), c.optimum)
			}
		})
	}
}

func TestLeavesAloneWhatItCannotHelp(t *testing.T) {
	for name, model := range map[string]string{
		"clauses":   `n(1..9). pred a(n). n(I), n(I + 2) -> a(I) | a(I + 1) | a(I + 2).`,
		"colouring": `v(1..9). c(1..4). pred is(v, c). v(V) -> 1 { is(V, _) } 1. is(V, C), is(V + 1, C) -> .`,
		"tasks":     `t(1..4). int start(t) in 0..9. #disjoint { start(T), 2 : t(T) }. minimize #max { start(T) : t(T) }.`,
	} {
		if suits(hybrid.Of(workertest.Ground(t, model, nil))) {
			t.Errorf("%s suit it", name)
		}
	}
}
