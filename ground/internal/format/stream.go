package format

import (
	"context"
	"io"

	"github.com/psc-lang/psc/internal/plcc"
)

// Stream writes, as plcc, a theory that is never held as a whole.
type Stream struct{ writer *plccWriter }

// NewStream starts a theory. The caller must close or abandon the stream.
func NewStream(out io.Writer) *Stream {
	// The caller stops between batches.
	return &Stream{newPLCCWriter(context.Background(), out)}
}

// Batch writes some of the clauses. Every batch has all the atoms, so a theory
// without clauses still needs one.
func (s *Stream) Batch(theory *plcc.Theory) error {
	if err := plccFormat.admit(theory); err != nil {
		return err
	}
	return s.writer.batch(theory)
}

// Close completes the output.
func (s *Stream) Close() error {
	defer s.writer.release()
	return s.writer.finish()
}

// Abandon gives up the output. After Close it does nothing.
func (s *Stream) Abandon() { s.writer.release() }
