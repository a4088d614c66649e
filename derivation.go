package gram

import (
	"iter"
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Leftmost returns the leftmost derivation of n, which is the order in which an LL
// parser predicts.
func (n Node) Leftmost() Forms { return n.derive(false) }

// Rightmost returns the rightmost derivation of n. Read backwards, it is the order
// in which an LR parser reduces.
func (n Node) Rightmost() Forms { return n.derive(true) }

// Forms yields the sentential forms of a derivation, from a node alone to its
// tokens. Each is made when it is asked for, and shares most of its storage with the
// one before. There is one step for each rule in the tree, so none for an operator
// such as Many, or for a rule that Inline or Collapse left out.
type Forms iter.Seq[Form]

// A Form is a sentential form. It is immutable. The zero Form is empty.
type Form struct {
	before, after *nodeList // each starts next to the handle
	handle        []Node
	rule          Node // whose children are the handle
	rightmost     bool
}

type nodeList struct {
	Node
	rest *nodeList
	len  int
}

func (l *nodeList) size() int {
	if l == nil {
		return 0
	}
	return l.len
}

func (l *nodeList) push(n Node) *nodeList { return &nodeList{n, l, l.size() + 1} }

// take returns up to n nodes.
func (l *nodeList) take(n int) (nodes []Node) {
	for ; l != nil && len(nodes) < n; l = l.rest {
		nodes = append(nodes, l.Node)
	}
	return nodes
}

func (n Node) derive(rightmost bool) Forms {
	return func(yield func(Form) bool) {
		f, more := Form{handle: []Node{n}, rightmost: rightmost}, n != Node{}
		for more && yield(f) {
			f, more = f.next()
		}
	}
}

// next replaces the outermost rule by its children, if a rule is left.
func (f Form) next() (Form, bool) {
	done, pending, inward := &f.before, &f.after, slices.Backward(f.handle)
	if f.rightmost {
		done, pending, inward = pending, done, slices.All(f.handle)
	}
	for _, n := range inward {
		*pending = (*pending).push(n)
	}
	for *pending != nil {
		f.rule, *pending = (*pending).Node, (*pending).rest
		if !f.rule.IsToken() {
			f.handle = slices.Collect(f.rule.Children())
			return f, true
		}
		*done = (*done).push(f.rule)
	}
	return f, false
}

// Nodes returns the symbols of the form, as the nodes that they stand for.
func (f Form) Nodes() []Node {
	before := f.before.take(f.before.size())
	slices.Reverse(before)
	return slices.Concat(before, f.handle, f.after.take(f.after.size()))
}

// Handle returns the rule that the last step replaced, and the range of [Form.Nodes]
// that took its place. In a rightmost derivation that range is the form's handle.
// For the first form, rule is the zero Node and the range is empty.
func (f Form) Handle() (rule Node, start, end int) {
	if f.rule == (Node{}) {
		return Node{}, 0, 0
	}
	return f.rule, f.before.size(), f.before.size() + len(f.handle)
}

// String returns the symbols, with the handle in brackets if the derivation is
// rightmost. It shows up to 32 symbols on each side of the last step.
func (f Form) String() string {
	const reach = 32
	before := symbolNames(f.before.take(reach+1), reach)
	slices.Reverse(before)
	handle := symbolNames(f.handle, len(f.handle))
	if f.rightmost && f.rule != (Node{}) {
		if len(handle) == 0 {
			handle = []string{"ε"}
		}
		handle = []string{"[" + strings.Join(handle, " ") + "]"}
	}
	if all := slices.Concat(before, handle, symbolNames(f.after.take(reach+1), reach)); len(all) > 0 {
		return strings.Join(all, " ")
	}
	return "ε"
}

// symbolNames returns the symbols of up to most nodes, and "…" for any others.
func symbolNames(nodes []Node, most int) (words []string) {
	for i, n := range nodes {
		if i == most {
			return append(words, "…")
		}
		word := n.Name()
		if t, id := n.rep(); t.At(id).Tag.Kind() != cfg.Invalid {
			word = t.Grammar.Shapes.Kinds[t.At(id).Tag.Kind()].Symbol.String()
		}
		words = append(words, word)
	}
	return words
}

// String returns the derivation as a textbook prints it, a step to a line:
//
//	E ⇒ [E "+" T]
//	  ⇒ E "+" [number]
func (forms Forms) String() string {
	if forms == nil {
		return ""
	}
	var b strings.Builder
	var margin, indent string
	for f := range forms {
		if b.Len() == 0 {
			b.WriteString(f.String())
			indent = "\n" + strings.Repeat(" ", text.Width(b.String()))
			continue
		}
		b.WriteString(margin + " ⇒ " + f.String())
		margin = indent
	}
	return b.String()
}
