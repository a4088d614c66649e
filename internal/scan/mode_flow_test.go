package scan_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/public"
	"github.com/gram/gram/internal/scan"
	"github.com/gram/gram/lexer"
)

func TestModeFlow(t *testing.T) {
	code := lexer.In("code")
	template := func(body ...any) *gram.Builder {
		return gram.New().Token("text", `[^{]+`).Token("name", `[a-z]+`, code).
			Literal("{{", lexer.Push("code")).Literal("}}", code, lexer.Pop()).
			Rule("S").Is(gram.Many(gram.OneOf("text", gram.Seq("{{", "E", "}}")))).
			Rule("E").Is("name").Or(body...)
	}
	for name, test := range map[string]struct {
		grammar *gram.Builder
		want    []string
	}{
		"punctuation": {template("(", "E", ")"), []string{
			`literal "(" matches only in mode "default", but the rules use it in mode "code"; declare it with Literal and In("code")`, `literal ")"`}},
		"keyword":         {template("not", "E").Keywords("not"), []string{`literal "not"`}},
		"token":           {template("@1").Token("@1", `\{1`), []string{`give it In("code")`}},
		"after a Pop":     {template("name").Rule("S").Is("{{", "}}", "!").Literal("!", code), []string{`use it in mode "default"`}},
		"declared":        {template("-", "E").Literal("-", code), nil},
		"used in both":    {template("-", "E").Rule("S").Is("-"), nil},
		"no pattern":      {template("own").Terminals("own"), nil},
		"never reached":   {template("name").Rule("X").Is("{{", "-"), nil},
		"after Error":     {template(gram.Error, "-"), nil},
		"skipped Push":    {template("-").Skip(`#`, code, lexer.Push(lexer.DefaultMode)), nil},
		"Push in no rule": {template("-").Literal("#", code, lexer.Push(lexer.DefaultMode)), nil},
	} {
		g, err := public.Open(test.grammar.MustBuild())
		require.NoError(t, err)
		if _, err = scan.Compile(g); test.want == nil {
			require.NoError(t, err, name)
			continue
		}
		for _, want := range test.want {
			require.ErrorContains(t, err, want, name)
		}
		require.Len(t, strings.Split(err.Error(), "\n"), len(test.want), name)
	}
}
