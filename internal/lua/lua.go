// Package lua is the grammar of Lua 5.4, for LR parsers. It is written with the
// public API alone, as a model of a whole language. The command in examples/lua,
// the benchmarks and the measurements of error repair all use it.
//
// It checks syntax only, and so accepts a goto with no label, a break outside a
// loop, "..." in a function that has none, and an unknown or violated attribute.
// Lua ignores a first line that starts with "#"; here it must start with "#!".
package lua

import (
	"strings"
	"sync"

	"github.com/gram/gram"
)

// Grammar returns the grammar. Its start rule is Chunk.
func Grammar() *gram.Grammar { return grammar() }

var grammar = sync.OnceValue(func() *gram.Grammar {
	b := gram.New()
	tokens(b)
	statements(b)
	expressions(b)
	return b.MustBuild()
})

func statements(b *gram.Builder) {
	names, exprs := gram.List("name", ","), gram.List("Expr", ",")

	b.Rule("Chunk").Is(gram.Opt("shebang"), "Block").
		Rule("Block").Is(gram.Many("Stat"), gram.Opt("Return")).
		Rule("Return").Is("return", gram.Opt(exprs), gram.Opt(";"))

	b.Rule("Stat").Display("a statement").
		Is(";").
		Or("Call").
		Or(gram.List("Var", ","), "=", exprs).As("assign").
		Or("::", "name", "::").As("label").
		Or("break").As("break").
		Or("goto", "name").As("goto").
		Or("do", "Block", "end").As("do").
		Or("while", "Expr", "do", "Block", "end").As("while").
		Or("repeat", "Block", "until", "Expr").As("repeat").
		Or("if", "Expr", "then", "Block", gram.Many("elseif", "Expr", "then", "Block"), gram.Opt("else", "Block"), "end").As("if").
		Or("for", "name", "=", "Expr", ",", "Expr", gram.Opt(",", "Expr"), "do", "Block", "end").As("for").
		Or("for", names, "in", exprs, "do", "Block", "end").As("forIn").
		Or("function", gram.List("name", "."), gram.Opt(":", "name"), "Body").As("function").
		Or("local", "function", "name", "Body").As("localFunction").
		Or("local", gram.List("Local", ","), gram.Opt("=", exprs)).As("local")

	b.Rule("Local").Is("name", gram.Opt("<", "name", ">")).
		Rule("Body").Is("(", gram.Opt(gram.OneOf(gram.Seq(names, gram.Opt(",", "...")), "...")), ")", "Block", "end")

	// Of an inlined rule only the labelled alternatives make nodes.
	b.Inline("Stat").Collapse("Local")
}

func expressions(b *gram.Builder) {
	b.Left("or").
		Left("and").
		Left("<", ">", "<=", ">=", "~=", "==").
		Left("|").
		Left("~").
		Left("&").
		Left("<<", ">>").
		Right("..").
		Left("+", "-").
		Left("*", "/", "//", "%").
		Precedence("unary").
		Right("^")
	binary := strings.Fields("or and < > <= >= ~= == | ~ & << >> .. + - * / // % ^")

	// Statements need no separator, so in
	//
	//	a = f
	//	(g)()
	//
	// the bracket could start a statement or call f. Lua calls f, which is what
	// Greedy says. As a rule, prefix would hide that choice behind a reduction.
	prefix := gram.OneOf("Var", "Call", "Group")
	b.Greedy("(")

	b.Rule("Expr").Display("an expression").
		Is(gram.OneOf("nil", "false", "true", "number", "string", "longString", "...", "Table", prefix)).
		Or("function", "Body").As("function").
		Or("Expr", gram.OneOf(binary), "Expr").As("binary").
		Or(gram.OneOf("not", "#", "-", "~"), "Expr").Prec("unary").As("unary")

	b.Rule("Var").
		Is("name").
		Or(prefix, "[", "Expr", "]").As("index").
		Or(prefix, ".", "name").As("field").
		Rule("Call").Is(prefix, gram.Opt(":", "name"), "Args").
		Rule("Group").Is("(", "Expr", ")")

	b.Rule("Args").Display("arguments").
		Is("(", gram.Opt(gram.List("Expr", ",")), ")").
		Or(gram.OneOf("Table", "string", "longString"))

	b.Rule("Table").Is("{", gram.Opt(gram.TrailingList("Entry", gram.OneOf(",", ";"))), "}").
		Rule("Entry").
		Is("Expr").
		Or("name", "=", "Expr").As("named").
		Or("[", "Expr", "]", "=", "Expr").As("keyed")

	b.Inline("Expr", "Var", "Args", "Entry")
}
