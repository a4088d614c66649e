// Package python tests python.gram against Python's own parser.
package python

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

var newParser = sync.OnceValues(func() (*glr.Parser, error) {
	g, err := notation.ReadFile("python.gram")
	if err != nil {
		return nil, err
	}
	return glr.New(g)
})

func ours(t *testing.T) *glr.Parser {
	t.Helper()
	p, err := newParser()
	require.NoError(t, err)
	return p
}

func (o *oracle) library(sample int) []string {
	return testkit.SourceFiles(o.t, sample, o.stdlib, ".py", "site-packages", "dist-packages")
}

// shared lists the kinds of node that mean the same in both trees.
var shared = []string{
	"Assign", "AugAssign", "AnnAssign", "TypeAlias", "Expr", "Return", "Import", "ImportFrom", "ClassDef", "Match",
	"NamedExpr", "IfExp", "Lambda", "Compare", "BinOp", "UnaryOp", "Await", "Call", "Subscript", "Slice", "Starred",
	"List", "Set", "Dict", "GeneratorExp", "ListComp", "SetComp", "DictComp",
}

func TestStandardLibrary(t *testing.T) {
	p, python := ours(t), newOracle(t)
	var files, size int
	for _, name := range python.library(15) {
		src := testkit.Read(t, name)
		want := python.nodes(src)
		if want == nil {
			continue
		}
		files++
		size += len(src)
		tree, err := p.ParseString(src, gram.Filename(name))
		if !assert.NoError(t, err) {
			continue
		}
		got := map[string]int{}
		for n := range tree.Root().Descendants() {
			got[n.Name()]++
		}
		for _, kind := range shared {
			assert.Equal(t, want[kind], got[kind], "%s: nodes of kind %s", name, kind)
		}
		assert.Equal(t, want["withitem"], got["WithItem"], name)
		assert.Equal(t, want["FormattedValue"], got["Field"], name)
	}
	t.Logf("%d files, %d KB", files, size/1000)
	assert.Positive(t, files)
}

func TestMistakes(t *testing.T) {
	python := newOracle(t)
	var texts []string
	for _, name := range python.library(12) {
		if src := testkit.Read(t, name); python.valid(src) {
			texts = append(texts, src)
		}
	}
	testkit.CheckMistakes(t, 30, ours(t), texts, python.valid)
}

func TestTrees(t *testing.T) {
	for src, want := range map[string]string{
		"-a ** -b * c":              `(BinOp (UnaryOp "-" (BinOp "a" "**" (UnaryOp "-" "b"))) "*" "c")`,
		"not a < b < c or d and e":  `(BoolOp (UnaryOp "not" (Compare "a" "<" "b" "<" "c")) "or" (BoolOp "d" "and" "e"))`,
		"a, b = b, a":               `(Assign (Tuple "a" "," "b") "=" (Tuple "b" "," "a"))`,
		"with (a, b): pass":         `(With "with" "(" (WithItem "a") "," (WithItem "b") ")" ":"`,
		"with (a, b) as c: pass":    `(With "with" (WithItem (Tuple "(" "a" "," "b" ")") "as" "c") ":"`,
		"match (a, b)":              `(Call "match" (Arguments "(" "a" "," "b" ")"))`,
		"match (a):\n case _: pass": `(Match "match" (Group "(" "a" ")") ":"`,
		"match [a]: case":           `(AnnAssign (Subscript "match" "[" "a" "]") ":" "case")`,
		"type type = type":          `(TypeAlias "type" "type" "=" "type")`,
		`f"a{b["c"]!r:>{d}}"`:       `(Field "{" (Subscript "b" "[" "\"c\"" "]") "!" "r" (Format ":" ">" (Field "{" "d" "}")) "}")`,
	} {
		tree, err := ours(t).ParseString(src)
		require.NoError(t, err, src)
		assert.Contains(t, tree.String(), want, src)
	}
}

var edges = map[bool][]string{
	true: {
		"", "# only\n", "a; b;", "if a:\r\n\tb\r\n", "a = \\\n  1", "a = (\n1,\n  # c\n)", "\fa", "x = 1if a else 0xfor b", "é·1 = 0_0, 09.5, 09j, 1.e1_0",
		"() = [] = *a, (b), [c.d, e[f]] = g", "(a): int = yield", "(a.b) += 1", "del (a), [b, (c,)], ()", "for a, in *b, c: pass",
		"def f[T: int, *U, **V](a, /, b=1, *c: *U, d, e=1, **f,) -> T: ...", "lambda a=1, /, *, b: 0", "f(a, *b, c=1, *d, **e, f=1,)",
		"f(a for a in b if c if d async for e in f)", "a[b:=1, ::, *c]", "from ...a import (b as c,)", "try: a\nexcept* B as c: d",
		"match a, *b:\n case {1: [c, *_], d.e: -1+2j, **f} | G(h, i=(j,)) as k if l: pass", "match = case = type", "match -a:\n case 'a' 'b': pass",
		`f"{f"{f'{a}'}"}" 'b'`, "f'{a # c\n}'", `f"{{{a=}}}\{b}\N{EM DASH}"`, `f"{a:=5}{(a:=5)}{a!=b}{ {1:2}[1:] }"`, `f"""a"b""{c}"""`, `"""a""b\""""`, "'a\\\nb'",
	},
	false: {
		" a", "if a:\nb", "if a:\n  b\n c", ";", "a b", "09", "1__0", "'a\nb'", "'a' b'b'", "f() = 1", "a + b = 1", "a, b += 1", "a, b: int", "del *a", "del f()",
		"for f() in a: pass", "a := 1", "(*a)", "a == not b", "a if b", "def f(a=1, b): pass", "def f(*): pass", "def f(**a, b): pass", "def f(/): pass",
		"lambda a: int: 0", "f(a=1, b)", "f(**a, *b)", "f(a for a in b, c)", "f(a.b=1)", "from a import b,", "try: a", "try: a\nexcept B: c\nexcept* D: e",
		"match a:\n b", "match a:\n case b + c: pass", "match a:\n case B(c=1, d): pass", "type a", `f"{}"`, `f"}"`, `f"{a"`, "f'a\nb'", `f"{a!}"`, "print a",
	},
}

func TestEdges(t *testing.T) {
	for want, sources := range edges {
		for _, src := range sources {
			_, err := ours(t).ParseString(src)
			assert.Equal(t, want, err == nil, "%q: %v", src, err)
		}
	}
}

func TestEdgesAgreeWithPython(t *testing.T) {
	python := newOracle(t)
	for want, sources := range edges {
		for _, src := range sources {
			assert.Equal(t, want, python.valid(src), "%q", src)
		}
	}
}
