// Package notation reads and writes grammars as text: its own .gram form, yacc,
// and the EBNF of the Go specification. It also reads ANTLR 4, ABNF, W3C EBNF and
// ISO 14977, which give grammars for package glr. [ReadFile] picks the reader.
//
// The readers take UTF-8, or UTF-16 with a byte order mark, and any line endings.
// Their error is a [gram.ErrorList], with a line and a column for each mistake.
//
// # The .gram form
//
// It says all that a [gram.Builder] can, Go functions aside.
//
//	%gram 1
//	%token number `[0-9]+`
//	%skip `\s+`
//	%left "+" "-"
//	%precedence neg
//
//	Sums = %list(Sum, ",")
//	Sum  = left:Sum ("+" | "-") right:Sum  %as binary
//	     | "-" Sum                         %prec neg
//	     | number
//
// A rule starts at the beginning of a line, and runs to the next rule or declaration.
// If its name is followed by "=", literals are quoted and these are operators:
//
//	a | b                 alternatives; within brackets, OneOf
//	( a b )               Seq
//	a?   [ a ]            Opt
//	a*   { a }            Many
//	a+                    Some
//	%list(a, b)           List; likewise %trailinglist and %oneof
//	name:a                Field
//	@name                 Action
//	ε   λ   %empty        Empty
//	%error                Error
//
// After an arrow (->, → or ::=) a rule is as in a textbook. It has no operator but
// "|", every symbol that is not declared is a literal, and blanks are skipped
// unless the file has a %skip.
//
//	E  -> T E'
//	E' -> + T E' | ε
//	T  -> ( E ) | id
//	<statement list> ::= <statement> ; <statement list> | λ
//
// An alternative of either kind may end in %as label, %node rule, %prec level and
// %mistake "message", and in %prefer. The declarations are named as the
// builder's methods are:
//
//	%gram 1                           the version of the form; optional, and first
//	%token name `pattern` options
//	%skip `pattern` options
//	%literal "text" options
//	%keywords, %softkeywords, %terminals     symbols
//	%left, %right, %nonassoc, %precedence    symbols
//	%start, %greedy, %sync, %inline, %collapse   symbols
//	%indentation newline indent dedent
//	%terminator terminal after...
//	%joinlines open close...
//	%inherit mode from
//	%ignorecase, %bytes, %ordered
//	%antlrlexer                       tokens follow the rules of ANTLR's lexer
//	%display name "text"
//	%message name "text"
//	%defines kind Rule.field...
//	%uses Rule.field...
//	%scopes rules
//
// The options are those of package lexer, in lower case: ignorecase, push(mode),
// quoted("'", "\\") and so on. Strings and comments are written as in Go. A name
// that is neither a word nor in angle brackets is written $"like this".
package notation
