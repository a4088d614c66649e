// Package gram builds parsers at run time from grammars written in Go.
//
// Write the grammar once with a [Builder], hand it to the constructor of a
// parser, and parse:
//
//	g := gram.New().
//		Token("number", `[0-9]+`).Skip(`\s+`).
//		Left("+").Left("*").
//		Rule("Expr").Is("Expr", "+", "Expr").Or("Expr", "*", "Expr").Or("number").
//		MustBuild()
//
//	p, err := lr.New(g)                   // a *ConflictError explains any conflict
//	tree, err := p.ParseString("1 + 2*3") // an ErrorList says what is wrong
//
// This package is the vocabulary: grammars, tokens, trees, errors and conflicts.
// The others do the work.
//
//   - lr and ll make parsers. Start with lr, which takes left recursion and
//     operator precedence as they are. glr takes a grammar that needs more
//     lookahead, and earley any grammar at all.
//   - lexer has the options for tokens: comments, strings, case and modes.
//   - eval turns input into your own Go values, by actions or by decoding.
//   - transform rewrites a grammar, say to suit ll, and keeps its trees.
//   - gramtest checks a grammar in your unit tests.
//   - notation reads and writes grammars as text, report prints their tables,
//     and codegen writes a recursive-descent parser.
//
// # Bodies
//
// An alternative is a list of names and operators.
//
//	"Expr", "if", "+"          a rule, a token, a keyword or punctuation
//	Opt(x...)                  x or nothing
//	Many(x...), Some(x...)     x zero or more times, one or more times
//	List(x, sep)               x one or more times, with sep between
//	TrailingList(x, sep)       the same, and perhaps a last sep
//	OneOf(x, y...), Seq(x...)  a choice, a group
//	Field(name, x...)          names the children that x makes
//	Action(name)               a point at which the caller's code runs
//	Empty, Error               the empty string, yacc's error token
//
// # Trees
//
// A [Tree] has one node for each token and each rule applied, in the shape of the
// grammar as it was written. Operators add no nodes. [Builder.As] labels the nodes
// of an alternative, and [Builder.Inline] and [Builder.Collapse] leave some out.
//
// # Errors
//
// A [SyntaxError] is at the first token that cannot follow the input before it,
// and knows exactly what could. With a [Recovery], a parse returns all its errors
// and a tree as well. No input makes a parser panic or hang: one that passes a
// limit gives [ErrLimit]. The same input gives the same tables, messages and
// repairs on every run and machine.
package gram
