// Deletion-based extraction of a minimal unsatisfiable subset, with clause-set
// refinement (Marques-Silva and Lynce, 2011).

package conflict

import (
	"context"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

// deletion shrinks a conflict by leaving out one group at a time. The undecided
// groups and the required ones always conflict, and each required one is needed.
type deletion struct {
	*finder
	*oracle
	undecided []int // ascending
	gone      int   // groups dropped
}

// decide drops a group or, if the others have a model without it, requires it.
func (d *deletion) decide(ctx context.Context, group int) (plcc.Assignment, error) {
	others := slices.DeleteFunc(slices.Clone(d.undecided), func(other int) bool { return other == group })
	got, err := d.ask(ctx, others)
	switch {
	case err != nil:
	case got.model == nil:
		d.refine(got)
	default:
		d.require(group)
		d.undecided = others
	}
	return got.model, err
}

// refine drops every group that a refutation did without.
func (d *deletion) refine(refutation answer) {
	for _, group := range d.undecided {
		if !contains(refutation.core, group) {
			d.drop(group)
			d.gone++
		}
	}
	d.undecided = refutation.core
	if refutation.counted == nil {
		d.note(d.inWhole(d.clausesOf(d.undecided)))
	} else {
		d.note(d.inWhole(refutation.counted))
	}
}

// decideClauses works on groups of one clause, until all are decided or three
// quarters are gone.
func (d *deletion) decideClauses(ctx context.Context) error {
	var r *rotator
	for {
		d.undecided = slices.DeleteFunc(d.undecided, func(i int) bool { return d.standings[i] == required })
		if len(d.undecided) == 0 || 4*d.gone > 3*len(d.standings) {
			return nil
		}
		last := d.undecided[len(d.undecided)-1]
		model, err := d.decide(ctx, last)
		if err != nil {
			return err
		}
		if model != nil && d.meanings == nil { // a flip would not keep to the meanings
			if r == nil {
				r = newRotator(d.oracle)
			}
			r.rotate(ctx, model, last)
		}
	}
}
