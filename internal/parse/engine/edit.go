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
	"github.com/gram/gram/internal/parse/emit"
)

// handle lets the caller's handler correct e. A fix must let the parser take a
// real token or end, so a handler cannot make it loop.
func (r *run) handle(e *gram.SyntaxError) bool {
	fix := r.settings.Handler(e)
	b := r.lang.bnf
	from, to := r.stack.Clone(), Stack{}
	var changes []change
	for _, symbol := range fix.Insert {
		t, ok := public.Find(b.Symbols[:b.Terminals], symbol)
		if !ok || t <= cfg.Error {
			r.Abort(fmt.Errorf("gram.OnError: cannot insert %q, which is not a terminal of this grammar; take it from its Lookup method", symbol.Name()))
			return true
		}
		if !r.machine.Step(&from, t, nil) {
			return false
		}
		changes = append(changes, change{insert, t})
	}
	deleted := 0
	for ; deleted < fix.Delete && !r.peek(deleted).final() && r.Tick(); deleted++ {
		changes = append(changes, change{kind: remove})
	}
	// Deleting is progress in itself, so the next token may be a new error.
	if deleted == 0 && !r.step(&to, &from, r.peek(0).Kind) {
		return false
	}
	r.apply(e, changes)
	return true
}

// apply makes changes that the machine is known to take, and records them on e.
func (r *run) apply(e *gram.SyntaxError, changes []change) {
	left := r.previous // what the corrected text ends with so far
	for i, c := range changes {
		rest := changes[i+1:]
		switch c.kind {
		case keep:
			if t := r.Peek(r.takesFunc); t != nil && r.take(t) {
				left = *t
				r.Advance()
			}
		case insert:
			e.Repair = append(e.Repair, r.insertion(c.t, &left, rest))
			missing := emit.Token{Kind: c.t, Missing: true, Pos: r.peek(0).Pos, End: r.peek(0).Pos.Offset}
			if r.previous.Kind != cfg.NoSym && r.junk == nil {
				missing.Pos, missing.End = after(&r.previous), r.previous.End
			}
			r.take(&missing)
			r.note(&missing)
		case remove:
			e.Repair = append(e.Repair, r.deletion(&left, rest))
			r.discard(1)
		}
	}
}

// insertion returns the edit that inserts t, and makes left the inserted text.
// It goes after the token before, unless it replaces a token or starts a line.
func (r *run) insertion(t cfg.Sym, left *emit.Token, rest []change) gram.Edit {
	next := *r.peek(0)
	then := slices.IndexFunc(rest, func(c change) bool { return c.kind != insert })
	replaces := then >= 0 && rest[then].kind == remove
	at := left.End
	breaks := t == r.lang.layout().Newline // blanks after it would count as margin
	if replaces || breaks || r.junk != nil || left.Text == "" || strings.ContainsAny(left.Text[len(left.Text)-1:], "\r\n") {
		at = max(at, next.Pos.Offset)
	}
	sample := r.sample(t, left.End)
	spaced := sample
	if left.End == at {
		spaced = r.spacer(left.Text, sample) + spaced
	}
	if !replaces && (len(rest) == 0 || then == 0) {
		spaced += r.spacer(sample, r.textAt(at, &next.Token))
	}
	*left = emit.Token{Text: sample, End: at}
	return gram.Edit{Insert: true, Kind: public.Symbol(r.lang.bnf.Symbols[t]), Start: at, End: at, Text: spaced}
}

// sample returns a text for t, which is to stand at the given offset. Layout has
// one only in a text in memory, whose margins are known.
func (r *run) sample(t cfg.Sym, at int) string {
	layout, src := r.lang.layout(), r.in.text
	if !r.in.inMemory() || t != layout.Newline && t != layout.Indent {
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
func (r *run) deletion(left *emit.Token, rest []change) gram.Edit {
	t := public.Token(r.lang.bnf.Grammar, &r.peek(0).Token)
	edit := gram.Edit{Kind: t.Kind, Start: t.Pos.Offset, End: t.End}
	if left.End == edit.Start {
		left.End = edit.End // it now touches whatever touched this token
		if next := r.peek(1); len(rest) == 0 || rest[0].kind != remove || next.Pos.Offset > edit.End {
			edit.Text = r.spacer(left.Text, r.textAt(edit.End, &next.Token))
		}
	}
	return edit
}

// textAt returns some of the input at an offset that is not past next.
func (r *run) textAt(offset int, next *emit.Token) string {
	const enough = 32
	if src := r.in.text; r.in.inMemory() {
		return src[offset:min(offset+enough, len(src))]
	} else if next.Pos.Offset == offset {
		return next.Text
	}
	return ""
}

// spacer returns a blank if the token left would run into the text right, and a
// blank keeps them apart.
func (r *run) spacer(left, right string) string {
	ends := func(src string) bool {
		var lexer scan.Lexer
		var t emit.Token
		lexer.Reset(r.lang.lexer, "", src)
		return lexer.Next(&t) == nil && t.End == len(left)
	}
	if r.lang.bnf.Lexicon.Indent != nil && (strings.TrimSpace(left) == "" || strings.TrimSpace(right) == "") {
		return "" // a blank would change a margin
	}
	first, _ := utf8.DecodeRuneInString(right)
	words := endsInWord(left) && text.IsWordRune(first) // a reader sees one, whatever the lexer does
	if left == "" || right == "" || !words && ends(left+right) || !r.lang.words().blanks {
		return ""
	}
	return " "
}
