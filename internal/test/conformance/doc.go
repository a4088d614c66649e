// Package conformance has no code. Its tests hold every parser to one behaviour.
package conformance
