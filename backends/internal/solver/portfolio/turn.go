package portfolio

import (
	"context"
	"iter"
)

// turn runs a worker as a coroutine, a given amount of work at a time.
type turn struct {
	ctx    context.Context
	next   func() (struct{}, bool)
	stop   func()
	yield  func(struct{}) bool
	left   int64
	weight float64
	done   bool
	err    error
}

func newTurn(ctx context.Context, worker Worker, env *Env) *turn {
	t := &turn{ctx: ctx, weight: 1}
	env.turn = t
	t.next, t.stop = iter.Pull(func(yield func(struct{}) bool) {
		t.yield = yield
		t.err = worker(ctx, env)
	})
	return t
}

// advance runs the worker for at least the given work, and returns how much it did.
func (t *turn) advance(work int64) int64 {
	t.left = work
	_, more := t.next()
	t.done = !more
	return work - t.left
}

func (t *turn) spend(work int64) bool {
	if t.left -= work; t.left <= 0 && !t.yield(struct{}{}) {
		return false
	}
	return t.ctx.Err() == nil
}
