package lua

import (
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/lexer"
)

const (
	decimal = `(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`
	hex     = `0[xX]([[:xdigit:]]+\.?[[:xdigit:]]*|\.[[:xdigit:]]+)([pP][+-]?\d+)?`

	// Lua takes all that looks like a numeral before it checks the form, so "3x"
	// and "1..2" are mistakes rather than two or three tokens.
	numeralLike = `(0[xX]([pP][+-]?|[[:xdigit:].])*|\.?\d([eE][+-]|[[:xdigit:].])*)\w*`
	stringLike  = `"([^"\\\r\n]|\\.)*"|'([^'\\\r\n]|\\.)*'`
)

func tokens(b *gram.Builder) {
	b.Keywords(strings.Fields(`and break do else elseif end false for function goto if in
		local nil not or repeat return then true until while`)...).
		Token("name", `[A-Za-z_]\w*`, lexer.Display("a name")).
		Token("number", decimal+`|`+hex, lexer.Display("a number")).
		Token("string", quoted(`"`)+`|`+quoted(`'`), lexer.Display("a string")).
		Token("longString", `\[=*\[`, lexer.Match(longBracket), lexer.Display("a string")).
		Token("shebang", `(?m)^#!`, lexer.LineComment(), lexer.Display("a #! line")).
		Skip(`[[:space:]]+`).
		Skip(`--`, lexer.LineComment()).
		Skip(`--\[=*\[`, lexer.Match(longBracket))

	// These lose every tie with the tokens above and are in no rule, so that each
	// slip is one token and one clear error.
	b.Token("badNumber", numeralLike, lexer.Display("a malformed number")).
		Token("badString", stringLike, lexer.Display("a string with a bad escape"))
}

// quoted returns the pattern of a string between the given quotes.
func quoted(quote string) string {
	const (
		escape = `\\([abfnrtv\\"']|\r\n?|\n\r?|z[[:space:]]*|x[[:xdigit:]]{2}|[01]\d\d|2[0-4]\d|25[0-5]|` +
			`u\{0*([[:xdigit:]]{1,7}|[1-7][[:xdigit:]]{7})\})`

		// An escape of fewer than three digits cannot come before a digit.
		short = `(\\\d\d?)*`
	)
	return quote + `(\d|` + short + `([^\d\\\r\n` + quote + `]|` + escape + `))*` + short + quote
}

// longBracket finds the end of a long string or comment: a closing bracket with
// as many "=" as the opener has.
func longBracket(opener, rest string) (n int, ok bool) {
	closer := "]" + strings.Repeat("=", strings.Count(opener, "=")) + "]"
	body, _, ok := strings.Cut(rest, closer)
	return len(body) + len(closer), ok
}
