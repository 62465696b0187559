package eval

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
	"github.com/psc-lang/psc/internal/theorytest"
)

func TestSolutionCounts(t *testing.T) {
	for _, c := range []struct {
		count int
		model string
	}{
		{8, `t(1..3). pred p(t).`},
		{6, `pred a. pred b. pred c. 1 {a, b, c} 2.`},
		{9, `pred a. pred b. pred c. pred d. 1 {a; b} 1 -> 2 {c; d}. a | b | c | d.`},
		{6, `t(1..4). pred p(t). not 1 { p(_) } 2.`},
		{3, `pred a. pred b. {a; a; b} 1.`},
		{2, `pred a. pred b. 2 {a; not a; b}.`},
		{0, `t(1..3). pred p(t). 10 { p(_) } 10.`},
		{1, `t(1..0). pred p(t). pred a. 0 { p(_) } 0 -> a.`},
		{0, `pred a. {a} -1.`},
		{13, `t(1..2). pred p(t). pred q(t). p(_) -> q(_).`},
		{2, `i(1..4). pred q(i, i). var i R, C, I. 1 { q(R, _) } 1. 1 { q(_, C) } 1.
			q(R, C), q(R+I, C+I) -> . q(R, C), q(R+I, C-I) -> .`},
		{5, `v(1..3). near(1,1; 1,2; 2,1; 2,2; 2,3; 3,2; 3,3). pred p(v). v(X) -> 1 { p(Y) : near(X, Y) }.`},
		{4, `v(1..3). edge(1,2; 2,3; 3,9). pred use(v, v) : edge.`},
		{1, `v(1..3). edge(1,2; 2,3). pred use(v, v) : edge. 2 { not use(_, _) }.`},
		{3, `item(a; b). part(a,1,2; a,2,2; b,1,3). pred take(item). { take(I) = W : part(I, _, W) } 5.`},
		// Outside the domain a negation is true, and in a set counts once.
		{1, `t(1). pred p(t). 3 { not p(9); not p(9); not p(8); p(1) }.`},
		{2, `t(1). pred p(t). 3 { not p(9) = 1; not p(9) = 1; not p(8); p(1) }.`},
		{1, `pred a. 3 { a; a; a = 2 } 3.`},
		{2, `t(1..3). pred p(t). not p(1..2).`},
	} {
		if got := len(theorytest.Solutions(ground(t, c.model, Options{}).Theory)); got != c.count {
			t.Errorf("%s\nhas %d solutions, want %d", c.model, got, c.count)
		}
	}
}

func TestObjectives(t *testing.T) {
	for _, c := range []struct {
		sense     plcc.Sense
		objective int64
		model     string
	}{
		{plcc.Maximize, 90, `thing(1,5,10; 2,4,40; 3,6,30; 4,3,50). item(I) :- thing(I, _, _). pred take(item).
			{ take(I) = W : thing(I, W, _) } 10. maximize { take(I) = V : thing(I, _, V) }.`},
		{plcc.Minimize, 3, `pred a. pred b. a, b -> . soft 3 : a. soft 4 : b.`},
		{plcc.Minimize, -1, `pred a. maximize { a = 3 }. soft 2 : not a.`},
		{plcc.Minimize, 0, `t(1..0). pred p(t). minimize { p(_) }.`},
		{plcc.Maximize, 7, `t(1). pred p(t). maximize { not p(2); not p(2); not p(2) = 5; p(1); p(1); p(3) }.`},
		{plcc.Minimize, 5, `e(1,1; 1,2). t(1..2). pred p(t). p(1..2). soft 2 : e(X, _) -> not p(X). soft 3 : p(_) -> .`},
	} {
		theory := ground(t, c.model, Options{}).Theory
		cost, _ := theorytest.Optimum(theory)
		if got := theory.Sense().Objective(cost); got != c.objective || theory.Sense() != c.sense {
			t.Errorf("%s\ngives %d with sense %d, want %d with %d", c.model, got, theory.Sense(), c.objective, c.sense)
		}
	}
}

func TestRows(t *testing.T) {
	for model, want := range map[string]string{
		`t(mon; tue; 3; "a b"; 1).`:                                                            `mon tue 3 "a b" 1`,
		`t(-7 / 2). t(-1 mod 5). t(7 mod -2).`:                                                 `-4 4 -1`,
		`t(2147483647..2147483649).`:                                                           `2147483647 2147483648 2147483649`,
		`t(9223372036854775806..9223372036854775807).`:                                         `9223372036854775806 9223372036854775807`,
		`t(1..2, 5..6).`:                                                                       `1 5 1 6 2 5 2 6`,
		`d(0..2). t(Z) :- d(Y), Z = 6 / Y, Y != 0.`:                                            `6 3`,
		`d(0..2). e(1,7; 2,8). t(Z) :- d(Y), Z = 6 / Y, e(Y, W), W > 7.`:                       `3`,
		`d(a; 1). e(1; 5). t(X + 1) :- d(X), X * 2 > 0, e(X).`:                                 `2`,
		`t(X) :- X = 1..1000000000000, X * 3 = 999999999999.`:                                  `333333333333`,
		`c(a,5; b,5; c,3). t(#sum { W : c(_, W) }, #count { W : c(_, W) }).`:                   `13 2`,
		`c(bo; ann). t(#min { P : c(P) }, #max { P : c(P) }).`:                                 `ann bo`,
		`c(9223372036854775807; 5; -9). t(#sum { W : c(W) }).`:                                 `9223372036854775803`,
		`v(1..2). e(1,4). t(X, M) :- v(X), M = #min { Y : e(X, Y) }, e(X,_).`:                  `1 4`,
		`v(1..5). e(1,2; 2,3; 3,1; 4,5). s(1). s(Y) :- s(X), e(X, Y). t(X) :- v(X), not s(X).`: `4 5`,
	} {
		result := ground(t, model, Options{})
		rows, _ := result.Rows(result.predID("t"))
		if got := strings.Join(result.formatAll(rows), " "); got != want {
			t.Errorf("%s\ngives %s, want %s", model, got, want)
		}
	}
}

// failure returns a run's errors, with their notes, on one line.
func failure(t *testing.T, model string, options Options) string {
	t.Helper()
	_, err := Ground(t.Context(), load(t, model), options)
	var list source.Diagnostics
	if !errors.As(err, &list) {
		t.Fatalf("%s\ngives %v, want diagnostics", model, err)
	}
	var parts []string
	for _, d := range list {
		parts = append(parts, d.Error())
		for _, note := range d.Notes {
			parts = append(parts, note.Prefix()+note.Message)
		}
	}
	return strings.Join(parts, " | ")
}

func TestErrors(t *testing.T) {
	for model, want := range map[string]string{
		"t(9223372036854775807 + 1).":                                    "m.ps:1:3: error: integer overflow in 9223372036854775807 + 1",
		"d(0..2).\nt(Z) :- d(Y), Z = 6 / Y, Z > 9.":                      "m.ps:2:19: error: division by zero in 6 / Y, where Y = 0 (",
		"d(1; a). e(2).\nt(X) :- e(Y), d(X), Y = X + 1.":                 "must be a number, but a is a symbol, where X = a, Y = 2",
		"d(1..0). t(#min { X : d(X) }).":                                 "#min of nothing",
		"d(0..1). t(X, #sum { X / Y : d(Y) }) :- d(X).":                  "where X = 0, Y = 0",
		"d(1; 9223372036854775807). t(#sum { X : d(X) }).":               "integer overflow in #sum",
		"d(-2). pred a. soft W : d(W) -> a | not a.":                     "the penalty -2 is negative, where W = -2",
		"d(x). pred a. d(W) -> W { a }.":                                 "a bound must be a number, but x is a symbol",
		"pred a. pred b. { a = 4611686018427387903; b = -1 } 2.":         "could overflow",
		"pred a. maximize { a = -9223372036854775807 - 1 }.":             "m.ps:1:9: error: the weights could overflow",
		"const size. t(1..size).":                                        "the constant size has no value (set it with Options.Consts[\"size\"])",
		"const z = 0. const k = 1 / z. t(k).":                            "division by zero",
		"d(0). t(X) :-\n d(X), 1 / X = 0.":                               "| m.ps:1:7: in this statement",
		"schema s(d/1).\nd(X), 1 / X = 0 -> .\nend.\nt(0).\napply s(t).": "| m.ps:5:1: in the schema applied here",
		"v(1..3). data e(from: v, to: v).\ne(1,2).\ne(2,9).":             "m.ps:3:1: error: e(2, 9): 9 is not in v (v is 1..3) | m.ps:1:",
		"v(mon; tue). data e(day: v).\ne(mno). t(X + 1) :- e(X).":        "mno is not in v",
		"v(1..3). data e(id: v).\ne(X + 1) :- v(X).":                     "m.ps:2:1: error: e(4): 4 is not in v",
		"v(1). data e(id: v). e(1..100).":                                "and 89 more rows",
	} {
		if got := failure(t, model, Options{}); !strings.Contains(got, want) {
			t.Errorf("%s\ngives %s\nwant  %s", model, got, want)
		}
	}
}

func TestConstants(t *testing.T) {
	const model = `const colors = 2. const twice = 2 * colors. t(1..twice).`
	result := ground(t, model, Options{Consts: map[string]ir.Value{"colors": 5}})
	if _, count := result.Rows(result.predID("t")); count != 10 || !slices.Equal(result.Consts, []ir.Value{5, 10}) {
		t.Errorf("%d rows and constants %v", count, result.Consts)
	}
	got := failure(t, model, Options{Consts: map[string]ir.Value{"colours": 3}})
	if want := "error: the model has no constant colours (did you mean colors?)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestInputs(t *testing.T) {
	program := load(t, `data given(id: t). data other(id). t(1..2). pred p(t). given(X), other(X) -> p(X).`)
	given := ir.PredID(slices.IndexFunc(program.Preds, func(p ir.Pred) bool { return p.Name == "given" }))
	table := ir.Table{Pred: given, File: &source.File{Name: "g.csv", Text: []byte("2\n7\n")}, Rows: []ir.Value{2}, Offsets: []uint32{0}}
	result, err := Ground(t.Context(), program, Options{Tables: []ir.Table{table}})
	if err != nil || len(result.Warnings) != 1 || !strings.Contains(result.Warnings.Error(), "rows of other") {
		t.Errorf("got %v and warnings %v", err, result.Warnings)
	}
	table.Rows, table.Offsets = []ir.Value{2, 7}, []uint32{0, 2}
	if _, err = Ground(t.Context(), program, Options{Tables: []ir.Table{table}}); err == nil || !strings.HasPrefix(err.Error(), "g.csv:2:1:") {
		t.Errorf("got %v, want an error in line 2 of g.csv", err)
	}
}

func TestAtoms(t *testing.T) {
	result := ground(t, `schema s(d/1). pred spare(d). end. apply s(day).
		day(tue; mon). n(3; 1; 2). big(5000000000; 7). on(mon,2; tue,1; sun,1). none(1..0).
		pred work(day, n, big). pred nothing(none, n). pred shift(day, n) : on. pred alarm.`, Options{})
	if atoms, public := result.Theory.NumAtoms(), result.Theory.NumPublic(); atoms != 17 || public != 15 {
		t.Fatalf("%d atoms, %d of them public", atoms, public)
	}
	for atom := plcc.Lit(1); atom <= 17; atom++ {
		pred, args := result.Atom(atom, nil)
		first, count := result.Span(pred)
		if result.Find(pred, args) != atom || atom < first || int(atom-first) >= count || result.program.Preds[pred].Private != (atom > 15) {
			t.Errorf("atom %d, %s, is not where it belongs", atom, result.atomName(atom))
		}
	}
	mon := result.Values.Symbol("mon")
	for _, args := range [][]ir.Value{{mon, 4, 7}, {mon, 0, 7}, {mon, mon, 7}, {1, 1, 7}, {mon, math.MaxInt32, 7}, {mon}} {
		if atom := result.Find(result.predID("work"), args); atom != 0 {
			t.Errorf("%v is atom %d", args, atom)
		}
	}
	if pred, _ := result.Atom(18, nil); pred != ir.None {
		t.Errorf("atom 18 has predicate %d", pred)
	}
}
