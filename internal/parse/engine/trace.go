package engine

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/table/lrgen"
)

// Tracing reports whether the caller asked for a trace.
func (s *Session) Tracing() bool { return s.settings.Trace != nil }

// Trace reports a move made with the given stack, bottom first, before the token
// that Peek returned.
func (s *Session) Trace(stack []string, action string) { s.TraceAt(stack, s.peek(0).Token, action) }

// TraceAt is like [Session.Trace], for a move before a token already taken.
func (s *Session) TraceAt(stack []string, next token.Token, action string) {
	s.trace(stack, next.Start, s.in.Text(next), action)
}

// trace shows the input from offset or, if it is not at hand, the next token.
func (s *Session) trace(stack []string, offset int, next, action string) {
	const deepest, widest = 32, 40
	if len(stack) > deepest {
		stack = append([]string{"…"}, stack[len(stack)-deepest:]...)
	}
	rest, ends := next, next == "" && s.queue.Ended()
	if src, ok := s.in.Source(); ok {
		rest, ends = src[min(offset, len(src)):], true
	}
	if rest = strings.TrimLeft(rest, " \t\r\n"+text.BOM); len(rest) > widest {
		rest, ends = rest[:text.RuneStart(rest, widest)], false
	}
	words := strings.Fields(rest)
	words = append(words, "…")
	if ends {
		words[len(words)-1] = "$"
	}
	s.settings.Trace(gram.Step{Stack: slices.Clone(stack), Input: text.Escape(strings.Join(words, " ")), Action: action})
}

// A tracer follows a driver's moves on the stack that a textbook would show:
// symbols and states for LR, and the symbols still to be matched for LL.
type tracer struct {
	session  *Session
	bottomUp driver.BottomUp // or nil
	states   []lrgen.StateID
	stack    []string
	offset   int // after the last token shifted
}

func newTracer(s *Session, bottomUp driver.BottomUp) *tracer {
	if bottomUp != nil {
		return &tracer{session: s, bottomUp: bottomUp, states: []lrgen.StateID{lrgen.StateID(s.start)}, stack: []string{strconv.Itoa(s.start)}}
	}
	return &tracer{session: s, stack: []string{"$", s.lang.bnf.Symbols[s.Start()].Name}}
}

func (t *tracer) report(action string, next *token.Token) {
	if next != nil {
		t.session.TraceAt(t.stack, *next, action)
	} else {
		t.session.trace(t.stack, t.offset, "", action)
	}
}

// move reports e, which is made before the token next if that is known.
func (t *tracer) move(e *move.Effect, next *token.Token) {
	b := t.session.lang.bnf
	switch e.Verb {
	case move.Reduce:
		p := b.Prods[e.Prod]
		t.change("reduce "+b.FormatProd(p), next, len(p.Body), p.Rule)
	case move.Expand:
		t.change("predict "+b.FormatProd(b.Prods[e.Prod]), next, 1, b.Prods[e.Prod].Body...)
	case move.Replace:
		t.change("error: stands for "+b.Symbols[e.Sym].String(), next, e.N, e.Sym)
	case move.Omit, move.Forget:
		t.change("error: pop "+b.Symbols[e.Sym].String(), next, 1)
	case move.Retry:
		t.change("error: retry "+b.Symbols[e.Sym].String(), next, 0, e.Sym)
	case move.Shift, move.ShiftName, move.Run, move.Abandon, move.Resume:
	}
	if !e.Shifts() {
		return
	}
	if t.bottomUp != nil {
		t.change(fmt.Sprint("shift ", t.bottomUp.Goto(t.states[len(t.states)-1], next.Kind)), next, 0, next.Kind)
	} else {
		t.change("match "+b.Symbols[next.Kind].String(), next, 1)
	}
	t.offset = next.End
}

// change reports an action, which then pops and pushes symbols.
func (t *tracer) change(action string, next *token.Token, pop int, push ...cfg.Sym) {
	t.report(action, next)
	symbols := t.session.lang.bnf.Symbols
	if t.bottomUp != nil {
		rest := len(t.states) - pop
		to := t.bottomUp.Goto(t.states[rest-1], push[0])
		t.states = append(t.states[:rest], to)
		t.stack = append(t.stack[:len(t.stack)-2*pop], symbols[push[0]].Name, strconv.Itoa(int(to)))
		return
	}
	t.stack = t.stack[:len(t.stack)-pop]
	for _, x := range slices.Backward(push) {
		t.stack = append(t.stack, symbols[x].Name)
	}
}
