package source

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/tree/flat"
)

// An Input is the argument of one of the methods of gram.Parser.
type Input struct {
	text    string
	reader  io.Reader
	scanner gram.Scanner
	err     error
}

// String returns the input of ParseString.
func String(src string) Input { return Input{text: src} }

// Reader returns the input of ParseReader.
func Reader(r io.Reader) Input {
	if r == nil {
		return Input{err: errors.New("ParseReader needs a reader, not nil")}
	}
	return Input{reader: r}
}

// Scanner returns the input of Parse.
func Scanner(s gram.Scanner) Input {
	if s == nil {
		return Input{err: errors.New("gram: Parse needs a scanner, not nil; use ParseString for the built-in one")}
	}
	return Input{scanner: s}
}

// start starts a lexer on a string or a reader.
func (in *Input) start(l *scan.Lexer, p *scan.Program, filename string) {
	if in.reader != nil {
		l.ResetReader(p, filename, in.reader)
	} else {
		l.Reset(p, filename, in.text)
	}
}

// Load decodes a reader and, if a tree is to refer to its text, reads it.
func (in *Input) Load(p *scan.Program, s *public.Settings) error {
	if in.err != nil {
		return in.err
	}
	_, recorded := in.reader.(*Recorder)
	if in.reader != nil && !recorded {
		in.reader = p.Decode(in.reader)
	}
	if in.reader != nil {
		in.reader = text.Cancellable(s.Context, named{s.Filename, in.reader})
	}
	if s.Sink != nil || recorded {
		return nil
	}
	if in.reader != nil {
		src, err := readAll(in.reader)
		*in = Input{text: src}
		return err
	}
	if len(in.text) > flat.MaxText {
		return flat.TooLong()
	}
	return nil
}

// readAll reads in pieces and joins them once, so that a reader with no end is
// refused with no more memory than the limit.
func readAll(r io.Reader) (string, error) {
	var pieces [][]byte
	total := 0
	for size := 512; ; size = min(2*size, 1<<22) {
		piece := make([]byte, size)
		n, err := fill(r, piece)
		if n > flat.MaxText-total {
			return "", flat.TooLong()
		}
		pieces, total = append(pieces, piece[:n]), total+n
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure, not the end
			break
		} else if err != nil {
			return "", err
		}
	}
	var all strings.Builder
	all.Grow(total)
	for _, piece := range pieces {
		all.Write(piece)
	}
	return all.String(), nil
}

// fill is io.ReadFull, but returns the reader's own error.
func fill(r io.Reader, p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = r.Read(p[n:])
		n += more
	}
	return n, err
}

// named is a reader whose errors name the file.
type named struct {
	filename string
	r        io.Reader
}

func (s named) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) && s.filename != "" && !strings.Contains(err.Error(), s.filename) {
		err = fmt.Errorf("%s: %w", s.filename, err)
	}
	return n, err
}
