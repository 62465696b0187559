package cluster

import (
	"cmp"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/psc-lang/psc/cmd/psc/internal/shard"
	"github.com/psc-lang/psc/ground"
)

// results follows the files that tasks leave in the work folder.
type results struct {
	folder   Folder
	order    *Order
	merger   shard.Merger
	merged   *shard.Merged // nil until a shard reports
	finished map[int]bool
	partials map[int]time.Time // when the one last read was written
}

func newResults(folder Folder, order *Order) *results {
	return &results{folder: folder, order: order, finished: map[int]bool{}, partials: map[int]time.Time{}}
}

// collect reads what is new. It lists the folder, which also refreshes a
// network file system's idea of it. One shard's failure hides no other's result.
func (r *results) collect() error {
	entries, err := os.ReadDir(string(r.folder))
	if err != nil {
		return err
	}
	changed := false
	var failure error
	for _, entry := range entries {
		kind, rest, _ := strings.Cut(entry.Name(), "-")
		var index int
		if _, err := fmt.Sscanf(rest, "%d.", &index); err != nil || index > r.order.Shard.Count || r.finished[index] {
			continue
		}
		switch path := r.folder.path(entry.Name()); {
		case path == r.folder.ErrorPath(index):
			said, _ := os.ReadFile(path)
			failure = cmp.Or(failure, fmt.Errorf("shard %d failed: %s", index, strings.TrimSpace(string(said))))
		case path == r.folder.ResultPath(index), kind == "partial" && r.renewed(index, entry):
			text, err := os.ReadFile(path)
			if err == nil {
				err = r.merger.Read(path, text)
			}
			if err != nil {
				failure = cmp.Or(failure, err)
				continue
			}
			changed = true
			if kind != "partial" {
				r.finished[index] = true
			}
		}
	}
	if changed {
		r.merged = r.merger.Merge()
	}
	return failure
}

func (r *results) renewed(index int, partial os.DirEntry) bool {
	info, err := partial.Info()
	if err != nil || info.ModTime().Equal(r.partials[index]) {
		return false
	}
	r.partials[index] = info.ModTime()
	return true
}

// answered reports whether nothing is to be gained by waiting.
func (r *results) answered() bool {
	if r.merged == nil {
		return false
	}
	return r.merged.Enough || len(r.finished) == r.order.Shard.Count || r.reachedTarget()
}

func (r *results) reachedTarget() bool {
	target, objective := r.order.Search.Target, r.merged.Objective
	if target == nil || objective == nil {
		return false
	}
	order := objective.Compare(ground.Decimal(*target, r.order.Places))
	return order == 0 || (order > 0) == (r.order.Shard.Sense == "maximize")
}
