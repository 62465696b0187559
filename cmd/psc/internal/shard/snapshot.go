package shard

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"

	"github.com/psc-lang/psc/internal/plcc"
)

// A snapshot holds a theory whole, which no public ground format can: the
// rules as one line of JSON, the clauses as varints, then a checksum. Only the
// binary that wrote it reads it.

// WriteSnapshot writes the theory for ReadSnapshot.
func WriteSnapshot(ctx context.Context, w io.Writer, theory *plcc.Theory) error {
	checksum := sha256.New()
	summed := io.MultiWriter(w, checksum)
	if err := json.NewEncoder(summed).Encode(theory.Rules()); err != nil {
		return err
	}
	if err := writeClauses(ctx, summed, theory); err != nil {
		return err
	}
	_, err := w.Write(checksum.Sum(nil))
	return err
}

type numberWriter struct{ out *bufio.Writer }

func (w numberWriter) put(numbers ...int64) {
	for _, n := range numbers {
		w.out.Write(binary.AppendVarint(w.out.AvailableBuffer(), n))
	}
}

func (w numberWriter) putLits(lits []plcc.Lit) {
	w.put(int64(len(lits)))
	for _, lit := range lits {
		w.put(int64(lit))
	}
}

func (w numberWriter) putCard(card plcc.Card) {
	var negated int64
	if card.Negated {
		negated = 1
	}
	w.putLits(card.Lits)
	w.put(card.Lo, card.Hi, negated, int64(len(card.Weights)))
	w.put(card.Weights...)
}

func writeClauses(ctx context.Context, to io.Writer, theory *plcc.Theory) error {
	w := numberWriter{bufio.NewWriterSize(to, 1<<16)}
	w.put(int64(theory.NumPublic()), int64(theory.NumAtoms()), int64(theory.Sense()), theory.FixedCost())
	for _, clauses := range []*plcc.Clauses{theory.Hard(), theory.Soft()} {
		for run := range clauses.Runs() {
			w.put(int64(run.End-run.Start), int64(run.Rule))
			for i := run.Start; i < run.End; i++ {
				if i%4096 == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				w.putLits(clauses.Lits(i))
				w.put(int64(clauses.NumCards(i)))
				for card := range clauses.Cards(i) {
					w.putCard(card)
				}
				if clauses == theory.Soft() {
					w.put(theory.Penalty(i))
				}
			}
		}
		w.put(0)
	}
	return w.out.Flush()
}

type numberReader struct{ rest []byte }

func (r *numberReader) get() int64 {
	n, width := binary.Varint(r.rest)
	r.rest = r.rest[width:]
	return n
}

func (r *numberReader) lits(into []plcc.Lit) []plcc.Lit {
	for range r.get() {
		into = append(into, plcc.Lit(r.get()))
	}
	return into
}

func (r *numberReader) card() plcc.Card {
	card := plcc.Card{Lits: r.lits(nil), Lo: r.get(), Hi: r.get(), Negated: r.get() == 1}
	for range r.get() {
		card.Weights = append(card.Weights, r.get())
	}
	return card
}

// ReadSnapshot returns the theory that WriteSnapshot was given.
func ReadSnapshot(snapshot []byte) (*plcc.Theory, error) {
	body := snapshot[:max(len(snapshot)-sha256.Size, 0)]
	if checksum := sha256.Sum256(body); !bytes.Equal(checksum[:], snapshot[len(body):]) {
		return nil, errors.New("the stored theory is damaged")
	}
	ruleLine, numbers, _ := bytes.Cut(body, []byte("\n"))
	var rules []plcc.Rule
	if err := json.Unmarshal(ruleLine, &rules); err != nil {
		return nil, err
	}
	r := &numberReader{numbers}
	public, atoms, sense := int(r.get()), int(r.get()), plcc.Sense(r.get())
	b := plcc.NewBuilder(public)
	b.AddAtoms(atoms - public)
	b.AddFixedCost(r.get())
	b.SetSense(sense)
	var lits []plcc.Lit
	for _, soft := range []bool{false, true} {
		for length := r.get(); length > 0; length = r.get() {
			b.SetRule(rules[r.get()])
			for range length {
				lits = r.lits(lits[:0])
				cards := make([]plcc.Card, r.get())
				for i := range cards {
					cards[i] = r.card()
				}
				if soft {
					b.AddSoft(r.get(), lits, cards...)
				} else {
					b.Add(lits, cards...)
				}
			}
		}
	}
	return b.Theory()
}
