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

	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/lower"
	"github.com/psc-lang/psc/internal/plcc"
)

// A snapshot holds a theory whole, which no public ground format can: the
// rules and the meanings as a line of JSON each, the clauses and shapes as varints,
// then a checksum. Only the binary that wrote it reads it.

// WriteSnapshot writes the theory for ReadSnapshot.
func WriteSnapshot(ctx context.Context, w io.Writer, theory *plcc.Theory) error {
	checksum := sha256.New()
	summed := io.MultiWriter(w, checksum)
	if err := json.NewEncoder(summed).Encode(theory.Rules()); err != nil {
		return err
	}
	if err := writeContent(ctx, summed, theory); err != nil {
		return err
	}
	if err := writeShapes(summed, plcc.Shapes(theory)); err != nil {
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
	w.putLits(card.Lits)
	w.put(card.Lo, card.Hi, flag(card.Negated), int64(len(card.Weights)))
	w.put(card.Weights...)
}

// writeContent writes all that bears on the solutions and their costs.
func writeContent(ctx context.Context, to io.Writer, whole *plcc.Theory) error {
	if err := json.NewEncoder(to).Encode(hybrid.Of(whole).Meanings()); err != nil {
		return err
	}
	theory, w := hybrid.Of(whole).Skeleton(), numberWriter{bufio.NewWriterSize(to, 1<<16)}
	w.put(int64(theory.NumPublic()), int64(theory.NumAtoms()), int64(theory.Sense()))
	for i, cost := range plcc.FixedCosts(theory) {
		w.put(cost, theory.Rules()[i].Rank)
	}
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

func writeShapes(to io.Writer, shapes []plcc.Shape) error {
	w := numberWriter{bufio.NewWriterSize(to, 1<<16)}
	var coords []int32
	for _, shape := range shapes {
		w.put(int64(shape.Rows), int64(len(shape.Axes)))
		for _, axis := range shape.Axes {
			w.put(int64(axis.Size), int64(axis.Type), flag(axis.Consecutive))
		}
		for row := range shape.Rows {
			w.put(int64(shape.Lit(row)))
			coords = shape.Coords(coords[:0], row)
			for _, coord := range coords {
				w.put(int64(coord))
			}
		}
	}
	return w.out.Flush()
}

func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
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

func (r *numberReader) shape() plcc.Shape {
	shape := plcc.Shape{Rows: int(r.get()), Axes: make([]plcc.Axis, r.get())}
	for i := range shape.Axes {
		shape.Axes[i] = plcc.Axis{Size: int(r.get()), Type: int(r.get()), Consecutive: r.get() == 1}
	}
	width := 1 + len(shape.Axes)
	table := make([]int32, shape.Rows*width)
	for i := range table {
		table[i] = int32(r.get())
	}
	shape.Lit = func(row int) plcc.Lit { return plcc.Lit(table[row*width]) }
	shape.Coords = func(coords []int32, row int) []int32 { return append(coords, table[row*width+1:(row+1)*width]...) }
	return shape
}

// ReadSnapshot returns the theory that WriteSnapshot was given.
func ReadSnapshot(snapshot []byte) (*plcc.Theory, error) {
	body := snapshot[:max(len(snapshot)-sha256.Size, 0)]
	if checksum := sha256.Sum256(body); !bytes.Equal(checksum[:], snapshot[len(body):]) {
		return nil, errors.New("the stored theory is damaged")
	}
	parts := bytes.SplitN(body, []byte("\n"), 3)
	var rules []plcc.Rule
	var meanings hybrid.Meanings
	if err := errors.Join(json.Unmarshal(parts[0], &rules), json.Unmarshal(parts[1], &meanings)); err != nil {
		return nil, err
	}
	r := &numberReader{parts[2]}
	public, atoms, sense := int(r.get()), int(r.get()), plcc.Sense(r.get())
	b := plcc.NewBuilder(public)
	b.AddAtoms(atoms - public)
	for _, rule := range rules {
		b.SetRule(rule)
		b.AddFixedCost(r.get())
		r.get() // its rank, which is there for the digest
	}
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
	for len(r.rest) > 0 {
		plcc.AddShape(b, r.shape())
	}
	whole, err := hybrid.Restore(b, meanings)
	if err != nil {
		return nil, err
	}
	return lower.Defer(whole, 0), nil
}
