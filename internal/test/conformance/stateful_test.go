package conformance

import (
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
)

var repairing = gram.Recover(gram.Repair)

// oneError checks that src has one error under each recovery, and that its repair gives
// a sentence. It returns that sentence and the message.
func oneError(t *testing.T, p gram.Parser, src string, whole ...string) (repaired, msg string) {
	t.Helper()
	var errs gram.ErrorList
	for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
		tree, err := p.ParseString(src, gram.Recover(mode))
		errs = syntaxErrors(t, err)
		require.Len(t, errs, 1, "%v: %q\n%v", mode, src, err)
		testkit.CheckTree(t, tree, src)
		assert.Subset(t, sound(tree), whole, "%v: %q", mode, src)
	}
	repaired = applied(src, errs)
	_, err := p.ParseString(repaired)
	require.NoError(t, err, "%q", repaired)
	return repaired, errs[0].Error()
}

func TestUnclosedBracketUnderIndentation(t *testing.T) {
	g := base().Indentation("NL", "IN", "OUT").Keywords("if").Sync("NL").
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("ID", "=", "Value", "NL").Or("if", "ID", ":", "NL", "IN", gram.Some("Stmt"), "OUT").
		Rule("Value").Is("N").Or("(", gram.List("Value", ","), ")").MustBuild()
	const rest = "\nb = 3\nif c:\n  d = (4,\n 5)\n  e = 6\nf = 7\n"
	both(t, g, func(t *testing.T, p deterministic) {
		repaired, msg := oneError(t, p, "a = (1, 2"+rest, "b = 3\n", "e = 6\n", "f = 7\n")
		assert.Equal(t, "a = (1, 2)"+rest, repaired)
		assert.Contains(t, msg, `missing ")" for the "(" at 1:5`)
	})
}

func quoted() *gram.Grammar {
	return base().Sync(";").
		Literal(`"`, lexer.Push("string")).Literal(`"`, lexer.In("string"), lexer.Pop()).
		Token("text", `[^"$]+`, lexer.In("string")).
		Literal("${", lexer.In("string"), lexer.Push("default")).Literal("}", lexer.Pop()).
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("ID", "=", "Value", ";").
		Rule("Value").Is("ID").Or(`"`, gram.Many(gram.OneOf("text", gram.Seq("${", "Value", "}"))), `"`).MustBuild()
}

func TestUnclosedQuoteOrInterpolation(t *testing.T) {
	rest := strings.Repeat("\nb = \"c ${d} e\";", 151)
	both(t, quoted(), func(t *testing.T, p deterministic) {
		for _, c := range []struct{ src, want, names string }{
			{`a = "open;`, `a = "open";`, `at 1:5`},
			{`a = "x ${y z";`, `a = "x ${y} z";`, `at 1:8`},
			{`a = "x ${y";`, `a = "x ${y}";`, `at 1:8`},
			{`a = shut";`, `a = shut;`, `1:9: `},
		} {
			repaired, msg := oneError(t, p, c.src+rest, `b = "c ${d} e";`)
			assert.Equal(t, c.want+rest, repaired)
			assert.Contains(t, msg, c.names)
		}
	})
}

func TestWrongQuoteInAStringThatIsOneToken(t *testing.T) {
	const rest = "\nwhile b {\n  print(\"c\", 1);\n}\n"
	for _, pattern := range []string{`"[^"\n]*"`, `"[^"]*"`} {
		both(t, statements().Token("string", pattern).Rule("Term").Is("string").MustBuild(), func(t *testing.T, p deterministic) {
			for _, c := range []struct{ src, want, says string }{
				{`print("a b, 1);`, `print("a b, 1");`, `1:7`},
				{`print("a, "b c");`, `print("a", "b c");`, `missing the closing quote of the string at 1:7`},
				{`print(a b", 1);`, `print("a b", 1);`, `missing the opening quote of the string at 1:7`},
				{`print("a" b c", 1);`, `print("a b c", 1);`, `the quote at 1:9 is one too many`},
				{`print(1); "a = 2;`, `print(1); a = 2;`, `the quote at 1:11 is one too many`},
			} {
				tree, err := p.ParseString(c.src+rest, repairing)
				errs := syntaxErrors(t, err)
				require.Len(t, errs, 1, "%s\n%v", c.src, err)
				assert.Equal(t, c.want+rest, applied(c.src+rest, errs))
				assert.ErrorContains(t, err, c.says)
				assert.Regexp(t, `fix: (insert|delete) "\\""`, gram.Render(err, c.src+rest))
				testkit.CheckTree(t, tree, c.src+rest)
			}
		})
	}
}

func TestOddQuoteIsOneErrorInPanicMode(t *testing.T) {
	g := statements().Token("string", `"[^"\n]*"`).Rule("Term").Is("string").Sync(";").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		for src, want := range map[string]int{
			"a = b c; d e; f\";\ng = 1;":             1,
			"while \"a {\n b = 1;\n}\nc = 2;":        1,
			"while \"a {\n b = 1;\n}\nc = 2;\nd = ;": 2,
			"a = \"b;\nc = 1;\nd = ;":                2,
		} {
			assert.Len(t, testkit.ErrorsIn(p, src, gram.Panic), want, src)
		}
	})
}

func TestRepairOpensNoStringThatRunsOn(t *testing.T) {
	both(t, quoted(), func(t *testing.T, p deterministic) {
		const src = "a = ;;\nb = c;\nd = \"e\";"
		assert.Equal(t, "a = a;\nb = c;\nd = \"e\";", strings.Replace(applied(src, testkit.ErrorsIn(p, src, gram.Repair)), "= a ;", "= a;", 1))
	})
}

func TestContextualTokensFollowRecovery(t *testing.T) {
	g := base().Token("regex", `/[a-z+]+/`, lexer.Contextual()).Sync(";").
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("ID", "=", gram.List(gram.OneOf("ID", "regex"), "/"), ";").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		repaired, _ := oneError(t, p, "a /b+/; c = d;", "c = d;")
		assert.Equal(t, "a= /b+/; c = d;", repaired)

		const src = "a = ; b = /c+/;"
		oneError(t, p, src, "b = /c+/;")
		for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
			_, err := p.ParseString(src, gram.Recover(mode), gram.Filter(func(s gram.Scanner) gram.Scanner { return s }))
			assert.Len(t, syntaxErrors(t, err), 1, "%v through a filter", mode)
			_, err = p.ParseReader(iotest.OneByteReader(strings.NewReader(src)), gram.Recover(mode))
			assert.Len(t, syntaxErrors(t, err), 1, "%v from a reader", mode)
		}
	})
}

func TestKeywordsPairAsBracesDo(t *testing.T) {
	for _, pair := range [][2]string{{"{", "}"}, {"begin", "end"}, {"do", "od"}} {
		g := base().Sync(";").Keywords("while", pair[0], pair[1]).
			Rule("File").Is(gram.Many("Stmt")).
			Rule("Stmt").Is("ID", "=", "N", ";").Or("while", "ID", pair[0], gram.Many("Stmt"), pair[1]).MustBuild()
		spell := strings.NewReplacer("{", pair[0], "}", pair[1]).Replace
		both(t, g, func(t *testing.T, p deterministic) {
			oneError(t, p, spell("while = { a = 1; b = 2; } c = 3;"), "c = 3;")

			const whole = "while a {\n  while b {\n    c = 1;\n  }\n  d = 2;\n}\ne = 3;\n"
			for _, src := range []string{strings.Replace(whole, "  }\n", "", 1), strings.Replace(whole, "}\ne", "e", 1)} {
				repaired, _ := oneError(t, p, spell(src))
				assert.Equal(t, spell(whole), repaired, "the indentation says where the block ends")
			}
			repaired, _ := oneError(t, p, spell(strings.Replace(whole, "c = 1;", "c = 1; }", 1)))
			assert.Equal(t, spell(strings.Replace(whole, "c = 1;", "c = 1; ", 1)), repaired)
		})
	}
}

func TestCompletionWithinCommentsAndStrings(t *testing.T) {
	g := base().Skip(`#`, lexer.LineComment()).Token("string", `"[^"]*"`).
		Keywords("show", "users", "open").Rule("S").Is("show", "users").Or("open", "string").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		complete := func(src string) gram.Completion { return must(p.Complete(src, len(src))) }
		assert.Empty(t, complete("show # all the us").Next.Names())
		assert.Empty(t, complete("show # ").Next.Names())
		assert.Equal(t, []string{"users"}, complete("show # all\n").Next.Names())
		c := complete(`open "no`)
		assert.Equal(t, []string{"string"}, c.Next.Names())
		assert.Equal(t, 5, c.Start)
	})
}

func names() *gram.Builder { return gram.New().Token("ID", `[a-z]+`).Skip(` `) }

func TestSoftKeywordIsDecidedByWhatFollows(t *testing.T) {
	g := names().SoftKeywords("type").Rule("S").Is("type", "ID").As("type").Or("ID", "=", "ID").As("assign").MustBuild()
	assert.Empty(t, g.Lint())
	for _, m := range everyMethod {
		p, err := m.build(g)
		if m.name == "opprec" {
			continue
		}
		require.NoError(t, err, m.name)
		for src, want := range map[string]string{"type t": "type", "type type": "type", "x = type": "assign", "type = x": "assign"} {
			tree, err := p.ParseString(src)
			require.NoError(t, err, "%s on %q", m.name, src)
			assert.Equal(t, want, tree.Root().Label(), "%s on %q", m.name, src)
		}
	}
	both(t, g, func(t *testing.T, p deterministic) {
		_, err := p.ParseString("type")
		assert.Equal(t, []string{"=", "ID"}, syntaxErrors(t, err)[0].Expected.Names())
	})
}

func TestLintShowsWhatASoftKeywordStillHides(t *testing.T) {
	g := names().SoftKeywords("match").Rule("S").Is("match", "(", "ID", ")", ":").Or("ID", "(", "ID", ")", ";").MustBuild()
	require.Len(t, g.Lint(), 1)
	assert.Contains(t, g.Lint()[0].Msg, `hides ID in "match" "(" ID ")" ";"`)
	_, err := must(lr.New(g)).ParseString("match (a);")
	require.Error(t, err)
	must(must(glr.New(g)).ParseString("match (a);"))
}

func TestSoftKeywordAtEveryPlaceInABatch(t *testing.T) {
	g := names().SoftKeywords("type").Rule("S").Is(gram.Many("Stmt")).Rule("Stmt").
		Is("type", "ID").As("type").Or("ID", "=", "ID").As("assign").Or(";").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		for padding := range 520 {
			tree := must(p.ParseString(strings.Repeat(";", padding) + "type = a type b" + strings.Repeat(";", 300)))
			require.Equal(t, []string{"type = a", "type b"}, texts(tree.Root(), func(n gram.Node) bool { return n.Label() != "" }), padding)
		}
	})
}

func lines() *gram.Builder {
	return base().SoftKeywords("let").Terminator("NL", "ID", "N", "string", "}").
		Token("string", `"`, lexer.Quoted(`"`, '\\')).Skip(`/\*`, lexer.BlockComment("*/")).
		Rule("File").Is(gram.Many("Stmt", "NL")).
		Rule("Stmt").Is("let", "ID", "=", gram.OneOf("ID", "N", "string")).Or("ID", "{", gram.Many("Stmt", "NL"), "}")
}

func TestCompletionAfterALineEndOrASoftKeyword(t *testing.T) {
	both(t, lines().MustBuild(), func(t *testing.T, p deterministic) {
		for src, want := range map[string][]string{
			"let a = 1\n":  {"ID", "let"},
			"let a = 1\n ": {"ID", "let"},
			"let a = 1 ":   {"NL"},
			"let ":         {"ID", "{"},
		} {
			assert.ElementsMatch(t, want, must(p.Complete(src, len(src))).Next.Names(), "%q", src)
		}
	})
}

func TestRepairsKeepWhatWasMeant(t *testing.T) {
	both(t, lines().MustBuild(), func(t *testing.T, p deterministic) {
		for src, want := range map[string]string{
			"let a = 1 /* x\nlet b = 2\n":     "let a = 1 /* x*/\nlet b = 2\n",
			"let a = 1 /* x\ny, z.\n":         "let a = 1 /* x\ny, z.\n*/",
			"let a = “b c”\nlet d = 2\n":      "let a = \"b c\"\nlet d = 2\n",
			"let a = 'b'\nlet d = 2\n":        "let a = \"b\"\nlet d = 2\n",
			"let a = 1 let b = 2\r\n":         "let a = 1\r\n let b = 2\r\n",
			"a {\r\n  let b = 1\r\n":          "a {\r\n  let b = 1\r\n}\r\n",
			"let a =\nlet b = 2\nlet c = 3\n": "let a =a\nlet b = 2\nlet c = 3\n",
			"let a = 1\nlet b =\n":            "let a = 1\nlet b =a\n",
		} {
			errs := testkit.ErrorsIn(p, src, gram.Repair)
			assert.Len(t, errs, 1, "%q", src)
			assert.Equal(t, want, applied(src, errs))
		}
		const src = "let a =\nlet b = 2\n"
		assert.Contains(t, gram.Render(testkit.ErrorsIn(p, src, gram.Repair), src), "fix: insert ID (at 1:8)")
	})
}

func TestStringThatIsOpenAtAnyLineEnding(t *testing.T) {
	g := base().Literal(`"`, lexer.Push("s")).Literal(`"`, lexer.In("s"), lexer.Pop()).Token("text", `[^"\r\n]+`, lexer.In("s")).
		Rule("S").Is(`"`, "text", `"`).MustBuild()
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		_, err := must(lr.New(g)).ParseString(`"a` + ending)
		assert.ErrorContains(t, err, `1:3: unexpected end of line, expected "\""; missing`)
	}
}

func TestRepairLeavesTheEndOfAHeredocAloneOnItsLine(t *testing.T) {
	both(t, withHeredocs(braced()).MustBuild(), func(t *testing.T, p deterministic) {
		repaired, _ := oneError(t, p, "a = <<X\nb\nX")
		assert.Equal(t, "a = <<X\nb\nX\n;", repaired)
	})
}

func TestErrorsStayInOrderWhenEarlierTextIsReadAnew(t *testing.T) {
	g := offside().MustBuild()
	closing := gram.OnError(func(*gram.SyntaxError) gram.Fix { return gram.Fix{Insert: []gram.Symbol{symbol(g, ")")}} })
	both(t, g, func(t *testing.T, p deterministic) {
		_, err := p.ParseString("if b:\n  c = (2\n 3)", closing, gram.Recover(gram.Panic))
		errs := syntaxErrors(t, err)
		assert.ErrorContains(t, errs[0], `3:2: unexpected N "3"`)
		assert.ErrorContains(t, errs[1], "3:2: the indentation of 1 matches no enclosing block")
	})
}

func TestHandlerDeletesTheEndOfABlockOnce(t *testing.T) {
	deleting := gram.OnError(func(*gram.SyntaxError) gram.Fix { return gram.Fix{Delete: 1} })
	both(t, offside().MustBuild(), func(t *testing.T, p deterministic) {
		_, err := p.ParseString("if a:\n  1\nb = 2\n", deleting)
		assert.Len(t, syntaxErrors(t, err), 2)
	})
}

func TestEditsOfLayoutAtTheEndOfInput(t *testing.T) {
	dialects()[2].check(t, "a=1\nf b:c(2,\n)\nf e:=6\n", 1067)
}

func TestRepairKeepsTheMarginBeforeSkippedText(t *testing.T) {
	both(t, offside().MustBuild(), func(t *testing.T, p deterministic) {
		for line, want := range map[string]string{"?\f? c": "c", "?\fc": "c", "? [k] c": "[k] c", "? [k] ?c": "[k] c"} {
			src := "if b:\n  " + line + " = 2\n  g = 5\n"
			assert.Equal(t, "if b:\n  "+want+" = 2\n  g = 5\n", applied(src, testkit.ErrorsIn(p, src, gram.Repair)))
		}
	})
}

func TestRepairOfAMarginKeepsComments(t *testing.T) {
	both(t, offside().MustBuild(), func(t *testing.T, p deterministic) {
		for src, want := range map[string]string{
			"a = 1\n\n# k\n  b = 2\nc = 3\n":   "a = 1\n\n# k\nb = 2\nc = 3\n",
			"a = 1\n  [k] b = 2\nc = 3\n":      "a = 1\n[k] b = 2\nc = 3\n",
			"if a:\n  b = 1\n    [\n] c = 2\n": "if a:\n  b = 1\n    [\n]\nc = 2\n",
		} {
			assert.Equal(t, want, applied(src, testkit.ErrorsIn(p, src, gram.Repair)))
		}
	})
}

func TestRepairDeletesALineEndingThatAnEarlierOneMadeAToken(t *testing.T) {
	dialects()[7].check(t, "if a:\n\tf=(gX\nh\n`", 0)
}
