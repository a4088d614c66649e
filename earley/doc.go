// Package earley parses by any context-free grammar: left or right recursive,
// ambiguous, with empty rules or cycles. It never reports a conflict.
//
// The parser follows the bare rules. Precedence and Greedy play no part, so input
// that they would resolve is ambiguous here; transform.ExpandPrecedence writes
// precedence as rules. Prefer and Ordered choose among the derivations of an
// input. If they leave several, the Parse methods return an [*AmbiguityError], and
// the Trees methods list the trees. Two derivations count as two even if their
// trees look alike, as they may with Inline rules or with Opt("a"), Opt("a").
//
// Time and memory are linear in the input for an LR(k) grammar, at most quadratic
// for any other unambiguous one, and at most cubic for the rest. [MaxItems]
// bounds both.
//
// The parser stops at the first syntax error, which is the one that an LR parser
// reports, and refuses options that ask for recovery. Actions run, and known
// mistakes are reported, only once the whole input has been recognized.
package earley
