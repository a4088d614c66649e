package driver

import (
	"math"
	"math/bits"
	"slices"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
)

// A Table packs sparse rows into one array by displacement (Tarjan and Yao, "Storing
// a sparse table", 1979). A row is known by its offset, so a lookup is one addition.
// No two rows have the same offset, so a cell belongs to the row that is looked up
// exactly if it has the column that is.
type Table[T any] struct {
	Cells []Cell[T]
	taken []uint64 // a bit for each cell, and a word to spare
	next  Row
}

// A Row is an offset in a [Table].
type Row int32

// A Cell is an entry of a [Table].
type Cell[T any] struct {
	Column cfg.Sym // or cfg.NoSym
	Value  T
}

// maxCells bounds a table, to a gigabyte or two.
const maxCells = 1 << 27

// Reserve readies an empty table for about so many entries. One that is huge would
// otherwise leave as much again behind it as it grows.
func (t *Table[T]) Reserve(entries int) {
	const huge = 1 << 21
	if entries > huge {
		t.Cells = make([]Cell[T], 0, min(2*entries, maxCells))
	}
}

// Place makes room for a row with the given columns, in which any column below width
// can be looked up. It never tries an offset twice, so packing takes linear time.
func (t *Table[T]) Place(columns []cfg.Sym, width int) (Row, error) {
	row := t.firstFit(columns)
	for _, c := range columns {
		width = max(width, int(c)+1)
	}
	if row+width > maxCells {
		return 0, limit.Exceeded(maxCells, "cells in a parser's table", "use fewer terminals, or a method with fewer states")
	}
	if more := row + width - len(t.Cells); more > cap(t.Cells)-len(t.Cells) {
		t.Cells = slices.Grow(t.Cells, max(more, len(t.Cells)))
	}
	for len(t.Cells) < row+width {
		t.Cells = append(t.Cells, Cell[T]{Column: cfg.NoSym})
	}
	t.taken = append(t.taken, make([]uint64, len(t.Cells)/64+2-len(t.taken))...)
	for _, c := range columns {
		i := row + int(c)
		t.Cells[i].Column = c
		t.taken[i/64] |= 1 << (i % 64)
	}
	t.next = Row(row + 1)
	return Row(row), nil
}

// firstFit returns the next offset at which all the columns are free. It tries 64 at a time.
func (t *Table[T]) firstFit(columns []cfg.Sym) int {
	for row := int(t.next); ; row += 64 {
		var blocked uint64
		for _, c := range columns {
			i := uint(row + int(c))
			if int(i/64)+1 < len(t.taken) {
				blocked |= t.taken[i/64]>>(i%64) | t.taken[i/64+1]<<(64-i%64)
			}
			if blocked == math.MaxUint64 {
				break
			}
		}
		if blocked != math.MaxUint64 {
			return row + bits.TrailingZeros64(^blocked)
		}
	}
}

// At returns the value of a cell that has been placed.
func (t *Table[T]) At(row Row, column cfg.Sym) *T { return &t.Cells[int(row)+int(column)].Value }
