package testkit

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Language returns the sentences of up to n terminals, spelled as by [Inputs].
// It applies the bare rules as they were written until nothing new turns up, so
// it owes nothing to any lowering or parser.
func Language(g *gram.Grammar, n int) map[string]bool {
	return enumerator{opaque.Get(g), n, false, map[cfg.Sym]sentences{}}.language()
}

// Beginnings is like [Language], but cuts longer sentences down to n terminals.
func Beginnings(g *gram.Grammar, n int) map[string]bool {
	return enumerator{opaque.Get(g), n, true, map[cfg.Sym]sentences{}}.language()
}

func (e enumerator) language() map[string]bool {
	for grew := true; grew; {
		grew = false
		for _, a := range e.g.Alts {
			before := len(e.rules[a.Rule])
			e.rules[a.Rule] = union(e.rules[a.Rule], e.sequence(a.Body))
			grew = grew || len(e.rules[a.Rule]) > before
		}
	}
	language := map[string]bool{}
	for s := range e.rules[e.g.Starts[0]] {
		language[s] = true
	}
	return language
}

// sentences maps each sentence to its length.
type sentences map[string]int

type enumerator struct {
	g     *cfg.Grammar
	most  int
	cut   bool
	rules map[cfg.Sym]sentences
}

func union(sets ...sentences) sentences {
	all := sentences{}
	for _, set := range sets {
		maps.Copy(all, set)
	}
	return all
}

func (e enumerator) concat(a, b sentences) sentences {
	all := sentences{}
	for s, n := range a {
		for t, m := range b {
			if n+m <= e.most {
				all[strings.TrimSpace(s+" "+t)] = n + m
			} else if e.cut {
				all[strings.Join(strings.Fields(s + " " + t)[:e.most], " ")] = e.most
			}
			if n == e.most && e.cut {
				break // whatever follows is cut off
			}
		}
	}
	return all
}

// repeat returns head followed by any number of rounds.
func (e enumerator) repeat(head, round sentences) sentences {
	for range e.most {
		head = union(head, e.concat(head, round))
	}
	return head
}

func (e enumerator) sequence(items []cfg.Expr) sentences {
	all := sentences{"": 0}
	for _, x := range items {
		all = e.concat(all, e.expr(x))
	}
	return all
}

func (e enumerator) expr(x cfg.Expr) sentences {
	empty := sentences{"": 0}
	switch x.Op {
	case cfg.Ref:
		if e.g.IsTerminal(x.Sym) {
			return sentences{e.g.Symbols[x.Sym].Name: 1}
		}
		return e.rules[x.Sym]
	case cfg.Opt:
		return union(empty, e.sequence(x.Items))
	case cfg.Many:
		return e.repeat(empty, e.sequence(x.Items))
	case cfg.Some:
		return e.repeat(e.sequence(x.Items), e.sequence(x.Items))
	case cfg.List, cfg.TrailingList:
		item, separator := e.expr(x.Items[0]), e.expr(x.Items[1])
		list := e.repeat(item, e.concat(separator, item))
		if x.Op == cfg.TrailingList {
			return union(list, e.concat(list, separator))
		}
		return list
	case cfg.OneOf:
		var all sentences
		for _, one := range x.Items {
			all = union(all, e.expr(one))
		}
		return all
	default:
		return e.sequence(x.Items)
	}
}

// CheckTree requires that spans are ordered and nested, that parents and
// children agree, and that the tokens rebuild src.
func CheckTree(t testing.TB, tree *gram.Tree, src string) {
	t.Helper()
	var rebuilt strings.Builder
	for _, n := range slices.AppendSeq([]gram.Node{tree.Root()}, tree.Root().Descendants()) {
		if n.IsToken() {
			rebuilt.WriteString(n.Leading() + n.Text())
		}
		at, end := n.Span()
		if at > end || src[at:end] != n.Text() {
			t.Fatalf("%q: %v has the span %d-%d", src, n, at, end)
		}
		for child := range n.Children() {
			from, to := child.Span()
			if parent, _ := child.Parent(); parent != n || from < at || to > end {
				t.Fatalf("%q: %v at %d-%d is out of place in %v", src, child, from, to, n)
			}
			at = to
		}
	}
	require.Equal(t, src, rebuilt.String()+tree.Trailing())
}

// Dump prints a tree with the span of every node, for comparing trees.
func Dump(tree *gram.Tree) string {
	b := []byte(tree.String())
	for _, n := range slices.AppendSeq([]gram.Node{tree.Root()}, tree.Root().Descendants()) {
		start, end := n.Span()
		b = fmt.Appendf(b, " %d-%d", start, end)
	}
	return string(b)
}
