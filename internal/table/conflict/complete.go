package conflict

// completing is the strategy that takes each side to a whole sentence by the
// shortest way. The sentences share the stack, so they agree up to the point of
// choice and through the lookahead, but need not after that.
type completing struct{ *search }

func (s completing) goal(c *config) bool {
	return c.met() && s.isRoot(c.sides[0].rule) && c.sides[0].todo == nil && c.sides[1].todo == nil
}

func (s completing) estimate(t *trail) (length, effort int) {
	return plus(s.least(t, 0), s.least(t, 1)), 0
}

func (s completing) successors(t *trail, visit func(trail)) {
	switch x, y := t.sides[0], t.sides[1]; {
	case x.todo != nil && x.todo == y.todo && x.read == y.read:
		s.derive(t, both, visit)
	case x.todo != nil:
		s.derive(t, first, visit)
	case y.todo != nil:
		s.derive(t, second, visit)
	case t.met():
		s.climb(t, both, visit)
	default:
		s.catchUp(t, visit)
	}
}
