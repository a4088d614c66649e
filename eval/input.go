package eval

import (
	"errors"
	"io"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
)

// An input is a call of one of the methods of a gram.Parser.
type input struct {
	parser  gram.Parser
	from    inputKind
	src     string
	reader  io.Reader
	scanner gram.Scanner
}

type inputKind uint8

const (
	fromString inputKind = iota
	fromReader
	fromScanner
)

func (in input) parse(opts []gram.ParseOption) (*gram.Tree, error) {
	switch in.from {
	case fromReader:
		return in.parser.ParseReader(in.reader, opts...)
	case fromScanner:
		return in.parser.Parse(in.scanner, opts...)
	default:
		return in.parser.ParseString(in.src, opts...)
	}
}

var (
	errNoParser  = errors.New("eval: the parser is nil")
	errNoNode    = errors.New("eval: the node is in no tree; check the error of the parse")
	errNoOptions = errors.New("eval: the parser gave no values; one that wraps another must pass its options on")
)

// parse lets the parser of in drive m.
func (m *machine) parse(in input, opts []gram.ParseOption) error {
	if in.parser == nil {
		return errNoParser
	}
	m.borrowed = in.from == fromReader
	if m.into == nil {
		m.into = []gram.ParseOption{public.Into(m)}
	}
	all := m.into
	if len(opts) > 0 {
		all = slices.Concat(opts, m.into)
	}
	_, err := in.parse(all)
	if err == nil && !m.accepted {
		return errNoOptions
	}
	return err
}
