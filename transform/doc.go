// Package transform rewrites grammars, and keeps their trees.
//
// Each function takes a grammar and returns one with the same language in
// another form. A parser for the result still builds the tree of the grammar as
// it was written, with its labels, fields, spans and actions, through any chain
// of transforms: 8/4/2 groups to the left when the left recursion is gone, and
// no new rule shows in a tree. Where an input has several trees, at least one
// of them is kept. [Detach] gives a result trees of its own.
//
// Most programs need only [ToLL]. The others are the steps of the textbook.
//
// New rules are named after those that they come from, as Expr' or Expr1.
// Alternatives that need no change stay as they were written, and useless rules
// are dropped. If there is nothing to do, the result is the grammar itself.
//
// Precedence and Greedy keep the meaning that they have for an LR parser. Before
// a rewriting that would change it, they are expanded into rules. Prefer
// and Ordered are carried along, and choose among the new alternatives.
package transform
