package conflict_test

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

func TestGreedyIsNotAdvisedIfItLosesASentence(t *testing.T) {
	g := words().Rule("Copy").Is("From", "To").Rule("From").Is(gram.Some("ID")).Rule("To").Is(gram.Some("ID")).MustBuild()
	for _, build := range []family{bottomUp(), topDown(), transformed} {
		text := prose(t, build(g))
		assert.NotContains(t, text, "Greedy")
		assert.Contains(t, text, "it would reject the sentence ID ID.")
		assert.Contains(t, text, "package glr")
	}
}

func TestYaccIsAdvisedLevelsForGreedy(t *testing.T) {
	report := func(src string) string {
		g, err := notation.ParseYacc("g.y", "%token ID\n%%\n"+src)
		require.NoError(t, err)
		return prose(t, bottomUp()(g))
	}
	assert.Contains(t, report(`s: 'i' s | 'i' s 'e' s | 'i' s 'f' s | ID;`), `give "e" and "f" a higher level than s → "i" s`)
	assert.Contains(t, report(`s: a a; a: ID | ID a;`), "it would reject the sentence ID ID.")
}

func TestLevelsThatLoseASentence(t *testing.T) {
	assert.NotContains(t, prose(t, bottomUp()(testkit.Grammar("E -> E + E | n"))), "reject")
	g := testkit.Grammar("E -> E + E | - E | - E + x | n")
	assert.Contains(t, prose(t, bottomUp()(g)), `the parser would reject the sentence "-" "n" "+" "x".`)
}

func TestReportLeavesOutFields(t *testing.T) {
	g := words().Rule("S").
		Is(gram.Field("keys", gram.Many(gram.Field("key", "ID"))), gram.OneOf(gram.Field("pair", ":", "N"), "!")).
		Or(gram.Field("keys", gram.Many(gram.Field("key", "ID"))), "=").
		Or("(", "E").
		Rule("E").Is(gram.Field("left", "E"), "+", gram.Field("right", "E")).Or("N").MustBuild()
	assert.Contains(t, prose(t, bottomUp()(g)), `E → E "+" E`)
	assert.Contains(t, prose(t, topDown()(g)), `S → Many(ID) OneOf(Seq(":", N), "!")`)
	for _, build := range []family{bottomUp(), topDown(), transformed} {
		var conflicts *gram.ConflictError
		require.ErrorAs(t, build(g), &conflicts)
		assert.NotContains(t, conflicts.Error()+conflicts.Conflicts[0].String(), "Field")
	}
}

func TestTrailingListIsAdvised(t *testing.T) {
	for src, families := range map[string][]family{
		`S = "[" items:%list(N, ",") ","? "]"`:               {topDown()},
		`S = "[" (N ("," N)* ","?)? "]"`:                     {topDown()},
		`S = "[" L ","? "]"` + "\n" + `L = %list(x:N, ",")`:  {topDown(), bottomUp()},
		`S = "[" l:L ","? "]"` + "\n" + `L = "=" N ("," N)*`: {topDown(), bottomUp()},
	} {
		g := notation.MustParse("g.gram", "%token N `1`\n"+src)
		for _, build := range families {
			text := prose(t, build(g))
			assert.Contains(t, text, `a TrailingList, %trailinglist(N, ",")`, src)
			assert.NotContains(t, text, "reject", src)
		}
	}
	lone := words().Rule("S").Is("[", gram.Opt("L"), gram.Opt(","), "]").Rule("L").Is(gram.List("N", ",")).MustBuild()
	assert.Contains(t, prose(t, bottomUp()(lone)),
		`TrailingList(N, ",") and remove the optional "," after it. The parser would then reject the sentence "[" "," "]".`)
	variadic := words().Rule("S").Is(gram.List("N", ","), gram.Opt(",", "...")).MustBuild()
	text := prose(t, topDown()(variadic))
	assert.NotContains(t, text, "TrailingList")
	assert.Contains(t, text, "ll.Lookahead(2)")
}

func TestOnlyWhatWorksIsAdvised(t *testing.T) {
	// No fixed lookahead tells K from V.
	g := testkit.Grammar("S -> K L ! | V L ?", "K -> x", "V -> x", "L -> ( L ) | y")
	text := prose(t, topDown()(g))
	assert.NotContains(t, text, "ll.Lookahead")
	assert.NotContains(t, text, "Package lr")
	assert.Contains(t, text, "Package glr")

	text = prose(t, topDown()(testkit.Grammar("S -> a A | a B", "A -> ( A ) | x", "B -> ( B ] | y")))
	assert.NotContains(t, text, "Factor out")
	assert.NotContains(t, text, "ToLL")
	assert.Contains(t, text, "Package lr")

	text = prose(t, topDown()(testkit.Grammar("S -> S a P | x", "P -> a P a | S S")))
	assert.NotContains(t, text, "Pass the grammar")
	assert.Contains(t, text, "transform.ToLL alone is not enough")

	text = prose(t, bottomUp()(testkit.Grammar("S -> a S a | a")))
	assert.NotContains(t, text, "Write the alternatives")
	assert.Contains(t, text, "Package glr")
}

var (
	advisedGreedy    = regexp.MustCompile(`declare Greedy\(([^)]*)\)`)
	advisedLookahead = regexp.MustCompile(`ll\.Lookahead\((\d+)\)`)
	rejectedSentence = regexp.MustCompile(`cannot always go on when (.*) comes next: it would reject (?:the sentence ([^.]*)|the empty input)`)
	quoted           = regexp.MustCompile(`\b[a-d]\b`)
)

// Where a grammar's conflicts have one cause, the advice is followed, and the
// result is compared with the language by brute force.
func TestAdviceOnRandomGrammars(t *testing.T) {
	type build func(*gram.Grammar) (gram.Parser, error)
	greedy, lost, lookahead, toLL := 0, 0, 0, 0
	for seed := range seeds * 4 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		for _, newParser := range []build{
			func(g *gram.Grammar) (gram.Parser, error) { return lr.New(g) },
			func(g *gram.Grammar) (gram.Parser, error) { return ll.New(g) },
		} {
			_, err := newParser(g)
			conflicts, _ := errors.AsType[*gram.ConflictError](err)
			groups := conflicts.Groups()
			if len(groups) != 1 {
				continue
			}
			fix := groups[0].Cure()
			withGreedy := func(terminals string) gram.Parser {
				p, err := newParser(g.Extend().Greedy(quoted.FindAllString(strings.ReplaceAll(terminals, `"`, " "), -1)...).MustBuild())
				require.NoError(t, err, "%v%s", g, fix)
				return p
			}
			if m := advisedGreedy.FindStringSubmatch(fix); m != nil && !strings.Contains(fix, "ToLL") {
				greedy++
				p := withGreedy(m[1])
				for src := range testkit.Language(g, 6) {
					_, err := p.ParseString(src)
					require.NoError(t, err, "%q in\n%v%s", src, g, fix)
				}
			}
			if m := rejectedSentence.FindStringSubmatch(fix); m != nil {
				lost++
				src := strings.ReplaceAll(m[2], `"`, "")
				_, err := withGreedy(m[1]).ParseString(src)
				require.Error(t, err, "%v%s", g, fix)
				if n := len(strings.Fields(src)); n <= 7 {
					require.True(t, testkit.Language(g, n)[src], "%v%s", g, fix)
				}
			}
			if strings.Contains(fix, "Pass the grammar through transform.ToLL") && !strings.Contains(fix, "Give the operators") {
				toLL++
				require.NoError(t, transformed(g), "%v%s", g, fix)
			}
			if m := advisedLookahead.FindStringSubmatch(fix); m != nil {
				lookahead++
				k, _ := strconv.Atoi(m[1])
				_, err := ll.New(g, ll.Lookahead(k))
				require.NoError(t, err, "%v%s", g, fix)
			}
		}
	}
	t.Log(greedy, lost, lookahead, toLL)
	assert.Positive(t, min(greedy, lost, lookahead, toLL))
}
