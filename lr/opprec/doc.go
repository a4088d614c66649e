// Package opprec makes operator-precedence parsers (Floyd, 1963).
//
// Such a parser shifts and reduces by one table, of the relations between pairs of
// terminals. It needs an operator grammar: one in which no alternative is empty or
// has two rules side by side. Where a pair has more than one relation, precedence
// levels and Greedy resolve it as they would for an LR parser. A terminal that is
// both a prefix and an infix or postfix operator, as "-" often is, may count as two
// operators, if the token before it tells which it is.
//
// The textbook's parser ignores which rule each operand is, and so accepts too much
// and builds only a skeleton. This one accepts nothing outside the language, and
// builds the grammar's own tree. If alternatives with the same terminals both fit,
// it takes the one that needs fewer unit productions, and then the earlier.
//
// It stops at the first syntax error, and refuses options that ask for recovery.
// It may find that error later than an LR parser would, and expect terminals that
// could not in fact come next. Actions run, and known mistakes are reported, only
// once the whole input has been recognized. Alternatives with gram.Error are
// ignored.
package opprec
