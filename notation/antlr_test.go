package notation_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

func readG4(src string, opts ...notation.Option) (*gram.Grammar, error) {
	return notation.Read("G.g4", src, opts...)
}

// g4Parser returns a parser for some rules, by way of the .gram form.
func g4Parser(t *testing.T, rules string) gram.Parser {
	t.Helper()
	g, err := readG4("grammar G;\n" + rules)
	require.NoError(t, err)
	p, err := orderedParser(throughGram(t, g))
	require.NoError(t, err)
	return p
}

// nesting writes a tree as ANTLR's toStringTree does.
func nesting(n gram.Node) string {
	if n.IsToken() {
		return n.Text()
	}
	parts := []string{n.Name()}
	for child := range n.Children() {
		parts = append(parts, nesting(child))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

const rejected = "rejected"

func TestANTLRTokens(t *testing.T) {
	deep := strings.Repeat("/* ", 200) + strings.Repeat("*/ ", 199) + "*/"
	for _, c := range []struct{ name, rules, input, want string }{
		{"order breaks ties", `ID: [a-z]+; IF: 'if';`, "if", "ID:if"},
		{"a literal of the parser comes first", `u: 'if'; ID: [a-z]+;`, "if iff", "if:if ID:iff"},
		{"a literal named like a rule", `u: 'u';`, "u", "'u':u"},
		{"fragments", `N: D+ ('.' D+)?; fragment D: '0'..'9';`, "1.5 2", "N:1.5 N:2"},
		{"sets", `A: [\-\]a-c\u0041\u{1F600}]+; B: ~([ a-z] | '-');`, "-]A😀 ?", "A:-]A😀 B:?"},
		{"properties", `G: [\p{Script=Greek}]+; I: [\p{ID_Start}] [\p{Nd}]*; O: [\P{L}];`, "αβ é1 1", "G:αβ I:é1 O:1"},
		{"any case", `options { caseInsensitive = true; } K: 'k'; X options { caseInsensitive = false; }: 'x'; O: ~[a-c];`, "K x X \u212A", "K:K X:x O:X O:\u212A"},
		{"non-greedy", `S: '"' .*? '"';`, `"a" "b"`, `S:"a" S:"b"`},
		{"non-greedy stops only itself", `S: '"' .*? '"' | '"""' .*? '"""';`, `"""a"b"""`, `S:"""a"b"""`},
		{"empty matches do not count", `A: 'a'*;`, "aa b", rejected},
		{"nested", `C: '/*' (C | .)*? '*/'; A: 'a';`, deep + " a", "C:" + deep + " A:a"},
		{"nested but not balanced", `C: '/*' (C | .)*? '*/'; A: 'a';`, "/* /* */ a", "C:/* /* */ A:a"},
		{"counted brackets", `L: '[' B ']'; fragment B: '=' B '=' | '[' .*? ']';`, "[=====[ ]=] ]=====]", "L:[=====[ ]=] ]=====]"},
		{"not closed", `P: '(' P* ')';`, "((((((()", rejected},
		{"tail recursion", `A: 'a' A?; B: 'a'+ 'b'?;`, "aaaaaaaaa aaaaaaaaab", "A:aaaaaaaaa B:aaaaaaaaab"},
		{"EOF", `C: '--' ('\n' | EOF); M: '-';`, "-- --", "M:- M:- C:--"},
		{"EOF after a non-greedy loop", `C: '#' .*? ('\n' | EOF);`, "#a\n#b", "C:#a\n C:#b"},
		{"channels", `A: 'a' -> channel(HIDDEN); B: 'b' -> channel(DEFAULT_TOKEN_CHANNEL);`, "a b", "B:b"},
		{"type", `tokens { T } A: 'a' -> type(T); B: 'b' -> type(T);`, "a b", "T:a T:b"},
		{"more", `Q: '<' -> more, pushMode(M); mode M; S: '>' -> popMode; X: . -> more;`, "<a b> <>", "S:<a b> S:<>"},
		{"mode", `A: 'a' -> mode(M); mode M; B: 'a' -> mode(DEFAULT_MODE); mode Unused; C: 'c';`, "aaa", "A:a B:a A:a"},
		{"several pops", `A: 'a' -> pushMode(M); mode M; B: 'a' -> pushMode(M); C: 'c' -> popMode, popMode;`, "aaca", "A:a B:a C:c A:a"},
		{"an empty match leaves a mode", `A: 'a' -> mode(M); mode M; B: 'b'; E: -> mode(DEFAULT_MODE);`, "aba", "A:a B:b E: A:a"},
		{"nothing to pop", `A: 'a' -> popMode;`, "a", rejected},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := g4Parser(t, "s: .* EOF; WS: ' ' -> skip;"+c.rules)
			tokens := func(tree *gram.Tree, err error) string {
				if err != nil {
					return rejected
				}
				var all []string
				for n := range tree.Root().Children() {
					all = append(all, n.Name()+":"+n.Text())
				}
				return strings.Join(all, " ")
			}
			assert.Equal(t, c.want, tokens(p.ParseString(c.input)))
			assert.Equal(t, c.want, tokens(p.ParseReader(iotest.OneByteReader(strings.NewReader(c.input)))))
		})
	}
}

func TestANTLRTrees(t *testing.T) {
	for _, c := range []struct{ rules, input, want string }{
		{`s: a | b; a: ID; b: ID;`, "x", "(s (a x))"},
		{`s: a* b*; a: ID; b: ID;`, "x y", "(s (a x) (a y))"},
		{`s: a*? b*; a: ID; b: ID;`, "x y", "(s (b x) (b y))"},
		{`s: a+? b*; a: ID; b: ID;`, "x y", "(s (a x) (b y))"},
		{`s: a?? b?; a: ID; b: ID;`, "x", "(s (b x))"},
		{`s: ~(';' | ID)+ ';' '+'?;`, "+ + ;", "(s + + ;)"},
		{`s: ~(';' | ID)+ ';' '+'?;`, "+ x ;", rejected},
		{`a: ID; s: a a EOF;`, "x y", "(s (a x) (a y))"},
		{`s: line+; line: ID (';' | EOF);`, "x ; y", "(s (line x ;) (line y))"},
		{`s: line+; line: ID (';' | EOF);`, "x y", rejected},
		{`s: ID EOF ID | ID ID ID;`, "x y", rejected},
		{`e: e '*' e | e '+' e | ID;`, "a + b * c + d", "(e (e (e a) + (e (e b) * (e c))) + (e d))"},
		{`e: <assoc=right> e '=' e | ID;`, "a = b = c", "(e (e a) = (e (e b) = (e c)))"},
		{`e: e '<' e '&' e | e '&' e | ID;`, "a < b & c", "(e (e a) < (e b) & (e c))"},
		{`s: e+; e: '-' e | e '-' e | ID;`, "a - b", "(s (e (e a) - (e b)))"},
		{`e: ID '.' ID | e '.' ID | ID;`, "a . b", "(e a . b)"},
		{`e: ID | e '.' ID | ID '.' ID;`, "a . b", "(e (e a) . b)"},
		{`s: e+; e: e '.' ID | e '(' e ')' | '!' e | '(' e ')' | ID;`, "a . b ( c )", "(s (e (e (e a) . b) ( (e c) )))"},
		{`e: ID | e '.' ID | e ':' ID | t ':' ID | '!' e; t: ID '.' ID;`, "a . b : c", "(e (e (e a) . b) : c)"},
		{`e: t ':' ID | ID | e '.' ID | e ':' ID | '!' e; t: ID '.' ID;`, "a . b : c", "(e (t a . b) : c)"},
		{`e: e '.' ID | e '.' e | ID;`, "a . b", "(e (e a) . (e b))"},
		{`e: e '+' e | <assoc=right> e '+' e | ID;`, "a + b + c", "(e (e (e a) + (e b)) + (e c))"},
		{`e: e '+' e | e '!'? '+' e | ID;`, "a + b + c", "(e (e (e a) + (e b)) + (e c))"},
		{`e: e (',' e)+ | e '=' e | ID;`, "a , b = c", "(e (e a) , (e (e b) = (e c)))"},
	} {
		g, err := readG4("grammar G;" + c.rules + "ID: [a-z]; WS: ' ' -> skip;")
		require.NoError(t, err)
		fast, err := orderedParser(throughGram(t, g))
		require.NoError(t, err)
		general, err := earley.New(g)
		require.NoError(t, err)
		for _, p := range []gram.Parser{fast, general} {
			got := rejected
			if tree, err := p.ParseString(c.input); err == nil {
				got = nesting(tree.Root())
			}
			assert.Equal(t, c.want, got, c.rules)
		}
	}
}

// A climber parses by precedence climbing, as ANTLR does. Operator i is the letter
// 'a'+i, and binds more tightly than those after it.
type climber struct {
	forms []string
	input string
}

func (c *climber) expr(weakest int) string {
	tree := c.take()
	if tree == "0" {
		tree = "(e 0)"
	} else {
		tree = fmt.Sprintf("(e %s %s)", tree, c.expr(int(tree[0]-'a')))
	}
	for c.input != "" && int(c.input[0]-'a') <= weakest {
		op := c.take()
		switch i := int(op[0] - 'a'); c.forms[i] {
		case "e '%c'":
			tree = fmt.Sprintf("(e %s %s)", tree, op)
		case "e '%c' e":
			tree = fmt.Sprintf("(e %s %s %s)", tree, op, c.expr(i-1))
		default:
			tree = fmt.Sprintf("(e %s %s %s)", tree, op, c.expr(i))
		}
	}
	return tree
}

func (c *climber) take() (token string) {
	token, c.input = c.input[:1], c.input[1:]
	return token
}

func TestANTLRLeftRecursionClimbs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	all := []string{"'%c' e", "e '%c'", "e '%c' e", "<assoc=right> e '%c' e"}
	for range 100 {
		forms, rule := make([]string, 2+random.IntN(6)), "e: '0'"
		for i := range forms {
			forms[i] = all[random.IntN(len(all))]
			rule += " | " + fmt.Sprintf(forms[i], 'a'+i)
		}
		p := g4Parser(t, rule+";")
		for range 30 {
			input := "0"
			for range random.IntN(8) {
				i := random.IntN(len(forms))
				use := strings.NewReplacer("<assoc=right>", "", "e", "0", "'", "", " ", "").Replace(forms[i])
				at := strings.IndexByte(input, '0')
				if random.IntN(2) == 0 {
					at = strings.LastIndexByte(input, '0')
				}
				input = input[:at] + fmt.Sprintf(use, 'a'+i) + input[at+1:]
			}
			tree, err := p.ParseString(input)
			require.NoError(t, err, rule)
			require.Equal(t, (&climber{forms, input}).expr(len(forms)), nesting(tree.Root()), rule)
		}
	}
}

// A trace makes every unit reduction that the fast table leaves out.
func TestANTLRLeftRecursionRecoversAsItIsTraced(t *testing.T) {
	p := g4Parser(t, `s: (e ';')*; e: '(' e ')' | '0' | e '!' | '-' e | e '*' e | e '-' e | e '<' e | <assoc=right> e '=' e;`)
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		var input string
		for range 12 {
			const tokens = "00000()!-*<=;"
			input += string(tokens[random.IntN(len(tokens))])
		}
		want, wantErr := p.ParseString(input, gram.Recover(gram.Panic), gram.Trace(new(gram.Steps).Add))
		got, err := p.ParseString(input, gram.Recover(gram.Panic))
		require.Equal(t, fmt.Sprint(want, wantErr), fmt.Sprint(got, err), input)
	}
}

func TestANTLRLabels(t *testing.T) {
	tree, err := g4Parser(t, `e: left=e op=('+' | '-') right=e # Sum | '[' items+=e (',' items+=e)* ']' # List | N # Number; N: [0-9];`).ParseString("1+[2,3]")
	require.NoError(t, err)
	assert.Equal(t, "Sum", tree.Root().Label())
	right, _ := tree.Root().Field("right")
	var items []string
	for item := range right.Fields("items") {
		items = append(items, item.Name()+":"+item.Label()+":"+item.Text())
	}
	assert.Equal(t, []string{"e:Number:2", "e:Number:3"}, items)
}

func TestANTLRLeftRecursionHasValues(t *testing.T) {
	read := func(rules string) (*gram.Grammar, gram.Parser) {
		g, err := readG4("grammar G;" + rules + "N: [0-9]+;")
		require.NoError(t, err)
		p, err := orderedParser(g)
		require.NoError(t, err)
		return g, p
	}
	g, p := read(`s: e EOF; e: e '*' e # Mul | '-' e # Neg | e '+' e # Add | N # Num;`)
	calc, err := eval.New[int](g,
		eval.On("Mul", func(x [2]int) (int, error) { return x[0] * x[1], nil }),
		eval.On("Add", func(x [2]int) (int, error) { return x[0] + x[1], nil }),
		eval.On("Neg", func(x int) (int, error) { return -x, nil }),
	)
	require.NoError(t, err)
	value, err := calc.ParseString(p, "1+2*-3+4")
	require.NoError(t, err)
	assert.Equal(t, -1, value)

	type expr struct {
		Left, Right *expr
		Op          string
		Value       int
	}
	g, p = read(`e: left=e op='*' right=e | left=e op='+' right=e | value=N;`)
	decoder, err := eval.NewDecoder[expr](g)
	require.NoError(t, err)
	got, err := decoder.ParseString(p, "1+2*3")
	require.NoError(t, err)
	assert.Equal(t, expr{Left: &expr{Value: 1}, Op: "+", Right: &expr{Left: &expr{Value: 2}, Op: "*", Right: &expr{Value: 3}}}, got)
}

func TestANTLRFindsOtherFiles(t *testing.T) {
	dir := t.TempDir()
	for name, src := range map[string]string{
		"P":      `parser grammar P; options { tokenVocab = L; } import Base; s: item+ EOF; word: ID '!';`,
		"Base":   `parser grammar Base; import P; item: word | N; word: ID;`,
		"L":      `lexer grammar L; import Digits; BANG: '!'; ID: [a-z]+;`,
		"Digits": `lexer grammar Digits; N: [0-9]+; ID: 'never';`,
		"Bad":    "grammar Bad; import Broken; s: ;",
		"Broken": "grammar Broken;\nt: (;",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name+".g4"), []byte(src), 0o600))
	}
	g, err := notation.ReadFile(filepath.Join(dir, "P.g4"))
	require.NoError(t, err)
	p, err := orderedParser(g)
	require.NoError(t, err)
	tree, err := p.ParseString("a!1")
	require.NoError(t, err)
	assert.Equal(t, "(s (item (word a !)) (item 1))", nesting(tree.Root()))

	_, err = notation.ReadFile(filepath.Join(dir, "Bad.g4"))
	require.ErrorContains(t, err, `Broken.g4:2:5: unexpected ";"`)
	_, err = notation.ReadFile(filepath.Join(dir, "L.g4"))
	require.ErrorContains(t, err, "L is a lexer grammar")
}

func TestANTLRCode(t *testing.T) {
	const src = "grammar G;\n@parser::members { f(\"}\"); /* } */ }\noptions { superClass = a.B; }\n" +
		"s[int x] returns [int[] y] @init { # don't\n}\n: {ok()}? t[1] ; catch [E e] {}\nt: 'a';"
	_, err := readG4(src)
	require.ErrorContains(t, err, "G.g4:3:24: superClass B")
	require.ErrorContains(t, err, "G.g4:6:3: this predicate")
	g, err := readG4(src, notation.IgnorePredicates())
	require.NoError(t, err)
	var lines []int
	for _, w := range g.Lint() {
		lines = append(lines, w.Pos.Line)
	}
	assert.Equal(t, []int{2, 3, 4, 6, 6}, lines)
}

func TestANTLRMistakes(t *testing.T) {
	for rules, want := range map[string]string{
		"s: item; iten: ;":               "2:4: there is no rule item; did you mean iten?",
		"s: A t: A;":                     `2:7: unexpected ":" in rule s`,
		"s: 'a;":                         "2:4: this literal is not closed",
		"s: ; s: ;":                      "2:6: rule s is already defined",
		"s: [a];":                        "2:4: a set of characters cannot stand in a parser rule",
		"s: s 'a';":                      "2:1: every alternative of s needs another s",
		"s: A; A: A? 'a';":               "2:7: lexer rule A can start with itself",
		"s: A; A: [z-a];":                "2:10: the range from 'z' to 'a' is empty",
		`s: A; A: '\q';`:                 `2:10: there is no escape \q`,
		`s: A; A: [\p{Nope}];`:           `2:10: gram has no table for the Unicode property "Nope"`,
		"s: A; A: 'a' -> skp;":           "2:17: unknown lexer command skp",
		"s: A; A: 'a' -> pushMode(M);":   "2:17: there is no mode M",
		"import Missing; s: ;":           "2:8: cannot read grammar Missing",
		"s: '\xe9';":                     "2:4: this literal is not UTF-8",
		"s: { ;":                         "2:4: this code is not closed",
		"s: A; A: ~('ab' | 'c'); /* ; *": "2:25: this comment is not closed",
	} {
		_, err := readG4("grammar G;\n" + rules)
		require.ErrorContains(t, err, "G.g4:"+want)
	}
}

func TestANTLRLimits(t *testing.T) {
	numbered := func(n int, format string) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, format, i, i+1)
		}
		return b.String()
	}
	for want, rules := range map[string]string{
		"nested operators":        "s: " + strings.Repeat("(", 1<<20),
		"parts in a grammar file": "s: " + strings.Repeat("a ", 1<<20),
		"bytes of token patterns": "s: A0;" + numbered(60, "A%d: A%d A%[2]d;") + "A60: 'a';",
		"inside one another":      "s: A0;" + numbered(2000, "A%d: A%d;") + "A2000: 'a';",
		"left recursion":          "e: 'x'" + numbered(150, "| 'p%d' e | e 's%d' | e '+' e") + ";",
	} {
		_, err := readG4("grammar G;" + rules)
		require.ErrorIs(t, err, gram.ErrLimit, want)
		require.ErrorContains(t, err, want)
	}
}

const sampleG4 = `grammar G; // é
s : e (';' | EOF) ; /* a
comment */
e : e '*' e # Product | '-' e # Minus | x=ID { f('}') // }
} # Name ;
ID : [a-zé]+ ;
C : '/*' (C | .)*? '*/' -> channel(HIDDEN) ;
`

func TestANTLREncodings(t *testing.T) {
	format := func(src string) string {
		g, err := readG4(src)
		require.NoError(t, err)
		written, err := notation.Format(g)
		require.NoError(t, err)
		return written + fmt.Sprint(g.Lint())
	}
	want := format(sampleG4)
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		src := strings.ReplaceAll(sampleG4, "\n", ending)
		var little, big []byte
		for _, unit := range utf16.Encode([]rune("\uFEFF" + src)) {
			little, big = append(little, byte(unit), byte(unit>>8)), append(big, byte(unit>>8), byte(unit))
		}
		for _, encoded := range []string{src, "\uFEFF" + src, string(little), string(big)} {
			assert.Equal(t, want, format(encoded))
		}
	}
}

func TestANTLRItems(t *testing.T) {
	g, err := notation.ReadFile(testkit.Corpus(t, "..", "grammar-files", "Items.g4"))
	require.NoError(t, err)
	p, err := orderedParser(g)
	require.NoError(t, err)
	_, err = p.ParseString("[a, (bc d)]")
	require.NoError(t, err)
	_, err = p.ParseString("[a, ()]")
	require.Error(t, err)
}

func FuzzANTLR(f *testing.F) {
	f.Add(sampleG4, "a*-b/*/**/*/")
	f.Add(`grammar G; tokens { T } s: (~T .*? EOF)+; A: 'a'* EOF -> more, mode(M); mode M; B: ~[\p{L}] -> type(T), popMode;`, "aa1")
	f.Fuzz(func(t *testing.T, src, input string) {
		g, err := readG4(src)
		if err != nil {
			require.ErrorAs(t, err, new(gram.ErrorList))
			return
		}
		if p, err := orderedParser(throughGram(t, g)); err == nil {
			_, _ = p.ParseString(input)
		}
	})
}
