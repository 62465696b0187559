package eval

import (
	"sort"
	"time"

	"github.com/psc-lang/psc/ground/internal/eval/query"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

// Result is a theory and what ties it to its program. Its methods may be
// called from several goroutines.
type Result struct {
	Theory     *plcc.Theory // deferred if it is more than PL^cc
	Streamed   bool         // Options.Batch got the clauses, and Theory has all else
	Schedules  []*Schedule
	Hard, Soft int // how many clauses were made
	Warnings   source.Diagnostics
	Stats      []Stat // with Options.Stats: data rules, clauses, objectives
	Values     *ir.Values
	Consts     []ir.Value // by ir.ConstID

	program       *ir.Program
	limits        Limits
	env           *query.Env
	domains       []*domain // by predicate; nil for data
	numbered      []*domain // in the order of their atoms
	atoms, public int
	parts         []part
	axes          map[ir.PredID][]*axis
	exposed       map[ir.PredID][]Number // by shown let
	decimals      bool                   // some value is one
	ranks         []hybrid.Rank
	costPlaces    map[int64]int // by the level of a rank
}

// part is the clauses that one statement made.
type part struct {
	statement        statement
	hardEnd, softEnd int
	builds           bool // it also added to the hybrid theory, which later statements may share
}

// Stat is the work that one statement took.
type Stat struct {
	Rule     plcc.Rule
	Data     bool  // a data rule, which makes rows and not clauses
	Bindings int64 // tried, at all levels of its loops
	Made     int64
	Time     time.Duration
}

// Atom returns the predicate of a literal's atom, and appends its arguments to
// args[:0]. The predicate is ir.None for an atom of no predicate.
func (r *Result) Atom(atom plcc.Lit, args []ir.Value) (ir.PredID, []ir.Value) {
	number := int(atom.Atom())
	i := sort.Search(len(r.numbered), func(i int) bool { return r.numbered[i].first > number }) - 1
	if i < 0 || number >= r.numbered[i].first+r.numbered[i].count {
		return ir.None, args[:0]
	}
	return r.numbered[i].pred, r.numbered[i].args(number, args[:0])
}

// Args appends the arguments of what Find returns.
func (r *Result) Args(pred ir.PredID, number plcc.Lit, args []ir.Value) []ir.Value {
	return r.domains[pred].args(int(number), args)
}

// Find returns an atom of a predicate, or the number of a row of an int or a
// let, from 1; or 0 outside the domain.
func (r *Result) Find(pred ir.PredID, args []ir.Value) plcc.Lit {
	if r.domains[pred] == nil || len(args) != len(r.program.Preds[pred].Arguments()) {
		return 0
	}
	return r.domains[pred].find(args)
}

// Span returns all that Find returns for a predicate, which are consecutive.
func (r *Result) Span(pred ir.PredID) (first plcc.Lit, count int) {
	if d := r.domains[pred]; d != nil {
		return plcc.Lit(d.first), d.count
	}
	return 0, 0
}

// Rows returns the rows of a data predicate, one after another: facts in the
// order in which they were given, then derived rows. They must not be changed.
func (r *Result) Rows(pred ir.PredID) (values []ir.Value, count int) {
	if rows := r.env.Relations[pred]; rows != nil {
		return rows.Published().Values, rows.Len()
	}
	return nil, 0
}

func (r *Result) newBuilder() *plcc.Builder {
	builder := plcc.NewBuilder(r.public)
	builder.AddAtoms(r.atoms - r.public)
	return builder
}
