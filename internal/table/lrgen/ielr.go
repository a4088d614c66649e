package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
	"github.com/gram/gram/internal/grammar/cfg"
)

// ielr makes the IELR(1) automaton of Denny and Malloy (2010). It splits an LALR
// state only where merging would change what some cell does, once precedence has
// resolved it. So the parser acts as the canonical one does.
func (a *automaton) ielr() error {
	if err := a.lalr(); err != nil {
		return err
	}
	n, err := a.annotate()
	if err != nil || len(n.annotations) == 0 {
		return err
	}
	cores := len(a.states)
	if err := newSplitter(n).split(); err != nil || len(a.states) == cores {
		return err
	}
	a.dropUnreachable()
	return a.lalr()
}

// A core is what the states with one LR(0) kernel share.
type core struct {
	id          StateID
	annotations []annotation
	filter      []cfg.Set // by kernel item, the lookaheads that an annotation asks about
	isocores    []StateID
}

// An isocore is a state while it is being split.
type isocore struct {
	*core
	lookaheads []cfg.Set // filtered; nil if the core has no annotations, or no way has led here yet
	queued     bool
}

// A splitter builds the automaton again as for canonical LR(1), but merges states
// that their annotations find compatible. That is phase 3 of IELR.
type splitter struct {
	*tracer
	comparer
	isocores []isocore // by state
	queue    []StateID
	incoming []cfg.Set
}

func newSplitter(n *annotator) *splitter {
	p := &splitter{tracer: n.tracer, comparer: n.comparer, isocores: make([]isocore, len(n.states))}
	cores := make([]core, len(n.states))
	for s := range StateID(len(cores)) {
		cores[s].id, p.isocores[s].core = s, &cores[s]
		p.enqueue(s) // in this order, some way leads to each state before its turn
	}
	widest := 0
	for _, a := range n.annotations {
		p.attach(&cores[a.state], a)
		widest = max(widest, len(n.kernels[a.state]))
	}
	p.incoming = bitset.Rows[cfg.Sym](widest, n.Terminals)
	return p
}

func (p *splitter) attach(c *core, a annotation) {
	if c.annotations == nil {
		c.filter, c.isocores = p.kernelSets(c.id), []StateID{c.id}
	}
	c.annotations = append(c.annotations, a)
	for _, contribution := range a.contributions {
		for _, k := range contribution.kernel {
			c.filter[k].Add(a.Terminal)
		}
	}
}

func (p *splitter) kernelSets(s StateID) []cfg.Set {
	p.spend(len(p.kernels[s]), p.words())
	return bitset.Rows[cfg.Sym](len(p.kernels[s]), p.Terminals)
}

func (p *splitter) enqueue(s StateID) {
	if !p.isocores[s].queued {
		p.isocores[s].queued, p.queue = true, append(p.queue, s)
	}
}

// split passes lookaheads along the edges until none changes.
func (p *splitter) split() error {
	for ; len(p.queue) > 0; p.queue = p.queue[1:] {
		s := p.queue[0]
		p.isocores[s].queued = false
		edges := p.states[s].Edges
		for i, e := range edges {
			if c := p.isocores[e.To].core; c.annotations != nil {
				edges[i].To = p.place(c, e.To, p.carry(s, c))
			}
		}
		p.spend(len(edges), 1)
		if err := p.check(len(p.states)); err != nil {
			return err
		}
	}
	return nil
}

// carry returns the lookaheads that s passes to the kernel of c.
func (p *splitter) carry(s StateID, c *core) []cfg.Set {
	from := p.isocores[s]
	o := p.origins(from.id)
	for k, it := range p.kernels[c.id] {
		if c.filter[k].Empty() {
			clear(p.incoming[k])
			continue
		}
		o.lookahead(p.incoming[k], o.slot(it-1), from.lookaheads)
		p.incoming[k].Intersect(c.filter[k])
	}
	p.spend(len(c.filter), 1+p.words()/16)
	return p.incoming[:len(c.filter)]
}

// place merges lookaheads into a state with the core c, and returns that state. It
// prefers the one that the edge leads to now, and makes one if none will do.
func (p *splitter) place(c *core, s StateID, lookaheads []cfg.Set) StateID {
	if !p.admits(s, lookaheads) {
		i := slices.IndexFunc(c.isocores, func(t StateID) bool { return t != s && p.admits(t, lookaheads) })
		if i < 0 {
			i, c.isocores = len(c.isocores), append(c.isocores, p.addCopy(p.automaton, s))
			p.isocores = append(p.isocores, isocore{core: c})
		}
		s = c.isocores[i]
	}
	to := &p.isocores[s]
	if to.lookaheads == nil {
		to.lookaheads = p.kernelSets(s)
		p.enqueue(s)
	}
	for k, set := range lookaheads {
		if to.lookaheads[k].Union(set) {
			p.enqueue(s)
		}
	}
	return s
}

// admits reports whether merging lookaheads into s would change no outcome.
func (p *splitter) admits(s StateID, lookaheads []cfg.Set) bool {
	to := p.isocores[s]
	if to.lookaheads == nil || slices.EqualFunc(to.lookaheads, lookaheads, slices.Equal) {
		return true
	}
	p.spend(len(lookaheads), 1)
	for _, a := range to.annotations {
		if p.spend(len(a.contributions), 1); !p.compatible(a, to.lookaheads, lookaheads) {
			return false
		}
	}
	return true
}

// dropUnreachable removes the states that every edge has been led away from.
func (a *automaton) dropUnreachable() {
	reached := a.reached()
	renamed, n := make([]StateID, len(a.states)), StateID(0)
	for s := range a.states {
		if reached[s] {
			renamed[s], a.states[n], a.kernels[n] = n, a.states[s], a.kernels[s]
			n++
		}
	}
	a.states, a.kernels = a.states[:n], a.kernels[:n]
	for _, s := range a.states {
		for i, e := range s.Edges {
			s.Edges[i].To = renamed[e.To]
		}
	}
}

// reached follows every edge but the shifts that precedence has overruled.
func (a *automaton) reached() []bool {
	reached, work := make([]bool, len(a.states)), make([]StateID, 0, len(a.states))
	for s := range StateID(len(a.Starts)) {
		reached[s], work = true, append(work, s)
	}
	for ; len(work) > 0; work = work[1:] {
		s := &a.states[work[0]]
		for _, e := range s.Edges {
			overruled := s.Unshifted != nil && a.IsTerminal(e.Sym) && s.Unshifted.Has(e.Sym)
			if !reached[e.To] && !overruled {
				reached[e.To], work = true, append(work, e.To)
			}
		}
	}
	return reached
}
