package ground_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/ground"
)

const visits = `
data offer(guest, day: #date, fee).
guest(G) :- offer(G, _, _).
day(D) :- offer(_, D, _).
pred host(guest, day).
host(G, D) -> offer(G, D, _).
day(D) -> { host(_, D) } 1.
maximize { host(G, D) = Fee : offer(G, D, Fee) }.
`

// Rows go in as values, and the solution comes out in the program's own structs.
func ExampleScan() {
	ctx, monday := context.Background(), time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)
	offers := ground.Rows("offer",
		[]ground.Value{ground.Symbol("Ann"), ground.Date(monday), ground.Decimal(625, 1)},
		[]ground.Value{ground.Symbol("Bo"), ground.Date(monday), ground.Int(60)},
		[]ground.Value{ground.Symbol("Bo"), ground.Date(monday.AddDate(0, 0, 1)), ground.Int(50)},
	)
	problem, err := ground.Load(ctx, []ground.Input{{Name: "visits.ps", Text: []byte(visits)}, offers}, ground.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := backends.Solve(ctx, problem.Theory, backends.Options{})
	if err != nil {
		log.Fatal(err)
	}

	type visit struct {
		Guest string
		Day   time.Time
	}
	host, _ := problem.Names.Relation("host", result.Solutions[0].Assignment)
	plan, err := ground.Scan[visit](host.Rows)
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range plan {
		fmt.Println(v.Guest, v.Day.Weekday())
	}
	// Output:
	// Ann Monday
	// Bo Tuesday
}

func TestScan(t *testing.T) {
	type record struct {
		Small  int8
		Count  uint
		Share  float64
		Nights bool
		Start  time.Duration
		Any    ground.Value
	}
	row := []ground.Value{ground.Int(-128), ground.Int(3), ground.Decimal(80, 2), ground.Symbol("yes"), ground.Time(25 * time.Hour), ground.Int(1)}
	if got, err := ground.Scan[record]([][]ground.Value{row}); err != nil || got[0] != (record{-128, 3, 0.8, true, 25 * time.Hour, ground.Int(1)}) {
		t.Errorf("got %v, %v", got, err)
	}
	for column, misfit := range []ground.Value{ground.Int(128), ground.Int(-1), ground.Symbol("1"), ground.Int(1), ground.Int(5)} {
		wrong := append([]ground.Value{}, row...)
		wrong[column] = misfit
		if _, err := ground.Scan[record]([][]ground.Value{wrong}); err == nil || !strings.Contains(err.Error(), "cannot hold "+misfit.String()) {
			t.Errorf("column %d: got %v", column, err)
		}
	}
	if _, err := ground.Scan[record]([][]ground.Value{row[:2]}); err == nil {
		t.Error("a short row was scanned")
	}
}

func TestFaultsInRows(t *testing.T) {
	ann := ground.Symbol("ann")
	model := ground.Input{Name: "m.ps", Text: []byte("p(ann). data t(who: #key p, day: #date). pred x(p). x(P) -> t(P, _).")}
	for want, rows := range map[string]ground.Input{
		"t:row 1: error: this row has 1 value":    ground.Rows("t", []ground.Value{ann}),
		"t:row 1: error: column day":              ground.Rows("t", []ground.Value{ann, ground.Int(7)}),
		"t:row 1: error: t(bo, #2027-03-01): bo":  ground.Rows("t", []ground.Value{ground.Symbol("bo"), ground.Symbol("2027-03-01")}),
		"t:row 2: error: a second row":            ground.Rows("t", []ground.Value{ann, ground.Date(time.Now())}, []ground.Value{ann, ground.Date(time.Time{})}),
		`u: error: the model has no predicate "u`: ground.Rows("u"),
	} {
		if _, err := ground.Load(t.Context(), []ground.Input{model, rows}, ground.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	// No rows are rightly none, and the rows of a decision are demanded.
	problem, err := ground.Load(t.Context(), []ground.Input{model, ground.Rows("t"), ground.Rows("x", []ground.Value{ann})}, ground.Options{})
	if err != nil || len(problem.Warnings) > 0 {
		t.Fatal(err, problem)
	}
	if result, err := backends.Solve(t.Context(), problem.Theory, backends.Options{}); err != nil || result.Status != backends.Unsatisfiable {
		t.Errorf("got %v, %v", result, err)
	}
}
