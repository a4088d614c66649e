// Package ll makes top-down parsers: table-driven LL(1) and LL(k), and
// recursive descent with backtracking.
//
// An LL parser chooses each alternative from the tokens ahead, so its grammar
// can have no left recursion, and those tokens must tell the alternatives of a
// rule apart. transform.ToLL rewrites many grammars to suit, without changing
// their trees. If a grammar needs neither precedence nor Greedy, its LL and LR
// parsers accept the same input, with the same tree and the same first error.
package ll
