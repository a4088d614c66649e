// Package comments finds the comments in the text that a parse skipped.
//
// A parse keeps no record of skipped text, so that programs with no use for
// comments pay nothing for them. They are found later, by scanning each gap
// between two tokens with the Skip patterns alone. The tokens themselves are
// not scanned again, since only the parser can place a contextual one.
package comments

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
)

// A Comment is a match of a Skip pattern, less the blanks around it. If the
// pattern enters a mode, it runs on through the pattern that leaves the mode.
type Comment struct {
	Start, End int

	// Prev is the end of the token before it and Next the start of the token
	// after it, not counting blank tokens. They are 0 and the length of the
	// text where there is none.
	Prev, Next int

	Trailing bool // it starts on the line where that earlier token ends
}

// A Finder is told the tokens of a text in order, and collects its comments.
type Finder struct {
	lexicon *cfg.Lexicon
	src     string
	lexer   scan.Lexer
	modes   map[string]*mode
	stack   []*mode // the last is current

	end      int // of the last token
	prev     int // the end of the last token that is not blank
	comments []Comment
	placed   int // how many of them have their Next
}

// A mode is what a Finder needs of one lexer mode.
type mode struct {
	skips    []*cfg.Pattern
	program  *scan.Program              // matches skips[i] as the terminal firstSkip+i
	tokens   map[cfg.Sym][]*cfg.Pattern // by terminal
	programs map[cfg.Sym]*scan.Program  // like program, for the tokens of one terminal
}

const firstSkip = cfg.Error + 1

// NewFinder returns a finder of the comments of src, which lexicon has scanned.
func NewFinder(lexicon *cfg.Lexicon, src string) *Finder {
	f := &Finder{lexicon: lexicon, src: src, modes: map[string]*mode{}}
	f.stack = []*mode{f.mode(cfg.DefaultMode)}
	if strings.HasPrefix(src, text.BOM) {
		f.end = len(text.BOM)
	}
	return f
}

// Token passes the next token. One with no text has start >= end.
func (f *Finder) Token(kind cfg.Sym, start, end int) {
	if start < end {
		f.scanGap(start)
		f.end = end
		if strings.TrimSpace(f.src[start:end]) != "" {
			f.place(start)
			f.prev = end
		}
	}
	if patterns := f.current().tokens[kind]; slices.ContainsFunc(patterns, changesMode) {
		f.changeMode(f.matching(patterns, start, end))
	}
}

func changesMode(p *cfg.Pattern) bool { return p.Pop || p.Push != "" }

// matching returns the one among a terminal's patterns that made a token.
func (f *Finder) matching(patterns []*cfg.Pattern, start, end int) *cfg.Pattern {
	if len(patterns) == 1 || start >= end {
		return patterns[0]
	}
	m, kind := f.current(), patterns[0].Sym
	if m.programs[kind] == nil {
		m.programs[kind], _ = scan.Compile(f.asTokens(patterns))
	}
	if m.programs[kind] == nil { // only their delimiters tell them apart
		return patterns[0]
	}
	f.lexer.Reset(m.programs[kind], "", f.src[start:])
	t, _ := f.lexer.Next()
	return patterns[max(t.Kind-firstSkip, 0)]
}

// Finish returns the comments, in order.
func (f *Finder) Finish() []Comment {
	f.scanGap(len(f.src))
	f.place(len(f.src))
	return f.comments
}

// place completes the comments that lie before the token at next.
func (f *Finder) place(next int) {
	from, trailing := f.prev, f.prev > 0
	for ; f.placed < len(f.comments); f.placed++ {
		c := &f.comments[f.placed]
		trailing = trailing && !strings.ContainsAny(f.src[from:c.Start], "\r\n")
		c.Prev, c.Next, c.Trailing = f.prev, next, trailing
		from = c.Start
	}
}

// scanGap finds the comments between the last token and limit.
func (f *Finder) scanGap(limit int) {
	depth := len(f.stack)
	start := f.end // of the comment being read
	for at := f.end; at < limit && f.current().program != nil; {
		m, base := f.current(), at
		f.lexer.Reset(m.program, "", f.src[base:limit])
		for at < limit && f.current() == m {
			t, err := f.lexer.Next()
			if err == nil && t.Kind == cfg.End || base+t.End <= at {
				return
			}
			at = base + t.End
			if err != nil { // a margin, or a token that a filter dropped
				start = at
				continue
			}
			f.changeMode(m.skips[t.Kind-firstSkip])
			if len(f.stack) <= depth || at == limit {
				f.add(start, at)
				start, depth = at, len(f.stack)
			}
		}
	}
}

func (f *Finder) add(start, end int) {
	rest := strings.TrimLeftFunc(f.src[start:end], isBlank)
	if rest != "" {
		start = end - len(rest)
		f.comments = append(f.comments, Comment{Start: start, End: start + len(strings.TrimRightFunc(rest, isBlank))})
	}
}

// isBlank counts a byte order mark, which joining files can leave anywhere.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }

func (f *Finder) current() *mode { return f.stack[len(f.stack)-1] }

func (f *Finder) changeMode(p *cfg.Pattern) {
	for i := 0; p.Pop && i <= p.ExtraPops && len(f.stack) > 1; i++ {
		f.stack = f.stack[:len(f.stack)-1]
	}
	if p.Push != "" {
		f.stack = append(f.stack, f.mode(p.Push))
	}
}

// mode returns the named mode, which it compiles on first use.
func (f *Finder) mode(name string) *mode {
	if m := f.modes[name]; m != nil {
		return m
	}
	m := &mode{tokens: map[cfg.Sym][]*cfg.Pattern{}, programs: map[cfg.Sym]*scan.Program{}}
	for _, p := range f.lexicon.Patterns {
		switch {
		case !slices.Contains(p.AllModes(), name):
		case p.Sym == cfg.NoSym:
			m.skips = append(m.skips, p)
		default:
			m.tokens[p.Sym] = append(m.tokens[p.Sym], p)
		}
	}
	if len(m.skips) > 0 {
		// These patterns compiled among others, so they compile alone.
		m.program, _ = scan.Compile(f.asTokens(m.skips))
	}
	f.modes[name] = m
	return m
}

// asTokens returns a grammar with no rules and one mode, whose tokens are skips.
func (f *Finder) asTokens(skips []*cfg.Pattern) *cfg.Grammar {
	d := cfg.Decls{Symbols: []*cfg.Symbol{{ID: cfg.End}, {ID: cfg.Error}}, Lexicon: &cfg.Lexicon{ANTLR: f.lexicon.ANTLR, Bytes: f.lexicon.Bytes}}
	for i, skip := range skips {
		p := *skip
		p.Sym, p.Modes, p.Heirs = firstSkip+cfg.Sym(i), nil, nil
		p.Pop, p.Push, p.Delimiter, p.More = false, "", false, false
		d.Lexicon.Patterns = append(d.Lexicon.Patterns, &p)
		d.Symbols = append(d.Symbols, &cfg.Symbol{ID: p.Sym, Class: cfg.Token, Name: strconv.Itoa(i)})
	}
	d.Terminals = len(d.Symbols)
	return cfg.New(d)
}
