package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// randomGrammar alternates between plain rules and rules with operators.
func randomGrammar(seed int) *gram.Grammar {
	if seed%2 == 0 {
		return testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
	}
	return testkit.RandomGrammar(testkit.Rand(seed))
}

// buildable returns those of the LR, LL(1) and LL(3) parsers that g has.
func buildable(g *gram.Grammar) map[string]deterministic {
	parsers := map[string]deterministic{}
	if p, err := lr.New(g); err == nil {
		parsers["lr"] = p
	}
	if p, err := ll.New(g); err == nil {
		parsers["ll"] = p
	} else if p, err := ll.New(g, ll.Lookahead(3)); err == nil {
		parsers["llk"] = p
	}
	return parsers
}

func TestParsersAgreeOnRandomGrammars(t *testing.T) {
	built := map[string]int{}
	for seed := range testkit.Size(900) {
		g := randomGrammar(seed)
		parsers := buildable(g)
		if len(parsers) == 0 {
			continue
		}
		language, describe := testkit.Language(g, 4), verdict(testkit.Dump)
		for src := range testkit.Inputs(g, 4) {
			var first string
			for name, p := range parsers {
				tree, err := p.ParseString(src)
				if language[src] != (err == nil) {
					t.Fatalf("%s on %q: %v\n%v", name, src, err, g)
				}
				got := describe(tree, err)
				if err == nil {
					testkit.CheckTree(t, tree, src)
					require.Equal(t, got, describe(p.ParseString(src, careful)), "%s on %q\n%v", name, src, g)
				}
				if first == "" {
					first = got
				}
				require.Equal(t, first, got, "%s on %q\n%v", name, src, g)
			}
		}
		for name := range parsers {
			built[name]++
		}
	}
	require.Greater(t, min(built["lr"], built["ll"], built["llk"]), testkit.Size(25), built)
}

func TestExpectedSetsAreExact(t *testing.T) {
	for seed := range 500 {
		g := randomGrammar(seed)
		parsers := buildable(g)
		if len(parsers) == 0 {
			continue
		}
		prefixes := map[string]bool{}
		for sentence := range testkit.Beginnings(g, 4) {
			words := append(strings.Fields(sentence), "$end")
			for n := range words {
				prefixes[strings.Join(words[:n+1], " ")] = true
			}
		}
		for src := range testkit.Inputs(g, 3) {
			for name, p := range parsers {
				_, err := p.ParseString(src)
				if err == nil {
					continue
				}
				e := syntaxErrors(t, err)[0]
				for _, next := range append(g.Terminals(), symbol(g, "$end")) {
					viable := prefixes[strings.Join(append(strings.Fields(src[:e.Pos.Offset]), next.Name()), " ")]
					if viable != e.Expected.Has(next.Name()) {
						t.Fatalf("%s on %q: %v, but %v viable is %v\n%v", name, src, e.Expected, next, viable, g)
					}
				}
				require.False(t, e.Expected.Has(e.Found.Kind.Name()))
			}
		}
	}
}

func TestHotLoopsResolveSoftKeywordsAsMachinesDo(t *testing.T) {
	accepted := 0
	for seed := range 400 {
		b := gram.New().Skip(` `).SoftKeywords("a", "b").Token("c", `[a-c]`)
		for _, rule := range testkit.RandomRules(testkit.Rand(seed)) {
			name, bodies, _ := strings.Cut(rule, " -> ")
			for body := range strings.SplitSeq(strings.ReplaceAll(bodies, "ε", ""), "|") {
				b.Rule(name).Is(strings.Fields(body))
			}
		}
		g := b.MustBuild()
		kinds := verdict(func(tree *gram.Tree) (names string) {
			for n := range tree.Root().Descendants() {
				names += n.Name()
			}
			return names + tree.String()
		})
		for name, p := range buildable(g) {
			for src := range testkit.Inputs(g, 3) {
				tree, err := p.ParseString(src)
				require.Equal(t, kinds(p.ParseString(src, careful)), kinds(tree, err), "%s on %q\n%v", name, src, g)
				if err == nil {
					accepted++
				}
			}
		}
	}
	require.Greater(t, accepted, 500)
}

func TestCallersScannerGivesTheSameResult(t *testing.T) {
	for seed := range 200 {
		g := randomGrammar(seed)
		lex, describe := must(lexer.New(g)), verdict(testkit.Dump)
		for name, p := range buildable(g) {
			for src := range testkit.Inputs(g, 3) {
				want := describe(p.ParseString(src))
				require.Equal(t, want, describe(p.Parse(lex.ScanString(src))), "%s on %q\n%v", name, src, g)
			}
		}
	}
}

// recoveringGrammar has random Sync tokens and error productions.
func recoveringGrammar(seed int) *gram.Grammar {
	r := testkit.Rand(seed)
	if seed%3 == 0 {
		return testkit.RandomGrammar(r)
	}
	rules := testkit.RandomRules(r)
	if i := r.IntN(len(rules)); r.IntN(2) == 0 {
		rules[i] += []string{" | error", " | error b", " | c error a", " | ( error )"}[r.IntN(4)]
	}
	rules[r.IntN(len(rules))] += []string{"", " | ( S )"}[r.IntN(2)]
	b := testkit.Builder(rules...)
	for _, terminal := range b.MustBuild().Terminals() {
		if r.IntN(3) == 0 {
			b.Sync(terminal.Name())
		}
	}
	return b.MustBuild()
}

func randomText(seed int, g *gram.Grammar) string {
	r, words := testkit.Rand(seed), []string{"?"}
	for _, terminal := range g.Terminals() {
		words = append(words, terminal.Name(), terminal.Name())
	}
	var b strings.Builder
	for range r.IntN(12) {
		b.WriteString(words[r.IntN(len(words))] + " ")
	}
	return b.String()
}

// checkRecovery holds a parser to what every recovery promises.
func checkRecovery(t *testing.T, p gram.Parser, src string, opts ...gram.ParseOption) {
	t.Helper()
	_, stopped := p.ParseString(src, append(opts, gram.Recover(gram.Stop))...)
	for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
		opts := append(slices.Clip(opts), gram.Recover(mode), gram.RepairBudget(2000))
		tree, err := p.ParseString(src, opts...)
		require.NotNil(t, tree, "%q: %v", src, err)
		testkit.CheckTree(t, tree, src)
		if stopped == nil {
			require.NoError(t, err)
			continue
		}
		errs := syntaxErrors(t, err)
		require.Equal(t, withoutHint(syntaxErrors(t, stopped)[0]), withoutHint(errs[0]))
		again, errAgain := p.ParseString(src, opts...)
		require.Equal(t, testkit.Dump(tree)+gram.Render(err, src), testkit.Dump(again)+gram.Render(errAgain, src))
		if !slices.ContainsFunc(errs, func(e *gram.SyntaxError) bool { return e.Repair == nil }) && err.Error() == errs.Error() {
			_, err := p.ParseString(applied(src, errs), gram.Recover(gram.Stop))
			require.NoError(t, err, "%q repaired to %q", src, applied(src, errs))
		}
	}
}

// withoutHint leaves out the end of a message, which agrees with the repair if there is one.
func withoutHint(e *gram.SyntaxError) string {
	msg, _, _ := strings.Cut(e.Error(), "; ")
	return fmt.Sprint(msg, e.Found, e.Expected)
}

func TestRecoveryEndsAndCoversAnyInput(t *testing.T) {
	for seed := range testkit.Size(700) {
		g := recoveringGrammar(seed)
		for name, p := range buildable(g) {
			t.Run(name, func(t *testing.T) {
				defer func() {
					if t.Failed() {
						t.Logf("seed %d\n%v", seed, g)
					}
				}()
				for i := range 12 {
					checkRecovery(t, p, randomText(seed*100+i, g), gram.MaxErrors(1+i), gram.Trace(func(gram.Step) {}))
				}
			})
			if t.Failed() {
				return
			}
		}
	}
}

func TestBatchesPlaceLayoutAsSingleTokensDo(t *testing.T) {
	g := base().Skip(`#`, lexer.LineComment()).Indentation("NL", "IN", "OUT").
		Rule("File").Is(gram.Many("Line")).
		Rule("Line").Is("Mark", "ID", "NL", gram.Opt("Block"), "Mark").
		Rule("Block").Is("IN", gram.Some("Line"), "OUT").
		Rule("Mark").Is().
		MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		for seed := range testkit.Size(100) {
			r, depth, src := testkit.Rand(seed), 0, ""
			for range r.IntN(400) {
				src += strings.Repeat(" ", depth) + []string{"a\n", "bc # d\r\n", "e\n\n"}[r.IntN(3)]
				if depth++; r.IntN(1+seed*3) == 0 {
					depth = r.IntN(depth)
				}
			}
			src = strings.TrimSuffix(src, []string{"", "\n"}[seed%2])
			tree := must(p.ParseString(src))
			testkit.CheckTree(t, tree, src)
			require.Equal(t, testkit.Dump(must(p.ParseString(src, careful))), testkit.Dump(tree))
		}
	})
}
