package eval_test

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/lr"
)

// holding returns a grammar whose one field, v, holds the given body.
func holding(body ...any) *gram.Builder {
	return tokens().Token("DUR", `[0-9]+s`).Token("STR", `"`, lexer.Quoted(`"`, 0)).Rule("S").Is(field("v", body...))
}

func refusal[T any](b *gram.Builder, opts ...eval.DecodeOption) error {
	_, err := eval.NewDecoder[T](b.MustBuild(), opts...)
	return err
}

type lenientDuration time.Duration

func (d *lenientDuration) UnmarshalText(s []byte) error {
	parsed, err := time.ParseDuration(string(s))
	*d = lenientDuration(parsed)
	return err
}

func TestNewDecoderExplainsMistakes(t *testing.T) {
	type (
		Value      any
		BinaryExpr struct{}
		LitN       int
		Place      struct{ Start gram.Position }
	)
	twice := func() *gram.Builder { return tokens().Rule("S").Is(field("v", "ID"), ",", field("v", "ID")) }
	labelled := func() *gram.Builder { return tokens().Rule("Expr").Is("N", "+", "N").As("binary").Or("N") }
	for _, test := range []struct {
		err  error
		want string // or "" for no error
	}{
		{refusal[struct {
			V string `gram:"unquote"`
		}](holding("STR")), `as in gram:",unquote"`},
		{refusal[struct {
			V   string
			Pos int
		}](holding("ID")), "make it a gram.Position"},
		{refusal[struct {
			V           string
			Start, Stop gram.Position
		}](holding("ID")), "fields Start and Stop would each get the start of the node; for its end, name one End or EndPos"},
		{refusal[struct {
			Place
			Stop *gram.Position
		}](holding("ID")), "fields Start and Stop"},
		{refusal[struct{ V, Pos, End gram.Position }](holding("ID")), ""},

		{refusal[struct{ V int }](holding("ID")), "field V: no text of ID is a valid int; make it a string"},
		{refusal[struct{ V *uint8 }](holding(oneOf("ID", "STR"))), "no text of ID or STR is a valid uint8"},
		{refusal[struct{ V []int }](holding(list("ID", ","))), "no text of ID"},
		{refusal[[]float64](tokens().Token("DUR", `[0-9]+s`).Rule("S").Is(many("DUR"))), "no text of DUR"},
		{refusal[struct{ V int }](holding("Name").Rule("Name").Is("ID")), "no text of Name"},
		{refusal[struct{ V bool }](holding("N")), "no text of N is a valid bool"},
		{refusal[struct{ V Value }](holding("ID"), eval.Variants(map[string]Value{"ID": 0})), "no text of ID"},
		{refusal[struct{ V time.Duration }](holding("DUR")), "UnmarshalText calls time.ParseDuration"},
		{refusal[struct{ V lenientDuration }](holding("DUR")), ""},
		{refusal[struct{ V int }](holding(oneOf("ID", "N"))), ""},
		{refusal[struct{ V int }](holding(opt("-"), "N")), ""},
		{refusal[struct{ V float64 }](holding("ID")), ""}, // inf
		{refusal[struct{ V bool }](holding("ID")), ""},
		{refusal[struct{ V int }](holding("OWN").Terminals("OWN")), ""},
		{refusal[struct{ V int }](holding("ID"), eval.Unquote("ID", func(string) (string, error) { return "1", nil })), ""},
		{refusal[struct {
			V int `gram:",unquote"`
		}](holding("STR")), ""},

		{refusal[struct{ V string }](twice()), `field V: S always has Field("v") more than once; make the field a slice`},
		{refusal[struct{ V []string }](twice()), ""},
		{refusal[struct{ V string }](twice().Or(field("v", "N"))), ""},
		{refusal[struct{ V string }](holding(list("ID", ","))), ""}, // one item fits

		{refusal[Value](labelled(), eval.VariantsByName[Value](BinaryExpr{})), `named "BinaryExpr"; did you mean "binary"?`},
		{refusal[Value](labelled(), eval.VariantsByName[Value](LitN(0))), `named "LitN"; did you mean "N"?`},
	} {
		if test.want == "" {
			assert.NoError(t, test.err)
		} else {
			assert.ErrorContains(t, test.err, test.want)
		}
	}
}

func TestDurationSaysWhatToDo(t *testing.T) {
	_, errs := decodeEveryWay[struct{ V time.Duration }](t, holding(oneOf("N", "DUR")), "5s")
	require.Len(t, errs, 1)
	assert.Contains(t, errs[0], "UnmarshalText calls time.ParseDuration")
	decodesTo(t, holding("DUR"), "5s", struct{ V lenientDuration }{lenientDuration(5 * time.Second)})
}

func TestDecodeTakesWhatOnlyNewDecoderRefuses(t *testing.T) {
	p, err := lr.New(holding("ID").MustBuild())
	require.NoError(t, err)
	tree, err := p.ParseString(" a")
	require.NoError(t, err)
	var v struct{ Start, Stop gram.Position }
	require.NoError(t, eval.Decode(tree.Root(), &v))
	assert.Equal(t, 2, v.Stop.Column)
}

// A token whose one text decodes must not be refused.
func TestNewDecoderRefusesNoNumber(t *testing.T) {
	r, parts := rand.New(rand.NewPCG(1, 0)), strings.Fields("0 0 1 9 _ . - + e E p x 0x 0b 0o f inf NaN")
	decoded := 0
	for range 300 {
		src := ""
		for range 1 + r.IntN(4) {
			src += parts[r.IntN(len(parts))]
		}
		b := gram.New().Token("T", regexp.QuoteMeta(src)).Rule("S").Is(field("v", "T"))
		p, err := lr.New(b.MustBuild())
		require.NoError(t, err)
		tree, err := p.ParseString(src)
		require.NoError(t, err)
		if eval.Decode(tree.Root(), new(struct{ V int })) == nil {
			require.NoError(t, refusal[struct{ V int }](b), src)
		}
		if eval.Decode(tree.Root(), new(struct{ V float64 })) == nil {
			decoded++
			require.NoError(t, refusal[struct{ V float64 }](b), src)
		}
	}
	assert.Greater(t, decoded, 30)
}
