// Package lsp is a language server for psc's language: diagnostics, hover,
// definitions, references, completion and formatting.
package lsp

import (
	"context"
	"errors"
	"io"
	"maps"
	"sync"
	"sync/atomic"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// Serve speaks the Language Server Protocol until the client sends exit, the
// input ends or ctx is done. Only an exit that follows a shutdown, or the end
// of the input, is no error. A read from in may outlast the call.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	conn := jsonrpc2.NewConn(newStream(in, out), jsonrpc2.WithCodec(codec{}))
	s := &server{
		lifetime: ctx, client: protocol.ClientDispatcher(conn),
		changed: make(chan struct{}, 1), exited: make(chan error, 1),
	}
	s.current.Store(newWorkspace(ctx, map[uri.URI]*document{}))
	// Messages are handled one at a time, in order, so no request overtakes an edit.
	conn.Go(ctx, s.handle)
	go s.publishDiagnostics(ctx)
	select {
	case err := <-s.exited:
		return err
	case <-conn.Done():
		if len(s.exited) > 0 {
			return <-s.exited
		}
		return conn.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// codec is the protocol package's JSON, which knows its union types.
type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

type server struct {
	protocol.UnimplementedServer
	lifetime context.Context
	client   protocol.Client
	current  atomic.Pointer[workspace]
	changed  chan struct{} // wakes the publisher of diagnostics
	exited   chan error
	phase    phase
}

// workspace is the open documents at one moment. It never changes, and each
// document is analysed when that is first asked for.
type workspace struct {
	ctx       context.Context // done once a later workspace replaces this one
	supersede context.CancelFunc
	documents map[uri.URI]*document
	analyses  map[uri.URI]func() *analysis
}

func newWorkspace(ctx context.Context, documents map[uri.URI]*document) *workspace {
	w := &workspace{documents: documents, analyses: map[uri.URI]func() *analysis{}}
	w.ctx, w.supersede = context.WithCancel(ctx)
	for id, doc := range documents {
		w.analyses[id] = sync.OnceValue(func() *analysis { return analyse(w, doc) })
	}
	return w
}

// update replaces the workspace. Every document is checked anew, since any may import the changed one.
func (s *server) update(change func(map[uri.URI]*document)) {
	old := s.current.Load()
	documents := maps.Clone(old.documents)
	change(documents)
	s.current.Store(newWorkspace(s.lifetime, documents))
	old.supersede()
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// publishDiagnostics works beside the message loop, so that typing never waits for a large file.
func (s *server) publishDiagnostics(ctx context.Context) {
	published := map[uri.URI]bool{}
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.changed:
		}
		w := s.current.Load()
		for id := range published {
			if w.documents[id] == nil {
				delete(published, id)
				s.publish(ctx, &protocol.PublishDiagnosticsParams{URI: id, Diagnostics: []protocol.Diagnostic{}})
			}
		}
		for id, doc := range w.documents {
			analysed := w.analyses[id]()
			if w.ctx.Err() != nil {
				break
			}
			published[id] = true
			s.publish(ctx, &protocol.PublishDiagnosticsParams{URI: id, Version: protocol.NewOptional(doc.version), Diagnostics: analysed.diagnostics()})
		}
	}
}

func (s *server) publish(ctx context.Context, params *protocol.PublishDiagnosticsParams) {
	if err := s.client.PublishDiagnostics(ctx, params); err != nil && !errors.Is(err, jsonrpc2.ErrClientClosing) {
		s.exit(err)
	}
}

func (s *server) exit(err error) {
	select {
	case s.exited <- err:
	default:
	}
}

func capabilities() *protocol.InitializeResult {
	const yes = protocol.Boolean(true)
	return &protocol.InitializeResult{
		ServerInfo: protocol.ServerInfo{Name: "psc"},
		Capabilities: protocol.ServerCapabilities{
			TextDocumentSync: &protocol.TextDocumentSyncOptions{
				OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindFull), Save: yes,
			},
			CompletionProvider:         &protocol.CompletionOptions{TriggerCharacters: []string{"#", `"`}},
			HoverProvider:              yes,
			DefinitionProvider:         yes,
			ReferencesProvider:         yes,
			DocumentFormattingProvider: yes,
		},
	}
}

func (s *server) DidOpen(_ context.Context, params *protocol.DidOpenTextDocumentParams) error {
	opened := newDocument(params.TextDocument.URI, params.TextDocument.Version, params.TextDocument.Text)
	s.update(func(documents map[uri.URI]*document) { documents[opened.uri] = opened })
	return nil
}

func (s *server) DidChange(_ context.Context, params *protocol.DidChangeTextDocumentParams) error {
	s.update(func(documents map[uri.URI]*document) {
		for _, change := range params.ContentChanges {
			if doc := documents[params.TextDocument.URI]; doc != nil {
				documents[doc.uri] = newDocument(doc.uri, params.TextDocument.Version, doc.edited(change))
			}
		}
	})
	return nil
}

func (s *server) DidClose(_ context.Context, params *protocol.DidCloseTextDocumentParams) error {
	s.update(func(documents map[uri.URI]*document) { delete(documents, params.TextDocument.URI) })
	return nil
}

// DidSave is a good moment to read the imports on disk again.
func (s *server) DidSave(context.Context, *protocol.DidSaveTextDocumentParams) error {
	s.update(func(map[uri.URI]*document) {})
	return nil
}

// analysisOf returns nil for a document that is not open.
func (s *server) analysisOf(id protocol.TextDocumentIdentifier) *analysis {
	if analysed := s.current.Load().analyses[id.URI]; analysed != nil {
		return analysed()
	}
	return nil
}
