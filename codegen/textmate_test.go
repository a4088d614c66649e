package codegen_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/codegen"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/notation"
)

func textMate(t *testing.T, g *gram.Grammar, language string) string {
	src, err := codegen.TextMate(g, language)
	require.NoError(t, err)
	require.True(t, json.Valid(src))
	return string(src)
}

func TestTextMate(t *testing.T) {
	g := notation.MustParse("template.gram", read(t, "testdata/template.gram"))
	require.Equal(t, read(t, "testdata/template.tmLanguage.json"), textMate(t, g, "template"))
}

func TestTextMateOfEverySubject(t *testing.T) {
	for _, s := range namedSubjects(t) {
		if len(s.g.Terminals()) > 1 {
			require.Contains(t, textMate(t, s.g, "C++"), `"scopeName": "source.c++"`, s.name)
		}
	}
}

// The region of b lies inside that of a, so both must end at the closer of b.
func TestTextMateReplacesAMode(t *testing.T) {
	g := gram.New().
		Literal("<", lexer.Push("a")).Literal("|", lexer.In("a"), lexer.Pop(), lexer.Push("b")).Literal(">", lexer.In("b"), lexer.Pop()).
		Rule("S").Is("<", "|", ">").MustBuild()
	src := textMate(t, g, "x")
	require.Contains(t, src, `"end": ">"`)
	require.Contains(t, src, `"end": "(?=>)"`)
}

func TestTextMateFollowsTheLexer(t *testing.T) {
	for _, c := range []struct{ file, src, mode, want string }{
		{"a.gram", "%token float `\\d+\\.` notfollowedby(`\\.`)\nS = float", "default", `[0-9]+\.(?!\.)`},
		{"a.gram", "%literal \"f\" followedby(`\\(`)\nS = \"f\"", "default", `(?:f)(?=\()`},
		{"a.gram", "%skip `(?s)\\{-.*?-\\}`\nS = 'a'", "default", `\{-[\s\S]*?-\}`},
		{"a.gram", "S = '.' | '...'", "default", `(?:\.)(?!\.\.)`},
		{"a.gram", "%literal \"<\" push(in)\n%literal \">\" in(in) pop\n%inherit in default\nS = 'if' | '<' S '>'", "in", `(?:if)`},
		{"a.gram", heredoc, "default", `<<([A-Z]+)`},
		{"a.gram", heredoc, "default", `^\1`},
		{"G.g4", "grammar G; s : IF ID ; IF : 'if' ; ID : [a-z]+ ;", "default", `(?:if)(?![a-z])`},
	} {
		g, err := notation.Read(c.file, c.src)
		require.NoError(t, err)
		var file struct {
			Repository map[string]struct {
				Patterns []struct{ Match, Begin, End string }
			}
		}
		require.NoError(t, json.Unmarshal([]byte(textMate(t, g, "x")), &file))
		var patterns []string
		for _, r := range file.Repository[c.mode].Patterns {
			patterns = append(patterns, r.Match, r.Begin, r.End)
		}
		require.Contains(t, patterns, c.want, c.src)
	}
}

const heredoc = "%token open `<<([A-Z]+)` push(doc) delimiter\n%token close `(?m)^([A-Z]+)` in(doc) pop delimiter\n" +
	"%token line `[^\\n]+|\\n` in(doc)\nS = open line* close"

func TestTextMateRefusals(t *testing.T) {
	for _, c := range []struct {
		g              *gram.Grammar
		language, want string
	}{
		{nil, "x", "the grammar is nil"},
		{parse("S = name"), "my language", "cannot name a language"},
		{gram.New().Terminals("a").Rule("S").Is("a").MustBuild(), "x", "no token to colour"},
		{gram.New().Token("blank", `a*`).Rule("S").Is("blank").MustBuild(), "x", "empty"},
	} {
		_, err := codegen.TextMate(c.g, c.language)
		require.ErrorContains(t, err, c.want)
	}
}
