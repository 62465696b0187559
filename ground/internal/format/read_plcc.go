package format

import (
	"github.com/psc-lang/psc/ground/internal/limit"
	"github.com/psc-lang/psc/internal/plcc"
)

type plccReader struct {
	*reader
	cards   []plcc.Card
	members []plcc.Lit // of all the cards
}

func readPLCC(r *reader) error {
	if r.skipComments('c') != 'p' {
		return r.expected(r.pos, "the header").WithHint("it reads p ATOMS CLAUSES")
	}
	r.pos++
	if err := r.readCounts(r.pos - 1); err != nil {
		return err
	}
	if !r.atLineEnd() {
		return r.expected(r.pos, "the end of the header")
	}
	p := plccReader{reader: r}
	for r.skipComments('c') != end {
		if err := p.readClause(); err != nil {
			return err
		}
		// Nothing but the line end closes a clause.
		if r.pos == len(r.text) && r.clauses >= r.declared {
			r.warnings = append(r.warnings, r.lastWord().Warn("the last clause has no line end").WithHint(cutOffHint))
		}
	}
	return nil
}

func (p *plccReader) readClause() error {
	start := p.pos
	p.lits, p.cards, p.members = p.lits[:0], p.cards[:0], p.members[:0]
	if err := p.readSide(-1); err != nil {
		return err
	}
	if p.nextInLine() != ',' {
		return p.expected(p.pos, "a comma").WithHint("a clause reads IF ALL OF THESE , THEN ONE OF THESE")
	}
	p.pos++
	if err := p.readSide(1); err != nil {
		return err
	}
	switch {
	case !p.atLineEnd():
		return p.expected(p.pos, "an atom, a cardinality atom or the end of the line")
	case len(p.cards) == 0:
		return p.addPlain(start)
	}
	return p.addWithCards(start, p.cards...)
}

// readSide reads items up to a comma or the end of the line, and gives them a sign.
func (p *plccReader) readSide(sign plcc.Lit) (err error) {
	for err == nil {
		switch p.nextInLine() {
		case ',', '\n', end:
			return nil
		case '{':
			err = p.readCard(sign < 0)
		default:
			var atom plcc.Lit
			atom, err = p.readAtom("an atom")
			p.lits = append(p.lits, sign*atom)
		}
		if err == nil {
			err = p.watchClause()
		}
	}
	return err
}

func (p *plccReader) watchClause() error {
	return p.watch(len(p.lits) + limit.CardSize*len(p.cards) + len(p.members))
}

func (p *plccReader) readCard(negated bool) (err error) {
	p.pos++
	card, first := plcc.Card{Negated: negated}, len(p.members)
	p.nextInLine()
	if card.Lo, err = p.integer("the lower bound"); err != nil {
		return err
	}
	p.nextInLine()
	if card.Hi, err = p.integer("the upper bound"); err != nil {
		return err
	}
	for p.nextInLine() != '}' {
		atom, err := p.readAtom("an atom or }")
		if err == nil {
			err = p.watchClause()
		}
		if err != nil {
			return err
		}
		p.members = append(p.members, atom)
	}
	p.pos++
	card.Lits = p.members[first:]
	p.cards = append(p.cards, card)
	return nil
}

func (p *plccReader) readAtom(what string) (plcc.Lit, error) {
	start := p.pos
	if atom, next := shortNumber(p.text, start); atom > 0 && int64(atom) <= p.atoms && isBreak(p.text[next]) {
		p.pos = next
		return atom, nil
	}
	value, err := p.integer(what)
	switch {
	case err != nil:
		return 0, err
	case value < 0:
		return 0, p.wordAt(start).Error("an atom cannot be negative").WithHint("to negate an atom, put it before the comma")
	case value == 0 || value > p.atoms:
		return 0, p.undeclared(start)
	}
	return plcc.Lit(value), nil
}
