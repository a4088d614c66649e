package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/gram/gram/lsp/internal/wire"
)

// A session is the conversation with one client.
//
// One goroutine handles the messages, in order, since each change to a document
// builds on the last; protocol.NewServer would run them concurrently. Another
// reads ahead, so that diagnostics can wait until no message does, and a burst of
// changes costs one parse.
type session struct {
	*Server
	out      io.Writer
	writeErr error

	phase  phase
	client capabilities

	files       map[uri.URI]*file
	unpublished []uri.URI // the files whose diagnostics are out of date, oldest first

	interrupt atomic.Pointer[context.CancelFunc] // stops the latest diagnosis
}

type phase uint8

const (
	starting phase = iota
	running
	shutDown
)

// An arrival is the result of one read.
type arrival struct {
	message jsonrpc2.Message
	err     error
}

const readAhead = 256 // messages

// The codes that the protocol adds to those of JSON-RPC.
const (
	notInitialized = jsonrpc2.Code(protocol.ErrorCodesServerNotInitialized)
	requestFailed  = jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed)
)

func newSession(s *Server, out io.Writer) *session {
	return &session{Server: s, out: out, files: map[uri.URI]*file{}}
}

func (s *session) run(ctx context.Context, in io.Reader) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	queue := make(chan arrival, readAhead)
	go s.read(ctx, wire.NewReader(in, maxMessage), queue)

	for s.writeErr == nil && ctx.Err() == nil {
		if len(queue) == 0 && len(s.unpublished) > 0 {
			s.publishNext(ctx)
			continue
		}
		select {
		case <-ctx.Done():
		case a := <-queue:
			if last, err := s.receive(ctx, a); last {
				return errors.Join(err, s.writeErr)
			}
		}
	}
	return errors.Join(s.writeErr, ctx.Err())
}

func (s *session) read(ctx context.Context, r *wire.Reader, queue chan<- arrival) {
	for {
		m, err := r.Read()
		select {
		case queue <- arrival{m, err}:
		case <-ctx.Done():
			return
		}
		if _, malformed := errors.AsType[*jsonrpc2.Error](err); err != nil && !malformed {
			return
		}
		n, ok := m.(*jsonrpc2.Notification)
		if cancel := s.interrupt.Load(); ok && cancel != nil && n.Method() == protocol.MethodTextDocumentDidChange {
			(*cancel)()
		}
	}
}

// receive handles an arrival, and reports whether it is the last.
func (s *session) receive(ctx context.Context, a arrival) (last bool, err error) {
	_, malformed := errors.AsType[*jsonrpc2.Error](a.err)
	switch {
	case malformed:
		s.send(jsonrpc2.NewResponse(jsonrpc2.ID{}, nil, a.err))
		return false, nil
	case errors.Is(a.err, io.EOF):
		s.publishAll(ctx)
		return true, nil
	case a.err != nil:
		return true, a.err
	}
	switch m := a.message.(type) {
	case *jsonrpc2.Call:
		result, err := s.call(ctx, m)
		if _, coded := errors.AsType[*jsonrpc2.Error](err); err != nil && !coded {
			err = jsonrpc2.NewError(requestFailed, err.Error())
		}
		s.send(jsonrpc2.NewResponse(m.ID(), result, err))
	case *jsonrpc2.Notification:
		if m.Method() != protocol.MethodExit {
			s.notification(m)
			break
		}
		if s.phase != shutDown {
			return true, errors.New("the client sent exit without shutdown")
		}
		return true, nil
	}
	return false, nil
}

func (s *session) call(ctx context.Context, m *jsonrpc2.Call) (result []byte, err error) {
	handle, known := requests[m.Method()]
	switch initializing := m.Method() == protocol.MethodInitialize; {
	case s.phase == starting && !initializing:
		return nil, jsonrpc2.NewError(notInitialized, "send initialize first")
	case s.phase == running && initializing:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is already initialized")
	case s.phase == shutDown:
		return nil, jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server has shut down; send exit")
	case !known:
		return nil, jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "the server has no method %q", m.Method())
	}
	err = s.guard(func() (err error) {
		result, err = handle(ctx, s, m.Params())
		return err
	})
	return result, err
}

// notification ignores what it does not know, as the protocol asks. There is no
// reply to carry an error, so the user is shown it.
func (s *session) notification(m *jsonrpc2.Notification) {
	handle, known := notifications[m.Method()]
	if !known || s.phase != running {
		return
	}
	if err := s.guard(func() error { return handle(s, m.Params()) }); err != nil {
		s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: protocol.MessageTypeError, Message: m.Method() + ": " + err.Error()})
	}
}

// guard turns a panic into an error, and sends its stack to the editor's log.
func (s *session) guard(do func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = jsonrpc2.Errorf(jsonrpc2.InternalError, "the language server panicked: %v", cause)
			s.notify(protocol.MethodWindowLogMessage, &protocol.LogMessageParams{Type: protocol.MessageTypeError, Message: fmt.Sprintf("%v\n%s", err, debug.Stack())})
		}
	}()
	return do()
}

func (s *session) notify(method string, params any) {
	encoded, err := protocol.Marshal(params)
	if err != nil {
		s.writeErr = err
	}
	s.send(jsonrpc2.NewNotification(method, encoded))
}

func (s *session) send(m jsonrpc2.Message) {
	if s.writeErr == nil {
		s.writeErr = wire.Write(s.out, m)
	}
}

// publishNext publishes the diagnostics of one file, unless a change interrupts it.
func (s *session) publishNext(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s.interrupt.Store(&cancel)

	f := s.files[s.unpublished[0]]
	diagnostics := s.diagnose(ctx, f)
	if ctx.Err() == nil {
		s.unpublished = slices.Delete(s.unpublished, 0, 1)
		s.notify(protocol.MethodTextDocumentPublishDiagnostics, &protocol.PublishDiagnosticsParams{
			URI: f.uri, Version: protocol.NewOptional(f.version), Diagnostics: diagnostics,
		})
	}
}

func (s *session) publishAll(ctx context.Context) {
	for len(s.unpublished) > 0 && ctx.Err() == nil {
		s.publishNext(ctx)
	}
}
