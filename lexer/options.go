package lexer

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
)

func option(apply func(*cfg.Pattern)) gram.TokenOption { return opaque.Wrap[gram.TokenOption](apply) }

// IgnoreCase matches the token in any case. A pattern folds as with (?i). In a
// literal, an ASCII letter matches only its ASCII forms.
func IgnoreCase() gram.TokenOption { return option(func(p *cfg.Pattern) { p.AnyCase = true }) }

// Soft makes a literal a soft keyword, as [gram.Builder.SoftKeywords] does.
func Soft() gram.TokenOption { return option(func(p *cfg.Pattern) { p.Soft = true }) }

// Display sets what messages call the token, such as "a number".
func Display(name string) gram.TokenOption { return option(func(p *cfg.Pattern) { p.Display = name }) }

// Contextual matches the token only where the parser can take it. Elsewhere the
// next best match wins, even a shorter one: ">" for ">>", or "/" for a regular
// expression. If nothing else matches, the token stands and the parser reports it.
func Contextual() gram.TokenOption { return option(func(p *cfg.Pattern) { p.Contextual = true }) }

// FollowedBy matches the token only if the text after it starts with a match of
// pattern. That text is no part of the token and does not add to its length.
// Elsewhere the next best match wins, even a shorter one.
func FollowedBy(pattern string) gram.TokenOption {
	return trailing("FollowedBy", pattern, func(p *cfg.Pattern) *string { return &p.FollowedBy })
}

// NotFollowedBy is like [FollowedBy], but the text after the token must not start
// with a match of pattern. The end of the input never does.
func NotFollowedBy(pattern string) gram.TokenOption {
	return trailing("NotFollowedBy", pattern, func(p *cfg.Pattern) *string { return &p.NotFollowedBy })
}

func trailing(name, pattern string, field func(*cfg.Pattern) *string) gram.TokenOption {
	return option(func(p *cfg.Pattern) {
		switch {
		case pattern == "":
			p.Misuse = "has " + name + " with an empty pattern; give one"
		case *field(p) != "":
			p.Misuse = "has " + name + " twice; join the patterns with |"
		}
		*field(p) = pattern
	})
}

// DefaultMode is the mode that input starts in, and that of a token without [In].
const DefaultMode = "default"

// In matches the token only in the given modes. To give a token another pattern
// or other options in another mode, declare it again.
func In(modes ...string) gram.TokenOption {
	modes = slices.Clone(modes)
	return option(func(p *cfg.Pattern) {
		if len(modes) == 0 || slices.Contains(modes, "") {
			p.Misuse = "has In without the name of a mode; give one, or lexer.DefaultMode"
			return
		}
		p.Modes = append(p.Modes, modes...)
	})
}

// Push enters a mode after the token. With [Pop], it replaces the current mode.
func Push(mode string) gram.TokenOption {
	return option(func(p *cfg.Pattern) {
		switch {
		case mode == "":
			p.Misuse = "has Push without the name of a mode; give one, or lexer.DefaultMode"
		case p.Push != "":
			p.Misuse = "has Push twice; remove one"
		}
		p.Push = mode
	})
}

// Pop returns, after the token, to the mode before the last [Push]. If there is
// none, the token is a syntax error.
func Pop() gram.TokenOption { return option(func(p *cfg.Pattern) { p.Pop = true }) }

// Delimiter lets the token that enters a mode choose the one that leaves it, as in
// a heredoc. With [Push], the text of the pattern's first group is the delimiter of
// the new mode. With [Pop], or with neither, the token matches only if that group
// repeats the delimiter of the current mode.
func Delimiter() gram.TokenOption { return option(func(p *cfg.Pattern) { p.Delimiter = true }) }

// Match lets a function find the end of a token that no pattern can, such as a
// heredoc. The pattern matches only the opener, and competes with other tokens by
// that length. fn gets the opener and the input after it. It returns how many
// bytes of rest belong to the token, or false if the token is not closed.
//
// fn must depend on its arguments alone, since it may be called concurrently, and
// more than once for a token. From a reader, rest is only as much as has been
// read: fn is asked again with more until it leaves 1,024 bytes over or the input
// ends. [Eager] stops that.
func Match(fn func(opener, rest string) (n int, ok bool)) gram.TokenOption {
	return ending(fn != nil, "has Match with a nil function; give it one", func(p *cfg.Pattern) { p.Match = fn })
}

// Eager promises that once the function of [Match] has found the end of its token,
// no more input could change that, as when the opener gives the length. A reader is
// then not waited on for anything past the token.
func Eager() gram.TokenOption { return option(func(p *cfg.Pattern) { p.Eager = true }) }

// LineComment runs the token from its pattern to the end of the line, whichever
// of "\n", "\r\n" and "\r" ends it, or of the input. The line ending is left out.
func LineComment() gram.TokenOption { return until(cfg.LineEnd, func(*cfg.Pattern) {}) }

// BlockComment runs the token from its pattern through the next closer, which is
// plain text. Without one, the error is at the opener and says "not closed".
func BlockComment(closer string) gram.TokenOption { return until(closer, func(*cfg.Pattern) {}) }

// NestedComment is like [BlockComment], but each repetition of the opener's text
// inside the token needs a closer of its own.
func NestedComment(closer string) gram.TokenOption {
	return until(closer, func(p *cfg.Pattern) { p.Nests = true })
}

// Quoted runs the token from its pattern through the next closer on the same line.
// Without one, the error is at the opener and says "not closed". escape, unless
// 0, hides the character or line ending after it. If escape is the closer itself,
// a doubled closer does not close, as in SQL.
func Quoted(closer string, escape rune) gram.TokenOption {
	return until(closer, func(p *cfg.Pattern) { p.Escape, p.OneLine = escape, true })
}

// QuotedLines is like [Quoted], but the token may span lines.
func QuotedLines(closer string, escape rune) gram.TokenOption {
	return until(closer, func(p *cfg.Pattern) { p.Escape = escape })
}

func until(closer string, apply func(*cfg.Pattern)) gram.TokenOption {
	return ending(closer != "", "has an empty closer; give the text that ends it", func(p *cfg.Pattern) {
		p.Close = closer
		apply(p)
	})
}

// ending returns one of the options that say where a token ends, of which a token
// may have only one. Unless valid, it reports the misuse instead.
func ending(valid bool, misuse string, apply func(*cfg.Pattern)) gram.TokenOption {
	return option(func(p *cfg.Pattern) {
		switch {
		case !valid:
			p.Misuse = misuse
		case p.Close != "" || p.Match != nil:
			p.Misuse = "has two options that say where it ends; remove one"
		default:
			apply(p)
		}
	})
}
