package engine

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/repair"
	"github.com/gram/gram/internal/parse/source"
)

// An editor carries out a repair, and writes it down as edits of the text.
type editor struct {
	*run
	at     source.Cursor
	found  int          // the offset of the error
	left   token.Lexeme // what the corrected text ends with so far
	edits  []gram.Edit
	opener token.Lexeme // of the pair that the repair closes or drops; of the kind NoSym if none

	// Under indentation, a line whose start is edited gets its margin written anew.
	unindented bool
}

// correct makes changes that the driver is known to take, and records them on e. It
// returns the opener of the pair that they mend, which may be of the kind NoSym.
func (r *run) correct(e *gram.SyntaxError, fix *repair.Repair) token.Lexeme {
	q := &r.queue
	ed := editor{run: r, at: q.Before(fix.From), found: e.Found.Pos.Offset, left: r.last()}
	ed.opener.Kind = cfg.NoSym
	if q.Stateful() && ed.left.Missing() { // it may be placed past a line ending that it has made a token
		ed.left.End = min(ed.left.End, max(cmp.Or(r.lastEdit, new(gram.Edit)).End, q.Offset(ed.at)))
	}
	passed := 0
	for i, c := range fix.Changes {
		switch rest := fix.Changes[i+1:]; c.Verb {
		case repair.Insert:
			ed.insert(c, rest, fix.OwnLine)
			continue
		case repair.Delete:
			ed.delete(rest)
		case repair.Keep, repair.Cut:
			ed.keep(c)
		case repair.Requote:
			ed.requote(c)
		}
		passed++
	}
	ed.indent()
	e.Repair = ed.tidy()
	q.Seek(ed.at, passed)
	return ed.opener
}

// peek returns the next item, as the parser would take it, and the cursor after it.
func (ed *editor) peek() (source.Item, source.Cursor) {
	return ed.reader.Peek(&repair.Config{Stack: ed.machine.Copy(), At: ed.at})
}

func (ed *editor) keep(c repair.Change) {
	it, after := ed.peek()
	if it.Start < it.End {
		ed.indent()
	}
	it.Kind = ed.reader.Kind(new(ed.machine.Copy()), it.Kind, after)
	if c.Verb == repair.Cut {
		after, _ = ed.queue.Cut(it.Token, after, c.End)
		it.End = c.End
	}
	ed.take(it.Token)
	ed.at, ed.left = after, ed.last()
}

// insert inserts a token. Its text goes after the token before, unless it replaces a
// token or starts a line.
func (ed *editor) insert(c repair.Change, rest []repair.Change, ownLine bool) {
	q, left := &ed.queue, &ed.left
	if c.Late {
		ed.at, _ = q.PassLineEnd(ed.at)
	}
	next, _ := ed.peek()
	before := *q.State(ed.at)
	ed.at, _ = q.Insert(ed.at, c.Insert)
	after := q.State(ed.at)

	then := slices.IndexFunc(rest, func(c repair.Change) bool { return c.Verb != repair.Insert })
	replaces := then >= 0 && rest[then].Verb == repair.Delete
	at := left.End
	if replaces || ed.skipping() || left.Text == "" || strings.ContainsAny(left.Text[len(left.Text)-1:], "\r\n") {
		at = max(at, next.Start)
	}
	if from := after.Offset(); q.Stateful() && (at < from || !before.SameModes(after) || strings.Trim(ed.between(from, at), " \t") != "") {
		at = from // what lies between would be read otherwise
	}
	sample := q.Lexer().Spell(&before, c.Insert, ed.endsInLineEnd(at))
	edit := gram.Edit{Insert: true, Kind: public.Symbol(ed.lang.bnf.Symbols[c.Insert]), Start: at, End: at, Text: sample}
	margin, fresh := ed.unindent(&before, &edit)
	switch {
	case fresh && sample != "":
		edit.Text += margin + sample
		ed.unindented = false
	case fresh:
	case ed.startsLine(c, at, ownLine, &before):
		edit.Text = "\n" + ed.marginOfOpener() + sample
	case left.End == at:
		edit.Text = ed.lang.lexer.Spacer(&before, left.Text, sample) + sample
	}
	if !replaces && (len(rest) == 0 || then == 0) {
		edit.Text += ed.lang.lexer.Spacer(after, sample, ed.textAt(at, next.Token))
	}
	ed.edits = append(ed.edits, edit)
	_, fresh = q.Lexer().Margin(after)
	ed.unindented = ed.unindented || fresh
	left.Kind, left.Text, left.End = c.Insert, sample, at
	ed.takeMissing(c.Insert, next.Token)
}

// requote puts the text of a string with a wrong quote under an error node, and a missing
// string in its place.
func (ed *editor) requote(c repair.Change) {
	bad, after, _ := ed.reader.Pass(&repair.Config{Stack: ed.machine.Copy(), At: ed.at}, c)
	for _, s := range c.Quotes.Splices {
		if s.Text != "" {
			ed.edits = append(ed.edits, gram.Edit{Insert: true, Start: s.Start, End: s.Start, Text: s.Text})
		}
		if s.Start < s.End {
			edit := gram.Edit{Start: s.Start, End: s.End}
			if c.Insert == cfg.NoSym && s.Text == "" && s.Start == ed.left.End { // its neighbours now touch
				edit.Text = ed.lang.lexer.Spacer(ed.queue.State(after), ed.left.Text, ed.textAt(s.End, bad))
			}
			ed.edits = append(ed.edits, edit)
		}
	}
	ed.at = after
	ed.discarded(bad)
	if c.Insert != cfg.NoSym {
		ed.at, _ = ed.queue.Insert(ed.at, c.Insert)
		ed.takeMissing(c.Insert, token.Token{Start: bad.End, End: bad.End})
		ed.opener = ed.in.Lexeme(token.Token{Kind: c.Insert, Start: bad.Start, End: bad.End})
	}
}

func (ed *editor) takeMissing(t cfg.Sym, next token.Token) {
	if t == ed.awaited() && t != ed.lang.layout().Dedent && ed.opener.Kind == cfg.NoSym {
		if opener := ed.openers.At(ed.in, len(ed.openers.Tokens)-1); !opener.Missing() && opener.Start < ed.found {
			ed.opener = opener
		}
	}
	at := ed.in.Position(next)
	if last := ed.last(); last.Kind != cfg.NoSym && !ed.skipping() {
		at = last.After()
	}
	ed.take(ed.in.Insert(t, at))
}

// endsInLineEnd reports whether the corrected text before an offset is whole lines.
func (ed *editor) endsInLineEnd(at int) bool {
	before := ed.between(max(at-1, 0), at)
	if n := len(ed.edits); n > 0 && ed.edits[n-1].End == at {
		before = ed.edits[n-1].Text
	}
	return at == 0 || strings.HasSuffix(before, "\n") || strings.HasSuffix(before, "\r")
}

// startsLine reports whether an insertion needs a line ending before it: after a
// terminator that the line's own ending would supply, or as the closer of a block.
func (ed *editor) startsLine(c repair.Change, at int, ownLine bool, s *scan.State) bool {
	lexicon := ed.lang.bnf.Lexicon
	if lexicon.Terminator != nil {
		return ed.queue.Stateful() && !c.Late && ed.left.Kind == lexicon.Terminator.Sym && ed.left.Text == ""
	}
	rest := strings.TrimLeft(ed.between(at, at+64), " \t")
	return ownLine && lexicon.Indent == nil && rest != "" && strings.ContainsAny(rest[:1], "\r\n") && ed.lang.lexer.Skips(s, "\n ")
}

// marginOfOpener returns the blanks that start the line of the innermost open bracket.
func (ed *editor) marginOfOpener() string {
	const longest = 1 << 10 // of a line, to keep the parse linear
	if ed.awaited() == cfg.NoSym {
		return ""
	}
	at := ed.openers.Tokens[len(ed.openers.Tokens)-1].Start
	line := ed.between(max(at-longest, 0), at)
	line = line[strings.LastIndexAny(line, "\r\n")+1:]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// delete deletes the next token.
func (ed *editor) delete(rest []repair.Change) {
	q, left := &ed.queue, &ed.left
	it, after := ed.peek()
	before := *q.State(ed.at)
	ed.at, _ = q.Delete(ed.at, it.Token, after)
	lexeme := ed.in.Lexeme(it.Token)
	edit := gram.Edit{Kind: public.Token(ed.lang.bnf.Grammar, &lexeme).Kind, Start: it.Start, End: it.End}
	layout := ed.lang.layout()
	block := it.Kind == layout.Indent || it.Kind == layout.Dedent // only the margin changes
	if q.Stateful() && !block && ed.lang.bnf.Lexicon.Supplies(it.Kind) && (it.Start == it.End || it.Kind == layout.Newline) {
		edit.Start = max(before.Offset(), left.End) // with the blanks around it
		edit.End = max(edit.Start, q.Offset(ed.at))
	}
	if _, fresh := ed.unindent(&before, &edit); fresh {
		left.Text = ""
	} else if left.End == edit.Start {
		left.End = edit.End // it now touches whatever touched this token
		if next, _ := ed.peek(); len(rest) == 0 || rest[0].Verb != repair.Delete || next.Start > edit.End {
			edit.Text = ed.lang.lexer.Spacer(q.State(ed.at), left.Text, ed.textAt(edit.End, next.Token))
		}
	}
	if ed.lang.pairs.Closer(it.Kind) != cfg.NoSym && it.Kind != ed.awaited() && it.Start < min(it.End, ed.found) {
		ed.opener = lexeme
	}
	ed.edits = append(ed.edits, edit)
	ed.discarded(it.Token)
}

// unindent makes an edit at the start of a line take its margin too, if the state s is
// there. It then returns the margin of the innermost block.
func (ed *editor) unindent(s *scan.State, edit *gram.Edit) (margin string, fresh bool) {
	src, whole := ed.in.Source()
	if margin, fresh = ed.queue.Lexer().Margin(s); !fresh || !whole || !ed.queue.Stateful() {
		return "", false
	}
	from := 0
	if n := len(ed.edits); n > 0 {
		from = ed.edits[n-1].End
	}
	if edit.Start == edit.End || !edit.Insert && strings.TrimSpace(src[edit.Start:edit.End]) == "" {
		edit.End = ed.queue.Offset(ed.at)
		if end := ed.queue.State(ed.at).MarginEnd(); !edit.Insert && end >= max(from, ed.left.End) {
			edit.End = min(edit.End, end) // before any comment
		}
		edit.Start = edit.End
	}
	gap := strings.TrimRight(src[from:max(edit.Start, from)], spaces)
	if ed.unindented && gap != "" && !strings.ContainsAny(gap, "\r\n") { // a comment now starts the line
		ed.putMargin(margin)
		return "", false
	}
	edit.Start, edit.Text = from+len(gap), ""
	edit.End = max(edit.End, edit.Start)
	ownLine := ed.unindented && edit.Start == from || edit.Start == 0 || strings.ContainsAny(src[edit.Start-1:edit.Start], "\r\n")
	if !ownLine && edit.Insert {
		edit.Text = "\n" // the input ends without one
	}
	ed.unindented = true
	return margin, true
}

// indent gives the next token the margin that edits before it on its line have removed.
func (ed *editor) indent() {
	src, whole := ed.in.Source()
	if !ed.unindented || !whole {
		return
	}
	ed.unindented = false
	config := repair.Config{Stack: ed.machine.Copy(), At: ed.at}
	it, after := ed.reader.Peek(&config)
	for ; it.Start == it.End && !it.Final(); it, after = ed.reader.Peek(&config) {
		config.At = after
	}
	last := &ed.edits[len(ed.edits)-1]
	if it.Final() || it.Start < last.End {
		return
	}
	if ed.queue.State(after).MarginEnd() > last.End && strings.ContainsAny(src[last.End:it.Start], "\r\n") {
		return // it has a margin of its own
	}
	margin, _ := ed.queue.Lexer().Margin(ed.queue.State(after))
	ed.putMargin(margin)
}

// spaces is the white space within a line.
const spaces = " \t\f\v"

// putMargin ends the last edit with a margin, in place of the white space after it.
func (ed *editor) putMargin(margin string) {
	src, _ := ed.in.Source()
	last := &ed.edits[len(ed.edits)-1]
	last.End = len(src) - len(strings.TrimLeft(src[last.End:], spaces))
	last.Text += margin
	ed.unindented = false
}

// tidy returns the edits in order after all earlier ones, less the blanks that they would
// only put back, and with the line endings of the text.
func (ed *editor) tidy() []gram.Edit {
	src, _ := ed.in.Source()
	for i := range ed.edits {
		e := &ed.edits[i]
		if last := ed.lastEdit; last != nil && e.Start < last.End && ed.queue.Stateful() {
			if margin := strings.TrimRight(last.Text, spaces); strings.HasSuffix(margin, "\n") {
				last.Text = margin // e writes it anew
			}
			e.Start, e.End = last.End, max(e.End, last.End)
		}
		ed.lastEdit = e
		if strings.Contains(e.Text, "\n") && ed.usesCRLF(e.Start) {
			e.Text = strings.ReplaceAll(e.Text, "\n", "\r\n")
		}
		for ed.queue.Stateful() && e.Start < min(e.End, len(src)) && e.Text != "" && e.Text[0] == src[e.Start] && strings.ContainsAny(e.Text[:1], " \t") {
			e.Start, e.Text = e.Start+1, e.Text[1:]
		}
	}
	return ed.edits
}

// usesCRLF reports whether the lines around an offset end in "\r\n".
func (ed *editor) usesCRLF(offset int) bool {
	const reach = 1 << 9
	around := ed.between(max(offset-reach, 0), offset+reach)
	return 2*strings.Count(around, "\r\n") > strings.Count(around, "\n")
}

// between returns what there is of a text in memory between two offsets.
func (ed *editor) between(from, to int) string {
	src, _ := ed.in.Source()
	to = min(to, len(src))
	return src[min(from, to):to]
}

// textAt returns some of the input at an offset that is not past next.
func (ed *editor) textAt(offset int, next token.Token) string {
	const enough = 32
	if _, whole := ed.in.Source(); !whole && next.Start == offset {
		return ed.in.Text(next)
	}
	return ed.between(offset, offset+enough)
}
