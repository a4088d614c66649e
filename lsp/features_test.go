package lsp_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lsp"
	"github.com/gram/gram/notation"
)

func gramFiles(t *testing.T) *client {
	t.Helper()
	server, err := lsp.ForGramFiles()
	require.NoError(t, err)
	return start(t, server)
}

func TestEachQuickFixRemovesItsError(t *testing.T) {
	const src = "let a 1;\r\nprint 2; print 3;\r\nprint \"😀\" ) ) ;\r\nprint 4; print 5;\r\nfunc f() { print 6;"
	c := tiny(t)
	c.open(src)
	require.Len(t, c.diagnostics(), 3)
	for line, want := range []string{`Insert "="`, "", `Delete ")", delete ")"`, "", `Insert "}"`} {
		c.open(src)
		var fixes []struct {
			Title string
			Edit  workspaceEdit
		}
		require.NoError(t, c.ask("codeAction", object{"range": span{position{line, 0}, position{line, 0}}}, &fixes))
		if want == "" {
			assert.Empty(t, fixes)
			continue
		}
		require.Len(t, fixes, 1)
		assert.Equal(t, want, fixes[0].Title)
		c.open(c.apply(fixes[0].Edit.Changes[fileURI]))
		assert.Len(t, c.diagnostics(), 2)
	}
}

func (c *client) complete(text string) (labels []string) {
	var items []struct{ Label string }
	require.NoError(c.t, c.ask("completion", object{"position": c.open(text)}, &items))
	for _, item := range items {
		labels = append(labels, item.Label)
	}
	return labels
}

func TestCompletion(t *testing.T) {
	c := tiny(t)
	for text, want := range map[string][]string{
		"‸":                       {"func", "let", "print", "return"},
		"print ); let a = 1; pr‸": {"print"},
		"func f(p) { let v = 1; } func g(q) { print ‸ }": {"q", "f", "g", "("},
		"# a co‸mment": nil,
	} {
		assert.Equal(t, want, c.complete(text), text)
	}
	c = tiny(t, lsp.Complete(func(_ context.Context, doc *lsp.Document, at gram.Completion) []lsp.Item {
		return []lsp.Item{{Text: doc.Text[at.Start:at.End] + "!"}}
	}))
	assert.Equal(t, []string{"let!", "let"}, c.complete("le‸t"))
}

func TestSemanticTokens(t *testing.T) {
	c := connect(t, serverOf(t, "testdata/tiny.gram"))
	var server struct {
		Capabilities struct {
			SemanticTokensProvider struct{ Legend struct{ TokenTypes []string } }
		}
	}
	require.NoError(t, c.call("initialize", object{}, &server))
	c.open("func 𐐀(a) { # 😀\r\n  return 𐐀(a) + 1 * \"x\\\r\ny\"; }")
	tokens := func(method string, params object) (all []string) {
		var result struct{ Data []int }
		require.NoError(t, c.ask(method, params, &result))
		var at position
		for d := result.Data; len(d) > 0; d = d[5:] {
			if d[0] > 0 {
				at.Character = 0
			}
			at = position{at.Line + d[0], at.Character + d[1]}
			text := c.slice(span{at, position{at.Line, at.Character + d[2]}})
			all = append(all, text+" "+server.Capabilities.SemanticTokensProvider.Legend.TokenTypes[d[3]]+strings.Repeat("!", d[4]))
		}
		return all
	}
	assert.Equal(t, []string{
		"func keyword", "𐐀 function!", "a parameter!", "# 😀 comment",
		"return keyword", "𐐀 function", "a parameter", "+ operator", "1 number", "* operator", `"x\ string`, `y" string`,
	}, tokens("semanticTokens/full", nil))
	assert.Equal(t, []string{"return keyword"}, tokens("semanticTokens/range", object{"range": span{position{1, 0}, position{1, 8}}}))
}

func (c *client) folds(text string) string {
	c.open(text)
	var ranges []struct{ StartLine, EndLine int }
	require.NoError(c.t, c.ask("foldingRange", nil, &ranges))
	return fmt.Sprint(ranges)
}

func TestFolding(t *testing.T) {
	noLongStrings := notation.Match("", func(_, _ string) (int, bool) { return 0, false })
	g, err := notation.ReadFile("../examples/lua/lua.gram", noLongStrings)
	require.NoError(t, err)
	server, err := lsp.New(g)
	require.NoError(t, err)
	lua := start(t, server)
	assert.Equal(t, "[{0 1} {2 6} {4 5}]", lua.folds("-- a\n-- b\nwhile x do\n f()\n t = {\n  1,\n }\nend\nf()\n"))

	server, err = lsp.New(notation.MustParse("g", "%token id '[a-z]+' %skip ' +' %indentation NL IN OUT\nS = T*\nT = id NL | id ':' NL IN T+ OUT"))
	require.NoError(t, err)
	assert.Equal(t, "[{0 3} {2 3}]", start(t, server).folds("a:\n  b\n  c:\n    d\n\ne\n"))
}

func TestSelectionRanges(t *testing.T) {
	type selection struct {
		Range  span
		Parent *selection
	}
	c := tiny(t)
	var result []*selection
	require.NoError(t, c.ask("selectionRange", object{"positions": []position{c.open("print 1; print a + bc‸ * d;")}}, &result))
	var texts []string
	for s := result[0]; s != nil; s = s.Parent {
		texts = append(texts, c.slice(s.Range))
	}
	assert.Equal(t, []string{"bc", "bc * d", "a + bc * d", "print a + bc * d;", c.text}, texts)
}

func TestOutline(t *testing.T) {
	type symbol struct {
		Name     string
		Kind     int
		Children []symbol
	}
	c := tiny(t)
	c.open("func f(p) { let a = 1 let b = 2; } let c = 3;")
	var symbols []symbol
	require.NoError(t, c.ask("documentSymbol", nil, &symbols))
	assert.Equal(t, []symbol{{"f", 12, []symbol{{"a", 13, nil}, {"b", 13, nil}}}, {"c", 13, nil}}, symbols)
}

// marked returns the text with brackets in place of what a request locates.
func (c *client) marked(method, text string) string {
	var edits []textEdit
	require.NoError(c.t, c.ask(method, object{"position": c.open(text), "context": object{"includeDeclaration": true}}, &edits))
	for i := range edits {
		edits[i].NewText = "[" + c.slice(edits[i].Range) + "]"
	}
	return c.apply(edits)
}

func TestNamesFollowScopes(t *testing.T) {
	c := tiny(t)
	assert.Equal(t, "let a = 1; func f([a]) { print a; }", c.marked("definition", "let a = 1; func f(a) { print a‸; }"))
	assert.Equal(t, "print f(); func [f]() {}", c.marked("definition", "print ‸f(); func f() {}"))
	assert.Equal(t, "print a;", c.marked("definition", "print ‸a;"))
	assert.Equal(t, "let [a] = 1; func f(a) { print a; }func g() { print [a]; } print [a];",
		c.marked("references", "let ‸a = 1; func f(a) { print a; }func g() { print a; } print a;"))
}

func TestRename(t *testing.T) {
	c := tiny(t)
	rename := func(text, name string) string {
		var edit workspaceEdit
		if err := c.ask("rename", object{"position": c.open(text), "newName": name}, &edit); err != nil {
			return err.Error()
		}
		return c.apply(edit.Changes[fileURI])
	}
	const src = "let a = 1; let b = 2; func f(c) { print ‸a + d; }"
	assert.Equal(t, "let é = 1; let b = 2; func f(c) { print é + d; }", rename(src, "é"))
	for _, taken := range []string{"b", "c", "d"} {
		assert.Contains(t, rename(src, taken), "is already in use")
	}
	for _, bad := range []string{"", "let", "x y", "1", " x", "x#"} {
		assert.Contains(t, rename(src, bad), "cannot be a name here")
	}
	assert.Contains(t, rename("print ‸a;", "b"), "does not define")
	assert.Contains(t, rename("pr‸int a;", "b"), "no name here")
	assert.Contains(t, rename("let ‸a = 1; print 2; a print 3; print 4;", "b"), "syntax error on line 1")
}

func TestAGrammarWithConflicts(t *testing.T) {
	server, err := lsp.New(notation.MustParse("g", "%skip `\\s+`\nS = (E ';')*\nE = E '+' E | 'n' | '(' E ')'"))
	require.NoError(t, err)
	c := start(t, server)
	c.open("n + n;")
	assert.Empty(t, c.problems())

	assert.Equal(t, "[{0 1}]", c.folds("(\nn + n + n\n);"))
	problems := c.problems()
	require.Len(t, problems, 1)
	assert.Regexp(t, `^1 n \+ n \+ n: .*ambiguous`, problems[0])
	assert.Equal(t, []string{"n", "("}, c.complete("n + n + n; ‸"))

	c.open("n + n + n; n; n; n; n +; n; n; n; n n;")
	assert.Len(t, c.problems(), 2)
}

func TestKeywordsOfAnANTLRGrammar(t *testing.T) {
	g, err := notation.Read("G.g4", `grammar G; options { caseInsensitive = true; }
		s : (SHOW (ID | group) SEMI)* EOF ; group : ID OPEN ID* CLOSE ;
		SHOW : 'show' ; OPEN : '(' ; CLOSE : ')' ; SEMI : ';' ; ID : [a-z]+ ; WS : [ \n] -> skip ;`)
	require.NoError(t, err)
	server, err := lsp.New(g)
	require.NoError(t, err)
	c := start(t, server)
	assert.Equal(t, []string{"show"}, c.complete("SHOW a; sh‸"))
	assert.Empty(t, c.complete("SHOW a; x‸"))
	assert.Equal(t, []string{"(", ";"}, c.complete("show a ‸"))
	assert.Equal(t, "[{1 3} {2 3}]", c.folds("show\na\n(\nb\n);"))

	c.open("show a show b;")
	var fixes []struct{ Title string }
	require.NoError(t, c.ask("codeAction", object{"range": span{}}, &fixes))
	assert.Equal(t, []struct{ Title string }{{`Insert ";"`}}, fixes)
}

func TestGramFiles(t *testing.T) {
	c := gramFiles(t)
	for text, want := range map[string]string{
		"\uFEFFS = '😀' Trem\nTerm = 'a'": "1 Trem: unknown name Trem; did you mean Term?",
		"%tokens a 'b'\nS = 'a'":         "1 %tokens: unknown directive %tokens",
		"S = 'a'\r\n  T = 'b'":           "2 T =: rule T is never reached",
		"%token a 'a*'\nS = a":           `1 a: token "a" can match the empty string`,
		"E = 'n'\n  | E '+' E":           "n + n • + n",
	} {
		c.open(text)
		problems := c.problems()
		require.Len(t, problems, 1, text)
		assert.Contains(t, problems[0], want)
	}
	for _, text := range []string{testkit.Read(t, "testdata/tiny.gram"), "%ordered\nE = E '+' E | 'n'"} {
		c.open(text)
		assert.Empty(t, c.problems())
	}

	assert.Equal(t, "%token [id] 'x' push(id)\n%left [id]\nS = id:[id] @id %as id %prec [id]",
		c.marked("references", "%token id 'x' push(id)\n%left id\nS = id:‸id @id %as id %prec id"))
	assert.Equal(t, "S = T\n  [T] = 'a'\n[T] -> b", c.marked("definition", "S = ‸T\n  T = 'a'\nT -> b"))
	assert.Equal(t, "%inherit T U\nS = [T] %node [T]\n[T] = 'a'", c.marked("references", "%inherit T U\nS = ‸T %node T\nT = 'a'"))
	assert.Equal(t, "%terminator [NL] 'a'\nS = 'a' NL", c.marked("definition", "%terminator NL 'a'\nS = 'a' ‸NL"))
	assert.Equal(t, []string{"Term"}, c.complete("S = Te‸\nTerm = 'a'"))

	for text, want := range map[string]string{
		"A = B\r\nB='😀'\r\nC = A\r\n": "A = B\r\nB = '😀'\r\nC = A\r\n", "\n\nA = B\n\n\n": "A = B\n", "A = B": "A = B\n",
	} {
		c.open(text)
		var edits []textEdit
		require.NoError(t, c.ask("formatting", nil, &edits))
		assert.Equal(t, want, c.apply(edits))
	}
}
