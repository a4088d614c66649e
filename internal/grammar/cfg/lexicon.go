package cfg

import (
	"regexp/syntax"
	"slices"
)

// DefaultMode is the lexer mode that input starts in, and the mode of a
// pattern that names none.
const DefaultMode = "default"

// LineEnd is the Close that ends a token before the next line ending of
// any kind, or at the end of the input.
const LineEnd = "\n"

// A Lexicon says how text becomes terminals.
type Lexicon struct {
	Patterns []*Pattern // in order of declaration
	Indent   *Indent    // nil unless indentation is significant

	Terminator *Terminator // nil unless a terminal is supplied at the ends of lines
	Inherits   []Inherit   // in order of declaration
	Bytes      bool        // each byte of the input is one character

	// ANTLR gives the patterns the meaning of ANTLR's lexer rules. Order alone breaks
	// ties. A terminal may have several patterns in a mode, and a pattern need not
	// ever win. Patterns may recurse and use \z; see dfa.Pushdown. An empty match counts
	// only if it leaves a mode. A Pop with a Push may replace the outermost mode.
	ANTLR bool

	// IgnoreCase is for the literals that an extension of the grammar adds.
	// Those in Patterns have AnyCase set.
	IgnoreCase bool
}

// HasSoft reports whether there is a soft keyword.
func (l *Lexicon) HasSoft() bool {
	return slices.ContainsFunc(l.Patterns, func(p *Pattern) bool { return p.Soft })
}

// A Pattern is one way to match a terminal, or text to skip. A terminal may
// have any number.
type Pattern struct {
	Sym    Sym            // NoSym for text to skip
	Text   string         // a regular expression, or a literal's text
	Syntax *syntax.Regexp // Text, parsed; nil for a literal
	Origin Origin

	Display    string
	AnyCase    bool
	Soft       bool // yields to the pattern token that matches the same text
	Contextual bool // matches only where the parser can take it

	// The trailing context: regular expressions that the text after a match must,
	// and must not, start with. Each may be empty.
	FollowedBy, NotFollowedBy string

	Modes []string // where it is declared; if empty, DefaultMode
	Heirs []string // the other modes that inherit it
	Pop   bool     // leaves the current mode
	Push  string   // enters this mode, after any Pop

	ExtraPops int  // how many more modes Pop leaves
	More      bool // of skipped text: it is the start of the next token instead

	// Delimiter says that the first group of Text names the mode that it pushes or,
	// unless it only pushes, must repeat the name of the current mode.
	Delimiter bool

	// With Close or Match, Text matches only the opener.
	Close   string // the token runs to the next Close
	Nests   bool   // each further opener needs a Close of its own
	Escape  rune   // if not 0, hides the character after it; if it is Close, only another Close
	OneLine bool   // a line may not end before Close
	Match   MatchFunc
	Eager   bool // Match looks no further than the end of the token

	Misuse string // what is wrong with the options that it was given, if anything
}

// IsLiteral reports whether p matches its text as it stands.
func (p *Pattern) IsLiteral() bool { return p.Syntax == nil }

// OwnModes returns the modes that p is declared in.
func (p *Pattern) OwnModes() []string {
	if len(p.Modes) == 0 {
		return defaultModes
	}
	return p.Modes
}

var defaultModes = []string{DefaultMode}

// AllModes returns the modes that p matches in.
func (p *Pattern) AllModes() []string { return append(slices.Clip(p.OwnModes()), p.Heirs...) }

// An Inherit gives a mode the patterns of another.
type Inherit struct {
	Mode, From string
	Origin     Origin
}

// A Terminator is a terminal that the lexer supplies at the end of a line.
type Terminator struct {
	Sym    Sym
	After  []Sym     // the line's last token must be one of these; if empty, any but Sym
	Joined []Bracket // directly inside these, lines do not end
	Origin Origin
}

// Supplies reports whether the lexer makes tokens of t from the layout of lines.
func (l *Lexicon) Supplies(t Sym) bool {
	if in := l.Indent; in != nil {
		return t == in.Newline || t == in.Indent || t == in.Dedent
	}
	return l.Terminator != nil && t == l.Terminator.Sym
}

// A MatchFunc returns how many bytes of rest, the input after opener, belong
// to the token, or false if the token is not closed within rest.
type MatchFunc func(opener, rest string) (n int, ok bool)

// Indent names the terminals that the layout of lines produces.
type Indent struct {
	Newline, Indent, Dedent Sym
	Origin                  Origin
}

// A Bracket is a pair of literals that nest.
type Bracket struct{ Open, Close Sym }

// Brackets returns those of (), [] and {} that g has as terminals.
func (g *Grammar) Brackets() []Bracket {
	var pairs []Bracket
	for _, pair := range [...]string{"()", "[]", "{}"} {
		open, ok1 := g.Lookup(pair[:1])
		closer, ok2 := g.Lookup(pair[1:])
		if ok1 && ok2 && g.IsTerminal(open) && g.IsTerminal(closer) {
			pairs = append(pairs, Bracket{open, closer})
		}
	}
	return pairs
}
