package lsp_test

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/psc-lang/psc/lang/lsp"
)

// responses keeps what the server writes, which may go on after Serve has returned.
type responses struct {
	sync.Mutex
	text bytes.Buffer
}

func (r *responses) Write(p []byte) (int, error) {
	r.Lock()
	defer r.Unlock()
	return r.text.Write(p)
}

// replay sends the lines that begin with >. The responses, in order, must each
// hold the text of a line that begins with <.
func replay(t *testing.T, transcript string) {
	var input bytes.Buffer
	var want []string
	for line := range strings.Lines(transcript) {
		switch mark, text, _ := strings.Cut(strings.TrimSpace(line), " "); mark {
		case ">":
			fmt.Fprintf(&input, "Content-Length: %d\r\n\r\n%s", len(text), text)
		case "<":
			want = append(want, text)
		}
	}
	var output responses
	if err := lsp.Serve(t.Context(), &input, &output); err != nil {
		t.Error(err)
	}
	output.Lock()
	defer output.Unlock()
	got := regexp.MustCompile(`Content-Length: \d+\r\n\r\n`).Split(output.text.String(), -1)
	got = slices.DeleteFunc(got, func(message string) bool { return message == "" || strings.Contains(message, "publishDiagnostics") })
	if !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestASessionOfVSCodesClient(t *testing.T) {
	transcript, err := os.ReadFile("testdata/vscode.txt")
	if err != nil {
		t.Fatal(err)
	}
	replay(t, string(transcript))
}

func TestTheLifeCycleAndMalformedMessages(t *testing.T) {
	const hover = `"method":"textDocument/hover","params":{"textDocument":{"uri":"untitled:a"},"position":{"line":0,"character":6}}}`
	const open = `"method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:a","version":1,"text":"pred early."}}}`
	replay(t, strings.ReplaceAll(`
		> {@"id":1,`+hover+`
		< "id":1,"error":{"code":-32002
		> {@`+open+`
		> {@"id":2,"method":"initialize","params":{"capabilities":{"workspace":7}}}
		< "hoverProvider":true
		> {@"id":3,"method":"initialize","params":{}}
		< "id":3,"error":{"code":-32600
		> {@"id":4,`+hover+`
		< "id":4,"result":null
		> {@"method":"$/cancelRequest","params":{"id":99}}
		> {@"method":"$/unheardOf"}
		> {@"method":"shutdown"}
		> {@"method":"textDocument/didChange","params":{"textDocument":7}}
		< psc ignored a textDocument/didChange
		> {@"method":"textDocument/didOpen"
		< "id":null,"error":{"code":-32700
		> {@"method":7}
		< "id":null,"error":{"code":-32600
		> {@"id":5,"method":"$/unheardOf"}
		< "id":5,"error":{"code":-32601
		> {@"id":6,"method":"textDocument/hover","params":{"position":"here"}}
		< "id":6,"error":{"code":-32602
		> {@`+open+`
		> {@"id":"seven",`+hover+`
		< pred early.
		> {@"id":8,"method":"shutdown"}
		< "id":8,"result":null
		> {@"id":9,`+hover+`
		< "id":9,"error":{"code":-32600
		> {@"method":"exit"}`, "@", `"jsonrpc":"2.0",`))
}
