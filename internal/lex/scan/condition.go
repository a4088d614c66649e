package scan

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// A condition is what a match must meet besides its pattern. The DFA keeps the
// runners-up of a rule that has one, and the muncher asks at each offset where the
// pattern could end. So, unlike in lex, trailing context adds nothing to the length
// of a match, and it may overlap the pattern.
type condition struct {
	followedBy, notFollowedBy *dfa.DFA
	phrase                    bool // a keyword of several words, which must end where a word does
	endsLine                  bool // a line ending may follow it, but no blank
	repeats                   bool // its group must repeat the delimiter of the mode
}

// maxCloser bounds the bytes around the delimiter in a token that repeats it, since
// its group is looked for anew at each length.
const maxCloser = 256

// addCondition compiles the condition of r, and the search for its delimiter.
func (c *compiler) addCondition(r *rule) {
	r.condition = condition{
		followedBy:    c.trailing(r, "FollowedBy", r.FollowedBy),
		notFollowedBy: c.trailing(r, "NotFollowedBy", r.NotFollowedBy),
		phrase:        isPhrase(r.Pattern) && !c.antlr,
		repeats:       r.Delimiter && (r.Pop || r.Push == ""),
	}
	r.endsLine = r.Sym != cfg.NoSym && r.allows("\n") && !r.allows(" ")
	if r.Delimiter && !r.IsLiteral() && r.Syntax.MaxCap() > 0 {
		var err error
		if r.groups, err = regexp.Compile(`\A(?:` + r.Syntax.String() + `)\z`); err != nil {
			c.fail(r, "has a pattern in which no delimiter can be found: %v", err)
		}
	}
	c.conditional = c.conditional || r.conditional()
}

// allows reports whether the trailing context of c lets the input end in rest.
func (c *condition) allows(rest string) bool {
	var prober dfa.Prober
	matches := func(d *dfa.DFA) bool {
		prober.Forget()
		ok, _ := prober.Matches(d, d.Starts[0].MidLine, rest, 0, false)
		return ok
	}
	return (c.followedBy == nil || matches(c.followedBy)) && (c.notFollowedBy == nil || !matches(c.notFollowedBy))
}

func isPhrase(p *cfg.Pattern) bool {
	last, _ := utf8.DecodeLastRuneInString(p.Text)
	return p.IsLiteral() && !p.Soft && p.Close == "" && p.Match == nil &&
		text.IsWordRune(last) && strings.Contains(strings.TrimSpace(p.Text), " ")
}

func (c *condition) conditional() bool { return *c != condition{} }

// trailing compiles the pattern that the named option of r was given, if any.
func (c *compiler) trailing(r *rule, option, pattern string) *dfa.DFA {
	if pattern == "" {
		return nil
	}
	flags := syntax.Perl
	if r.AnyCase && !r.IsLiteral() {
		flags |= syntax.FoldCase
	}
	re, err := syntax.Parse(pattern, flags)
	if err != nil {
		c.fail(r, "has a bad pattern for %s: %v; patterns use the syntax of package regexp", option, err)
		return nil
	}
	d, err := c.buildDFA([]dfa.Rule{{Syntax: re}}, [][]dfa.RuleID{{0}})
	flaws, flawed := errors.AsType[dfa.Flaws](err)
	switch {
	case flawed && flaws[0] == dfa.MatchesEmpty:
		c.fail(r, "has %s(%#q), which matches the empty string and so always follows; make it match at least one character", option, pattern)
	case flawed || err == nil && d.Starts[0].MidLine != d.Starts[0].LineStart:
		c.fail(r, "has an anchor in %s(%#q); remove it, and for the end of a line write NotFollowedBy(`[^\\r\\n]`)", option, pattern)
	case err != nil:
		c.fail(r, "has too large a pattern for %s: %w", option, err)
	}
	return d
}

// An attempt is one search for the longest match, as conditions see it.
type attempt struct {
	start    int
	short    bool // the window was too short to tell whether one is met
	volatile bool // one failed that could be met from another start or state
}

// fits reports whether the current attempt meets the condition of a rule, if it ends
// at src[end].
func (l *Lexer) fits(id dfa.RuleID, end int) bool {
	r := &l.prog.rules[id]
	switch {
	case r.followedBy != nil && !l.follows(r.followedBy, r.followedBy.Starts[0].MidLine, end),
		r.notFollowedBy != nil && l.follows(r.notFollowedBy, r.notFollowedBy.Starts[0].MidLine, end):
		return false
	case r.phrase && l.wordGoesOn(end), r.repeats && !l.repeatsDelimiter(r, end):
		l.attempt.volatile = true
		return false
	}
	return true
}

func (l *Lexer) follows(d *dfa.DFA, s dfa.State, i int) bool {
	matches, sure := l.prober.Matches(d, s, l.src, i, l.more)
	l.attempt.short = l.attempt.short || !sure
	return matches
}

// wordGoesOn reports whether the word before src[end] is only the start of some
// longer match, which is how a keyword of one word loses to a name.
func (l *Lexer) wordGoesOn(end int) bool {
	if end < len(l.src) && l.src[end] <= ' ' {
		return false
	}
	d, word := l.prog.dfa, strings.LastIndexByte(l.src[:end], ' ')+1
	s, stop := d.Run(d.Starts[l.mode()].MidLine, l.src[:end], word)
	return stop == end && l.follows(d, s, end)
}

func (l *Lexer) repeatsDelimiter(r *rule, end int) bool {
	match, want := l.src[l.attempt.start:end], l.modes.peek().delimiter
	switch {
	case len(match) > len(want)+maxCloser:
		return false
	case r.AnyCase:
		return strings.EqualFold(l.prog.delimiter(r, match), want)
	}
	return strings.Contains(match, want) && l.prog.delimiter(r, match) == want
}

// delimiter returns the first group of a token of r, which for a token that a closer
// or a function ends is in the opener.
func (p *Program) delimiter(r *rule, match string) string {
	if p.bytes {
		match = string(p.runes(match))
	}
	groups := r.groups.FindStringSubmatch(match)
	switch {
	case groups == nil:
		return ""
	case p.bytes:
		return p.dfa.Encode([]rune(groups[1]))
	}
	return groups[1]
}

// runes returns the characters that patterns see in s.
func (p *Program) runes(s string) []rune {
	if !p.bytes {
		return []rune(s)
	}
	runes := make([]rune, len(s))
	for i := range runes {
		runes[i] = rune(s[i])
	}
	return runes
}

// unmet is the message for a match of r up to src[end] that failed its condition.
func (l *Lexer) unmet(r *rule, end int) string {
	found, size := quote(l.src[l.pos:end]), l.charLen(end)
	switch {
	case r.repeats:
		return fmt.Sprintf("unexpected %s: the delimiter here is %s", found, quote(l.modes.peek().delimiter))
	case size == 0:
		return fmt.Sprintf("unexpected %s at the end of the input", found)
	}
	return fmt.Sprintf("unexpected %s before %s", found, quote(l.src[end:end+size]))
}
