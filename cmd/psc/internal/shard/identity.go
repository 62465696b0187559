// Package shard tells the parts of one job from those of another, and joins
// their answers.
package shard

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/technique"
)

// formatVersion is that of output.Shard.
const formatVersion = 1

var senseNames = map[plcc.Sense]string{plcc.Satisfy: "satisfy", plcc.Minimize: "minimize", plcc.Maximize: "maximize"}

// Identify describes the shard that the options name. Its digest covers all
// that decides where the cuts fall, this release of psc included, and no path.
func Identify(ctx context.Context, problem *ground.Problem, options *backends.Options, release string) (*output.Shard, error) {
	digest := sha256.New()
	wanted := cmp.Or(options.Models, 1)
	backend := cmp.Or(options.Backend, backends.Names()[0])
	_, _ = fmt.Fprintln(digest, release, backend, wanted, options.Project != nil, options.Project)
	// auto cuts the theory that presolve leaves, and a start of any kind skips presolve.
	if options.Start != nil {
		_, _ = fmt.Fprintln(digest, "start")
	}
	for _, t := range technique.All() {
		if !t.On(ctx) {
			_, _ = fmt.Fprintln(digest, "without", t.Name)
		}
	}
	if err := writeContent(ctx, digest, problem.Theory); err != nil {
		return nil, err
	}
	if err := problem.Names.WriteMap(ctx, digest); err != nil {
		return nil, err
	}
	var senses []string
	if ranks := hybrid.Of(problem.Theory).Ranks(); len(ranks) > 1 {
		for _, rank := range ranks {
			senses = append(senses, senseNames[rank.Sense])
		}
	}
	return &output.Shard{
		Version: formatVersion, Index: options.Shard.Index, Count: options.Shard.Count,
		Theory: hex.EncodeToString(digest.Sum(nil)), Sense: senseNames[problem.Theory.Sense()], Senses: senses, Wanted: max(wanted, 0),
	}, nil
}
