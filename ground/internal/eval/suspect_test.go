package eval

import (
	"strings"
	"testing"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

func TestTraps(t *testing.T) {
	const people = `who("David Li"; "Zoë Ng"; "Ann Lee"; "0042"). pred work(who). `
	for model, want := range map[string]string{
		people + `away("zoe ng"; "Ann Lee"). away(P), work(P) -> .`:                          `"zoe ng" never matches here, as who has no such value (did you mean "Zoë Ng"?)`,
		people + `away(42; "Ann Lee"). off(P) :- away(P), who(P).`:                           `"0042" never matches here, as away has no such value (did you mean 42?)`,
		people + `away("David Lee", 1). away(P, _), work(P) -> .`:                            `did you mean "David Li"?`,
		people + `const ill = "David Lee". who(P), P != ill -> work(P).`:                     `did you mean "David Li"?`,
		people + `const ill = nobody. work(ill) -> .`:                                        ``,
		people + `all("Ann Lee"; "Ann Tee"). new("Ann Tee", 1). new(P, _), work(P) -> .`:     ``,
		`all(room1; room2; hall_a; hall_b). r(room1; hall_a; x). pred p(r). all(R) -> p(R).`: ``,
		`d(#2027-03-01). pred p(d). away(a, "01/03/2027"). away(_, D), p(D) -> .`:            `declare its column with ': #date'`,
		`d(1..7). pred p(d). p(8) -> .`:                                                      `8 is not in d, so this atom is always false (d is 1..7)`,
		`t("9:30"; "10:00"). before(A, B) :- t(A), t(B), A < B.`:                             `are symbols, so they are ordered as text (declare their columns with ': #time')`,
		`t("24/02/2027"; "03/03/2027"). const last = #max { D : t(D) }.`:                     `': #date'`,
		`t("2027-02-24"; "2027-03-03"). before(A, B) :- t(A), t(B), A < B.`:                  ``,
		`t("09:30"; "10:00"). before(A, B) :- t(A), t(B), A < B.`:                            ``,
		`h(a, 3; b, "n/a"). long(P) :- h(P, H), H > 5.`:                                      `this orders the symbol "n/a" and the number 5`,
		`h(a, "80%"; b, "100%"). long(P) :- h(P, H), H > 5.`:                                 `': #number'`,
		`h(a, 3; b, off). long(P) :- h(P, H), H != off, H > 5.`:                              ``,
		`set(most, 3; title, plan). n(1..5). small(N) :- n(N), set(most, M), N <= M.`:        ``,
		`v(1; 2; depot). pair(A, B) :- v(A), v(B), A < B.`:                                   ``,
		`m(470). short(M) :- m(M), M / 60 <= 7.5.`:                                           `'/' rounds down to an integer, but the result is compared with 7.5`,
		`int m in 0..600. let h = m / 60. most(8; 7.5). most(H) -> H >= h.`:                  `compared with 7.5`,
		`int m in 0..600. let h = m / 60. most(8; 7). most(H) -> H >= h.`:                    ``,
		`int m in 0..600. m <= 7.5 * 60. m / 60 * 0.5 <= 2.5.`:                               ``,
		`v(1..3). pred p(v). on(1..3). on(X) :- p(X).`:                                       `every atom of on is a fact`,
		`v(1..3). pred p(v). on(1..2). on(X) :- p(X).`:                                       ``,
	} {
		warnings := ground(t, model, Options{}).Warnings
		if len(warnings) != min(len(want), 1) || want != "" && !strings.Contains(warnings[0].Error(), want) {
			t.Errorf("%s\nwarns %v\nwant  %s", model, warnings, want)
		}
	}
}

func TestMergedRowsMatterOnlyToSums(t *testing.T) {
	for use, want := range map[string]int{
		`const n = #sum { H : b(_, H) }. const m = #sum { H : b(ann, H) }.`:            1,
		`const n = #count { P, H : b(P, H) }.`:                                         1,
		`pred p. { p = H : b(_, H) } 5.`:                                               1,
		`c(P, H * 60) :- b(P, H). d(M, P) :- c(P, M). const n = #sum { M : d(M, _) }.`: 1,
		`pred p. c(P, H) :- b(P, H), p. #sum { H : c(_, H) } <= 5.`:                    1,
		`c(H) :- b(_, H). const n = #sum { H : c(H) }.`:                                0,
		`w(2). c(P, H, W) :- b(P, H), w(W). const n = #sum { W : c(_, _, W) }.`:        0,
		`const n = #count { P : b(P, _) }.`:                                            0,
		`c(ann, 2). const n = #sum { W : c(P, W), b(P, _) }.`:                          0,
		`const n = #max { H : b(_, H) }.`:                                              0,
	} {
		program := load(t, "b(ann, 4). "+use)
		table := program.Tables[0]
		table.Merged = func() *source.Diagnostic { return new(table.Span(0, 0).Warn("two rows became one")) }
		result, err := Ground(t.Context(), program, Options{Tables: []ir.Table{table}})
		if err != nil || len(result.Warnings) != want {
			t.Errorf("%s\ngives %v, %v; want %d warnings", use, result.Warnings, err, want)
		}
	}
}
