package gram_test

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

func ExampleNode_Rightmost() {
	p, err := lr.New(gram.New().Token("id", `[a-z]+`).
		Rule("E").Is("E", "+", "T").Or("T").
		Rule("T").Is("T", "*", "id").Or("id").
		MustBuild())
	if err != nil {
		log.Fatal(err)
	}
	tree, err := p.ParseString("a+b*c")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tree.Root().Leftmost())
	fmt.Println(tree.Root().Rightmost())
	// Output:
	// E ⇒ E "+" T
	//   ⇒ T "+" T
	//   ⇒ id "+" T
	//   ⇒ id "+" T "*" id
	//   ⇒ id "+" id "*" id
	// E ⇒ [E "+" T]
	//   ⇒ E "+" [T "*" id]
	//   ⇒ E "+" [id] "*" id
	//   ⇒ [T] "+" id "*" id
	//   ⇒ [id] "+" id "*" id
}

// checkDerivation compares forms with rewriting a slice in place.
func checkDerivation(t *testing.T, root gram.Node, forms gram.Forms, rightmost bool) {
	t.Helper()
	want := []gram.Node{root}
	var rule gram.Node
	var start, end int
	for _, f := range slices.Collect((func(func(gram.Form) bool))(forms)) {
		require.GreaterOrEqual(t, start, 0, "a form after the sentence")
		require.True(t, slices.Equal(want, f.Nodes()), "%v in %v", f, root)
		gotRule, gotStart, gotEnd := f.Handle()
		require.True(t, rule == gotRule && start == gotStart && end == gotEnd, "%v in %v", f, root)
		start = -1
		for i, n := range want {
			if !n.IsToken() && (start < 0 || rightmost) {
				start, rule = i, n
			}
		}
		if start >= 0 {
			children := slices.Collect(rule.Children())
			want, end = slices.Replace(want, start, start+1, children...), start+len(children)
		}
	}
	require.Equal(t, -1, start, "the sentence is not reached")
}

func TestDerivationsOfRandomTrees(t *testing.T) {
	checked := 0
	for seed := range 300 {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		p, err := lr.New(g)
		if err != nil {
			continue
		}
		for src := range testkit.Language(g, 4) {
			tree, err := p.ParseString(src)
			require.NoError(t, err)
			checkDerivation(t, tree.Root(), tree.Root().Leftmost(), false)
			checkDerivation(t, tree.Root(), tree.Root().Rightmost(), true)
			checked++
		}
	}
	require.Greater(t, checked, 200)
}

func rootOf(t *testing.T, src string, rules ...string) gram.Node {
	t.Helper()
	p, err := lr.New(testkit.Grammar(rules...))
	require.NoError(t, err)
	tree, _ := p.ParseString(src)
	require.NotNil(t, tree)
	return tree.Root()
}

func TestDerivationsOfOddTrees(t *testing.T) {
	require.Equal(t, "S ⇒ ε", rootOf(t, "", "S -> ( S ) | ε").Leftmost().String())
	root := rootOf(t, "()", "S -> ( S ) | ε")
	require.Equal(t, "S ⇒ [\"(\" S \")\"]\n  ⇒ \"(\" [ε] \")\"", root.Rightmost().String())
	require.Equal(t, `"("`, slices.Collect(root.Children())[0].Leftmost().String())
	require.Equal(t, "S ⇒ \"(\" error \")\"\n  ⇒ \"(\" invalid \")\"", rootOf(t, "(?)", "S -> ( a ) | ( error )").Leftmost().String())

	require.Empty(t, gram.Node{}.Leftmost().String())
	require.Empty(t, gram.Forms(nil).String())
	require.Empty(t, gram.Form{}.Nodes())
	require.Equal(t, "ε", gram.Form{}.String())
}

func TestLongDerivationPrintsInLinearSpace(t *testing.T) {
	const n = 10_000
	lines := strings.Split(rootOf(t, strings.Repeat("a ", n), "S -> S a | a").Rightmost().String(), "\n")
	require.Len(t, lines, n)
	require.Equal(t, `  ⇒ ["a"]`+strings.Repeat(` "a"`, 32)+" …", lines[n-1])
}
