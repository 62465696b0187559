package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/psc-lang/psc/ground"
	"github.com/psc-lang/psc/internal/atomicfile"
	"github.com/psc-lang/psc/internal/source"
)

// protect refuses outputs that would replace an input, or each other.
func (in *inputFlags) protect(files []string, outputs ...string) error {
	in.outputs = outputs
	inputs, err := in.inputs(files)
	if err != nil {
		return err
	}
	for i, output := range outputs {
		if output == "" {
			continue
		}
		for _, input := range inputs {
			if sameFile(output, input.Name) || input.Name == "-" && sameFile(output, "/dev/stdin") {
				return fmt.Errorf("%s is an input, and the output would replace it", output)
			}
		}
		for _, earlier := range outputs[:i] {
			if earlier != "" && (samePath(output, earlier) || sameFile(output, earlier)) {
				return fmt.Errorf("two outputs would both go to %s", output)
			}
		}
	}
	return nil
}

// protectUnfinished is protect for the imports of a model whose grounding was
// cut short. If not even they are known, it keeps any file that could be one.
func (in *inputFlags) protectUnfinished(problem *ground.Problem) error {
	if problem != nil {
		return in.protect(problem.ModelFiles(), in.outputs...)
	}
	for _, output := range in.outputs {
		info, err := os.Stat(output)
		noModel := slices.Contains([]string{".json", ".csv", ".html", ".xlsx", ".ics"}, source.Ext(output))
		if err == nil && info.Mode().IsRegular() && info.Size() > 0 && !noModel && !atomicfile.IsDescriptor(output) {
			in.stderr.Print("psc: stopped before the input was read, so " + output + " was not written\n")
			return exitUnknown
		}
	}
	return nil
}

func samePath(a, b string) bool {
	first, errFirst := filepath.Abs(a)
	second, errSecond := filepath.Abs(b)
	return errFirst == nil && errSecond == nil && first == second
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}
