package engine

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// mistakes is a sink that reports the alternatives marked as known mistakes.
type mistakes struct {
	move.Sink
	out     *output
	firsts  token.Stack // of each value; of the kind NoSym if it has none
	last    token.Stack // at most one
	stopped bool
}

func (m *mistakes) Apply(b move.Batch) int {
	taken := 0
	for i := 0; i < len(b.Moves) && !m.stopped; i++ {
		e := &b.Effects[b.Moves[i].Code]
		if e.Shifts() {
			m.last.Truncate(0)
			m.firsts.Tokens, m.last.Tokens = append(m.firsts.Tokens, b.Tokens[taken]), append(m.last.Tokens, b.Tokens[taken])
			taken++
		} else if len(e.Ops) > 0 && e.Ops[len(e.Ops)-1].Code == cfg.Build {
			m.build(e.Ops[len(e.Ops)-1])
		}
		if m.stopped {
			b.Moves = b.Moves[:i+1]
		}
	}
	if len(b.Moves) > 0 {
		m.firsts.Keep(m.out.session.in)
		m.last.Keep(m.out.session.in)
	}
	return m.Sink.Apply(b)
}

// join replaces the top n values by one.
func (m *mistakes) join(n int) {
	rest := len(m.firsts.Tokens) - n
	if i := slices.IndexFunc(m.firsts.Tokens[rest:], func(t token.Token) bool { return t.Kind != cfg.NoSym }); i >= 0 {
		m.firsts.Truncate(rest + i + 1)
		m.firsts.Delete(rest, rest+i)
		return
	}
	m.firsts.Truncate(rest)
	m.firsts.Tokens = append(m.firsts.Tokens, token.Token{Kind: cfg.NoSym})
}

func (m *mistakes) build(op *cfg.Op) {
	m.join(op.Pop)
	if op.Mistake == "" {
		return
	}
	s := m.out.session
	first := m.firsts.At(s.in, len(m.firsts.Tokens)-1)
	if first.Kind == cfg.NoSym {
		first.Kind, first.Pos = cfg.Error, text.Position{Filename: s.in.Filename, Line: 1, Column: 1}
		if len(m.last.Tokens) > 0 {
			last := m.last.At(s.in, 0)
			first.Pos, first.End = last.After(), last.End
		}
	}
	found := public.Token(s.lang.bnf.Grammar, &first)
	m.out.report(&gram.SyntaxError{Pos: found.Pos, Found: found, Msg: op.Mistake})
	m.stopped = s.settings.Recovery == settings.Stop
}

func (m *mistakes) Recover(pop, push int) {
	if push > 0 {
		m.join(pop)
	}
	for range push - 1 {
		m.join(0)
	}
	m.Sink.Recover(pop, push)
}

func (m *mistakes) Err() error {
	if m.stopped {
		return errStopped
	}
	return m.Sink.Err()
}
