package eval

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// This file binds from the top down, where the Go type says what a node becomes.
//
// It recurses, which is fastest, but only so deep. What lies deeper is put off as a
// task, and so is each step above that needs the value whole. So depth costs no Go stack.

const maxRecursion = 200

// A task is a part of the binding that was put off.
type task func()

// bindAll decodes an item, and does the tasks that this gives rise to.
func (b *binder) bindAll(dst reflect.Value, t *target, i index) {
	b.decode(dst, t, nil, i)
	for done := 0; len(b.tasks) > 0; {
		slices.Reverse(b.tasks[done:]) // they were added in the order to do them
		done = len(b.tasks) - 1
		next := b.tasks[done]
		b.tasks[done] = nil
		b.tasks = b.tasks[:done]
		next()
	}
}

// decode sets dst, which is part of s, from an item of any kind.
func (b *binder) decode(dst reflect.Value, t *target, s *slot, i index) {
	it := &b.items[i]
	p := t.puts[it.kind]
	switch {
	case p == nil: // only recovery makes a kind that the grammar has no place for
	case p.how == asText && !it.lost():
		b.scalar(dst, p, s, i)
	case it.lost() && p.how != asNode && (p.how != asPosition || it.class == hole):
	case b.depth == maxRecursion:
		b.postpone(dst, p, s, i)
	default:
		b.depth++
		switch {
		case it.flags&folded != 0:
			b.storeFolded(dst, p, s, i)
		case p.how == asRecord && p.pointers == 0:
			b.record(dst, p.shape, i)
		case p.how == asVariant && p.pointers == 0:
			b.variant(dst, p.shape, s, i)
		default:
			b.store(dst, p, s, i)
		}
		b.depth--
	}
}

func (b *binder) postpone(dst reflect.Value, p *put, s *slot, i index) {
	b.tasks = append(b.tasks, func() { b.store(dst, p, s, i) })
}

// record fills a struct. It goes in the order of the input, in which positions are
// quickest to find.
func (b *binder) record(dst reflect.Value, sh *shape, i index) {
	l, base := sh.layout, len(b.lists)
	children := b.fieldsFor(sh, i)
	for _, s := range l.own {
		b.own(s.in(dst), s, i)
	}
	for len(children) > 0 {
		f, n := b.items[children[0]].field, 1
		for n < len(children) && b.items[children[n]].field == f {
			n++
		}
		for s := l.byField[f]; s != nil; s = s.twin {
			switch {
			case n == 1 && s.list == nil:
				b.decode(s.in(dst), s.target, s, children[0])
			case s.twin != nil:
				b.field(s.in(dst), s, slices.Clone(children[:n]))
			default:
				b.field(s.in(dst), s, children[:n])
			}
		}
		children = children[n:]
	}
	for _, s := range l.ends {
		b.own(s.in(dst), s, i)
	}
	b.lists = b.lists[:base]
}

// fieldsFor returns the children of i that a struct takes, on top of b.lists, with
// those of each field together.
func (b *binder) fieldsFor(sh *shape, i index) []index {
	var children []index
	if byField := sh.layout.byField; sh.direct && b.items[i].class != restored {
		i = b.unfold(i, false)
		items, list, parent := b.items, b.lists, &b.items[i]
		for c, first := i-1, i-parent.below; c >= first; {
			it := &items[c]
			if byField[it.field] != nil && it.class != gap {
				if it.start < parent.start {
					b.moveTo(c, i)
				}
				list = append(list, c)
			}
			c -= it.below + 1
		}
		children, b.lists = list[len(b.lists):], list
		slices.Reverse(children)
	} else {
		children = b.open(i, sh.opening, sh.layout)
		if sh.splices != nil {
			children = b.splice(children, sh, sh.layout)
		}
		children = slices.DeleteFunc(children, func(c index) bool { return byField[b.items[c].field] == nil || b.items[c].class == gap })
	}
	if len(children) > 2 && b.scattered(children) {
		slices.SortStableFunc(children, func(x, y index) int { return cmp.Compare(b.items[x].field, b.items[y].field) })
	}
	return children
}

// scattered reports whether some field of the siblings may come back after another.
func (b *binder) scattered(siblings []index) bool {
	items, last, seen := b.items, fieldID(cfg.NoField), uint64(0)
	for _, c := range siblings {
		f := items[c].field
		if f != last && seen&(1<<(f%64)) != 0 {
			return true
		}
		last, seen = f, seen|1<<(f%64)
	}
	return false
}

// field fills dst from the nodes in the field of s, which it may change.
func (b *binder) field(dst reflect.Value, s *slot, nodes []index) {
	k := b.items[nodes[0]].kind
	if s.list != nil && (len(nodes) > 1 || s.opens == nil || !s.opens[k]) {
		for range s.target.pointers {
			dst = follow(dst)
		}
		b.collect(dst, s.list, s, nodes)
		return
	}
	lost := func(i index) bool { return b.items[i].lost() }
	switch p := s.target.puts[k]; {
	case p != nil && p.how == asPresence:
		if n := slices.IndexFunc(nodes, func(i index) bool { return !lost(i) }); n >= 0 {
			b.decode(dst, s.target, s, nodes[n])
		}
	case len(nodes) > 1 && s.target.typ != positionType && !slices.ContainsFunc(nodes, lost):
		b.report(nodes[1], s, fmt.Errorf("%q is given %d times; remove all but one, or make the field a slice", b.Shapes.Fields[s.fieldID], len(nodes)))
	default:
		b.decode(dst, s.target, s, nodes[0])
	}
}

// splice returns some siblings, with the children of each that sh splices in its
// place, however deeply they nest. That makes one list of a recursive rule.
func (b *binder) splice(siblings []index, sh *shape, l *layout) []index {
	if !slices.ContainsFunc(siblings, func(i index) bool { return sh.spliced(&b.items[i]) != nil }) {
		return siblings
	}
	// Each entry is an item, or the complement of one that is known not to be spliced.
	pending := b.pending[:0]
	push := func(list []index, sh *shape) {
		for _, c := range slices.Backward(list) {
			switch it := &b.items[c]; {
			case sh.spliced(it) != nil:
				pending = append(pending, c)
			case l != nil || it.isElement():
				pending = append(pending, ^c)
			}
		}
	}
	push(siblings, sh)
	base := len(b.lists)
	for len(pending) > 0 {
		i := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if i < 0 {
			b.lists = append(b.lists, ^i)
			continue
		}
		top, inner := len(b.lists), sh.whole.puts[b.items[i].kind].shape
		push(b.open(i, inner.opening, l), inner)
		b.lists = b.lists[:top]
	}
	b.pending = pending
	return b.lists[base:]
}

// isElement reports whether a child of a list is one of its elements.
func (it *item) isElement() bool {
	return it.class != gap && it.field != fieldID(cfg.Unnamed) && (it.class != mute || it.field != fieldID(cfg.NoField))
}

// list fills a slice or a map from the children of a node.
func (b *binder) list(dst reflect.Value, sh *shape, s *slot, i index) {
	base := len(b.lists)
	if sh.chain {
		b.collect(dst, sh, s, b.chain(i))
	} else {
		children := b.open(i, sh.opening, nil)
		n := 0
		for _, c := range children {
			if b.items[c].isElement() {
				children[n] = c
				n++
			}
		}
		b.collect(dst, sh, s, children[:n])
	}
	b.lists = b.lists[:base]
}

// chain returns the nodes of a recursive rule in which each holds one element
// beside the next node, in the order of those elements.
func (b *binder) chain(i index) []index {
	base, rule, leftwards := len(b.lists), b.symbolOf(b.items[i].kind), false
	for i >= 0 {
		top, next, named := len(b.lists), index(-1), false
		b.lists = b.appendChildren(b.lists, b.unfold(i, false))
		for _, c := range b.lists[top:] {
			if it := &b.items[c]; b.symbolOf(it.kind) == rule {
				next, leftwards = c, !named
			} else if it.field > fieldID(cfg.Unnamed) {
				named = true
			}
		}
		b.lists = b.lists[:top]
		if named {
			b.lists = append(b.lists, i)
		}
		i = next
	}
	if leftwards {
		slices.Reverse(b.lists[base:])
	}
	return b.lists[base:]
}

// collect fills a slice or a map with one element for each of nodes, which it may change.
func (b *binder) collect(dst reflect.Value, sh *shape, s *slot, nodes []index) {
	if sh.splices != nil {
		nodes = b.splice(nodes, sh, nil)
	}
	if b.damaged || sh.skips != nil {
		nodes = slices.DeleteFunc(nodes, func(i index) bool {
			it := &b.items[i]
			return it.lost() && sh.inner.typ != nodeType || it.class >= mute && sh.skips[it.kind]
		})
	}
	if dst.Kind() == reflect.Map {
		b.entries(dst, sh.inner, s, nodes)
		return
	}
	if len(nodes) == 0 {
		dst.Set(sh.whole.empty)
		return
	}
	if !dst.IsNil() {
		dst.SetZero()
	}
	dst.Grow(len(nodes))
	dst.SetLen(len(nodes))
	for n, i := range nodes {
		b.decode(dst.Index(n), sh.inner, s, i)
	}
}

// entries adds to a map an entry for each of nodes.
func (b *binder) entries(dst reflect.Value, pairs *target, s *slot, nodes []index) {
	e := entries{m: dst, slot: s}
	if dst.IsNil() {
		dst.Set(reflect.MakeMapWithSize(dst.Type(), len(nodes)))
	} else if dst.Len() > 0 {
		e.seen = map[any]bool{}
	}
	var pair reflect.Value
	tasks := len(b.tasks)
	for _, i := range nodes {
		if b.hasHole(i) {
			continue
		}
		if !pair.IsValid() {
			pair = reflect.New(pairs.typ).Elem()
		}
		b.decode(pair, pairs, s, i)
		if len(b.tasks) == tasks {
			b.insert(e, pair, i)
			pair.SetZero()
			continue
		}
		e, whole := e, pair
		b.tasks = append(b.tasks, func() { b.insert(e, whole, i) })
		pair = reflect.Value{}
	}
}

// entries is a map that is being filled.
type entries struct {
	m    reflect.Value
	slot *slot
	seen map[any]bool // the keys that the input has set, if m had others before
}

func (b *binder) insert(e entries, pair reflect.Value, i index) {
	key, value := pair.Field(0), pair.Field(1)
	if key.Kind() != reflect.String && !key.Comparable() {
		b.report(i, e.slot, errors.New("this cannot be the key of a map"))
		return
	}
	if e.seen == nil && e.m.MapIndex(key).IsValid() || e.seen != nil && e.seen[key.Interface()] {
		b.report(i, e.slot, fmt.Errorf("the key %s is given twice; remove one", excerpt(fmt.Sprint(key))))
		return
	}
	if e.seen != nil {
		e.seen[key.Interface()] = true
	}
	e.m.SetMapIndex(key, value)
}

// hasHole reports whether recovery has spoiled a child of a node. Such a node may
// fit no type, and that is not worth a second error.
func (b *binder) hasHole(i index) bool {
	return b.damaged && slices.ContainsFunc(b.appendChildren(nil, i), func(c index) bool {
		it := &b.items[c]
		return it.class == hole || it.kind == errorKind || it.lost() && it.field > fieldID(cfg.Unnamed)
	})
}

// variant fills an interface.
func (b *binder) variant(dst reflect.Value, sh *shape, s *slot, i index) {
	v := sh.variant
	if v.pointee != nil {
		p := reflect.New(v.pointee)
		b.decode(p.Elem(), sh.inner, s, i)
		if v.named {
			p = p.Convert(v.typ)
		}
		v.set(dst, p)
		return
	}
	// The interface holds a copy, so it is set once the value is whole.
	for len(b.spare) <= v.id {
		b.spare = append(b.spare, nil)
	}
	var value reflect.Value
	if spare := b.spare[v.id]; len(spare) > 0 {
		value, b.spare[v.id] = spare[len(spare)-1], spare[:len(spare)-1]
	} else {
		value = reflect.New(v.typ).Elem()
	}
	tasks := len(b.tasks)
	b.decode(value, sh.inner, s, i)
	if len(b.tasks) > tasks {
		whole := value
		b.tasks = append(b.tasks, func() { v.set(dst, whole) })
		return
	}
	v.set(dst, value)
	value.SetZero()
	b.spare[v.id] = append(b.spare[v.id], value)
}

// wrapped decodes the one child of a node, or the one in parentheses, in its place.
func (b *binder) wrapped(dst reflect.Value, sh *shape, s *slot, i index) {
	base := len(b.lists)
	c := slices.DeleteFunc(b.open(i, opening{pattern: sh.pattern}, nil), func(c index) bool { return b.items[c].flags&extra != 0 })
	is := func(i index, name string) bool {
		k := b.items[i].kind
		return b.mute[k] && b.Symbols[k].Name == name
	}
	if len(c) == 3 && is(c[0], "(") && is(c[2], ")") {
		c = c[1:2]
	}
	b.lists = b.lists[:base]
	if len(c) == 1 {
		b.decode(dst, sh.whole, s, c[0])
	} else if !b.hasHole(i) {
		b.report(i, s, sh.err)
	}
}
