// Package golang tests go.gram against go/parser.
package golang

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"slices"
	"strings"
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
	g, err := notation.ReadFile("go.gram")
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

func theirs(src string) (*ast.File, error) {
	return parser.ParseFile(token.NewFileSet(), "", src, parser.SkipObjectResolution)
}

func valid(src string) bool {
	_, err := theirs(src)
	return err == nil
}

func goroot(t *testing.T, sample int) []string {
	t.Helper()
	root, err := exec.CommandContext(t.Context(), "go", "env", "GOROOT").Output()
	require.NoError(t, err)
	return testkit.SourceFiles(t, sample, strings.TrimSpace(string(root)), ".go", "testdata")
}

// sameNodes checks that both parsers find the same constructs at the same offsets.
// Where the second part of an expression starts shows how it groups.
func sameNodes(t *testing.T, name string, file *ast.File, tree *gram.Tree) {
	t.Helper()
	var want, got []string
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.BinaryExpr:
			if n.Op != token.OR { // which may be a union of types
				want = append(want, fmt.Sprint("BinaryExpr ", n.Pos()-1, n.OpPos-1))
			}
		case *ast.CompositeLit:
			if n.Type != nil {
				want = append(want, fmt.Sprint("CompositeLit ", n.Pos()-1, n.Lbrace-1))
			}
		case *ast.CallExpr:
			want = append(want, fmt.Sprint("CallExpr ", n.Pos()-1, n.Lparen-1))
		case *ast.FuncLit:
			want = append(want, fmt.Sprint("FunctionLit ", n.Pos()-1, n.Type.Params.Opening-1))
		case *ast.IfStmt:
			want = append(want, fmt.Sprint("IfStmt ", n.Pos()-1))
		case *ast.TypeSpec:
			if n.TypeParams != nil {
				want = append(want, fmt.Sprint("generic ", n.Pos()-1))
			}
		}
		return true
	})
	for n := range tree.Root().Descendants() {
		start, _ := n.Span()
		switch kind := n.Name(); kind {
		case "BinaryExpr", "CompositeLit", "FunctionLit", "CallExpr", "Conversion":
			second := secondChild(n)
			if at, _ := second.Span(); !second.IsToken() || second.Text() != "|" {
				got = append(got, fmt.Sprint(strings.Replace(kind, "Conversion", "CallExpr", 1)+" ", start, at))
			}
		case "IfStmt":
			got = append(got, fmt.Sprint("IfStmt ", start))
		case "TypeDef", "AliasDecl":
			if secondChild(n).Name() == "TypeParameters" {
				got = append(got, fmt.Sprint("generic ", start))
			}
		}
	}
	if !slices.Equal(want, got) {
		assert.Equal(t, want, got, name)
	}
}

func secondChild(n gram.Node) gram.Node { return slices.Collect(n.Children())[1] }

func TestGoDistribution(t *testing.T) {
	p := ours(t)
	var files, size int
	for _, name := range goroot(t, 60) {
		src := testkit.Read(t, name)
		file, err := theirs(src)
		if err != nil {
			continue
		}
		tree, err := p.ParseString(src, gram.Filename(name))
		if assert.NoError(t, err) {
			sameNodes(t, name, file, tree)
		}
		files++
		size += len(src)
	}
	t.Logf("%d files, %d KB", files, size/1000)
	assert.Positive(t, files)
}

func TestMistakes(t *testing.T) {
	var texts []string
	for _, name := range goroot(t, 30) {
		if src := testkit.Read(t, name); valid(src) {
			texts = append(texts, src)
		}
	}
	testkit.CheckMistakes(t, 50, ours(t), texts, valid)
}

func inFunction(body string) string { return "package p\nfunc _() {\n" + body + "\n}" }

func TestTrees(t *testing.T) {
	for body, want := range map[string]string{
		"-a.b * c + d":          `(BinaryExpr (BinaryExpr (UnaryExpr "-" (SelectorExpr "a" "." "b")) "*" "c") "+" "d")`,
		"if a == b {}":          `(IfStmt "if" (BinaryExpr "a" "==" "b") (Block "{" "}"))`,
		"var f func(a, b int)":  `(Parameters "(" (ParameterDecl (IdentifierList "a" "," "b") "int") ")")`,
		"var f func(a, b)":      `(Parameters "(" (ParameterDecl "a") "," (ParameterDecl "b") ")")`,
		"var c chan<- chan int": `(ChannelType "chan" "<-" (ChannelType "chan" "int"))`,
		"<-chan int(c)":         `(UnaryExpr "<-" (Conversion (ChannelType "chan" "int") "(" "c" ")"))`,
		"*[]T(x)":               `(UnaryExpr "*" (Conversion (SliceType "[" "]" "T") "(" "x" ")"))`,
		"new(*[]T)":             `(CallExpr "new" "(" (PointerType "*" (SliceType "[" "]" "T")) ")")`,
		"f(func()(x))":          `(FunctionType "func" (Signature (Parameters "(" ")") (Parameters "(" (ParameterDecl "x") ")")))`,
		"switch x.(type) {}":    `(SwitchStmt "switch" (TypeSwitchGuard "x" "." "(" "type" ")") "{" "}")`,
		"type T[P *C] int":      `(TypeDef "T" (ArrayType "[" (BinaryExpr "P" "*" "C") "]" "int"))`,
		"type T[P *C,] int":     `(TypeDef "T" (TypeParameters "[" (TypeParamDecl "P" (PointerType "*" "C")) "," "]") "int")`,
	} {
		tree, err := ours(t).ParseString(inFunction(body))
		require.NoError(t, err, body)
		assert.Contains(t, tree.String(), want, body)
	}
}

func TestEdges(t *testing.T) {
	for want, bodies := range map[bool][]string{
		true: {
			"", ";;", "L:", "L: ;", "x /*\n*/ y", "x // \r y z", "switch x {}\n{}", "switch x\n{}", "for ;; {}", "for range c {}",
			"if x == (T{}) {}", "for _, x := range []T{{}} {}", "if f(T{}) {} else if ; x {}", "if func() bool { return T{} }() {}",
			"switch x := 1; y := x.(type) { case nil, *T, []a.b[c]: }", "select { case a, b = <-c: case c <- 1: default: }",
			"_ = []any{0_7, 09.5, 08i, 0x_f.p1, 0x.1p-2i, 0b1, 0O7, 1., .1e+1_0, 'é', '\\'', '\\377', \"\\u00e9\", `\\\n`}",
			"_ = [...]int{1: 2}", "_ = a[:]; _ = a[:1:2]", "f(a, b...,)", "f[[]int, *T,](x)", "_ = struct{ T }.M", "_ = (<-chan int)(c)",
			"var _ struct { a [3]int; b[int]; *c.d `tag` }", "type I interface { ~int | *T; m(...int) }", "type A[T any] = []T", "var π٣ int",
			"const c int", "var _ [...]int", "_ = []byte(a, b)", "_ = func()", "_ = x.(type)", // for a type checker to refuse
		},
		false: {
			"x y", "if x\n{}", "if x == T{} {}", "if x {}\nelse {}", "f(a\n)", "_ = []int{1\n}", "_ = f(){}", "_ = a[]", "_ = a[1::3]",
			"_ = 09", "_ = 1__0", "_ = 0x1.0", "_ = 0b2", "_ = 'ab'", "_ = ''", `_ = "\'"`, `_ = '\400'`, "_ = \"\n\"", "/*",
			"var f func(a, b int, string)", "var x", "func f() {}", "import \"a\"", "goto", "switch x := y {}", "var ٣ int",
		},
	} {
		for _, body := range bodies {
			_, err := ours(t).ParseString(inFunction(body))
			assert.Equal(t, want, err == nil, "%q: %v", body, err)
			assert.Equal(t, want, valid(inFunction(body)), "go/parser on %q", body)
		}
	}
}

func TestRulesWithOneDisplayNameAreListedOnce(t *testing.T) {
	_, err := ours(t).ParseString(inFunction("a b"))
	require.Error(t, err)
	assert.Equal(t, 1, strings.Count(err.Error(), "an operator"), err)
}
