package klit

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/psc-lang/psc/internal/plcc"
)

const clausesPerCheck = 1 << 8

// translator rewrites clauses as disjunctions of k-literals, one for each column
// that they touch. Equal k-literals are stored once, and so are equal tables.
type translator struct {
	*layout
	formula *formula

	tableAt  map[string]int32
	interned map[[2]int32]int32 // column and table to k-literal
	ofLit    []int32            // by literal: 1 + its k-literal, once known
	slot     []int32            // by column: 1 + its index in parts
	parts    []part
	rows     table
	key      []byte
}

// part is what one clause says about one column.
type part struct {
	column int32
	only   plcc.Lit // the literal, while the part is no more than that
	start  int      // of its table in translator.rows
}

// translate needs each c-atom to lie within one column.
func translate(ctx context.Context, hard *plcc.Clauses, l *layout) (*formula, error) {
	t := translator{
		layout: l, formula: &formula{bounds: []int{0}},
		tableAt: map[string]int32{}, interned: map[[2]int32]int32{},
		ofLit: make([]int32, 2*len(l.places)), slot: make([]int32, len(l.groups)),
	}
	for i := range hard.Len() {
		if i%clausesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		t.gather(hard, i)
		t.store()
	}
	t.formula.index(l)
	return t.formula, nil
}

func (t *translator) gather(hard *plcc.Clauses, i int) {
	t.parts, t.rows = t.parts[:0], t.rows[:0]
	for _, lit := range hard.Lits(i) {
		t.partFor(lit, lit).unite(t.half(lit))
	}
	for card := range hard.Cards(i) {
		t.addCard(t.partFor(card.Lits[0], 0), card)
	}
	for _, p := range t.parts {
		t.slot[p.column] = 0
	}
}

// partFor returns the clause's table for the member's column. A new one will
// hold the literal only, unless that is 0.
func (t *translator) partFor(member, only plcc.Lit) table {
	column := t.places[member.Atom()].column
	if t.slot[column] != 0 {
		t.parts[t.slot[column]-1].only = 0
	} else {
		t.parts = append(t.parts, part{column, only, len(t.rows)})
		t.slot[column] = int32(len(t.parts))
		t.rows = append(t.rows, make(table, len(t.groups[column].all))...)
	}
	return t.table(t.parts[t.slot[column]-1])
}

func (t *translator) table(p part) table {
	return t.rows[p.start : p.start+len(t.groups[p.column].all)]
}

// store adds the gathered clause, unless one of its k-literals is always true.
func (t *translator) store() {
	if slices.ContainsFunc(t.parts, func(p part) bool { return slices.Equal(t.table(p), t.groups[p.column].all) }) {
		return
	}
	f := t.formula
	for _, p := range t.parts {
		if t.table(p).first() >= 0 {
			f.members = append(f.members, t.identify(p))
		}
	}
	f.bounds = append(f.bounds, len(f.members))
}

func (t *translator) identify(p part) int32 {
	if p.only == 0 {
		return t.intern(p)
	}
	known := &t.ofLit[len(t.places)+int(p.only)]
	if *known == 0 {
		*known = 1 + t.intern(p)
	}
	return *known - 1
}

func (t *translator) intern(p part) int32 {
	f, rows := t.formula, t.table(p)
	t.key = t.key[:0]
	for _, word := range rows {
		t.key = binary.LittleEndian.AppendUint64(t.key, word)
	}
	at, known := t.tableAt[string(t.key)]
	if !known {
		at = int32(len(f.tables))
		t.tableAt[string(t.key)] = at
		f.tables = append(f.tables, slices.Clone(rows))
	}
	id, known := t.interned[[2]int32{p.column, at}]
	if !known {
		id = int32(len(f.literals))
		t.interned[[2]int32{p.column, at}] = id
		f.literals = append(f.literals, literal{word: rows[0], table: at, column: p.column})
	}
	return id
}
