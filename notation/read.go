package notation

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/gram/gram"
)

// ReadFile reads the grammar in a file, in the dialect that [Detect] finds or
// that [As] names. What is legal but likely to be a mistake is listed by
// [gram.Grammar.Lint].
func ReadFile(path string, opts ...Option) (*gram.Grammar, error) {
	src, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return Read(path, src, opts...)
}

// readFile stops one byte past maxSource, since the file may have no end.
func readFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	src, err := io.ReadAll(io.LimitReader(f, maxSource+1))
	return string(src), err
}

// Read is like [ReadFile], for a file whose content is src.
func Read(filename, src string, opts ...Option) (*gram.Grammar, error) {
	s, err := newSource(filename, src, opts)
	if err != nil {
		return nil, err
	}
	dialect := s.dialect
	switch dialect {
	case "":
		dialect = detect(filename, s.text)
	case EBNF:
		dialect = kindOfEBNF(s.text)
	}
	read := reader(dialect)
	if read == nil {
		return nil, gram.ErrorList{{Pos: s.position(0), Msg: dialect.refusal()}}
	}
	g, err := read(filename, src, opts...)
	if first, ok := errors.AsType[*gram.SyntaxError](err); ok && !errors.Is(err, gram.ErrLimit) {
		first.Msg += blameDialect(dialect, s.text)
	}
	return g, err
}

// reader returns nil for a dialect that this package does not read.
func reader(d Dialect) func(filename, src string, opts ...Option) (*gram.Grammar, error) {
	switch d {
	case Gram:
		return Parse
	case ANTLR:
		return parseANTLR
	case Yacc:
		return ParseYacc
	case EBNF:
		return ParseEBNF
	case ABNF:
		return parseABNF
	case W3C:
		return parseW3C
	case ISO:
		return parseISO
	}
	return nil
}

// blameDialect returns what to add to the first error in a text that was read in
// one dialect, if it has the signs of another.
func blameDialect(read Dialect, text string) string {
	switch seen := bySigns(text); {
	case seen == "", seen == read, hasSign(read, text) && reader(seen) != nil:
		return ""
	case reader(seen) == nil:
		return "; " + seen.refusal()
	default:
		return fmt.Sprintf("; this looks like %s, so give the file the extension %s", seen.title(), seen.info().extensions[0])
	}
}
