// Package aside ends a wait on time when the work has steps that cannot be
// interrupted, such as one large sort or allocation.
package aside

import "context"

// Run returns what work does or, as soon as ctx ends, the context's error. The
// work is then left to reach its own next look at ctx, so it must change
// nothing that the caller goes on to use.
func Run[T any](ctx context.Context, work func() (T, error)) (T, error) {
	if ctx.Done() == nil {
		return work()
	}
	var result, none T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = work()
	}()
	select {
	case <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
