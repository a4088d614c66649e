package scan

import (
	"fmt"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// A modeID indexes Program.modes and the DFA's starts. The default mode is 0.
type modeID int32

const noMode modeID = -1

type mode struct {
	exit                 *rule // leaves the mode by an empty match where nothing else matches, or nil
	name                 string
	rules                []dfa.RuleID
	pushes, pops, tokens bool // whether some rule does so, or is not skipped
	spaced               bool // it has the implicit rule for blanks

	rowTable
}

func (c *compiler) addModes() {
	c.modes = []mode{{name: cfg.DefaultMode, rules: make([]dfa.RuleID, 0, len(c.rules))}}
	ids := map[string]modeID{cfg.DefaultMode: 0}
	for i, r := range c.rules {
		for _, name := range r.AllModes() {
			if _, ok := ids[name]; !ok {
				ids[name], c.modes = modeID(len(c.modes)), append(c.modes, mode{name: name})
			}
			c.modes[ids[name]].add(dfa.RuleID(i), r)
		}
	}
	for i := range c.rules {
		r := &c.rules[i]
		if id, ok := ids[r.Push]; ok && r.Push != "" {
			r.push = id
		} else if r.Push != "" {
			c.fail(r, "pushes mode %q, which has no tokens; %sput some there with In", r.Push, c.suggestMode(r.Push))
		}
	}
	if c.antlr {
		c.addExits()
	} else {
		c.checkModes()
	}
}

func (m *mode) add(id dfa.RuleID, r rule) {
	if n := len(m.rules); n == 0 || m.rules[n-1] != id {
		m.rules = append(m.rules, id)
	}
	m.spaced = m.spaced || r.implicit
	m.pushes, m.pops, m.tokens = m.pushes || r.Push != "", m.pops || r.Pop, m.tokens || r.Sym != cfg.NoSym
}

func (c *compiler) suggestMode(name string) string {
	names := make([]string, len(c.modes))
	for i, m := range c.modes {
		names[i] = m.name
	}
	if near, ok := text.Nearest(name, slices.Values(names)); ok {
		return fmt.Sprintf("did you mean %q? If not, ", near)
	}
	return ""
}

// checkModes reports modes that are never entered, and pops that never can be.
func (c *compiler) checkModes() {
	pushed := make([]bool, len(c.modes))
	for queue := []modeID{0}; len(queue) > 0; queue = queue[1:] {
		for _, id := range c.modes[queue[0]].rules {
			if next := c.rules[id].push; next != noMode && !pushed[next] {
				pushed[next], queue = true, append(queue, next)
			}
		}
	}
	for i, m := range c.modes[1:] {
		if !pushed[i+1] {
			c.fail(&c.rules[m.rules[0]], "is in mode %q, which is never entered; %sgive some token Push(%[1]q)", m.name, c.suggestMode(m.name))
		}
	}
	c.checkDelimiters()
	for _, id := range c.modes[0].rules {
		if r := &c.rules[id]; r.Pop && !pushed[0] && len(r.AllModes()) == 1 {
			c.fail(r, "pops the default mode, which nothing pushes; say which mode it leaves with In")
		}
	}
}

// checkDelimiters reports the rules that repeat a delimiter which nothing chooses.
func (c *compiler) checkDelimiters() {
	for i := range c.rules {
		r := &c.rules[i]
		chooses := func(o rule) bool { return o.Delimiter && slices.Contains(r.AllModes(), o.Push) }
		if r.repeats && !slices.ContainsFunc(c.rules, chooses) {
			c.fail(r, "repeats a delimiter, but nothing chooses one for its mode; give Delimiter to a token with Push(%q)", r.OwnModes()[0])
		}
	}
}

// home returns the first mode that has the rule.
func (p *Program) home(id dfa.RuleID) modeID {
	return modeID(slices.IndexFunc(p.modes, func(m mode) bool {
		_, ok := slices.BinarySearch(m.rules, id)
		return ok
	}))
}

// A frame is an entry of the stack of modes. The empty stack is in the default mode.
type frame struct {
	mode modeID

	// comment marks a mode that skips all text until it is popped. The parser
	// cannot tell that the input ends there, so the lexer must.
	comment bool

	delimiter string       // what the token that pushed it chose for its closer
	outside   *stack[bool] // line.open when it was pushed
}

// maxModeDepth is above the default for the parser's stack, so that deep nesting
// meets first the limit that can be raised.
const maxModeDepth = 2_000_000

func (l *Lexer) mode() modeID { return l.modes.peek().mode }

// changeModeBy does the Pop and Push of a match of r that starts at l.pos.
func (l *Lexer) changeModeBy(r *rule, delimiter string) error {
	for i := 0; r.Pop && i <= r.ExtraPops && l.modes != nil; i++ {
		l.modes, l.line.open = l.modes.below, l.modes.top.outside
	}
	if r.push == noMode {
		return nil
	}
	if l.modes != nil && l.modes.depth == maxModeDepth {
		return limit.Exceeded(maxModeDepth, "lexer modes open at once", "nest the input less deeply, or Pop each mode that is pushed")
	}
	m := &l.prog.modes[r.push]
	top := frame{mode: r.push, comment: r.Sym == cfg.NoSym && m.pops && !m.tokens && !l.prog.antlr, delimiter: delimiter, outside: l.line.open}
	if top.comment && !l.modes.peek().comment {
		l.comment = l.base + l.pos
	}
	l.modes = l.frames.push(l.modes, top)
	return nil
}

// unclosedMode returns, at the end of the input, the error for a comment that is
// made of modes and is still open, and leaves those modes.
func (l *Lexer) unclosedMode() *Error {
	if !l.modes.peek().comment {
		return nil
	}
	for l.modes.peek().comment {
		l.modes = l.modes.below
	}
	opener := l.Input.PositionAt(l.comment)
	return &Error{Msg: fmt.Sprintf("the comment that opens at %d:%d is not closed", opener.Line, opener.Column), Unfinished: true}
}
