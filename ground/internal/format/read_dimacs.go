package format

import (
	"math"
	"slices"
	"strconv"

	"github.com/psc-lang/psc/internal/plcc"
)

// dimacsReader reads CNF, KNF and WCNF. A header decides among them, whatever
// the file is called.
type dimacsReader struct {
	*reader
	kind        Kind
	top         uint64 // the weight of hard clauses; 0 if there is none
	warnedOfTop bool
	ones        []int64
}

func readCNF(r *reader) error {
	if r.skipComments('c') != 'p' {
		return r.expected(r.pos, "the header").WithHint("it reads p cnf VARIABLES CLAUSES, or p knf VARIABLES CLAUSES")
	}
	d := dimacsReader{reader: r}
	if err := d.readHeader(); err != nil {
		return err
	}
	return d.readClauses()
}

func readWCNF(r *reader) error {
	first := r.skipComments('c')
	if first == 'p' {
		return readCNF(r)
	}
	if first == end && r.notes.clausesAt.File == nil {
		r.warnings = append(r.warnings, r.lastWord().Warn("the file has no clauses").WithHint(cutOffHint))
	}
	atoms, at, err := r.highestWeightedVariable()
	if err != nil {
		return err
	}
	if err := r.begin(atoms, r.wordAt(at)); err != nil {
		return err
	}
	r.header, r.declared = r.notes.clausesAt, r.notes.clauses
	d := dimacsReader{reader: r, kind: WCNF}
	return d.readClauses()
}

// highestWeightedVariable looks ahead through WCNF without a header. It passes
// over whatever is wrong, which the real reading reports.
func (r *reader) highestWeightedVariable() (highest int64, at int, err error) {
	s, atWeight := r.scanner, true
	for words := 1; err == nil; words++ {
		switch c := s.next(); c {
		case end:
			return highest, at, nil
		case 'c':
			s.restOfLine()
		case '-', '+':
			s.pos++
		default:
			start := s.pos
			value, found := s.digits()
			if !found {
				s.pos++
			}
			if !atWeight && value > uint64(highest) {
				highest, at = int64(min(value, math.MaxInt64)), start
			}
			atWeight = !atWeight && found && value == 0
		}
		if words%pollSize == 0 {
			err = r.ctx.Err()
		}
	}
	return 0, 0, err
}

func (d *dimacsReader) readHeader() error {
	start := d.pos
	d.pos++
	d.nextInLine()
	word := d.wordAt(d.pos)
	d.kind = Kind(word.Text())
	if !slices.Contains([]Kind{CNF, KNF, WCNF}, d.kind) {
		return d.expected(d.pos, "cnf, knf or wcnf")
	}
	d.pos = word.End
	if err := d.readCounts(start); err != nil {
		return err
	}
	if d.kind == WCNF && !d.atLineEnd() {
		top, err := d.readWeight()
		if err != nil {
			return err
		}
		d.top = top
	}
	if !d.atLineEnd() {
		return d.expected(d.pos, "the end of the header")
	}
	return nil
}

func (d *dimacsReader) readClauses() error {
	if d.kind == WCNF {
		d.builder.SetSense(plcc.Minimize)
	}
	for {
		var err error
		switch c := d.skipComments('c'); {
		case c == end:
			return nil
		case c == '%':
			return d.readTrailer()
		case d.kind == WCNF:
			err = d.readWeighted()
		case c == 'k' && d.kind == KNF:
			err = d.readCardinality()
		default:
			err = d.readPlain(d.pos)
		}
		if err != nil {
			return err
		}
	}
}

// readTrailer reads the % and 0 that end SATLIB's files.
func (d *dimacsReader) readTrailer() error {
	d.pos++
	if d.next() == '0' {
		d.pos++
	}
	if d.skipComments('c') != end {
		return d.expected(d.pos, "the end of the file after %")
	}
	return nil
}

func (d *dimacsReader) readPlain(start int) error {
	if err := d.readLits(); err != nil {
		return err
	}
	return d.addPlain(start)
}

// readLits reads literals up to the closing 0, on however many lines.
func (d *dimacsReader) readLits() error {
	d.lits = d.lits[:0]
	for d.next(); !d.readCommonLits(); d.next() {
		if err := d.watch(len(d.lits)); err != nil {
			return err
		}
		d.skipComments('c')
		start := d.pos
		value, err := d.integer("a literal or the closing 0")
		switch {
		case err != nil || value == 0:
			return err
		case value > d.atoms || value < -d.atoms:
			return d.undeclared(start)
		}
		d.lits = append(d.lits, plcc.Lit(value))
	}
	return nil
}

// readCommonLits is the fast path of readLits: valid numbers with one space or
// line end after each, while d.lits has room. It reports whether it got to the closing 0.
func (d *dimacsReader) readCommonLits() (closed bool) {
	text, pos, lits := d.text, d.pos, d.lits
	for !closed && pos < len(text) && len(lits) < cap(lits) {
		var negative int
		if text[pos] == '-' {
			negative = 1
		}
		value, next := shortNumber(text, pos+negative)
		if next == pos+negative || int64(value) > d.atoms || text[next] != ' ' && text[next] != '\n' {
			break
		}
		pos, closed = next+1, value == 0
		if !closed {
			lits = append(lits, value*plcc.Lit(1-2*negative))
		}
	}
	d.pos, d.lits = pos, lits
	return closed
}

func (d *dimacsReader) readCardinality() error {
	start := d.pos
	d.pos++
	d.next()
	bound, err := d.integer("a bound")
	if err != nil {
		return err
	}
	if err := d.readLits(); err != nil {
		return err
	}
	// With weights, a literal that is written twice counts twice.
	for len(d.ones) < len(d.lits) {
		d.ones = append(d.ones, 1)
	}
	card := plcc.Card{Lits: d.lits, Weights: d.ones[:len(d.lits)], Lo: bound, Hi: plcc.MaxSum}
	d.lits = d.lits[:0]
	return d.addWithCards(start, card)
}

func (d *dimacsReader) readWeighted() error {
	start := d.pos
	if d.accept("h ") || d.accept("h\t") {
		return d.readPlain(start)
	}
	weight, err := d.readWeight()
	switch {
	case err != nil:
		return err
	case d.top > 0 && weight == d.top:
		return d.readPlain(start)
	case d.top > 0 && weight > d.top && !d.warnedOfTop:
		d.warnedOfTop = true
		d.warnings = append(d.warnings, d.wordAt(start).Warn("this weight is above the header's top, so its clause is soft").
			WithHint("only clauses that weigh exactly top are hard"))
	}
	if err := d.readLits(); err != nil {
		return err
	}
	d.builder.AddSoft(int64(min(weight, math.MaxInt64)), d.lits)
	d.clauses++
	return d.grow(start, len(d.lits))
}

// readWeight allows all 64 bits, which some files use for top.
func (d *dimacsReader) readWeight() (uint64, error) {
	start := d.pos
	weight, found := d.digits()
	if !found || d.pos < len(d.text) && !isSpace(d.text[d.pos]) {
		return 0, d.expected(start, "a weight").WithHint("a weight is a whole number that is not negative")
	}
	if weight <= math.MaxInt64 {
		return weight, nil
	}
	weight, err := strconv.ParseUint(string(d.text[start:d.pos]), 10, 64)
	if err != nil {
		return 0, d.wordAt(start).Error("this number does not fit in 64 bits")
	}
	return weight, nil
}
