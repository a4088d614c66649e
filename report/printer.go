package report

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
)

var (
	errNoWriter = errors.New("report: the writer is nil")
	errNoTable  = errors.New("report: the table is nil or was never built; get one from NewTable and check its error")
	errNoTree   = errors.New("report: there is no tree; check the error of the parse")
)

// A printer writes lines. Its buffer keeps the first error for the end.
type printer struct{ w *bufio.Writer }

// write runs body on a printer for w.
func write(w io.Writer, body func(printer)) error {
	if w == nil {
		return errNoWriter
	}
	p := printer{bufio.NewWriter(w)}
	body(p)
	return p.w.Flush()
}

func (p printer) linef(format string, args ...any) {
	_, _ = fmt.Fprintf(p.w, format+"\n", args...)
}

const (
	gutter = 2

	// maxColumn is the widest cell that the rest of its column makes room for.
	maxColumn = 48

	// maxGrid is the most columns that a parsing table has as a grid. A wider one
	// is mostly blanks, and is listed row by row instead.
	maxGrid = 32
)

// grid prints rows with their cells escaped and aligned. Unlike text/tabwriter it
// knows which characters are wide.
func (p printer) grid(rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if row[i] = text.Escape(cell); i == len(widths) {
				widths = append(widths, 0)
			}
			if w := text.Width(row[i]); w <= maxColumn {
				widths[i] = max(widths[i], w)
			}
		}
	}
	for _, row := range rows {
		var line strings.Builder
		ahead := 0 // by how much long cells have overrun their columns
		for i, cell := range row {
			ahead += text.Width(cell) - widths[i]
			line.WriteString(cell + strings.Repeat(" ", gutter+max(0, -ahead)))
			ahead = max(0, ahead)
		}
		p.linef("%s", strings.TrimRight(line.String(), " "))
	}
}

// clip escapes s and cuts it to about n characters.
func clip(s string, n int) string {
	for i := range s {
		if n--; n < 0 {
			return text.Escape(s[:i]) + "…"
		}
	}
	return text.Escape(s)
}

func join[T fmt.Stringer](list []T, separator string) string {
	return strings.Join(lists.Map(list, T.String), separator)
}
