package notation_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// A realGrammar is a yacc file of the corpus with Bison's figures for it.
type realGrammar struct {
	name    string
	grammar *gram.Grammar
	figures map[string]int
}

func realGrammars(t *testing.T) []realGrammar {
	t.Helper()
	lines := strings.Split(strings.TrimSpace(testkit.Read(t, testkit.Corpus(t, "yacc", "expected.tsv"))), "\n")
	var all []realGrammar
	for _, line := range lines[1:] {
		cells := strings.Fields(line)
		g, err := notation.ParseYacc(cells[0]+".y", testkit.Read(t, testkit.Corpus(t, "yacc", cells[0]+".y")))
		require.NoError(t, err)
		figures := map[string]int{}
		for i, column := range strings.Fields(lines[0]) {
			figures[column], _ = strconv.Atoi(cells[i])
		}
		all = append(all, realGrammar{cells[0], g, figures})
	}
	return all
}

func TestYaccCorpusCounts(t *testing.T) {
	for _, r := range realGrammars(t) {
		assert.Len(t, r.grammar.Terminals(), r.figures["terminals"], r.name)
		assert.Len(t, r.grammar.Rules(), r.figures["nonterminals"], r.name)
		assert.Len(t, r.grammar.Productions(), r.figures["rules"], r.name)
	}
}

// bisonExamples returns the grammars that Debian's bison package installs.
func bisonExamples(t *testing.T) []string {
	t.Helper()
	var files []string
	_ = filepath.WalkDir("/usr/share/doc/bison/examples", func(path string, _ fs.DirEntry, _ error) error {
		if ext := filepath.Ext(path); ext == ".y" || ext == ".yy" {
			files = append(files, path)
		}
		return nil
	})
	if len(files) == 0 {
		t.Skip("the examples of Debian's bison package are not installed")
	}
	return files
}

func TestBisonExamplesAreRead(t *testing.T) {
	for _, file := range bisonExamples(t) {
		g, err := notation.ParseYacc(file, testkit.Read(t, file))
		require.NoError(t, err)
		roundTrip(t, g)
	}
}

func TestYaccAsItIsFound(t *testing.T) {
	readYacc.rules(t, map[string]string{
		"%token A, B\n%%\ns: A t\nt: B | %empty | error ; | ;":                                     "s → A t\nt → B | ε | error | ε",
		"%token <std::map<a,b>> A 300 \"a\" B _(\"b\")\n%%\ns: \"a\" \"b\" \"c\"":                  `s → A B "c"`,
		"%left \"+\"\n%token PLUS \"+\"\n%%\ns: \"+\" '+' PLUS":                                    `s → PLUS "+" PLUS`,
		"%token a\n%%\ns: a 'a' \"a\" 's' . '.'; .: '\\n' '\\'' '\\101' '\\x42'":                   "s → a 'a' \"a\" 's' . '.'\n. → \"\\n\" \"'\" \"A\" \"B\"",
		"%%\ns: 'a' { x } 'b' <t>{ y }[m] { z }":                                                   "$@1 → ε\n$@2 → ε\ns → \"a\" $@1 \"b\" $@2",
		"%%\ns[out]: s[left] 'a' | 'b' t[x] : 'c'":                                                 "s → Field(\"left\", s) \"a\" | \"b\"\nt → \"c\"",
		"%%\ntoken: left prec ; left: ; prec: 'a' %prec X %dprec 1 %merge <f>":                     "token → left prec\nleft → ε\nprec → \"a\"",
		"%token END 0 \"end\"\n%%\ns: 'a' END | \"end\"":                                           `s → "a" | ε`,
		"%token END 0\n%%\ns: e e; e: ';' | END":                                                   "s → e e\ne → \";\" | END",
		"%{ \"%}\" %}\n%union { int a; }\n%nterm <a> s\n%new-thing x = {y}\n%%\ns: = {}\n%%\n{ ' ": "s → ε",
		"%%\n%token A; s: A %left B; t: B YYerror":                                                 "s → A\nt → B error",
		"%term A\n%binary B\n%left error\n%%\ns: A B":                                              "s → A B",
	})
}

func TestBracesInsideCode(t *testing.T) {
	for _, code := range []string{
		`{ {} }`, `"}"`, `"\"}"`, `'}'`, `'\''`, `'"' "}"`, "`}\n\"`", `/* } ' */`, "// } '\n", `R"x(})")x"`,
		`1'000 + '}'`, "\n#error don't\n", "\"a\\\n}\"", "\"\"\"\n}\"\"\"", `'é'`, "%%",
	} {
		g := readYacc.must(t, "%%\ns: 'a' { "+code+" } | 'b'")
		assert.Equal(t, "s → \"a\" | \"b\"\n", g.String(), code)
	}
}

func TestMistakesInYacc(t *testing.T) {
	readYacc.refuses(t, map[string]string{
		"":                              "1:1: unexpected end of file, expected a declaration, or %% before the rules",
		"s: 'a'":                        "1:1: unexpected s, expected a declaration",
		"%%\n":                          "2:1: unexpected end of file, expected a rule",
		"%%\ns: 'a' { {}":               "2:8: this block of code is not closed",
		"%{ a":                          "1:1: this block of code is not closed",
		"%%\ns: /* a":                   "2:4: this comment is not closed",
		"%%\ns: 'a\n'":                  "2:4: this literal is not closed",
		"%token <a":                     "1:8: this type tag is not closed",
		"%%\ns: 'a' ; 'b'":              "2:10: unexpected 'b', expected the name of a rule",
		"%%\ns: 'a' * ":                 `2:8: unexpected "*"`,
		"%token NAME\n%%\ns: NAEM":      "3:4: NAEM is not a token and has no rules; did you mean NAME?",
		"%token s\n%%\ns: ;":            "1:8: s is used as a token here, but has rules",
		"%start t\n%%\ns: ;":            "1:8: the start symbol t has no rules",
		"%%\nerror: ;":                  "2:1: error is yacc's own token",
		"%expect x":                     "1:9: unexpected x, expected a number",
		"%%\ns: %prec ;":                `2:10: unexpected ";", expected a token after %prec`,
		"%left A\n%left A\n%%\ns: A":    `2:1: "A" already has the level`,
		"%%\ns: 'a' %prec A %prec B ; ": "2:16: this alternative already has a %prec",
	})
}

func TestYaccDeclarations(t *testing.T) {
	var expected [2]int
	g := readYacc.must(t, "%expect 2\n%expect-rr 1\n%start t\n%token N \"number\"\n%precedence P\n%%\ns: ; t: N %prec Q",
		notation.OnExpect(func(sr, rr int) { expected = [2]int{sr, rr} }))
	assert.Equal(t, [2]int{2, 1}, expected)
	assert.Equal(t, "%gram 1\n\n%terminals N P Q\n\n%precedence P\n%start t\n%display N \"number\"\n\ns = ε\nt = N %prec Q\n", roundTrip(t, g))
	assert.Equal(t, "g:7:9", g.Productions()[1].Pos().String())

	const sum = "%left '+'\n%%\ne: e '+' e | 'n'"
	assert.Zero(t, lalr(t, readYacc.must(t, sum)).ShiftReduce)
	assert.Equal(t, 1, lalr(t, readYacc.must(t, "%no-default-prec\n"+sum)).ShiftReduce)
}

func TestLRType(t *testing.T) {
	for line, want := range map[string]lr.Method{
		"": 0, "%define lr.type ielr": lr.IELR, `%define lr.type "lalr"`: lr.LALR, "%define lr.type { canonical-lr }": lr.Canonical,
	} {
		var got lr.Method
		readYacc.must(t, line+"\n%%\ns: 'a'", notation.OnLRType(func(m lr.Method) { got = m }))
		assert.Equal(t, want, got, line)
	}
}

func TestNoDefaultPrecAddsNoTerminal(t *testing.T) {
	g := readYacc.must(t, "%left '+'\n%%\ne: e '+' e | 'n' %no-default-prec")
	assert.Len(t, g.Terminals(), 2)
	assert.Equal(t, 1, lalr(t, readGram.must(t, roundTrip(t, g))).ShiftReduce)
}

// The figures are those of Bison 3.8.2.
func TestEndTokenCompetesWithTheEndOfInput(t *testing.T) {
	for rules, want := range map[string][2]int{
		"%%\ns: e; e: 'a' END | 'a'":                       {1, 0},
		"%%\ns: 'a' END | 'a'":                             {1, 0},
		"%left 'a'\n%left END\n%%\ns: e; e: 'a' END | 'a'": {0, 0},
		"%%\ns: e; e: x END | y; x: 'a'; y: 'a'":           {0, 1},
		"%%\ns: e; e: x | y | 'b' END; x: 'a'; y: 'a'":     {0, 1},
		"%%\ns: e | s e; e: 'a' ';' | 'a' END":             {0, 0},
	} {
		g := readYacc.must(t, "%token END 0\n"+rules)
		got := lalr(t, g)
		assert.Equal(t, want, [2]int{got.ShiftReduce, got.ReduceReduce}, rules)
		if _, err := lr.New(g); want != [2]int{} {
			assert.ErrorContains(t, err, "END", rules)
		}
	}
}

func lalr(t testing.TB, g *gram.Grammar) testkit.Figures {
	t.Helper()
	table, err := lr.NewTable(g, lr.LALR)
	require.NoError(t, err)
	kinds := map[gram.ConflictKind]int{}
	for _, c := range table.Conflicts() {
		kinds[c.Kind]++
	}
	return testkit.Figures{States: table.NumStates(), ShiftReduce: kinds[gram.ShiftReduce], ReduceReduce: kinds[gram.ReduceReduce]}
}

// bison returns Bison's figures for what FormatYacc makes of g, less its extra state.
func bison(t *testing.T, g *gram.Grammar) testkit.Figures {
	t.Helper()
	if _, err := exec.LookPath("bison"); err != nil {
		t.Skip("bison is not installed")
	}
	text, err := notation.FormatYacc(g)
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "g.y"), []byte(text), 0o600))
	cmd := exec.CommandContext(t.Context(), "bison", "-Dlr.keep-unreachable-state=true", "g.y")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "LC_ALL=C")
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	report := string(out) + testkit.Read(t, filepath.Join(dir, "g.tab.c"))
	find := func(pattern string) (n int) {
		if m := regexp.MustCompile(pattern).FindStringSubmatch(report); m != nil {
			n, _ = strconv.Atoi(m[1])
		}
		return n
	}
	return testkit.Figures{
		States:       find(`define YYNSTATES +(\d+)`) - 1,
		ShiftReduce:  find(`warning: (\d+) shift/reduce`),
		ReduceReduce: find(`warning: (\d+) reduce/reduce`),
	}
}

func TestBisonCountsOurYaccAlike(t *testing.T) {
	t.Run("operators", func(t *testing.T) {
		for _, g := range []*gram.Grammar{testkit.Calc(), testkit.JSON(), readGram.must(t, `S = "a"+ ":" | "a" ":" "x"`)} {
			assert.Equal(t, lalr(t, g), bison(t, g))
		}
	})
	t.Run("awkward names", func(t *testing.T) {
		for seed := range 10 {
			g := awkwardGrammar(testkit.Rand(seed))
			assert.Equal(t, lalr(t, g).States, bison(t, g).States, seed)
		}
	})
	t.Run("textbook", func(t *testing.T) {
		t.Parallel()
		for _, c := range testkit.Textbook(t) {
			assert.Equal(t, c.LALR, bison(t, testkit.Grammar(c.Rules...)), c.Name)
		}
	})
	t.Run("real", func(t *testing.T) {
		t.Parallel()
		for _, r := range realGrammars(t) {
			want := testkit.Figures{States: r.figures["lalr_states"] - 1, ShiftReduce: r.figures["lalr_sr"], ReduceReduce: r.figures["lalr_rr"]}
			assert.Equal(t, want, bison(t, r.grammar), r.name)
		}
	})
}
