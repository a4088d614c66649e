package gram

import (
	"errors"
	"io"
)

// A Rest is the input after a sentence. See [Prefix].
type Rest struct {
	// Offset is where the last token of the sentence ends.
	Offset int

	// Reader is nil unless the input is a reader. It yields all from Offset on, of
	// which the parser may have read some, so it takes the place of that reader.
	Reader io.Reader
}

// Prefix parses one sentence from the front of the input, and sets *rest to what
// follows it. The parser takes tokens for as long as it can, and does not go back: if
// what it then has is no sentence, that is a syntax error. What follows need not be
// made of tokens, and is no part of the tree.
//
// A reader is not waited on, nor a [Scanner] called, after a sentence that nothing
// could continue. After any other, a Scanner has lost the token that ended it.
func Prefix(rest *Rest) ParseOption {
	return option(func(s *parseSettings) {
		if rest == nil {
			s.Err = errors.New("gram.Prefix needs a Rest to fill in, not nil")
			return
		}
		s.Prefix = func(offset int, r io.Reader) { *rest = Rest{offset, r} }
	})
}
