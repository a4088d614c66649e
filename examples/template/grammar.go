package main

import (
	"github.com/gram/gram"
	"github.com/gram/gram/lexer"
)

var grammar = rules(tokens()).MustBuild()

const identifier = `[\pL_][\pL\pN_-]*`

// tokens declares three modes: code, the inside of a string, and the inside of a heredoc.
func tokens() *gram.Builder {
	inText, toCode := lexer.In("string", "heredoc"), lexer.Push(lexer.DefaultMode)
	return gram.New().
		Token("name", identifier, lexer.Display("a name")).
		Token("number", `[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?`, lexer.Display("a number")).
		SoftKeywords("for", "in", "endfor", "if", "else", "endif").
		Skip(`#|//`, lexer.LineComment()).
		Skip(`/\*`, lexer.BlockComment("*/")).

		// A line ends where a value could, as a.* does, unless it is inside one of these brackets.
		Terminator("newline", "name", "number", `"`, "heredocEnd", ")", "]", "}", "*").
		JoinLines("(", ")", "[", "]", "${", "}", "%{", "}").

		// Every brace enters code anew, so that each "}" returns to where its opener was.
		Literal("{", toCode).
		Literal("${", inText, toCode).
		Literal("%{", inText, toCode).
		Literal("}", lexer.Pop()).

		// A string keeps to one line.
		Literal(`"`, lexer.Push("string")).
		Literal(`"`, lexer.In("string"), lexer.Pop()).
		Token("text", `([^"\\$%\r\n]|\\[nrt"\\]|\\u[[:xdigit:]]{4}|\\U[[:xdigit:]]{8})+`, lexer.In("string")).

		// A heredoc runs to a line that holds only the name after its "<<".
		Token("heredoc", `<<-?(`+identifier+`)(\r\n?|\n)`, lexer.Push("heredoc"), lexer.Delimiter(), lexer.Display("a heredoc")).
		Token("heredocEnd", `(?m)^[ \t]*(`+identifier+`)[ \t]*`, lexer.NotFollowedBy(`[^\r\n]`),
			lexer.In("heredoc"), lexer.Pop(), lexer.Delimiter(), lexer.Display("the end of the heredoc")).
		Token("text", `[^$%\r\n]+|\r\n?|\n`, lexer.In("heredoc")).

		// In both, "$${" and "%%{" open nothing.
		Token("text", `[$%]|\$\$\{|%%\{`, inText)
}

func rules(b *gram.Builder) *gram.Builder {
	var (
		item      = gram.OneOf("Attribute", "Block")
		parts     = gram.Many(gram.OneOf("text", "Interpolation", "If", "For"))
		lineBreak = gram.Opt("newline") // braces do not join lines, but a loop in them may span some
		loop      = gram.Seq("for", "name", gram.Opt(",", "name"), "in", lineBreak, "Expr")
	)
	return b.
		Right("?", ":").
		Left("||").
		Left("&&").
		Left("==", "!=").
		Left("<", "<=", ">", ">=").
		Left("+", "-").
		Left("*", "/", "%").
		Precedence("!").
		Rule("File").Is(gram.Many(gram.Field("items", item), "newline")).
		Rule("Attribute").Is(gram.Field("name", "name"), "=", gram.Field("value", "Expr")).
		Rule("Block").Is(gram.Field("names", "name", gram.Many(gram.OneOf("name", "Label"))),
		"{", gram.Field("items", gram.Opt(gram.TrailingList(item, "newline"))), "}").
		Rule("Label").Is(`"`, gram.Field("parts", gram.Many("text")), `"`).As("string").
		Rule("Expr").Display("a value").
		Is("Term").
		Or(gram.OneOf("!", "-"), "Expr").Prec("!").
		Or("Expr", gram.OneOf("||", "&&", "==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/", "%"), "Expr").
		Or("Expr", "?", "Expr", ":", "Expr").
		Rule("Term").
		Is("number").
		Or("name").
		Or(`"`, gram.Field("parts", parts), `"`).As("string").
		Or("heredoc", gram.Field("parts", parts), "heredocEnd").As("lines").
		Or("[", gram.Field("items", gram.Opt(gram.TrailingList("Expr", ","))), "]").As("tuple").
		Or("{", gram.Field("items", gram.Opt(gram.TrailingList("Member", gram.OneOf(",", "newline")))), "}").As("object").
		Or("[", loop, ":", "Expr", gram.Opt("if", "Expr"), "]").
		Or("{", loop, lineBreak, ":", "Expr", lineBreak, "=>", "Expr", gram.Opt("..."), lineBreak, gram.Opt("if", "Expr", lineBreak), "}").
		Or(gram.List("name", "::"), "(", gram.Opt(gram.List("Expr", ","), gram.Opt(gram.OneOf(",", "..."))), ")").
		Or("(", "Expr", ")").
		Or("Term", "[", gram.OneOf("Expr", "*"), "]").
		Or("Term", ".", gram.OneOf("name", "number", "*")).
		Rule("Member").Is(gram.Field("name", "Expr"), gram.OneOf("=", ":"), gram.Field("value", "Expr")).
		Rule("Interpolation").Is(code("${", "Expr")).
		Rule("If").Is(code("%{", "if", "Expr"), parts, gram.Opt(code("%{", "else"), parts), code("%{", "endif")).
		Rule("For").Is(code("%{", loop), parts, code("%{", "endfor")).
		Collapse("Expr", "Term")
}

// code matches the items in the braces of a template. A "~" trims the text beside it.
func code(opener string, items ...any) gram.Item {
	return gram.Seq(opener, gram.Opt("~"), gram.Seq(items...), gram.Opt("~"), "}")
}
