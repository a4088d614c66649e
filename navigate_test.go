package gram_test

import (
	"fmt"
	"go/scanner"
	"go/token"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
)

// lists has empty nodes, nesting, and the comments of Go.
var lists = gram.New().Token("word", `\pL+`).Skip(`\s+`).
	Skip(`//`, lexer.LineComment()).Skip(`/\*`, lexer.BlockComment("*/")).
	Rule("File").Is(gram.Many("Item")).
	Rule("Item").Is("Mark", "word").Is("Mark", "(", "File", ")").
	Rule("Mark").Is(gram.Opt("!")).MustBuild()

func mustParse(t *testing.T, g *gram.Grammar, src string) *gram.Tree {
	t.Helper()
	tree, err := parser(g).ParseString(src)
	require.NoError(t, err)
	return tree
}

// randomLists yields texts, most of them wrong, with their repaired trees.
func randomLists() iter.Seq2[string, *gram.Tree] {
	return func(yield func(string, *gram.Tree) bool) {
		p := parser(lists)
		for seed := range testkit.Size(2000) {
			r := testkit.Rand(seed)
			var b strings.Builder
			for range r.IntN(20) {
				b.WriteString(testkit.Pick(r, "a", "é𐐀", "(", ")", "!", " ", "\r\n", "\n", "/* a\n// b */", "// /* c\n"))
			}
			tree, _ := p.ParseString(b.String(), gram.Recover(gram.Repair))
			if !yield(b.String(), tree) {
				return
			}
		}
	}
}

func allNodes(tree *gram.Tree) []gram.Node {
	return slices.AppendSeq([]gram.Node{tree.Root()}, tree.Root().Descendants())
}

func texts(comments iter.Seq[gram.Comment]) (all []string) {
	for c := range comments {
		all = append(all, c.Text)
	}
	return all
}

func TestSiblingsAgreeWithChildren(t *testing.T) {
	for src, tree := range randomLists() {
		for _, n := range allNodes(tree) {
			row := slices.Concat([]gram.Node{{}}, slices.Collect(n.Children()), []gram.Node{{}})
			for i := 1; i < len(row)-1; i++ {
				prev, hasPrev := row[i].PrevSibling()
				next, hasNext := row[i].NextSibling()
				require.True(t, prev == row[i-1] && next == row[i+1] && hasPrev == (i > 1) && hasNext == (i < len(row)-2), src)
			}
		}
	}
}

func TestNodeAtAndPositionsAgreeWithCounting(t *testing.T) {
	for src, tree := range randomLists() {
		nodes := allNodes(tree)
		for offset := -1; offset <= len(src)+1; offset++ {
			var want gram.Node
			for _, n := range nodes {
				if start, end := n.Span(); start <= offset && offset < end {
					want = n
				}
			}
			got, ok := tree.NodeAt(offset)
			require.True(t, got == want && ok == (want != gram.Node{}), "%q at %d", src, offset)
		}
		for _, n := range nodes {
			start, end := n.Span()
			lines := strings.Split(src[:end], "\n")
			require.Equal(t, gram.Position{Offset: end, Line: len(lines), Column: len([]rune(lines[len(lines)-1])) + 1}, n.EndPos())
			require.Equal(t, n.Pos(), tree.Position(start))
		}
		require.Equal(t, tree.Position(len(src)), tree.Position(len(src)+9))
	}
}

func TestInspectSkips(t *testing.T) {
	var words []string
	mustParse(t, lists, "a (b (c)) d").Root().Inspect(func(n gram.Node) bool {
		if n.Name() == "word" {
			words = append(words, n.Text())
		}
		return n.Text() != "(c)"
	})
	assert.Equal(t, []string{"a", "b", "d"}, words)
}

func TestCommentsAgreeWithGoScanner(t *testing.T) {
	inGo := func(src string) (all []string) {
		var s scanner.Scanner
		s.Init(token.NewFileSet().AddFile("", 1, len(src)), []byte(src), nil, scanner.ScanComments)
		for _, kind, text := s.Scan(); kind != token.EOF; _, kind, text = s.Scan() {
			if kind == token.COMMENT {
				all = append(all, text)
			}
		}
		return all
	}
	for src, tree := range randomLists() {
		require.Equal(t, inGo(src), texts(tree.Comments()), src)
		var last gram.Node
		for _, n := range allNodes(tree) {
			require.Equal(t, inGo(n.Leading()), texts(n.CommentsBefore()), src)
			if n.IsToken() && !n.IsMissing() {
				require.True(t, last == gram.Node{} || slices.Equal(texts(last.CommentsAfter()), texts(n.CommentsBefore())), src)
				last = n
			}
		}
	}
}

func TestCommentsFollowModes(t *testing.T) {
	g := gram.New().Token("word", `[a-z]+`, lexer.In(lexer.DefaultMode, "tag")).
		Literal("<", lexer.Push("tag")).Literal(">", lexer.In("tag"), lexer.Pop()).
		Skip(` +`, lexer.In(lexer.DefaultMode, "tag")).Skip(`#.*`).Skip(`#[a-z]*`, lexer.In("tag")).
		Skip(`\{`, lexer.In(lexer.DefaultMode, "note"), lexer.Push("note")).
		Skip(`\}`, lexer.In("note"), lexer.Pop()).Skip(`[^{}]`, lexer.In("note")).
		Rule("S").Is(gram.Many(gram.OneOf("word", "<", ">"))).MustBuild()
	tree := mustParse(t, g, "\uFEFF{a {b} c}{d} <x #y #z> #e #f")
	assert.Equal(t, []string{"{a {b} c}", "{d}", "#y", "#z", "#e #f"}, texts(tree.Comments()))
}

func TestCommentsReachOverLineEndings(t *testing.T) {
	b := func() *gram.Builder { return gram.New().Token("word", `\w+`).Skip(` +`).Skip(`#`, lexer.LineComment()) }
	for _, g := range []*gram.Grammar{
		b().Literal("\n").Rule("S").Is(gram.Many(gram.OneOf("word", "\n"))).MustBuild(),
		b().Indentation("NL", "IN", "OUT").Rule("S").Is(gram.Many(gram.OneOf("word", "NL", "IN", "OUT"))).MustBuild(),
	} {
		const src = "a # one\r\n\r\n  # two\r\n  b\n"
		n, _ := mustParse(t, g, src).NodeAt(strings.Index(src, "b"))
		assert.Equal(t, []gram.Comment{
			{Text: "# one", Pos: gram.Position{Offset: 2, Line: 1, Column: 3}, Trailing: true},
			{Text: "# two", Pos: gram.Position{Offset: 13, Line: 3, Column: 3}},
		}, slices.Collect(n.CommentsBefore()))
	}
}

func TestToolsOnACallersScanner(t *testing.T) {
	l, err := lexer.New(lists)
	require.NoError(t, err)
	tree, err := parser(lists).Parse(l.ScanString("a // b\n(éé)"))
	require.NoError(t, err)
	n, _ := tree.NodeAt(9)
	assert.Equal(t, "2:4", n.EndPos().String())
	assert.Equal(t, "2:5", tree.Root().EndPos().String())
	assert.Empty(t, texts(tree.Comments()))
	_, err = tree.Rewrite()
	assert.ErrorContains(t, err, "no text to rewrite")
}

func TestToolsOnADeepTree(t *testing.T) {
	const depth = 50_000
	src := strings.Repeat("(/**/", depth) + strings.Repeat(")", depth)
	tree := mustParse(t, lists, src)
	var changes []gram.Change
	tree.Root().Inspect(func(n gram.Node) bool {
		at, _ := tree.NodeAt(n.EndPos().Offset - 1)
		if _, more := n.NextSibling(); at == n && more && len(texts(n.CommentsAfter())) == 1 {
			changes = append(changes, n.Replace("["))
		}
		return true
	})
	out, err := tree.Rewrite(changes...)
	require.NoError(t, err)
	assert.Equal(t, strings.ReplaceAll(src, "(", "["), out)
}

// The slow way to rewrite is to print the tree, with each change at its node.
func TestRewriteAgreesWithPrinting(t *testing.T) {
	r := testkit.Rand(1)
	for src, tree := range randomLists() {
		var want strings.Builder
		var changes []gram.Change
		done := 0
		upTo := func(offset int) {
			want.WriteString(src[done:offset])
			done = offset
		}
		sometimes := func(change func(string) gram.Change) bool {
			if r.IntN(5) > 0 {
				return false
			}
			text := fmt.Sprint("<", len(changes), ">")
			changes = append(changes, change(text))
			want.WriteString(text)
			return true
		}
		var walk func(gram.Node)
		walk = func(n gram.Node) {
			start, end := n.Span()
			upTo(start)
			sometimes(n.InsertBefore)
			if sometimes(n.Replace) {
				done = end
			} else {
				for child := range n.Children() {
					walk(child)
				}
			}
			upTo(end)
			sometimes(n.InsertAfter)
		}
		walk(tree.Root())
		upTo(len(src))

		r.Shuffle(len(changes), func(i, j int) { changes[i], changes[j] = changes[j], changes[i] })
		got, err := tree.Rewrite(changes...)
		require.NoError(t, err)
		require.Equal(t, want.String(), got)
	}
}

func TestRewriteRefuses(t *testing.T) {
	tree := mustParse(t, lists, "a (b)")
	open, _ := tree.NodeAt(2)
	item, _ := open.Parent()
	for want, changes := range map[string][]gram.Change{
		"1:3: a change to ( overlaps the replacement of Item at 1:3": {open.InsertBefore("x"), item.Delete()},
		"a change to Item overlaps the replacement of Item":          {item.Replace("x"), item.Delete()},
		"change 2 is not to a node of this tree":                     {item.Delete(), {}},
		"change 1 is not to a node of this tree":                     {mustParse(t, lists, "a").Root().Delete()},
	} {
		_, err := tree.Rewrite(changes...)
		assert.ErrorContains(t, err, want)
	}
}

func ExampleTree_Rewrite() {
	g := gram.New().Token("name", `\pL+`).Skip(`\s+`).Skip(`#.*`).
		Rule("Call").Is("name", "(", gram.Field("args", gram.List("name", ",")), ")").MustBuild()
	tree, _ := parser(g).ParseString("copy(from,  to) # keep this")

	args := slices.Collect(tree.Root().Fields("args"))
	text, err := tree.Rewrite(
		args[0].Replace(args[1].Text()),
		args[1].Replace(args[0].Text()),
		args[0].InsertBefore("ctx, "),
	)
	fmt.Println(text, err)
	// Output: copy(ctx, to,  from) # keep this <nil>
}
