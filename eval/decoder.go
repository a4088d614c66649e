package eval

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/tree/flat"
)

// A Decoder makes a T from input of one grammar, by the rules of [Decode]. It is
// safe for concurrent use.
type Decoder[T any] struct {
	planner *planner
	roots   []use
	needs   needs
	trees   sync.Pool // of *gram.Tree, for their storage
}

// needs says what the types of a decoder ask for, beyond tokens.
type needs struct {
	tree   bool // nodes or comments
	source bool // the text between tokens
	ends   bool
}

// NewDecoder checks T against g, and returns its decoder. It follows every way
// through the grammar, and the error lists each field, tag and variant that does not
// fit, with the nearest name. It is enough that one start rule fits.
func NewDecoder[T any](g *gram.Grammar, opts ...DecodeOption) (*Decoder[T], error) {
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("eval: %w", err)
	}
	p, errs := newPlanner(rep.Written(), opts)
	d := &Decoder[T]{planner: p}
	var all []use
	var unfit []error
	for _, start := range p.Starts {
		roots := p.rootsOf(reflect.TypeFor[T](), start)
		all = append(all, roots...)
		if misfits := p.misfits(roots...); misfits == nil {
			d.roots = append(d.roots, roots...)
		} else if unfit == nil {
			unfit = misfits
		}
	}
	if d.roots != nil {
		unfit = nil
	}
	for _, err := range slices.Concat(unfit, p.misfits(p.variantRoots()...)) {
		err = fmt.Errorf("eval: %w", err)
		if !slices.ContainsFunc(errs, func(said error) bool { return said.Error() == err.Error() }) {
			errs = append(errs, err)
		}
	}
	if errs != nil {
		return nil, errors.Join(errs[:min(len(errs), maxFaults)]...)
	}
	d.needs = p.needsOf(all)
	return d, nil
}

// MustNewDecoder is like [NewDecoder], but panics on a mistake. It suits a decoder in
// a package-level variable.
func MustNewDecoder[T any](g *gram.Grammar, opts ...DecodeOption) *Decoder[T] {
	d, err := NewDecoder[T](g, opts...)
	if err != nil {
		panic(fmt.Errorf("eval: %s does not fit the grammar:\n%w", reflect.TypeFor[T](), err))
	}
	return d
}

// rootsOf plans t for each kind of node that a parse from a rule can give.
func (p *planner) rootsOf(t reflect.Type, start cfg.Sym) (roots []use) {
	for _, a := range p.alts[start] {
		roots = append(roots, use{target: p.root(t, a.Kind), kind: a.Kind})
	}
	return roots
}

// variantRoots plans each variant for its nodes, whether or not a field leads to it.
func (p *planner) variantRoots() (roots []use) {
	for _, opt := range p.options {
		for k, v := range p.variants[opt.iface] {
			if v != nil && !p.isRestorable(cfg.Kind(k)) {
				roots = append(roots, use{target: p.root(opt.iface, cfg.Kind(k)), kind: cfg.Kind(k)})
			}
		}
	}
	return roots
}

func (p *planner) needsOf(roots []use) (n needs) {
	p.walk(roots, func(u use, put *put) {
		n.tree = n.tree || put.how == asNode
		n.source = n.source || put.how == asText && !p.isToken(u.kind)
		n.ends = n.ends || put.pattern != nil // an empty node is restored at the end of another
		if put.layout == nil {
			return
		}
		for _, s := range put.layout.slots {
			n.tree = n.tree || s.own == ownComments
			n.ends = n.ends || s.own == ownEnd
		}
	})
	return n
}

var errNoDecoder = errors.New("eval: the decoder is nil or was never built; get one from NewDecoder and check its error")

// Decode returns the T of a node, which need not be the root. After an error the T
// holds all that could be decoded.
func (d *Decoder[T]) Decode(n gram.Node) (v T, err error) {
	switch ref := opaque.Get(n); {
	case d == nil || d.planner == nil:
		err = errNoDecoder
	case ref.Tree == nil:
		err = errNoNode
	case ref.Tree.Grammar != d.planner.written:
		err = errOtherGrammar
	default:
		err = d.planner.decodeNode(reflect.ValueOf(&v).Elem(), ref, d.planner.options)
	}
	return v, err
}

// ParseString decodes src as p parses it. p must be made from the decoder's grammar,
// or from a transform of it.
//
// Syntax errors are returned as p returns them, and before any others. If p
// recovers, they come with all that could be decoded.
func (d *Decoder[T]) ParseString(p gram.Parser, src string, opts ...gram.ParseOption) (T, error) {
	return d.parse(input{parser: p, src: src}, opts)
}

// ParseReader is like [Decoder.ParseString] for all that r holds.
func (d *Decoder[T]) ParseReader(p gram.Parser, r io.Reader, opts ...gram.ParseOption) (T, error) {
	return d.parse(input{parser: p, from: fromReader, reader: r}, opts)
}

// Parse is like [Decoder.ParseString] for the tokens of the caller's own scanner.
func (d *Decoder[T]) Parse(p gram.Parser, s gram.Scanner, opts ...gram.ParseOption) (T, error) {
	return d.parse(input{parser: p, from: fromScanner, scanner: s}, opts)
}

func (d *Decoder[T]) parse(in input, opts []gram.ParseOption) (T, error) {
	var none T
	switch {
	case d == nil || d.planner == nil:
		return none, errNoDecoder
	case in.parser == nil:
		return none, errNoParser
	case d.needs.tree || d.needs.source && in.from != fromString || isLong(in.src):
		return d.parseTree(in, opts)
	}
	v := new(T)
	m := d.planner.newMachine(d.planner.options)
	m.wantsEnds = d.needs.ends
	err := m.parse(in, opts)
	if m.accepted {
		d.planner.decodeLast(&m.binder, reflect.ValueOf(v).Elem())
		err = m.failure(err)
	}
	m.retire()
	return *v, err
}

// isLong reports whether src had better wait for its values as a tree, which takes
// half the room of a tape and is never copied.
func isLong(src string) bool { return 32<<10 < len(src) && len(src) <= flat.MaxText }

func (d *Decoder[T]) parseTree(in input, opts []gram.ParseOption) (v T, _ error) {
	if dead, ok := d.trees.Get().(*gram.Tree); ok {
		opts = slices.Concat(opts, []gram.ParseOption{gram.Recycle(dead)})
	}
	tree, syntaxErr := in.parse(opts)
	if tree == nil {
		return v, syntaxErr
	}
	v, err := d.Decode(tree.Root())
	if syntaxErr == nil && !d.needs.tree {
		d.trees.Put(tree)
	}
	switch {
	case err == nil:
		return v, syntaxErr
	case syntaxErr == nil:
		return v, err
	}
	return v, errors.Join(syntaxErr, err)
}
