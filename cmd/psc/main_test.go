package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/xuri/excelize/v2"

	"github.com/psc-lang/psc/cmd/psc/internal/terminal"
	"github.com/psc-lang/psc/internal/lateinit"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"psc": main})
}

// TestScripts runs the files in testdata/script. Besides testscript's own, they have:
//
//	exits N COMMAND...   run a command that must end with this exit status
//	json PATH VALUE      the last output is JSON with this value at, say, models.0.objective
//	edit BOOK SHEET CELL=TEXT...  type into a workbook; without cells, delete the sheet
//	[peer:NAME]          the program is installed, as it must be under CI=true
//	$EXAMPLES            the folder of the examples
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: os.Getenv("PSC_UPDATE_SCRIPTS") != "",
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": jsonAt, "edit": editSheet},
		Condition:     peerInstalled,
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", examples)
			return nil
		},
	})
}

func peerInstalled(condition string) (bool, error) {
	program, isPeer := strings.CutPrefix(condition, "peer:")
	if !isPeer {
		return false, errors.New("unknown condition " + condition)
	}
	_, err := exec.LookPath(program)
	if program == "icalendar" {
		err = exec.CommandContext(context.Background(), "/usr/bin/python3", "-c", "import icalendar").Run()
	}
	if os.Getenv("CI") == "true" {
		return true, err
	}
	return err == nil, nil
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits N COMMAND...")
	}
	if got := exitCode(ts.Exec(args[1], args[2:]...)); strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func exitCode(err error) int {
	if exit, exited := errors.AsType[*exec.ExitError](err); exited {
		return exit.ExitCode()
	}
	if err != nil {
		return -1
	}
	return 0
}

func jsonAt(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: json PATH VALUE")
	}
	var value json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &value))
	for step := range strings.SplitSeq(args[0], ".") {
		var list []json.RawMessage
		var object map[string]json.RawMessage
		if index, err := strconv.Atoi(step); err == nil && json.Unmarshal(value, &list) == nil && index < len(list) {
			value = list[index]
		} else if json.Unmarshal(value, &object) == nil && object[step] != nil {
			value = object[step]
		} else {
			value = json.RawMessage("absent")
		}
	}
	if got := strings.Trim(string(value), `"`); got != args[1] {
		ts.Fatalf("%s is %s, want %s", args[0], got, args[1])
	}
}

func editSheet(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: edit BOOK SHEET CELL=TEXT...")
	}
	lateinit.Excelize()
	book, err := excelize.OpenFile(ts.MkAbs(args[0]))
	ts.Check(err)
	for _, typed := range args[2:] {
		cell, text, _ := strings.Cut(typed, "=")
		ts.Check(book.SetCellStr(args[1], cell, text))
	}
	if len(args) == 2 {
		ts.Check(book.DeleteSheet(args[1]))
	}
	ts.Check(errors.Join(book.Save(), book.Close()))
}

func TestEveryCommandHasAnExample(t *testing.T) {
	root := rootCommand(terminal.New(io.Discard))
	for _, command := range append(root.Commands(), root) {
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s has no example", command.CommandPath())
		}
	}
}
