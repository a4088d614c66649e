package gram

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// Terminator makes the lexer supply a terminal at the end of each line whose last
// token is one of after, as Go supplies semicolons. With no after, any token but
// the terminal itself will do. A line ends at skipped text that holds a line
// ending, a comment included, and at the end of the input.
//
// The terminal may also be written out, if it is a literal or has a pattern. A token
// that was supplied has no text. A second call adds to after.
func (b *Builder) Terminator(terminal string, after ...string) *Builder {
	var names []spec.Name
	b.list(&names, append([]string{terminal}, after...), caller())
	b.spec.Terminators = append(b.spec.Terminators, names)
	return b
}

// JoinLines names pairs of brackets, as in JoinLines("(", ")", "[", "]"), inside
// which no [Builder.Terminator] is supplied. The innermost bracket decides, so
// lines end again in braces inside those parentheses.
func (b *Builder) JoinLines(opener, closer string, more ...string) *Builder {
	var names []spec.Name
	b.list(&names, append([]string{opener, closer}, more...), caller())
	b.spec.Joined = append(b.spec.Joined, names)
	return b
}

// Inherit gives a lexer mode all that matches in another, except for the terminals
// that the mode declares itself.
func (b *Builder) Inherit(mode, from string) *Builder {
	b.spec.Inherits = append(b.spec.Inherits, cfg.Inherit{Mode: mode, From: from, Origin: caller()})
	return b
}

// Bytes makes the input bytes instead of UTF-8. In a pattern each byte is the
// character with its value, so `\xFF[\x80-\xBF]*` matches by value. A literal matches
// the bytes of its string. A byte order mark means nothing.
func (b *Builder) Bytes() *Builder {
	b.spec.Bytes = true
	return b
}
