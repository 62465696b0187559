package main

import (
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// models holds each workload twice: for psc, and for clingo in its fastest known form.
//
//go:embed models
var models embed.FS

// bench runs programs. It keeps its first error and then runs nothing more, so
// that a suite reads as the experiment that it is.
type bench struct {
	ctx                  context.Context
	psc, data, instances string
	seeds, most          int
	log                  io.Writer

	threads int // of psc; 0 is 1
	work    string
	err     error
}

func (b *bench) runAll(chosen []suite, out io.Writer, docs string) (err error) {
	if b.work, err = os.MkdirTemp("", "pscbench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.work)) }()
	b.check(os.CopyFS(b.work, models))
	if b.psc == "" {
		b.psc = b.scratch("psc.exe")
		b.mustRun("go", "build", "-o", b.psc, "github.com/psc-lang/psc/cmd/psc")
	}
	for _, s := range chosen {
		tables := s.run(b)
		text := markdown(tables)
		if b.check(b.ctx.Err()); b.err != nil {
			return fmt.Errorf("%s: %w", s.name, b.err)
		}
		if _, err := fmt.Fprintf(out, "## %s\n\n%s\n", s.name, text); err != nil {
			return err
		}
		if docs != "" {
			b.check(updateDocs(docs, s.name, text))
			b.check(writePlots(docs, tables))
		}
	}
	return b.err
}

func (b *bench) check(err error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *bench) scratch(name string) string { return filepath.Join(b.work, name) }
func (b *bench) model(name string) string   { return filepath.Join(b.work, "models", name) }

// process is one run of a program.
type process struct {
	seconds  float64
	exit     int
	timedOut bool
	said     []byte // standard output
	errors   string // standard error
}

// run runs a program, and kills it at the limit.
func (b *bench) run(limit time.Duration, words ...string) process {
	var said bytes.Buffer
	p := b.runTo(&said, limit, words...)
	p.said = said.Bytes()
	return p
}

// runTo sends standard output to the null device if stdout is nil.
func (b *bench) runTo(stdout io.Writer, limit time.Duration, words ...string) process {
	if b.err != nil {
		return process{}
	}
	ctx, cancel := context.WithTimeout(b.ctx, limit)
	defer cancel()
	var complaints strings.Builder
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Stdout, command.Stderr, command.WaitDelay = stdout, &complaints, time.Second
	command.Env = append(os.Environ(), "CGO_ENABLED=0")
	if words[0] != "go" {
		// One thread means the garbage collector too.
		command.Env = append(command.Env, "GOMAXPROCS="+b.threadCount(), "OMP_NUM_THREADS=1")
	}
	started := time.Now()
	err := command.Run()
	p := process{seconds: time.Since(started).Seconds(), timedOut: ctx.Err() != nil, errors: complaints.String()}
	if exit, exited := errors.AsType[*exec.ExitError](err); exited {
		p.exit = exit.ExitCode()
	} else if !p.timedOut {
		b.check(err)
	}
	b.check(b.ctx.Err())
	_, _ = fmt.Fprintf(b.log, "%8.3f s  exit %2d  %s\n", p.seconds, p.exit, strings.ReplaceAll(strings.Join(words, " "), b.work+"/", ""))
	return p
}

const patience = 10 * time.Minute

// mustRun runs a program that has to succeed, and drops its output.
func (b *bench) mustRun(words ...string) {
	p := b.runTo(nil, patience, words...)
	if p.exit != 0 {
		b.check(fmt.Errorf("%v: exit status %d: %s", words, p.exit, p.errors))
	}
}

// withPeak is mustRun that also gives the peak resident memory in megabytes. It
// asks GNU time, because a child's own figure starts from its parent's.
func (b *bench) withPeak(words ...string) (seconds float64, megabytes string) {
	return b.withPeakTo(nil, words...)
}

func (b *bench) withPeakTo(stdout io.Writer, words ...string) (seconds float64, megabytes string) {
	report := b.scratch("peak")
	if installed("time") {
		words = append([]string{"time", "--quiet", "-f", "%M", "-o", report}, words...)
	}
	p := b.runTo(stdout, patience, words...)
	if p.exit != 0 && p.exit != exitUnsatisfiable {
		b.check(fmt.Errorf("%v: exit status %d: %s", words, p.exit, p.errors))
	}
	if !installed("time") {
		return p.seconds, absent
	}
	kilobytes, err := strconv.Atoi(strings.TrimSpace(b.read(report)))
	b.check(err)
	return p.seconds, strconv.Itoa((kilobytes + 512) / 1024)
}

func installed(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

func (b *bench) read(path string) string {
	text, err := os.ReadFile(path)
	b.check(err)
	return string(text)
}

func (b *bench) write(name, text string) string {
	b.check(os.WriteFile(b.scratch(name), []byte(text), 0o666))
	return b.scratch(name)
}

// eachSeed calls run with the seeds 1 to --seeds.
func (b *bench) eachSeed(run func(seed string)) {
	for seed := 1; seed <= b.seeds; seed++ {
		run(strconv.Itoa(seed))
	}
}

func (b *bench) threadCount() string { return strconv.Itoa(max(b.threads, 1)) }

func (b *bench) seedCount() string {
	if b.seeds == 1 {
		return "1 seed"
	}
	return fmt.Sprintf("%d seeds", b.seeds)
}

func constant(name string, value int) string { return fmt.Sprintf("-c%s=%d", name, value) }
