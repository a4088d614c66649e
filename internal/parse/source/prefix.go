package source

import (
	"io"
	"slices"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/tree/flat"
)

// Drained reports whether Batch would have to read.
func (q *Queue) Drained() bool { return q.head == len(q.tokens) }

// End puts the end of input, at a position, in place of all that has not been taken.
func (q *Queue) End(pos text.Position) {
	q.tokens = append(q.tokens[:q.head], q.Input().Give(cfg.End, "", pos, pos.Offset))
	q.ended, q.fatal = true, false
}

// A rest is a decoded reader, with some text put back.
type rest struct {
	unread []byte
	r      io.Reader
	err    error // from r
}

func (s *rest) Read(p []byte) (n int, err error) {
	if len(s.unread) > 0 {
		n = copy(p, s.unread)
		s.unread = s.unread[n:]
		return n, nil
	}
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}

// A Recorder keeps what a lexer reads, so that what lies past a sentence can be given back.
type Recorder struct {
	from   *rest
	text   []byte
	base   int  // the offset of text
	passed *int // nothing before it is needed; nil if a tree needs all
}

// Record makes a reader's text go through a Recorder, and returns that. It returns nil for
// any other input.
func (in *Input) Record(p *scan.Program, passed *int) *Recorder {
	if in.reader == nil {
		return nil
	}
	from, ok := in.reader.(*rest) // or each sentence would add a layer
	if !ok {
		from = &rest{r: p.Decode(in.reader)}
	}
	r := &Recorder{from: from, passed: passed}
	in.reader = r
	return r
}

func (r *Recorder) Read(p []byte) (int, error) {
	const least = 512 // reads grow with the sentence, so that giving back stays cheap
	if r.passed != nil {
		r.text, r.base = r.text[*r.passed-r.base:], *r.passed
	} else if len(r.text)+len(p) > flat.MaxText {
		return 0, flat.TooLong()
	}
	n, err := text.ReadSome(r.from, p[:min(len(p), max(least, r.base+len(r.text)))])
	r.text = append(r.text, p[:n]...)
	return n, err
}

// Before returns the text up to an offset, for a tree.
func (r *Recorder) Before(offset int) string { return string(r.text[:offset]) }

// After returns a reader of the text from an offset on.
func (r *Recorder) After(offset int) io.Reader {
	return &rest{slices.Concat(r.text[offset-r.base:], r.from.unread), r.from.r, r.from.err}
}
