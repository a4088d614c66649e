package engine

import (
	"errors"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/parse/repair"
)

// followOn reports whether an error here is likely to come of the last panic: it is near,
// and no synchronizing token has set the parser right since, or an odd quote explains it.
func (r *run) followOn() bool {
	found, taken := r.peek(0), r.queue.Count()
	if found.Start < r.oddQuote {
		return true
	}
	if r.unbalanced && (found.Kind == cfg.End || r.isCloser(r.in.Text(found.Token))) {
		r.unbalanced = false
		return true
	}
	moved := taken > r.quiet-repair.Confirm
	return taken < r.quiet && (r.unpaired || !moved || !r.synchronizes(r.previous.Kind))
}

// isCloser goes by the text, since a closer with no mode to leave is bad text.
func (r *run) isCloser(text string) bool {
	t, ok := r.lang.bnf.Lookup(text)
	return ok && r.lang.bnf.IsTerminal(t) && r.lang.pairs.Closes(t)
}

// noteOddQuote looks for a string that is not closed on the line of the next token. Which
// quote of that line is wrong cannot be told, so all of it counts as one error.
func (r *run) noteOddQuote() {
	const reach = 64
	src, whole := r.in.Source()
	if !whole || !r.queue.Direct() {
		return
	}
	from := r.peek(0).Start
	for i := range reach {
		it := r.peek(i)
		if it.Final() || it.Start < from || strings.ContainsAny(src[from:it.Start], "\r\n") {
			return
		}
		if bad, ok := errors.AsType[*scan.Error](it.Err); ok && bad.Unclosed {
			r.oddQuote, r.unbalanced = it.End+1, true
			return
		}
	}
}
