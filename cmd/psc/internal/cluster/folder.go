package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/psc-lang/psc/backends"
	"github.com/psc-lang/psc/cmd/psc/internal/output"
	"github.com/psc-lang/psc/cmd/psc/internal/shard"
	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/atomicfile"
	"github.com/psc-lang/psc/internal/hybrid"
	"github.com/psc-lang/psc/internal/plcc"
)

// Folder is the absolute path of a work folder: all that a job and its tasks share.
type Folder string

const (
	orderFile  = "job.json"
	theoryFile = "theory.bin"
	mapFile    = "atoms.map"
	scriptFile = "task.sh"
	binaryFile = "psc"
)

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

func (f Folder) has(name string) bool {
	_, err := os.Stat(f.path(name))
	return err == nil
}

// ResultPath is where a shard that ran to its end leaves its answer.
func (f Folder) ResultPath(index int) string { return f.path(fmt.Sprintf("shard-%d.json", index)) }

// PartialPath is where a shard that was stopped leaves what it had found.
func (f Folder) PartialPath(index int) string { return f.path(fmt.Sprintf("partial-%d.json", index)) }

// BestPath is where the shards of an optimisation share their best solution.
func (f Folder) BestPath() string { return f.path("best.bits") }

// ErrorPath is where a shard explains a failure that running it again would repeat.
func (f Folder) ErrorPath(index int) string { return f.path(fmt.Sprintf("error-%d.txt", index)) }

// Order is what each task is told to do.
type Order struct {
	Shard     output.Shard
	CountOnly bool
	Search    Search

	// These may change when a job is resumed.
	Threads  int
	Deadline time.Time
	Places   int `json:",omitempty"` // of the objective, by which Search.Target is scaled
}

// Search is the part of backends.Options that can be stored.
type Search struct {
	Backend, Branching, Encoding, Strategy string
	Models, Tries, Flips                   int64
	Project                                []plcc.Lit
	Target                                 *int64
	Seed                                   uint64
	Noise                                  *float64
	K                                      int
	Solver                                 []string
}

// SearchOf takes the storable part of the options.
func SearchOf(o *backends.Options) Search {
	return Search{
		Backend: o.Backend, Branching: o.Branching, Encoding: o.Encoding, Strategy: o.Strategy,
		Models: o.Models, Tries: o.Tries, Flips: o.Flips, Project: o.Project, Target: o.Target,
		Seed: o.Seed, Noise: o.Noise, K: o.K, Solver: o.Solver,
	}
}

// Options returns the options of one shard.
func (o *Order) Options(index int) backends.Options {
	s := &o.Search
	return backends.Options{
		Backend: s.Backend, Branching: s.Branching, Encoding: s.Encoding, Strategy: s.Strategy,
		Models: s.Models, Tries: s.Tries, Flips: s.Flips, Project: s.Project, Target: s.Target,
		Seed: s.Seed, Noise: s.Noise, K: s.K, Solver: s.Solver,
		Unlowered: true, Threads: o.Threads, Shard: backends.Shard{Index: index, Count: o.Shard.Count},
	}
}

// digest is equal for orders whose results can stand in for each other.
func (o Order) digest() (string, error) {
	o.Threads, o.Deadline = 0, time.Time{}
	text, err := json.Marshal(o)
	return fmt.Sprintf("%.6x", sha256.Sum256(text)), err
}

func (f Folder) readOrder() (*Order, error) {
	text, err := os.ReadFile(f.path(orderFile))
	if err != nil {
		return nil, err
	}
	order := new(Order)
	if err := json.Unmarshal(text, order); err != nil {
		return nil, fmt.Errorf("%s: %w", f.path(orderFile), err)
	}
	return order, nil
}

// Open returns what a task needs.
func (f Folder) Open(ctx context.Context) (*Order, *ground.Problem, error) {
	order, err := f.readOrder()
	if err != nil {
		return nil, nil, err
	}
	snapshot, err := os.ReadFile(f.path(theoryFile))
	if err != nil {
		return nil, nil, err
	}
	theory, err := shard.ReadSnapshot(snapshot)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", f.path(theoryFile), err)
	}
	names, err := ground.ReadMap(ctx, ground.Input{Name: f.path(mapFile)}, ground.Limits{})
	skeleton := hybrid.Of(theory).Skeleton()
	clauses := skeleton.Hard().Len() + skeleton.Soft().Len()
	return order, &ground.Problem{Theory: theory, Names: names, Atoms: int64(skeleton.NumAtoms()), Clauses: int64(clauses)}, err
}

// claim makes sure that the folder is empty, or belongs to this same job.
func (f Folder) claim(digest string) error {
	if err := os.MkdirAll(string(f), 0o777); err != nil {
		return err
	}
	earlier, err := f.readOrder()
	if errors.Is(err, fs.ErrNotExist) {
		entries, err := os.ReadDir(string(f))
		if len(entries) > 0 {
			return fmt.Errorf("%s holds other files; give --work an empty or new folder", f)
		}
		return err
	}
	if err != nil {
		return err
	}
	earlierDigest, err := earlier.digest()
	if err == nil && earlierDigest != digest {
		return fmt.Errorf("%s belongs to a job with other files, flags or version of psc; give --work another folder", f)
	}
	return err
}

// fill writes what the tasks read. The folder gets its own psc, so that the
// nodes need no installation and an upgrade cannot change a running job.
// That comes last, and from then on only the order is ever replaced: on a network
// file system, replacing a binary kills the tasks that are running it.
func (f Folder) fill(ctx context.Context, order *Order, problem *ground.Problem) error {
	filled := f.has(binaryFile)
	for _, file := range []struct {
		name  string
		write func(io.Writer) error
	}{
		{orderFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(order) }},
		{theoryFile, func(w io.Writer) error { return shard.WriteSnapshot(ctx, w, problem.Theory) }},
		{mapFile, func(w io.Writer) error { return problem.Names.WriteMap(ctx, w) }},
		{scriptFile, func(w io.Writer) error { _, err := io.WriteString(w, taskScript); return err }},
		{binaryFile, copyExecutable},
	} {
		if filled && file.name != orderFile && f.has(file.name) {
			continue
		}
		if err := atomicfile.Write(f.path(file.name), file.write); err != nil {
			return err
		}
	}
	return os.Chmod(f.path(binaryFile), 0o755)
}

func copyExecutable(w io.Writer) error {
	path, err := os.Executable()
	if err != nil {
		return err
	}
	binary, err := os.ReadFile(path)
	if err == nil {
		_, err = w.Write(binary)
	}
	return err
}
