// Package eval turns a parse into the caller's own Go values, in two ways.
//
// A [Decoder] fills structs by the rules of [Decode], as encoding/json does from JSON.
// It is the short way to a typed AST:
//
//	files := eval.MustNewDecoder[File](g)
//	file, err := files.ParseString(p, src)
//
// An [Evaluator] runs typed actions, over a tree or during the parse:
//
//	calc := eval.MustNew[float64](g,
//		eval.On("add", func(x [2]float64) (float64, error) { return x[0] + x[1], nil }),
//		eval.On("neg", func(x float64) (float64, error) { return -x, nil }),
//	)
//	v, err := calc.ParseString(p, "-1 + 2")
//
// # Keys
//
// An action's key is a label, an action symbol, a rule or a token, looked for in
// that order. A rule stands for those of its alternatives that have no action
// by label. "Expr:add" is a label in one rule alone, and `"if"`, with its
// quotes, is a terminal whatever else has that name.
//
// # Values
//
// A node with an action has the value that the action returns, which may be of
// any type. A token without one has its text, which converts to a string, a
// number, a bool, an [encoding.TextUnmarshaler] or a [gram.Token], as needed. A
// rule without one passes on the values of its children.
//
// Keywords, punctuation and the tokens of indentation have no value, unless they
// have an action, are the whole of an alternative, or are in a [gram.Field] that
// an argument names. A sign that may be left out belongs to the number after it.
// [Evaluator.Unseen] lists the tokens that may vary and that no action can see.
//
// # Arguments
//
// An action's argument takes the values of the node's children:
//
//	T          the one value
//	[2]T       exactly two
//	[]T        any number
//	struct{…}  by field: see below
//	struct{}   nothing; the values are dropped
//
// A struct field takes the values in the [gram.Field] of the same name, ignoring
// case, and stays zero if there are none. A [gram.Position] with no such Field
// is where the node starts. The other struct fields take the other values in
// order. Tags and bools are as for [Decode]. A slice of structs takes one for each
// round of a loop.
//
// [New] checks that every way through the grammar fits these types, except where
// action symbols take or add values.
//
// # Action symbols
//
// The action for a [gram.Action] fires when the parser gets there. Its argument
// takes values off the top of the semantic stack, one for each element or field,
// and its result goes on in their place. New cannot check the nodes that such
// an action takes from or adds to, so a misfit there is an error of the parse.
// Trees do not record action symbols, so these run only during a parse.
//
// # Memory
//
// During a parse a value is kept only until its node's action has run, and a run
// of values that no slice takes is dropped as it grows. So memory follows the
// depth of the input, not its length. To fold a long list, give its items to
// [Do], or write the list as a left-recursive rule with an action. A Decoder holds
// the whole input, as do the parsers of earley and opprec, and the backtracker. A GLR
// parser may keep the tokens.
//
// # Syntax errors
//
// After recovery, an action runs only if all the values that it needs are
// there; otherwise its node has no value either. Slices leave such nodes out, so
// the good statements of a file survive the bad. A token that recovery inserted
// is never a value. If it would have had none anyway, like a semicolon, the action runs.
package eval
