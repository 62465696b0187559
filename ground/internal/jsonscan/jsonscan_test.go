package jsonscan

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
)

// Every text of up to five of these pieces is judged as encoding/json judges it.
func TestAgreesWithEncodingJSON(t *testing.T) {
	pieces := []string{"[", "]", "{", "}", ",", ":", `"a"`, `{"b":`, "0", "1", "-", " ", "null"}
	var try func(text string, more int)
	try = func(text string, more int) {
		raw, err := New([]byte(text)).Value()
		whole := err == nil && string(raw) == strings.TrimSpace(text)
		if whole != json.Valid([]byte(text)) {
			t.Fatalf("%s: got %q, %v", text, raw, err)
		}
		for i := 0; i < len(pieces) && more > 0; i++ {
			try(text+pieces[i], more-1)
		}
	}
	try("", 5)
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	var many strings.Builder
	for i := range 2 * fewKeys {
		fmt.Fprintf(&many, `"k%d":0,`, i)
	}
	// The fault is at the bar.
	for marked, want := range map[string]string{
		`{"a":{"a":1,"b":2},"b":3,|"\u0061":4}`: "twice",
		"{" + many.String() + `|"k20":0}`:       "twice",
		`[1|,]`:                                 "comma",
		`[1 |2]`:                                "expected ','",
		`{"a":|}`:                               "expected a value",
		`[|"C:\dir"]`:                           "escape",
		`["\ud83d\ude00\uFFFD",|"\ud83d"]`:      "surrogate",
		"[\"a|\n\"]":                            "closing quote",
		`[1.5e+3,|1.]`:                          `not "1."`,
		`[tru|`:                                 "EOF",
		strings.Repeat("[", maxDepth) + "|[":    "deeply",
	} {
		_, err := New([]byte(strings.Replace(marked, "|", "", 1))).Value()
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Offset != strings.Index(marked, "|") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %#v, want %s", marked, err, want)
		}
	}
}
