package cfg

import "github.com/gram/gram/internal/base/limit"

// maxGrowth bounds what operators add to the bottom-up lowering, which is
// quadratic in a run of optional parts. A step stands for a few bytes. The bound
// admits some 600 options in a row.
const (
	maxGrowth   = 1 << 24
	symbolSteps = 8
	prodSteps   = 48
)

// BottomUp returns the lowering that suits LR parsers, which cannot afford a
// reduction at the edge of an operator. Options and choices are multiplied
// out, or, where that would give too many productions, become right-linear
// tails, which are reduced only once the alternative has ended. A loop is a
// left-recursive helper, shared by all loops that are written alike, and an
// action inside a body is an empty helper, as in yacc.
//
// If [Grammar.CheckBottomUp] fails, the result is TopDown's, which has the same
// language and trees, but not the same levels and conflicts.
func (g *Grammar) BottomUp() *BNF {
	if b := g.bottomUp(); b != nil {
		return b
	}
	return g.TopDown()
}

// CheckBottomUp returns a limit error if the bottom-up lowering is too large.
func (g *Grammar) CheckBottomUp() error {
	if g.bottomUp() != nil {
		return nil
	}
	return limit.Exceeded(maxGrowth, "steps to multiply out the grammar's operators", "move parts of the longest alternatives to rules of their own")
}

// Unrolled is like BottomUp, but makes tails of the loops whose helpers have
// the given names. Such a loop takes stack, but needs no reduction after each
// round, so it can run beside anything else that starts the same way. The
// result is nil if it would be too large.
func (g *Grammar) Unrolled(loops map[string]bool) *BNF {
	l := bottomUp{lowering: newLowering(g), unrolled: loops, shared: map[sharedKey]Sym{}}
	b := l.each(func(a *Alt) {
		l.grow(-1, 2*prodSteps+4*symbolSteps*len(a.Body)) // a plain alternative is free
		level := func(last LevelID) LevelID {
			if a.PrecName != "" {
				return a.Prec
			}
			return last
		}
		l.lower(a.Rule, NoSym, nil, a.Body, level, func(fields []FieldID) *Op { return g.finish(a, fields) })
	})
	if l.overgrown {
		return nil
	}
	return b
}

type bottomUp struct {
	lowering
	unrolled map[string]bool
	shared   map[sharedKey]Sym

	growth    int64
	overgrown bool
}

// grow records n pieces of work of the given number of steps, and reports whether
// the lowering may go on.
func (l *bottomUp) grow(n, each int) bool {
	l.growth += int64(n) * int64(each)
	l.overgrown = l.overgrown || l.growth > maxGrowth
	return !l.overgrown
}

type sharedKey struct {
	name string
	prec LevelID
}

// lower adds the productions rule → head separator items, where head may be
// NoSym. level turns the level of the last terminal into a production's.
func (l *bottomUp) lower(rule, head Sym, separator, items []Expr, level func(LevelID) LevelID, finish func([]FieldID) *Op) {
	x := expansion{bottomUp: l, level: level, positions: []position{{}}}
	whole := fragment{last: []posID{0}}
	if head != NoSym {
		whole = x.concat(whole, x.atom(position{sym: head}))
	}
	whole = x.concat(whole, x.sequence(separator, l.g.Shapes.separator()))
	whole = x.concat(whole, x.sequence(items, NoField))
	for _, p := range whole.last {
		x.positions[p].final = true
	}
	x.multiply = !x.cyclic && x.paths() <= max(64, 2*len(x.positions))
	x.branch(rule, nil, 0, 0, finish)
}

// loop returns the helper for one or more rounds of e.
func (l *bottomUp) loop(e *Expr, name string) Sym {
	key := sharedKey{name: name}
	if ends(l.alt.Body, e) {
		key.prec = l.alt.Prec // each round may be the one that ends the alternative
	}
	if s, ok := l.shared[key]; ok {
		return s
	}
	h := l.helper(name, e).ID
	l.shared[key] = h
	level := func(last LevelID) LevelID {
		if key.prec != 0 {
			return key.prec
		}
		return last
	}
	item, separator := e.round()
	l.lower(h, NoSym, nil, item, level, join)
	l.lower(h, h, separator, item, level, join)
	return h
}

// ends reports whether e is the last thing written in body.
func ends(body []Expr, e *Expr) bool {
	for len(body) > 0 && &body[len(body)-1] != e {
		body = body[len(body)-1].Items
	}
	return len(body) > 0
}

// round returns what a loop repeats, and what stands between its rounds.
func (e *Expr) round() (item, separator []Expr) {
	if e.Op == List || e.Op == TrailingList {
		return e.Items[:1], e.Items[1:]
	}
	return e.Items, nil
}

// action returns the empty helper that fires e.
func (l *bottomUp) action(e *Expr) Sym {
	key := sharedKey{name: l.g.Format(*e)}
	s, ok := l.shared[key]
	if !ok {
		s = l.helper(key.name, e).ID
		l.shared[key] = s
		l.add(s, &draft{script: Script{{l.g.Shapes.act(e.Name), join(nil)}}}, 0)
	}
	return s
}
