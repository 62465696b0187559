package ir

import (
	"errors"
	"math/big"
)

// The ways in which Apply fails. The caller adds the operands and the place.
var (
	ErrKinds    = errors.New("the operator does not take these kinds of values")
	ErrOverflow = errors.New("the result does not fit in 64 bits")
	ErrPlaces   = errors.New("the result has more than 9 decimal places")
	ErrDivision = errors.New("division by zero")
	ErrCalendar = errors.New("the result is outside the years 1 to 9999")
)

// Apply does exact arithmetic on values of any kinds. Neg and Abs ignore b.
// Div floors, and Mod is what it leaves. Symbols are for the caller to order.
func Apply(op Operator, a, b Scalar) (Scalar, error) {
	if op == Neg || op == Abs {
		switch {
		case !a.Kind.IsNumber():
			return Scalar{}, ErrKinds
		case op == Abs && a.N >= 0:
			return a, nil
		}
		op, a, b = Sub, Scalar{}, a
	}
	numbers := a.Kind.IsNumber() && b.Kind.IsNumber()
	switch {
	case (op == Min || op == Max) && (numbers || a.Kind == b.Kind && a.Kind.IsTemporal()):
		if (a.Compare(b) <= 0) == (op == Min) {
			return a, nil
		}
		return b, nil
	case numbers:
		return applyToNumbers(op, a, b)
	case op == Add || op == Sub:
		return applyToTemporal(op, a, b)
	}
	return Scalar{}, ErrKinds
}

// applyToNumbers stays in 64 bits where the operands allow it.
func applyToNumbers(op Operator, a, b Scalar) (Scalar, error) {
	places := int(max(a.Places, b.Places))
	x, xFits := a.Scaled(places)
	y, yFits := b.Scaled(places)
	switch {
	case op == Mul && a.Places+b.Places <= MaxPlaces:
		if product, fits := multiply(a.N, b.N); fits {
			return Decimal(product, int(a.Places+b.Places)), nil
		}
	case !xFits || !yFits:
	case op == Add && (x+y > x) == (y > 0):
		return Decimal(x+y, places), nil
	case op == Sub && (x-y < x) == (y > 0):
		return Decimal(x-y, places), nil
	case op == Div && y > 0:
		quotient, _ := floorDivide(x, y)
		return Scalar{N: quotient}, nil
	case op == Mod && y > 0:
		_, rest := floorDivide(x, y)
		return Decimal(rest, places), nil
	}
	return applyWide(op, a, b)
}

// applyWide works in units of 10^-MaxPlaces, where only the result has to fit.
func applyWide(op Operator, a, b Scalar) (Scalar, error) {
	widen := func(s Scalar) *big.Int {
		return new(big.Int).Mul(big.NewInt(s.N), big.NewInt(powersOfTen[MaxPlaces-s.Places]))
	}
	x, y, places := widen(a), widen(b), MaxPlaces
	switch op {
	case Add:
		x.Add(x, y)
	case Sub:
		x.Sub(x, y)
	case Mul:
		x, places = x.Mul(x, y), 2*MaxPlaces
	case Div, Mod:
		if b.N == 0 {
			return Scalar{}, ErrDivision
		}
		quotient, rest := x.QuoRem(x, y, new(big.Int))
		if rest.Sign() == -y.Sign() {
			quotient.Sub(quotient, big.NewInt(1))
			rest.Add(rest, y)
		}
		x = rest
		if op == Div {
			x, places = quotient, 0
		}
	default:
		return Scalar{}, ErrKinds
	}
	for ten := big.NewInt(10); places > 0 && y.Rem(x, ten).Sign() == 0; places-- {
		x.Quo(x, ten)
	}
	switch {
	case places > MaxPlaces:
		return Scalar{}, ErrPlaces
	case !x.IsInt64():
		return Scalar{}, ErrOverflow
	}
	return Decimal(x.Int64(), places), nil
}

// applyToTemporal adds or subtracts where an operand is no number.
func applyToTemporal(op Operator, a, b Scalar) (Scalar, error) {
	if op == Add && (a.Kind == IntegerValue || a.Kind == TimeValue && b.Kind == DateValue) {
		a, b = b, a
	}
	kind := a.Kind
	switch {
	case !a.Kind.IsTemporal():
		return Scalar{}, ErrKinds
	case op == Sub && a.Kind == b.Kind:
		kind = IntegerValue
	case op == Add && a.Kind == DateValue && b.Kind == TimeValue:
		a.N, kind = a.N*MinutesPerDay, DateTimeValue
	case b.Kind != IntegerValue:
		return Scalar{}, ErrKinds
	}
	result, err := applyToNumbers(op, Scalar{N: a.N}, Scalar{N: b.N})
	if err != nil {
		return Scalar{}, err
	}
	result.Kind = kind
	if kind != IntegerValue && !result.inCalendar() {
		return Scalar{}, ErrCalendar
	}
	return result, nil
}
