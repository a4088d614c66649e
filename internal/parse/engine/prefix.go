package engine

import (
	"io"
	"slices"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/source"
	"github.com/gram/gram/internal/tree/flat"
)

// Under gram.Prefix the end of input takes the place of the first token that cannot come
// next, if the end can. No algorithm knows the difference.

// record prepares a reader for gram.Prefix.
func (s *Session) record(in *source.Input) {
	if s.settings.Sink == nil {
		s.recorder = in.Record(s.lang.lexer, nil)
	} else {
		s.recorder = in.Record(s.lang.lexer, &s.reached)
	}
}

// reach notes where the text of some tokens ends.
func (s *Session) reach(tokens ...token.Token) {
	for _, t := range slices.Backward(tokens) {
		if t.Start < t.End {
			s.reached = max(s.reached, t.End)
			return
		}
	}
}

// endSentence ends the input here, if it is whole and does not go on. It reads a token
// only if some could come.
func (s *Session) endSentence(takes func(cfg.Sym) bool) {
	if !takes(cfg.End) || s.goesOn(takes) {
		return
	}
	pos := text.Position{Filename: s.in.Filename, Line: 1, Column: 1}
	if last := s.last(); last.Kind != cfg.NoSym {
		pos = last.After()
	}
	s.queue.End(pos)
}

func (s *Session) goesOn(takes func(cfg.Sym) bool) bool {
	q := &s.queue
	for t := cfg.Error + 1; q.Drained(); t++ {
		if int(t) == s.lang.bnf.Terminals {
			return false
		}
		if takes(t) {
			q.Batch()
		}
	}
	next := s.peek(0)
	name := s.lang.lexer.Fallback(next.Kind)
	return next.Final() || next.Kind != cfg.Error && takes(next.Kind) || name != cfg.NoSym && takes(name)
}

// leave tells the caller what follows the sentence, and gives the tree, which may be nil,
// the text of that sentence alone.
func (s *Session) leave(tree *flat.Tree) {
	if s.settings.Prefix == nil {
		return
	}
	if tree != nil && tree.HasSource() {
		s.reached = int(tree.At(tree.Len - 1).End)
		if s.recorder != nil {
			tree.Source = s.recorder.Before(s.reached)
		}
		tree.Source = tree.Source[:s.reached]
	}
	var rest io.Reader
	if s.recorder != nil {
		rest = s.recorder.After(s.reached)
	}
	s.settings.Prefix(s.reached, rest)
}
