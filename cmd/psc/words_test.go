package main

import (
	"slices"
	"testing"
)

func TestSplitWords(t *testing.T) {
	for _, c := range []struct {
		system, line string
		want         []string
	}{
		{"linux", "  cadical \t-q ", []string{"cadical", "-q"}},
		{"linux", `my\ solver --name="a \"b\" \$c" 'd\ "e' ""`, []string{"my solver", `--name=a "b" $c`, `d\ "e`, ""}},
		{"linux", `C:\tools\cadical.exe a\\b #1`, []string{`C:\tools\cadical.exe`, `a\b`, "#1"}},
		{"windows", `"C:\Program Files\kissat.exe" \\host\_share\ "C:\out\"`, []string{`C:\Program Files\kissat.exe`, `\\host\_share\`, `C:\out\`}},
		{"linux", `cadical "-q`, nil},
	} {
		got, err := splitWordsOn(c.system, c.line)
		if !slices.Equal(got, c.want) || (err != nil) != (c.want == nil) {
			t.Errorf("%s: %s gave %q, %v", c.system, c.line, got, err)
		}
	}
}
