package gss

import (
	"slices"
	"sync"

	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/forest"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/parse/shiftreduce"
	"github.com/gram/gram/internal/table/lrgen"
)

// A Config is what a parser adds to its table.
type Config struct {
	Fallback  func(cfg.Sym) cfg.Sym     // the token that a soft keyword may also be, or cfg.NoSym
	MaxNodes  int                       // in the graph and the forest of one fork
	Ambiguous func(forest.Report) error // makes the error for input with two trees
}

// A Driver is the plain LR driver, without the cells that need the graph, and what
// each parse needs to go on from those. It is immutable.
type Driver struct {
	*shiftreduce.Driver
	table   *table
	config  Config
	states  []lrgen.StateID // by the row that stands for it on a plain stack
	effects []move.Effect   // the plain driver's, and then that of forest.ShiftName
	parses  sync.Pool
}

// New returns the driver for lr, which is the plain one if no input can fork.
func New(lr *lrgen.Table, c Config) (driver.Driver, error) {
	soft := slices.ContainsFunc(lr.BNF.Symbols[:lr.BNF.Terminals], func(s *cfg.Symbol) bool { return c.Fallback(s.ID) != cfg.NoSym })
	if !soft && len(lr.Conflicts) == 0 {
		return shiftreduce.New(lr)
	}
	t, err := newTable(lr, c.Fallback)
	if err != nil {
		return nil, err
	}
	plain, err := shiftreduce.NewPartial(lr, t.held, t.needsGraph)
	if err != nil {
		return nil, err
	}
	d := &Driver{Driver: plain, table: t, config: c, states: plain.StatesByRow(), effects: plain.Effects()}
	if soft {
		d.effects = append(slices.Clip(d.effects), move.Effect{Verb: move.ShiftName, Form: move.Token})
	}
	return d, nil
}

// Effects implements [driver.Driver].
func (d *Driver) Effects() []move.Effect { return d.effects }

// Open implements [driver.Generalized].
func (d *Driver) Open(host driver.Host, start int) driver.Parse {
	p, ok := d.parses.Get().(*parse)
	if !ok {
		p = &parse{Driver: d}
		p.graph.init(d.table)
		p.graph.room, p.graph.forest.GoOn = d.config.MaxNodes, p.maySearch
	}
	p.host, p.start, p.plain = host, lrgen.StateID(start), d.Driver
	if host.Tracing() {
		p.plain = d.Unabridged()
	}
	return p
}

// A parse is the driver at work on one input.
//
// While readings compete, the top of its stack is a handle: the number of a frontier
// of the graph that stands on the rest. No move is made until one reading is left.
// Frontiers never change, so the stack is copied for a trial like any other.
type parse struct {
	*Driver
	host      driver.Host
	plain     *shiftreduce.Driver
	start     lrgen.StateID
	graph     graph
	frontiers []frontier

	// An ambiguity may begin with symbols whose moves were made long ago. To describe
	// it, the tokens are kept, and parsed again into one forest.
	tokens    slab.Slab[forest.Place, token.Token]
	ambiguous int // how many had been taken when it became certain, or 0

	lenient bool // any tree will do
	hasty   bool // any reading will do
	ended   bool // it has aborted the parse, and the handles mean nothing

	path  []edgeID
	moves []cfg.ProdID
}

// firstHandle is above every state of the plain driver.
const firstHandle driver.State = 1 << 28

// Close implements [driver.Parse].
func (p *parse) Close() {
	const large = 1 << 20
	p.tokens.Truncate(0)
	p.host, p.graph.stack, p.ambiguous, p.lenient, p.ended = nil, nil, 0, false, false
	p.reset()
	if p.graph.peak < large {
		p.parses.Put(p)
	}
}

func (p *parse) reset() {
	p.graph.reset()
	p.frontiers = p.frontiers[:0]
}

// Step implements [driver.Driver].
func (p *parse) Step(r *driver.Run, tokens []token.Token) (n int, stop driver.Stop) {
	if p.ended {
		return 0, driver.Stuck
	}
	for again := true; again; {
		from, forked := p.frontier(&r.Stack)
		if !forked {
			var taken int
			taken, stop = p.plain.Step(r, tokens[n:])
			n += taken
			if stop != driver.Stuck {
				break
			}
			if r.Purpose == driver.Real {
				p.reset() // no copy of the stack outlives a change to it
			}
			from = bottom(r.Len())
		}
		n, stop, again = p.follow(r, from, tokens, n)
	}
	if r.Purpose == driver.Real && !p.lenient {
		p.tokens.AddAll(tokens[:n])
		if p.ambiguous > 0 && (p.graph.full() || n > 0 && tokens[n-1].Kind == cfg.End) {
			p.explain()
		}
	}
	if p.graph.full() {
		p.exceed()
	}
	return n, stop
}

// frontier returns the frontier that s has the handle of, if it has one.
func (p *parse) frontier(s *driver.Stack) (frontier, bool) {
	if top := s.Peek(0); top >= firstHandle {
		return p.frontiers[top-firstHandle], true
	}
	return frontier{}, false
}

// follow takes tokens from the nth on in the graph, and returns how far it got. It
// reports whether one reading is left, which is then on the plain stack.
func (p *parse) follow(r *driver.Run, from frontier, tokens []token.Token, n int) (_ int, stop driver.Stop, merged bool) {
	g := &p.graph
	g.stack, g.states = &r.Stack, p.states
	if r.Purpose == driver.Probe && n < len(tokens) {
		if g.takes(from, tokens[n].Kind) {
			return n + 1, driver.Done, false
		}
		return n, driver.Stuck, false
	}
	at, before := from, g.size()
	for n < len(tokens) && !merged {
		kind := tokens[n].Kind
		next, ok := g.step(at, kind, g.fallback[kind])
		if !ok || !p.host.Tick() {
			stop = driver.Stuck
			break
		}
		at, n = next, n+1
		if kind == cfg.End || p.hasty || (p.ambiguous == 0 || p.lenient) && g.single(at) {
			merged = p.merge(r, at.first, n)
		}
	}
	r.Work += (g.size() - before) / 2
	if !merged && at != from {
		if from.first > 0 {
			r.Drop(1)
		}
		r.Push(firstHandle + driver.State(len(p.frontiers)))
		r.Commit()
		p.frontiers = append(p.frontiers, at)
	}
	return n, stop, merged
}

// merge makes the stack under top the plain one, and makes its moves, after the nth
// token of a step. It reports false, and does neither, if there is no one tree.
func (p *parse) merge(r *driver.Run, top edgeID, n int) bool {
	var depth int
	p.path, depth = p.graph.appendPath(p.path[:0], top)
	if !p.listMoves() && r.Purpose == driver.Real && !p.lenient {
		if p.ambiguous == 0 {
			p.ambiguous = p.tokens.Len() + n
		}
		return false
	}
	if p.graph.forest.Stopped() || r.Purpose == driver.Real && !p.host.CheckDepth(p.deepest(depth)) {
		return false
	}
	r.Moves = slices.Grow(r.Moves, len(p.moves))
	for _, m := range p.moves {
		r.Moves = append(r.Moves, move.Move{Code: p.code(m), Slot: int32(depth - 1)})
	}
	p.pushPath(&r.Stack, depth)
	r.Commit()
	return true
}

// listMoves sets moves to those that lead to path, and reports whether no others do.
func (p *parse) listMoves() bool {
	p.moves = p.moves[:0]
	all := true
	for _, node := range slices.Backward(p.path) {
		var only bool
		p.moves, only = p.graph.forest.AppendTree(p.moves, p.graph.match(node))
		all = all && only
	}
	return all
}

// deepest returns the most states that a plain stack would hold between tokens, if it
// made moves and so came to hold path above the given depth.
func (p *parse) deepest(depth int) (most int) {
	depth += len(p.path)
	for _, m := range slices.Backward(p.moves) {
		if m > forest.Shift {
			depth += len(p.table.Prods[m].Body) - 1
		} else {
			depth--
			most = max(most, depth)
		}
	}
	return most
}

// pushPath puts path on s, in place of all above the given depth.
func (p *parse) pushPath(s *driver.Stack, depth int) {
	s.Drop(s.Len() - depth)
	for i, node := range slices.Backward(p.path) {
		s.Push(p.Entry(p.graph.edges.At(node).state, i == 0))
	}
}

func (p *parse) code(m cfg.ProdID) move.Code {
	switch m {
	case forest.Shift:
		return move.ShiftCode
	case forest.ShiftName:
		return move.Code(len(p.effects) - 1)
	}
	return p.Code(m)
}

// maySearch reports whether a search of the forest may go on after so many steps.
func (p *parse) maySearch(steps int) bool {
	if steps/4 > p.config.MaxNodes {
		p.exceed()
	}
	return p.host.Tick()
}

func (p *parse) exceed() {
	p.ended = true
	p.host.Abort(limit.Exceeded(p.config.MaxNodes, "nodes for competing readings of the input", "raise glr.MaxNodes, or make the grammar less ambiguous"))
}
