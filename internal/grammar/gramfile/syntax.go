// Package gramfile holds the syntax of .gram files, which their reader, their
// formatter and their language server share.
package gramfile

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
)

// The patterns of the tokens.
const (
	WordPattern   = `[\pL\pM\pN_]+(-[\pL\pM\pN_]+)*['′’]*`
	AnglePattern  = `<[^\x00-@\[-\x60{-\x7f]([^<>|"\r\n]*[^<>|"\s])?>|⟨[^⟨⟩\r\n]+⟩`
	quotedPattern = `"([^"\\\r\n]|\\[^\r\n])*"`
	namePattern   = `(` + WordPattern + `|` + AnglePattern + `|\$` + quotedPattern + `)`
	stringPattern = quotedPattern + `|'([^'\\\r\n]|\\[^\r\n])*'|\x60[^\x60]*\x60|“[^”\r\n]*”|‘[^’\r\n]*’`
	markPattern   = `[^\P{P}"'“‘]|[^\P{S}\x60]|\|\|`
	ArrowPattern  = `(--?>|→|⟶|::=)`
	blankPattern  = `[\t\v\f\p{Zs}]`
	linePattern   = `(?m)^` + blankPattern + `*`
	headPattern   = linePattern + namePattern + `[\s\p{Zs}]*`
)

// OperatorMarks are operators after "=", and terminals after an arrow.
var OperatorMarks = []string{"(", ")", "[", "]", "{", "}", "?", "*", "+"}

// Assocs has the directives that declare a precedence level.
var Assocs = map[string]cfg.Assoc{"%left": cfg.Left, "%right": cfg.Right, "%nonassoc": cfg.NonAssoc, "%precedence": cfg.NoAssoc}

// CallOperators has the operators that are written as calls.
var CallOperators = map[string]cfg.Operator{"%list": cfg.List, "%trailinglist": cfg.TrailingList, "%oneof": cfg.OneOf}

// Directives lists every directive, and listDirectives those that take a list of symbols.
var (
	listDirectives = slices.Concat(slices.Sorted(maps.Keys(Assocs)), []string{
		"%keywords", "%softkeywords", "%terminals", "%indentation", "%terminator", "%joinlines", "%inherit",
		"%start", "%greedy", "%sync", "%inline", "%collapse", "%scopes",
	})
	Directives = slices.Concat(listDirectives, slices.Sorted(maps.Keys(CallOperators)), []string{
		"%gram", "%token", "%skip", "%literal", "%ignorecase", "%bytes", "%ordered", "%antlrlexer", "%display", "%message",
		"%as", "%node", "%prec", "%mistake", "%prefer", "%empty", "%error", "%defines", "%uses",
	})
)

// Grammar returns the grammar of the .gram form. A rule needs no terminator
// because its name and sign are one token, which only matches first on a line.
var Grammar = sync.OnceValue(func() *gram.Grammar {
	text := gram.OneOf("name", "string")
	symbol := gram.OneOf("name", "string", "mark", OperatorMarks, ",", ":", ";", "@")
	options := gram.Many("Option")
	return gram.New().
		Token("head", headPattern+`=`, lexer.Display("a rule")).
		Token("arrowHead", headPattern+ArrowPattern, lexer.Display("a rule")).
		Token("arrow", linePattern+ArrowPattern, lexer.Display("an arrow")).
		Token("bar", `[|∣]`, lexer.Display(`"|"`)).
		Token("name", namePattern, lexer.Display("a name")).
		Token("string", stringPattern, lexer.Display("a string")).
		Token("mark", markPattern, lexer.Display("punctuation")).
		Token("directive", `%[a-z][a-zA-Z-]*`).
		Keywords(Directives...).
		Skip(blankPattern+`+|[\r\n]+|\x{FEFF}`).
		Skip(`//[^\r\n]*`).
		Skip(linePattern+`#[^\r\n]*`).
		Skip(`/\*`, lexer.BlockComment("*/"), lexer.Display("comment")).
		Rule("File").Is(gram.Many(gram.OneOf("Declaration", "Rule", "ArrowRule"))).
		Rule("Declaration").Display("a declaration").
		Is("%gram", "name").
		Or("%token", "name", "string", options).
		Or("%skip", "string", options).
		Or("%literal", "string", options).
		Or(gram.OneOf("%ignorecase", "%bytes", "%ordered", "%antlrlexer")).
		Or(gram.OneOf("%display", "%message"), text, "string").
		Or(gram.OneOf(listDirectives), gram.Some(symbol)).
		Or("%defines", "name", gram.Some("Path")).
		Or("%uses", gram.Some("Path")).
		Rule("Path").Display("a field").Is(text, gram.Opt("mark", text)).
		Rule("Option").Display("an option").Is("name", gram.Opt("(", gram.List(text, ","), ")")).
		Rule("Note").Display("a directive such as %as").Is(gram.OneOf("%as", "%node", "%prec", "%mistake"), gram.OneOf(text, "mark", "+", "*")).Or("%prefer").
		Rule("ArrowRule").Display("a rule").Is("arrowHead", gram.List("ArrowAlt", gram.OneOf("bar", "arrow"))).
		Rule("ArrowAlt").Display("a symbol").Is(gram.Many(gram.OneOf(symbol, "%empty", "%error")), gram.Many("Note")).
		Rule("Rule").Display("a rule").Is("head", gram.Opt("bar"), gram.List("Alt", "bar"), gram.Opt(";")).
		Rule("Alt").Display("a symbol").Is("Sequence", gram.Many("Note")).
		Rule("Sequence").Display("a symbol").Is(gram.Some("Item")).
		Rule("Item").Display("a symbol").Is("Repeat").Or(text, ":", "Repeat").As("field").
		Rule("Repeat").Display("a symbol").Is("Primary", gram.Opt(gram.OneOf("?", "*", "+"))).
		Rule("Primary").Display("a symbol").
		Is(gram.OneOf(text, "%empty", "%error")).
		Or("@", text).As("action").
		Or("(", gram.Opt("Choice"), ")").As("group").
		Or("[", "Choice", "]").As("option").
		Or("{", "Choice", "}").As("many").
		Or(gram.OneOf("%list", "%trailinglist"), "(", "Sequence", ",", "Sequence", ")").As("call").
		Or("%oneof", "(", gram.List("Sequence", ","), ")").As("call").
		Rule("Choice").Display("a symbol").Is(gram.List("Sequence", "bar")).
		Inline("Choice").Collapse("Item", "Repeat", "Primary").
		MustBuild()
})

// Parser returns the parser of [Grammar].
var Parser = sync.OnceValues(func() (*lr.Parser, error) { return lr.New(Grammar(), lr.LALR) })

var sign = regexp.MustCompile(`[\s\p{Zs}]*(=|` + ArrowPattern + `)$`)

// SplitHead returns the name and the sign in the token that starts a rule, and
// the offset of the name in it.
func SplitHead(head string) (name, arrow string, offset int) {
	rest := strings.TrimLeftFunc(head, unicode.IsSpace)
	m := sign.FindStringSubmatchIndex(rest)
	if m == nil { // recovery inserted the token
		return "", "", 0
	}
	return rest[:m[0]], rest[m[2]:m[3]], len(head) - len(rest)
}
