// Package excess hands the command line the forms by which a rule's instance
// can be missed, which package ground knows but does not publish.
package excess

import "github.com/psc-lang/psc/internal/hybrid"

// Excess is how far one side of a sum or comparison is out, where it is positive.
type Excess struct {
	hybrid.Linear
	Places int // in the model's own numbers, it has so many decimal places
}

// Of returns the excesses of a ground.Instance. Package ground sets it.
var Of func(instance any) []Excess
