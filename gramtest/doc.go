// Package gramtest helps to test grammars.
//
// The assertions check a table's conflicts, what a parser accepts, where it
// rejects, the tree that it builds, whether a grammar is ambiguous, and whether two
// have one language. Each reports a failure by the Errorf method of a [T] and
// lets the test go on.
//
// A [Generator] makes seeded random sentences, or a set that uses every
// production. It needs no test, so a program can use it too.
package gramtest

// T is the part of testing.TB that the assertions need.
type T interface {
	Helper()
	Errorf(format string, args ...any)
}
