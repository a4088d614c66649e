package scan

import (
	"unicode/utf8"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
	"github.com/gram/gram/internal/lex/token"
)

// Two loops scan the plain tokens. Neither remembers the last accepting state: both
// stop at the start of any token that needs more than to run until the DFA does,
// and leave that one token to Lexer.step.
//
// byRows branches on each change of state. It is the faster where those branches
// can be predicted, as in data formats: on JSON it is level with a hand-written
// lexer, and three times byChain. byChain has no such branch, and so does not
// care what the text is. It is the faster where there are keywords, whose states
// defeat prediction and outgrow the cache: by a quarter on Lua, and nearly twice
// with 500 of them.

// fewStates is the most that byRows is used for: about ten keywords' worth.
const fewStates = 64

// prepare builds the tables of the two loops.
func (p *Program) prepare() {
	d := p.dfa
	p.kinds = make([]cfg.Sym, len(d.Winners))
	for label, winners := range d.Winners {
		if p.kinds[label] = special; label != 0 && p.rules[winners[0]].plain() {
			p.kinds[label] = p.rules[winners[0]].Sym
		}
	}
	for i, start := range d.Starts {
		p.modes[i].rows, p.modes[i].kinds = d.Rows, p.kinds
		first := &p.modes[i].first
		*first = d.Rows[start.MidLine]
		for b, next := range &d.Rows[start.LineStart] {
			if next != first[b] {
				first[b] = dfa.Stop
			} else if next < dfa.Stop && d.Final(next) && b != '\n' && b != '\r' {
				first[b] = dfa.Stop + dfa.State(d.Labels[next])
			}
		}
	}
	p.skipsBlanks = p.terminator != nil && p.indent == nil && p.onlySkipsBlanks()
	if !p.bytes && (len(d.Rows) > fewStates || d.Decodes) {
		p.chain = d.Chain(d.Starts[0], func(label dfa.Label) bool { return p.kinds[label] != special })
		p.chainKinds = make([]cfg.Sym, len(p.chain.Labels))
		for s, label := range p.chain.Labels {
			p.chainKinds[s] = p.kinds[label]
		}
	}
}

// plainTokens appends to buf[:n] the tokens that take no more than the DFA. It
// returns the new n, and whether it stalled at another token with room left for it.
func (l *Lexer) plainTokens(buf []token.Token, n int) (_ int, stalled bool) {
	if !l.begun || l.held > 0 || l.layout.phase != inLine || !l.muncher.Clear(l.pos) {
		return n, true
	}
	p, src, from := l.prog, l.src, n
	if p.indent != nil || p.terminator != nil {
		src = l.restOfLine() // what takes a line ending then stalls
	}
	if mode := l.mode(); p.chain == nil || mode != 0 {
		n, l.pos = p.modes[mode].byRows(buf, n, src, l.pos)
		stalled = n < len(buf)
	} else {
		for !stalled && n <= len(buf)/2 && n < len(buf) {
			ends := buf[n:]
			ends = ends[:byChain(p.chain, ends, src, l.pos)]
			stalled = n+len(ends) < len(buf)
			n, l.pos = p.resolve(buf, n, ends, l.pos)
		}
	}
	if p.terminator != nil {
		l.passTokens(buf[from:n])
	}
	if l.base != 0 || p.indent != nil {
		for i := range buf[from:n] {
			t := &buf[from+i]
			t.Start, t.End = t.Start+l.base, t.End+l.base
			if p.indent != nil {
				l.layout.open = true
				l.nest(t.Kind)
			}
		}
	}
	return n, stalled
}

// A rowTable is what byRows needs of a mode, behind one pointer to spare its registers.
type rowTable struct {
	// first is the start row, less what depends on the start of a line. A byte that is a
	// whole match stops at once, but for a line ending, at which layout must stall.
	first [256]dfa.State
	rows  [][256]dfa.State
	kinds []cfg.Sym // by label
}

// byRows appends to buf[:n] the tokens from src[i] on, and returns the new n and i.
// While the state stays the same, no load waits for the one before it.
func (t *rowTable) byRows(buf []token.Token, n int, src string, i int) (int, int) {
	for uint(n) < uint(len(buf)) && uint(i) < uint(len(src)) {
		start := i
		s := uint(t.first[src[i]])
		if s >= uint(dfa.Stop) {
			i++
		}
		for s < uint(dfa.Stop) {
			row, same := &t.rows[s], s
			for s == same {
				i++
				if uint(i) >= uint(len(src)) {
					return n, start
				}
				s = uint(row[src[i]])
			}
		}
		label := s - uint(dfa.Stop)
		if label >= uint(len(t.kinds)) { // dfa.Decode
			return n, start
		}
		if kind := t.kinds[label]; kind >= 0 {
			buf[n] = token.Token{Kind: kind, Start: start, End: i}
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
func byChain(c *dfa.Chain, ends []token.Token, src string, i int) (n int) {
	s, lastInner := uint(0), int(c.Entries)-1
	for {
		// This loop has no call in it, and so keeps all in registers.
		for ; uint(i) < uint(len(src)) && uint(n) < uint(len(ends)); i++ {
			b := src[i]
			if b >= utf8.RuneSelf {
				break
			}
			end := &ends[n]
			end.Kind, end.End = cfg.Sym(s), i
			if s = uint(c.ASCII[b][s]); s == 0 {
				return n
			}
			n -= (lastInner - int(s)) >> 31 // -1 if s is an entry
		}
		if i == len(src) || n == len(ends) {
			return n
		}
		column, size := c.Column(src[i:])
		ends[n].Kind, ends[n].End = cfg.Sym(s), i
		if s = uint(column[s]); s == 0 {
			return n
		}
		n -= (lastInner - int(s)) >> 31
		i += size
	}
}

// resolve turns the records of byChain, which lie at buf[n:] and start at the offset
// i, into tokens. It returns the new n and i.
func (p *Program) resolve(buf []token.Token, n int, ends []token.Token, i int) (int, int) {
	kinds := p.chainKinds
	for j := range ends {
		kind, end := kinds[ends[j].Kind], ends[j].End
		buf[n] = token.Token{Kind: kind, Start: i, End: end}
		n += 1 + int(kind>>31) // 0 if it is skipped
		i = end
	}
	return n, i
}
