package engine

import (
	"cmp"
	"errors"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/parse/emit"
	"github.com/gram/gram/internal/tree/flat"
)

// A result is a tree and its public face, in one allocation.
type result struct {
	public gram.Tree
	tree   flat.Tree
}

func (l *Language) newResult(filename, src string) *result {
	r := &result{tree: flat.Tree{Grammar: l.bnf.Written(), Filename: filename, Source: src}}
	opaque.Set(&r.public, &r.tree)
	return r
}

// An output is where a session's derivation goes: to a tree, or to the sink
// that the options name.
type output struct {
	emit.Stream
	session *Session
	result  *result
	builder *flat.Builder
	flooded error // there were more errors than the limit
}

func (s *Session) newOutput(scratch *Scratch) *output {
	out := &output{session: s}
	if out.Sink = s.settings.Sink; out.Sink == nil {
		scratch.prepare(&s.settings)
		out.result = s.lang.newResult(s.filename, s.in.text)
		out.builder = flat.NewBuilder(&scratch.Store, &out.result.tree, s.in.scanner != nil)
		out.Sink = out.builder
	}
	if s.lang.mistakes {
		out.Sink = &mistakes{Sink: out.Sink, out: out}
	}
	return out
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
	if err := cmp.Or(s.fatal, out.Sink.Err()); errors.Is(err, errStopped) {
		return nil, join(s.errs, out.flooded)
	} else if err != nil {
		return nil, join(s.errs, err)
	}
	if out.builder == nil {
		if sink, ok := s.settings.Sink.(emit.Bound); ok {
			sink.Accept(s.Start())
		}
		return nil, join(s.errs, out.flooded)
	}
	out.builder.Finish(s.Start())
	return &out.result.public, join(s.errs, out.flooded)
}
