package eval_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/test/testkit"
)

// takes returns an action that takes an A and yields an int.
func takes[A any](key string) eval.Action {
	return eval.On(key, func(A) (int, error) { return 0, nil })
}

func TestMistakesInActions(t *testing.T) {
	s := func(body ...any) *gram.Builder { return words().Rule("S").Is(body...) }
	pair := func() *gram.Builder { return s(gram.Field("left", "name"), gram.Field("right", gram.Some("name"))) }
	sum := func(label string) *gram.Builder {
		b := s("S", "+", "S").As("add").Or("number").Or("(", "S", ")").As("group").Or("S", "*", "S")
		if label != "" {
			b.As(label)
		}
		return b
	}
	type endless *endless
	for _, c := range []struct {
		b       *gram.Builder
		actions []eval.Action
		want    string
	}{
		{s("name"), []eval.Action{takes[int]("namee")}, `no label, rule or token named "namee"; did you mean "name"?`},
		{s("name"), []eval.Action{takes[int]("")}, `no label, rule or token named ""`},
		{s("name"), []eval.Action{takes[int]("$end")}, `no label, rule or token named "$end"`},
		{s("name"), []eval.Action{takes[int]("S"), takes[int]("S")}, `"S" already has an action, at `},
		{s("name"), []eval.Action{eval.On[int, int]("S", nil)}, "has a nil function"},
		{s("name").As("x"), []eval.Action{takes[int]("S"), takes[int]("x")}, `"S" would never run`},
		{s("T").Rule("T").Is("name").Inline("T"), []eval.Action{takes[int]("T")}, "rule T is inlined"},
		{s("T").Rule("T").Is("name").Or("+").As("x").Inline("T"), []eval.Action{takes[int]("T")}, "rule T is inlined"},
		{s("name", gram.Action("x")).As("x"), []eval.Action{takes[int]("x")}, "both a label and an action symbol"},
		{s(gram.Opt("name"), gram.Action("x")), []eval.Action{takes[struct{}]("x")}, `Action("x") can come first in S →`},
		{s("name", "name"), []eval.Action{takes[int]("S")}, "does not fit S → name name: there is no place left for the text of name"},
		{s("name", gram.Opt("name")), []eval.Action{takes[[2]int]("S")}, "there may be no value for element 1"},
		{s("name"), []eval.Action{takes[chan int]("S")}, "the argument is a chan int, and cannot take the text of name"},
		{s("name"), []eval.Action{takes[endless]("S")}, "cannot take the text of name"},
		{s("name"), []eval.Action{takes[string]("S"), eval.On("name", strconv.Atoi)}, "is a string, and cannot take the int from name"},
		{s("name"), []eval.Action{takes[[65]int]("S")}, "more than 64 elements"},
		{s("name"), []eval.Action{takes[struct{ x int }]("S")}, "has no exported fields"},
		{s("name"), []eval.Action{takes[struct{ N gram.Node }]("S")}, "field N needs a tree"},
		{pair(), []eval.Action{takes[struct{ Left, Right string }]("S")}, "field Right is full before the text of name; make it a slice"},
		{pair(), []eval.Action{takes[struct{ Left, Rihgt string }]("S")}, `(for field Rihgt, did you mean "right"?)`},
		{pair(), []eval.Action{takes[struct {
			L string `gram:"lef"`
		}]("S")}, `field L: there is no Field("lef") here; did you mean "left"?`},
		{pair(), []eval.Action{takes[struct {
			Left string `gram:",quoted"`
		}]("S")}, `unknown option "quoted"`},
		{pair(), []eval.Action{takes[struct{ Left, LEFT string }]("S")}, `field LEFT is the second to take Field("left")`},
		{sum("mul"), []eval.Action{takes[[2]int]("add")}, `an action for "add" but none for "mul", which is S → S "*" S`},
		{sum(""), []eval.Action{takes[[2]int]("add")}, `S → S "*" S has no action`},
	} {
		_, err := eval.New[int](c.b.MustBuild(), c.actions...)
		if assert.ErrorContains(t, err, c.want) {
			assert.Regexp(t, `^\S+_test.go:\d+: `, err.Error())
		}
	}
}

func TestAllUnknownKeysAreListed(t *testing.T) {
	_, err := eval.New[int](arithmetic, takes[int]("one"), takes[int]("two"))
	assert.Regexp(t, `"one"\n.*"two"`, err)
}

func TestResultMustFit(t *testing.T) {
	_, err := eval.New[int](words().Rule("S").Is(gram.Some("number")).MustBuild())
	assert.ErrorContains(t, err, "the result type int does not fit rule S")
}

func TestArraysAreBounded(t *testing.T) {
	names := func(n int) *gram.Grammar { return words().Rule("S").Is(slices.Repeat([]string{"name"}, n)).MustBuild() }
	_, err := eval.New[int](names(64), takes[[64]string]("S"))
	require.NoError(t, err)
	_, err = eval.New[int](names(65), takes[[65]string]("S"))
	require.ErrorIs(t, err, gram.ErrLimit)
}

func TestReportedMistakesAreBounded(t *testing.T) {
	g := words().Rule("S").Is("name").MustBuild()
	for made, reported := range map[int]int{99: 99, 100: 100, 101: 100} {
		var actions []eval.Action
		for i := range made {
			actions = append(actions, takes[int](fmt.Sprint("unknown", i)))
		}
		_, err := eval.New[int](g, actions...)
		require.Error(t, err)
		assert.Equal(t, reported, strings.Count(err.Error(), "no label, rule or token"))
	}
}

func TestCheckIsBounded(t *testing.T) {
	testkit.Huge(t)
	chain := func(n int) *gram.Grammar {
		b := words()
		for i := range n {
			b.Rule(fmt.Sprint("R", i)).Is("(", fmt.Sprint("R", min(i+1, n-1)), ")")
			b.Or("[", fmt.Sprint("R", max(i-1, 0)), "]")
		}
		return b.Rule("R0").Is("number").MustBuild()
	}
	_, err := eval.New[int](chain(500))
	require.NoError(t, err)
	_, err = eval.New[int](chain(25_000))
	require.ErrorIs(t, err, gram.ErrLimit)

	b := words().Rule("S")
	for range 200 {
		b.Is(gram.Many(gram.Many(gram.Many(gram.Many(gram.Many(gram.Many("number", "+"), "+"), "+"), "+"), "+"), "+"))
	}
	_, err = eval.New[[64]int](b.MustBuild())
	assert.ErrorIs(t, err, gram.ErrLimit)
}
