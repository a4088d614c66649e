package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
)

// handle lets the caller's handler correct e. A fix must let the parser take a
// real token or end, so a handler cannot make it loop.
func (r *run) handle(e *gram.SyntaxError) bool {
	fix := r.settings.Handler(e)
	b := r.lang.bnf
	from, to := r.machine.Copy(), driver.Stack{}
	var changes []change
	for _, symbol := range fix.Insert {
		t, ok := public.Find(b.Symbols[:b.Terminals], symbol)
		if !ok || t <= cfg.Error {
			r.Abort(fmt.Errorf("gram.OnError: cannot insert %q, which is not a terminal of this grammar; take it from its Lookup method", symbol.Name()))
			return true
		}
		if !r.machine.Try(&from, t, nil) {
			return false
		}
		changes = append(changes, change{insert, t})
	}
	deleted := 0
	for ; deleted < fix.Delete && !r.peek(deleted).Final() && r.Tick(); deleted++ {
		changes = append(changes, change{kind: remove})
	}
	// Deleting is progress in itself, so the next token may be a new error.
	if deleted == 0 && !r.step(&to, &from, r.peek(0).Kind) {
		return false
	}
	r.correct(e, changes)
	return true
}

// correct makes changes that the driver is known to take, and records them on e.
func (r *run) correct(e *gram.SyntaxError, changes []change) {
	left := r.last() // what the corrected text ends with so far
	for i, c := range changes {
		rest := changes[i+1:]
		switch c.kind {
		case keep:
			if t := r.Peek(r.queue.Accepts); t != nil && r.takeNext() {
				left = r.last()
			}
		case insert:
			e.Repair = append(e.Repair, r.insertion(c.t, &left, rest))
			at := r.in.Position(r.peek(0).Token)
			if last := r.last(); last.Kind != cfg.NoSym && !r.skipping() {
				at = last.After()
			}
			r.take(r.in.Insert(c.t, at))
		case remove:
			e.Repair = append(e.Repair, r.deletion(&left, rest))
			r.discard(1)
		}
	}
}

// insertion returns the edit that inserts t, and makes left the inserted text.
// It goes after the token before, unless it replaces a token or starts a line.
func (r *run) insertion(t cfg.Sym, left *token.Lexeme, rest []change) gram.Edit {
	next := r.in.Lexeme(r.peek(0).Token)
	then := slices.IndexFunc(rest, func(c change) bool { return c.kind != insert })
	replaces := then >= 0 && rest[then].kind == remove
	at := left.End
	breaks := t == r.lang.layout().Newline // blanks after it would count as margin
	if replaces || breaks || r.skipping() || left.Text == "" || strings.ContainsAny(left.Text[len(left.Text)-1:], "\r\n") {
		at = max(at, next.Start)
	}
	sample := r.sample(t, left.End)
	spaced := sample
	if left.End == at {
		spaced = r.spacer(left.Text, sample) + spaced
	}
	if !replaces && (len(rest) == 0 || then == 0) {
		spaced += r.spacer(sample, r.textAt(at, next.Token))
	}
	left.Text, left.End = sample, at
	return gram.Edit{Insert: true, Kind: public.Symbol(r.lang.bnf.Symbols[t]), Start: at, End: at, Text: spaced}
}

// sample returns a text for t, which is to stand at the given offset. Layout has
// one only in a text in memory, whose margins are known.
func (r *run) sample(t cfg.Sym, at int) string {
	layout := r.lang.layout()
	src, whole := r.in.Source()
	if !whole || t != layout.Newline && t != layout.Indent {
		sample, _ := r.lang.lexer.Sample(t)
		return sample
	}
	const longest = 1 << 10 // of a line, to keep the parse linear
	before := strings.TrimRight(src[max(at-longest, 0):at], "\r\n")
	line := before[strings.LastIndexAny(before, "\r\n")+1:]
	margin := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
	if t == layout.Newline {
		return "\n" + margin
	}
	return cmp.Or(margin, " ")[:1]
}

// deletion returns the edit that deletes the next token.
func (r *run) deletion(left *token.Lexeme, rest []change) gram.Edit {
	t := public.Token(r.lang.bnf.Grammar, new(r.in.Lexeme(r.peek(0).Token)))
	edit := gram.Edit{Kind: t.Kind, Start: t.Pos.Offset, End: t.End}
	if left.End == edit.Start {
		left.End = edit.End // it now touches whatever touched this token
		if next := r.peek(1); len(rest) == 0 || rest[0].kind != remove || next.Start > edit.End {
			edit.Text = r.spacer(left.Text, r.textAt(edit.End, next.Token))
		}
	}
	return edit
}

// textAt returns some of the input at an offset that is not past next.
func (r *run) textAt(offset int, next token.Token) string {
	const enough = 32
	if src, whole := r.in.Source(); whole {
		return src[offset:min(offset+enough, len(src))]
	} else if next.Start == offset {
		return r.in.Text(next)
	}
	return ""
}

// spacer returns a blank if the token left would run into the text right, and a
// blank keeps them apart.
func (r *run) spacer(left, right string) string {
	ends := func(src string) bool {
		var lexer scan.Lexer
		lexer.Reset(r.lang.lexer, "", src)
		t, err := lexer.Next()
		return err == nil && t.End == len(left)
	}
	if r.lang.bnf.Lexicon.Indent != nil && (strings.TrimSpace(left) == "" || strings.TrimSpace(right) == "") {
		return "" // a blank would change a margin
	}
	first, _ := utf8.DecodeRuneInString(right)
	words := endsInWord(left) && text.IsWordRune(first) // a reader sees one, whatever the lexer does
	if left == "" || right == "" || !words && ends(left+right) || !r.lang.words().Blanks {
		return ""
	}
	return " "
}
