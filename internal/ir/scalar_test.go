package ir

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func drawNumber(t *rapid.T) Scalar {
	digits := rapid.OneOf(rapid.Int64Range(-2000, 2000), rapid.Int64(), rapid.SampledFrom([]int64{math.MinInt64, math.MaxInt64}))
	return Decimal(digits.Draw(t, "digits"), rapid.IntRange(0, MaxPlaces).Draw(t, "places"))
}

func rational(s Scalar) *big.Rat { return big.NewRat(s.N, Pow10(int(s.Places))) }

func floor(r *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())) }

func TestArithmeticAgreesWithRationals(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawNumber(t), drawNumber(t)
		x, y := rational(a), rational(b)
		if a.Compare(b) != x.Cmp(y) {
			t.Fatalf("%v compared with %v is %d", a, b, a.Compare(b))
		}
		if got, want := big.NewInt(a.Round()).String(), x.FloatString(0); got != want && want != "-0" {
			t.Fatalf("%v rounds to %s, not %s", a, got, want)
		}
		wanted := map[Operator]*big.Rat{
			Add: new(big.Rat).Add(x, y), Sub: new(big.Rat).Sub(x, y), Mul: new(big.Rat).Mul(x, y),
			Neg: new(big.Rat).Neg(x), Abs: new(big.Rat).Abs(x),
		}
		if b.N != 0 {
			wanted[Div] = floor(new(big.Rat).Quo(x, y))
			wanted[Mod] = new(big.Rat).Sub(x, new(big.Rat).Mul(wanted[Div], y))
		}
		for op, exact := range wanted {
			want, unfit := ParseLiteral(exact.FloatString(2 * MaxPlaces))
			if got, err := Apply(op, a, b); (err == nil) != (unfit == nil) || got != want {
				t.Fatalf("operator %d on %v and %v gives %v, %v; want %v, %v", op, a, b, got, err, want, unfit)
			}
		}
	})
}

func literal(t *testing.T, text string) Scalar {
	t.Helper()
	s, err := ParseLiteral(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTemporalArithmetic(t *testing.T) {
	for _, c := range []struct {
		a    string
		op   Operator
		b    string
		want string
		err  error
	}{
		{"#2028-02-28", Add, "2", "#2028-03-01", nil},
		{"1", Add, "#1969-12-31", "#1970-01-01", nil},
		{"#2027-03-03", Sub, "#2027-02-24", "7", nil},
		{"#22:00", Add, "180", "#25:00", nil},
		{"#00:30", Sub, "60", "#-00:30", nil},
		{"#7:30", Sub, "#12:00", "-270", nil},
		{"#25:00", Add, "#2027-03-31", "#2027-04-01T01:00", nil},
		{"#1969-12-31T23:59", Add, "1", "#1970-01-01T00:00", nil},
		{"#2027-03-01", Max, "#2027-02-01", "#2027-03-01", nil},
		{"#9999-12-31", Add, "1", "0", ErrCalendar},
		{"#0001-01-01T00:00", Sub, "1", "0", ErrCalendar},
		{"#2027-03-01", Add, "#2027-03-01", "0", ErrKinds},
		{"#2027-03-01", Add, "0.5", "0", ErrKinds},
		{"#2027-03-01", Min, "#07:30", "0", ErrKinds},
		{"1", Sub, "#07:30", "0", ErrKinds},
		{"#07:30", Mul, "2", "0", ErrKinds},
		{"7.5", Div, "0", "0", ErrDivision},
	} {
		if got, err := Apply(c.op, literal(t, c.a), literal(t, c.b)); got.String() != c.want || !errors.Is(err, c.err) {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}

func TestCalendar(t *testing.T) {
	for text, want := range map[string][3]int64{"#2027-03-01": {1, 9, 3}, "#2027-01-03T23:59": {7, 53, 1}, "#1969-12-31T12:00": {3, 1, 12}} {
		s := literal(t, text)
		if got := [3]int64{s.Weekday(), s.Week(), s.Month()}; got != want {
			t.Errorf("%s has weekday, week and month %v, want %v", text, got, want)
		}
	}
}

func TestBadLiterals(t *testing.T) {
	for _, text := range []string{"", "#", "1.", ".5", "0.0000000001", "#2027-02-29", "#0000-01-01", "#2027-3-1", "#07:60", "#7:3", "#2027-03-01T24:00"} {
		if s, err := ParseLiteral(text); err == nil {
			t.Errorf("%q is read as %v", text, s)
		}
	}
}

func TestTableOrdersAndInterns(t *testing.T) {
	var table Values
	var ascending []Value
	for _, text := range []string{"-9000000000", "-0.5", "7", "7.05", "7.5", "#2027-03-01", "#07:30", "#2027-03-01T07:30"} {
		ascending = append(ascending, table.Intern(literal(t, text)))
	}
	ascending = append(ascending, table.Symbol("7"), table.Symbol("a"))
	for i, v := range ascending {
		if table.Intern(table.Scalar(v)) != v || i > 0 && (table.Compare(ascending[i-1], v) >= 0 || table.Compare(v, ascending[i-1]) <= 0) {
			t.Errorf("%s is out of order, or interned twice", table.Format(v))
		}
	}
	if table.Intern(literal(t, "7.0")) != 7 {
		t.Error("7.0 is not 7")
	}
}

func FuzzLiteral(f *testing.F) {
	for _, seed := range []string{"-0.50", "#2027-03-01", "#-7:30", "#2027-03-01T07:30"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := ParseLiteral(text); err == nil && literal(t, s.String()) != s {
			t.Errorf("%q prints as %v, which is another value", text, s)
		}
	})
}
