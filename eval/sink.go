package eval

import (
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	tokens "github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

type input = tokens.Input

// A lexeme is a token of a parse or of a tree.
type lexeme struct {
	Kind    cfg.Sym
	missing bool
	Text    string
	Pos     text.Position
	End     int
}

func (m *machine) spell(t tokens.Token) lexeme {
	return lexeme{t.Kind, t.Missing(), m.in.Text(t), m.in.Position(t), t.End}
}

// Begin implements [move.Bound].
func (m *machine) Begin(written *cfg.Grammar, in *input) error {
	m.in = in
	return m.begin(written, in.Filename)
}

// Apply implements [move.Sink].
func (m *machine) Apply(b move.Batch) int {
	return b.Each(func(t tokens.Token) { m.Shift(new(m.spell(t))) }, func(op *cfg.Op) {
		if op.Code == cfg.Build {
			m.Build(op)
		} else {
			m.Act(op.Action)
		}
	})
}

// Skip implements [move.Sink].
func (m *machine) Skip(t tokens.Token) { m.skip(new(m.spell(t))) }
