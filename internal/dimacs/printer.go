// Package dimacs writes the text that SAT solvers read, and reads their answers.
package dimacs

import (
	"context"
	"encoding/binary"
	"io"
	"math/bits"
	"slices"
	"strconv"
	"sync"

	"github.com/psc-lang/psc/internal/plcc"
)

const (
	flushSize = 64 << 10
	// litRoom holds a sign, ten digits and a space, or a sign and an 8-byte store.
	litRoom = 12
)

// Printer is a buffered writer of lines that are mostly numbers. It keeps the
// first error, which is the context's once that has ended.
type Printer struct {
	ctx context.Context
	out io.Writer
	buf []byte
	err error
}

// NewPrinter returns a printer that writes to out.
func NewPrinter(ctx context.Context, out io.Writer) *Printer {
	fillQuartets()
	return &Printer{ctx: ctx, out: out, buf: make([]byte, 0, flushSize+flushSize/8)}
}

// Text prints text as it is.
func (p *Printer) Text(text string) { p.buf = append(p.buf, text...) }

// Bytes prints text as it is.
func (p *Printer) Bytes(text []byte) { p.buf = append(p.buf, text...) }

// Int prints a number.
func (p *Printer) Int(n int64) {
	if uint64(n) >= 1e8 {
		p.buf = strconv.AppendInt(p.buf, n, 10)
		return
	}
	word, width := digits(uint32(n))
	end := len(p.buf) + width
	p.buf = binary.LittleEndian.AppendUint64(p.buf, word)[:end]
}

// Lits prints literals, each followed by a space.
func (p *Printer) Lits(lits []plcc.Lit) {
	buf, at := p.room(len(lits))
	for _, lit := range lits {
		buf[at] = '-'
		at = putAtom(buf, at+int(uint32(lit)>>31), lit.Atom())
		buf[at] = ' '
		at++
	}
	p.buf = buf[:at]
}

// Atoms prints positive literals, each after a space.
func (p *Printer) Atoms(atoms []plcc.Lit) {
	buf, at := p.room(len(atoms))
	for _, atom := range atoms {
		buf[at] = ' '
		at = putAtom(buf, at+1, atom)
	}
	p.buf = buf[:at]
}

// Sides prints a clause as an implication: the atoms of its negative literals,
// each followed by a space, a comma, and its positive literals, each after a space.
func (p *Printer) Sides(lits []plcc.Lit) {
	buf, at := p.room(len(lits) + 1)
	for _, lit := range lits {
		if lit < 0 {
			at = putAtom(buf, at, -lit)
			buf[at] = ' '
			at++
		}
	}
	buf[at] = ','
	at++
	for _, lit := range lits {
		if lit > 0 {
			buf[at] = ' '
			at = putAtom(buf, at+1, lit)
		}
	}
	p.buf = buf[:at]
}

// Clause prints literals and the closing 0, and ends the line.
func (p *Printer) Clause(lits []plcc.Lit) {
	p.Lits(lits)
	p.Text("0")
	p.EndLine()
}

// EndLine ends the line.
func (p *Printer) EndLine() {
	p.buf = append(p.buf, '\n')
	if len(p.buf) >= flushSize {
		p.drain()
	}
}

// Err returns the first error so far. Long loops stop on it.
func (p *Printer) Err() error { return p.err }

// Flush writes what is buffered and returns the first error.
func (p *Printer) Flush() error {
	p.drain()
	return p.err
}

func (p *Printer) drain() {
	if p.err == nil {
		p.err = p.ctx.Err()
	}
	if p.err == nil && len(p.buf) > 0 {
		_, p.err = p.out.Write(p.buf)
	}
	p.buf = p.buf[:0]
}

// room returns the whole buffer, with space for so many literals from index at.
func (p *Printer) room(lits int) (buf []byte, at int) {
	buf = slices.Grow(p.buf, lits*litRoom)
	return buf[:cap(buf)], len(buf)
}

// putAtom writes an atom's number at an index and returns the index after it.
func putAtom(buf []byte, at int, atom plcc.Lit) int {
	if atom >= 1e8 {
		return len(strconv.AppendInt(buf[:at], int64(atom), 10))
	}
	word, width := digits(uint32(atom))
	binary.LittleEndian.PutUint64(buf[at:], word)
	return at + width
}

// quartets holds the values of the four digits of each number below 10^4, the
// first in the lowest byte. It is filled on first use, to spare start-up.
var quartets [10000]uint32

var fillQuartets = sync.OnceFunc(func() {
	for n := range uint32(len(quartets)) {
		quartets[n] = n/1000 | n/100%10<<8 | n/10%10<<16 | n%10<<24
	}
})

// digits returns the text of a number below 10^8, first digit in the lowest
// byte. It has no branch on the number's length, which is hard to predict.
func digits(n uint32) (word uint64, width int) {
	word = uint64(quartets[n/10000]) | uint64(quartets[n%10000])<<32
	zeros := bits.TrailingZeros64(word|1<<56) & 56
	return (word | 0x30303030_30303030) >> zeros, 8 - zeros>>3
}
