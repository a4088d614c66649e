package gram

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/settings"
)

// A Parser turns input into a tree. The whole input must match, unless the parse
// has [Prefix]. Packages ll, lr, glr, lr/opprec and earley make parsers, which are
// immutable and safe for concurrent use.
//
// For wrong input the error holds an [ErrorList]. The tree is then nil, unless
// the parser recovered: see [Recovery].
type Parser interface {
	// Parse parses the tokens of the caller's own scanner. It reads one at a time if
	// actions, a trace or a handler run meanwhile. Otherwise, from the 1,025th token on,
	// it may read up to 255 past an error.
	Parse(s Scanner, opts ...ParseOption) (*Tree, error)

	// ParseString parses UTF-8 text, which the tree refers to.
	ParseString(src string, opts ...ParseOption) (*Tree, error)

	// ParseReader parses all that r holds: UTF-8, or UTF-16 that starts with a
	// byte order mark. Offsets count bytes of UTF-8.
	ParseReader(r io.Reader, opts ...ParseOption) (*Tree, error)
}

// A ParseOption changes one parse. The zero ParseOption changes nothing.
type ParseOption struct{ parseOptionBox }

type parseOptionBox = opaque.Box[func(*parseSettings)]

type parseSettings = settings.Parse[func(Step), func(Scanner) Scanner, func(*SyntaxError) Fix]

func option(apply func(*parseSettings)) ParseOption { return ParseOption{opaque.New(apply)} }

// positive is option for an argument that must be at least 1.
func positive(name string, n int, apply func(*parseSettings)) ParseOption {
	if n < 1 {
		return option(func(s *parseSettings) { s.Err = fmt.Errorf("gram.%s needs a number of at least 1, not %d", name, n) })
	}
	return option(apply)
}

// Filename names the input in positions.
func Filename(name string) ParseOption {
	return option(func(s *parseSettings) { s.Filename = name })
}

// From starts the parse from another of the rules given to [Builder.Start].
func From(rule string) ParseOption {
	return option(func(s *parseSettings) { s.From = rule })
}

// Context stops the parse, with ctx's error, soon after ctx is done.
func Context(ctx context.Context) ParseOption {
	return option(func(s *parseSettings) { s.Context = ctx })
}

// MaxErrors ends the parse with [ErrLimit] rather than report more than n syntax
// errors. The rest of the input goes under an error node. The default is 100.
func MaxErrors(n int) ParseOption {
	return positive("MaxErrors", n, func(s *parseSettings) { s.MaxErrors = n })
}

// MaxDepth ends the parse with [ErrLimit] if the parser's stack grows deeper than
// n. Left recursion and loops take no stack. The default is 1,000,000.
func MaxDepth(n int) ParseOption {
	return positive("MaxDepth", n, func(s *parseSettings) { s.MaxDepth = n })
}

// MaxTokens ends the parse with [ErrLimit] after n tokens. By default an LL or LR
// parser limits only a [Scanner] or [Filter] that feeds a tree, since it might never
// end, to 10,000,000 tokens. The other parsers keep every token, and take 5,000,000.
func MaxTokens(n int) ParseOption {
	return positive("MaxTokens", n, func(s *parseSettings) { s.MaxTokens = n })
}

// Recycle builds the tree in the storage of dead, which may be nil. Whatever the
// outcome, dead and its nodes must not be used again.
func Recycle(dead *Tree) ParseOption {
	return option(func(s *parseSettings) { s.Recycle = dead.rep() })
}

// Filter puts a scanner of the caller's between the lexer and the parser, to
// add, drop or change tokens. wrap is called once for each parse. A token with
// an End of 0, or that overlaps the one before, takes up no text in the tree.
//
// Nodes and errors have the positions that the filter gives, so it can renumber
// lines, or include tokens from another file. Those take up no text either.
func Filter(wrap func(Scanner) Scanner) ParseOption {
	return option(func(s *parseSettings) { s.Filter = wrap })
}

// Trace calls fn before each move of the parser.
func Trace(fn func(Step)) ParseOption {
	return option(func(s *parseSettings) { s.Trace = fn })
}

// A Recovery is what an LL or LR parser does after a syntax error. Unless it is
// Stop, the caller gets all the errors and a tree that covers the whole input.
type Recovery uint8

const (
	// Stop ends the parse at the first error, with no tree. It is the default
	// for a grammar with no Sync tokens, no Error and no Mistake.
	Stop Recovery = iota + 1

	// Panic resumes at the innermost [Error] that applies, or else skips to a
	// token given to [Builder.Sync]. It is the default for other grammars.
	Panic

	// Repair finds the cheapest insertions and deletions that let the parse go
	// on, with no help from the grammar, and falls back on skipping.
	Repair
)

// Recover chooses the recovery.
func Recover(mode Recovery) ParseOption {
	return option(func(s *parseSettings) {
		if s.Recovery = settings.Recovery(mode); mode < Stop || mode > Repair {
			s.Err = fmt.Errorf("gram.Recover needs Stop, Panic or Repair, not %d", mode)
		}
	})
}

// RepairCost sets what [Repair] pays to insert and to delete each of the given
// terminals. The default for both is 1.
func RepairCost(insertion, deletion int, terminals ...string) ParseOption {
	cost := settings.Cost{Insert: insertion, Delete: deletion, Terminals: slices.Clone(terminals)}
	return positive("RepairCost", min(insertion, deletion), func(s *parseSettings) { s.Costs = append(s.Costs, cost) })
}

// RepairBudget sets how many moves of the parser [Repair] may try for one error.
// The default is 1,000,000. All the errors of a parse share eight times as many,
// and 100 more for each token.
func RepairBudget(steps int) ParseOption {
	return positive("RepairBudget", steps, func(s *parseSettings) { s.RepairBudget = steps })
}

// A Fix is a handler's answer to a syntax error: delete some tokens, starting
// with the one found, and insert others in their place. The zero Fix declines.
type Fix struct {
	Delete int
	Insert []Symbol
}

// OnError lets handler correct each syntax error before the [Recovery] sees it.
// The error is still reported, and handler may change its Msg. A fix counts as
// declined unless the parser can take what it inserts and the token after that.
func OnError(handler func(*SyntaxError) Fix) ParseOption {
	return option(func(s *parseSettings) { s.Handler = handler })
}
