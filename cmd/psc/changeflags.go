package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/run"
	"github.com/psc-lang/psc/internal/plcc"
)

// changeFlags ask for another plan than just the best: one near an earlier plan,
// several to choose from, or one that gives rules up.
type changeFlags struct {
	start, closeTo  string
	closeRank       *int64
	diverse, ranked bool
	relax           bool
	keep            []string
}

func addChangeFlags(cmd *cobra.Command) *changeFlags {
	f, flags := &changeFlags{}, cmd.Flags()
	flags.StringVar(&f.start, "start", "", "search from the solution in `FILE`, which may be partial or no longer valid")
	flags.StringVar(&f.closeTo, "close-to", "", "change as little as possible of the solution in `FILE`, and list the changes")
	f.closeRank = flags.Int64("close-rank", 0, "count those changes at rank `N` (default above all objectives)")
	return f
}

func (f *changeFlags) parse(cmd *cobra.Command, options *backends.Options) error {
	given := cmd.Flags().Changed
	for _, clash := range []struct{ flag, others []string }{
		{[]string{"start", "close-to", "diverse", "ranked"}, []string{"cluster"}},
		{[]string{"diverse", "ranked"}, []string{"shard", "count", "proof"}},
		{[]string{"ranked"}, []string{"diverse", "target", "gap"}},
	} {
		for _, flag := range clash.flag {
			for _, other := range clash.others {
				if given(flag) && given(other) {
					return fmt.Errorf("--%s cannot go with --%s", flag, other)
				}
			}
		}
	}
	switch {
	case given("close-rank") && f.closeTo == "":
		return errors.New("--close-rank needs --close-to FILE")
	case f.diverse && (!given("models") || options.Models == backends.All):
		return errors.New("--diverse needs a number of solutions, as in -n 5")
	case f.ranked && !given("models"):
		return errors.New("--ranked needs a number of solutions, as in -n 5")
	case !given("close-rank"):
		f.closeRank = nil
	}
	return nil
}

// validate checks the options as the first search will have them.
func (f *changeFlags) validate(options backends.Options) error {
	if f.start != "" {
		options.Start = plcc.Assignment{}
	}
	if f.diverse {
		options.Models = 1
	}
	return options.Validate()
}

// read takes the earlier solutions.
func (f *changeFlags) read(ctx context.Context, r *run.Run, remark func(string)) error {
	if f.closeTo != "" {
		if err := r.StayCloseTo(ctx, f.closeTo, f.closeRank); err != nil {
			return err
		}
	}
	if f.start == "" {
		return nil
	}
	return r.StartFrom(ctx, f.start, remark)
}
