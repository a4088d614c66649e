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
// This package has the types that the others share: grammars, tokens, trees, errors
// and conflicts.
//
//   - lr and ll make parsers. Start with lr, which takes left recursion and
//     operator precedence as they are. glr takes a grammar that needs more
//     lookahead or is ambiguous, and earley even one with a cycle.
//   - lexer has the options for tokens: comments, strings, case and modes.
//   - eval turns input into your own Go values, with a Decoder that fills your
//     structs, or with typed actions.
//   - transform rewrites a grammar, say to suit ll, and keeps its trees.
//   - gramtest checks a grammar in your unit tests.
//   - notation reads grammars from .gram, yacc, ANTLR, ABNF and EBNF files, and
//     report prints their tables.
//   - codegen writes a typed syntax tree, a highlighting file or a
//     recursive-descent parser.
//   - lsp, a module of its own, makes a language server from a grammar.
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
// and lists the terminals that could; only package opprec is less exact. With a
// [Recovery], an LL, LR or GLR parser goes on after an error, and returns a tree
// along with the errors. Input that passes a limit gives [ErrLimit], rather than a
// panic or a hang. The same input gives the same tables, messages and repairs on
// every run and machine.
package gram
