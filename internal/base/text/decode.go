package text

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

var (
	errUTF32     = errors.New("the input is UTF-32, which is not supported; save it as UTF-8")
	errHalfUnit  = errors.New("the input is UTF-16 but ends in the middle of a character; it may have been cut short")
	errReadCount = errors.New("the reader returned an impossible count")
)

// markLen is the length of the longest byte order mark.
const markLen = 4

// byteOrder returns the byte order of text that starts with a UTF-16 mark, and
// nil for any other.
func byteOrder(head string) (binary.ByteOrder, error) {
	switch {
	case strings.HasPrefix(head, "\xFF\xFE\x00\x00"), strings.HasPrefix(head, "\x00\x00\xFE\xFF"):
		return nil, errUTF32
	case strings.HasPrefix(head, "\xFF\xFE"):
		return binary.LittleEndian, nil
	case strings.HasPrefix(head, "\xFE\xFF"):
		return binary.BigEndian, nil
	}
	return nil, nil
}

// DecodeString is [Decode] for text in memory. It does not copy UTF-8.
func DecodeString(s string) (string, error) {
	if order, err := byteOrder(s); order == nil && err == nil {
		return s, nil
	}
	var b strings.Builder
	if _, err := io.Copy(&b, Decode(strings.NewReader(s))); err != nil {
		return "", err
	}
	return b.String(), nil
}

// Decode returns a reader of r's text as UTF-8. UTF-16 that starts with a byte
// order mark is converted, mark and all, and a lone surrogate becomes U+FFFD.
// UTF-32 is an error. Anything else passes through. An error from r comes after
// the text before it, and is repeated.
func Decode(r io.Reader) io.Reader { return &decoder{r: r} }

type decoder struct {
	r       io.Reader
	sniffed bool
	order   binary.ByteOrder // nil unless the text is UTF-16
	raw     []byte           // UTF-16 that is not yet converted
	buf     []byte           // the storage of ready
	ready   []byte           // UTF-8 that is not yet delivered
	err     error
}

func (d *decoder) Read(p []byte) (n int, err error) {
	if len(p) == 0 {
		return 0, nil
	}
	if !d.sniffed {
		d.sniff()
	}
	for len(d.ready) == 0 {
		switch {
		case d.err != nil:
			return 0, d.err
		case d.order == nil:
			n, d.err = ReadSome(d.r, p)
			return n, d.err
		}
		n, d.err = ReadSome(d.r, d.raw[len(d.raw):cap(d.raw)])
		d.raw = d.raw[:len(d.raw)+n]
		d.convert()
	}
	n = copy(p, d.ready)
	d.ready = d.ready[n:]
	return n, nil
}

// sniff reads no more than it takes to tell the encoding.
func (d *decoder) sniff() {
	d.sniffed = true
	head := make([]byte, 0, markLen)
	for d.err == nil && startsMark(string(head)) {
		var n int
		n, d.err = ReadSome(d.r, head[len(head):markLen])
		head = head[:len(head)+n]
	}
	order, err := byteOrder(string(head))
	switch {
	case err != nil:
		d.err = err
	case order == nil:
		d.ready = head
	default:
		d.order, d.raw = order, append(make([]byte, 0, 8<<10), head...)
		d.convert()
	}
}

// startsMark reports whether head could still become a mark of UTF-16 or UTF-32.
func startsMark(head string) bool {
	starts := func(mark string) bool { return len(head) < len(mark) && mark[:len(head)] == head }
	return starts("\xFF\xFE\x00\x00") || starts("\x00\x00\xFE\xFF") || starts("\xFE\xFF")
}

// convert moves the whole characters of raw to ready.
func (d *decoder) convert() {
	atEnd := d.err == io.EOF //nolint:errorlint // only io.EOF itself is the end
	in, out := d.raw, d.buf[:0]
	for len(in) >= 2 {
		r, size := rune(d.order.Uint16(in)), 2
		if utf16.IsSurrogate(r) {
			if len(in) >= 4 {
				if r = utf16.DecodeRune(r, rune(d.order.Uint16(in[2:]))); r != utf8.RuneError {
					size = 4
				}
			} else if !atEnd {
				break
			}
		}
		in, out = in[size:], utf8.AppendRune(out, r)
	}
	d.raw, d.buf, d.ready = append(d.raw[:0], in...), out, out
	if atEnd && len(d.raw) > 0 {
		d.err = errHalfUnit
	}
}

// ReadSome reads at least one byte into p, which must have room, or else returns
// an error: [io.ErrNoProgress] if r keeps returning neither.
func ReadSome(r io.Reader, p []byte) (int, error) {
	const patience = 100 // as in package bufio
	for range patience {
		n, err := r.Read(p)
		if n < 0 || n > len(p) {
			return 0, errReadCount
		}
		if n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}
