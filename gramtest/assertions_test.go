package gramtest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

// A recorder is a gramtest.T that keeps its failures.
type recorder struct{ failures []string }

func (*recorder) Helper() {}

func (r *recorder) Errorf(format string, args ...any) {
	r.failures = append(r.failures, fmt.Sprintf(format, args...))
}

// fails requires that an assertion reports one failure, with the given parts.
func fails(t *testing.T, assertion func(gramtest.T) bool, parts ...string) {
	t.Helper()
	var r recorder
	require.False(t, assertion(&r))
	require.Len(t, r.failures, 1)
	for _, part := range parts {
		require.Contains(t, r.failures[0], part)
	}
}

func TestConflicts(t *testing.T) {
	const dangling = `shift/reduce on "else": S → "if" S | S → "if" S "else" S`
	g := testkit.Grammar("S -> if S | if S else S | x")
	table, clean := must(lr.NewTable(g)), must(ll.NewTable(testkit.JSON()))
	require.True(t, gramtest.NoConflicts(t, clean))
	require.True(t, gramtest.Conflicts(t, clean))
	require.True(t, gramtest.Conflicts(t, table, dangling))
	require.True(t, gramtest.Conflicts(t, table, strings.ReplaceAll(dangling, "→", " ->\n")))
	require.True(t, gramtest.Conflicts(t, must(ll.NewTable(g)), `FIRST/FIRST on "if": S → "if" S | S → "if" S "else" S`))

	fails(t, func(t gramtest.T) bool { return gramtest.NoConflicts(t, table) }, "the table has 1", "Greedy")
	fails(t, func(t gramtest.T) bool { return gramtest.Conflicts(t, table) }, "found but not wanted:\n\t`"+dangling+"`,")
	fails(t, func(t gramtest.T) bool { return gramtest.Conflicts(t, table, dangling, dangling) }, "wanted but not found:")
	fails(t, func(t gramtest.T) bool { return gramtest.NoConflicts(t, (*ll.Table)(nil)) }, "the table is nil")
	fails(t, func(t gramtest.T) bool { return gramtest.Conflicts(t, nil) }, "the table is nil")
}

func TestAcceptsAndRejectsAt(t *testing.T) {
	p := must(lr.New(testkit.Calc()))
	require.Equal(t, "add", gramtest.Accepts(t, p, "1+2").Root().Label())
	require.True(t, gramtest.RejectsAt(t, p, "1+)", 2, gram.Recover(gram.Repair)))

	rejects := func(p gram.Parser, src string) func(gramtest.T) bool {
		return func(t gramtest.T) bool { return gramtest.RejectsAt(t, p, src, 1) }
	}
	fails(t, func(t gramtest.T) bool { return gramtest.Accepts(t, p, "1+)") != nil }, `want "1+)" accepted`, "1 | 1+)\n    |   ^")
	fails(t, rejects(p, "1+)"), "at offset 1, but it was at offset 2", "^")
	fails(t, rejects(p, "1"), "it was accepted as\n(Expr \"1\")")
	fails(t, rejects(must(earley.New(testkit.Calc())), "1+2+3"), "no syntax error", "ambiguous")
	fails(t, rejects((*lr.Parser)(nil), ""), "the parser is nil")
}

func TestTreeEquals(t *testing.T) {
	p := must(lr.New(testkit.JSON()))
	require.True(t, gramtest.TreeEquals(t, p, `["a )"]`, `
		(Value
			(Array "[" "\"a )\"" "]" )
		)`))
	equals := func(src, want string) func(gramtest.T) bool {
		return func(t gramtest.T) bool { return gramtest.TreeEquals(t, p, src, want) }
	}
	fails(t, equals("[1]", `(Value (Array "[" "2" "]"))`), `
 got: (Value (Array "[" "1" "]"))
want: (Value (Array "[" "2" "]"))
                        ^`)
	fails(t, equals(`"a b"`, `(Value "\"a  b\"")`), "differs")
	fails(t, equals("1", `(Value "1"`), "want: (Value \"1\"\n                ^")
	fails(t, equals("[", ""), "accepted")
	long := "[" + strings.Repeat("1,", 100)
	fails(t, equals(long+"2]", must(p.ParseString(long+"3]")).String()), "got: … ", `"3" "]"))`)
}

func TestSameLanguage(t *testing.T) {
	same := func(a, b *gram.Grammar, length int) func(gramtest.T) bool {
		return func(t gramtest.T) bool { return gramtest.SameLanguage(t, a, b, length) }
	}
	comparisons := func(b *gram.Builder) *gram.Grammar {
		return b.Keywords("n").Rule("E").Is("E", "<", "E").Or("n").MustBuild()
	}
	chained, single := comparisons(gram.New().Left("<")), comparisons(gram.New().NonAssoc("<"))
	require.True(t, same(chained, single, 4)(t))
	require.True(t, same(single, must(transform.ToLL(single)), 6)(t))
	require.True(t, same(testkit.Calc(), must(transform.ToLL(testkit.Calc())), 4)(t))
	fails(t, same(chained, single, 5), `only the first grammar derives "n" "<" "n" "<" "n"`)
	fails(t, same(testkit.Grammar("S -> a"), testkit.Grammar("S -> a | ε"), 0), "only the second grammar derives the empty input")
	fails(t, same(testkit.Grammar("S -> a | T", "T -> a"), testkit.Grammar("S -> a | T a"), 2), `second grammar derives "T" "a"`)
	fails(t, same(nil, single, 1), "grammar is nil")
	fails(t, same(single, single, -1), "negative")

	starts := func(word string) *gram.Grammar {
		return gram.New().Keywords("a", "b").Start("S", "T").Rule("S").Is("a").Rule("T").Is(word).MustBuild()
	}
	from := func(rule string) func(gramtest.T) bool {
		return func(t gramtest.T) bool {
			return gramtest.SameLanguage(t, starts("a"), starts("b"), 1, gramtest.From(rule))
		}
	}
	require.True(t, from("S")(t))
	fails(t, from("T"), `only the first grammar derives "a"`)
	fails(t, from("U"), "not a start rule")
}

func TestSameLanguageAgreesWithBruteForce(t *testing.T) {
	alike := 0
	for seed := range 1500 {
		a, b := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...), testkit.Grammar(testkit.RandomRules(testkit.Rand(-1-seed))...)
		want := fmt.Sprint(testkit.Language(a, 3)) == fmt.Sprint(testkit.Language(b, 3))
		require.Equal(t, want, gramtest.SameLanguage(new(recorder), a, b, 3), "%v\n%v", a, b)
		if want {
			alike++
		}
	}
	require.Greater(t, alike, 20)
}

func TestSameLanguageIsBounded(t *testing.T) {
	testkit.Huge(t)
	g := testkit.Grammar("S -> S a | a")
	require.True(t, gramtest.SameLanguage(t, g, g, 100))
	fails(t, func(t gramtest.T) bool { return gramtest.SameLanguage(t, g, g, 1<<30) }, "limit exceeded", "use a length of 1413 at most")
}

func TestNoUnseenTokens(t *testing.T) {
	g := gram.New().Keywords("import", "public").Token("name", `[a-z]+`).Skip(` `).
		Rule("Import").Is("import", gram.Opt("public"), gram.Field("name", "name"), gram.Opt(";")).MustBuild()
	d := eval.MustNewDecoder[struct{ Name string }](g)
	require.True(t, gramtest.NoUnseenTokens(t, d, ";", `Import: "public"`))

	fails(t, func(t gramtest.T) bool { return gramtest.NoUnseenTokens(t, d, ";") }, "\tImport: \"public\"\nput each in a Field")
	fails(t, func(t gramtest.T) bool { return gramtest.NoUnseenTokens(t, d, ";", "public", "name") }, `["name"] name no unseen token`)
	fails(t, func(t gramtest.T) bool { return gramtest.NoUnseenTokens(t, nil) }, "is nil")
}

func TestUnambiguous(t *testing.T) {
	sums := func() *gram.Builder { return testkit.Builder("E -> E + E | ( E ) | n") }
	unambiguous := func(b *gram.Builder, n int, opts ...gramtest.Option) func(gramtest.T) bool {
		return func(t gramtest.T) bool { return gramtest.Unambiguous(t, b.MustBuild(), n, opts...) }
	}
	for _, b := range []*gram.Builder{
		sums().Left("+"),
		sums().Ordered(),
		testkit.Builder("P -> a P a | b P b | ε"),
		testkit.Builder("S -> A a | b", "A -> a A | ε").Greedy("a"),
	} {
		require.True(t, unambiguous(b, 100)(t))
	}
	fails(t, unambiguous(sums(), 100), "want no ambiguity", `E[n + n] "+" E[n]`, `E[n] "+" E[n + n]`)
	fails(t, unambiguous(testkit.Builder("S -> a | B", "B -> a"), 0), `"a" has more than one tree`)

	external := gram.New().Terminals("x").Rule("S").Is("S", "S").Or("x")
	fails(t, unambiguous(external, 50), "S[x x] S[x]")

	starts := testkit.Builder("S -> s", "E -> E E | n").Start("S", "E")
	require.True(t, unambiguous(starts, 50)(t))
	fails(t, unambiguous(starts, 50, gramtest.From("E")), "E matches it in more than one way")

	fails(t, unambiguous(testkit.Builder("S -> A a", "A -> a A | ε").Greedy("a"), 9), "nothing was checked")
	fails(t, unambiguous(testkit.Builder("S -> S | a"), 9), "cycle")
	fails(t, unambiguous(sums(), -1), "cannot be negative")
	fails(t, func(t gramtest.T) bool { return gramtest.Unambiguous(t, nil, 9) }, "never built")
}
