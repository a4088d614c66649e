// Package wire frames the messages of the Language Server Protocol.
//
// The stream of package jsonrpc2 allocates whatever length a header claims, and
// cannot go on after a bad one. This one bounds a message and finds the next.
package wire

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"go.lsp.dev/jsonrpc2"
)

// A Reader reads messages.
type Reader struct {
	in    *bufio.Reader
	limit int64
}

// NewReader returns a reader of messages of up to limit bytes.
func NewReader(r io.Reader, limit int64) *Reader { return &Reader{bufio.NewReader(r), limit} }

// Read returns the next message. A *jsonrpc2.Error says that one was malformed,
// and the next call goes on after it. Any other error is final, and is io.EOF if
// the input ended between messages.
func (r *Reader) Read() (jsonrpc2.Message, error) {
	h, err := r.header()
	if err != nil {
		return nil, err
	}
	if refusal := r.check(h); refusal != nil {
		if err := r.body(io.Discard, h.length); err != nil {
			return nil, err
		}
		return nil, refusal
	}
	var body bytes.Buffer
	if err := r.body(&body, h.length); err != nil {
		return nil, err
	}
	return jsonrpc2.DecodeMessage(body.Bytes())
}

// A header is what stands before a message.
type header struct {
	length  int64  // -1 if there is no valid one
	charset string // in lower case; empty if none is given
}

func (r *Reader) check(h header) error {
	switch {
	case h.length > r.limit:
		return jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "a message of %d bytes was dropped; the limit is %d", h.length, r.limit)
	case h.charset != "" && h.charset != "utf-8" && h.charset != "utf8":
		return jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "a message in the charset %q was dropped; send utf-8", h.charset)
	}
	return nil
}

var errCutShort = fmt.Errorf("the input ended inside a message: %w", io.ErrUnexpectedEOF)

func (r *Reader) body(to io.Writer, length int64) error {
	_, err := io.CopyN(to, r.in, length)
	if errors.Is(err, io.EOF) {
		return errCutShort
	}
	return err
}

// header reads through a blank line. It looks for the length anywhere in a line,
// since the body of a message with a wrong
// length runs into the next header.
func (r *Reader) header() (header, error) {
	const name = "content-length:"
	h, begun := header{length: -1}, false
	for {
		line, err := r.line()
		switch i := bytes.LastIndex(line, []byte(name)); {
		case errors.Is(err, io.EOF) && (h.length >= 0 || i >= 0):
			return h, errCutShort
		case err != nil:
			return h, err
		case i >= 0:
			h.length, err = strconv.ParseInt(string(bytes.TrimSpace(line[i+len(name):])), 10, 64)
			if err != nil {
				h.length = -1
			}
		case bytes.HasPrefix(line, []byte("content-type:")):
			_, rest, _ := strings.Cut(string(line), "charset=")
			charset, _, _ := strings.Cut(rest, ";")
			h.charset = strings.Trim(charset, `" `)
		case len(line) == 0 && h.length >= 0:
			return h, nil
		case len(line) == 0 && begun:
			return h, jsonrpc2.NewError(jsonrpc2.ParseError, "a message has no valid Content-Length header")
		}
		begun = begun || len(line) > 0
	}
}

// line returns a line in lower case and without blanks around it. Of a long line
// it returns only the end.
func (r *Reader) line() ([]byte, error) {
	var previous []byte
	for {
		piece, err := r.in.ReadSlice('\n')
		if !errors.Is(err, bufio.ErrBufferFull) {
			return bytes.ToLower(bytes.TrimSpace(append(previous, piece...))), err
		}
		previous = append(previous[:0], piece...)
	}
}

// Write writes a message, with one call to w.
func Write(w io.Writer, m jsonrpc2.Message) error {
	body, err := jsonrpc2.EncodeMessage(m)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "Content-Length: %d\r\n\r\n%s", len(body), body)
	return err
}
