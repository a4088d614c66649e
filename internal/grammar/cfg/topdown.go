package cfg

// TopDown returns the lowering that suits LL parsers. Each alternative is one
// production and each operator one helper, decided from lookahead alone. Loops
// are tail calls, which take no stack.
func (g *Grammar) TopDown() *BNF { return g.topDown() }

type topDown struct {
	lowering
	made map[*Expr]Sym // a loop's items stand twice but are lowered once
}

func lowerTopDown(g *Grammar) *BNF {
	l := topDown{newLowering(g), map[*Expr]Sym{}}
	return l.each(func(a *Alt) {
		d := newDraft()
		l.items(d, a.Body, NoField)
		d.op(g.finish(a, d.fields))
		if a.PrecName != "" {
			l.add(a.Rule, d, a.Prec)
		} else {
			l.add(a.Rule, d, l.lastLevel(d.body, 0))
		}
	})
}

func (l *topDown) items(d *draft, items []Expr, f FieldID) {
	for i := range items {
		switch e := &items[i]; e.Op {
		case Ref:
			d.value(e.Sym, f)
		case Seq:
			l.items(d, e.Items, f)
		case Field:
			l.items(d, e.Items, l.g.Shapes.Field(e.Name))
		case Action:
			d.op(l.g.Shapes.act(e.Name))
		case Many:
			d.op(join(nil)) // the value that each round joins
			d.value(l.operator(e), f)
		default:
			d.value(l.operator(e), f)
		}
	}
}

func (l *topDown) operator(e *Expr) Sym {
	if s, ok := l.made[e]; ok {
		return s
	}
	h := l.helper(l.g.Format(*e), e)
	l.made[e] = h.ID
	switch e.Op {
	case Opt:
		l.round(h, nil, e.Items, nil)
		l.round(h, nil, nil, nil)
	case OneOf:
		for i := range e.Items {
			l.round(h, nil, e.Items[i:i+1], nil)
		}
	case Many:
		h.Partial = true
		l.repeat(h, nil, e.Items, h)
	case Some:
		more := l.partial(Expr{Op: Many, Items: e.Items}, e)
		l.round(h, nil, e.Items, more)
		l.repeat(more, nil, e.Items, more)
	case List:
		item, separator := e.Items[:1], e.Items[1:]
		more := l.partial(Expr{Op: Many, Items: []Expr{separator[0], item[0]}}, e)
		l.round(h, nil, item, more)
		l.repeat(more, separator, item, more)
	case TrailingList:
		item, separator := e.Items[:1], e.Items[1:]
		again := Expr{Op: Opt, Items: []Expr{*e}}
		afterItem := l.partial(Expr{Op: Opt, Items: []Expr{separator[0], again}}, e)
		afterSeparator := l.partial(again, e)
		l.round(h, nil, item, afterItem)
		l.repeat(afterItem, separator, nil, afterSeparator)
		l.repeat(afterSeparator, nil, item, afterItem)
	}
	return h.ID
}

// partial adds a helper for the rest of the loop e, named after what it matches.
func (l *topDown) partial(matches Expr, e *Expr) *Symbol {
	h := l.helper(l.g.Format(matches), e)
	h.Partial = true
	return h
}

// repeat adds h → separator items next | ε.
func (l *topDown) repeat(h *Symbol, separator, items []Expr, next *Symbol) {
	l.round(h, separator, items, next)
	l.add(h.ID, newDraft(), 0)
}

// round adds h → separator items next, where next may be nil.
func (l *topDown) round(h *Symbol, separator, items []Expr, next *Symbol) {
	d := newDraft()
	if h.Partial {
		d.fields = []FieldID{NoField} // the rounds so far
	}
	l.items(d, separator, l.g.Shapes.separator())
	l.items(d, items, NoField)
	d.op(join(d.fields))
	if next != nil {
		d.symbol(next.ID)
	}
	l.add(h.ID, d, l.lastLevel(d.body, 0))
}
