// Package notation reads and writes grammars as text.
package notation
