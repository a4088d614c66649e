// Package settings holds what the options of a parse set.
package settings

import (
	"context"
	"io"

	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/tree/flat"
)

// Parse is the settings of one parse. Zero means the default. The parameters
// are the types of the hooks, which mention types of package gram.
type Parse[Trace, Filter, Handler any] struct {
	Filename, From string
	Context        context.Context

	MaxErrors, MaxDepth, MaxTokens int

	Recovery     Recovery
	RepairBudget int
	Costs        []Cost

	Recycle *flat.Tree
	Sink    move.Sink // takes the place of the tree

	Prefix func(offset int, rest io.Reader) // if set, the sentence need not be all the input

	Trace   Trace
	Filter  Filter
	Handler Handler

	Err error // from an option with a bad argument
}

// Recovery is the representation of gram.Recovery.
type Recovery uint8

// The modes of recovery, numbered as in package gram.
const (
	Default Recovery = iota
	Stop
	Panic
	Repair
)

// A Cost is what a repair pays to insert or delete one of some terminals.
type Cost struct {
	Insert, Delete int
	Terminals      []string
}
