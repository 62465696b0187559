package lsp_test

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/psc-lang/psc/lang/lsp"
)

// model is the document that the tests edit and ask about.
const model = "m.ps"

// editor is a client with a folder of its own.
type editor struct {
	protocol.UnimplementedClient
	t         *testing.T
	server    protocol.Server
	folder    string
	texts     map[string]string
	version   int32
	published chan *protocol.PublishDiagnosticsParams
	ended     chan error
}

func start(t *testing.T) *editor {
	e := &editor{
		t: t, folder: t.TempDir(), texts: map[string]string{},
		published: make(chan *protocol.PublishDiagnosticsParams, 1000), ended: make(chan error, 1),
	}
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, e.folder)
	}
	near, far := net.Pipe()
	go func() { e.ended <- lsp.Serve(t.Context(), far, far) }()
	_, _, e.server = protocol.NewClient(t.Context(), e, jsonrpc2.NewStream(near))
	t.Cleanup(func() { _ = near.Close() })
	result, err := e.server.Initialize(t.Context(), &protocol.InitializeParams{})
	if e.check(err); result.ServerInfo.Name != "psc" {
		t.Fatalf("initialize gave %+v", result)
	}
	return e
}

func (e *editor) PublishDiagnostics(_ context.Context, params *protocol.PublishDiagnosticsParams) error {
	e.published <- params
	return nil
}

func (e *editor) check(err error) {
	e.t.Helper()
	if err != nil {
		e.t.Fatal(err)
	}
}

func (e *editor) id(name string) protocol.TextDocumentIdentifier {
	return protocol.TextDocumentIdentifier{URI: uri.File(filepath.Join(e.folder, name))}
}

// write opens the document, or replaces its text.
func (e *editor) write(name, text string) {
	e.version++
	if _, open := e.texts[name]; open {
		e.check(e.server.DidChange(e.t.Context(), &protocol.DidChangeTextDocumentParams{
			TextDocument:   protocol.VersionedTextDocumentIdentifier{TextDocumentIdentifier: e.id(name), Version: e.version},
			ContentChanges: []protocol.TextDocumentContentChangeEvent{&protocol.TextDocumentContentChangeWholeDocument{Text: text}},
		}))
	} else {
		item := protocol.TextDocumentItem{URI: e.id(name).URI, Version: e.version, Text: text}
		e.check(e.server.DidOpen(e.t.Context(), &protocol.DidOpenTextDocumentParams{TextDocument: item}))
	}
	e.texts[name] = text
}

// after returns the position just after the first occurrence of a piece of the text.
func (e *editor) after(piece string) protocol.TextDocumentPositionParams {
	before, _, found := strings.Cut(e.texts[model], piece)
	if !found {
		e.t.Fatalf("%s has no %q", model, piece)
	}
	lines := strings.Split(before+piece, "\n")
	column := len(utf16.Encode([]rune(lines[len(lines)-1])))
	return protocol.TextDocumentPositionParams{TextDocument: e.id(model), Position: protocol.Position{Line: uint32(len(lines) - 1), Character: uint32(column)}}
}

func show(r protocol.Range) string {
	return fmt.Sprintf("%d:%d-%d:%d", r.Start.Line, r.Start.Character, r.End.Line, r.End.Character)
}

func showAll(locations []protocol.Location) string {
	var places []string
	for _, location := range locations {
		places = append(places, filepath.Base(location.URI.FsPath())+":"+show(location.Range))
	}
	return strings.Join(places, " ")
}

// expect waits until the document's diagnostics start as wanted, one for each.
func (e *editor) expect(want ...string) {
	e.t.Helper()
	var got []string
	for {
		select {
		case params := <-e.published:
			if params.URI != e.id(model).URI {
				continue
			}
			got = nil
			for _, d := range params.Diagnostics {
				got = append(got, fmt.Sprintf("%s %d %s", show(d.Range), d.Severity, strings.ReplaceAll(fmt.Sprint(d.Message), e.id("").URI.FsPath(), "")))
			}
			if slices.EqualFunc(got, want, strings.HasPrefix) {
				return
			}
		case <-time.After(time.Minute):
			e.t.Fatalf("%s: the last diagnostics were %q, want %q", model, got, want)
		}
	}
}

func TestDiagnosticsFollowTheTyping(t *testing.T) {
	e := start(t)
	e.write(model, "pred alarm.\nalarn -> .\nX < n, X = 1 -> alarm.")
	e.expect("1:0-1:5 1 unknown predicate alarn\ndid you mean alarm?", "2:4-2:5 2 n is not a constant")
	for length := range len("pred alarm.") + 1 {
		e.write(model, "pred alarm."[:length])
	}
	e.write(model, "pred alarm. )")
	e.expect("0:12-0:13 1 a statement cannot start with ')'")
	e.check(e.server.DidClose(t.Context(), &protocol.DidCloseTextDocumentParams{TextDocument: e.id(model)}))
	e.expect()
}

func TestPositionsCountUTF16InTheTextAsTyped(t *testing.T) {
	e := start(t)
	e.write(model, "\ufeffpred cafe\u0301. wrong -> .\r\nt(\"😀\",\u00a0\"e\u0301\").\u200b café, absent -> .\rlast -> .")
	e.expect("0:13-0:18 1 unknown", "1:22-1:28 1 unknown", "2:0-2:4 1 unknown")
	result, err := e.server.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: e.after("\u200b ")})
	if e.check(err); showAll(result.(protocol.LocationSlice)) != "m.ps:0:6-0:11" {
		t.Errorf("the definition is at %v", result)
	}
	e.check(e.server.DidChange(t.Context(), &protocol.DidChangeTextDocumentParams{
		TextDocument: protocol.VersionedTextDocumentIdentifier{TextDocumentIdentifier: e.id(model), Version: 9},
		ContentChanges: []protocol.TextDocumentContentChangeEvent{&protocol.TextDocumentContentChangePartial{
			Range: protocol.Range{Start: protocol.Position{Line: 1, Character: 22}, End: protocol.Position{Line: 2, Character: 4}}, Text: "café",
		}},
	}))
	e.expect("0:13-0:18 1 unknown")
}

func TestImportsSeeUnsavedText(t *testing.T) {
	e := start(t)
	e.check(os.WriteFile(filepath.Join(e.folder, "lib.ps"), []byte("pred a.\npred b(none)."), 0o666))
	e.write(model, "import \"lib.ps\". import \"std/assign\".\nt(1). e(1, 1).\napply bijection(e, t).")
	e.expect("0:7-0:15 1 "+string(filepath.Separator)+"lib.ps:2:8: unknown predicate none", "2:0-2:22 1 std/assign.ps", "2:0-2:22 1 std/assign.ps")
	e.write(model, "import \"lib.ps\".\nc -> .")
	e.write("lib.ps", "pred c.")
	e.expect()
}

const roster = `import "lib.ps". import "std/assign".
const size = 3.  % how *many*
t(1). t(2).
var t X.
1 { work(X, D) : t(D) } size.
apply bijection(work, t).
schema some(p/1).
  pred spare.
  spare | p(1).
end.
int slack(t) in 0..size.
let double = 2 * size. let total = slack(1) + double.
busy(Y) :- work(Y, _), total > 0.
`

func startRoster(t *testing.T) *editor {
	e := start(t)
	e.check(os.WriteFile(filepath.Join(e.folder, "lib.ps"), []byte("% Unrelated.\n\n% Who works\n% when.\npred work(t, t).\nvar t Hidden."), 0o666))
	e.write(model, roster)
	return e
}

func TestDefinition(t *testing.T) {
	e := startRoster(t)
	for piece, want := range map[string]string{
		"{ wo": "lib.ps:4:5-4:9", "} size": "m.ps:1:6-1:10", "work(X": "m.ps:3:6-3:7", "t(D": "m.ps:4:12-4:13",
		"t(1). t": "m.ps:2:0-2:1", "| p": "m.ps:6:12-6:13", `"lib`: "lib.ps:0:0-0:0", "% how": "",
	} {
		result, err := e.server.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: e.after(piece)})
		e.check(err)
		if locations, _ := result.(protocol.LocationSlice); showAll(locations) != want {
			t.Errorf("after %q: got %v, want %q", piece, result, want)
		}
	}
	result, err := e.server.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: e.after("apply bi")})
	e.check(err)
	location := result.(protocol.LocationSlice)[0]
	text, err := os.ReadFile(location.URI.FsPath())
	e.check(err)
	if line := strings.Split(string(text), "\n")[location.Range.Start.Line]; !strings.HasPrefix(line[location.Range.Start.Character:], "bijection(") {
		t.Errorf("the definition in the standard library is at %q", line)
	}
}

func TestReferences(t *testing.T) {
	e := startRoster(t)
	got, err := e.server.References(t.Context(), &protocol.ReferenceParams{TextDocumentPositionParams: e.after("{ work")})
	if e.check(err); showAll(got) != "m.ps:4:4-4:8 m.ps:5:16-5:20 m.ps:12:11-12:15" {
		t.Errorf("got %s", showAll(got))
	}
}

func TestHover(t *testing.T) {
	e := startRoster(t)
	for piece, want := range map[string]string{
		"{ wo":     "```psc\npred work(t, t).\n```\n\nwork/2 is a decision: the solver chooses its atoms.\n\nWho works\nwhen.",
		"} size":   "const size = 3.\n```\n\nsize is a constant.\n\nhow \\*many\\*",
		"work(X":   "var t X.\n```\n\nX is a global variable",
		"t(D":      "D is local to these braces.",
		"= sla":    "int slack(t) in 0..size.\n```\n\nslack/1 is an integer that the solver chooses.",
		"+ dou":    "double/0 is a function of the data.",
		"_), tot":  "total/0 is a quantity",
		"bus":      "busy/1 is defined over decisions",
		"apply bi": "schema bijection(",
		`"std/`:    "schema bijection(",
	} {
		hover, err := e.server.Hover(t.Context(), &protocol.HoverParams{TextDocumentPositionParams: e.after(piece)})
		e.check(err)
		if got := hover.Contents.(*protocol.MarkupContent).Value; !strings.Contains(got, want) {
			t.Errorf("after %q: got %q, want %q", piece, got, want)
		}
	}
}

func TestCompletion(t *testing.T) {
	e := startRoster(t)
	for _, test := range []struct{ typed, before, offered, withheld string }{
		{typed: "t(Day), wo", offered: "work size X Day not #count", withheld: "Hidden spare bijection pred"},
		{typed: "pr", offered: "pred work", withheld: "pr"},
		{typed: "apply ", offered: "bijection some", withheld: "work"},
		{typed: "show ", offered: "work t slack total busy", withheld: "size X per"},
		{typed: "show work ", offered: "per", withheld: "work"},
		{typed: "int rest(t) ", offered: "in", withheld: "work"},
		{typed: "int rest(", offered: "t", withheld: "work busy slack"},
		{typed: "int rest in 0..min(", offered: "size double", withheld: "in"},
		{typed: "data leave(day: #", offered: "#date #key t", withheld: "#count from"},
		{typed: "data leave(day) ", offered: "from"},
		{typed: "minimize ", offered: "slack total #max #round", withheld: "#date"},
		{typed: "pred rest(", offered: "t", withheld: "work size"},
		{typed: `import "std/`, offered: "std/assign lib.ps", withheld: "m.ps work"},
		{typed: "% wo", withheld: "work pred"},
		{typed: `t("wo`, withheld: "work"},
		{typed: "not sp", before: "end.", offered: "spare p work", withheld: "X"},
	} {
		text := roster + test.typed
		if test.before != "" {
			text = strings.Replace(roster, test.before, test.typed+".\n"+test.before, 1)
		}
		e.write(model, text)
		at := e.after(text[:strings.LastIndex(text, test.typed)] + test.typed)
		result, err := e.server.Completion(t.Context(), &protocol.CompletionParams{TextDocumentPositionParams: at})
		e.check(err)
		labels := map[string]bool{}
		for _, item := range result.(protocol.CompletionItemSlice) {
			labels[item.Label] = true
		}
		for label := range strings.FieldsSeq(test.offered + " " + test.withheld) {
			if labels[label] != slices.Contains(strings.Fields(test.offered), label) {
				t.Errorf("after %q: %s offered is %t", test.typed, label, labels[label])
			}
		}
	}
}

func TestFormatting(t *testing.T) {
	e := start(t)
	for text, want := range map[string]string{
		"t( 1 ).\r\nt(\"😀\" ).": "0:0-1:9 t(1).\r\nt(\"😀\").\r\n",
		"t(1).\n":               "",
		"t( 1":                  "",
	} {
		e.write(model, text)
		edits, err := e.server.Formatting(t.Context(), &protocol.DocumentFormattingParams{TextDocument: e.id(model)})
		e.check(err)
		got := ""
		for _, edit := range edits {
			got += show(edit.Range) + " " + edit.NewText
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

// Every request must be answered at every position, inside the text or not, while it is typed.
func TestHalfTypedTexts(t *testing.T) {
	e := startRoster(t)
	for length := 0; length <= len(roster); length += 3 {
		e.write(model, roster[:length]+"\x00"[:length%2])
		end := e.after(roster[:length])
		for _, at := range []protocol.TextDocumentPositionParams{
			end, {TextDocument: e.id("closed.ps")}, {TextDocument: end.TextDocument, Position: protocol.Position{Line: uint32(length % 12), Character: 500}},
		} {
			_, err := e.server.Hover(t.Context(), &protocol.HoverParams{TextDocumentPositionParams: at})
			e.check(err)
			_, err = e.server.Completion(t.Context(), &protocol.CompletionParams{TextDocumentPositionParams: at})
			e.check(err)
			_, err = e.server.Definition(t.Context(), &protocol.DefinitionParams{TextDocumentPositionParams: at})
			e.check(err)
		}
	}
}

func TestEnding(t *testing.T) {
	orderly, abrupt := start(t), start(t)
	orderly.check(orderly.server.Shutdown(t.Context()))
	orderly.check(orderly.server.Exit(t.Context()))
	orderly.check(<-orderly.ended)
	abrupt.check(abrupt.server.Exit(t.Context()))
	if <-abrupt.ended == nil {
		t.Error("exit without shutdown is no error")
	}
	orderly.check(lsp.Serve(t.Context(), strings.NewReader(""), io.Discard))
	const opened = `{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:a","languageId":"psc","version":1,"text":"a -> ."}}}`
	for range 20 { // the input may end before, while or after the diagnostics go out
		orderly.check(lsp.Serve(t.Context(), strings.NewReader(fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(opened), opened)), io.Discard))
	}
	if lsp.Serve(t.Context(), strings.NewReader("hello\r\n\r\n"), io.Discard) == nil {
		t.Error("a message without a length is no error")
	}
}
