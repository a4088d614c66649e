package main

import (
	"encoding/json"
	"go/build"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

// run runs the command in this process.
func run(stdin string, args ...string) testkit.Outcome {
	var stdout, stderr strings.Builder
	s := &session{stdin: strings.NewReader(stdin), stdout: &stream{w: &stdout}, stderr: &stream{w: &stderr}}
	status := s.main(args)
	return testkit.Outcome{Stdout: stdout.String(), Stderr: stderr.String(), Status: status}
}

func TestCommands(t *testing.T) {
	t.Chdir("testdata")
	for _, c := range []struct {
		args, stdin    string
		status         int
		stdout, stderr string // part of each, or empty if it must be
	}{
		{"", "", 2, "", "usage: gram COMMAND"},
		{"help", "", 0, "Examples:", ""},
		{"chek x", "", 2, "", "did you mean check?"},
		{"check", "", 2, "", "usage: gram check"},
		{"check missing.gram", "", 2, "", "missing.gram"},
		{"check .", "", 2, "", "gram: read ."},
		{"check -method peg calc.gram", "", 2, "", "use lr0, slr"},
		{"check -method glr if.gram", "", 0, "GLR: 22 states, 1 conflict (1 shift/reduce, 0 reduce/reduce), at which", ""},
		{"check -method glr -", "S -> S | a", 1, "Fix:", "warning: stdin:1:"},
		{"check if.gram", "", 1, "\nGLR: takes the grammar as it is", ""},
		{"check -json if.gram", "", 1, `"glr": true`, ""},
		{"check -k 2 calc.gram", "", 2, "", "-k applies only to -method ll"},
		{"check -k 0 calc.gram", "", 2, "", "from 1 to 64"},
		{"check -expect x calc.gram", "", 2, "", "use a number"},
		{"check -method ll -expect 1 calc.gram", "", 2, "", "only to the LR methods"},
		{"check -- -json", "", 2, "", "open -json"},
		{"check calc.gram", "", 0, "IELR(1): 18 states, no conflicts", ""},
		{"check expr.gram sum.ebnf", "", 0, "class: LL(1) and SLR(1)", ""},
		{"check if.gram", "", 1, "dangling-else", ""},
		{"check if.gram -all -expect 1", "", 0, "dangling-else", ""},
		{"check if.y", "", 0, "as expected", ""},
		{"check if.y -expect 0", "", 1, "Fix:", ""},
		{"check calc.gram -expect 1,2", "", 1, "but 1 shift/reduce and 2 reduce/reduce were expected", ""},
		{"check -method ll calc.gram", "", 1, "3 left recursion conflicts", ""},
		{"check -method ll -toll calc.gram", "", 0, "LL(1): no conflicts", ""},
		{"check -method ll -k 3 -", "S -> a b | a c", 0, "class: LL(2) and LR(0)", ""},
		{"check -method opprec -", "E -> E + E | n", 1, "operator precedence: 1 conflict", ""},
		{"check -", "S -> S | a", 1, "Fix:", "warning: stdin:1:"},
		{"check - calc.gram", "S = x", 1, "calc.gram: 8 terminals", "stdin:1:5: unknown name x"},
		{"check -", "%token a `a*`\nS = a", 1, "", "stdin:1:8"},
		{"check -", "%token a `a` match(f)\nS = a", 0, "no conflicts", ""},
		{"check -start T -", "S -> T\nT -> a", 0, "3 states", "warning:"},
		{"sets -", "%%\ns: 'a'", 0, `s     no        {"a"}  {$end}`, ""},
		{"sets -", `S = [ "a" ] .`, 0, `S     yes`, ""},
		{"sets -", `S = "a"* // Any number.`, 0, `S     yes`, ""},
		{"sets -format yacc -", `S = "a"`, 1, "", "expected a declaration"},
		{"table -method slr expr.gram", "", 0, "11     r5   r5        r5         r5", ""},
		{"table -method lr0 expr.gram", "", 1, "s7/r2", "2 conflicts"},
		{"table -method ll sum.ebnf", "", 0, "RULE", ""},
		{"table -method opprec expr.gram", "", 0, "≐", ""},
		{"table -as items -kernels expr.gram", "", 0, "state 0\n   E' → • E  {$end}\n   on", ""},
		{"table -as dot expr.gram", "", 0, "digraph", ""},
		{"table -as dot -method ll expr.gram", "", 2, "", "only to the LR methods"},
		{"parse calc.gram", "1+2\n", 0, "Expr:add\n├─ Expr\n", ""},
		{"parse calc.gram -e 1+", "", 1, "", "input:1:3: unexpected end of input"},
		{"parse calc.gram -e (1 -recover repair -as sexp", "", 1, `(missing ")")`, `fix: insert ")"`},
		{"parse calc.gram -e 1+ -as trace", "", 1, "reduce", "unexpected"},
		{"parse calc.gram -e 1 -as dot", "", 0, "digraph", ""},
		{"parse calc.gram -e 1 -as none", "", 0, "", ""},
		{"parse calc.gram -tokens -as sexp", `number "+" number`, 0, "(Expr:add", ""},
		{"parse calc.gram -e 1+2+3 -method earley", "", 1, "", "ambiguous"},
		{"parse if.gram -method glr -as sexp", "if a then b() else c()", 0, `(Stmt "if" "a"`, ""},
		{"parse if.gram -method glr", "if a then if b then c() else d()", 1, "", "ambiguous"},
		{"parse if.gram -method glr -recover repair -as sexp", "a(", 1, `(missing ")")`, `fix: insert ")"`},
		{"parse - -e a -as sexp", "S -> A | B %prefer\nA -> a\nB -> a", 0, `(S (B "a"))`, ""},
		{"parse - -e x -as sexp -format abnf", `a = a / "x"`, 0, `(a "x")`, ""},
		{"parse if.y -as sexp", "IF\u00a0OTHER ;", 0, `(stmt "IF" (stmt "OTHER" ";"))`, ""},
		{"parse if.y", "IF\n  x", 1, "", `stdin:2:3: no terminal is named "x"`},
		{"parse if.gram -e x()", "", 1, "", "Fix:"},
		{"parse -", "S -> a", 2, "", "only once"},
		{"parse calc.gram calc.gram -e 1", "", 2, "", "not both"},
		{"transform expr.gram left-recursion", "", 0, `E' = "+" T E' | ε`, ""},
		{"transform expr.gram substitute=F useless", "", 0, `T "*" "id"`, ""},
		{"transform expr.gram substitute", "", 2, "", "needs a symbol"},
		{"transform expr.gram chomski", "", 2, "", "did you mean chomsky?"},
		{"transform -as yacc calc.gram", "", 0, "'-' Expr %prec neg", ""},
		{"transform -as ebnf expr.gram", "", 0, `F = "(" E ")" | "id" .`, ""},
		{"sample -cover -", "S -> a | b", 0, "b\n", ""},
		{"report calc.gram", "", 0, "<title>calc.gram</title>", ""},
		{"gen -toll -package calc calc.gram", "", 0, "\npackage calc\n", ""},
		{"gen -as ast calc.gram", "", 0, "\nfunc Walk(", ""},
		{"gen -as textmate calc.gram", "", 0, `"source.calc"`, ""},
		{"gen -as textmate -language Sums -", "S = '+'", 0, `"source.sums"`, ""},
		{"gen -as textmate -", "S = '+'", 2, "", "give -language"},
		{"gen calc.gram", "", 1, "", "Fix:"},
		{"gen -package a-b sum.ebnf", "", 2, "", "needs a Go identifier"},
		{"report -method ll -title T if.gram", "", 1, "<title>T</title>", "1 conflict"},
	} {
		t.Run(c.args, func(t *testing.T) {
			got := run(c.stdin, strings.Fields(c.args)...)
			assert.Equal(t, c.status, got.Status)
			for _, pair := range [][2]string{{got.Stdout, c.stdout}, {got.Stderr, c.stderr}} {
				assert.Contains(t, pair[0], pair[1])
				assert.Equal(t, pair[1] == "", pair[0] == "", pair[0])
			}
		})
	}
}

func TestEveryCommandHasHelp(t *testing.T) {
	for _, c := range commands {
		got := run("", c.name, "-h")
		assert.Equal(t, got, run("", "help", c.name))
		assert.Contains(t, got.Stdout, "Examples:\n  gram "+c.name)
		assert.Zero(t, got.Status)
	}
}

func TestEveryMethodGivesOneTree(t *testing.T) {
	const want = `(E (E (T (F "id"))) "+" (T (F "id")))` + "\n"
	for _, method := range []string{"slr", "lalr", "ielr", "canonical", "ll -toll", "backtrack -toll", "opprec", "glr", "earley"} {
		got := run("id + id", strings.Fields("parse -as sexp testdata/expr.gram -method "+method)...)
		assert.Equal(t, testkit.Outcome{Stdout: want}, got, method)
	}
}

func TestParseTakesBytesAsTheyAre(t *testing.T) {
	testkit.InFolder(t, map[string]string{"b.gram": "%bytes\n%token byte `[\\x80-\\xFF]`\n%terminator NL\nS = byte* NL"})
	got := run("\xFF\xFE\x80", "parse", "-as", "sexp", "b.gram")
	assert.Equal(t, testkit.Outcome{Stdout: `(S "\xff" "\xfe" "\x80" <NL>)` + "\n"}, got)
}

func TestSamplesParse(t *testing.T) {
	odd := filepath.Join(t.TempDir(), "odd.y")
	require.NoError(t, os.WriteFile(odd, []byte("%token A\n%%\ns: A '\"' ' ' '\\n' | s A"), 0o600))
	for _, file := range []string{"testdata/calc.gram", "testdata/if.y", "testdata/sum.ebnf", odd} {
		samples := run("", "sample", "-n", "5", "-seed", "3", file).Stdout
		require.Equal(t, 5, strings.Count(samples, "\n"))
		for line := range strings.Lines(samples) {
			assert.Equal(t, testkit.Outcome{}, run(line, "parse", "-as", "none", file), line)
		}
	}
}

func checkJSON(t *testing.T, file string) (got map[string]any) {
	t.Helper()
	outcome := testkit.Command(t, "check", "-method", "lalr", "-json", file)
	require.Equal(t, 1, outcome.Status)
	require.NoError(t, json.Unmarshal([]byte(outcome.Stdout), &got), outcome.Stderr)
	return got
}

func TestJSONForAwk(t *testing.T) {
	got := checkJSON(t, testkit.Corpus(t, "yacc", "awk.y"))
	assert.Equal(t, []any{369.0, 44.0, 85.0}, []any{got["states"], got["shiftReduce"], got["reduceReduce"]})
}

func TestCheckReportsOnTheGoSpecification(t *testing.T) {
	spec := filepath.Join(build.Default.GOROOT, "doc", "go_spec.html")
	if _, err := os.Stat(spec); err != nil {
		t.Skip("this Go installation has no copy of the specification")
	}
	assert.NotEmpty(t, checkJSON(t, spec)["causes"])
}

func TestOutputFile(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.gram")
	assert.Equal(t, testkit.Outcome{}, run("", "transform", "testdata/calc.gram", "-o", out))
	assert.Equal(t, 1, run("S =", "transform", "-", "-o", out).Status)
	assert.Equal(t, run("", "transform", "testdata/calc.gram").Stdout, testkit.Read(t, out), "a failed run must leave the file alone")
	assert.Equal(t, 2, run("", "sets", "testdata/calc.gram", "-o", filepath.Join(out, "x")).Status)
}

func TestColourOnlyOnATerminal(t *testing.T) {
	assert.NotContains(t, testkit.Command(t, "check", "testdata/if.gram").Stdout, "\x1b")
	var b strings.Builder
	terminal := &stream{w: &b, colour: true}
	(&session{stdout: terminal, stderr: terminal}).main([]string{"check", "testdata/calc.gram"})
	assert.Contains(t, b.String(), "\x1b[1;32mno conflicts\x1b[0m")
}

func TestProgressIsShownAndThenErased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, terminal := range []bool{false, true} {
			var b strings.Builder
			var p progress
			p.show(&stream{w: &b, terminal: terminal}, "searching")
			time.Sleep(1200 * time.Millisecond)
			p.end()
			assert.Equal(t, terminal, strings.HasSuffix(b.String(), "searching (1 s)\r\x1b[K"), "%q", &b)
		}
	})
}

func TestHugeFile(t *testing.T) {
	testkit.Huge(t)
	largest := "1" + strings.Repeat(" ", maxFile-1)
	assert.Zero(t, run(largest, "parse", "testdata/calc.gram", "-").Status)
	past := run(largest+" ", "parse", "testdata/calc.gram", "-")
	assert.NotZero(t, past.Status)
	assert.Contains(t, past.Stderr, "stdin: limit exceeded")
}
