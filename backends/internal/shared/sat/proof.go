// DRAT proofs (Wetzler, Heule and Hunt, 2014).

package sat

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
)

// proof writes DRAT as text. A nil proof writes nothing.
type proof struct {
	out   *bufio.Writer
	units int // how much of the root's trail is written
}

func newProof(w io.Writer) *proof {
	if w == nil {
		return nil
	}
	return &proof{out: bufio.NewWriterSize(w, 1<<16)}
}

func (p *proof) add(lits []lit) {
	if p != nil {
		p.write("", lits)
	}
}

func (p *proof) delete(lits []lit) {
	if p != nil {
		p.write("d ", lits)
	}
}

func (p *proof) write(prefix string, lits []lit) {
	line := append(p.out.AvailableBuffer(), prefix...)
	for _, l := range lits {
		line = append(strconv.AppendInt(line, int64(l.external()), 10), ' ')
	}
	p.out.Write(append(line, "0\n"...))
}

// proveUnits writes the root's literals, so that their reasons can be deleted.
func (s *Solver) proveUnits() {
	for p := s.proof; p != nil && p.units < s.rootSize(); p.units++ {
		p.add(s.trail[p.units : p.units+1])
	}
}

func (s *Solver) flushProof() {
	if s.proof == nil {
		return
	}
	if err := s.proof.out.Flush(); err != nil {
		s.fail(fmt.Errorf("writing the proof: %w", err))
	}
}
