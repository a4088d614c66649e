package eval_test

import (
	"errors"
	"fmt"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
)

var field = gram.Field

func parse(t *testing.T, b *gram.Builder, src string) gram.Node {
	t.Helper()
	tree, err := mustParser(b.MustBuild()).ParseString(src, gram.Recover(gram.Repair))
	require.NotNil(t, tree, "%v", err)
	return tree.Root()
}

// value decodes any one token into the field V.
func value[T any](t *testing.T, src string) (T, error) {
	t.Helper()
	var v struct {
		V T `gram:",unquote"`
	}
	err := eval.Decode(parse(t, gram.New().Token("all", `.+`).Rule("S").Is(field("v", "all")), src), &v)
	return v.V, err
}

func decodes[T any](t *testing.T, src string, want T) {
	t.Helper()
	got, err := value[T](t, src)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func refuses[T any](t *testing.T, src, want string) {
	t.Helper()
	_, err := value[T](t, src)
	assert.ErrorContains(t, err, "1:1: field V: "+want)
}

func TestDecodeText(t *testing.T) {
	type level uint8
	decodes(t, "-128", int8(-128))
	decodes(t, "+255", level(255))
	decodes(t, "08", 8)
	decodes(t, "-0b1_1", -3)
	decodes(t, "1e3", 1000.0)
	decodes(t, "TRUE", true)
	decodes(t, "false", new(new(false)))
	decodes(t, "::1", netip.IPv6Loopback())
	decodes(t, `"::1"`, new(netip.IPv6Loopback()))
	decodes(t, `'it\'s "\u00e9\xff"'`, "it's \"é\xff\"")
	decodes(t, "`a\\n`", `a\n`)
	decodes(t, `"`, []byte(`"`))
	decodes(t, "caf\xe9", []byte("caf\xe9"))

	refuses[string](t, "caf\xe9", `"caf\xe9" is not valid UTF-8`)
	refuses[int8](t, "128", `"128" overflows int8`)
	refuses[level](t, "256", `"256" overflows uint8`)
	refuses[float32](t, "1e39", `"1e39" overflows float32`)
	refuses[uint](t, "-1", `"-1" is not a whole number of at least 0`)
	refuses[int](t, "1.5", `"1.5" is not a whole number`)
	refuses[float64](t, "\x1b[0m", `"\x1b[0m" is not a number`)
	refuses[bool](t, "yes", `"yes" is neither true nor false`)
	refuses[string](t, `"C:\dir"`, `the string has a bad escape at "\dir"`)
	refuses[netip.Addr](t, "x", `ParseAddr("x")`)
	refuses[chan int](t, "x", "all cannot be decoded into a chan int")
	refuses[fmt.Stringer](t, "x", "fmt.Stringer has no variant for all")
	type endless *endless
	refuses[endless](t, "x", "all cannot be decoded")
}

func program() *gram.Builder {
	return words().Keywords("pub", "fn").Left("+").
		Rule("File").Is(field("funcs", gram.Many("Func"))).
		Rule("Func").Is(field("pub", gram.Opt("pub")), "fn", field("name", "name"), field("params", "Params"),
		gram.Opt(":", field("size", "number")), field("body", "Block")).
		Rule("Params").Is("(", gram.Opt(gram.List("name", ",")), ")").
		Rule("Block").Is("{", gram.Many("Expr", ";"), "}").
		Rule("Expr").
		Is(field("left", "Expr"), field("op", "+"), field("right", "Expr")).As("add").
		Or("name", "(", field("args", gram.Opt(gram.List("Expr", ","))), ")").As("call").
		Or("(", "Expr", ")").As("group").
		Or(gram.OneOf("name", "number"))
}

type (
	file     struct{ Funcs []*function }
	place    struct{ Pos gram.Position }
	function struct {
		place
		Public bool `gram:"pub"`
		Name   string
		Params []string
		Size   *uint8
		Body   []expr
		Seen   int `gram:"-"`
	}
	expr any
	add  struct {
		Left, Right expr
		Op          string
		At          gram.Position `gram:"op"`
	}
	call struct {
		Kind string `gram:",label"`
		Args []expr
	}
	ident struct {
		Name string `gram:",text"`
	}
)

var exprs = eval.Variants(map[string]expr{"add": &add{}, "call": call{}, "name": ident{}, "number": 0})

func TestDecodeProgram(t *testing.T) {
	var got file
	require.NoError(t, eval.Decode(parse(t, program(), "pub fn f(a, b): 3 { (a) + 1; g(2, h()); }\nfn g(c) { 4; }\nfn h() {}"), &got, exprs, eval.DecodeOption{}))
	at := func(offset, line, column int) gram.Position {
		return gram.Position{Offset: offset, Line: line, Column: column}
	}
	assert.Equal(t, file{[]*function{
		{place{at(0, 1, 1)}, true, "f", []string{"a", "b"}, new(uint8(3)), []expr{
			&add{ident{"a"}, 1, "+", at(24, 1, 25)},
			call{"call", []expr{2, call{"call", nil}}},
		}, 0},
		{place: place{at(42, 2, 1)}, Name: "g", Params: []string{"c"}, Body: []expr{4}},
		{place: place{at(57, 3, 1)}, Name: "h", Params: []string{}, Body: []expr{}},
	}}, got)
}

func TestDecodeNodesAndTokens(t *testing.T) {
	var got []struct {
		Self gram.Node
		Name gram.Token
		Body gram.Node
	}
	require.NoError(t, eval.Decode(parse(t, program(), "fn f() {1;}"), &got))
	require.Len(t, got, 1)
	assert.Equal(t, "Func", got[0].Self.Name())
	assert.Equal(t, "{1;}", got[0].Body.Text())
	assert.Equal(t, "name f 1:4", fmt.Sprint(got[0].Name.Kind, " ", got[0].Name.Text, " ", got[0].Name.Pos))
}

func TestDecodeMap(t *testing.T) {
	b := func() *gram.Builder {
		return words().Rule("S").Is(field("pairs", gram.Many("Pair"))).
			Rule("Pair").Is(field("key", "name"), "=", field("value", gram.Some("number")))
	}
	got := struct{ Pairs map[string][]int }{map[string][]int{"a": {0}, "z": {9}}}
	require.NoError(t, eval.Decode(parse(t, b(), "a = 1 2 b = 3"), &got))
	assert.Equal(t, map[string][]int{"a": {1, 2}, "b": {3}, "z": {9}}, got.Pairs)
	assert.EqualError(t, eval.Decode(parse(t, b(), "a = 1 a = 2"), &got), `1:7: field Pairs: the key "a" is given twice; remove one`)
}

func TestDecodeMismatch(t *testing.T) {
	root := parse(t, program(), "fn f(a): 300 { 1 + g(); }")
	type typo struct{ Szie int }
	type extra struct {
		Name  string
		Color string
	}
	type one struct {
		Funcs struct{ Body struct{ X int } }
	}
	type hidden struct {
		name string `gram:"name"` //nolint:unused // the mistake under test
	}
	for want, err := range map[string]error{
		`1:10: field function.Size: "300" overflows uint8`:                                        eval.Decode(root, new(file), exprs),
		`1:1: field typo.Szie: Func has no Field("Szie"); did you mean "size"?`:                   eval.Decode(root, new([]typo)),
		`field extra.Color: Func has no Field("Color"); it has pub, name, params, size and body;`: eval.Decode(root, new([]extra)),
		`field X: Block has no Field("X"); add one to the rule`:                                   eval.Decode(root, new(one)),
		`field name has a tag but is not exported`:                                                eval.Decode(root, new([]hidden)),
		`1:16: field Body: eval_test.expr has no variant for Expr:add`:                            eval.Decode(root, new([]struct{ Body []expr })),
		`field Body: Block is no token`:                                                           eval.Decode(root, new([]struct{ Body gram.Token })),
		`1:11: field one.Funcs: "funcs" is given 2 times`:                                         eval.Decode(parse(t, program(), "fn f() {} fn g() {}"), new(one)),
		`no label, rule or token named "cal"; did you mean "call"?`:                               eval.Decode(root, new(file), eval.Variants(map[string]expr{"cal": 0})),
		`"call" has no concrete type`:                                                             eval.Decode(root, new(file), eval.Variants(map[string]expr{"call": nil})),
		`"add" has no concrete type`:                                                              eval.Decode(root, new(file), eval.Variants(map[string]expr{"add": new(expr)})),
		`of an interface type, not int`:                                                           eval.Decode(root, new(file), eval.Variants(map[string]int{"call": 0})),
		`it got a eval_test.file`:                                                                 eval.Decode(root, file{}),
		`it got a *eval_test.file`:                                                                eval.Decode(root, (*file)(nil)),
		`it got a <nil>`:                                                                          eval.Decode(root, nil),
		`in no tree`:                                                                              eval.Decode(gram.Node{}, new(file)),
	} {
		assert.ErrorContains(t, err, want)
	}
	_, placed := errors.AsType[*eval.Error](eval.Decode(root, new(file), exprs))
	assert.True(t, placed)
}

func TestDecodeRecoveredTree(t *testing.T) {
	var got file
	require.NoError(t, eval.Decode(parse(t, program(), "fn (a ? , b) { 1; (2) ? ; 3; }"), &got, exprs))
	require.Len(t, got.Funcs, 1)
	f := got.Funcs[0]
	assert.Empty(t, f.Name)
	assert.Equal(t, []string{"a", "b"}, f.Params)
	assert.Equal(t, []expr{1, 2, 3}, f.Body)
}

func TestDecodeUnexportedStruct(t *testing.T) {
	root := parse(t, gram.New().Token("w", `\w+`).Rule("S").Is(field("name", "w")), "a")
	var hidden struct{ name string }
	require.ErrorContains(t, eval.Decode(root, &hidden), "give it a capital letter")
	assert.Empty(t, hidden.name)
	require.NoError(t, eval.Decode(root, &struct{ seen bool }{}))
}

func TestDecodeLeavesPointerToMissingTextNil(t *testing.T) {
	b := gram.New().Token("w", `\w+`).Rule("S").Is(field("from", "V"), "-", field("to", "V")).Rule("V").Is("w")
	var v struct{ From, To *string }
	require.NoError(t, eval.Decode(parse(t, b, "a-"), &v))
	assert.Equal(t, new("a"), v.From)
	assert.Nil(t, v.To)
}
