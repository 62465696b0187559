package backends

import (
	"github.com/psc-lang/psc/backends/internal/engine"
	"github.com/psc-lang/psc/backends/internal/papers/breakout"
	"github.com/psc-lang/psc/backends/internal/papers/external"
	"github.com/psc-lang/psc/backends/internal/papers/kflip"
	"github.com/psc-lang/psc/backends/internal/papers/klit"
	"github.com/psc-lang/psc/backends/internal/papers/wsat"
	"github.com/psc-lang/psc/backends/internal/solver/auto"
	"github.com/psc-lang/psc/backends/internal/solver/complete/cdcl"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/source"
)

// trait is something that a back end does, or needs done.
type trait uint16

const (
	complete   trait = 1 << iota // it can prove that there is no solution
	enumerates                   // it finds many solutions in one run
	optimises                    // it follows the objective by itself
	simplified                   // unit propagation runs before it
	persistent                   // it tries until the time limit, if there is one
	portfolio                    // it divides a shard's work by itself
	pauses                       // it keeps to a job's limit on work
)

type backend struct {
	name         string
	summary      string
	run          engine.Run
	takes        hybrid.Kind // a theory with any other is lowered for it
	traits       trait
	honours      setting
	defaultTries int64
}

func (b backend) has(t trait) bool { return b.traits&t != 0 }

const (
	plain  = hybrid.Kind(0)
	native = hybrid.Quantities | hybrid.Definitions | hybrid.Resources

	papersTries   = 100
	walkTraits    = simplified | persistent
	walkSettings  = tries | flips | noise
	exactTraits   = complete | enumerates | optimises
	exactSettings = strategy | proof | allModels
)

// The first row is the default.
var table = []backend{
	{"auto", "local search and cdcl together; complete", auto.Run, native, exactTraits | simplified | portfolio | pauses, exactSettings | start, 0},
	{"cdcl", "conflict-driven clause learning; complete", cdcl.Run, native, exactTraits, exactSettings | start, 0},
	{"local", "local search whose moves keep the theory's structure", auto.RunLocal, native, walkTraits | optimises | pauses, tries | flips | start, 10},
	{"vb", "WSAT(CC) with virtual break-counts", wsat.VB, plain, walkTraits, walkSettings, papersTries},
	{"df", "WSAT(CC) with double flips, for disjoint c-atoms", wsat.DF, plain, walkTraits, walkSettings, papersTries},
	{"pf", "WSAT(CC) with permutation flips", wsat.PF, plain, walkTraits, walkSettings, papersTries},
	{"weight", "breakout: weigh the false clauses at a local minimum", breakout.Weight, plain, persistent, tries | flips, papersTries},
	{"anc", "breakout by adding resolvents", breakout.ANC, plain, persistent, tries | flips, papersTries},
	{"half", "breakout by adding clauses one literal longer", breakout.Half, plain, persistent, tries | flips, papersTries},
	{"klit", "DPLL over k-literals; complete", klit.Run, plain, complete | enumerates, width | branching | encoding | allModels, 0},
	{"kflip", "descent by up to k flips at once; shows the nearest miss", kflip.Run, plain, optimises, width | tries | encoding, 1},
	{"external", "a SAT solver that is installed; complete", external.Run, plain, complete, solver | encoding | allModels, 0},
}

// Names lists the back ends, the default first.
func Names() []string {
	names := make([]string, len(table))
	for i, b := range table {
		names[i] = b.name
	}
	return names
}

// Describe says in a few words what a back end is; "" for an unknown name.
func Describe(name string) string {
	b, _ := lookUp(name)
	return b.summary
}

func lookUp(name string) (backend, error) {
	for _, b := range table {
		if b.name == name || name == "" {
			return b, nil
		}
	}
	return backend{}, source.Unknown("back end", name, Names())
}
