package main

import (
	"flag"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

const sample = "testdata/sample.lua"

var edits = flag.Int("edits", 200, "how many edits to compare with luac")

func parser(t *testing.T) *lr.Parser {
	t.Helper()
	p, err := lr.New(grammar)
	require.NoError(t, err)
	return p
}

func tokens(tree *gram.Tree) (all []gram.Node) {
	for n := range tree.Root().Descendants() {
		if n.IsToken() {
			all = append(all, n)
		}
	}
	return all
}

func TestNoConflicts(t *testing.T) {
	for _, method := range []lr.Method{lr.LALR, lr.IELR} {
		_, err := lr.New(grammar, method)
		require.NoError(t, err)
	}
}

func TestTrees(t *testing.T) {
	p := parser(t)
	for src, want := range map[string]string{
		"a = f\n(g)()":        `(Stat:assign "a" "=" (Call (Call "f" "(" "g" ")") "(" ")"))`,
		"f() (g)()":           `(Call (Call (Call "f" "(" ")") "(" "g" ")") "(" ")")`,
		"return -a ^ -b .. c": `(Return "return" (Expr:binary (Expr:unary "-" (Expr:binary "a" "^" (Expr:unary "-" "b"))) ".." "c"))`,
		"return a ~ ~b | c":   `(Return "return" (Expr:binary (Expr:binary "a" "~" (Expr:unary "~" "b")) "|" "c"))`,
		"return a..b..c":      `(Return "return" (Expr:binary "a" ".." (Expr:binary "b" ".." "c")))`,
		"a.b:c{d=1}":          `(Call (Var:field "a" "." "b") ":" "c" (Table "{" (Entry:named "d" "=" "1") "}"))`,
	} {
		tree, err := p.ParseString(src)
		require.NoError(t, err)
		assert.Equal(t, "(Chunk (Block "+want+"))", tree.String())
	}
}

var valid = []string{
	"", ";;", "return", "#!/bin/lua", "x = 1 --", "--[==[ ]] ]==] x = 1", "--[= not long\nx = 1",
	"x = 0xe+1", "x = 0x.1p-2", "x = 3.e2", "x = 1 .. 2", "x = [==[]=]]==]", "x = #t",
	`x = "\0\09\255\1a\0011"`, `x = '\u{7FFFFFFF}\u{000000000041}'`, "x = 'a\\z \n b\\\r\nc'", "x = '\xff'",
	"local a <const>, b <close> = 1", "f{1; 2,}", "(f)'a'", "function a.b.c:d(x, ...) end",
}

var invalid = []string{
	"x", "x = 3x", "x = 1..2", "x = 0x", "x = 1e", "a = 1b = 2", "x = 'a\nb'", `x = "\256"`, `x = "\q"`,
	`x = "\xf"`, `x = "\u{80000000}"`, `x = "\u{}"`, "x = [=[ ]]", "--[[", "x = [= 1", "x = 1\n#!/bin/lua",
	"(a) = 1", "f() = 1", "a:b = 1", "return 1 x = 2", "return;;", "f{,}", "f(1,)", "function f(..., a) end",
	"function a:b.c() end", "for a, b = 1, 2 do end", "x = 'a'.b", "é = 1", "goto = 1", "x = a != b",
}

func TestEdges(t *testing.T) {
	p := parser(t)
	for _, src := range valid {
		_, err := p.ParseString(src)
		assert.NoError(t, err, "%q", src)
	}
	for _, src := range invalid {
		_, err := p.ParseString(src)
		assert.Error(t, err, "%q", src)
	}
}

func TestEdgesAgreeWithLuac(t *testing.T) {
	for _, src := range valid {
		assert.Empty(t, luac(t, src), "%q", src)
	}
	for _, src := range invalid {
		assert.NotEmpty(t, luac(t, src), "%q", src)
	}
}

// eachSet runs a test on the sample, and then on the real files.
func eachSet(t *testing.T, test func(t *testing.T, files []string)) {
	t.Run("sample", func(t *testing.T) { test(t, []string{sample}) })
	t.Run("libraries", func(t *testing.T) { test(t, testkit.LuaFiles(t)) })
}

func TestTreesRebuildFiles(t *testing.T) {
	p := parser(t)
	eachSet(t, func(t *testing.T, files []string) {
		for _, name := range files {
			src := testkit.Read(t, name)
			tree, err := p.ParseString(src, gram.Filename(name))
			require.NoError(t, err)
			var b strings.Builder
			for _, token := range tokens(tree) {
				b.WriteString(token.Leading() + token.Text())
			}
			require.Equal(t, src, b.String()+tree.Trailing(), name)
		}
		t.Logf("%d files", len(files))
	})
}

// notSyntax matches what luac checks beyond the grammar. It stops at the first
// error, so it then has no verdict on the syntax.
var notSyntax = regexp.MustCompile(`no visible label|break outside a loop|label '.*' already defined|jumps into the scope|` +
	`outside a vararg function|attempt to assign to const|unknown attribute|multiple to-be-closed`)

func TestEditsAgreeWithLuac(t *testing.T) {
	p := parser(t)
	eachSet(t, func(t *testing.T, files []string) {
		var sources []string
		for _, name := range files {
			sources = append(sources, testkit.Read(t, name))
		}
		var made, compared, accepted int
		for m := range testkit.Mistakes(t, p, sources, 1) {
			if made == *edits {
				break
			}
			made++
			verdict := luac(t, m.Text)
			// The first line is special to luac only if it starts with "#".
			if notSyntax.MatchString(verdict) || strings.Contains(m.Old+m.New, "#!") {
				continue
			}
			_, err := p.ParseString(m.Text)
			require.Equal(t, verdict == "", err == nil, "%s: %v: luac says %q, and gram %v", files[m.Source], m, verdict, err)
			if compared++; err == nil {
				accepted++
			}
		}
		t.Logf("agreed on %d edits, of which %d are valid", compared, accepted)
		assert.Greater(t, compared, *edits*9/10)
		assert.Positive(t, accepted)
	})
}

// luac returns the reference compiler's complaint about src, if it has one.
func luac(t *testing.T, src string) string {
	t.Helper()
	if _, err := exec.LookPath("luac5.4"); err != nil {
		t.Skip("luac5.4, from Debian's lua5.4, is not installed")
	}
	cmd := exec.CommandContext(t.Context(), "luac5.4", "-p", "-")
	cmd.Stdin = strings.NewReader(src)
	out, err := cmd.CombinedOutput()
	require.Equal(t, err == nil, len(out) == 0, "%v: %s", err, out)
	return string(out)
}
