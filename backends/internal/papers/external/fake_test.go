package external

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"
)

// The test binary stands in for a solver when its first argument is this.
const fakeFlag = "-fake-solver"

func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == fakeFlag {
		os.Exit(fakeSolver(os.Args[2], os.Args[3:]))
	}
	os.Exit(m.Run())
}

func fake(words ...string) []string { return append([]string{os.Args[0], fakeFlag}, words...) }

func fakeSolver(manner string, args []string) (exit int) {
	switch manner {
	case "say": // output, error output, exit status
		fmt.Print(args[0])
		fmt.Fprint(os.Stderr, args[1])
		_, err := fmt.Sscan(args[2], &exit)
		must(err)
	case "crash":
		fmt.Print("s UNSATISFIABLE\n")
		self, err := os.FindProcess(os.Getpid())
		must(err)
		must(self.Kill())
		time.Sleep(time.Minute)
	case "chatter":
		fmt.Print("s PERHAPS\n", strings.Repeat("c more\n", 100_000))
	case "minisat": // input, then the result file if there is one
		fmt.Println("SATISFIABLE")
		if len(args) == 2 {
			must(os.WriteFile(args[1], []byte("SAT\n1 -2 0\n"), 0o600))
		}
		return exitSatisfiable
	case "wrapper", "forgetful": // the file in which the child notes what happens
		child := exec.Command(os.Args[0], fakeFlag, "stubborn", args[0])
		child.Stdout = os.Stdout
		must(child.Start())
		if manner == "forgetful" {
			awaitNote(args[0], "started")
			fmt.Print("s UNSATISFIABLE\n")
			return exitUnsatisfiable
		}
		must(child.Wait())
	case "stubborn":
		asked := make(chan os.Signal, 1)
		signal.Notify(asked, syscall.SIGTERM)
		must(os.WriteFile(args[0], fmt.Append(nil, os.Getpid(), " started"), 0o600))
		select {
		case <-asked:
			must(os.WriteFile(args[0], fmt.Append(nil, os.Getpid(), " started, asked"), 0o600))
			time.Sleep(time.Minute)
		case <-time.After(time.Minute):
		}
	}
	return exit
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// awaitNote returns the text of a file once it has a word.
func awaitNote(path, word string) string {
	for {
		if note, err := os.ReadFile(path); err == nil && strings.Contains(string(note), word) {
			return string(note)
		}
		time.Sleep(5 * time.Millisecond)
	}
}
