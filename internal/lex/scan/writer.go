package scan

import (
	"math/rand/v2"
	"regexp/syntax"
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
)

// A Writer does the reverse of a [Lexer]: it makes up text for terminals. It
// guesses, and lets a lexer check each guess.
type Writer struct {
	prog     *Program
	rand     *rand.Rand
	given    map[cfg.Sym][]string
	patterns map[cfg.Sym][]*rule // NoSym has those that skip
	lexer    Lexer

	out    strings.Builder
	last   written
	next   State // its modes and line are those after the last token
	margin int

	repeats bool // the pattern being guessed at must repeat the delimiter
}

// written is a token of the text, and what a lexer needs to read it again.
type written struct {
	kind  cfg.Sym // NoSym at the start of a line that the layout made
	text  string
	lead  string // the byte before it, if any
	modes *stack[frame]
	line  line
}

// NewWriter returns a writer that spells some terminals in the given ways only.
func (p *Program) NewWriter(random *rand.Rand, given map[cfg.Sym][]string) *Writer {
	w := &Writer{prog: p, rand: random, given: given, patterns: map[cfg.Sym][]*rule{}}
	for i := range p.rules {
		r := &p.rules[i]
		w.patterns[r.Sym] = append(w.patterns[r.Sym], r)
	}
	return w
}

// Write returns text that lexes as the given terminals, or else the index of one
// that it could not write; that index is otherwise -1. If a terminal has no
// pattern the text cannot lex, and is only words with blanks between.
func (w *Writer) Write(terminals []cfg.Sym) (text string, stuck int) {
	if slices.ContainsFunc(terminals, w.foreign) {
		words := make([]string, len(terminals))
		for i, t := range terminals {
			words[i] = w.spell(t, true)
		}
		return strings.Join(words, " "), -1
	}
	w.out.Reset()
	w.last, w.next, w.margin = written{kind: cfg.NoSym}, State{}, 0
	for i, t := range terminals {
		if !w.layOut(t) && !w.endLine(t) && !w.add(t) {
			return "", i
		}
	}
	// Tokens that keep apart in pairs may still run together in threes.
	w.lexer.Reset(w.prog, "", w.out.String())
	for i, t := range append(slices.Clip(terminals), cfg.End) {
		if _, ok := w.read(t); !ok {
			return "", max(min(i, len(terminals)-1), 0)
		}
	}
	return w.out.String(), -1
}

func (w *Writer) foreign(t cfg.Sym) bool {
	in := w.prog.indent
	return len(w.patterns[t]) == 0 && !w.prog.supplies(t) && (in == nil || t != in.Newline && t != in.Indent && t != in.Dedent)
}

// layOut writes t if it is one of the terminals that indentation produces.
func (w *Writer) layOut(t cfg.Sym) bool {
	switch in := w.prog.indent; {
	case in == nil:
		return false
	case t == in.Newline:
		w.out.WriteByte('\n')
		w.last = written{kind: cfg.NoSym, lead: "\n"}
	case t == in.Indent:
		w.margin += 2
	case t == in.Dedent:
		w.margin = max(w.margin-2, 0)
	default:
		return false
	}
	return true
}

// endLine writes a line ending for t, if the lexer would supply t there. It leaves
// half of those that can be spelled out.
func (w *Writer) endLine(t cfg.Sym) bool {
	if !w.prog.supplies(t) || !w.next.line.owes() || len(w.patterns[t]) > 0 && w.rand.IntN(2) == 0 {
		return false
	}
	w.out.WriteByte('\n')
	w.next.line.owed = false
	w.last = written{kind: cfg.NoSym, lead: "\n", modes: w.next.modes, line: w.next.line}
	return true
}

// add writes t, after a blank if the lexer will skip one.
func (w *Writer) add(t cfg.Sym) bool {
	const tries = 8
	gaps := []string{" ", "", "\n", "\t"}
	if w.last.kind == cfg.NoSym {
		gaps = []string{strings.Repeat(" ", w.margin)}
	}
	for try := range tries {
		word := w.spell(t, try == tries-1)
		if slices.ContainsFunc(gaps, func(gap string) bool { return w.try(gap, t, word) }) {
			return true
		}
		if skips := w.patterns[cfg.NoSym]; len(skips) > 0 && w.last.kind != cfg.NoSym {
			gaps = append(gaps, w.guess(skips[try%len(skips)]))
		}
	}
	return false
}

// try writes gap and word, if they leave the last token as it was and read as t.
func (w *Writer) try(gap string, t cfg.Sym, word string) bool {
	l, before := &w.lexer, w.last.lead+w.last.text
	l.Reset(w.prog, "", before+gap+word+w.context(t))
	l.begun, l.pos, l.modes, l.line = true, len(w.last.lead), w.last.modes, w.last.line
	if w.last.kind != cfg.NoSym {
		if got, ok := w.read(w.last.kind); !ok || got.End != len(before) {
			return false
		}
	}
	modes, line, at := l.modes, l.line, len(before)+len(gap)
	if got, ok := w.read(t); !ok || got.Start != at || got.End != at+len(word) {
		return false
	}
	w.out.WriteString(gap + word)
	w.last, w.next = written{t, word, (before + gap)[max(at-1, 0):], modes, line}, l.state
	return true
}

// context returns text that may well be what a t must be followed by, if anything.
func (w *Writer) context(t cfg.Sym) string {
	rules := w.patterns[t]
	i := slices.IndexFunc(rules, func(r *rule) bool { return r.followedBy != nil && len(r.followedBy.Winners) > 1 })
	if i < 0 {
		return ""
	}
	d := rules[i].followedBy
	return d.Samples(d.Starts[0].MidLine)[1]
}

// read reports whether the next token is a t, for a parser that wants only that.
func (w *Writer) read(t cfg.Sym) (got token.Token, ok bool) {
	w.lexer.Accepts = func(x cfg.Sym) bool { return x == t }
	got, err := w.lexer.Next()
	return got, err == nil && got.Kind == t
}

// spell returns a text that may well be a t: a random one, or else the surest.
func (w *Writer) spell(t cfg.Sym, surest bool) string {
	if texts := w.given[t]; len(texts) > 0 {
		return texts[w.rand.IntN(len(texts))]
	}
	if patterns := w.patterns[t]; len(patterns) > 0 && !surest {
		if p := patterns[w.rand.IntN(len(patterns))]; p.Match == nil {
			return w.guess(p)
		}
	}
	if sample, ok := w.prog.Sample(t); ok {
		return sample
	}
	return w.prog.symbols[t].Name
}

// guess returns a random match of p, which another pattern may win.
func (w *Writer) guess(p *rule) string {
	text := w.prog.runes(p.Text)
	w.repeats = p.repeats
	if !p.IsLiteral() {
		text = w.match(nil, p.Syntax)
	}
	if p.Close != "" {
		text = append(text, w.pick([]rune{'a', 'z'}))
	}
	if p.Close == cfg.LineEnd && p.Sym != cfg.NoSym {
		return w.prog.dfa.Encode(text)
	}
	return w.prog.dfa.Encode(text) + p.Close
}

// match appends a random match of re to text.
func (w *Writer) match(text []rune, re *syntax.Regexp) []rune {
	const long = 32 // from here on, repeat no more than is needed
	least, most := 1, 1
	switch re.Op {
	case syntax.OpLiteral:
		return append(text, re.Rune...)
	case syntax.OpCharClass:
		return append(text, w.pick(re.Rune))
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return append(text, w.pick([]rune{'a', 'z'}))
	case syntax.OpAlternate:
		return w.match(text, re.Sub[w.rand.IntN(len(re.Sub))])
	case syntax.OpCapture:
		if w.repeats && re.Cap == 1 {
			return append(text, w.prog.runes(w.next.modes.peek().delimiter)...)
		}
	case syntax.OpQuest:
		least = 0
	case syntax.OpStar:
		least, most = 0, 2
	case syntax.OpPlus:
		most = 2
	case syntax.OpRepeat:
		if least, most = re.Min, re.Min+1; re.Max == re.Min {
			most = least
		}
	default:
	}
	if len(text) >= long {
		most = least
	}
	for range least + w.rand.IntN(most-least+1) {
		for _, sub := range re.Sub {
			text = w.match(text, sub)
		}
	}
	return text
}

// pick returns a rune from a class, given as pairs of bounds: a letter or a digit
// if it has any, and otherwise the plainest that it has.
func (w *Writer) pick(class []rune) rune {
	for _, plain := range [...]string{"abcdefghijklmnopqrstuvwxyz0123456789", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", " ", `!"#$%&'()*+,-./:;<=>?@[\]^_{|}~`} {
		runes := slices.DeleteFunc([]rune(plain), func(r rune) bool {
			i, found := slices.BinarySearch(class, r)
			return !found && i%2 == 0
		})
		if len(runes) > 0 {
			return runes[w.rand.IntN(len(runes))]
		}
	}
	if len(class) == 0 {
		return 0
	}
	return class[0]
}
