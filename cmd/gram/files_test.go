package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
)

// notLALR has two reduce/reduce conflicts under LALR, and none under IELR.
const notLALR = "%%\nq: '<' x 'p' | '<' y 'q' | '>' x 'q' | '>' y 'p';\nx: 'w';\ny: 'w';\n"

// The figures for yacc files are those of Bison 3.8.2, less its last state.
func TestNoFileIsMisread(t *testing.T) {
	for _, c := range []struct {
		file, src, flags string
		status           int
		summary, warning string // parts of what check prints; no warning if empty
		in, out          []string
	}{
		{file: "comma.y", src: "%right '^';,\n%%\np: p '^' p | 'x';,", summary: "5 states, no conflicts"},
		{file: "prec.y", src: "%left '!'\n%%\np: '!' p %prce '!' | 'x';", warning: "prec.y:3:10: %prce"},
		{file: "level.y", src: "%token X\n%rihgt '^'\n%%\np: X '^' p | X;", warning: "level.y:2:1: %rihgt"},
		{file: "start.y", src: "%satrt b\n%%\na: 'x' | '(' b;\nb: a ')';", warning: "start.y:1:1: %satrt"},
		{file: "lalr.y", src: "%define lr.type lalr\n" + notLALR, status: 1, summary: "LALR(1): 13 states, 2 conflicts (0 shift/reduce, 2 reduce/reduce)"},
		{file: "lalr.y", src: "%define lr.type lalr\n" + notLALR, flags: "-method ielr", summary: "IELR(1): 14 states, no conflicts"},
		{file: "lr1.y", src: "%define lr.type canonical-lr\n%%\np: n n;\nn: '1' n | '0';", summary: "canonical LR(1): 10 states, no conflicts"},
		{file: "default.y", src: "\n%expect 0\n" + notLALR, summary: "IELR(1)", warning: "default.y:2:1: LALR(1), Bison's default, has 2 conflicts"},
		{file: "default.y", src: "%expect-rr 2\n" + notLALR, status: 1, warning: "default.y:1:1: the conflicts are as expected only under LALR(1)"},
		{
			file: "cut-off.y", src: "%left 'k'\n%%\np: one 'k' | 'k' 'k' twice;\none: 'k';\ntwice: l | r;\nl: 'z';\nr: 'z';",
			summary: "no conflicts", in: []string{"kk"}, out: []string{"kkz"},
		},
		{file: "eof.y", src: "%token EOF 0\n%left 'x'\n%left EOF\n%%\np: 'x' | 'x' EOF;", summary: "4 states, no conflicts", in: []string{"x"}},
		{file: "inner-eof.y", src: "%token EOF 0\n%%\np: q;\nq: 'x' | 'x' EOF;", status: 1, summary: "1 shift/reduce"},
		{file: "marks.y", src: "#line 3 \"p.in\"\n%%\n#line 9\np: p ',' 'x' | 'x';", summary: "2 productions\nclass: LR(0)\nIELR(1): 5 states, no conflicts"},
		{file: "ruleless.y", src: "%nterm todo\n%%\np: todo | 'x';", warning: "ruleless.y:1:8: the nonterminal todo", in: []string{"x"}, out: []string{"", "todo"}},
		{file: "both.y", src: "%token X\n%nterm X\n%%\np: X;", warning: "both.y:2:8: %nterm names X"},
		{file: "late.y", src: "%right '^'\n%%\np: 'x' | p '^' p\n%no-default-prec;", status: 1, summary: "5 states, 1 conflict (1 shift/reduce"},
		{file: "guard.y", src: "%glr-parser\n%%\np: 'x' 'x' | 'x' %?  { new };", summary: "4 states, no conflicts", warning: "guard.y:3:18: the predicate"},
		{file: "spelt.y", src: "%%\np: \"z\" | \"\\172\";", summary: "2 terminals"},
		{file: "option.gram", src: "<ret> ::= return [ with <v> ]\n<v> ::= 1", warning: "option.gram:1:18: [ ", in: []string{"return [ with 1 ]"}},
		{file: "many.gram", src: "<seq> ::= a { b } c", warning: "many.gram:1:13: { ", out: []string{"a c"}},
		{file: "typo.gram", src: "<top> ::= <itme>\n | <item>\n<item> ::= a", warning: "typo.gram:1:11: <itme>"},
		{file: "plus.gram", src: "Word -> Char+\nChar -> c", warning: "plus.gram:1:13: the + after Char"},
		{file: "range.gram", src: "Hex -> a | ... | f", warning: "range.gram:1:12: ..."},
		{file: "eps.gram", src: "Ones -> 1 Ones | eps", warning: "eps.gram:1:18: eps"},
		{file: "ends.gram", src: "Top -> a Rest ;\nRest -> b | c ;", warning: "ends.gram:1:15: the ;"},
		{file: "sound.gram", src: "Line -> let Poly ;\nPoly -> Poly + Mono | Mono\nMono -> x * ( Poly ) | x", summary: "no conflicts"},
		{file: "words.ebnf", src: "Sort = by \"x\" .\nby = \"order\" \"by\" .", warning: "words.ebnf:2:1: by is one token", in: []string{"orderby x"}},
		{file: "w3c.ebnf", src: "Pair ::= Key #x20 '\"' [^\"]* '\"'\nKey ::= [a-z]+", in: []string{`id "a b"`}, out: []string{`id  "a"`}},
		{file: "iso.ebnf", src: "bits = bit, { '_', bit };\nbit = '0' | '1'; (* binary *)", in: []string{"1_0"}, out: []string{"1_", "1 _ 0"}},
		{file: "seat.abnf", src: "; a seat\nseat = \"row\" SP 1*2DIGIT ALPHA", in: []string{"Row 12c"}, out: []string{"row 123c"}},
		{file: "Set.g4", src: "grammar Set; set: '{' N+ '}' EOF; N: [0-9]+; WS: ' ' -> skip;", in: []string{"{1 23}"}, out: []string{"{}"}},
		{file: "blanks.abnf", src: "pair = *SP \"a\" *SP *SP \"b\"", summary: "which the order of the grammar resolves", in: []string{"a  b"}},
		{file: "blanks.abnf", src: "pair = *SP \"a\" *SP *SP \"b\"", flags: "-method ielr", status: 1, summary: "Fix:"},
	} {
		t.Run(c.file+c.flags, func(t *testing.T) {
			testkit.InFolder(t, map[string]string{c.file: c.src})
			args := append([]string{"check", c.file}, strings.Fields(c.flags)...)
			got := run("", args...)
			assert.Equal(t, c.status, got.Status)
			assert.Contains(t, got.Stdout, c.summary)
			assert.Contains(t, got.Stderr, c.warning)
			assert.Equal(t, c.warning == "", got.Stderr == "", got.Stderr)

			var f findings
			require.NoError(t, json.Unmarshal([]byte(run("", append(args, "-json")...).Stdout), &f))
			assert.Contains(t, strings.Join(f.Warnings, "\n"), c.warning)
			assert.Equal(t, c.status == 0, f.OK)

			for status, inputs := range [][]string{c.in, c.out} {
				for _, input := range inputs {
					got := run("", "parse", c.file, "-e", input)
					assert.Equal(t, status, got.Status, "%q: %s", input, got.Stderr)
					assert.Contains(t, got.Stderr, c.warning)
				}
			}
		})
	}
}

var inputFiles = map[string]string{
	"sum.gram": "Sum -> Sum + n | n // kept\n",
	"code.y":   "%expect 2\n%%\np: 'x' { keep(); };\n",
	"bit.abnf": "bits = 1*BIT\n",
	"bad.gram": "Top = \"a\"\nEnd = \"b\" ] \"c\"\n",
	"input":    "n + n",
}

func TestNoInputIsReplaced(t *testing.T) {
	for _, args := range []string{
		"sets sum.gram -o sum.gram",
		"report sum.gram -o ./sum.gram",
		"check -json -k 2 sum.gram -o sum.gram",
		"check bit.abnf sum.gram -o sum.gram",
		"check -json missing.gram sum.gram -o sum.gram",
		"parse sum.gram input -o input",
		"fmt -l sum.gram -o sum.gram",
		"transform sum.gram -as yacc -o sum.gram",
		"transform code.y -o code.y",
		"transform code.y -as gram -o code.y",
		"transform bit.abnf -as gram -o bit.abnf",
		"transform sum.gram -o bit.abnf",
	} {
		t.Run(args, func(t *testing.T) {
			testkit.InFolder(t, inputFiles)
			assert.Equal(t, 2, run("", strings.Fields(args)...).Status)
			for name, content := range inputFiles {
				assert.Equal(t, content, testkit.Read(t, name))
			}
		})
	}
	t.Run("under another name", func(t *testing.T) {
		testkit.InFolder(t, inputFiles)
		if err := os.Link("sum.gram", "link"); err != nil {
			t.Skip(err)
		}
		assert.Contains(t, run("", "sets", "sum.gram", "-o", "link").Stderr, "would replace the input link")
	})
}

func TestOutputFollowsTheExtension(t *testing.T) {
	for args, start := range map[string]string{
		"transform sum.gram ll -o sum.gram":    "%gram 1",
		"fmt sum.gram -o sum.gram":             "Sum -> Sum",
		"transform sum.gram -o out.y":          "%%\n",
		"transform sum.gram -o out.ebnf":       `| "n" .`,
		"transform sum.gram -o out.txt":        "%gram 1",
		"transform sum.gram -as gram -o out.y": "%gram 1",
		"parse sum.gram input -o out.json":     `{"name":"Sum"`,
		"parse sum.gram input -o out.dot":      "digraph",
		"table sum.gram -o out.dot":            "digraph",
		"check sum.gram -o out.json":           `"ok": true`,
	} {
		t.Run(args, func(t *testing.T) {
			testkit.InFolder(t, inputFiles)
			words := strings.Fields(args)
			require.Equal(t, testkit.Outcome{}, run("", words...))
			assert.Contains(t, testkit.Read(t, words[len(words)-1]), start)
		})
	}
}

func TestFailuresAreJSONToo(t *testing.T) {
	testkit.InFolder(t, inputFiles)
	got := run("", "check", "-json", "bad.gram")
	assert.Equal(t, 1, got.Status)
	assert.JSONEq(t, `{"file": "bad.gram", "ok": false, "warnings": [], "errors": [{"file": "bad.gram", "line": 2, "column": 11,
		"message": "unexpected \"]\", expected a name, a string, \"(\", \"|\", a rule or a declaration"}]}`, got.Stdout)

	for src, line := range map[string]int{"\n%token a `a*`\nS = a": 2, "a <- b": 1} {
		var f failure
		require.NoError(t, json.Unmarshal([]byte(run(src, "check", "-json", "-").Stdout), &f))
		assert.Equal(t, line, f.Errors[0].Line, src)
	}
	assert.Contains(t, run("", "check", "-json", "missing.gram").Stdout, `"ok": false`)
}

func TestMessagesNameFlagsAndFiles(t *testing.T) {
	testkit.InFolder(t, inputFiles)
	for args, want := range map[string]string{
		"version":                   "gram version ",
		"parse code.y -e x":         "code.y:1:1: the IELR(1) table has no conflicts, but 2 shift/reduce and 0 reduce/reduce were expected; remove the %expect",
		"parse sum.gram -expect 1":  "remove the -expect",
		"check -method ll sum.gram": "Add -toll",
		"parse -method ll sum.gram": "Add -toll",
		"parse -method earley -recover repair sum.gram input": "-method earley stops at the first error; leave out -recover repair",
	} {
		got := run("", strings.Fields(args)...)
		assert.Contains(t, got.Stdout+got.Stderr, want, args)
		assert.NotRegexp(t, `\b(gram|transform|ll|lr)\.[A-Z]|AllowConflicts|[Pp]ackage`, got.Stdout+got.Stderr, args)
	}
}

func TestTreeAsJSON(t *testing.T) {
	testkit.InFolder(t, map[string]string{"g.gram": `S = "(" inner:S ")" %as pair | ε`})
	got := run("", "parse", "g.gram", "-as", "json", "-recover", "repair", "-e", "(")
	assert.JSONEq(t, `{"name": "S", "label": "pair", "start": 0, "end": 1, "line": 1, "column": 1, "children": [
		{"name": "(", "text": "(", "start": 0, "end": 1, "line": 1, "column": 1},
		{"name": "S", "field": "inner", "start": 1, "end": 1, "line": 1, "column": 2, "children": []},
		{"name": ")", "text": "", "missing": true, "start": 1, "end": 1, "line": 1, "column": 2}]}`, got.Stdout)

	const depth = 11_000 // more than package json takes
	deep := run(strings.Repeat("(", depth)+strings.Repeat(")", depth), "parse", "g.gram", "-as", "json")
	assert.Equal(t, depth+1, strings.Count(deep.Stdout, "]}"))
}
