package dfa

// A Prober finds out whether text starts with a match, in time linear in one input
// however often it is asked. Like a [Muncher], it remembers outcomes at every few bytes.
//
// The zero Prober is ready for use.
type Prober struct {
	outcomes map[probe]bool
	horizon  int // no key of outcomes lies past it
	path     []probe
}

type probe struct {
	d *DFA
	point
}

// Forget readies p for another text.
func (p *Prober) Forget() { p.outcomes, p.horizon = nil, 0 }

// Matches reports whether one or more characters from src[i] on lead from state s to a
// match. If more is set, src is only the start of the text, and may be too short to be sure.
func (p *Prober) Matches(d *DFA, s State, src string, i int, more bool) (matches, sure bool) {
	if i > p.horizon {
		p.Forget()
	}
	p.path = p.path[:0]
	for !matches {
		if i == len(src) {
			if more && !d.Final(s) {
				return false, false
			}
			break
		}
		next, after := d.Rows[s][src[i]], i+1
		if next == Decode {
			next, after = d.Step(s, src, i)
		}
		if next == Dead || next >= Stop {
			break
		}
		if i^after >= minStride {
			at := probe{d, point{next, after}}
			if known, ok := p.outcomes[at]; ok {
				matches = known
				break
			}
			p.path = append(p.path, at)
		}
		s, i, matches = next, after, d.Labels[next] != 0
	}
	if len(p.path) > 1 {
		p.remember(matches)
	}
	return matches, true
}

func (p *Prober) remember(matches bool) {
	if p.outcomes == nil {
		p.outcomes = map[probe]bool{}
	}
	for _, at := range p.path {
		p.outcomes[at], p.horizon = matches, max(p.horizon, at.offset)
	}
}
