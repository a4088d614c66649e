package gram_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
)

func render(t *testing.T, src string) []string {
	t.Helper()
	g := gram.New().Token("word", `[\p{L}\p{M}]+`).Token("text", "`[^`]*`").Skip(`\s+`).
		Rule("S").Is(gram.Many("word"), gram.Opt(";", "text")).MustBuild()
	_, err := parser(g).ParseReader(strings.NewReader(src))
	require.Error(t, err)
	return strings.Split(strings.TrimSuffix(gram.Render(err, src), "\n"), "\n")[1:]
}

func TestRender(t *testing.T) {
	long := strings.Repeat("a", 60)
	for src, want := range map[string][]string{
		"a\r\nb ; cd\r\ne":        {"  2 | b ; cd", "    |     ^^"},
		"\uFEFFa ?":               {"  1 | a ?", "    |   ^"},
		"a\t;\tb":                 {"  1 | a   ;   b", "    |         ^"},
		"日本 e\u0301 ; 語":          {"  1 | 日本 e\u0301 ; 語", "    |          ^^"},
		"a \x1b[2J \u202e":        {`  1 | a \x1b[2J \u202e`, "    |   ^^^^^^"},
		"a `x\ny`":                {"  1 | a `x", "    |   ^^"},
		"a ;\n":                   {"  2 |", "    | ^"},
		"\xff\xfea\x00 \x00?\x00": {"  1 | a ?", "    |   ^"},
		long + long + "?" + long:  {"  1 | …" + long + "?" + long[1:] + "…", "    |  " + strings.Repeat(" ", 60) + "^"},
	} {
		assert.Equal(t, want, render(t, src), "%q", src)
	}
}

type placedError gram.Position

func (e placedError) Error() string           { return "no such name" }
func (e placedError) Position() gram.Position { return gram.Position(e) }

func TestRenderPlacedError(t *testing.T) {
	assert.Equal(t, "no such name\n  1 | a b\n    |   ^\n", gram.Render(placedError{Offset: 2, Line: 1}, "a b"))
}

func TestRenderWithTheWrongSource(t *testing.T) {
	e := &gram.SyntaxError{Pos: gram.Position{Filename: "a\x1bb", Offset: 9, Line: 1, Column: 10}, Msg: "bad"}
	assert.Equal(t, "a\\x1bb:1:10: bad\n", gram.Render(e, "short"))
	assert.Equal(t, "a\\x1bb:1:10: bad\nand \\a\n", gram.Render(errors.Join(gram.ErrorList{e}, errors.New("and \a")), ""))
	assert.Empty(t, gram.Render(nil, ""))
}
