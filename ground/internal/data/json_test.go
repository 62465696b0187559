package data

import (
	"encoding/json"
	"strings"
	"testing"
	"unicode/utf8"
)

var jsonExamples = []example{
	{"a.json", `{"k": 8.000, "boss": "ann", "staff": ["ann", ["bo"], {"Name": "Jose\u0301"}]}`, `staff(ann) staff(bo) staff("José") boss=ann k=8`, ""},
	{"a.json", `{"Wish": [["ann", -1], {"day": 2e1, "note": {"a": [null]}, "person": true}]}`, "wish(ann,-1) wish(true,20)", ""},
	{"a.json", `{"alarm": true}`, "alarm()", ""},
	{"a.json", `{"alarm": [[]], "staff": []}`, "alarm()", ""},
	{"a.json", `{"alarm": false}`, "", ""},
	{"wish.json", `[["ann", 1]]`, "wish(ann,1)", ""},
	{"wish=a.json", `{"k": 1, "wish": [["ann", 1]]}`, "wish(ann,1)", ""},
	{"a.json", `{"k": "12"}`, `k="12"`, `a.json:1:7: warning: constant k: "12" is a name, because of its quotes`},
	{"a.json", `{"staf": [1]}`, "", "did you mean staff?"},
	{"a.json", `{"staff": [1, 2, "n/a"]}`, `staff(1) staff(2) staff("n/a")`, "is read as a name"},
	{"a.json", "{\"k\": 1e-10,\n\"boss\": null}", "", "a.json:1:7: error: constant k: \"1e-10\" has more than 9 decimal places\n2:9: error: constant boss: expected a number or a string"},
	{"a.json", `{"wish": [[1], {"day": 1}, [1, [2]]]}`, "", "1:11: error: this row has 1 value, but wish has 2 columns\nno key for column person\nexpected a number"},
	{"a.json", `{"wish": [{"day": 1, "Day": 2, "person": 3}]}`, "", "a second key"},
	{"a.json", `{"staff": 5}`, "", "expected an array"},
	{"a.json", `{"k": 1, "k": 2}`, "", "1:10: error: this key is given twice"},
	{"a.json", `{"k": 1, "K": 2}`, "", "set twice"},
	{"a.json", `{"k": 1,}`, "", "a comma stands only between"},
	{"a.json", "// note\n{}", "", "no comments"},
	{"a.json", `{“k”: 1}`, "", "straight double quotes"},
	{"a.json", `{"staff": [1`, "", "ends too early"},
	{"a.json", `{} {}`, "", "1:4: error: text after the end"},
	{"a.json", `{},`, "", "text after the end"},
	{"a.json", ``, "", "ends too early"},
	{"a.json", `5`, "", "expected an object"},
	{"wish=a.json", `{}`, "", `no key "wish"`},
}

func TestJSON(t *testing.T) {
	runExamples(t, jsonExamples)
	runExamples(t, []example{{"staff.json", strings.Repeat("[", 200_000), "", "nested too deeply"}})
}

func FuzzJSON(f *testing.F) {
	for _, e := range jsonExamples {
		f.Add(e.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			return
		}
		if _, diagnostics := load(t, "wish.json", text); diagnostics.Err() == nil && !json.Valid([]byte(text)) {
			t.Fatal("invalid JSON was read")
		}
	})
}
