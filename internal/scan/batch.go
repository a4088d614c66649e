package scan

import (
	"github.com/gram/gram/internal/cfg"
	"github.com/gram/gram/internal/dfa"
	"github.com/gram/gram/internal/text"
)

// A Span is a token as offsets.
type Span struct {
	Kind       cfg.Sym
	Start, End int32
}

// prepare builds the tables of the fast paths.
func (p *Program) prepare() {
	d := p.dfa
	p.kinds = make([]cfg.Sym, len(d.Winners))
	for label, winners := range d.Winners {
		if p.kinds[label] = special; label != 0 && p.rules[winners[0]].plain() {
			p.kinds[label] = p.rules[winners[0]].Sym
		}
	}
	p.first = d.Rows[d.Starts[0].MidLine]
	for b, next := range &d.Rows[d.Starts[0].LineStart] {
		if next != p.first[b] || next == dfa.Decode {
			p.first[b] = dfa.Stop
		}
	}
}

// Batch fills buf, which must have room, with the next tokens and returns how
// many, at least one. The last may have the kind cfg.End, or the kind cfg.Error
// and no text: [Lexer.Next] then says what is wrong there. The program must be
// stateless, and the input a string of under 2 GiB.
func (l *Lexer) Batch(buf []Span) int {
	if !l.begun {
		l.begin()
	}
	for n := 0; ; {
		if l.muncher.Clear(l.pos) {
			n, l.pos = l.prog.sprint(buf, n, l.src, l.pos)
		}
		if n == len(buf) {
			return n
		}
		kind, end := l.one()
		if kind != skipped {
			buf[n] = Span{kind, int32(l.pos), int32(end)}
			n++
		}
		if l.pos = end; kind == cfg.End || kind == cfg.Error {
			return n
		}
	}
}

// one scans what sprint leaves.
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
	if !closed || n < 0 || n > len(rest) || text.RuneStart(rest, n) != n {
		return cfg.Error, l.pos
	}
	return r.Sym, m.End + n
}

func (p *Program) sprint(buf []Span, n int, src string, i int) (int, int) {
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
		label := int(s - dfa.Stop)
		if label >= len(p.kinds) {
			return n, start
		}
		if kind := p.kinds[label]; kind >= 0 {
			buf[n] = Span{kind, int32(start), int32(i)}
			n++
		} else if kind != skipped {
			return n, start
		}
	}
	return n, i
}
