// Package ll makes top-down parsers: table-driven LL(1) and LL(k), and
// recursive descent with backtracking.
//
// An LL parser chooses each alternative from the tokens ahead, so its grammar
// can have no left recursion, and the alternatives of a rule must start
// differently. transform.ToLL rewrites many grammars to suit, without changing
// their trees. Where both can be built, an LL and an LR parser accept the same
// input, with the same tree and the same first error.
package ll
