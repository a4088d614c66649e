package cfg_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/test/testkit"
)

// asGrammar returns the grammar whose alternatives are b's productions.
func asGrammar(b *cfg.BNF) *gram.Grammar {
	d := b.Decls
	d.Symbols, d.Alts = b.Symbols, nil
	for _, p := range b.Prods {
		a := &cfg.Alt{Rule: p.Rule}
		for _, x := range p.Body {
			a.Body = append(a.Body, cfg.Expr{Sym: x})
		}
		d.Alts = append(d.Alts, a)
	}
	return public.Grammar(cfg.New(d))
}

func loopNames(b *cfg.BNF) (names []string) {
	for _, s := range b.Symbols {
		if s.Operator != nil && s.Operator.Op.IsLoop() {
			names = append(names, s.Name)
		}
	}
	return names
}

func TestBottomUpKeepsTheLanguage(t *testing.T) {
	for seed := range 200 {
		r := testkit.Rand(seed)
		g := testkit.RandomGrammar(r)
		want, b := testkit.Language(g, 4), opaque.Get(g).BottomUp()
		require.True(t, b.Plain(), g)
		require.Equal(t, want, testkit.Language(asGrammar(b), 4), g)

		loops := map[string]bool{}
		for _, name := range loopNames(b) {
			loops[name] = r.IntN(4) > 0
		}
		b = opaque.Get(g).Unrolled(loops)
		require.True(t, b.Plain(), g)
		require.Equal(t, want, testkit.Language(asGrammar(b), 4), "%v%v", g, loops)
		for _, name := range loopNames(b) {
			require.False(t, loops[name], "%s is not unrolled in %v", name, g)
		}
	}
}

// options returns "go" followed by n different optional keywords.
func options(n int) *gram.Grammar {
	b, body := gram.New().Keywords("go"), []any{"go"}
	for i := range n {
		b.Keywords(fmt.Sprint("k", i))
		body = append(body, gram.Opt(fmt.Sprint("k", i)))
	}
	return b.Rule("S").Is(body...).MustBuild()
}

func TestBottomUpMakesTailsOfManyOptions(t *testing.T) {
	assert.Len(t, opaque.Get(options(6)).BottomUp().Prods, 1<<6, "multiplied out")
	g := options(24)
	b := opaque.Get(g).BottomUp()
	assert.LessOrEqual(t, len(b.Prods), 25*26/2)
	assert.Equal(t, testkit.Language(g, 3), testkit.Language(asGrammar(b), 3))
}

func TestBottomUpIsBounded(t *testing.T) {
	testkit.Heavy(t)
	require.NoError(t, opaque.Get(options(600)).CheckBottomUp())
	g := opaque.Get(options(8000))
	require.ErrorIs(t, g.CheckBottomUp(), gram.ErrLimit)
	assert.Same(t, g.TopDown(), g.BottomUp())
}

func TestUnrollingIsBounded(t *testing.T) {
	var separator any = ","
	for range 40 { // each level is unrolled twice
		separator = gram.TrailingList("+", separator)
	}
	g := opaque.Get(gram.New().Rule("S").Is(separator).MustBuild())
	loops := map[string]bool{}
	for _, name := range loopNames(g.BottomUp()) {
		loops[name] = true
	}
	assert.Len(t, loops, 40)
	assert.Nil(t, g.Unrolled(loops))
}

func TestBottomUpGivesTheLevelOfTheTerminalMatched(t *testing.T) {
	b := opaque.Get(gram.New().Left("+").Left("*").Left("top").
		Rule("E").Is("E", gram.OneOf("+", "*"), "E").Or(gram.OneOf("+", "*"), "E").Prec("top").Or("?", gram.Opt("*")).
		MustBuild()).BottomUp()
	levels := map[string]cfg.LevelID{}
	for _, p := range b.Prods {
		levels[b.FormatSyms(p.Body)] = p.Prec
	}
	assert.Equal(t, map[string]cfg.LevelID{`E "+" E`: 1, `E "*" E`: 2, `"+" E`: 3, `"*" E`: 3, `"?" "*"`: 2, `"?"`: 0}, levels)
}
