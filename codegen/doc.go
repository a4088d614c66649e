// Package codegen writes files from a grammar: a typed syntax tree with [AST], a
// file for syntax highlighting with [TextMate], and with [Generate], a
// recursive-descent parser for an LL(1) grammar. The library needs none of them.
//
// # Generated parsers
//
// The parser has one function for each rule. It gives the same tree and the same
// first error as one from package ll, but may take a soft keyword for the keyword
// where ll takes a name. It is for reading, stepping through and teaching: package
// ll needs no generated code, is faster, and can recover.
//
// A generated file declares two exported names:
//
//	type Parser struct{}          // implements gram.Parser
//	func Grammar() *gram.Grammar  // for package eval, and for a caller's Scanner
//
// These and its unexported names are the same in each file, so each parser needs a package of its
// own. For each token that was declared with lexer.Match, that package must define
// the function: the end of the generated file says under what name.
//
// A generated parser stops at the first error, and refuses the options that ask
// for recovery or a trace. Rules nest at most 100,000 deep, or less if a function
// is so long that Go's stack might not hold as many.
package codegen
