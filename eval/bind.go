package eval

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A binder makes Go values from the items of a tape, for decoders and for the
// arguments of actions alike. It follows plans that were made beforehand, and so
// looks nothing up by name or by type.
type binder struct {
	*schema
	tape
	handlers []*handler // by kind
	calls    []bound    // by handler

	// Storage that is used again.
	lists   []index // a stack of lists of children
	pending []index
	cursors []cursor
	path    []trial
	visited []uint64
	spare   [][]reflect.Value // by variant
	tasks   []task

	binding
}

// A binding is the part of a binder that starts afresh for each input.
type binding struct {
	options   []DecodeOption
	unquoters []int // by terminal: 1 more than the index in options of its Unquote
	depth     int
	faults    []fault
	err       error // that ends the run
}

// A put says how one sort of item becomes a value of one type.
type put struct {
	how      method
	appends  bool // to a slice, one element for each item
	pointers int  // to make on the way

	// For text.
	textOptions
	convert converter
	numeric bool
	keeps   bool // the value holds the text, which must then be UTF-8

	*shape // for nodes
}

type method uint8

const (
	impossible method = iota
	asResult          // of an action, by reflection
	asSameType        // the same, without
	asText
	asPresence
	asToken
	asPosition
	asNode
	asGroup // of an argument
	asRecord
	asVariant
	asList
	asWrapped // what the node only wraps
)

// through returns what lies behind the pointers of dst, which it makes.
func (p *put) through(dst reflect.Value) reflect.Value {
	for range p.pointers {
		dst = follow(dst)
	}
	return dst
}

// textPut returns the put that makes a t from text, if there is one.
func textPut(t reflect.Type, opts textOptions) put {
	p := put{how: asText, textOptions: opts, convert: converterOf(t), numeric: isNumeric(t), keeps: t.Kind() == reflect.String}
	switch {
	case p.convert == nil:
		p.how = impossible
	case opts.flag && t.Kind() == reflect.Bool:
		p.how = asPresence
	}
	return p
}

// store sets dst, which is part of s, from an item. It reports false if it finds a
// fault in the item itself.
func (b *binder) store(dst reflect.Value, p *put, s *slot, i index) bool {
	if p.how == asText {
		return b.scalar(dst, p, s, i)
	}
	if p.how != asWrapped && p.how != impossible {
		dst = p.through(dst)
	}
	switch p.how {
	case asPresence:
		dst.SetBool(true)
	case asPosition:
		set(dst, b.position(i))
	case asToken:
		set(dst, b.token(i))
	case asNode:
		set(dst, b.treeNode(i))
	case asRecord:
		b.record(dst, p.shape, i)
	case asVariant:
		b.variant(dst, p.shape, s, i)
	case asList:
		b.list(dst, p.shape, s, i)
	case asWrapped:
		b.wrapped(dst, p.shape, s, i)
	default:
		b.report(i, s, p.err)
		return false
	}
	return true
}

func (b *binder) token(i index) gram.Token {
	it := &b.items[i]
	t := gram.Token{Kind: public.Symbol(b.Symbols[it.kind]), Text: b.keep(b.text(i)), Pos: b.position(i), End: it.end}
	if it.flags&included != 0 {
		t.End = t.Pos.Offset + len(t.Text)
	}
	return t
}

// treeNode returns the node of the tree for i, or for its first child if it has none.
func (b *binder) treeNode(i index) gram.Node {
	if it := &b.items[i]; it.class == restored && it.below == 0 {
		return gram.Node{}
	} else if it.class == restored {
		i = b.restored[it.ref]
	}
	return opaque.Wrap[gram.Node](flat.Ref{Tree: b.tree, ID: flat.NodeID(b.items[i].ref)})
}

// scalar sets dst from the text of an item, or else leaves it zero.
func (b *binder) scalar(outer reflect.Value, p *put, s *slot, i index) bool {
	it, text := &b.items[i], b.text(i)
	var err error
	switch {
	case p.keeps && !isShortASCII(text) && !utf8.ValidString(text):
		err = notUTF8(text)
	case it.class < mute:
		text, err = b.refine(p, i, text)
	case b.unquoters != nil:
		text, err = b.unquote(p, it.kind, text)
	case p.unquote:
		text, err = b.quotings[it.kind]().unquote(text)
	}
	if it.flags&negative != 0 {
		text = withMinus(text, p.numeric)
	}
	if p.keeps {
		text = b.keep(text)
	}
	if err == nil {
		err = p.convert(p.through(outer), text)
	}
	if err == nil {
		return true
	}
	outer.SetZero()
	if !b.spoiled(i) { // else a second error is of no use
		b.report(i, s, err)
	}
	return false
}

// isShortASCII is quicker than utf8.ValidString for most tokens.
func isShortASCII(s string) bool {
	const short = 16
	if len(s) > short {
		return false
	}
	var all byte
	for i := range len(s) {
		all |= s[i]
	}
	return all < utf8.RuneSelf
}

// withMinus puts a minus sign before a number.
func withMinus(s string, numeric bool) string {
	if rest, twice := strings.CutPrefix(s, "-"); twice && numeric {
		return rest
	}
	if numeric || startsNumber(s) {
		return "-" + s
	}
	return s
}

func startsNumber(s string) bool { return s != "" && strings.IndexByte("0123456789.", s[0]) >= 0 }

// refine returns the text of a node as p wants it: unquoted, or joined.
func (b *binder) refine(p *put, i index, text string) (string, error) {
	if !p.join && !p.unquote && !p.numeric && b.unquoters == nil {
		return text, nil
	}
	var joined strings.Builder
	var failed error
	tokens, quoted, signed := 0, 0, false
	b.tokens(i, func(j index) {
		raw := b.text(j)
		s, err := b.unquote(p, b.items[j].kind, raw)
		if s != raw {
			quoted++
		}
		tokens++
		signed = signed || tokens == 1 && isSign(raw)
		failed = cmp.Or(failed, err)
		joined.WriteString(s)
	})
	switch {
	case p.join, quoted == tokens, p.numeric && signed && tokens == 2:
		return joined.String(), failed
	case p.unquote && quoted == 0: // the quotes may be tokens of their own
		return new(quoting).unquote(text)
	}
	return text, nil
}

func (b *binder) unquote(p *put, k cfg.Kind, s string) (string, error) {
	switch {
	case b.unquoters != nil && b.unquoters[k] > 0 && (p.unquote || !p.raw):
		return b.options[b.unquoters[k]-1].unquote(b.keep(s))
	case p.unquote:
		return b.quotings[k]().unquote(s)
	}
	return s, nil
}

// spoiled reports whether recovery has touched anything in i.
func (b *binder) spoiled(i index) bool {
	first, last := b.extent(i)
	return b.damaged && slices.ContainsFunc(b.items[first:last+1], func(it item) bool { return it.lost() || it.kind == errorKind })
}

// own sets dst from the node that its struct stands for.
func (b *binder) own(dst reflect.Value, s *slot, i index) bool {
	switch s.own {
	case ownLabel:
		return b.label(dst, s, i)
	case ownComments:
		b.comments(dst, i)
	case ownEnd:
		for dst.Kind() == reflect.Pointer {
			dst = follow(dst)
		}
		set(dst, b.endPosition(i))
	default:
		if s.target == nil || s.target.outer == positionType && b.items[i].class != hole { // in an argument, or the usual case
			set(dst, b.position(i))
		} else {
			b.decode(dst, s.target, s, i)
		}
	}
	return true
}

func (b *binder) label(dst reflect.Value, s *slot, i index) bool {
	k := b.items[i].kind
	if int(k) >= len(b.Shapes.Kinds) || b.Shapes.Kinds[k].Label == "" {
		return true
	}
	err := s.convert(dst, b.Shapes.Kinds[k].Label)
	if err != nil {
		b.report(i, s, err)
	}
	return err == nil
}

// comments sets dst to those before an item, less any about the line before.
func (b *binder) comments(dst reflect.Value, i index) {
	var lines []string
	for c := range b.treeNode(i).CommentsBefore() {
		switch {
		case c.Trailing:
		case dst.Kind() == reflect.String:
			lines = append(lines, c.Text)
			dst.SetString(lines[0])
		case dst.Type().Elem() == commentType:
			set(extend(dst, 1), c)
		default:
			extend(dst, 1).SetString(c.Text)
		}
	}
	if len(lines) > 1 {
		dst.SetString(strings.Join(lines, "\n"))
	}
}

// extend adds an element to a slice, and returns it. If the slice is full, it
// grows by at least room.
func extend(slice reflect.Value, room int) reflect.Value {
	n := slice.Len()
	if n == slice.Cap() {
		slice.Grow(room)
	}
	slice.SetLen(n + 1)
	return slice.Index(n)
}

// A fault is an error after which binding goes on.
type fault struct {
	offset int
	err    error
}

// maxFaults bounds the errors of one run.
const maxFaults = 100

// report notes a fault at an item, in a slot that may be nil.
func (b *binder) report(i index, s *slot, err error) {
	if len(b.faults) == maxFaults {
		b.err = cmp.Or(b.err, limit.Exceeded(maxFaults, "values that do not fit", "correct these to see the rest"))
		return
	}
	_, placed := errors.AsType[*Error](err)
	if _, named := errors.AsType[memberError](err); !placed && !named && s != nil && s.index != nil {
		err = fmt.Errorf("field %s: %w", s.name, err)
	}
	b.faults = append(b.faults, fault{b.items[i].start, errorAt(b.position(i), err)})
}

// A memberError says for itself which field of a struct it is about.
type memberError struct{ error }

// failure returns first, if it is not nil, and then the errors of the run in the
// order of the input.
func (b *binder) failure(first error) error {
	var errs []error
	if first != nil {
		errs = append(errs, first)
	}
	slices.SortStableFunc(b.faults, func(x, y fault) int { return cmp.Compare(x.offset, y.offset) })
	for _, f := range b.faults {
		errs = append(errs, f.err)
	}
	if b.err != nil && !errors.Is(first, b.err) {
		errs = append(errs, b.err)
	}
	if len(errs) == 1 {
		return errs[0]
	}
	return errors.Join(errs...)
}
