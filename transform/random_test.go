package transform_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/move"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

// randomGrammar takes turns among plain rules, rules with operators, and plain
// rules with actions, a second start and synchronizing tokens.
func randomGrammar(seed int) *gram.Grammar {
	switch r := testkit.Rand(seed); seed % 3 {
	case 0:
		return testkit.Grammar(testkit.RandomRules(r)...)
	case 1:
		return testkit.RandomGrammar(r)
	default:
		return withActions(r, testkit.Grammar(testkit.RandomRules(r)...))
	}
}

func withActions(r *rand.Rand, g *gram.Grammar) *gram.Grammar {
	b := gram.New().Skip(` `).Keywords("a", "b", "c").Sync("c").Start("S")
	for i, p := range g.Productions() {
		var body []any
		for _, s := range p.Body() {
			body = append(body, s.Name())
		}
		b.Rule(p.Rule().Name()).Is(slices.Insert(body, r.IntN(len(body)+1), any(gram.Action(fmt.Sprint(i))))...)
	}
	one := b.MustBuild()
	if two, err := b.Start(lastRule(g)).Build(); err == nil {
		return two
	}
	return one
}

// A diary records the tokens, actions and nodes of a parse, in order.
type diary struct {
	move.Discard
	strings.Builder
}

func (d *diary) Apply(b move.Batch) int {
	return b.Each(func(t token.Token) { fmt.Fprintf(&d.Builder, "[%d]", t.Start) }, func(op *cfg.Op) {
		if op.Code == cfg.Act {
			fmt.Fprintf(&d.Builder, "{%d}", op.Action)
		} else if op.Kind != cfg.NoKind {
			fmt.Fprintf(&d.Builder, "<%d>", op.Kind)
		}
	})
}

// reading returns all that a user can see of a parse of src.
func reading(p gram.Parser, src string, from gram.ParseOption) (string, error) {
	tree, err := p.ParseString(src, from, gram.Recover(gram.Stop))
	if err != nil {
		return "", err
	}
	var d diary
	var whole gram.ParseOption
	if _, ok := p.(*lr.Parser); ok {
		whole = gram.Trace(func(gram.Step) {}) // or it leaves out reductions that are sure to collapse
	}
	_, err = p.ParseString(src, from, gram.Recover(gram.Stop), public.Into(&d), whole)
	return testkit.Dump(tree) + " " + d.String(), err
}

// A verdict is what Earley makes of one input under the original grammar.
type verdict struct {
	src     string
	from    gram.ParseOption
	accepts bool
	reading string // empty unless there is exactly one
}

func earleyVerdicts(t *testing.T, g *gram.Grammar) (verdicts []verdict) {
	const length = 4
	p, err := earley.New(g)
	require.NoError(t, err)
	language := testkit.Language(g, length)
	for i, start := range g.Starts() {
		var visit func(src string, n int)
		visit = func(src string, n int) {
			v := verdict{src: src, from: gram.From(start.Name())}
			v.reading, err = reading(p, src, v.from)
			v.accepts = !isSyntaxError(err)
			if verdicts = append(verdicts, v); i == 0 && v.accepts != language[src] {
				t.Fatalf("Earley and brute force differ on %q in\n%v", src, g)
			}
			if n < length && (v.accepts || endsEarly(err)) {
				for _, next := range g.Terminals() {
					visit(strings.TrimSpace(src+" "+next.Name()), n+1)
				}
			}
		}
		visit("", 0)
	}
	return verdicts
}

// check requires the verdicts to hold for every parser that takes out.
func check(t *testing.T, verdicts []verdict, out *gram.Grammar, context func() string) {
	general, err := earley.New(out)
	require.NoError(t, err)
	parsers := []gram.Parser{general}
	if p, err := ll.New(out); err == nil {
		parsers = append(parsers, p)
	}
	if p, err := lr.New(out); err == nil {
		parsers = append(parsers, p)
	}
	for _, p := range parsers {
		for _, v := range verdicts {
			got, err := reading(p, v.src, v.from)
			if v.accepts == isSyntaxError(err) || v.reading != "" && got != v.reading {
				t.Fatalf("%s\n%T on %q:\nwant %v %s\ngot  %v %s", context(), p, v.src, v.accepts, v.reading, err, got)
			}
			if p != parsers[0] && !v.accepts {
				tree, _ := p.ParseString(v.src, v.from, gram.Recover(gram.Panic))
				require.NotNil(t, tree)
				testkit.CheckTree(t, tree, v.src)
			}
		}
	}
}

func TestEachTransformOnRandomGrammars(t *testing.T) {
	t.Parallel()
	for seed := range seeds(testkit.Size(30)) {
		g := randomGrammar(seed)
		verdicts := earleyVerdicts(t, g)
		for _, name := range transformNames {
			out := must(t, transforms[name], g)
			context := func() string { return fmt.Sprintf("seed %d, %s of\n%vis\n%v", seed, name, g, out) }
			if form := forms[name]; form != nil && !form(opaque.Get(out).TopDown()) {
				t.Fatal("the form is wrong: ", context())
			}
			if out != g {
				checkSymbols(t, g, out)
				check(t, verdicts, out, context)
			}
		}
	}
}

func TestChainsOnRandomGrammars(t *testing.T) {
	t.Parallel()
	checked := 0
	for seed := range seeds(120) {
		r, g := testkit.Rand(-seed), randomGrammar(seed)
		out, chain := g, ""
		for range 4 {
			name := transformNames[r.IntN(len(transformNames))]
			next, err := transforms[name](out, transform.MaxSize(20_000))
			if err != nil {
				require.ErrorIs(t, err, gram.ErrLimit)
			} else if len(next.Productions()) < 200 {
				out, chain = next, chain+" "+name
			}
		}
		if out != g {
			checked++
			checkSymbols(t, g, out)
			check(t, earleyVerdicts(t, g), out, func() string { return fmt.Sprintf("seed %d,%s of\n%vis\n%v", seed, chain, g, out) })
			detached := must(t, transform.Detach, out)
			require.Equal(t, out.String(), detached.String())
			require.Equal(t, testkit.Language(g, 3), testkit.Language(detached, 3))
		}
	}
	assert.Greater(t, checked, 80)
}

// checkSymbols requires that terminals and starts are the same values, and that
// each name means one thing.
func checkSymbols(t *testing.T, g, out *gram.Grammar) {
	require.True(t, slices.Equal(g.Terminals(), out.Terminals()) && slices.Equal(g.Starts(), out.Starts()))
	for _, rule := range out.Rules() {
		if found, _ := out.Lookup(rule.Name()); found != rule || strings.Contains(rule.Name(), "(") {
			t.Fatalf("bad name %v in\n%v", rule, out)
		}
	}
}

// forms says what each transform promises of its result.
var forms = map[string]func(*cfg.BNF) bool{
	"RemoveUseless": func(b *cfg.BNF) bool { return b.Trimmed() == b },
	"RemoveEmpty":   everyBody(func(_ *cfg.BNF, body []cfg.Sym) bool { return len(body) > 0 }),
	"RemoveCycles":  acyclic,
	"RemoveUnits": func(b *cfg.BNF) bool {
		return acyclic(b) && !slices.ContainsFunc(b.Prods, func(p *cfg.Prod) bool { return len(p.Body) == 1 && !b.IsTerminal(p.Body[0]) })
	},
	"RemoveLeftRecursion": func(b *cfg.BNF) bool { return graph.Cyclic(b.LeftCorners(b.Nullable())) == nil },
	"LeftFactor": func(b *cfg.BNF) bool {
		seen := map[[2]cfg.Sym]bool{}
		return !slices.ContainsFunc(b.Prods, func(p *cfg.Prod) bool {
			if len(p.Body) == 0 {
				return false
			}
			twice := seen[[2]cfg.Sym{p.Rule, p.Body[0]}]
			seen[[2]cfg.Sym{p.Rule, p.Body[0]}] = true
			return twice
		})
	},
	"ToChomsky": everyBody(func(b *cfg.BNF, body []cfg.Sym) bool {
		return len(body) == 1 && b.IsTerminal(body[0]) || len(body) == 2 && !slices.ContainsFunc(body, b.IsTerminal)
	}),
	"ToGreibach": everyBody(func(b *cfg.BNF, body []cfg.Sym) bool {
		return len(body) > 0 && b.IsTerminal(body[0]) && !slices.ContainsFunc(body[1:], b.IsTerminal)
	}),
}

func acyclic(b *cfg.BNF) bool { return graph.Cyclic(b.Units(b.Nullable())) == nil }

// everyBody exempts the empty production of a start rule that stands in no body.
func everyBody(ok func(*cfg.BNF, []cfg.Sym) bool) func(*cfg.BNF) bool {
	return func(b *cfg.BNF) bool {
		return !slices.ContainsFunc(b.Prods, func(p *cfg.Prod) bool {
			return !ok(b, p.Body) && (len(p.Body) > 0 || !slices.Contains(b.Starts, p.Rule) || b.Uses(p.Rule))
		})
	}
}
