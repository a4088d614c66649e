package scan_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/lex/scan"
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

// A terminal of a sentence that lexes must never be reported. The sentences are
// found by brute force, and lexed with a plain stack of modes.
func TestModeFlowReportsNoTerminalThatLexes(t *testing.T) {
	type token struct {
		in, push string
		pop      bool
	}
	modes, names := []string{lexer.DefaultMode, "m"}, []string{"a", "b", "c", "d", "S", "T"}
	reports, sentences := 0, 0
	for seed := range uint64(1500) {
		r, b := rand.New(rand.NewPCG(seed, 0)), gram.New()
		tokens := map[string]token{"a": {in: modes[0], push: "m"}, "b": {in: "m", pop: true}}
		for _, name := range names[2:4] {
			tokens[name] = token{in: modes[r.IntN(2)], push: []string{"", "", "m", modes[0]}[r.IntN(4)]}
		}
		for _, name := range names[:4] {
			opts := []gram.TokenOption{lexer.In(tokens[name].in)}
			if tokens[name].push != "" {
				opts = append(opts, lexer.Push(tokens[name].push))
			} else if tokens[name].pop {
				opts = append(opts, lexer.Pop())
			}
			b.Literal(name, opts...)
		}
		rules := map[string][][]string{}
		for _, rule := range []string{"S", "S", "S", "T", "T"} {
			body := make([]string, r.IntN(4))
			for i := range body {
				body[i] = names[r.IntN(len(names))]
			}
			rules[rule] = append(rules[rule], body)
			b.Rule(rule).Is(body)
		}
		built, err := b.Build()
		if err != nil {
			continue
		}
		g, _ := public.Open(built)
		if _, err = scan.Compile(g); err == nil {
			continue
		}
		reports++
		var derive func(form, stack, taken []string, steps int)
		derive = func(form, stack, taken []string, steps int) {
			if len(form) == 0 {
				for _, name := range taken {
					sentences++
					require.NotContains(t, err.Error(), `literal "`+name+`" matches only`, "seed %d", seed)
				}
				return
			}
			for _, body := range rules[form[0]] {
				if steps > 0 {
					derive(slices.Concat(body, form[1:]), stack, taken, steps-1)
				}
			}
			if tok, ok := tokens[form[0]]; ok && tok.in == stack[0] {
				if tok.pop {
					stack = stack[1:]
				} else if tok.push != "" {
					stack = slices.Concat([]string{tok.push}, stack)
				}
				derive(form[1:], stack, slices.Concat(taken, form[:1]), steps)
			}
		}
		derive([]string{"S"}, modes[:1], nil, 5)
	}
	require.Greater(t, reports, 100)
	require.Greater(t, sentences, 100)
}
