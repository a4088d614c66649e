package eval

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	tokens "github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
)

// A feed is what a machine knows of the parse that drives it, as a [move.Sink].
type feed struct{ in *tokens.Input }

// Begin implements [move.Bound].
func (m *machine) Begin(written *cfg.Grammar, in *tokens.Input) error {
	m.in, m.detailed, m.foreign = in, in.Transient(), in.Kind() == tokens.Foreign
	m.src, _ = in.Source()
	return m.begin(written, in.Filename)
}

// Accept implements [move.Bound].
func (m *machine) Accept(start cfg.Sym) { m.accept(start) }

// Apply implements [move.Sink].
func (m *machine) Apply(b move.Batch) (taken int) {
	for moves := range slices.Chunk(b.Moves, minSweep) {
		m.tidy()
		taken += m.apply(moves, b.Effects, b.Tokens[taken:])
	}
	return taken
}

func (m *machine) apply(moves []move.Move, effects []move.Effect, next []tokens.Token) (taken int) {
	for i := range moves {
		switch e := &effects[moves[i].Code]; {
		case e.Shifts():
			t := &next[taken]
			taken++
			if t.Note != 0 || m.detailed {
				m.shiftLexeme(new(m.spell(*t)), 0)
				continue
			}
			it := m.push()
			it.start, it.end, it.kind, it.class = m.lastEnd, m.lastEnd, cfg.Kind(t.Kind), m.classes[t.Kind]
			if t.Start < t.End {
				it.start, it.end, m.lastStart, m.lastEnd = t.Start, t.End, t.Start, t.End
			}
			if m.program.watched[t.Kind] {
				m.shifted()
			}
		case e.Form == move.Join && e.Kind == cfg.NoKind && len(e.Ops) == 1:
			m.frames = m.frames[:len(m.frames)-int(e.Pop)+1]
		default:
			for _, op := range e.Ops {
				if op.Code == cfg.Build {
					m.build(op)
				} else {
					m.act(op.Action)
				}
			}
		}
	}
	return taken
}

func (m *machine) spell(t tokens.Token) lexeme {
	return lexeme{t.Kind, t.Missing(), t.Included(), m.in.Text(t), m.in.Position(t), t.End}
}

// Skip implements [move.Sink].
func (m *machine) Skip(t tokens.Token) { m.skip(new(m.spell(t))) }

// Recover implements [move.Sink].
func (m *machine) Recover(pop, push int) { m.giveUp(pop, push) }

// Err implements [move.Sink].
func (m *machine) Err() error { return m.failed() }
