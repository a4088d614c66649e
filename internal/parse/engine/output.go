package engine

import (
	"cmp"
	"errors"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/tree/flat"
)

// A result is a tree and its public face, in one allocation.
type result struct {
	public gram.Tree
	tree   flat.Tree
}

// An output is where a session's derivation goes: to a tree, or to the sink
// that the options name.
type output struct {
	move.Stream
	session *Session
	result  *result // nil if there is no tree
	builder flat.Builder
	flooded error // there were more errors than the limit
}

func (out *output) begin(s *Session) {
	out.session, out.Sink = s, s.settings.Sink
	if out.Sink == nil {
		out.result = &result{tree: flat.Tree{Grammar: s.lang.bnf.Written()}}
		opaque.Set(&out.result.public, &out.result.tree)
		out.builder.Begin(&out.result.tree, s.in, s.settings.Recycle)
		out.Sink, s.settings.Recycle = &out.builder, nil
	}
	if s.lang.mistakes {
		out.Sink = &mistakes{Sink: out.Sink, out: out}
	}
}

// release drops all references to the parse.
func (out *output) release() {
	out.builder.Release()
	out.Stream, out.session, out.result, out.flooded = move.Stream{}, nil, nil, nil
}

// report adds e to the errors, and returns false if there is no room for it.
func (out *output) report(e *gram.SyntaxError) bool {
	s := out.session
	if len(s.errs) >= s.settings.MaxErrors {
		out.flooded = limit.Exceeded(s.settings.MaxErrors, "syntax errors", "raise gram.MaxErrors to see the rest")
		return false
	}
	s.errs = append(s.errs, e)
	return true
}

// errStopped ends a parse whose errors are all in its list.
var errStopped = errors.New("stopped")

func (out *output) finish() (*gram.Tree, error) {
	s := out.session
	s.leave(nil)
	if err := cmp.Or(s.fatal, out.Sink.Err()); errors.Is(err, errStopped) {
		return nil, join(s.errs, out.flooded)
	} else if err != nil {
		return nil, join(s.errs, err)
	}
	if out.result == nil {
		if sink, ok := s.settings.Sink.(move.Bound); ok {
			sink.Accept(s.Start())
		}
		return nil, join(s.errs, out.flooded)
	}
	out.builder.Finish(s.Start())
	s.leave(&out.result.tree)
	return &out.result.public, join(s.errs, out.flooded)
}
