package ll

import (
	"cmp"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/slab"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/engine"
	"github.com/gram/gram/internal/parse/move"
)

// A descent is one parse of a [Backtracker]: a depth-first search with its stacks
// on the heap. A call of a rule finds every place where the rule can end, and the
// caller then tries each in turn. Remembering those ends by rule and start makes
// the search polynomial (Norvig, 1991).
//
// A rule at the end of a body is not called but jumped to. Otherwise each suffix of
// a list would be a call with its own ends, which is quadratic.
type descent struct {
	*descentRules
	session         *engine.Session
	steps, maxSteps int

	tokens     []token.Token // that some path has matched
	ahead      *token.Token  // the one after them, once it has been read
	inside     cfg.Sym       // of the first path to match them all
	recognizer recognizer

	path
	calls   []activation
	choices []choice

	trails  slab.Slab[trailID, trail]
	endings slab.Slab[endingID, ending]
	memo    map[invocation]endingID
	visited map[visit]struct{}
}

type (
	tokenID  int32
	trailID  int32
	endingID int32
)

// A path is where the search stands within the innermost call.
type path struct {
	dot
	at      tokenID
	trail   trailID
	message cfg.Sym // the innermost rule under way that has a message, or 0
}

// A trail is a leftmost derivation, kept backwards so that paths can share it. It
// adds to the one before either a production, or the whole trail of a call.
type trail struct {
	before, call trailID
	prod         cfg.ProdID
}

type invocation struct {
	rule cfg.Sym
	at   tokenID
}

// An activation is a call that is under way.
type activation struct {
	invocation
	caller      path // with its dot after the rule
	choices     int  // how many there were at the call
	first, last endingID
	visited     bool // it has recorded visits, which would cut a second call short
}

// An ending is a place where a call can end, and the first way found to it.
type ending struct {
	at    tokenID
	trail trailID
	next  endingID
}

// A choice is what is left to try from a path: some productions, or some endings.
type choice struct {
	path
	prods   []cfg.ProdID
	endings endingID
}

// A visit is a place that paths of one call may meet at. Only the first goes on.
type visit struct {
	invocation
	dot
	at tokenID
}

// A step stands for about 16 bytes, so an entry of a map counts as several.
const entrySteps = 4

func newDescent(p *Backtracker, s *engine.Session) *descent {
	d := &descent{
		descentRules: p.rules, session: s, maxSteps: p.maxSteps,
		memo: map[invocation]endingID{}, visited: map[visit]struct{}{},
	}
	d.prod, d.recognizer.descent = cfg.NoProd, d
	return d
}

// spend counts steps, and reports whether the parse may go on.
func (d *descent) spend(steps int) bool {
	if d.steps += steps; d.steps > d.maxSteps {
		d.session.Abort(limit.Exceeded(d.maxSteps, "steps of backtracking", "raise ll.MaxSteps, make the grammar less ambiguous, or use ll.New or lr.New"))
	}
	return d.session.Tick()
}

// search reports whether the input is a sentence, and leaves its derivation in
// d.trail.
func (d *descent) search() bool {
	for alive := d.call(d.session.Start()); d.spend(1); {
		switch {
		case !alive && len(d.calls) == 1 && len(d.choices) == 0:
			d.reject()
			return false
		case !alive:
			alive = d.backtrack()
		case len(d.calls) == 1 && len(d.rest(d.dot)) == 0 && d.lookahead() == cfg.End:
			d.trace("accept", cfg.NoSym)
			return true
		default:
			alive = d.step()
		}
	}
	return false
}

// lookahead returns the kind of the path's next token, or NoSym for bad text. The
// session reads a token only when a path first gets to it.
func (d *descent) lookahead() cfg.Sym {
	if int(d.at) < len(d.tokens) {
		return d.tokens[d.at].Kind
	}
	if d.ahead == nil {
		d.ahead = d.session.Peek(d.recognizer.takes)
	}
	if d.ahead == nil || d.ahead.Kind == cfg.Error {
		return cfg.NoSym
	}
	return d.ahead.Kind
}

// step moves the path on. Like the methods that it calls, it returns false if the
// path goes no further.
func (d *descent) step() bool {
	rest := d.rest(d.dot)
	if len(rest) == 0 {
		d.finish()
		return false
	}
	x := rest[0]
	if d.IsTerminal(x) {
		return d.match(x)
	}
	endings, known := d.memo[invocation{x, d.at}]
	switch {
	case known:
		d.trace("recall", x)
		d.passed++
		return d.resume(endings)
	case len(rest) == 1:
		d.passed++
		return d.visit(dot{cfg.NoProd, int32(x)}) && d.expand(d.ByRule[x])
	}
	d.passed++
	return d.call(x)
}

func (d *descent) match(t cfg.Sym) bool {
	if d.lookahead() != t {
		return false
	}
	d.trace("match", t)
	d.passed++
	if d.at++; int(d.at) > len(d.tokens) {
		d.tokens, d.ahead = append(d.tokens, *d.ahead), nil
		d.session.Advance()
		d.noteInside()
	}
	return true
}

func (d *descent) call(rule cfg.Sym) bool {
	d.calls = append(d.calls, activation{invocation: invocation{rule, d.at}, caller: d.path, choices: len(d.choices)})
	d.trail = 0
	return d.session.CheckDepth(len(d.calls)) && d.expand(d.ByRule[rule])
}

// expand takes the first of prods that the next token allows, and leaves a choice
// only if it allows another.
func (d *descent) expand(prods []cfg.ProdID) bool {
	t := d.lookahead()
	fitting := func(prods []cfg.ProdID) []cfg.ProdID {
		for len(prods) > 0 && !d.predict[prods[0]].Has(t) {
			prods = prods[1:]
		}
		return prods
	}
	if prods = fitting(prods); len(prods) == 0 {
		return false
	}
	if others := fitting(prods[1:]); len(others) > 0 {
		d.choose(choice{path: d.path, prods: others})
	}
	d.dot, d.trail = dot{prod: prods[0]}, d.trails.Add(trail{before: d.trail, prod: prods[0]})
	if d.messages {
		if rule := d.Prods[d.prod].Alt.Written().Rule; d.Symbols[rule].Message != "" {
			d.message = rule
		}
	}
	d.tracePrediction()
	return true
}

// resume goes on from the first of the endings of a call.
func (d *descent) resume(endings endingID) bool {
	if endings == 0 {
		return false
	}
	e := d.endings.At(endings)
	if e.next != 0 {
		d.choose(choice{path: d.path, endings: e.next})
	}
	if d.at = e.at; len(d.rest(d.dot)) > 0 && !d.visit(d.dot) {
		return false
	}
	d.trail = d.trails.Add(trail{before: d.trail, call: e.trail})
	return true
}

func (d *descent) choose(c choice) {
	d.choices, d.steps = append(d.choices, c), d.steps+2*entrySteps
}

// visit reports whether the path is the first of its call to get to a place.
func (d *descent) visit(place dot) bool {
	call := &d.calls[len(d.calls)-1]
	v := visit{call.invocation, place, d.at}
	if _, seen := d.visited[v]; seen {
		return false
	}
	if len(d.choices) > call.choices { // or else no other path will come
		d.visited[v], d.steps = struct{}{}, d.steps+entrySteps
		call.visited = true
	}
	return true
}

// finish notes that the innermost call can end here.
func (d *descent) finish() {
	call := &d.calls[len(d.calls)-1]
	if len(d.calls) == 1 || !d.Sets().Follow[call.rule].Has(d.lookahead()) || !d.visit(dot{prod: cfg.NoProd}) {
		return
	}
	if len(d.choices) > call.choices || call.first != 0 {
		d.trace("remember", call.rule)
	}
	e := d.endings.Add(ending{at: d.at, trail: d.trail})
	if call.last != 0 {
		d.endings.At(call.last).next = e
	}
	call.first, call.last = cmp.Or(call.first, e), e
}

// backtrack takes up the latest choice of the innermost call or, if it has none
// left, returns from it.
func (d *descent) backtrack() bool {
	call := d.calls[len(d.calls)-1]
	if len(d.choices) > call.choices {
		d.trace("backtrack", cfg.NoSym)
		c := d.choices[len(d.choices)-1]
		if d.path, d.choices = c.path, d.choices[:len(d.choices)-1]; c.prods != nil {
			return d.expand(c.prods)
		}
		return d.resume(c.endings)
	}
	// A call that matched nothing may be made again at once, choice or no choice.
	if len(d.choices) > 0 || call.visited || call.first != call.last || call.first != 0 && d.endings.At(call.first).at == call.at {
		d.memo[call.invocation], d.steps = call.first, d.steps+entrySteps
	}
	d.path, d.calls = call.caller, d.calls[:len(d.calls)-1]
	return d.resume(call.first)
}

// noteInside finds the rule whose message an error at the next token would get.
func (d *descent) noteInside() {
	const reach = 64
	p := d.path
	for i := len(d.calls) - 1; d.messages && len(d.rest(p.dot)) == 0 && i >= max(len(d.calls)-reach, 0); i-- {
		p = d.calls[i].caller
	}
	d.inside = p.message
}

// reject reports the first token that no path could match.
func (d *descent) reject() {
	d.at = tokenID(len(d.tokens))
	d.lookahead()
	expected := d.NewSet()
	for t := range cfg.Sym(d.Terminals) {
		if d.recognizer.takes(t) {
			expected.Add(t)
		}
	}
	var inside *cfg.Symbol
	if d.inside != 0 {
		inside = d.Symbols[d.inside]
	}
	if d.session.Tick() {
		d.session.Reject(expected, inside)
	}
}

// tree builds the derivation that search has found.
func (d *descent) tree() (*gram.Tree, error) {
	var prods []cfg.ProdID // the leftmost derivation, last first
	for pending := []trailID{d.trail}; len(pending) > 0; {
		t := d.trails.At(pending[len(pending)-1])
		if pending = pending[:len(pending)-1]; t.before != 0 {
			pending = append(pending, t.before)
		}
		if t.call != 0 {
			pending = append(pending, t.call)
		} else if prods = append(prods, t.prod); !d.spend(2) {
			return nil, d.session.Err()
		}
	}
	derivation, _ := move.Derive(d.BNF, d.moves(prods), d.tokens)
	return d.session.Tree(derivation)
}

// moves turns a leftmost derivation, given last first, into shifts and reductions.
func (d *descent) moves(prods []cfg.ProdID) []cfg.ProdID {
	moves := make([]cfg.ProdID, 0, len(prods)+len(d.tokens))
	var open []dot
	for _, p := range slices.Backward(prods) {
		for open = append(open, dot{prod: p}); len(open) > 0; {
			top := &open[len(open)-1]
			rest := d.rest(*top)
			if top.passed++; len(rest) == 0 {
				moves, open = append(moves, top.prod), open[:len(open)-1]
			} else if d.IsTerminal(rest[0]) {
				moves = append(moves, cfg.NoProd)
			} else {
				break
			}
		}
	}
	return moves
}
