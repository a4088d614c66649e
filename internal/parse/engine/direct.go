package engine

import (
	"errors"
	"math"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/source"
)

// A Direct is a session for a generated parser, which runs scripts as it goes
// and stops at the first error. It ends with Finish.
type Direct struct {
	*Session
	Out *move.Stream

	pooled *run // lends its output
}

// OpenDirect starts a parse. It refuses options that ask for recovery or a trace.
func (l *Language) OpenDirect(in source.Input, opts []gram.ParseOption) (*Direct, error) {
	const unlimited = math.MaxInt // no token is held, so the default for those that are does not apply
	defaults := []gram.ParseOption{gram.Recover(gram.Stop), gram.MaxTokens(unlimited)}
	s, err := l.OpenWithoutRecovery("a generated parser", in, slices.Concat(defaults, opts))
	if err != nil {
		return nil, err
	}
	if s.Tracing() {
		return nil, errors.New("gram.Trace: a generated parser has no trace; use a parser from ll.New, which makes the same moves")
	}
	if s.queue.Limit() == unlimited && !s.queue.Direct() && s.settings.Sink == nil {
		s.queue.SetLimit(source.DefaultMaxTokens)
	}
	r := getRun()
	r.output.begin(s)
	return &Direct{s, &r.output.Stream, r}, nil
}

// Flush applies the steps so far, and reports whether the parse may go on.
func (d *Direct) Flush() bool {
	if d.settings.Sink != nil || d.lang.mistakes || d.in.Transient() {
		d.Out.Flush()
	}
	if d.in.Transient() && !d.Out.Holding() {
		d.keep()
		d.queue.Release(nil)
	}
	d.Abort(d.Out.Sink.Err())
	return d.Tick()
}

// Stop ends the parse with a syntax error; see [Session.Reject].
func (d *Direct) Stop(expected cfg.Set, rule *cfg.Symbol) {
	d.Reject(expected, rule)
	d.Abort(errStopped)
}

// Finish returns the result of the parse.
func (d *Direct) Finish() (*gram.Tree, error) {
	defer d.pooled.release()
	d.Out.Flush()
	return d.pooled.output.finish()
}
