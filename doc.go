// Package gram builds parsers at run time from grammars written in Go.
package gram
