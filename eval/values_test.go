package eval_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
)

var (
	opt, many, list, oneOf = gram.Opt, gram.Many, gram.List, gram.OneOf
	repair                 = gram.Recover(gram.Repair)
)

// tokens starts a grammar with names, and numbers that have no sign.
func tokens() *gram.Builder {
	return gram.New().Token("N", `[0-9]+`).Token("ID", `[a-z]+`).Skip(`\s+`).Skip(`/\*`, lexer.Quoted("*/", 0))
}

// faults returns the errors in err that are not syntax errors.
func faults(err error) (all []string) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, e := range joined.Unwrap() {
			all = append(all, faults(e)...)
		}
	} else if _, syntax := errors.AsType[*gram.SyntaxError](err); err != nil && !syntax {
		all = []string{err.Error()}
	}
	return all
}

// decodeEveryWay decodes src by LR and LL: from a tree, and during a parse of a
// string and of a reader. All must agree.
func decodeEveryWay[T any](t *testing.T, b *gram.Builder, src string, opts ...eval.DecodeOption) (T, []string) {
	t.Helper()
	g := b.MustBuild()
	d, err := eval.NewDecoder[T](g, opts...)
	require.NoError(t, err)
	parsers := families(t, g)
	want, wantErr := d.ParseString(parsers[0], src, repair)
	agree := func(got T, err error) {
		t.Helper()
		require.Equal(t, faults(wantErr), faults(err))
		require.Equal(t, want, got)
	}
	for _, p := range parsers {
		agree(d.ParseString(p, src, repair))
		agree(d.ParseReader(p, iotest.OneByteReader(strings.NewReader(src)), repair))
		tree, _ := p.ParseString(src, repair)
		agree(d.Decode(tree.Root()))
		var got T
		err := eval.Decode(tree.Root(), &got, opts...)
		agree(got, err)
	}
	return want, faults(wantErr)
}

func decodesTo[T any](t *testing.T, b *gram.Builder, src string, want T, opts ...eval.DecodeOption) {
	t.Helper()
	got, errs := decodeEveryWay[T](t, b, src, opts...)
	assert.Empty(t, errs)
	assert.Equal(t, want, got)
}

// evaluatesTo is decodesTo for actions. It returns the errors that are not syntax errors.
func evaluatesTo[R any](t *testing.T, b *gram.Builder, src string, want R, actions ...eval.Action) (errs []string) {
	t.Helper()
	g := b.MustBuild()
	e, err := eval.New[R](g, actions...)
	require.NoError(t, err)
	check := func(got R, err error) {
		t.Helper()
		assert.Equal(t, want, got)
		if errs != nil {
			assert.Equal(t, errs, faults(err))
		}
		errs = faults(err)
	}
	for _, p := range families(t, g) {
		check(e.ParseString(p, src, repair))
		check(e.ParseReader(p, iotest.OneByteReader(strings.NewReader(src)), repair))
		tree, _ := p.ParseString(src, repair)
		check(e.Eval(tree.Root()))
	}
	return errs
}

// bothGive checks a decoder, and an action for S, against one value.
func bothGive[T any](t *testing.T, b *gram.Builder, src string, want T) {
	t.Helper()
	decodesTo(t, b, src, want)
	gets(t, b, src, want)
}

// eachShape runs a test on a grammar as it is, and with the rules collapsed and inlined.
func eachShape(t *testing.T, grammar func() *gram.Builder, rules []string, test func(*testing.T, *gram.Builder)) {
	t.Helper()
	t.Run("plain", func(t *testing.T) { test(t, grammar()) })
	t.Run("collapsed", func(t *testing.T) { test(t, grammar().Collapse(rules...)) })
	t.Run("inlined", func(t *testing.T) { test(t, grammar().Inline(rules...)) })
}

func TestInsertedTokenIsNoValue(t *testing.T) {
	type rule struct{ Verdict, Who string }
	acl := func() *gram.Builder {
		return tokens().Keywords("allow", "deny").Rule("File").Is(many("Rule"))
	}
	const src = "deny a; b; deny c;"
	all, whole := []rule{{"deny", "a"}, {"", "b"}, {"deny", "c"}}, []rule{{"deny", "a"}, {"deny", "c"}}

	b := acl().Rule("Rule").Is(field("verdict", oneOf("allow", "deny")), field("who", "ID"), ";")
	decodesTo(t, b, src, all)
	assert.Empty(t, evaluatesTo(t, b, src, whole, same[rule]("Rule")))

	eachShape(t, func() *gram.Builder {
		return acl().Rule("Rule").Is(field("verdict", "Verdict"), field("who", "ID"), ";").Rule("Verdict").Is("allow").Or("deny")
	}, []string{"Verdict"}, func(t *testing.T, b *gram.Builder) {
		decodesTo(t, b, src, all)
		assert.Empty(t, evaluatesTo(t, b, src, whole, same[rule]("Rule")))
	})

	type labelled struct {
		Verdict string `gram:",label"`
		Who     string
	}
	b = acl().Rule("Rule").Is("allow", field("who", "ID"), ";").As("allow").Or("deny", field("who", "ID"), ";").As("deny")
	decodesTo(t, b, src, []labelled{{"deny", "a"}, {"deny", "c"}})
	assert.Empty(t, evaluatesTo(t, b, src, []labelled{{"deny", "a"}, {"deny", "c"}}, same[labelled]("Rule")))

	type flagged struct {
		Who   string
		Ended bool
	}
	b = acl().Rule("Rule").Is(field("who", "ID"), field("ended", ";"))
	decodesTo(t, b, "a; b", []flagged{{"a", true}, {"b", false}})
	assert.Empty(t, evaluatesTo(t, b, "a; b", []flagged{{"a", true}, {"b", false}}, same[flagged]("Rule")))
}

func TestSignBelongsToItsNumber(t *testing.T) {
	for _, b := range []*gram.Builder{
		tokens().Rule("S").Is(opt("-"), "N"),
		tokens().Rule("S").Is(opt(oneOf("+", "-")), "N"),
		tokens().Rule("S").Is("-", "N").Or("N"),
	} {
		bothGive(t, b, "-5", -5)
		bothGive(t, b, "- 5", -5.0)
		bothGive(t, b, "-5", "-5")
		bothGive(t, b, "5", 5)
		gets(t, b, "-5", -5, eval.On("N", strconv.Atoi))
	}
	gets(t, tokens().Rule("S").Is("-", "N"), "-5", 5) // it cannot vary, so the action knows of it

	type one struct{ V int8 }
	bothGive(t, tokens().Rule("S").Is(opt("-"), field("v", "N")), "-128", one{-128})
	bothGive(t, tokens().Rule("S").Is(field("v", opt("-"), "N")), "-128", one{-128})
	bothGive(t, tokens().Rule("S").Is(list(gram.Seq(opt("-"), "N"), ",")), "1, -2, 3", []int{1, -2, 3})

	type apart struct {
		Minus bool
		V     int
	}
	bothGive(t, tokens().Rule("S").Is(field("minus", opt("-")), field("v", "N")), "-5", apart{true, 5})

	type span struct{ From, To int }
	eachShape(t, func() *gram.Builder {
		return tokens().Rule("S").Is(field("from", "Int"), "-", field("to", "Int")).Rule("Int").Is(opt("-"), "N")
	}, []string{"Int"}, func(t *testing.T, b *gram.Builder) {
		bothGive(t, b, "1 - 2", span{1, 2})
		bothGive(t, b, "-1 - -2", span{-1, -2})
	})

	_, err := argument[uint](t, tokens().Rule("S").Is(opt("-"), "N"), "-5")
	assert.ErrorContains(t, err, `"-5" is not a whole number of at least 0`)
}

func TestKeywordIsAnElement(t *testing.T) {
	type call[T any] struct {
		Name string
		Args []T
	}
	type value any
	type null struct{}
	eachShape(t, func() *gram.Builder {
		return tokens().Keywords("true", "null").
			Rule("S").Is(field("name", "ID"), "(", field("args", "Args"), ")").
			Rule("Args").Is(list("Value", ",")).
			Rule("Value").Is("N").Or("true").Or("null")
	}, []string{"Args", "Value"}, func(t *testing.T, b *gram.Builder) {
		bothGive(t, b, "f(1,true,null,2)", call[string]{"f", []string{"1", "true", "null", "2"}})
		bothGive(t, b, "f(null)", call[string]{"f", []string{"null"}})
		decodesTo(t, b, "f(1,true,null,2)", call[value]{"f", []value{1, true, null{}, 2}},
			eval.Variants(map[string]value{"N": 0, "true": false, "null": null{}}))
		got, errs := decodeEveryWay[call[int]](t, b, "f(1,true)")
		assert.Equal(t, []int{1, 0}, got.Args)
		assert.Len(t, errs, 1)
	})
	bothGive(t, tokens().Keywords("true").Rule("S").Is(list(oneOf("N", "true"), ",")), "1, true", []string{"1", "true"})

	// The same keyword is a value in one place and syntax in another.
	b := tokens().Keywords("from").Rule("S").Is(list("Col", ","), "from", "ID").Rule("Col").Is("ID").Or("from").Inline("Col")
	bothGive(t, b, "a, from from t", []string{"a", "from", "t"})
}

func TestSyntaxStaysWithoutValue(t *testing.T) {
	gets(t, tokens().Rule("S").Is("N", opt(";")), "1;", 1)
	gets(t, tokens().Rule("S").Is("N", "End").Rule("End").Is(";").Or(".").Inline("End"), "1;", 1)
	bothGive(t, tokens().Rule("S").Is(many(oneOf("N", ";"))), "1;;2", []int{1, 2})

	type stmt struct{ Name string }
	b := tokens().Rule("S").Is(many("Stmt")).Rule("Stmt").Is(field("name", "ID"), "!").Or(";").Inline("Stmt")
	decodesTo(t, b, "a! ; b!", []stmt{{"a"}, {}, {"b"}}) // as if Stmt had its node

	type block struct{ Body []stmt }
	b = tokens().Rule("S").Is(field("body", many(oneOf("Stmt", ";")))).Rule("Stmt").Is(field("name", "ID"), "!")
	decodesTo(t, b, "; a! ;; b!", block{[]stmt{{"a"}, {"b"}}})
	assert.Equal(t, []string{`S: ";"`}, eval.MustNewDecoder[block](b.MustBuild()).Unseen())
}

func TestRecursiveListIsFlat(t *testing.T) {
	type set struct{ Items []string }
	top := func() *gram.Builder { return tokens().Rule("S").Is("{", field("items", "Items"), "}") }
	for name, grammar := range map[string]func() *gram.Builder{
		"left":  func() *gram.Builder { return top().Rule("Items").Is("Items", ",", "ID").Or("ID") },
		"right": func() *gram.Builder { return top().Rule("Items").Is("ID", opt(",", "Items")) },
		"tail": func() *gram.Builder {
			return top().Rule("Items").Is("ID", "Rest").Rule("Rest").Is(",", "ID", "Rest").Or(gram.Empty)
		},
		"wrapped": func() *gram.Builder { return top().Rule("Items").Is(opt("L")).Rule("L").Is("L", ",", "ID").Or("ID") },
	} {
		t.Run(name, func(t *testing.T) {
			eachShape(t, grammar, []string{"Items"}, func(t *testing.T, b *gram.Builder) {
				bothGive(t, b, "{a, b, c}", set{[]string{"a", "b", "c"}})
				bothGive(t, b, "{a}", set{[]string{"a"}})
				decodesTo(t, b, "{a, b, c}", []string{"a", "b", "c"})
			})
		})
	}
	decodesTo(t, tokens().Rule("S").Is(opt("S", ","), field("items", "ID")), "a, b, c", set{[]string{"a", "b", "c"}})

	pairs := tokens().Rule("S").Is("S", field("key", "ID"), "=", field("value", "N")).Or(gram.Empty)
	decodesTo(t, pairs, "a=1 b=2", []keyValue{{"a", 1}, {"b", 2}})
	decodesTo(t, pairs, "a=1 b=2", map[string]int{"a": 1, "b": 2})

	got, _ := decodeEveryWay[set](t, top().Rule("Items").Is("Items", ",", "ID").Or("ID"), "{"+strings.Repeat("a,", 5000)+"a}")
	assert.Len(t, got.Items, 5001)
}

func TestUnquote(t *testing.T) {
	type quoted struct {
		V string `gram:",unquote"`
	}
	token := func(pattern string, opts ...gram.TokenOption) *gram.Builder {
		return gram.New().Token("string", pattern, opts...).Rule("S").Is(field("v", "string"))
	}
	jsonString := token(`"([^"\\]|\\.)*"`)
	for _, c := range []struct {
		b         *gram.Builder
		src, want string
	}{
		{token(`'`, lexer.Quoted(`'`, '\'')), `'it''s \n'`, `it's \n`},
		{token(`'([^']|'')*'`), `'it''s'`, `it's`},
		{token(`'([^']|'')*'`), `'''C:\dir'''`, `'C:\dir'`},
		{token(`"""`, lexer.QuotedLines(`"""`, '\\')), `"""hi"""`, `hi`},
		{token(`"""[^"]*"""|"[^"]*"`), `"""hi"""`, `hi`},
		{token(`"""[^"]*"""|"[^"]*"`), `""`, ``},
		{token(`\[`, lexer.Quoted(`]`, ']')), `[a]]b]`, `a]b`},
		{token(`r"`, lexer.Quoted(`"`, 0)), `r"a\n"`, `a\n`},
		{token(`"`, lexer.Quoted(`"`, '^')), `"a^"^^"`, `a"^`},
		{jsonString, `"a\/b"`, `a/b`},
		{jsonString, `"\ud834\udd1e"`, "\U0001D11E"},
	} {
		bothGive(t, c.b, c.src, quoted{c.want})
	}
	for src, b := range map[string]*gram.Builder{`"\ud834"`: jsonString, `"\q"`: jsonString, `b"a"`: token(`b"[^"]*"`), `"^n"`: token(`"`, lexer.Quoted(`"`, '^'))} {
		got, errs := decodeEveryWay[quoted](t, b, src)
		assert.Zero(t, got)
		assert.Len(t, errs, 1, src)
	}

	byJSON := eval.Unquote("string", func(s string) (v string, err error) { return v, json.Unmarshal([]byte(s), &v) })
	decodesTo(t, jsonString, `"\ud834"`, struct{ V string }{"\uFFFD"}, byJSON)
	decodesTo(t, testkit.Builder("S -> S x | x").Token("string", `"[^"]*"`).Rule("S").Is("string"), `"a"`, "a", byJSON)

	// Plans are kept between calls, but functions are not.
	root := parse(t, jsonString, `"a"`)
	for _, want := range []string{"x", "y"} {
		var got string
		require.NoError(t, eval.Decode(root, &got, eval.Unquote("string", func(string) (string, error) { return want, nil })))
		assert.Equal(t, want, got)
	}
}

func TestPhraseIsAFlag(t *testing.T) {
	type drop struct {
		Lenient bool
		Table   string
	}
	start := func(phrase ...any) *gram.Builder {
		return tokens().Keywords("drop", "if", "exists").Rule("S").Is("drop", field("lenient", opt(phrase...)), field("table", "ID"))
	}
	check := func(t *testing.T, b *gram.Builder) {
		bothGive(t, b, "drop if exists t", drop{true, "t"})
		bothGive(t, b, "drop t", drop{false, "t"})
	}
	check(t, start("if", "exists"))
	eachShape(t, func() *gram.Builder { return start("If").Rule("If").Is("if", "exists") }, []string{"If"}, check)

	_, err := eval.NewDecoder[drop](start(oneOf("if", "exists")).MustBuild())
	assert.ErrorContains(t, err, `field drop.Lenient: "if" is neither true nor false`)
}

type (
	// Keyed is exported so that an embedded pointer to it can be set.
	Keyed    struct{ Key string }
	keyValue struct {
		Key   string
		Value uint8
	}
)

func pair(more ...any) []any {
	return append([]any{field("key", "ID"), "=", field("value", "N")}, more...)
}

func TestEmbedding(t *testing.T) {
	type entry struct {
		*Keyed
		Value int
	}
	bothGive(t, tokens().Rule("S").Is(pair()...), "a = 1", entry{&Keyed{"a"}, 1})
	bothGive(t, tokens().Rule("S").Is(opt(field("key", "ID"), "="), field("value", "N")), "1", entry{nil, 1})

	type hiding struct {
		Keyed
		Key   string
		Value int
	}
	bothGive(t, tokens().Rule("S").Is(pair()...), "a = 1", hiding{Key: "a", Value: 1})

	_, err := eval.NewDecoder[struct{ *keyValue }](tokens().Rule("S").Is(pair()...).MustBuild())
	assert.ErrorContains(t, err, "behind a pointer to keyValue, which is not exported")
}

func TestEndAndComments(t *testing.T) {
	at := func(offset, line, column int) gram.Position {
		return gram.Position{Offset: offset, Line: line, Column: column}
	}
	type spanned struct {
		Pos, EndPos gram.Position
		Stop        *gram.Position `gram:",end"`
		Key         string
		Value       int
	}
	bothGive(t, tokens().Rule("S").Is(pair(";")...), "  abc = 1;", spanned{at(2, 1, 3), at(10, 1, 11), new(at(10, 1, 11)), "abc", 1})
	bothGive(t, tokens().Rule("S").Is(many(pair(";")...)), "a=1;\nb=\n2; ", []spanned{
		{at(0, 1, 1), at(4, 1, 5), new(at(4, 1, 5)), "a", 1}, {at(5, 2, 1), at(10, 3, 3), new(at(10, 3, 3)), "b", 2},
	})

	type documented struct {
		Doc      string   `gram:",comments"`
		Lines    []string `gram:",comments"`
		Comments []gram.Comment
		Key      string
	}
	decodesTo(t, tokens().Rule("S").Is(many("Pair")).Rule("Pair").Is(pair()...), "a=1 /*of a*/\n/*x*/\n/*y*/ b=2", []documented{
		{Key: "a"},
		{"/*x*/\n/*y*/", []string{"/*x*/", "/*y*/"}, []gram.Comment{{Text: "/*x*/", Pos: at(13, 2, 1)}, {Text: "/*y*/", Pos: at(19, 3, 1)}}, "b"},
	})
}

func TestEveryBadScalarIsReported(t *testing.T) {
	b := tokens().Rule("S").Is(many("Pair")).Rule("Pair").Is(pair(";")...)
	overflow := `1:12: field keyValue.Value: "300" overflows uint8`
	got, errs := decodeEveryWay[[]keyValue](t, b, "a = 1; b = 300; c = 3;")
	assert.Equal(t, []keyValue{{"a", 1}, {"b", 0}, {"c", 3}}, got)
	assert.Equal(t, []string{overflow}, errs)

	both := []string{overflow, `1:21: field keyValue.Value: "400" overflows uint8`}
	const src = "a = 1; b = 300; c = 400; d = 4;"
	_, errs = decodeEveryWay[[]keyValue](t, b, src)
	assert.Equal(t, both, errs)
	assert.Equal(t, both, evaluatesTo(t, b, src, []keyValue{{"a", 1}, {"d", 4}}, same[keyValue]("Pair")), "no action runs on a made-up zero")
	assert.Len(t, evaluatesTo(t, b, src, []int8{1, 0, 0, 4}, eval.Ignore("ID")), 2)

	for bad, reported := range map[int]int{100: 100, 101: 101, 500: 101} {
		_, errs = decodeEveryWay[[]keyValue](t, b, strings.Repeat("a = 300;", bad))
		assert.Len(t, errs, reported)
		assert.Equal(t, bad > 100, strings.Contains(errs[len(errs)-1], "more than 100"))
	}
}

func TestJoin(t *testing.T) {
	type path struct {
		Path   string `gram:",join"`
		Source string `gram:"path"`
	}
	eachShape(t, func() *gram.Builder {
		return tokens().Rule("S").Is(field("path", "Path")).Rule("Path").Is(list("ID", "."))
	}, []string{"Path"}, func(t *testing.T, b *gram.Builder) {
		decodesTo(t, b, "a./*old*/b", path{"a.b", "a./*old*/b"})
		decodesTo(t, b, "a", path{"a", "a"})
	})
}

func TestDialectHasItsOwnValues(t *testing.T) {
	type binary struct {
		Left  any
		Op    string
		Right any
	}
	operation := func(ops ...any) []any {
		return []any{field("left", "E"), field("op", oneOf(ops...)), field("right", "E")}
	}
	base := tokens().Left("+").Left("*").Rule("E").Is(operation("+", "*")...).As("binary").Or("Atom").Rule("Atom").Is("N").MustBuild()
	dialect := base.Extend().Left("<<").Above("+").Rule("E").Or(operation("<<")...).As("binary").Replace("Atom").Is("N").Or("ID")
	variants := eval.Variants(map[string]any{"binary": binary{}, "N": 0, "ID": ""})
	actions := []eval.Action{same[binary]("binary"), eval.On("N", strconv.Atoi)}

	var want any = binary{1, "+", binary{2, "<<", binary{3, "*", "x"}}}
	decodesTo(t, dialect, "1+2<<3*x", want, variants)
	assert.Empty(t, evaluatesTo(t, dialect, "1+2<<3*x", want, actions...))

	want = binary{1, "+", binary{2, "*", 3}}
	decodesTo(t, base.Extend(), "1+2*3", want, variants)
	_, err := mustParser(base).ParseString("1<<2")
	assert.Error(t, err)
}

func TestVariantsByName(t *testing.T) {
	type (
		n     int
		Call  struct{ Args []any }
		minus struct{ Of any }
		mins  struct{}
	)
	b := tokens().Rule("E").Is("-", field("of", "E")).As("Minus").Or("Call").Or("N").Or("ID").
		Rule("Call").Is("[", field("args", many("E")), "]")
	byName, others := eval.VariantsByName[any](n(0), &Call{}, minus{}), eval.Variants(map[string]any{"ID": ""})
	decodesTo[any](t, b, "[1 -a]", &Call{[]any{n(1), minus{"a"}}}, byName, others)

	_, err := eval.NewDecoder[any](b.MustBuild(), byName, others, eval.VariantsByName[any](mins{}, nil))
	assert.ErrorContains(t, err, `named "mins"; did you mean "Minus"?`)
	assert.ErrorContains(t, err, `"nil" has no concrete type`)
}

func TestRepeatedGroup(t *testing.T) {
	type file struct{ Pairs []keyValue }
	want := []keyValue{{"a", 1}, {"b", 2}}
	bothGive(t, tokens().Rule("S").Is(field("pairs", many(pair()...))), "a=1 b=2", file{want})
	bothGive(t, tokens().Rule("S").Is(field("pairs", list(gram.Seq(pair()...), ","))), "a=1, b=2", file{want})
	bothGive(t, tokens().Rule("S").Is(many(pair()...)), "a=1 b=2", want)
	decodesTo(t, tokens().Rule("S").Is(many(pair()...)), "a=1 b=2", map[string]int{"a": 1, "b": 2})
	gets(t, tokens().Rule("S").Is(many("ID", "=", "N")), "a=1 b=2", want)

	// Only the grammar shows where one round ends.
	loose := tokens().Rule("S").Is(many(opt(field("key", "ID")), opt(field("value", "N")), ";"))
	bothGive(t, loose, "a; 1; ; b 2;", []keyValue{{"a", 0}, {"", 1}, {}, {"b", 2}})

	type row struct {
		Key   string
		Pairs []keyValue
	}
	nested := tokens().Rule("S").Is(many(field("key", "ID"), "{", field("pairs", many(pair()...)), "}"))
	bothGive(t, nested, "x { a=1 b=2 } y {}", []row{{"x", want}, {"y", nil}})

	broken := tokens().Rule("S").Is(many(pair(";")...))
	decodesTo(t, broken, "a=1; c=; b ? =2;", []keyValue{{"a", 1}, {"c", 0}, {"b", 2}})
	assert.Empty(t, evaluatesTo(t, broken, "a=1; c=; b ? =2;", want, same[[]keyValue]("S")))

	long, err := argument[[]keyValue](t, broken, strings.Repeat("a=1;", 2000))
	require.NoError(t, err)
	assert.Len(t, long, 2000)
}

func TestNewDecoderListsEveryMisfit(t *testing.T) {
	type typo struct {
		Nane  string
		Size  uint8 `gram:",unqoute"`
		Body  []expr
		Color string `gram:"prams"`
	}
	type binary struct{ Left, Rihgt expr }
	_, err := eval.NewDecoder[[]typo](program().MustBuild(), eval.Unquote("nme", strconv.Unquote),
		eval.Variants(map[string]expr{"add": binary{}, "cal": call{}, "name": ident{}}))
	for _, want := range []string{
		`typo.Nane: Func has no Field("Nane"); did you mean "name"?`,
		`unknown option "unqoute" in its tag; did you mean "unquote"?`,
		`no Field("prams"); did you mean "params"?`,
		`binary.Rihgt: Expr has no Field("Rihgt"); did you mean "right"?`,
		`named "cal"; did you mean "call"?`,
		`no token named "nme"; did you mean "name"?`,
		`has no variant for number`,
	} {
		assert.ErrorContains(t, err, want)
	}
	assert.Panics(t, func() { eval.MustNewDecoder[[]typo](program().MustBuild()) })
}

func TestDecoderMisuse(t *testing.T) {
	g := testkit.Calc()
	d, other := eval.MustNewDecoder[string](g), mustParser(testkit.Calc())
	foreign, err := other.ParseString("1")
	require.NoError(t, err)
	fails := func(want string) func(any, error) {
		return func(_ any, err error) { assert.ErrorContains(t, err, want) }
	}
	fails("another grammar")(d.ParseString(other, "1"))
	fails("another grammar")(d.Decode(foreign.Root()))
	fails("in no tree")(d.Decode(gram.Node{}))
	fails("parser is nil")(d.ParseString(nil, "1"))
	fails("pass its options on")(d.ParseString(deaf{mustParser(g)}, "1"))
	fails("needs a reader")(d.ParseReader(mustParser(g), nil))
	fails("unexpected")(d.ParseString(mustParser(g), "1 +"))
	fails("never built")((*eval.Decoder[int])(nil).ParseString(other, "1"))
	fails("never built")(new(eval.Decoder[int]).Decode(foreign.Root()))
	fails("grammar is nil")(eval.NewDecoder[int](nil))
}

func TestDecoderTakesAScanner(t *testing.T) {
	g := program().MustBuild()
	lex, err := lexer.New(g)
	require.NoError(t, err)
	const src = "pub fn f(a, b): 3 { (a) + 1;\n g(2, h()); }"
	d := eval.MustNewDecoder[file](g, exprs)
	want, err := d.ParseString(mustParser(g), src)
	require.NoError(t, err)
	got, err := d.Parse(mustParser(g), lex.ScanString(src))
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestUnseen(t *testing.T) {
	g := tokens().Keywords("import", "public", "asc", "desc", "as").
		Rule("S").Is(many("Import")).
		Rule("Import").Is("import", opt("public"), field("name", "ID"), opt("as", field("alias", "ID")), "Order", field("size", opt("-"), "N"), "N", opt(";")).
		Rule("Order").Is("asc").Or("desc").MustBuild()
	type entry struct {
		Name, Alias string
		Size        int
	}
	want := []string{`Import: ";"`, `Import: "public"`, `Import: N`, `Order: "asc"`, `Order: "desc"`}
	assert.Equal(t, want, eval.MustNewDecoder[[]entry](g).Unseen())
	assert.Equal(t, want, eval.MustNew[[]entry](g, same[entry]("Import")).Unseen())
	assert.Equal(t, want[1:3], eval.MustNew[[]entry](g, same[entry]("Import"), eval.Ignore(";"), eval.Ignore("Order")).Unseen())

	assert.Empty(t, calculator(testkit.Calc()).Unseen())
	assert.Equal(t, `[Expr: name]`, fmt.Sprint(eval.MustNewDecoder[file](program().MustBuild(), exprs).Unseen()))
}

func TestUnseenListsASignThatIsDropped(t *testing.T) {
	signed := func(items ...any) *gram.Grammar {
		return tokens().Rule("S").Is(items...).Rule("Atom").Is("N").Or("ID").MustBuild()
	}
	type (
		text   struct{ V string }
		number struct{ V float64 }
		apart  struct{ Sign, V string }
	)
	name, digits, atom := signed(opt("-"), field("v", "ID")), signed(opt("-"), field("v", "N")), signed(opt("-"), field("v", "Atom"))
	named := signed(field("sign", opt("-")), field("v", "ID"))
	for what, unseen := range map[string][]string{
		"an argument":        eval.MustNew[string](signed(opt("-"), "ID"), same[string]("S")).Unseen(),
		"a field":            eval.MustNew[text](name, same[text]("S")).Unseen(),
		"one field for both": eval.MustNew[text](signed(field("v", opt("-"), "ID")), same[text]("S")).Unseen(),
		"through a rule":     eval.MustNew[text](atom, same[text]("S")).Unseen(),
		"a result":           eval.MustNew[text](digits, same[text]("S"), same[string]("N")).Unseen(),
		"decoded":            eval.MustNewDecoder[text](name).Unseen(),
		"an element":         eval.MustNewDecoder[[]string](signed(many(opt("-"), "ID"))).Unseen(),
	} {
		assert.Equal(t, []string{`S: "-"`}, unseen, what)
	}
	for what, unseen := range map[string][]string{
		"digits as text":         eval.MustNew[text](digits, same[text]("S")).Unseen(),
		"a name as a number":     eval.MustNew[number](atom, same[number]("S")).Unseen(),
		"a result":               eval.MustNew[number](digits, same[number]("S"), same[float64]("N")).Unseen(),
		"a field of its own":     eval.MustNew[apart](named, same[apart]("S")).Unseen(),
		"decoded digits":         eval.MustNewDecoder[text](digits).Unseen(),
		"decoded apart":          eval.MustNewDecoder[apart](named).Unseen(),
		"decoded with the name":  eval.MustNewDecoder[text](signed(field("v", opt("-"), "ID"))).Unseen(),
		"an element with digits": eval.MustNewDecoder[[]int](signed(many(opt("-"), "N"))).Unseen(),
	} {
		assert.Empty(t, unseen, what)
	}
}

// A large node of a tree is loaded apart from its children.
func TestLargeNodesDecodeAsSmallOnesDo(t *testing.T) {
	const n = 300
	pairs, long := strings.Repeat("a = 1 ", n), strings.Repeat("1 ", n)
	want := slices.Repeat([]keyValue{{"a", 1}}, n)
	pair := []any{field("key", "ID"), "=", field("value", "N")}
	decodesTo(t, tokens().Rule("S").Is(many(pair...)), pairs, want)
	decodesTo(t, tokens().Rule("S").Is(append([]any{"S"}, pair...)...).Or(gram.Empty), pairs, want)
	decodesTo(t, tokens().Rule("S").Is("S", "Pair").Or("Pair").Rule("Pair").Is(pair...), pairs, want)

	type parts struct {
		Signed struct{ N int }
		Joined string `gram:",join"`
	}
	b := tokens().Rule("S").Is(opt("-"), field("signed", "Padded"), field("joined", "Wrapper")).
		Rule("Padded").Is(field("n", "N"), many(";")).
		Rule("Wrapper").Is("(", "Numbers", ")").Rule("Numbers").Is(many("N"))
	decodesTo(t, b, "-7"+strings.Repeat(";", n)+"("+long+")", parts{struct{ N int }{-7}, "(" + strings.Repeat("1", n) + ")"})
}
