package scan

import (
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/token"
)

// This file has what only a lexicon with [cfg.Lexicon.ANTLR] needs.

// addRulesInOrder is addRules for patterns that compete by their order alone.
func (c *compiler) addRulesInOrder(patterns []*cfg.Pattern) {
	c.antlr = true
	for _, p := range patterns {
		r := rule{Pattern: p, push: noMode, stops: stopBytes(p)}
		c.addCondition(&r)
		source := dfa.Rule{Text: p.Text, AnyCase: p.AnyCase, Yields: p.Soft || p.Contextual || r.conditional()}
		if !p.IsLiteral() {
			source.Pushdown = dfa.NewPushdown(p.Syntax)
			if source.Pushdown.Recursive() {
				r.recursive = source.Pushdown
			}
		}
		c.rules, c.sources = append(c.rules, r), append(c.sources, source)
		c.contextual = c.contextual || p.Contextual
	}
}

// addExits finds the empty matches that count: those that leave a mode for the one
// below it, or for one that has no such match. Any other could repeat for ever.
func (c *compiler) addExits() {
	exits := make([]*rule, len(c.modes))
	for i, m := range c.modes {
		for _, id := range m.rules {
			if r, p := &c.rules[id], c.sources[id].Pushdown; r.Pop && exits[i] == nil && p != nil && !p.Recursive() && p.MatchesEmpty() {
				exits[i] = r
			}
		}
	}
	for i, r := range exits {
		if r != nil && (r.push == noMode || exits[r.push] == nil) {
			c.modes[i].exit = r
		}
	}
}

// atEnd returns the rule that matches through \z after the attempt m, or dfa.NoRule.
func (l *Lexer) atEnd(m dfa.Match) dfa.RuleID {
	if ends := l.prog.dfa.AtEnd; ends != nil && m.Stop == len(l.src) {
		return ends[m.Last]
	}
	return dfa.NoRule
}

// recurse returns the end of the match of a recursive rule at l.pos. If there is
// none, it rejects the rest of the input.
func (l *Lexer) recurse(t *token.Token, r *rule) (int, error) {
	n, open, ok := r.recursive.Longest(l.src[l.pos:])
	switch {
	case !ok:
		l.fatal = limit.Exceeded(dfa.MaxRecursionSteps, "steps to match "+l.prog.describe(r)+" at "+l.position(l.pos).String(), "nest it less deeply")
		return 0, l.fatal
	case open && l.more:
		return 0, errShort
	case n == 0:
		return 0, l.reject(t, len(l.src), l.notClosed(r, len(l.src)))
	}
	return l.pos + n, nil
}

// hold passes the text up to src[end], as the start of the next token.
func (l *Lexer) hold(end int) error {
	l.held += end - l.pos
	l.pos = end
	return errSkipped
}
