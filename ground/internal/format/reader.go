package format

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/psc-lang/psc/ground/internal/limit"
	"github.com/psc-lang/psc/internal/plcc"
	"github.com/psc-lang/psc/internal/source"
)

const (
	// pollSize is the number of literals between looks at the context.
	pollSize = 1 << 15
	// maxBlamedLines bounds the rules, each of which outweighs a short clause.
	maxBlamedLines = 1 << 20
	// maxAtoms is the most that a theory can hold.
	maxAtoms = math.MaxInt32 - 1
)

// reader is what the readers of all formats share.
type reader struct {
	scanner
	ctx      context.Context
	limits   Limits
	builder  *plcc.Builder
	warnings source.Diagnostics
	notes    notes

	atoms    int64       // the highest variable allowed
	header   source.Span // where the counts were declared, if they were
	declared int64       // clauses
	clauses  int64
	size     int64
	nextPoll int64
	ruleLine int
	blamed   int // clauses with c-atoms

	lits []plcc.Lit // of the clause being read
}

func newReader(ctx context.Context, file *source.File, limits Limits) *reader {
	limits.Atoms = min(cmp.Or(limits.Atoms, maxAtoms), maxAtoms)
	limits.Size = cmp.Or(limits.Size, math.MaxInt64)
	return &reader{scanner: scanner{file: file, text: file.Text}, ctx: ctx, limits: limits}
}

func (r *reader) read(kind Kind) (*plcc.Theory, error) {
	f, err := find(string(kind))
	if err != nil || f.read == nil {
		return nil, fmt.Errorf("cannot read the format %q", kind)
	}
	if err := f.read(r); err != nil {
		return nil, err
	}
	if err := r.checkCount(); err != nil {
		return nil, err
	}
	r.blame(0)
	r.notes.apply(r.builder)
	return r.builder.Theory()
}

// begin starts a theory of so many variables, which were named at a place.
func (r *reader) begin(atoms int64, at source.Span) error {
	if err := r.admitAtoms(atoms, at); err != nil {
		return err
	}
	public := atoms
	if r.notes.publicAt.File != nil {
		if public = r.notes.public; public < 0 || public > atoms {
			return r.notes.publicAt.Error(fmt.Sprintf("the number of public atoms must be from 0 to %d", atoms))
		}
	}
	r.atoms, r.builder = atoms, plcc.NewBuilder(int(public))
	r.builder.AddAtoms(int(atoms - public))
	r.builder.SetRule(plcc.Rule{File: r.file.Name})
	return nil
}

func (r *reader) admitAtoms(atoms int64, at source.Span) error {
	if atoms <= r.limits.Atoms {
		return nil
	}
	refusal := at.Error(fmt.Sprintf("%d atoms are more than the limit of %d", atoms, r.limits.Atoms))
	if atoms <= maxAtoms {
		refusal.Hint = "raise the limit with Limits.Atoms"
	}
	return refusal
}

// readCounts reads the numbers of variables and clauses in a p line.
func (r *reader) readCounts(lineStart int) error {
	r.nextInLine()
	at := r.wordAt(r.pos)
	atoms, err := r.natural("the number of variables")
	if err != nil {
		return err
	}
	if r.declared, err = r.natural("the number of clauses"); err != nil {
		return err
	}
	r.header = r.file.Span(lineStart, r.pos)
	return r.begin(atoms, at)
}

// skipComments moves to the next thing that is not a comment and returns its first byte.
func (r *reader) skipComments(marker int) int {
	for {
		c := r.next()
		if c != marker {
			return c
		}
		start := r.pos
		r.pos++
		comment := r.restOfLine()
		if r.builder == nil {
			r.notes.read(comment, r.file.Span(start, r.pos))
		}
	}
}

// undeclared is the error for the variable at an offset, which is out of range.
func (r *reader) undeclared(start int) error {
	word := r.wordAt(start)
	refusal := word.Error(fmt.Sprintf("%s is not among the variables 1 to %d", word.Text(), r.atoms))
	if r.header.File != nil {
		refusal = refusal.WithNote(r.header.Place(), "their number is declared here")
	}
	return refusal
}

// blame gives the clauses that follow a line, or with 0 just the file.
func (r *reader) blame(line int) {
	if line != r.ruleLine {
		r.ruleLine = line
		r.builder.SetRule(plcc.Rule{File: r.file.Name, Line: line})
	}
}

// addPlain adds r.lits as the clause that began at an offset.
func (r *reader) addPlain(start int) error {
	r.blame(0)
	r.builder.Add(r.lits)
	r.clauses++
	return r.grow(start, len(r.lits))
}

// addWithCards adds r.lits and c-atoms as the clause that began at an offset.
func (r *reader) addWithCards(start int, cards ...plcc.Card) error {
	line := 0
	if r.blamed++; r.blamed <= maxBlamedLines {
		line = r.lineOf(start)
	}
	r.blame(line)
	r.builder.Add(r.lits, cards...)
	r.clauses++
	size := len(r.lits)
	for _, card := range cards {
		size += limit.CardSize + len(card.Lits) + limit.WeightSize*len(card.Weights)
	}
	return r.grow(start, size)
}

// grow accounts for a statement, and reports what went wrong with it.
func (r *reader) grow(start, size int) error {
	if err := r.builder.Err(); err != nil {
		return r.file.Span(start, r.pos).Error(err.Error())
	}
	r.size += int64(size) + 1
	return r.watch(0)
}

// watch enforces the size limit and the context. Readers also call it inside a
// statement, with the literals so far, since one statement may fill the file.
func (r *reader) watch(pending int) error {
	if r.size+int64(pending) < r.nextPoll {
		return nil
	}
	return r.poll(r.size + int64(pending))
}

func (r *reader) poll(size int64) error {
	if size > r.limits.Size {
		return r.endBefore(r.pos).Error(fmt.Sprintf("the size of the theory passes the limit of %d", r.limits.Size)).
			WithHint("raise the limit with Limits.Size")
	}
	r.nextPoll = min(size+pollSize, r.limits.Size)
	return r.ctx.Err()
}

// checkCount compares the clauses read with those declared. Too few could turn
// an unsatisfiable theory into a satisfiable one, so that is an error.
func (r *reader) checkCount() error {
	if r.header.File == nil || r.clauses == r.declared {
		return nil
	}
	message := fmt.Sprintf("the header counts %d clauses, but the file has %d", r.declared, r.clauses)
	if r.clauses < r.declared {
		return r.header.Error(message).WithHint(cutOffHint + "; if it is whole, correct the header")
	}
	r.warnings = append(r.warnings, r.header.Warn(message).WithHint("all of them are used"))
	return nil
}
