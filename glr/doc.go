// Package glr parses by any grammar without a cycle, at the speed of package lr wherever
// one token of lookahead decides.
//
// Precedence and Greedy are applied to the table first. At a conflict that they leave,
// the parser follows every reading at once, until the input has ruled out all but one.
// Only then are nodes built and actions run, for that reading and in order. No reading
// is dropped to save time: the work is at most cubic in the stretch over which readings
// compete, and [MaxNodes] bounds it.
//
// Input that has two trees gives an [*earley.AmbiguityError], unless Prefer or Ordered
// says which the grammar means. A soft keyword is a name wherever the input, however far
// on, requires it; where both would do, it is the keyword.
//
// Trees, syntax errors, recovery and completion are those of package lr.
package glr
