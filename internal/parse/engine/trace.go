package engine

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/emit"
)

// Tracing reports whether the caller asked for a trace.
func (s *Session) Tracing() bool { return s.settings.Trace != nil }

// Trace reports a move made with the given stack, bottom first, before the token
// that Peek returned.
func (s *Session) Trace(stack []string, action string) {
	next := s.peek(0)
	s.trace(stack, next.Pos.Offset, next.Text, action)
}

// TraceAt is like [Session.Trace], for a move before a token already taken.
func (s *Session) TraceAt(stack []string, next *emit.Token, action string) {
	s.trace(stack, next.Pos.Offset, next.Text, action)
}

// trace shows the input from offset or, if it is not at hand, the next token.
func (s *Session) trace(stack []string, offset int, next, action string) {
	const deepest, widest = 32, 40
	if len(stack) > deepest {
		stack = append([]string{"…"}, stack[len(stack)-deepest:]...)
	}
	rest, ends := next, next == "" && s.head < len(s.queue) && s.peek(0).final()
	if s.in.inMemory() {
		rest, ends = s.in.text[min(offset, len(s.in.text)):], true
	}
	if rest = strings.TrimLeft(rest, " \t\r\n"+text.BOM); len(rest) > widest {
		rest, ends = rest[:text.RuneStart(rest, widest)], false
	}
	words := strings.Fields(rest)
	if words = append(words, "…"); ends {
		words[len(words)-1] = "$"
	}
	s.settings.Trace(gram.Step{Stack: slices.Clone(stack), Input: text.Escape(strings.Join(words, " ")), Action: action})
}

// A tracer follows a machine's moves on the stack that a textbook would show:
// symbols and states for LR, and the symbols still to be matched for LL.
type tracer struct {
	session  *Session
	bottomUp bool
	stack    []string
	offset   int // after the last token shifted
}

func newTracer(s *Session, bottomUp bool) *tracer {
	if bottomUp {
		return &tracer{session: s, bottomUp: true, stack: []string{strconv.Itoa(s.start)}}
	}
	return &tracer{session: s, stack: []string{"$", s.lang.bnf.Symbols[s.Start()].Name}}
}

func (t *tracer) report(action string, next *emit.Token) {
	if next != nil {
		t.session.trace(t.stack, next.Pos.Offset, next.Text, action)
	} else {
		t.session.trace(t.stack, t.offset, "", action)
	}
}

func (t *tracer) move(m *Move, next *emit.Token) {
	b := t.session.lang.bnf
	change := func(action string, pop int, push ...cfg.Sym) {
		t.report(action, next)
		if t.bottomUp {
			t.stack = append(t.stack[:len(t.stack)-2*pop], b.Symbols[push[0]].Name, strconv.Itoa(int(m.State)))
			return
		}
		t.stack = t.stack[:len(t.stack)-pop]
		for _, x := range slices.Backward(push) {
			t.stack = append(t.stack, b.Symbols[x].Name)
		}
	}
	switch m.Verb {
	case Shift:
		if kind := next.Kind; t.bottomUp {
			change(fmt.Sprint("shift ", m.State), 0, kind)
		} else {
			change("match "+b.Symbols[kind].String(), 1)
		}
		t.offset = next.End
	case Reduce:
		p := b.Prods[m.Prod]
		change("reduce "+b.FormatProd(p), len(p.Body), p.Rule)
	case Expand:
		change("predict "+b.FormatProd(b.Prods[m.Prod]), 1, b.Prods[m.Prod].Body...)
	case Replace:
		change("error: stands for "+b.Symbols[m.Sym].String(), int(m.N), m.Sym)
	case Omit, Forget:
		change("error: pop "+b.Symbols[m.Sym].String(), 1)
	case Retry:
		change("error: retry "+b.Symbols[m.Sym].String(), 0, m.Sym)
	case Run, Abandon, Resume: // these only shape the tree
	}
}
