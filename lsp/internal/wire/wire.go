// Package wire frames the messages of the Language Server Protocol.
//
// The stream of package jsonrpc2 allocates whatever length a header claims, and
// cannot go on after a bad one. This one bounds a message and finds the next.
package wire

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"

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
	length, err := r.header()
	if err != nil {
		return nil, err
	}
	if length > r.limit {
		if err := r.body(io.Discard, length); err != nil {
			return nil, err
		}
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "a message of %d bytes was dropped; the limit is %d", length, r.limit)
	}
	var body bytes.Buffer
	if err := r.body(&body, length); err != nil {
		return nil, err
	}
	return jsonrpc2.DecodeMessage(body.Bytes())
}

func (r *Reader) body(to io.Writer, length int64) error {
	_, err := io.CopyN(to, r.in, length)
	if err == io.EOF {
		return fmt.Errorf("the input ended inside a message: %w", io.ErrUnexpectedEOF)
	}
	return err
}

// header reads through a blank line and returns the length that was given. It
// looks for that anywhere in a line, since the body of a message with a wrong
// length runs into the next header.
func (r *Reader) header() (int64, error) {
	const name = "content-length:"
	length, begun := int64(-1), false
	for {
		line, err := r.line()
		switch i := bytes.LastIndex(line, []byte(name)); {
		case err != nil:
			return 0, err
		case i >= 0:
			length, err = strconv.ParseInt(string(bytes.TrimSpace(line[i+len(name):])), 10, 64)
			if err != nil {
				length = -1
			}
		case len(line) == 0 && length >= 0:
			return length, nil
		case len(line) == 0 && begun:
			return 0, jsonrpc2.NewError(jsonrpc2.ParseError, "a message has no valid Content-Length header")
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
		if err != bufio.ErrBufferFull {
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
