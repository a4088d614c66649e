package notation

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lexer"
)

// The options of package lexer, by the arguments that they take. The .gram form
// spells each in lower case. The options in and match are not among these.
var (
	plainOptions = map[string]func() gram.TokenOption{
		"ignorecase": lexer.IgnoreCase, "soft": lexer.Soft, "contextual": lexer.Contextual,
		"pop": lexer.Pop, "linecomment": lexer.LineComment, "delimiter": lexer.Delimiter, "eager": lexer.Eager,
	}
	textOptions = map[string]func(string) gram.TokenOption{
		"display": lexer.Display, "push": lexer.Push, "followedby": lexer.FollowedBy, "notfollowedby": lexer.NotFollowedBy,
		"blockcomment": lexer.BlockComment, "nestedcomment": lexer.NestedComment,
	}
	quoteOptions = map[string]func(string, rune) gram.TokenOption{
		"quoted": lexer.Quoted, "quotedlines": lexer.QuotedLines,
	}
)

func (r *gramReader) pattern(source string, opts []gram.Node) cfg.Pattern {
	p := cfg.Pattern{Text: source}
	for _, opt := range opts {
		var args []string
		parts := children(opt)
		for i := 2; i < len(parts); i += 2 { // name ( arg , arg )
			args = append(args, r.word(parts[i]).text)
		}
		if r.antlrOption(&p, parts[0].Text(), args) {
			continue
		}
		if apply := opaque.Get(r.option(parts[0].Text(), args, offset(opt))); apply != nil {
			apply(&p)
		}
		if p.Misuse != "" {
			r.fail(offset(opt), "this token %s", p.Misuse)
			break
		}
	}
	return p
}

// antlrOption applies an option that only %antlrlexer has, and reports whether it is one.
func (r *gramReader) antlrOption(p *cfg.Pattern, name string, args []string) bool {
	switch {
	case !r.ANTLRLexer || len(args) > 0:
		return false
	case name == "more":
		p.More = true
	case name == "pop" && p.Pop:
		p.ExtraPops++
	default:
		return false
	}
	return true
}

func (r *gramReader) option(name string, args []string, at int) gram.TokenOption {
	switch n := len(args); {
	case name == "in" && n > 0:
		return lexer.In(args...)
	case name == "match" && n == 1:
		return r.match(args[0], at)
	case plainOptions[name] != nil && n == 0:
		return plainOptions[name]()
	case textOptions[name] != nil && n == 1:
		return textOptions[name](args[0])
	case quoteOptions[name] != nil && n == 1:
		return quoteOptions[name](args[0], 0)
	case quoteOptions[name] != nil && n == 2 && utf8.RuneCountInString(args[1]) == 1:
		return quoteOptions[name](args[0], []rune(args[1])[0])
	case name == "in":
		r.fail(at, "option in takes the names of modes, as in in(default, text)")
	case plainOptions[name] != nil:
		r.fail(at, "option %s takes no argument", name)
	case textOptions[name] != nil, name == "match":
		r.fail(at, `option %s takes one argument, as in %[1]s("...")`, name)
	case quoteOptions[name] != nil:
		r.fail(at, `option %s takes the closer and, if there is one, the escape character, as in %[1]s("'", "\\")`, name)
	default:
		names := slices.AppendSeq([]string{"in", "match"}, maps.Keys(plainOptions))
		names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(textOptions)), maps.Keys(quoteOptions))
		slices.Sort(names)
		r.fail(at, "unknown option %s; %suse one of %s", name, r.suggest(name, names), text.List(names, "or"))
	}
	return gram.TokenOption{}
}

func (r *gramReader) match(name string, at int) gram.TokenOption {
	for _, key := range []string{name, ""} {
		if fn := r.matches[key]; fn != nil {
			return lexer.Match(fn)
		}
	}
	r.fail(at, "a Go function ends this token; supply it with the option notation.Match(%q, fn)", name)
	return gram.TokenOption{}
}

// formatOptions returns the options of p, each after a blank. funcName is the name
// under which its match function is to be supplied.
func formatOptions(p *cfg.Pattern, funcName string) string {
	var b strings.Builder
	add := func(applies bool, name string, args ...string) {
		if applies {
			b.WriteString(" " + name)
		}
		if applies && len(args) > 0 {
			b.WriteString("(" + strings.Join(lists.Map(args, formatText), ", ") + ")")
		}
	}
	add(p.AnyCase, "ignorecase")
	add(p.Soft, "soft")
	add(p.Contextual, "contextual")
	add(p.FollowedBy != "", "followedby("+text.Backquote(p.FollowedBy)+")")
	add(p.NotFollowedBy != "", "notfollowedby("+text.Backquote(p.NotFollowedBy)+")")
	add(len(p.Modes) > 0, "in", p.Modes...)
	add(p.More, "more")
	add(p.Pop, "pop"+strings.Repeat(" pop", p.ExtraPops))
	add(p.Push != "", "push", p.Push)
	add(p.Delimiter, "delimiter")
	add(p.Match != nil, "match", funcName)
	add(p.Eager, "eager")
	quote := []string{p.Close}
	if p.Escape != 0 {
		quote = append(quote, string(p.Escape))
	}
	switch {
	case p.OneLine:
		add(true, "quoted", quote...)
	case p.Escape != 0:
		add(true, "quotedlines", quote...)
	case p.Nests:
		add(true, "nestedcomment", p.Close)
	case p.Close == cfg.LineEnd:
		add(true, "linecomment")
	case p.Close != "":
		add(true, "blockcomment", p.Close)
	}
	if p.Display != "" {
		b.WriteString(" display(" + strconv.Quote(p.Display) + ")")
	}
	return b.String()
}
