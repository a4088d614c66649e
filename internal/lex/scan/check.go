package scan

import (
	"errors"
	"fmt"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// fail reports a mistake in r, in a message that goes on from r's name.
func (c *compiler) fail(r *rule, format string, args ...any) {
	c.problems = append(c.problems, r.Origin.Problemf("%s %w", c.describe(r), fmt.Errorf(format, args...)))
}

// describe names r for the author of the grammar.
func (p *Program) describe(r *rule) string {
	switch {
	case r.Sym == cfg.NoSym:
		return fmt.Sprintf("the Skip pattern %#q", r.Text)
	case r.IsLiteral():
		return fmt.Sprintf("literal %q", r.Text)
	}
	return fmt.Sprintf("token %q", p.symbols[r.Sym].Name)
}

func (c *compiler) checkOptions() {
	for i := range c.rules {
		if msg := c.misuse(&c.rules[i]); msg != "" {
			c.fail(&c.rules[i], "%s", msg)
		}
	}
}

func (c *compiler) misuse(r *rule) string {
	switch {
	case r.Misuse != "":
		return r.Misuse
	case !c.bytes && (r.IsLiteral() && !utf8.ValidString(r.Text) || !utf8.ValidString(r.Close)), !utf8.ValidRune(r.Escape):
		return "is not valid UTF-8; tokens are matched by character unless the grammar declares Bytes"
	case c.bytes && r.Escape >= utf8.RuneSelf:
		return "has an escape outside ASCII, in a grammar of Bytes; match it with a pattern instead"
	case r.Delimiter && (r.IsLiteral() || r.Syntax.MaxCap() == 0):
		return "has Delimiter but no group; declare it with Token, and put the delimiter in parentheses, as in `<<(\\w+)`"
	case r.Delimiter && c.antlr:
		return "has Delimiter, but under ANTLR's rules a group is a call; end the token with a match function instead"
	case r.recursive != nil && r.conditional():
		return "calls itself, so it cannot have trailing context; remove that"
	case r.Eager && r.Match == nil:
		return "is Eager, which is for a match function; give it Match, or remove Eager"
	case r.More && r.Sym != cfg.NoSym:
		return "cannot have more, which is for text that starts another token; declare it with %skip"
	case r.Soft && !r.IsLiteral():
		return "cannot be Soft, which is for keywords; use Contextual"
	case r.Soft && !r.plain():
		return "is Soft, so it cannot also be Contextual, have trailing context, change the mode or open a longer token; remove one option"
	case r.Contextual && r.Sym == cfg.NoSym:
		return "cannot be Contextual, since the parser never takes skipped text; use modes"
	case r.Close != "" && r.Match != nil:
		return "has both a closer and a match function; remove one"
	case r.Close == "" && (r.Nests || r.Escape != 0 || r.OneLine):
		return "nests, has an escape or keeps to one line, but has no closer; give it one"
	case r.Nests && (r.Close == cfg.LineEnd || r.Close == r.Text):
		return "cannot nest, since its closer does not pair with its opener; use BlockComment"
	}
	return ""
}

func (c *compiler) reportFlaws(flaws dfa.Flaws) {
	for i, flaw := range flaws {
		switch r := &c.rules[i]; flaw {
		case dfa.MatchesEmpty:
			c.fail(r, "can match the empty string; make it match at least one character, as with + for *, and use Opt where it may be absent")
		case dfa.HasAnchor:
			c.fail(r, `has an anchor other than a leading (?m)^; remove any ^, $, \A, \z, \b and \B, since a token starts where the last one ended and the longest match wins`)
		}
	}
}

// alone compiles one rule by itself.
func (c *compiler) alone(id dfa.RuleID) (*dfa.DFA, error) {
	return c.buildDFA(c.sources[id:id+1], [][]dfa.RuleID{{0}})
}

// blame adds to a limit error the first of the patterns that passes a limit by
// itself. It tries only a few, as each may take as long as the whole did.
func (c *compiler) blame(err error) error {
	const tries = 3
	suspects := make([]dfa.RuleID, len(c.rules))
	sizes := make([]int, len(c.rules))
	for i, r := range c.rules {
		suspects[i], sizes[i] = dfa.RuleID(i), len(r.Text)
		if !r.IsLiteral() {
			sizes[i] = unrolledSize(r.Syntax)
		}
	}
	slices.SortStableFunc(suspects, func(a, b dfa.RuleID) int { return sizes[b] - sizes[a] })
	for _, id := range suspects[:min(tries, len(suspects))] {
		if _, own := c.alone(id); errors.Is(own, limit.Err) {
			return c.rules[id].Origin.Problemf("%s: %w", c.describe(&c.rules[id]), own)
		}
	}
	return err
}

func unrolledSize(re *syntax.Regexp) int {
	size := 1
	if re.Op == syntax.OpLiteral {
		size = len(re.Rune)
	}
	for _, sub := range re.Sub {
		size += unrolledSize(sub)
	}
	if re.Op == syntax.OpRepeat {
		size *= max(re.Min, re.Max, 1)
	}
	return size
}

// wins says of each rule whether some text is a match of it.
func (c *compiler) wins() []bool {
	wins := make([]bool, len(c.rules))
	for _, winners := range c.dfa.Winners {
		for _, id := range winners {
			wins[id] = true
		}
	}
	return wins
}

// checkWinners reports the rules that no text is a match of.
func (c *compiler) checkWinners() {
	const most = 20 // each takes a compilation
	for id, ok := range c.wins() {
		if !ok && !c.antlr && !c.rules[id].implicit && len(c.problems) < most {
			c.reportLoser(dfa.RuleID(id))
		}
	}
}

// rival returns a text that a rule matches, and the rule that wins it, or nil if there is no such text.
func (c *compiler) rival(id dfa.RuleID) (sample string, winner *rule, err error) {
	d, err := c.alone(id)
	if err != nil || len(d.Winners) == 1 {
		return "", nil, err
	}
	sample = d.Samples(d.Starts[0].LineStart)[1]
	s, _ := c.dfa.Run(c.dfa.Starts[c.home(id)].LineStart, sample, 0)
	winners := c.dfa.Winners[c.dfa.Labels[s]]
	return sample, &c.rules[winners[len(winners)-1]], nil
}

func (c *compiler) reportLoser(id dfa.RuleID) {
	r := &c.rules[id]
	sample, w, err := c.rival(id)
	if err != nil {
		c.problems = append(c.problems, err)
		return
	}
	if w == nil {
		c.fail(r, "matches no text at all; correct its pattern")
		return
	}
	fix := "declare it first if it is the narrower, or else remove it"
	switch {
	case r.Sym == cfg.NoSym && w.Sym == cfg.NoSym && r.plain() && w.plain():
		return // the text is skipped all the same
	case r.conditional() && !w.IsLiteral():
		fix = "declare it first, so that the other gets what its context leaves"
	case w.IsLiteral() || r.Text == w.Text:
		fix = "remove one, or tell them apart by their text, by modes or with Contextual"
	}
	c.fail(r, "never wins: all that it matches goes to another, as %s goes to %s (%s); %s", quote(sample), c.describe(w), w.Origin, fix)
}

// addFallbacks finds the runner-up of each soft keyword. It must be the same
// token in every spelling and mode, since the parser sees only the keyword.
func (c *compiler) addFallbacks() {
	if !slices.ContainsFunc(c.rules, func(r rule) bool { return r.Soft }) {
		return
	}
	c.fallbacks = slices.Repeat([]cfg.Sym{cfg.NoSym}, len(c.symbols))
	failed := make([]bool, len(c.symbols))
	for label, winners := range c.dfa.Winners {
		for i, id := range winners {
			if r := &c.rules[id]; r.Soft && !failed[r.Sym] {
				if msg := c.addFallback(r, winners[i+1:]); msg != "" {
					c.fail(r, "is a soft keyword, but %s "+msg, quote(c.spelling(id, dfa.Label(label))))
					failed[r.Sym] = true
				}
			}
		}
	}
}

// addFallback returns what is wrong with the text that has these runners-up.
func (c *compiler) addFallback(keyword *rule, rest []dfa.RuleID) string {
	if len(rest) == 0 || c.rules[rest[0]].Sym == cfg.NoSym || c.rules[rest[0]].IsLiteral() {
		return "goes to no token's pattern for it to fall back on; widen the pattern for names, or declare it with Keywords"
	}
	next := &c.rules[rest[0]]
	switch old := c.fallbacks[keyword.Sym]; {
	case next.conditional():
		return "would fall back on a token with trailing context or a delimiter; use Contextual instead"
	case next.opens() || next.Pop || next.Push != "":
		return "would fall back on a token that changes the mode or opens a longer one; use Contextual instead"
	case old != cfg.NoSym && old != next.Sym:
		return "falls back on another token than it does in some other case or mode; use Contextual instead"
	}
	c.fallbacks[keyword.Sym] = next.Sym
	return ""
}

// spelling returns a text of a literal that leads to the given label.
func (c *compiler) spelling(id dfa.RuleID, label dfa.Label) string {
	const most = 20 // each takes a search
	if r := &c.rules[id]; r.AnyCase && len(c.problems) < most {
		if sample := c.dfa.Samples(c.dfa.Starts[c.home(id)].LineStart)[label]; sample != "" {
			return sample
		}
	}
	return c.rules[id].Text
}
