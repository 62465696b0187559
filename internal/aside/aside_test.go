package aside

import (
	"context"
	"errors"
	"io"
	"testing"
)

func TestRunReturnsTheResultOrTheContextsEnd(t *testing.T) {
	if got, err := Run(t.Context(), func() (int, error) { return 7, io.EOF }); got != 7 || !errors.Is(err, io.EOF) {
		t.Errorf("got %d, %v", got, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	got, err := Run(ctx, func() (int, error) {
		cancel()
		<-t.Context().Done()
		return 7, nil
	})
	if got != 0 || !errors.Is(err, context.Canceled) {
		t.Errorf("got %d, %v from work that does not end", got, err)
	}
}
