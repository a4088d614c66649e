package notation

import (
	"maps"
	"slices"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
)

// version is the version of the .gram form that this package reads and writes.
const version = 1

const (
	wordPattern   = `[\pL\pM\pN_]+(-[\pL\pM\pN_]+)*['′’]*`
	anglePattern  = `<[^\x00-@\[-\x60{-\x7f]([^<>|"\r\n]*[^<>|"\s])?>|⟨[^⟨⟩\r\n]+⟩`
	quotedPattern = `"([^"\\\r\n]|\\[^\r\n])*"`
	namePattern   = `(` + wordPattern + `|` + anglePattern + `|\$` + quotedPattern + `)`
	stringPattern = quotedPattern + `|'([^'\\\r\n]|\\[^\r\n])*'|\x60[^\x60]*\x60|“[^”\r\n]*”|‘[^’\r\n]*’`
	markPattern   = `[^\P{P}"'“‘]|[^\P{S}\x60]|\|\|`
	arrowPattern  = `(--?>|→|⟶|::=)`
	blankPattern  = `[\t\v\f\p{Zs}]`
	linePattern   = `(?m)^` + blankPattern + `*`
	headPattern   = linePattern + namePattern + `[\s\p{Zs}]*`
)

// operatorMarks are operators after "=", and terminals after an arrow.
var operatorMarks = []string{"(", ")", "[", "]", "{", "}", "?", "*", "+"}

var assocs = map[string]cfg.Assoc{"%left": cfg.Left, "%right": cfg.Right, "%nonassoc": cfg.NonAssoc, "%precedence": cfg.NoAssoc}

var callOperators = map[string]cfg.Operator{"%list": cfg.List, "%trailinglist": cfg.TrailingList, "%oneof": cfg.OneOf}

var (
	listDirectives = slices.Concat(slices.Sorted(maps.Keys(assocs)), []string{
		"%keywords", "%softkeywords", "%terminals", "%indentation", "%start", "%greedy", "%sync", "%inline", "%collapse",
	})
	directives = slices.Concat(listDirectives, slices.Sorted(maps.Keys(callOperators)), []string{
		"%gram", "%token", "%skip", "%literal", "%ignorecase", "%ordered", "%display", "%message",
		"%as", "%prec", "%mistake", "%prefer", "%empty", "%error",
	})
)

// gramSyntax returns the grammar of the .gram form. A rule needs no terminator
// because its name and sign are one token, which only matches first on a line.
func gramSyntax() *gram.Grammar {
	text := gram.OneOf("name", "string")
	symbol := gram.OneOf("name", "string", "mark", operatorMarks, ",", ":", ";", "@")
	options := gram.Many("Option")
	return gram.New().
		Token("head", headPattern+`=`, lexer.Display("a rule")).
		Token("bookHead", headPattern+arrowPattern, lexer.Display("a rule")).
		Token("arrow", linePattern+arrowPattern, lexer.Display("an arrow")).
		Token("bar", `[|∣]`, lexer.Display(`"|"`)).
		Token("name", namePattern, lexer.Display("a name")).
		Token("string", stringPattern, lexer.Display("a string")).
		Token("mark", markPattern, lexer.Display("punctuation")).
		Token("directive", `%[a-z][a-zA-Z-]*`).
		Keywords(directives...).
		Skip(blankPattern+`+|[\r\n]+|\x{FEFF}`).
		Skip(`//[^\r\n]*`).
		Skip(linePattern+`#[^\r\n]*`).
		Skip(`/\*`, lexer.BlockComment("*/"), lexer.Display("comment")).
		Rule("File").Is(gram.Many(gram.OneOf("Declaration", "Rule", "BookRule"))).
		Rule("Declaration").Display("a declaration").
		Is("%gram", "name").
		Or("%token", "name", "string", options).
		Or("%skip", "string", options).
		Or("%literal", "string", options).
		Or(gram.OneOf("%ignorecase", "%ordered")).
		Or(gram.OneOf("%display", "%message"), text, "string").
		Or(gram.OneOf(listDirectives), gram.Some(symbol)).
		Rule("Option").Display("an option").Is("name", gram.Opt("(", gram.List(text, ","), ")")).
		Rule("Note").Is(gram.OneOf("%as", "%prec", "%mistake"), gram.OneOf(text, "mark", "+", "*")).Or("%prefer").
		Rule("BookRule").Is("bookHead", gram.List("BookAlt", gram.OneOf("bar", "arrow"))).
		Rule("BookAlt").Is(gram.Many(gram.OneOf(symbol, "%empty", "%error")), gram.Many("Note")).
		Rule("Rule").Is("head", gram.Opt("bar"), gram.List("Alt", "bar"), gram.Opt(";")).
		Rule("Alt").Is("Sequence", gram.Many("Note")).
		Rule("Sequence").Is(gram.Some("Item")).
		Rule("Item").Display("a symbol").Is("Repeat").Or(text, ":", "Repeat").As("field").
		Rule("Repeat").Is("Primary", gram.Opt(gram.OneOf("?", "*", "+"))).
		Rule("Primary").
		Is(gram.OneOf(text, "%empty", "%error")).
		Or("@", text).As("action").
		Or("(", gram.Opt("Choice"), ")").As("group").
		Or("[", "Choice", "]").As("option").
		Or("{", "Choice", "}").As("many").
		Or(gram.OneOf("%list", "%trailinglist"), "(", "Sequence", ",", "Sequence", ")").As("call").
		Or("%oneof", "(", gram.List("Sequence", ","), ")").As("call").
		Rule("Choice").Is(gram.List("Sequence", "bar")).
		Inline("Choice").Collapse("Item", "Repeat", "Primary").
		MustBuild()
}

var parser = sync.OnceValues(func() (*lr.Parser, error) { return lr.New(gramSyntax(), lr.LALR) })
