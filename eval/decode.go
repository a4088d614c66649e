package eval

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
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
//     Embedded structs, and pointers to them, work as in encoding/json.
//   - A slice takes each child in its Field. If that is one node of a rule that
//     holds a list, by a loop or by recursion, or is the node given to Decode, it
//     takes that node's children, less keywords and punctuation that are only
//     syntax. A slice of structs also takes each round of a loop that has their Fields.
//   - A map takes the same nodes as a slice, by their Fields "key" and "value".
//   - An interface takes the type that [Variants] or [VariantsByName] gives the node.
//   - A pointer is allocated, and so stays nil for what is absent.
//   - A bool whose Field can hold only one phrase of keywords says whether that is there.
//   - A [gram.Node], [gram.Token] or [gram.Position] takes the node itself. In a
//     struct, one with no Field of its name takes the struct's own node, and a
//     Position named End or EndPos takes the end of it.
//
// A node that has none of a struct's fields, or no variant, is looked through if
// it has one child, or one in parentheses.
//
// Tags adjust this:
//
//	Rest  []Arg         `gram:"args"`      // takes Field("args")
//	Title string        `gram:",unquote"`  // by the token's rule for quotes and escapes
//	Path  string        `gram:",join"`     // its tokens, with nothing between them
//	Op    string        `gram:",label"`    // the label of the struct's own node
//	Name  string        `gram:",text"`     // its text
//	Stop  gram.Position `gram:",end"`      // its end
//	Doc   []string      `gram:",comments"` // the comments before it
//	Seen  bool          `gram:"-"`         // not decoded
//
// Error nodes and inserted tokens leave their places zero, and are left out of
// slices. Any other failure leaves its place zero too, and is an [*Error] that names
// the Go field. Decoding goes on, and several are joined by [errors.Join]. The tree
// may be of any depth.
//
// Decode keeps its plans with the grammar, so only the first call for a type is slow.
// It finds a type that does not fit the grammar only when the input gets there;
// [NewDecoder] finds all at once.
func Decode(n gram.Node, v any, opts ...DecodeOption) error {
	ref, dst := opaque.Get(n), reflect.ValueOf(v)
	if ref.Tree == nil {
		return errNoNode
	}
	if dst.Kind() != reflect.Pointer || dst.IsNil() {
		return fmt.Errorf("eval: Decode needs a pointer to fill, such as &v, that is not nil; it got a %T", v)
	}
	p, err := plannerOf(ref.Tree.Grammar, opts)
	if err != nil {
		return err
	}
	return p.decodeNode(dst.Elem(), ref, opts)
}

// plannerOf returns a planner that g keeps for the options.
func plannerOf(g *cfg.Grammar, opts []DecodeOption) (*planner, error) {
	const most = 32 // sets of options for one grammar
	var kept []*planner
	if list, ok := g.Plans.Load().(*[]*planner); ok {
		kept = *list
	}
	for _, p := range kept {
		if slices.EqualFunc(p.options, opts, DecodeOption.plansLike) {
			return p, nil
		}
	}
	p, errs := newPlanner(g, opts)
	if errs != nil {
		return nil, errors.Join(errs...)
	}
	// If two goroutines race here, one planner is not kept, and is made again later.
	g.Plans.Store(new(slices.Concat([]*planner{p}, kept[:min(len(kept), most-1)])))
	return p, nil
}

func (p *planner) newMachine(opts []DecodeOption) *machine {
	m, ok := p.machines.Get().(*machine)
	if !ok {
		m = &machine{binder: binder{schema: p.schema}, program: &program{watched: make([]bool, p.Terminals)}, pool: &p.machines}
	}
	m.unquoters, m.sweepAt = p.unquoters, never
	if p.unquoters != nil {
		m.options = slices.Clone(opts)
	}
	return m
}

func (p *planner) decodeNode(dst reflect.Value, ref flat.Ref, opts []DecodeOption) error {
	m := p.newMachine(opts)
	m.load(ref.Tree, ref.ID)
	p.decodeLast(&m.binder, dst)
	err := m.failure(nil)
	m.retire()
	return err
}

// decodeLast fills dst from the last item of a tape.
func (p *planner) decodeLast(b *binder, dst reflect.Value) {
	root := index(len(b.items) - 1)
	b.bindAll(dst, p.root(dst.Type(), b.items[root].kind), root)
}
