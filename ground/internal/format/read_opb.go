package format

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

type opbReader struct {
	*reader
	terms    []plcc.Lit
	weights  []int64
	factors  []plcc.Lit
	products map[string]plcc.Lit
}

func readOPB(r *reader) error {
	o := opbReader{reader: r, products: map[string]plcc.Lit{}}
	if err := o.readHeader(); err != nil {
		return err
	}
	if err := o.readObjective(); err != nil {
		return err
	}
	for o.skipComments('*') != end {
		if err := o.readConstraint(); err != nil {
			return err
		}
	}
	return nil
}

// readHeader takes the counts from the first comment or, without them there,
// looks ahead for the highest variable.
func (o *opbReader) readHeader() error {
	o.next()
	start := o.pos
	if !o.accept("*") || o.atLineEnd() || !o.accept("#variable=") {
		o.pos = start
		if o.skipComments('*') == end {
			o.warnings = append(o.warnings, o.lastWord().Warn("the file has no constraints").WithHint(cutOffHint))
		}
		atoms, at := o.highestVariable()
		return o.begin(atoms, o.wordAt(at))
	}
	o.nextInLine()
	at := o.wordAt(o.pos)
	atoms, err := o.natural("the number of variables")
	if err != nil {
		return err
	}
	if o.atLineEnd() || !o.accept("#constraint=") {
		return o.expected(o.pos, "#constraint=")
	}
	if o.declared, err = o.natural("the number of constraints"); err != nil {
		return err
	}
	o.header = o.file.Span(start, o.pos)
	o.restOfLine()
	o.skipComments('*')
	return o.begin(atoms, at)
}

func (o *opbReader) highestVariable() (highest int64, at int) {
	for s := o.scanner; s.next() != end && o.ctx.Err() == nil; {
		lineStart := s.pos
		line := scanner{text: s.restOfLine()}
		for line.text[0] != '*' {
			skip := bytes.IndexByte(line.text[line.pos:], 'x')
			if skip < 0 {
				break
			}
			start := line.pos + skip
			line.pos = start + 1
			if value, _ := line.digits(); value > uint64(highest) {
				highest, at = int64(min(value, math.MaxInt64)), lineStart+start
			}
		}
	}
	return highest, at
}

func (o *opbReader) readObjective() error {
	start, sense := o.pos, plcc.Minimize
	switch {
	case o.accept("max:"):
		sense = plcc.Maximize
	case o.accept("soft:"):
		return o.wordAt(start).Error("soft constraints (the WBO format) are not supported").
			WithHint("give each a new variable that satisfies it, and minimise those")
	case !o.accept("min:"):
		return nil
	}
	if err := o.readSum(); err != nil {
		return err
	}
	if !o.accept(";") {
		return o.expected(o.pos, "a term or ;")
	}
	o.builder.SetSense(sense)
	for i, lit := range o.terms {
		o.builder.AddCost(sense.Objective(o.weights[i]), lit)
	}
	return o.grow(start, len(o.terms))
}

func (o *opbReader) readConstraint() error {
	start := o.pos
	if err := o.readSum(); err != nil {
		return err
	}
	card := plcc.Card{Lits: o.terms, Weights: o.weights}
	if err := o.readBounds(&card); err != nil {
		return err
	}
	if o.next() != ';' {
		return o.expected(o.pos, ";")
	}
	o.pos++
	if o.asClause(card) {
		return o.addPlain(start)
	}
	o.lits = o.lits[:0]
	return o.addWithCards(start, card)
}

// beyond is further from 0 than any sum.
const beyond = plcc.MaxSum + 2

func (o *opbReader) readBounds(card *plcc.Card) error {
	start := o.pos
	greater := o.accept(">")
	less := !greater && o.accept("<")
	var strict int64
	if !o.accept("=") {
		strict = 1
	}
	if o.pos == start {
		return o.expected(start, "a term, >=, = or <=")
	}
	o.next()
	bound, err := o.integer("a number")
	bound = min(max(bound, -beyond), beyond)
	card.Lo, card.Hi = bound+strict, bound-strict
	if greater {
		card.Hi = math.MaxInt64
	}
	if less {
		card.Lo = math.MinInt64
	}
	return err
}

// asClause sets o.lits if the constraint is the usual spelling of a clause.
func (o *opbReader) asClause(card plcc.Card) bool {
	o.lits = o.lits[:0]
	bound := int64(1)
	for i, lit := range card.Lits {
		switch card.Weights[i] {
		case 1:
			o.lits = append(o.lits, lit)
		case -1:
			o.lits = append(o.lits, -lit)
			bound--
		default:
			return false
		}
	}
	return card.Lo == bound && card.Hi == math.MaxInt64
}

// readSum reads terms into o.terms and o.weights.
func (o *opbReader) readSum() error {
	o.terms, o.weights = o.terms[:0], o.weights[:0]
	for {
		switch c := o.skipComments('*'); {
		case c == 'x' || c == '~':
			return o.expected(o.pos, "a coefficient").WithHint("write +1 before the variable")
		case c != '+' && c != '-' && !isDigit(byte(c)):
			return nil
		}
		weight, err := o.integer("a whole number")
		if err != nil {
			return err
		}
		o.accept("*") // as in the competition of 2005
		lit, err := o.readProduct()
		if err != nil {
			return err
		}
		o.terms, o.weights = append(o.terms, lit), append(o.weights, weight)
	}
}

// readProduct reads literals and returns one that is true when they all are.
func (o *opbReader) readProduct() (plcc.Lit, error) {
	o.factors = o.factors[:0]
	c := o.next()
	start := o.pos
	for ; len(o.factors) == 0 || c == 'x' || c == '~'; c = o.next() {
		lit, err := o.readLit()
		if err == nil {
			err = o.watch(len(o.terms) + len(o.factors))
		}
		if err != nil {
			return 0, err
		}
		o.factors = append(o.factors, lit)
	}
	if len(o.factors) == 1 {
		return o.factors[0], nil
	}
	return o.defineProduct(start)
}

func (o *opbReader) readLit() (plcc.Lit, error) {
	start, sign := o.pos, plcc.Lit(1)
	if o.accept("~") {
		sign = -1
	}
	named := o.accept("x")
	variable, numbered := o.digits()
	switch {
	case !named || !numbered:
		return 0, o.expected(start, "a variable such as x1")
	case variable == 0 || variable > uint64(o.atoms):
		return 0, o.undeclared(start)
	}
	return sign * plcc.Lit(variable), nil
}

// defineProduct returns the auxiliary atom for o.factors, the same each time.
func (o *opbReader) defineProduct(start int) (plcc.Lit, error) {
	slices.Sort(o.factors)
	var key []byte
	for _, factor := range o.factors {
		key = binary.AppendVarint(key, int64(factor))
	}
	if product, known := o.products[string(key)]; known {
		return product, nil
	}
	product := o.builder.AddAtoms(1)
	if err := o.admitAtoms(int64(product), o.wordAt(start)); err != nil {
		return 0, err
	}
	o.products[string(key)] = product
	o.blame(0)
	o.lits = append(o.lits[:0], product)
	for _, factor := range o.factors {
		o.builder.Add([]plcc.Lit{-product, factor})
		o.lits = append(o.lits, -factor)
	}
	o.builder.Add(o.lits)
	return product, o.grow(start, 3*len(o.factors)+1)
}
