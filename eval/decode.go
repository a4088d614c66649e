package eval

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// Decode fills what v points to from a node, by its Go type:
//
//   - A string, number, bool or [encoding.TextUnmarshaler] takes the node's text.
//     Integers may have Go's prefixes and underscores; "010" is ten. A string
//     must be valid UTF-8; a []byte takes any text.
//   - A struct's exported fields each take the [gram.Field] of the same name,
//     ignoring case. Those whose Field is absent from the node are left alone.
//   - A slice takes each child in its Field. If that is one node of a rule that
//     holds a list, or is the node given to Decode, it takes that node's children,
//     less keywords and punctuation.
//   - A map takes the same nodes as a slice, by their Fields "key" and "value".
//   - An interface takes the type that [Variants] gives the node.
//   - A pointer is allocated, and so stays nil for what is absent.
//   - A bool whose Field can hold only one keyword says whether that is there.
//   - A [gram.Node], [gram.Token] or [gram.Position] takes the node itself. In a
//     struct, one with no Field of its name takes the struct's own node.
//
// A node that has none of a struct's fields, or no variant, is looked through if
// it has one child, or one in parentheses.
//
// Tags adjust this:
//
//	Rest  []Arg  `gram:"args"`     // takes Field("args")
//	Title string `gram:",unquote"` // without its quotes, and with Go's escapes
//	Op    string `gram:",label"`   // the label of the struct's own node
//	Name  string `gram:",text"`    // the text of the struct's own node
//	Seen  bool   `gram:"-"`        // not decoded
//
// Error nodes and missing tokens leave their places zero, and are left out of
// slices. Any other failure is an [*Error] that names the Go field. One is a struct
// field with no Field in the node's rule. The tree may be of any depth.
func Decode(n gram.Node, v any, opts ...DecodeOption) error {
	ref, dst := opaque.Get(n), reflect.ValueOf(v)
	if ref.Tree == nil {
		return errNoNode
	}
	if dst.Kind() != reflect.Pointer || dst.IsNil() {
		return fmt.Errorf("eval: Decode needs a pointer to fill, such as &v, that is not nil; it got a %T", v)
	}
	d := &decoder{outline: newOutline(ref.Tree.Grammar), tree: ref.Tree, plans: map[planKey]*plan{}, contents: map[cfg.Sym]contents{}}
	if err := d.register(opts); err != nil {
		return err
	}
	return d.run(task{node: ref.ID, dst: dst.Elem(), member: &member{}})
}

// A decoder keeps its work on a stack of its own, so that depth costs no Go stack.
type decoder struct {
	*outline
	tree     *flat.Tree
	variants map[reflect.Type][]variant // by interface, then by kind
	plans    map[planKey]*plan
	contents map[cfg.Sym]contents // by rule
	tasks    []task
}

// A task is to decode a node into dst, or else to call then.
type task struct {
	node   flat.NodeID
	dst    reflect.Value
	member *member // the innermost field that dst is part of
	flag   bool    // the node's presence is what counts
	then   func() error
}

func (t task) with(node flat.NodeID, dst reflect.Value) task {
	t.node, t.dst = node, dst
	return t
}

func (d *decoder) run(first task) error {
	for d.tasks = append(d.tasks, first); len(d.tasks) > 0; {
		rest := len(d.tasks) - 1
		t := d.tasks[rest]
		d.tasks = d.tasks[:rest]
		if err := d.decode(t); err != nil {
			if _, whole := errors.AsType[*Error](err); !whole && t.member.name != "" {
				err = fmt.Errorf("field %s: %w", t.member.name, err)
			}
			return d.errorAt(t.node, err)
		}
		slices.Reverse(d.tasks[rest:]) // they were added in the order to do them
	}
	return nil
}

func (d *decoder) errorAt(id flat.NodeID, err error) error {
	return errorAt(gram.Position(d.tree.Position(id)), err)
}

func (d *decoder) add(t task) { d.tasks = append(d.tasks, t) }

func (d *decoder) kind(id flat.NodeID) cfg.Kind { return d.tree.At(id).Tag.Kind() }

func (d *decoder) isMute(id flat.NodeID) bool { return d.tree.IsToken(id) && d.mute[d.kind(id)] }

// spoiled reports whether a node stands for something that the input lacks.
func (d *decoder) spoiled(id flat.NodeID) bool {
	k := d.kind(id)
	return k == cfg.Kind(cfg.Error) || k == cfg.Invalid || d.tree.At(id).Tag.Missing() && !d.mute[k]
}

func (d *decoder) text(id flat.NodeID) string {
	if d.tree.At(id).Tag.Missing() {
		return d.Symbols[d.kind(id)].Name
	}
	return d.tree.Text(id)
}

func (d *decoder) children(id flat.NodeID) []flat.NodeID {
	children := d.tree.AppendChildren(nil, id)
	slices.Reverse(children)
	return children
}

// wrapped returns the one child of a node, or the one in parentheses.
func (d *decoder) wrapped(id flat.NodeID) (flat.NodeID, bool) {
	c := slices.DeleteFunc(d.children(id), func(id flat.NodeID) bool {
		return d.kind(id) == cfg.Kind(cfg.Error) && d.tree.At(id).Tag.Field() == cfg.Unnamed
	})
	if len(c) == 3 && d.isMute(c[0]) && d.text(c[0]) == "(" && d.isMute(c[2]) && d.text(c[2]) == ")" {
		c = c[1:2]
	}
	if len(c) != 1 {
		return 0, false
	}
	return c[0], true
}

// damaged reports whether recovery has touched the children of a node. Such a node
// may fit no type, and that is not worth a second error.
func (d *decoder) damaged(id flat.NodeID) bool { return slices.ContainsFunc(d.children(id), d.spoiled) }

func (d *decoder) decode(t task) error {
	if t.then != nil {
		return t.then()
	}
	typ := pointee(t.dst.Type())
	if typ != nodeType && (d.spoiled(t.node) || t.dst.Type() != typ && converterOf(typ) != nil && d.lost(t.node)) {
		return nil
	}
	for t.dst.Type() != typ {
		t.dst = follow(t.dst)
	}
	switch convert := converterOf(typ); {
	case typ == nodeType:
		set(t.dst, opaque.Wrap[gram.Node](flat.Ref{Tree: d.tree, ID: t.node}))
	case typ == positionType:
		set(t.dst, gram.Position(d.tree.Position(t.node)))
	case typ == tokenType:
		return d.token(t)
	case convert != nil:
		return d.scalar(t, convert)
	case typ.Kind() == reflect.Struct:
		return d.record(t)
	case typ.Kind() == reflect.Interface:
		return d.choice(t)
	case isCollection(typ) && !d.tree.IsToken(t.node):
		d.collect(t, d.items(t.node))
	default:
		return fmt.Errorf("%s cannot be decoded into a %s", d.describe(d.kind(t.node)), typ)
	}
	return nil
}

func (d *decoder) token(t task) error {
	if !d.tree.IsToken(t.node) {
		return d.lookThrough(t, func() error { return fmt.Errorf("%s is no token; use a gram.Node", d.describe(d.kind(t.node))) })
	}
	_, end := d.tree.Span(t.node)
	set(t.dst, gram.Token{Kind: public.Symbol(d.Symbols[d.kind(t.node)]), Text: d.text(t.node), Pos: gram.Position(d.tree.Position(t.node)), End: end})
	return nil
}

func (d *decoder) scalar(t task, convert converter) error {
	if t.flag && t.dst.Kind() == reflect.Bool {
		convert = toPresence
	} else if t.member.unquote {
		convert = unquoting(convert)
	}
	s := d.text(t.node)
	err := checkUTF8(t.dst, s)
	if err == nil {
		err = convert(t.dst, s)
	}
	for id := d.tree.First(t.node); err != nil && id < t.node; id++ {
		if d.spoiled(id) || d.tree.At(id).Tag.Missing() {
			t.dst.SetZero()
			return nil
		}
	}
	return err
}

// lookThrough decodes what t's node wraps in its place, or else fails.
func (d *decoder) lookThrough(t task, failure func() error) error {
	if inner, ok := d.wrapped(t.node); ok {
		d.add(t.with(inner, t.dst))
	} else if !d.damaged(t.node) {
		return failure()
	}
	return nil
}

func isCollection(t reflect.Type) bool {
	return t.Kind() == reflect.Map || t.Kind() == reflect.Slice && converterOf(t) == nil
}

// items returns the children of a node that are elements of a list.
func (d *decoder) items(id flat.NodeID) []flat.NodeID {
	return slices.DeleteFunc(d.children(id), func(child flat.NodeID) bool {
		f := d.tree.At(child).Tag.Field()
		return f == cfg.Unnamed || f == cfg.NoField && d.isMute(child)
	})
}

// collect fills a slice or a map with one element for each node.
func (d *decoder) collect(t task, nodes []flat.NodeID) {
	typ := t.dst.Type()
	if pointee(typ.Elem()) != nodeType || typ.Kind() == reflect.Map {
		nodes = slices.DeleteFunc(nodes, d.lost)
	}
	if typ.Kind() == reflect.Slice {
		t.dst.Set(reflect.MakeSlice(typ, len(nodes), len(nodes)))
		for i, id := range nodes {
			d.add(t.with(id, t.dst.Index(i)))
		}
		return
	}
	if t.dst.IsNil() {
		t.dst.Set(reflect.MakeMapWithSize(typ, len(nodes)))
	}
	pairType, seen := pairOf(typ, t.member.unquote), map[any]bool{}
	for _, id := range slices.DeleteFunc(nodes, d.damaged) {
		pair := t.with(id, reflect.New(pairType).Elem())
		d.add(pair)
		pair.then = func() error { return insert(t.dst, pair.dst.Field(0), pair.dst.Field(1), seen) }
		d.add(pair)
	}
}

// lost reports whether a node is spoiled, or only wraps one that is.
func (d *decoder) lost(id flat.NodeID) bool {
	for d.tree.At(id).Below > 0 && !d.spoiled(id) && d.tree.First(id-1) == d.tree.First(id) && d.Shapes.Kinds[d.kind(id)].Label == "" {
		id--
	}
	return d.spoiled(id)
}

// pairOf returns the struct that one entry of a map is decoded into.
func pairOf(m reflect.Type, unquote bool) reflect.Type {
	var tag reflect.StructTag
	if unquote {
		tag = `gram:",unquote"`
	}
	return reflect.StructOf([]reflect.StructField{{Name: "Key", Type: m.Key(), Tag: tag}, {Name: "Value", Type: m.Elem(), Tag: tag}})
}

// insert adds an entry to m. seen holds the keys that the input has set.
func insert(m, key, value reflect.Value, seen map[any]bool) error {
	if !key.Comparable() {
		return errors.New("this cannot be the key of a map")
	}
	if seen[key.Interface()] {
		return fmt.Errorf("the key %s is given twice; remove one", excerpt(fmt.Sprint(key)))
	}
	seen[key.Interface()] = true
	m.SetMapIndex(key, value)
	return nil
}
