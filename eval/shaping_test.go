package eval_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/internal/test/testkit"
)

// The values of a family of grammars, whose members write the same things in other ways.
type (
	decl struct {
		Pos, End gram.Position
		Public   bool
		Name     string
		Size     *int
		Tags     []string
		Pairs    []setting
		Inner    []*decl
	}
	setting struct {
		Key   string
		Value string
	}
)

// declarations returns a random member of the family, and the rules that have no action.
func declarations(r *rand.Rand) (*gram.Builder, []string) {
	b := tokens().Keywords("pub", "lic", "on", "off").Rule("File").Is("Decls")
	listOf := func(name string, item, separator any) {
		switch b.Rule(name); r.IntN(4) {
		case 0:
			b.Is(list(item, separator))
		case 1:
			b.Is(name, separator, item).Or(item)
		case 2:
			b.Is(item, opt(separator, name))
		default:
			b.Is(item, many(separator, item))
		}
	}
	listOf("Decls", "Decl", ";")
	listOf("Tags", "Value", ",")
	pairs := field("pairs", many(field("key", "ID"), opt("=", field("value", "Value")), "!"))
	b.Rule("Decl").Is(field("public", opt("Public")), field("name", "Name"), opt(":", field("size", "Int")),
		opt("[", field("tags", "Tags"), "]"), opt("(", pairs, ")"), opt("{", field("inner", "Decls"), "}")).
		Rule("Public").Is("pub", "lic").
		Rule("Name").Is("ID").
		Rule("Value").Is(oneOf("Name", "Int", "Switch")).
		Rule("Switch").Is("on").Or("off").Or("*")
	if r.IntN(2) == 0 {
		b.Rule("Int").Is(opt("-"), "N")
	} else {
		b.Rule("Int").Is("-", "N").Or("N")
	}
	return b, []string{"File", "Decls", "Tags", "Public", "Name", "Value", "Switch", "Int"}
}

// byHand is the slow, obvious way to the values, from a tree with all its nodes.
func byHand(n gram.Node) (all []*decl) {
	text := func(n gram.Node) string { return strings.ReplaceAll(n.Text(), " ", "") }
	if n.Name() != "Decl" {
		for c := range n.Children() {
			all = append(all, byHand(c)...)
		}
		return all
	}
	d := &decl{Pos: n.Pos(), End: n.EndPos()}
	_, d.Public = n.Field("public")
	name, _ := n.Field("name")
	d.Name = name.Text()
	if size, ok := n.Field("size"); ok {
		d.Size = new(int)
		_, _ = fmt.Sscanf(text(size), "%d", d.Size)
	}
	for tags := range n.Fields("tags") {
		d.Tags = strings.Split(text(tags), ",")
	}
	for c := range n.Children() {
		if slices.Contains(slices.Collect(n.Fields("key")), c) {
			d.Pairs = append(d.Pairs, setting{Key: c.Text()})
		} else if slices.Contains(slices.Collect(n.Fields("value")), c) {
			d.Pairs[len(d.Pairs)-1].Value = text(c)
		}
	}
	for inner := range n.Fields("inner") {
		d.Inner = byHand(inner)
	}
	return []*decl{d}
}

// Decoding a tree, decoding during the parse and running actions all give what a walk
// by hand gives, however the rules are collapsed and inlined.
func TestWaysAndShapesAgree(t *testing.T) {
	compared := 0
	for seed := range testkit.Size(60) {
		b, rules := declarations(testkit.Rand(seed))
		plain := b.MustBuild()
		r, shaping := testkit.Rand(seed+1), fmt.Sprint("seed ", seed)
		for _, rule := range rules {
			switch r.IntN(3) {
			case 0:
				b.Collapse(rule)
				shaping += ", collapse " + rule
			case 1:
				b.Inline(rule)
				shaping += ", inline " + rule
			}
		}
		g := b.MustBuild()
		d, err := eval.NewDecoder[[]*decl](g)
		require.NoError(t, err, "%s\n%s", shaping, g)
		e, err := eval.New[[]*decl](g, eval.On("Decl", func(d decl) (*decl, error) { return &d, nil }))
		require.NoError(t, err, "%s\n%s", shaping, g)
		require.Empty(t, d.Unseen(), shaping)
		require.Empty(t, e.Unseen(), shaping)

		parsers := families(t, g)
		for _, length := range []int{3, 8, 20, 40, 40, 1500}[:5+max(0, 1-seed%6)] {
			gen, err := gramtest.NewGenerator(plain, gramtest.Length(length), gramtest.Seed(r.Uint64()))
			require.NoError(t, err)
			s, err := gen.Next()
			require.NoError(t, err)
			src := strings.ReplaceAll(s.Text, "- ", "-")
			tree, err := mustParser(plain).ParseString(src)
			require.NoError(t, err)
			if strings.Contains(src, "/*") || slices.ContainsFunc(strings.FieldsFunc(src, func(c rune) bool { return c < '0' || c > '9' }), func(n string) bool { return len(n) > 18 }) {
				continue
			}
			want := byHand(tree.Root())
			agree := func(got []*decl, err error) {
				t.Helper()
				require.NoError(t, err, "%s: %q in\n%s", shaping, src, g)
				require.Equal(t, want, got, "%s: %q in\n%s", shaping, src, g)
				compared++
			}
			for _, p := range parsers {
				tree, err := p.ParseString(src)
				require.NoError(t, err)
				agree(d.Decode(tree.Root()))
				agree(d.ParseString(p, src))
				agree(e.Eval(tree.Root()))
				agree(e.ParseString(p, src))
				agree(e.ParseReader(p, strings.NewReader(src)))
			}
		}
	}
	require.Greater(t, compared, 20*testkit.Size(60))
}

// Precedence by a ladder of rules is what Collapse is most used for.
func TestShapingALadderChangesNoValue(t *testing.T) {
	type (
		atom struct {
			Number int
			Inner  any
		}
		product struct {
			Left  atom
			Right *product
		}
		sum struct {
			Left  product
			Right *sum
		}
	)
	grammar := func() *gram.Builder {
		return tokens().Rule("S").Is(many(field("sums", "Sum"), ";")).
			Rule("Sum").Is(field("left", "Product"), opt("+", field("right", "Sum"))).
			Rule("Product").Is(field("left", "Atom"), opt("*", field("right", "Product"))).
			Rule("Atom").Is(field("number", "N")).Or("(", field("inner", "Sum"), ")")
	}
	type file struct{ Sums []sum }
	const src = "1; 2*3; 4+5; (6); (7+8*(9))*1+2;"
	inner := eval.Variants(map[string]any{"Sum": &sum{}})
	want, _ := decodeEveryWay[file](t, grammar(), src, inner)
	require.Len(t, want.Sums, 5)
	for n := range 27 {
		b := grammar()
		for i, rule := range []string{"Sum", "Product", "Atom"} {
			switch n / []int{1, 3, 9}[i] % 3 {
			case 1:
				b.Collapse(rule)
			case 2:
				b.Inline(rule)
			}
		}
		t.Run(fmt.Sprint(n), func(t *testing.T) { decodesTo(t, b, src, want, inner) })
	}
}

// On any grammar and any input, a decoder gives the same from a tree and during the parse.
func TestDecoderAgreesWithTree(t *testing.T) {
	type record struct {
		F, G []string
	}
	compared := 0
	for seed := range 300 {
		tr, ok := newTrial(seed, anyArgument)
		if !ok {
			continue
		}
		r := testkit.Rand(seed)
		inputs := tr.sentences(t, 4, 10)
		for _, src := range slices.Clone(inputs) {
			at := r.IntN(len(src) + 1)
			inputs = append(inputs, src[:at]+" "+string("abcd "[r.IntN(5)])+" "+src[min(at+1, len(src)):])
		}
		compared += agreesWithTree[[]string](t, tr, inputs) + agreesWithTree[record](t, tr, inputs) + agreesWithTree[[]record](t, tr, inputs)
	}
	require.Greater(t, compared, 500)
}

func agreesWithTree[T any](t *testing.T, tr trial, inputs []string) (compared int) {
	d, err := eval.NewDecoder[T](tr.g)
	if err != nil {
		return 0
	}
	for _, src := range inputs {
		for _, p := range tr.parsers {
			tree, _ := p.ParseString(src, repair)
			want, wantErr := d.Decode(tree.Root())
			got, err := d.ParseString(p, src, repair)
			require.Equal(t, faults(wantErr), faults(err), "%q in\n%s\n%s", src, tr.g, tree)
			require.Equal(t, want, got, "%q in\n%s\n%s", src, tr.g, tree)
			compared++
		}
	}
	return compared
}
