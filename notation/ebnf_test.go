package notation_test

import (
	"go/build"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/exp/ebnf"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

func TestEBNFRules(t *testing.T) {
	readEBNF.rules(t, map[string]string{
		`S = "a" [ "b" T ] { "c" | "d" } ( "e" | "" ) | T . T = .`:                                                 "S → \"a\" Opt(\"b\", T) Many(OneOf(\"c\", \"d\")) OneOf(\"e\", ε) | T\nT → ε",
		"S\u00a0= n \"...\" . /* \xe9 */ n = \"0\" ... \"9\" . // \"":                                              `S → n "..."`,
		`S = n . n = d { d } . d = "0" … "9" .`:                                                                    "S → n",
		`S = "-" S | op . op = [ "-" ] "=" | "-" .`:                                                                "S → \"-\" S | op\nop → \"-=\" | \"=\" | \"-\"",
		`<p>S</p><pre class="ebnf">S = <a href="#T">T</a> "&lt;" .</pre>` + "\n" + `<pre class="ebnf">T = .</pre>`: "S → T \"<\"\nT → ε",
	})
}

func TestEBNFStart(t *testing.T) {
	for src, want := range map[string]string{
		`A = "a" . B = A . C = B . D = "d" | C .`: "D",
		`A = B . B = "b" | A . C = "c" .`:         "A",
	} {
		assert.Equal(t, want, readEBNF.must(t, src).Starts()[0].Name(), src)
		assert.Equal(t, "B", readEBNF.must(t, src, notation.Start("B")).Starts()[0].Name(), src)
	}
	_, err := notation.ParseEBNF("g", `Sum = "a" .`, notation.Start("sum"))
	require.ErrorContains(t, err, "there is no rule sum to start from; did you mean Sum?")
}

func TestMistakesInEBNF(t *testing.T) {
	readEBNF.refuses(t, map[string]string{
		"":                           "1:1: the grammar has no rules",
		"S = \"a\"\nT = \"b\" .":     `2:3: expected "." at the end of the production, found "="`,
		`S = ( "a" .`:                `1:11: expected ")"`,
		`S = "a"`:                    `1:8: expected "." at the end of the production, found the end of the file`,
		`S = "a`:                     "1:5: literal not terminated",
		`S = . /*/`:                  "1:7: comment not terminated",
		`Sum = Sun .`:                "1:7: Sun has no production; did you mean Sum?",
		`S = . S = .`:                "1:7: S declared already",
		`S = "a" … "z" .`:            "1:5: a range of characters cannot stand in a rule",
		`S = a . a = "z" … "a" .`:    "1:13: a range runs from one character up to another",
		`S = a . a = "a" [ a ] .`:    "1:19: the lexical production a leads back to itself",
		`S = a . a = S .`:            "1:13: a lexical production cannot use the rule S",
		`S = a "a" . a = "b" {"b"}.`: `1:13: token "a" has the same name as the literal`,
	})
}

func TestTheGoSpecification(t *testing.T) {
	page, err := os.ReadFile(filepath.Join(build.Default.GOROOT, "doc", "go_spec.html"))
	if err != nil {
		t.Skip("this Go installation has no copy of the specification")
	}
	g := readEBNF.must(t, string(page))
	assert.Equal(t, "SourceFile", g.Starts()[0].Name())
	identifier, _ := g.Lookup("identifier")
	assert.True(t, identifier.IsTerminal())
	assert.Positive(t, lalr(t, g).ShiftReduce)
	roundTrip(t, g)

	l, err := lexer.New(g)
	require.NoError(t, err)
	s := l.ScanString(`é += -0x1p-2 * 'c' << 0b1_0 + "a\n"`)
	var kinds []string
	for token, err := s.Scan(); err == nil; token, err = s.Scan() {
		kinds = append(kinds, token.Kind.Name())
	}
	assert.Equal(t, strings.Fields("identifier += - float_lit * rune_lit << int_lit + string_lit"), kinds)

	p, err := earley.New(g)
	require.NoError(t, err)
	_, err = p.ParseString(`package p; import "fmt"; var x = 0x1p-2;`)
	require.NoError(t, err)
	_, err = p.ParseString(`package p; var x = ;`)
	require.ErrorContains(t, err, `1:20: unexpected ";"`)
}

func TestWrittenEBNFKeepsTheLanguage(t *testing.T) {
	for seed := range 40 {
		g := testkit.RandomGrammar(testkit.Rand(seed))
		text, err := notation.FormatEBNF(g)
		require.NoError(t, err)
		require.Equal(t, testkit.Language(g, 4), testkit.Language(readEBNF.must(t, text, notation.Start("S")), 4), text)
	}
}

func TestWrittenEBNFKeepsPatterns(t *testing.T) {
	inputs := []string{"a", "K", "ab", "aab", "aaab", "é1", "_", "1", "1.5", "1.", `"é"`, `"\""`, "k", "٣"}
	for _, pattern := range []string{`a{1,2}b?`, `(?i)k`, `[\pL_][\pL\p{Nd}]*`, `\d+(\.\d+)?`, `"([^"\\]|\\.)*"`} {
		text, err := notation.FormatEBNF(gram.New().Token("t", pattern).Rule("S").Is("t").MustBuild())
		require.NoError(t, err)
		p, err := lr.New(readEBNF.must(t, text))
		require.NoError(t, err, text)
		for _, input := range inputs {
			_, err := p.ParseString(input)
			assert.Equal(t, regexp.MustCompile(`^(`+pattern+`)$`).MatchString(input), err == nil, "%s\n%s", text, input)
		}
	}
}

func TestWrittenEBNFVerifies(t *testing.T) {
	text, err := notation.FormatEBNF(testkit.JSON())
	require.NoError(t, err)
	prods, err := ebnf.Parse("json.ebnf", strings.NewReader(text))
	require.NoError(t, err)
	require.NoError(t, ebnf.Verify(prods, "Value"))
}
