package lsp

import (
	"context"
	"errors"
	"io"
	"sync"

	"go.lsp.dev/jsonrpc2"
)

// stream answers a frame that holds no JSON-RPC message with an error and reads
// on, where the connection would end.
type stream struct {
	framed  jsonrpc2.Stream
	writing sync.Mutex
}

func newStream(in io.Reader, out io.Writer) *stream {
	return &stream{framed: jsonrpc2.NewStream(directions{in, out})}
}

func (s *stream) Read(ctx context.Context) (jsonrpc2.Message, int64, error) {
	for {
		message, size, err := s.framed.Read(ctx)
		malformed, ok := errors.AsType[*jsonrpc2.Error](err)
		if !ok {
			return message, size, err
		}
		if _, err := s.Write(ctx, jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, malformed)); err != nil {
			return nil, size, err
		}
	}
}

func (s *stream) Write(ctx context.Context, message jsonrpc2.Message) (int64, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.framed.Write(ctx, message)
}

func (s *stream) Close() error { return s.framed.Close() }

// directions joins input and output. They are the caller's to close.
type directions struct {
	io.Reader
	io.Writer
}

func (directions) Close() error { return nil }
