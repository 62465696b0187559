package data

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/psc-lang/psc/internal/ir"
	"github.com/psc-lang/psc/internal/source"
)

// History is what the files read so far have supplied, so that keys hold across
// files, and rows of different files get different numbers. Its zero value is ready.
type History struct {
	keys    map[ir.PredID]*keys
	numbers map[[2]int]int64 // the last number given, by predicate and column
}

// keys is the values of one predicate's key columns, and where each was first seen.
type keys struct {
	columns []int
	// expanded is set if a list or a matrix's headers are part of the key, so
	// that one row of a table has several keys.
	expanded bool
	// partial is set if a list or a matrix's headers are not, so that several
	// rows of the predicate rightly share a key.
	partial bool
	seen    map[string]source.Span
	packed  []byte
}

func (h *History) number(pred ir.PredID, column int) int64 {
	if h.numbers == nil {
		h.numbers = map[[2]int]int64{}
	}
	h.numbers[[2]int{int(pred), column}]++
	return h.numbers[[2]int{int(pred), column}]
}

// keysOf returns nil for a predicate without key columns.
func (h *History) keysOf(program *ir.Program, id ir.PredID) *keys {
	if k, known := h.keys[id]; known {
		return k
	}
	k, pred := &keys{seen: map[string]source.Span{}}, program.Preds[id]
	for i, c := range pred.Columns {
		many := c.List || c.Across || i == contentColumn(pred)
		if c.Key {
			k.columns = append(k.columns, i)
		}
		k.expanded, k.partial = k.expanded || c.Key && many, k.partial || !c.Key && (c.List || c.Across)
	}
	if k.columns == nil {
		return nil
	}
	if h.keys == nil {
		h.keys = map[ir.PredID]*keys{}
	}
	h.keys[id] = k
	return k
}

func (b *builder) checkKey() {
	k := b.keys
	k.packed = k.packed[:0]
	for _, index := range k.columns {
		k.packed = binary.LittleEndian.AppendUint32(k.packed, uint32(b.row[index]))
	}
	first, taken := k.seen[string(k.packed)]
	if !taken {
		k.seen[string(k.packed)] = b.at
	}
	if !taken || first == b.at {
		return
	}
	var parts []string
	for _, index := range k.columns {
		parts = append(parts, b.columns[index].Name+" "+b.Values.Format(b.row[index]))
	}
	b.report(b.at.Error(fmt.Sprintf("a second row of %s has %s", b.pred.Name, strings.Join(parts, " and "))).
		WithHint("keep one of the two, since #key allows no repeats").WithNote(first.Place(), "the first row"))
}

// checkFacts holds the facts that a model states to their keys.
func (r *reader) checkFacts(table ir.Table) {
	b := r.newBuilder(table.Pred, nil)
	for i := 0; b.keys != nil && !b.keys.partial && i < len(table.Offsets) && r.running(); i++ {
		b.at, b.row = table.Span(i, 0), table.Rows[i*len(b.columns):][:len(b.columns)]
		b.checkKey()
	}
}
