package eval_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// A trial is a random grammar with actions on some of its nodes. Each prints its
// key and argument, so that the result shows all that was done.
type trial struct {
	g       *gram.Grammar
	parsers []gram.Parser
	keys    map[string]bool // those that have actions
	actions []eval.Action
}

func prints[A any](key string) eval.Action {
	return eval.On(key, func(a A) (string, error) { return fmt.Sprint(key, a), nil })
}

func newTrial(seed int, action func(key string, choice int) eval.Action) (trial, bool) {
	r := testkit.Rand(seed)
	tr := trial{g: testkit.RandomGrammar(r), keys: map[string]bool{}}
	if p, err := lr.New(tr.g); err == nil {
		tr.parsers = append(tr.parsers, p)
	}
	if p, err := ll.New(tr.g); err == nil {
		tr.parsers = append(tr.parsers, p)
	}
	for _, key := range []string{"a", "b", "c", "d", "lS", "lA", "lB", "S", "A", "B"} {
		// Keep the keys that are of use in this grammar.
		if _, err := eval.New[struct{}](tr.g, prints[struct{}](key)); err != nil {
			continue
		}
		// Only those keywords have a value that have an action, or are in a field.
		if terminal := key >= "a" && key <= "d"; terminal && (action == nil || r.IntN(3) > 0) {
			tr.keys[key], tr.actions = true, append(tr.actions, same[string](key))
		} else if !terminal && r.IntN(2) == 0 {
			a := prints[[]string](key)
			if action != nil {
				a = action(key, r.IntN(6))
			}
			tr.keys[key], tr.actions = true, append(tr.actions, a)
		}
	}
	return tr, len(tr.parsers) > 0
}

func anyArgument(key string, choice int) eval.Action {
	return []eval.Action{
		prints[string](key), prints[[2]string](key), prints[[]string](key),
		prints[struct{ F, G []string }](key), prints[struct{ F string }](key),
		prints[struct {
			Pos     gram.Position
			G, Rest []string
		}](key),
	}[choice]
}

func (tr trial) sentences(t *testing.T, n, length int) (all []string) {
	gen, err := gramtest.NewGenerator(tr.g, gramtest.Length(length))
	require.NoError(t, err)
	for range n {
		if s, err := gen.Next(); err == nil {
			all = append(all, s.Text)
		}
	}
	return all
}

// naive evaluates a tree by recursion, for actions that take a []string.
func (tr trial) naive(n gram.Node) []string {
	if n.IsToken() {
		return []string{n.Text()}
	}
	var values []string
	for child := range n.Children() {
		values = append(values, tr.naive(child)...)
	}
	for _, key := range []string{n.Label(), n.Name()} {
		if tr.keys[key] {
			return []string{fmt.Sprint(key, values)}
		}
	}
	return values
}

func TestAgreesWithRecursion(t *testing.T) {
	compared := 0
	for seed := range 400 {
		tr, ok := newTrial(seed, nil)
		e, err := eval.New[[]string](tr.g, tr.actions...)
		if !ok || err != nil {
			continue
		}
		for _, src := range tr.sentences(t, 5, 12) {
			for _, p := range tr.parsers {
				tree, err := p.ParseString(src)
				require.NoError(t, err)
				root := tree.Root()
				if len(slices.Collect(root.Children())) == 1 && root.Label() == "" && tr.keys["S"] {
					continue // the tree does not show whether the root collapsed
				}
				got, err := e.ParseString(p, src)
				require.NoError(t, err)
				require.Equal(t, tr.naive(root), got, "seed %d: %q in\n%s", seed, src, tr.g)
				compared++
			}
		}
	}
	assert.Greater(t, compared, 500)
}

// Whatever New accepts never misfits, and gives one result in all the ways to run.
// The long inputs make the stack sweep.
func TestCheckedActionsAlwaysFit(t *testing.T) {
	accepted := 0
	for seed := range testkit.Size(1000) {
		tr, ok := newTrial(seed, anyArgument)
		e, err := eval.New[[]string](tr.g, tr.actions...)
		if !ok || err != nil {
			continue
		}
		accepted++
		for _, src := range append(tr.sentences(t, 6, 10), tr.sentences(t, 1, 700)...) {
			tree, err := tr.parsers[0].ParseString(src)
			require.NoError(t, err)
			want, err := e.Eval(tree.Root())
			require.NoError(t, err, "seed %d: %q in\n%s", seed, src, tr.g)
			for _, p := range tr.parsers {
				got, err := e.ParseReader(p, strings.NewReader(src))
				require.NoError(t, err, "seed %d: %q in\n%s", seed, src, tr.g)
				require.Equal(t, want, got, "seed %d: %q in\n%s", seed, src, tr.g)
			}
		}
	}
	assert.Greater(t, accepted, testkit.Size(150))
}

func TestRecoveredInputGivesOnlySyntaxErrors(t *testing.T) {
	type record struct {
		F, G []*record
	}
	for seed := range 300 {
		tr, ok := newTrial(seed, anyArgument)
		e, err := eval.New[[]string](tr.g, tr.actions...)
		if !ok || err != nil {
			continue
		}
		r := testkit.Rand(seed)
		for range 12 {
			var src string
			for range r.IntN(9) {
				src += string("abcd?"[r.IntN(5)]) + " "
			}
			p, mode := tr.parsers[r.IntN(len(tr.parsers))], gram.Recover([]gram.Recovery{gram.Panic, gram.Repair}[r.IntN(2)])
			tree, syntax := p.ParseString(src, mode)
			got, err := e.ParseString(p, src, mode)
			require.Equal(t, fmt.Sprint(syntax), fmt.Sprint(err), "seed %d: %q in\n%s", seed, src, tr.g)
			want, err := e.Eval(tree.Root())
			if err != nil {
				require.ErrorContains(t, err, "a part of it is a syntax error")
			}
			require.Len(t, got, len(want), "seed %d: %q in\n%s\n%s", seed, src, tr.g, tree)

			assert.NotPanics(t, func() {
				_ = eval.Decode(tree.Root(), new(record))
				_ = eval.Decode(tree.Root(), new([]any), eval.Variants(map[string]any{"a": "", "b": 0}))
			})
		}
	}
}
