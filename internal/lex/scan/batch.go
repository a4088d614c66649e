package scan

import (
	"unicode/utf8"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// The hot path has two loops. Neither remembers the last accepting state: both
// stop at the start of any token that needs more than to run until the DFA does,
// and leave that one token to Lexer.one.
//
// byRows branches on each change of state. It is the faster where those branches
// can be predicted, as in data formats: on JSON it is level with a hand-written
// lexer, and three times byChain. byChain has no such branch, and so does not
// care what the text is. It is the faster where there are keywords, whose states
// defeat prediction and outgrow the cache: by a quarter on Lua, and nearly twice
// with 500 of them.

// A Span is a token as offsets.
type Span struct {
	Kind       cfg.Sym
	Start, End int32
}

// fewStates is the most that byRows is used for: about ten keywords' worth.
const fewStates = 64

// prepare builds the tables of the fast paths.
func (p *Program) prepare() {
	d := p.dfa
	p.kinds = make([]cfg.Sym, len(d.Winners))
	for label, winners := range d.Winners {
		if p.kinds[label] = special; label != 0 && p.rules[winners[0]].plain() {
			p.kinds[label] = p.rules[winners[0]].Sym
		}
	}
	start := d.Starts[0]
	p.first = d.Rows[start.MidLine]
	for b, next := range &d.Rows[start.LineStart] {
		if next != p.first[b] {
			p.first[b] = dfa.Stop
		}
	}
	if p.Stateless() && (len(d.Rows) > fewStates || d.Decodes) {
		p.chain = d.Chain(start, func(label dfa.Label) bool { return p.kinds[label] != special })
		p.chainKinds = make([]cfg.Sym, len(p.chain.Labels))
		for s, label := range p.chain.Labels {
			p.chainKinds[s] = p.kinds[label]
		}
	}
}

// Batch puts the next tokens in buf, which must have room, and returns how many:
// at least one, but not always as many as fit. The last may have the kind cfg.End,
// or the kind cfg.Error and no text: [Lexer.Next] then says what is wrong there.
// The program must be stateless, and the input a string of under 2 GiB.
func (l *Lexer) Batch(buf []Span) (n int) {
	if !l.begun {
		l.begin()
	}
	for n <= len(buf)/2 && n < len(buf) {
		stalled := true
		switch p := l.prog; {
		case !l.muncher.Clear(l.pos):
		case p.chain == nil:
			n, l.pos = p.byRows(buf, n, l.src, l.pos)
			stalled = n < len(buf)
		default:
			ends := buf[n:]
			ends = ends[:byChain(p.chain, ends, l.src, l.pos)]
			stalled = n+len(ends) < len(buf)
			n, l.pos = p.resolve(buf, n, ends, l.pos)
		}
		if !stalled {
			continue
		}
		kind, end := l.one()
		if kind != skipped {
			buf[n] = Span{kind, int32(l.pos), int32(end)}
			n++
		}
		if l.pos = end; kind == cfg.End || kind == cfg.Error {
			break
		}
	}
	return n
}

// one scans one token or piece of skipped text, whatever it takes.
func (l *Lexer) one() (kind cfg.Sym, end int) {
	if l.pos == len(l.src) {
		return cfg.End, l.pos
	}
	m := l.longest(l.pos)
	if m.Rule == dfa.NoRule {
		return cfg.Error, l.pos
	}
	r := &l.prog.rules[m.Rule]
	if !r.opens() {
		return r.Sym, m.End
	}
	rest := l.src[m.End:]
	n, closed := r.extent(l.src[l.pos:m.End], rest)
	if !closed || !isBoundary(rest, n) {
		return cfg.Error, l.pos
	}
	return r.Sym, m.End + n
}

// byRows appends to buf[:n] the tokens from src[i] on, and returns the new n and i.
// While the state stays the same, no load waits for the one before it.
func (p *Program) byRows(buf []Span, n int, src string, i int) (int, int) {
	rows := p.dfa.Rows
	for uint(n) < uint(len(buf)) && uint(i) < uint(len(src)) {
		start := i
		s := p.first[src[i]]
		for s < dfa.Stop {
			row := &rows[s]
			for {
				if i++; uint(i) >= uint(len(src)) {
					return n, start
				}
				if next := row[src[i]]; next != s {
					s = next
					break
				}
			}
		}
		if kind := p.kinds[s-dfa.Stop]; kind >= 0 {
			buf[n] = Span{kind, int32(start), int32(i)}
			n++
		} else if kind != skipped {
			return n, start
		}
	}
	return n, i
}

// byChain records where the matches from src[i] on end, each with its last state
// in place of a Kind, and returns how many. It writes a record for every rune, but
// keeps it only if the rune starts a match.
func byChain(c *dfa.Chain, ends []Span, src string, i int) (n int) {
	s, lastInner := uint(0), int(c.Entries)-1
	for {
		// This loop has no call in it, and so keeps all in registers.
		for ; uint(i) < uint(len(src)) && uint(n) < uint(len(ends)); i++ {
			b := src[i]
			if b >= utf8.RuneSelf {
				break
			}
			end := &ends[n]
			end.Kind, end.End = cfg.Sym(s), int32(i)
			if s = uint(c.ASCII[b][s]); s == 0 {
				return n
			}
			n -= (lastInner - int(s)) >> 31 // -1 if s is an entry
		}
		if i == len(src) || n == len(ends) {
			return n
		}
		column, size := c.Column(src[i:])
		ends[n].Kind, ends[n].End = cfg.Sym(s), int32(i)
		if s = uint(column[s]); s == 0 {
			return n
		}
		n -= (lastInner - int(s)) >> 31
		i += size
	}
}

// resolve turns the records of byChain, which lie at buf[n:] and start at the offset
// i, into tokens. It returns the new n and i.
func (p *Program) resolve(buf []Span, n int, ends []Span, i int) (int, int) {
	kinds := p.chainKinds
	for j := range ends {
		kind, end := kinds[ends[j].Kind], ends[j].End
		buf[n] = Span{kind, int32(i), end}
		n += 1 + int(kind>>31) // 0 if it is skipped
		i = int(end)
	}
	return n, i
}
