package shard

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/plcc"
)

// Merger joins the answers of shards. Its zero value is ready.
type Merger struct {
	job       *output.Shard
	firstFile string
	answers   map[int]*output.Answer
}

// Read adds the answers in a file, which may hold several, one after another.
func (m *Merger) Read(name string, text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	for first := true; first || decoder.More(); first = false {
		answer := new(output.Answer)
		err := decoder.Decode(answer)
		if err != nil {
			err = fmt.Errorf("not a whole result of psc solve --shard I/N --format json (%w)", err)
		} else if err = m.admit(name, answer); err == nil {
			continue
		}
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (m *Merger) admit(name string, answer *output.Answer) error {
	part := answer.Shard
	switch {
	case part == nil:
		return errors.New("this result is not a shard's: it was made without --shard")
	case part.Version > formatVersion:
		return fmt.Errorf("this result has version %d, which needs a newer psc", part.Version)
	case !consistent(answer):
		return errors.New("this result contradicts itself")
	case m.job == nil:
		m.job, m.firstFile, m.answers = part, name, map[int]*output.Answer{}
	case part.Count != m.job.Count:
		return fmt.Errorf("this is one of %d shards, but %s is one of %d", part.Count, m.firstFile, m.job.Count)
	case part.Theory != m.job.Theory || part.Sense != m.job.Sense || !slices.Equal(part.Senses, m.job.Senses) || part.Wanted != m.job.Wanted:
		return fmt.Errorf("this result is of a different theory than %s: the files, constants, --backend, -n, --project and version of psc must all agree, and all or none must use --start", m.firstFile)
	}
	for _, model := range answer.Models {
		part.RestoreTemporal(model.Atoms)
	}
	m.keep(answer)
	return nil
}

// keep counts a shard that ran twice once.
func (m *Merger) keep(answer *output.Answer) {
	other := cmp.Or(m.answers[answer.Shard.Index], answer)
	if !m.supersedes(answer, other) {
		answer, other = other, answer
	}
	// What cannot beat a worse objective cannot beat a better one.
	if answer.Objective != nil && other.Shard.Settled {
		answer.Shard.Settled = true
	}
	m.answers[answer.Shard.Index] = answer
}

func consistent(a *output.Answer) bool {
	optimising := a.Shard.Sense != senseNames[plcc.Satisfy]
	return a.Shard.Index >= 1 && a.Shard.Index <= a.Shard.Count && a.Shard.Count <= backends.MaxShards && a.Shard.Wanted >= 0 &&
		a.Count >= int64(len(a.Models)) && (a.Objective != nil) == (optimising && a.Count > 0) &&
		(a.Objective == nil || len(a.Objectives) == len(a.Shard.Senses))
}

func (m *Merger) supersedes(later, earlier *output.Answer) bool {
	if m.better(later, earlier) || m.better(earlier, later) {
		return m.better(later, earlier)
	}
	return later.Count > earlier.Count || later.Count == earlier.Count && later.Shard.Settled
}

func (m *Merger) better(a, b *output.Answer) bool {
	if a.Objective == nil || b.Objective == nil {
		return a.Objective != nil
	}
	order, sense := a.Objective.Compare(*b.Objective), m.job.Sense
	for rank := 1; order == 0 && rank < len(m.job.Senses); rank++ {
		order, sense = a.Objectives[rank].Compare(b.Objectives[rank]), m.job.Senses[rank]
	}
	return order != 0 && (order > 0) == (sense == senseNames[plcc.Maximize])
}

// Merged is the answer to the whole job, as far as its shards give one.
type Merged struct {
	output.Answer
	Several   bool  // more than one solution was asked for
	Enough    bool  // no other shard could change the answer
	Missing   []int // shards without a result
	Unsettled []int // shards that stopped before their part was searched
}

// Merge joins what was read, which must be at least one answer.
func (m *Merger) Merge() *Merged {
	merged := &Merged{Several: m.job.Wanted != 1}
	for index := 1; index <= m.job.Count; index++ {
		if answer := m.answers[index]; answer == nil {
			merged.Missing = append(merged.Missing, index)
		} else if !answer.Shard.Settled {
			merged.Unsettled = append(merged.Unsettled, index)
		}
	}
	var best *output.Answer
	for _, index := range slices.Sorted(maps.Keys(m.answers)) {
		answer := m.answers[index]
		merged.add(answer)
		if best == nil || m.better(answer, best) {
			best = answer
		}
	}
	merged.conclude(m.job, best)
	return merged
}

func (m *Merged) add(part *output.Answer) {
	m.Models, m.Count, m.Backend = append(m.Models, part.Models...), m.Count+part.Count, part.Backend
	total, more := &m.Stats, &part.Stats
	total.Atoms, total.Clauses, total.Depth = more.Atoms, more.Clauses, max(total.Depth, more.Depth)
	total.GroundSeconds += more.GroundSeconds
	total.SolveSeconds += more.SolveSeconds
	total.Flips += more.Flips
	total.Tries += more.Tries
	total.Decisions += more.Decisions
	total.Conflicts += more.Conflicts
	total.Propagations += more.Propagations
	if more.Unsatisfied != nil && (total.Unsatisfied == nil || *more.Unsatisfied < *total.Unsatisfied) {
		total.Unsatisfied = more.Unsatisfied
	}
}

func (m *Merged) conclude(job *output.Shard, best *output.Answer) {
	settled := len(m.Missing)+len(m.Unsettled) == 0
	m.Status, m.Exhausted, m.Enough = backends.Satisfiable, settled, settled
	switch {
	case m.Count == 0 && settled:
		m.Status = backends.Unsatisfiable
	case m.Count == 0:
		m.Status = backends.Unknown
		return
	case best.Objective != nil:
		m.Models, m.Count, m.Objective, m.Exhausted = best.Models, best.Count, best.Objective, best.Exhausted
		if m.Objectives = best.Objectives; settled {
			m.Status, m.Bound, m.Bounds = backends.Optimal, best.Objective, best.Objectives
		}
	case job.Wanted > 0 && m.Count >= job.Wanted:
		m.Exhausted, m.Enough = settled && m.Count == job.Wanted, true
		m.Models, m.Count = m.Models[:min(int64(len(m.Models)), job.Wanted)], job.Wanted
	}
	m.Stats.Unsatisfied = nil
}

// Gaps says which shards keep the answer from being final, a phrase each.
func (m *Merged) Gaps() []string {
	var gaps []string
	if len(m.Missing) > 0 {
		gaps = append(gaps, "missing shards: "+List(m.Missing))
	}
	if len(m.Unsettled) > 0 && !m.Enough {
		gaps = append(gaps, "shards that stopped before their part was searched: "+List(m.Unsettled))
	}
	return gaps
}

// List writes shard numbers with their runs as ranges.
func List(indices []int) string {
	values := make([]ground.Value, len(indices))
	for i, index := range indices {
		values[i] = ground.Int(int64(index))
	}
	return output.Ranges(values)
}
