package conformance

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"
	"text/scanner"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lexer"
)

// everyParser runs a test with each parser that can be made of g, which must be most.
func everyParser(t *testing.T, g *gram.Grammar, test func(*testing.T, gram.Parser)) {
	t.Helper()
	for _, m := range everyMethod {
		p, err := m.build(g)
		if err != nil && (m.name == "lr0" || m.name == "opprec") {
			continue
		}
		require.NoError(t, err, m.name)
		t.Run(m.name, func(t *testing.T) { test(t, p) })
	}
}

var assignments = base().Literal("@").Token("line", `#[0-9]+`).
	Rule("File").Is(gram.Field("stmts", gram.Many("Stmt"))).
	Rule("Stmt").Is(gram.Field("name", "ID"), gram.Field("op", "="), gram.Field("value", "N"), ";").
	MustBuild()

type assignment struct {
	bareAssignment
	Text string `gram:",text"`
}

// A bareAssignment is what an action can get.
type bareAssignment struct {
	Pos, End gram.Position
	Name     string
	Op       bool
	Value    uint8
}

type assignmentFile struct{ Stmts []assignment }

// preprocess puts the tokens of inc in place of "@", and makes the line after "#40" line 40.
func preprocess(inc string) gram.ParseOption {
	return gram.Filter(func(main gram.Scanner) gram.Scanner {
		in, shift := main, 0
		return scannerFunc(func() (gram.Token, error) {
			for {
				t, err := in.Scan()
				switch {
				case in != main && errors.Is(err, io.EOF):
					in = main
				case t.Text == "@":
					in = must(lexer.New(assignments)).ScanString(inc, gram.Filename("inc"))
				case t.Kind.Name() == "line":
					shift = must(strconv.Atoi(t.Text[1:])) - t.Pos.Line - 1
				default:
					t.Pos.Line += shift
					return t, err
				}
			}
		})
	})
}

// checkPlaces checks the text, start and end of each statement, in a tree and as decoded.
func checkPlaces(t *testing.T, src, inc string, want ...string) {
	t.Helper()
	opts := []gram.ParseOption{gram.Filename("main"), preprocess(inc)}
	decoder := eval.MustNewDecoder[assignmentFile](assignments)
	describe := func(stmts []assignment) (all []string) {
		for _, a := range stmts {
			assert.True(t, a.Op)
			all = append(all, fmt.Sprint(a.Text, " ", a.Pos, " ", a.End))
		}
		return all
	}
	var places []string
	for _, w := range want {
		places = append(places, w[strings.Index(w, ";")+len("; "):])
	}
	evaluator := eval.MustNew[[]string](assignments, eval.On("Stmt", func(a bareAssignment) (string, error) {
		return fmt.Sprint(a.Pos, " ", a.End), nil
	}))
	everyParser(t, assignments, func(t *testing.T, p gram.Parser) {
		tree := must(p.ParseString(src, opts...))
		var nodes []string
		for n := range tree.Root().Children() {
			nodes = append(nodes, fmt.Sprint(n.Text(), " ", n.Pos(), " ", n.EndPos()))
		}
		assert.Equal(t, want, nodes, "nodes")
		assert.Equal(t, want, describe(must(decoder.Decode(tree.Root())).Stmts), "decoded tree")
		assert.Equal(t, want, describe(must(decoder.ParseString(p, src, opts...)).Stmts), "decoded string")
		assert.Equal(t, want, describe(must(decoder.ParseReader(p, strings.NewReader(src), opts...)).Stmts), "decoded reader")
		assert.Equal(t, places, must(evaluator.Eval(tree.Root())), "evaluated tree")
		assert.Equal(t, places, must(evaluator.ParseString(p, src, opts...)), "evaluated string")
	})
}

func TestFilterIncludesAFile(t *testing.T) {
	const inc = "\n\n\n  b = 2;"
	checkPlaces(t, "a = 1;\n@\nc  = 3;", inc, "a = 1; main:1:1 main:1:7", "b = 2; inc:4:3 inc:4:9", "c  = 3; main:3:1 main:3:8")
	checkPlaces(t, "@ @c = 3;", "b=2;", "b=2; inc:1:1 inc:1:5", "b=2; inc:1:1 inc:1:5", "c = 3; main:1:4 main:1:10")
	checkPlaces(t, "a = @;", "\n7", "a = 7 ; main:1:1 main:1:7")

	decoder := eval.MustNewDecoder[assignmentFile](assignments)
	type numbers struct{ Stmts []struct{ Value uint8 } }
	everyParser(t, assignments, func(t *testing.T, p gram.Parser) {
		const src, want = "a = 1;\n@\nc = 999;", `(?s)^inc:4:7: .*"300".*\nmain:3:5: .*"999"`
		opts := []gram.ParseOption{gram.Filename("main"), preprocess("\n\n\n  b = 300;")}
		_, err := decoder.ParseString(p, src, opts...)
		assert.Regexp(t, want, err)
		_, err = eval.MustNewDecoder[numbers](assignments).ParseReader(p, strings.NewReader(src), opts...)
		assert.Regexp(t, want, err)
		assert.Regexp(t, want, eval.Decode(must(p.ParseString(src, opts...)).Root(), new(assignmentFile)))

		_, err = p.ParseString(src, preprocess("\nb 22;"))
		e := syntaxErrors(t, err)[0]
		assert.Equal(t, gram.Position{Filename: "inc", Offset: 3, Line: 2, Column: 3}, e.Pos)
		assert.Equal(t, 5, e.Found.End)
	})
}

func TestEndsAreInTheFileOfTheLastToken(t *testing.T) {
	type ends struct {
		End   gram.Position
		Value gram.Token
	}
	type file struct{ Stmts []ends }
	decoder := eval.MustNewDecoder[file](assignments)
	evaluator := eval.MustNew[[]ends](assignments, eval.On("Stmt", func(e ends) (ends, error) { return e, nil }))
	everyParser(t, assignments, func(t *testing.T, p gram.Parser) {
		for src, inc := range map[string]string{"a = 1; @": "\n\nlonger = 22;", "a = @": "\n7 ;", "@ ;": "b = 2"} {
			opts := []gram.ParseOption{gram.Filename("main"), preprocess(inc)}
			tree := must(p.ParseString(src, opts...))
			var want []ends
			for n := range tree.Root().Children() {
				v, _ := n.Field("value")
				want = append(want, ends{n.EndPos(), gram.Token{Kind: symbol(assignments, "N"), Text: v.Text(), Pos: v.Pos(), End: v.EndPos().Offset}})
			}
			assert.Equal(t, want, must(decoder.Decode(tree.Root())).Stmts, "decoded tree of %q", src)
			assert.Equal(t, want, must(decoder.ParseString(p, src, opts...)).Stmts, "decoded %q", src)
			assert.Equal(t, want, must(evaluator.Eval(tree.Root())), "evaluated tree of %q", src)
			assert.Equal(t, want, must(evaluator.ParseString(p, src, opts...)), "evaluated %q", src)
		}
	})
}

func TestFilterRenumbersLines(t *testing.T) {
	checkPlaces(t, "a = 1;\n#40\nb = 2;\n c\n= 3;", "", "a = 1; main:1:1 main:1:7", "b = 2; main:40:1 main:40:7", "c\n= 3; main:41:2 main:42:5")
	everyParser(t, assignments, func(t *testing.T, p gram.Parser) {
		_, err := p.ParseString("#40\nb = ;", preprocess(""))
		assert.ErrorContains(t, err, `40:5: unexpected ";"`)
	})
}

func TestTextScannerReportsBadBytes(t *testing.T) {
	g := gram.New().Terminals("Ident", "String").Rule("S").Is("Ident", "=", "String").MustBuild()
	everyParser(t, g, func(t *testing.T, p gram.Parser) {
		for src, want := range map[string]string{
			"a = \"b\x00c\"":        "1:5: invalid character NUL",
			"a = \"\xFF\"":          "1:5: invalid UTF-8 encoding",
			"a /* \xFF */ = \"b\"":  "1:6: invalid UTF-8 encoding",
			"a = \"b\" // \x00\x00": "1:12: invalid character NUL",
			"a\xFF = \"b\"":         `1:2: unexpected character "\xff"`,
		} {
			_, err := p.Parse(must(lexer.TextScanner(g, new(scanner.Scanner).Init(strings.NewReader(src)), nil)))
			assert.ErrorContains(t, err, want, "%q", src)
		}
	})
}

func TestRenderCountsTheLinesThatAScannerDoesNot(t *testing.T) {
	const src = "a\n= ;"
	token := func(kind string, offset int) gram.Token {
		return gram.Token{Kind: symbol(assignments, kind), Text: src[offset : offset+1], Pos: gram.Position{Offset: offset}}
	}
	everyParser(t, assignments, func(t *testing.T, p gram.Parser) {
		_, err := p.Parse(scannerOf(token("ID", 0), token("=", 2), token(";", 4)))
		assert.Contains(t, gram.Render(err, src), "  2 | = ;\n    |   ^\n")
	})
}
