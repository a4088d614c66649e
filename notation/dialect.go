package notation

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A Dialect is a notation for grammars.
type Dialect string

// The dialects that this package reads.
const (
	Gram  Dialect = "gram"
	Yacc  Dialect = "yacc"  // and Bison, and goyacc
	ANTLR Dialect = "antlr" // version 4
	ABNF  Dialect = "abnf"  // RFC 5234 and RFC 7405
	EBNF  Dialect = "ebnf"  // of the Go specification; given to [As], whichever EBNF the text is in
	W3C   Dialect = "w3c"   // the EBNF of the XML specification
	ISO   Dialect = "iso"   // the EBNF of ISO 14977
)

// A dialectInfo says how to know a dialect.
type dialectInfo struct {
	dialect    Dialect
	title      string
	extensions []string
	sign       func() *regexp.Regexp // matches what the dialects listed after it seldom hold
}

func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

const (
	lineStart = `(^\x{FEFF}?|[\r\n])[ \t]*`
	lineEnd   = `[ \t]*([\r\n]|$)`

	// plainLine matches part of a line, up to a point outside strings and comments.
	plainLine = `([^"'\x60\r\n/;#]|"[^"\r\n]*"|'[^'\r\n]*')*`
)

// dialects lists the ones that are only recognised, too, so that a file in one
// is refused by name.
var dialects = []dialectInfo{
	{"tree-sitter", "a tree-sitter grammar", nil, pattern(`(module\.exports\s*=|export\s+default)\s*grammar\s*\(|"type"\s*:\s*"(SEQ|CHOICE|SYMBOL)"`)},
	{Yacc, "yacc", []string{".y", ".yy", ".ypp", ".yacc"}, pattern(lineStart + `%%`)},
	{ANTLR, "ANTLR", []string{".g4"}, pattern(lineStart + `((lexer|parser)\s+)?grammar\s+[\pL_][\pL\pN_]*\s*;`)},
	{"lemon", "a Lemon grammar", []string{".lemon"}, pattern(lineStart + `[a-z]\w*(\(\w+\))?[ \t]*::=[\w ()|]*\.[ \t]*[\[{]`)},
	{"peg", "a PEG (parsing expression grammar)", []string{".peg", ".pegjs", ".peggy", ".pest", ".leg"}, pattern(lineStart +
		`\w+([ \t]+"[^"\r\n]*")?\s*(<-|←|⟵|=\s*[_@$]\{|=\s*\{` + plainLine + `~)|` + lineStart + `\w+\[[\w*]+\]( \(memo\))?:`)},
	{"lark", "a Lark grammar", []string{".lark"}, pattern(lineStart + `(%import[ \t]+[\w.]+|%ignore[ \t]|\?[a-z_]+[ \t]*:|start[ \t]*:[^:=;\r\n][^;]*$)`)},
	{W3C, "W3C EBNF", []string{".ebnf"}, pattern(lineStart + `(\[\w+\]\s*[\pL_][\pL\pN_.-]*\s*::=|[\pL_][\pL\pN_.-]*\s*::=` + plainLine + `(#x[[:xdigit:]]|\[\^|\[\w-\w|['")][*+?]))`)},
	{ISO, "ISO 14977 EBNF", []string{".ebnf"}, pattern(lineStart + `(\(\*\s|\pL[\pL\pN_ -]*=[ \t]*(\w+|"[^"\r\n]*"|'[^'\r\n]*')[ \t]*,` + plainLine + `;)`)},
	{ABNF, "ABNF", []string{".abnf"}, pattern(lineStart + `[A-Za-z][A-Za-z0-9-]*[ \t]*=(/|` + plainLine + `(%[xdb][[:xdigit:]]+\b|%[si]"| / |[ (\[][0-9]*\*[0-9]*[A-Za-z("\[]|\b(ALPHA|DIGIT|CRLF)\b))`)},
	{EBNF, "EBNF", []string{".ebnf", ".html"}, pattern(lineStart + `[\pL_][\pL\pN_]*\s*=[^\r\n]*\.` + lineEnd + `|<pre class="ebnf">`)},
	{Gram, "the .gram form", []string{".gram"}, pattern(lineStart + `%(gram|token|skip)\b`)},
}

func (d Dialect) info() dialectInfo {
	for _, info := range dialects {
		if info.dialect == d {
			return info
		}
	}
	return dialectInfo{}
}

func (d Dialect) title() string { return d.info().title }

func (d Dialect) refusal() string {
	const known = ".gram, yacc, ANTLR 4, ABNF or EBNF"
	if d.title() == "" {
		return fmt.Sprintf("there is no dialect %q; choose %s", d, known)
	}
	return fmt.Sprintf("this looks like %s, which gram does not read; rewrite it in %s", d.title(), known)
}

// Detect returns the dialect of a file, by its extension and else by its
// content. The kinds of EBNF share an extension, and are told apart by content.
// The result may name a dialect that [Read] refuses, such as "peg".
func Detect(filename, src string) Dialect {
	s, err := newSource(filename, src, nil)
	if err != nil {
		return detect(filename, "")
	}
	return detect(filename, s.text)
}

func detect(filename, text string) Dialect {
	switch d := byExtension(filename); {
	case d == EBNF:
		return kindOfEBNF(text)
	case d != "":
		return d
	case isRFC(text) && !accepts(Parse, text):
		return ABNF
	case hasSign(Yacc, text):
		return Yacc
	}
	seen := bySigns(text)
	if seen == "" || seen == Gram || accepts(Parse, text) { // a sign may be in a comment
		return Gram
	}
	if hasSign(EBNF, text) && accepts(ParseEBNF, text) {
		return EBNF
	}
	return seen
}

func byExtension(filename string) Dialect {
	extension := strings.ToLower(filepath.Ext(filename))
	for _, info := range slices.Backward(dialects) {
		if slices.Contains(info.extensions, extension) {
			return info.dialect
		}
	}
	return ""
}

func bySigns(text string) Dialect {
	for _, info := range dialects {
		if hasSign(info.dialect, text) {
			return info.dialect
		}
	}
	return ""
}

func hasSign(d Dialect, text string) bool {
	const enough = 1 << 20 // bytes; yacc's %% can come after a long prologue
	if d != Yacc && d != EBNF {
		text = text[:min(len(text), enough)]
	}
	return d.info().sign().MatchString(text)
}

func accepts[G any](read func(string, string, ...Option) (G, error), text string) bool {
	_, err := read("", text, Match("", func(_, _ string) (int, bool) { return 0, false }))
	return err == nil
}

var ebnfToken = pattern(`(?s)/\*.*?\*/|(//|# )[^\r\n]*|"(\\.|[^"\\\r\n])*"|'[^'\r\n]*'|\x60[^\x60]*\x60|\(\*|::=|[,;]`)

// kindOfEBNF goes by the first mark outside strings and comments that the EBNF of
// the Go specification lacks.
func kindOfEBNF(text string) Dialect {
	if strings.Contains(text, `<pre class="ebnf">`) {
		return EBNF
	}
	marks := map[string]Dialect{"::=": W3C, "(*": ISO, ",": ISO, ";": ISO}
	var kind Dialect
	for kind == "" {
		m := ebnfToken().FindStringIndex(text)
		if m == nil {
			break
		}
		kind, text = marks[text[m[0]:m[1]]], text[m[1]:]
	}
	return cmp.Or(kind, EBNF)
}
