package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/lr/opprec"
	"github.com/gram/gram/transform"
)

// A method is one way from a grammar to a parser.
type method struct {
	name  string
	build func(*gram.Grammar) (gram.Parser, error)
}

type rewrite = func(*gram.Grammar, ...transform.Option) (*gram.Grammar, error)

// via returns the method that applies a transform, unless it is nil, and then build.
func via[P gram.Parser, O any](name string, first rewrite, build func(*gram.Grammar, ...O) (P, error), opts ...O) method {
	return method{name, func(g *gram.Grammar) (_ gram.Parser, err error) {
		if first != nil {
			if g, err = first(g); err != nil {
				return nil, err
			}
		}
		return build(g, opts...)
	}}
}

var everyMethod = []method{
	via("lr0", nil, lr.New, lr.Option(lr.LR0)),
	via("slr", nil, lr.New, lr.Option(lr.SLR)),
	via("lalr", nil, lr.New, lr.Option(lr.LALR)),
	via("ielr", nil, lr.New, lr.Option(lr.IELR)),
	via("canonical", nil, lr.New, lr.Option(lr.Canonical)),
	via("glr", nil, glr.New),
	via("ll1", transform.ToLL, ll.New),
	via("llk", nil, ll.New, ll.Lookahead(3)),
	via("backtrack", nil, ll.NewBacktracker),
	via("backtrack-toll", transform.ToLL, ll.NewBacktracker),
	via("opprec", nil, opprec.New),
	via("earley", transform.ExpandPrecedence, earley.New),
}

// A sample is a grammar, the methods that cannot take it, and what the rest make of
// some inputs: a tree, or the offset, expected set and message of an error.
type sample struct {
	name    string
	grammar *gram.Builder
	refused string
	inexact string // methods whose expected set is for one reading of a soft keyword
	opts    []gram.ParseOption
	cases   map[string]string
}

func (s sample) refuses(m method) bool { return slices.Contains(strings.Fields(s.refused), m.name) }

var everySample = []sample{
	{
		name: "brackets", grammar: base().Rule("S").Is("[", "S", "]").Or("N"),
		cases: map[string]string{
			"[[1]]": `(S "[" (S "[" (S "1") "]") "]")`,
			"":      `0 {N, "["} 1:1: unexpected end of input, expected N or "["`,
			"[1":    `2 {"]"} 1:3: unexpected end of input, expected "]"; missing "]" for the "[" at 1:1`,
			"1]":    `1 {$end} 1:2: unexpected "]", expected end of input`,
			"[?":    `1 {N, "["} 1:2: unexpected character "?"`,
		},
	},
	{
		name: "left recursion", grammar: base().Rule("E").Is(gram.Field("l", "E"), "/", gram.Field("r", "N")).As("div").Or("N"),
		refused: "llk backtrack",
		cases:   map[string]string{"8/4/2": `(E:div l=(E:div l=(E "8") "/" r="4") "/" r="2")`, "8//": "2 {N}"},
	},
	{
		name: "levels",
		grammar: base().Left("-").Left("*").Precedence("neg").Right("^").Collapse("E").
			Rule("E").Is("E", gram.OneOf("-", "*", "^"), "E").Or("-", "E").Prec("neg").Or("(", "E", ")").Or("N"),
		refused: "llk backtrack",
		cases: map[string]string{
			"-1*2":  `(E (E "-" "1") "*" "2")`,
			"-1^2":  `(E "-" (E "1" "^" "2"))`,
			"1-2-3": `(E (E "1" "-" "2") "-" "3")`,
			"1-2*3": `(E "1" "-" (E "2" "*" "3"))`,
			"1--2":  `(E "1" "-" (E "-" "2"))`,
			"2^-3":  `(E "2" "^" (E "-" "3"))`,
			"1*)":   `2 {"(", "-", N}`,
		},
	},
	{
		name: "non-associative", grammar: base().NonAssoc("~").Rule("E").Is("E", "~", "E").Or("N"),
		refused: "llk backtrack",
		cases:   map[string]string{"1~2": `(E (E "1") "~" (E "2"))`, "1~2~3": "3 {$end}"},
	},
	{
		name:    "unit productions",
		grammar: base().Rule("E").Is("E", "+", "T").Or("T").Rule("T").Is("T", "*", "F").Or("F").Rule("F").Is("(", "E", ")").Or("ID"),
		refused: "lr0 llk backtrack",
		cases:   map[string]string{"a+b*c": `(E (E (T (F "a"))) "+" (T (T (F "b")) "*" (F "c")))`, "a b": `2 {$end, "*", "+"}`},
	},
	{
		name:    "dangling else",
		grammar: base().Keywords("if", "else").Greedy("else").Rule("S").Is("if", "S", gram.Opt("else", "S")).Or("N"),
		refused: "earley", // it builds, but knows nothing of Greedy
		cases:   map[string]string{"if if 1 else 2": `(S "if" (S "if" (S "1") "else" (S "2")))`, "1 else": "2 {$end}"},
	},
	{
		name: "optional start", grammar: base().Keywords("pub").Rule("S").Is(gram.Opt("pub"), "ID", ":", "ID").Or("ID", "(", ")"),
		cases: map[string]string{"a:b": `(S "a" ":" "b")`, "pub a:b": `(S "pub" "a" ":" "b")`, "a()": `(S "a" "(" ")")`, "pub a(": `5 {":"}`},
	},
	{
		name: "trailing comma", grammar: base().Rule("S").Is("[", gram.Opt(gram.TrailingList("N", ",")), "]"),
		refused: "opprec",
		cases:   map[string]string{"[]": `(S "[" "]")`, "[1,2,]": `(S "[" "1" "," "2" "," "]")`, "[,]": `1 {N, "]"}`, "[1,,]": `3 {N, "]"}`},
	},
	{
		name: "late choice", grammar: base().Rule("S").Is(gram.Many("ID"), ":").Or(gram.Many("ID"), "="),
		refused: "llk",
		cases:   map[string]string{"a b c =": `(S "a" "b" "c" "=")`, ":": `(S ":")`, "a b": `3 {":", "=", ID}`},
	},
	{
		name:    "no ordered choice",
		grammar: testkit.Builder("S -> c A d", "A -> a | a b"), refused: "lr0",
		cases: map[string]string{"cabd": `(S "c" (A "a" "b") "d")`, "cad": `(S "c" (A "a") "d")`, "cab": `3 {"d"}`},
	},
	{
		name:    "LR(1) only",
		grammar: testkit.Builder("S -> get K ! | get V ? | put K ? | put V !", "K -> x", "V -> x"), refused: "lr0 slr lalr",
		cases: map[string]string{"put x !": `(S "put" (V "x") "!")`, "get x !": `(S "get" (K "x") "!")`, "put x": `5 {"!", "?"}`},
	},
	{
		name:    "not LR",
		grammar: testkit.Builder("P -> a P a | b P b | ε"), refused: "lr0 slr lalr ielr canonical ll1 llk opprec",
		cases: map[string]string{"abba": `(P "a" (P "b" (P) "b") "a")`, "ab": `2 {"a", "b"}`},
	},
	{
		name: "exact expected set", grammar: base().Rule("S").Is("V", ".").Or("<", "V", ">").Rule("V").Is("N"),
		cases: map[string]string{"<1": `2 {">"}`},
	},
	{
		name:    "empty rules",
		grammar: base().Rule("S").Is("A", "B", "A").Rule("A").Is(gram.Empty).Rule("B").Is(gram.Opt("N")), refused: "lr0 opprec",
		cases: map[string]string{"": "(S (A) (B) (A))", " 1 ": `(S (A) (B "1") (A))`, "1 2": "2 {$end}"},
	},
	{
		name:    "soft keyword",
		inexact: "backtrack backtrack-toll opprec earley",
		grammar: base().SoftKeywords("set").Rule("S").Is("ID", "!").Or("set", "ID", "=", "N"),
		cases:   map[string]string{"set set = 1": `(S "set" "set" "=" "1")`, "set !": `(S "set" "!")`, "set set = set": "10 {N}"},
	},
	{
		name:    "contextual token",
		grammar: base().Token("regexp", `/[a-z]*/`, lexer.Contextual()).Rule("E").Is("ID", "/", "E").Or("ID").Or("regexp"),
		refused: "lr0",
		cases:   map[string]string{"a/b/c": `(E "a" "/" (E "b" "/" (E "c")))`, "a//b/": `(E "a" "/" (E "/b/"))`},
	},
	{
		name:    "second start",
		grammar: base().Start("Set", "E").Rule("Set").Is("ID", "=", "E", ";").Rule("E").Is("(", gram.List("N", "+"), ")"),
		opts:    []gram.ParseOption{gram.From("E"), gram.Filename("f")},
		cases:   map[string]string{"(1+2)": `(E "(" "1" "+" "2" ")")`, "(1);": "3 {$end} f:1:4:"},
	},
	{
		name: "messages and mistakes",
		grammar: base().Rule("S").Is("<", "Pair", ">").Or("<", ">").Mistake("give a pair").
			Rule("Pair").Message("a pair is name:number").Is("ID", ":", "Value").Rule("Value").Is("N").Or("-", "N"),
		opts: []gram.ParseOption{gram.Recover(gram.Stop)},
		cases: map[string]string{
			"<a:->": `4 {N} 1:5: unexpected ">"; a pair is name:number`,
			"<a:1":  `4 {">"} 1:5: unexpected end of input, expected ">"`,
			"<>":    "0 {} 1:1: give a pair",
		},
	},
	{
		name: "error production", grammar: base().Rule("S").Is("[", "X", "]").Rule("X").Is("N").Or(gram.Error),
		opts:  []gram.ParseOption{gram.Recover(gram.Stop)},
		cases: map[string]string{"[1]": `(S "[" (X "1") "]")`, "[?]": "1 {N}", "[]": "1 {N}"},
	},
}

func TestEveryParser(t *testing.T) {
	for _, s := range everySample {
		g := s.grammar.MustBuild()
		for _, m := range everyMethod {
			t.Run(s.name+"/"+m.name, func(t *testing.T) {
				p, err := m.build(g)
				switch {
				case !s.refuses(m):
					require.NoError(t, err)
					s.check(t, g, p)
				case m.name == "earley":
					var errs []error
					for src := range s.cases {
						_, err := p.ParseString(src)
						errs = append(errs, err)
					}
					require.ErrorAs(t, errors.Join(errs...), new(*earley.AmbiguityError))
				default:
					require.Error(t, err)
				}
			})
		}
	}
}

func (s sample) check(t *testing.T, g *gram.Grammar, p gram.Parser) {
	exact, lex := verdict(testkit.Dump), must(lexer.New(g))
	for src, want := range s.cases {
		tree, err := p.ParseString(src, s.opts...)
		got := exact(tree, err)
		assert.True(t, strings.HasPrefix(got, want), "%q gives\n%s, not\n%s", src, got, want)
		if err == nil {
			testkit.CheckTree(t, tree, src)
		}
		var steps gram.Steps
		assert.Equal(t, got, exact(p.ParseReader(strings.NewReader(src), append(s.opts, gram.Trace(steps.Add))...)), "%q", src)
		if err != nil {
			continue
		}
		assert.Equal(t, "accept", steps[len(steps)-1].Action)
		if !strings.HasPrefix(s.name, "contextual") { // a lexer alone has no context
			assert.Equal(t, tree.String(), must(p.Parse(lex.ScanString(src), s.opts...)).String())
		}
	}
}

// Random sentences, and each with a token left out, reach what the cases do not.
func TestEveryParserAgreesOnSentences(t *testing.T) {
	exact := verdict(testkit.Dump)
	for _, s := range everySample {
		g, inputs := s.grammar.MustBuild(), []string{}
		gen := must(gramtest.NewGenerator(g))
		for i := range 20 {
			words := strings.Fields(must(gen.Next()).Text)
			if inputs = append(inputs, strings.Join(words, " ")); len(words) > 0 {
				inputs = append(inputs, strings.Join(slices.Delete(words, i%len(words), i%len(words)+1), " "))
			}
		}
		first := map[string]string{}
		for _, m := range everyMethod {
			if s.refuses(m) {
				continue
			}
			p := must(m.build(g))
			for _, src := range inputs {
				tree, err := p.ParseString(src, gram.Recover(gram.Stop))
				if got := exact(tree, err); first[src] == "" {
					first[src] = got
				} else if m.name != "opprec" && !slices.Contains(strings.Fields(s.inexact), m.name) || err == nil || first[src][0] == '(' {
					assert.Equal(t, first[src], got, "%s/%s on %q", s.name, m.name, src)
				}
			}
		}
	}
}

// wholeInput runs a test with each parser that builds nothing until the input ends.
func wholeInput(t *testing.T, test func(*testing.T, *gram.Grammar, gram.Parser)) {
	t.Helper()
	g := base().Rule("E").Is(gram.List("T", "+")).Rule("T").Is("[", "E", "]").Or("N").Sync("]").MustBuild()
	t.Run("backtrack", func(t *testing.T) { test(t, g, must(ll.NewBacktracker(g))) })
	t.Run("opprec", func(t *testing.T) { test(t, g, must(opprec.New(g))) })
	t.Run("earley", func(t *testing.T) { test(t, g, must(earley.New(g))) })
}

func TestWholeInputParsersRefuseRecovery(t *testing.T) {
	wholeInput(t, func(t *testing.T, _ *gram.Grammar, p gram.Parser) {
		for name, opt := range map[string]gram.ParseOption{
			"gram.Panic":   gram.Recover(gram.Panic),
			"gram.Repair":  gram.Recover(gram.Repair),
			"gram.OnError": gram.OnError(func(*gram.SyntaxError) gram.Fix { return gram.Fix{} }),
		} {
			_, err := p.ParseString("1", opt)
			assert.ErrorContains(t, err, name)
			assert.ErrorContains(t, err, "stops at the first error")
		}
		tree, err := p.ParseString("[+] + [+]") // though the grammar has Sync tokens
		assert.Nil(t, tree)
		assert.Len(t, syntaxErrors(t, err), 1)
	})
}

func TestWholeInputParsersTakeNoStackOfTheirOwn(t *testing.T) {
	testkit.Heavy(t)
	const n = 50_000
	brackets := func(depth int) string { return strings.Repeat("[", depth) + "1" + strings.Repeat("]", depth) }
	wholeInput(t, func(t *testing.T, _ *gram.Grammar, p gram.Parser) {
		assert.Equal(t, 4*n+2, count(must(p.ParseString(brackets(n))).Root()))
		assert.Equal(t, 3*n+2, count(must(p.ParseString("1"+strings.Repeat("+1", n), gram.MaxDepth(5))).Root()))
		must(p.ParseString(brackets(20), gram.MaxDepth(100)))
		_, err := p.ParseString(brackets(100), gram.MaxDepth(100))
		assert.ErrorIs(t, err, gram.ErrLimit)
		assert.ErrorContains(t, err, "gram.MaxDepth")

		cost := func(n int) float64 { return allocated(func() { must(p.ParseString("1" + strings.Repeat("+[1]", n))) }) }
		assert.Less(t, cost(5000), 25*cost(500))
	})
}

func TestWholeInputParsersStop(t *testing.T) {
	wholeInput(t, func(t *testing.T, g *gram.Grammar, p gram.Parser) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		calls := 0
		endless := scannerFunc(func() (gram.Token, error) {
			if calls++; calls == 1000 {
				cancel()
			}
			return gram.Token{Kind: symbol(g, "[")}, nil
		})
		_, err := p.Parse(endless, gram.Context(ctx))
		assert.ErrorIs(t, err, context.Canceled)
		assert.Less(t, calls, 2000)
		_, err = p.ParseString("1", gram.Context(ctx))
		assert.ErrorIs(t, err, context.Canceled)

		_, err = p.Parse(endless, gram.MaxTokens(1000))
		assert.ErrorContains(t, err, "gram.MaxTokens")
		must(p.ParseString("1+1", gram.MaxTokens(3)))
		_, err = p.Parse(scannerOf(gram.Token{Kind: symbol(testkit.Calc(), "+")}))
		assert.ErrorContains(t, err, "not a terminal of this grammar")
	})
}

func TestWholeInputParsersAreSafeToShare(t *testing.T) {
	wholeInput(t, func(t *testing.T, _ *gram.Grammar, p gram.Parser) {
		var wg sync.WaitGroup
		describe, results := verdict(testkit.Dump), make([]string, 64)
		input := func(i int) string { return fmt.Sprint("[1+[", i, "]]")[:3+i%5] }
		for i := range results {
			wg.Go(func() { results[i] = describe(p.ParseString(input(i) + "]")) })
		}
		wg.Wait()
		for i, got := range results {
			assert.Equal(t, describe(p.ParseString(input(i)+"]")), got)
		}
	})
}

// An action runs once, in its place, though a parser may try its alternative twice.
func TestEveryParserRunsActions(t *testing.T) {
	g := base().Rule("S").Is("E", ";").Or("E", "!").
		Rule("E").Is("(", gram.Field("l", "E"), "-", gram.Field("r", "E"), ")").As("sub").Or("N").MustBuild()
	var calls []int
	calc := eval.MustNew[int](g, eval.On("sub", func(x [2]int) (int, error) {
		calls = append(calls, x[0])
		return x[0] - x[1], nil
	}))
	for _, m := range everyMethod {
		if m.name != "llk" {
			calls = nil
			assert.Equal(t, 5, must(calc.ParseReader(must(m.build(g)), strings.NewReader("((9-2)-(3-1))!"))), m.name)
			assert.Equal(t, []int{9, 3, 7}, calls, m.name)
		}
	}
}

func TestEveryConstructorChecksItsGrammar(t *testing.T) {
	for _, m := range everyMethod {
		_, err := m.build(nil)
		assert.ErrorContains(t, err, "never built", m.name)
	}
	for _, p := range []gram.Parser{
		(*earley.Parser)(nil), new(earley.Parser), (*opprec.Parser)(nil), new(opprec.Parser), (*ll.Backtracker)(nil), new(ll.Backtracker),
	} {
		_, err := p.ParseString("")
		assert.ErrorContains(t, err, "never built")
	}
}
