package engine

import (
	"cmp"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// mistakes is a sink that reports the alternatives marked as known mistakes.
type mistakes struct {
	emit.Sink
	out     *output
	firsts  []emit.Token // of each value; of the kind NoSym if it has none
	last    emit.Token
	stopped bool
}

func (m *mistakes) Shift(t *emit.Token) {
	m.firsts, m.last = append(m.firsts, *t), *t
	m.Sink.Shift(t)
}

// pop removes n values and returns their first token.
func (m *mistakes) pop(n int) emit.Token {
	rest := len(m.firsts) - n
	popped := m.firsts[rest:]
	m.firsts = m.firsts[:rest]
	if i := slices.IndexFunc(popped, func(t emit.Token) bool { return t.Kind != cfg.NoSym }); i >= 0 {
		return popped[i]
	}
	return emit.Token{Kind: cfg.NoSym}
}

func (m *mistakes) Build(op *cfg.Op) {
	first := m.pop(op.Pop)
	m.firsts = append(m.firsts, first)
	if s := m.out.session; op.Mistake != "" && !m.stopped {
		if first.Kind == cfg.NoSym {
			first = emit.Token{Kind: cfg.Error, Pos: after(&m.last), End: m.last.End}
			first.Pos = cmp.Or(first.Pos, text.Position{Filename: s.filename, Line: 1, Column: 1})
		}
		found := public.Token(s.lang.bnf.Grammar, &first)
		m.out.report(&gram.SyntaxError{Pos: found.Pos, Found: found, Msg: op.Mistake})
		m.stopped = s.settings.Recovery == settings.Stop
	}
	m.Sink.Build(op)
}

func (m *mistakes) Recover(pop, push int) {
	first := m.pop(pop)
	for range push {
		m.firsts = append(m.firsts, first)
	}
	m.Sink.Recover(pop, push)
}

func (m *mistakes) Err() error {
	if m.stopped {
		return errStopped
	}
	return m.Sink.Err()
}
