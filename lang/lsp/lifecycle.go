package lsp

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// phase is how far a session is in the protocol's life cycle.
type phase uint8

const (
	starting phase = iota // until initialize
	serving
	shutDown
)

// handle takes every message. An error from a notification would close the
// connection, so that goes to the editor's log instead.
func (s *server) handle(ctx context.Context, message *jsonrpc2.Request) (any, error) {
	if message.IsCall() {
		return s.answer(ctx, message)
	}
	switch message.Method() {
	case protocol.MethodExit:
		if s.phase == shutDown {
			s.exit(nil)
		} else {
			s.exit(errors.New("the editor sent exit without shutdown"))
		}
	case protocol.MethodTextDocumentDidOpen, protocol.MethodTextDocumentDidChange,
		protocol.MethodTextDocumentDidClose, protocol.MethodTextDocumentDidSave:
		if s.phase != serving {
			break
		}
		if _, err := s.dispatch(ctx, message); err != nil {
			ignored := fmt.Sprintf("psc ignored a %s: %v", message.Method(), err)
			return nil, s.client.LogMessage(ctx, &protocol.LogMessageParams{Type: protocol.MessageTypeError, Message: ignored})
		}
	}
	// The others need no action. A cancelled request has been answered already.
	return nil, nil
}

func (s *server) answer(ctx context.Context, request *jsonrpc2.Request) (any, error) {
	method := request.Method()
	switch {
	case s.phase == starting && method == protocol.MethodInitialize:
		// Nothing depends on the editor's capabilities, so no form of them can be refused.
		s.phase = serving
		return capabilities(), nil
	case s.phase == starting:
		return nil, jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "initialize must come first")
	case s.phase == shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "only exit may follow shutdown")
	case method == protocol.MethodInitialize:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "initialize may come only once")
	case method == protocol.MethodShutdown:
		s.phase = shutDown
		return nil, nil
	}
	result, err := s.dispatch(ctx, request)
	// The message was JSON, or it would not have come this far.
	if failure, ok := errors.AsType[*jsonrpc2.Error](err); ok && failure.Code == jsonrpc2.ParseError {
		if !strings.HasPrefix(method, "textDocument/") {
			return jsonrpc2.MethodNotFoundHandler(ctx, request)
		}
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidParams, err.Error())
	}
	return result, err
}

// dispatch calls the server's method for a message. A fault in one must not end the session.
func (s *server) dispatch(ctx context.Context, message *jsonrpc2.Request) (result any, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			result, err = nil, jsonrpc2.Errorf(jsonrpc2.InternalError, "internal error: %v", fault)
		}
	}()
	return protocol.ServerHandler(s, jsonrpc2.MethodNotFoundHandler)(ctx, message)
}
