// Package lr makes bottom-up parsers: LR(0), SLR(1), LALR(1), IELR(1) and
// canonical LR(1).
//
// LR is the method to try first. It takes left recursion and alternatives that
// start alike, and resolves operators by their precedence levels. The default,
// IELR, has the power of canonical LR(1) in about the size of LALR.
//
// [New] returns a parser, or an error that explains each conflict. [NewTable]
// returns the automaton to inspect, conflicts and all.
package lr
