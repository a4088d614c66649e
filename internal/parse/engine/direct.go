package engine

import (
	"errors"
	"math"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// A Direct is a session for a generated parser, which runs scripts as it goes
// and stops at the first error. It ends with Finish.
type Direct struct {
	*Session
	Out *emit.Stream

	output  *output
	scratch *Scratch
}

// OpenDirect starts a parse. It refuses options that ask for recovery or a trace.
func (l *Language) OpenDirect(in Input, opts []gram.ParseOption) (*Direct, error) {
	const unlimited = math.MaxInt // no token is held, so the default for those that are does not apply
	defaults := []gram.ParseOption{gram.Recover(gram.Stop), gram.MaxTokens(unlimited)}
	s, err := l.OpenWithoutRecovery("a generated parser", in, slices.Concat(defaults, opts))
	if err != nil {
		return nil, err
	}
	if s.Tracing() {
		return nil, errors.New("gram.Trace: a generated parser has no trace; use a parser from ll.New, which makes the same moves")
	}
	if s.most == unlimited && s.scanner != nil && s.settings.Sink == nil {
		s.most = defaultMaxTokens
	}
	d := &Direct{Session: s, scratch: getScratch()}
	d.output = s.newOutput(d.scratch)
	d.Out = &d.output.Stream
	return d, nil
}

// Stop ends the parse with a syntax error; see [Session.Reject].
func (d *Direct) Stop(expected cfg.Set, rule *cfg.Symbol) {
	d.Reject(expected, rule)
	d.Abort(errStopped)
}

// Finish returns the result of the parse.
func (d *Direct) Finish() (*gram.Tree, error) {
	defer d.scratch.release()
	return d.output.finish()
}
