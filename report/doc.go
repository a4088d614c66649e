// Package report shows grammars, tables and trees to people: as aligned text, as
// DOT for Graphviz, and as one HTML page that needs no network.
//
// Every function writes to an io.Writer and returns its first error. Names stay
// text in every output, whatever characters they hold, and the same input gives
// the same bytes.
package report
