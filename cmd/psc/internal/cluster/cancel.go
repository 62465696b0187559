package cluster

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"
)

// cancel ends all the job's tasks. It tries until limit, and with wait also
// gives them until then to leave what they have found.
func (t *tasks) cancel(ctx context.Context, limit time.Time, wait bool) error {
	const interval = time.Second / 2
	cancelled := map[string]bool{}
	for ; ; time.Sleep(interval) {
		// A squeue that hangs must not keep the known arrays from being cancelled.
		brief, stop := context.WithTimeout(ctx, windUpTime)
		q, errList := t.list(brief)
		stop()
		if errList == nil {
			t.arrays = q.arrays()
		}
		arrays := slices.DeleteFunc(slices.Sorted(maps.Keys(t.arrays)), func(array string) bool { return cancelled[array] })
		err := scancel(ctx, arrays)
		for _, array := range arrays {
			cancelled[array] = err == nil
		}
		err = errors.Join(errList, err)
		if err == nil && !t.inDoubt && (!wait || len(t.arrays) == 0) || time.Now().After(limit) {
			return err
		}
		t.inDoubt = false
	}
}
