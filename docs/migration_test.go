package docs_test

import (
	"fmt"
	"io"
	"log"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// The code of from-participle.md, from-goyacc.md and from-antlr.md.

func TestMigrationPagesShowTheirGrammars(t *testing.T) {
	for file, page := range map[string]string{"calc.y": "from-goyacc.md", "calc.gram": "from-goyacc.md", "Calc.g4": "from-antlr.md"} {
		assert.Contains(t, testkit.Read(t, page), "\n"+testkit.Read(t, "testdata/"+file)+"```")
	}
}

func TestYaccFileKeepsItsRules(t *testing.T) {
	rules := func(file string) (all []string) {
		g, err := notation.ReadFile(file)
		require.NoError(t, err)
		for _, p := range g.Productions() {
			all = append(all, p.String())
		}
		return all
	}
	assert.Equal(t, rules("testdata/calc.y"), rules("testdata/calc.gram"))
}

func Example_fromParticiple() {
	g := notation.MustParse("settings.gram", `
		%token Ident "[a-z]+"
		%token Int "[0-9]+"
		%token String '"' quoted('"', "\\")
		%skip "[ \n]+"
		File    = settings:Setting*
		Setting = secret:"secret"? key:Ident "=" value:Value
		Value   = text:String | number:Int | "[" list:%list(Value, ",") "]"`)
	type Value struct {
		Text   *string `gram:",unquote"`
		Number *int
		List   []Value
	}
	type Setting struct {
		Pos    gram.Position
		Secret bool
		Key    string
		Value  Value
	}
	type File struct{ Settings []Setting }

	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	file, err := eval.MustNewDecoder[File](g).ParseString(p, `ports = [80, 443] secret key = "a\tb"`)
	if err != nil {
		log.Fatal(err)
	}
	ports, key := file.Settings[0], file.Settings[1]
	fmt.Printf("%d %v %v %q\n", *ports.Value.List[1].Number, key.Pos, key.Secret, *key.Value.Text)
	// Output: 443 1:19 true "a\tb"
}

func Example_fromGoyacc() {
	g, err := notation.ReadFile("testdata/calc.gram")
	if err != nil {
		log.Fatal(err)
	}
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	calc := eval.MustNew[int](g,
		eval.On("add", func(x [2]int) (int, error) { return x[0] + x[1], nil }),
		eval.On("mul", func(x [2]int) (int, error) { return x[0] * x[1], nil }),
	)
	fmt.Println(calc.ParseString(p, "2 * (3 + 4)"))
	// Output: 14 <nil>
}

// yourLexer reads tokens that are separated by single spaces.
type yourLexer struct {
	g      *gram.Grammar
	src    string
	offset int
}

func (l *yourLexer) Scan() (gram.Token, error) {
	if l.offset >= len(l.src) {
		return gram.Token{}, io.EOF
	}
	text, _, _ := strings.Cut(l.src[l.offset:], " ")
	name := text
	if strings.Trim(text, "0123456789") == "" {
		name = "NUM"
	}
	kind, _ := l.g.Lookup(name) // the zero Symbol makes a syntax error
	pos := gram.Position{Offset: l.offset, Line: 1, Column: l.offset + 1}
	l.offset += len(text) + 1
	return gram.Token{Kind: kind, Text: text, Pos: pos}, nil
}

func Example_fromGoyaccWithItsLexer() {
	g, err := notation.ReadFile("testdata/calc.y")
	if err != nil {
		log.Fatal(err)
	}
	p, err := lr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Parse(&yourLexer{g: g, src: "1 + 2"}))
	fmt.Println(p.Parse(&yourLexer{g: g, src: "1 ? 2"}))
	// Output:
	// (expr (expr "1") "+" (expr "2")) <nil>
	// () 1:3: unexpected character "?", expected "+", "*" or end of input
}

func Example_fromANTLR() {
	g, err := notation.ReadFile("testdata/Calc.g4")
	if err != nil {
		log.Fatal(err)
	}
	p, err := glr.New(g)
	if err != nil {
		log.Fatal(err)
	}
	tree, err := p.ParseString("1 + 2 * 3")
	if err != nil {
		log.Fatal(err)
	}

	// In place of a listener's EnterMul:
	for node := range tree.Root().Descendants() {
		if node.Label() == "Mul" {
			left, _ := node.Field("left")
			fmt.Println(node.Pos(), "multiplies", left.Text())
		}
	}

	// In place of a visitor's VisitAdd and VisitMul:
	type operands struct{ Left, Right int }
	calc := eval.MustNew[int](g,
		eval.On("Add", func(x operands) (int, error) { return x.Left + x.Right, nil }),
		eval.On("Mul", func(x operands) (int, error) { return x.Left * x.Right, nil }),
		eval.On("Int", func(n int) (int, error) { return n, nil }),
	)
	fmt.Println(calc.Eval(tree.Root()))
	// Output:
	// 1:5 multiplies 2
	// 7 <nil>
}
