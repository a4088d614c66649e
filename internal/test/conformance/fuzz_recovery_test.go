package conformance

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// A dialect is a small language in which an edit can change how the rest of a text is read.
type dialect struct {
	name     string
	sentence string
	grammar  *gram.Grammar
	parsers  []deterministic
}

func newDialect(name string, b *gram.Builder, sentence string) *dialect {
	g := b.MustBuild()
	parsers := []deterministic{must(lr.New(g)), must(ll.New(g, ll.Lookahead(2))), must(glr.New(g))}
	return &dialect{name, sentence, g, parsers}
}

// assigning declares statements that end in the given terminal, with no rule for blocks.
func assigning(end string) *gram.Builder {
	return base().Skip(`#`, lexer.LineComment()).Skip(`\[`, lexer.BlockComment("]")).Sync(end).
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("ID", "=", "Expr", end).
		Rule("Expr").Is(gram.List("Term", "/")).
		Rule("Term").Is("ID").Or("N").Or("(", gram.List("Expr", ","), ")")
}

func braced() *gram.Builder {
	return assigning(";").Keywords("if").Rule("Stmt").Is("if", "Expr", "{", gram.Many("Stmt"), "}", ";")
}

func offside() *gram.Builder {
	return assigning("NL").Indentation("NL", "IN", "OUT").Keywords("if").
		Rule("Stmt").Is("if", "Expr", ":", "NL", "IN", gram.Some("Stmt"), "OUT")
}

func terminated() *gram.Builder {
	return braced().Terminator(";", "ID", "N", ")", "}").JoinLines("(", ")")
}

func withInterpolation(b *gram.Builder) *gram.Builder {
	return b.Literal(`"`, lexer.Push("string")).Literal(`"`, lexer.In("string"), lexer.Pop()).
		Token("text", `[^"$]+`, lexer.In("string")).
		Literal("${", lexer.In("string"), lexer.Push(lexer.DefaultMode)).Literal("}", lexer.Pop()).
		Rule("Term").Is(`"`, gram.Many(gram.OneOf("text", gram.Seq("${", "Expr", "}"))), `"`)
}

func withHeredocs(b *gram.Builder) *gram.Builder {
	return b.Token("open", `<<([A-Z]+)\n`, lexer.Push("heredoc"), lexer.Delimiter()).
		Token("close", `(?m)^([A-Z]+)`, lexer.In("heredoc"), lexer.Pop(), lexer.Delimiter(), lexer.NotFollowedBy(`[^\r\n]`)).
		Token("line", `[^\r\n]+|\r\n?|\n`, lexer.In("heredoc")).
		Rule("Term").Is("open", gram.Many("line"), "close")
}

func withRegexps(b *gram.Builder) *gram.Builder {
	return b.Token("regexp", `/[^/\n]+/`, lexer.Contextual()).Rule("Term").Is("regexp")
}

func withSoftKeywords(b *gram.Builder, end string) *gram.Builder {
	return b.SoftKeywords("type", "not").Rule("Stmt").Is("type", "ID", "=", "Expr", end).Rule("Term").Is("not", "N")
}

func withStrings(b *gram.Builder) *gram.Builder {
	return b.Token("string", `'[^'\n]*'`).Token("long", "`[^`]*`").Rule("Term").Is("string").Or("long")
}

var dialects = sync.OnceValue(func() []*dialect {
	return []*dialect{
		newDialect("modes", withInterpolation(assigning(";")),
			"a = \"b ${c / \"d\"} e\";\nf = (1, \"${g}\"); # h\ni = \"\";\n"),
		newDialect("heredocs", withHeredocs(braced()),
			"a = <<X\nb c\nY\nX\n;\nif d {\n  e = (<<Y\nY\n, 1);\n};\n"),
		newDialect("indentation", offside(),
			"a = 1\nif b:\n  c = (2,\n 3) # d\n\n  if e:\n    f = 4\n  g = 5\nh = 6\n"),
		newDialect("terminator", terminated(),
			"a = 1; b = c /\n 2\nif d {\n  e = (3\n, 4) # f\n  if g { h = 5; }\n}\ni = 6"),
		newDialect("contextual", withRegexps(braced()),
			"a = /b c/ / d / e;\nif /f/ {\n  g = (/=/, 1 / 2);\n};\n"),
		newDialect("soft keywords", withSoftKeywords(braced(), ";"),
			"type a = not 1;\ntype = not / type;\nif not {\n  type type = (not, not 2);\n};\n"),
		newDialect("strings", withStrings(braced()),
			"a = ('b c', 'd');\nif 'e' {\n  f = `g\nh` / ''; # it's\n};\n"),
		newDialect("all, indented", withStrings(withSoftKeywords(withRegexps(withHeredocs(withInterpolation(offside()))), "NL")),
			"type a = \"b ${c} d\"\nif /e/ / not:\n  f = ('g',\n not 1)\n  type = <<X\nh\nX\ni = `j`\n"),
		newDialect("all, terminated", withStrings(withSoftKeywords(withRegexps(withHeredocs(withInterpolation(
			assigning(";").Terminator(";", "ID", "N", ")", `"`, "close", "string").JoinLines("(", ")", "${", "}")))), ";")),
			"type a = \"b ${c\n} d\"\nf = (/e/ / 'g'\n, not 1)\ntype = <<X\nh\nX\ni = `j`; k = not"),
	}
})

var piece = regexp.MustCompile(`<<[A-Z]+\n|\$\{|\w+|(?s:.)`)

// mutate drops, adds, replaces or swaps a few pieces of src, and may cut it short.
func (d *dialect) mutate(src string, seed int) string {
	r, pieces := testkit.Rand(seed), piece.FindAllString(src, -1)
	spare := append(piece.FindAllString(d.sentence, -1), "?", "\t", "\r\n", "\f", "[k]")
	for n := seed & 3; n > 0 && len(pieces) > 0; n-- {
		i, other := r.IntN(len(pieces)), spare[r.IntN(len(spare))]
		switch r.IntN(9) {
		case 0, 1, 2:
			pieces[i] = ""
		case 3, 4:
			pieces[i] += other
		case 5, 6:
			pieces[i] = other
		case 7:
			j := min(i+1+r.IntN(2), len(pieces)-1)
			pieces[i], pieces[j] = pieces[j], pieces[i]
		default:
			pieces = pieces[:i]
		}
	}
	return strings.Join(pieces, "")
}

// handler returns an OnError handler that guesses at fixes.
func handler(seed int) gram.ParseOption {
	r := testkit.Rand(seed)
	return gram.OnError(func(e *gram.SyntaxError) gram.Fix {
		fix := gram.Fix{Delete: r.IntN(3)}
		expected := slices.DeleteFunc(slices.Collect(e.Expected.All()), func(s gram.Symbol) bool { return s.Name() == "$end" })
		if len(expected) > 0 && r.IntN(3) > 0 {
			fix.Insert = append(fix.Insert, expected[r.IntN(len(expected))])
		}
		return fix
	})
}

// check holds one of the parsers to what recovery and completion promise for src.
func (d *dialect) check(t testing.TB, src string, seed int) {
	t.Helper()
	p := d.parsers[testkit.Rand(seed).IntN(len(d.parsers))]
	_, stopped := p.ParseString(src, gram.Recover(gram.Stop))
	for _, way := range []string{"Panic", "Repair", "OnError"} {
		options := func() []gram.ParseOption {
			chosen := map[string]gram.ParseOption{"Panic": gram.Recover(gram.Panic), "Repair": repairing, "OnError": handler(seed)}
			return []gram.ParseOption{chosen[way], gram.RepairBudget(2000)}
		}
		for _, from := range []string{"string", "reader"} {
			about := []any{"%s, %T, %s, from a %s: %q", d.name, p, way, from, src}
			tree, err := parseFrom(from, p, src, options())
			require.NotNil(t, tree, about...)
			testkit.CheckTree(t, tree, src)
			if stopped == nil {
				require.NoError(t, err, about...)
				continue
			}
			var errs, first gram.ErrorList
			require.ErrorAs(t, err, &errs, about...)
			require.ErrorAs(t, stopped, &first, about...)
			require.Equal(t, withoutHint(first[0]), withoutHint(errs[0]), about...)
			require.True(t, editsInOrder(errs, len(src)), about...)
			if repaired, whole := testkit.Repaired(src, errs); whole && way == "Repair" && !errors.Is(err, gram.ErrLimit) {
				_, err := p.ParseString(repaired, gram.Recover(gram.Stop))
				require.NoError(t, err, "%s, %T, from a %s: %q repaired to %q", d.name, p, from, src, repaired)
			}
		}
		offset := text.RuneStart(src, testkit.Rand(seed).IntN(len(src)+1))
		c, _ := p.Complete(src, offset, options()...)
		require.True(t, 0 <= c.Start && c.Start <= offset && offset <= c.End && c.End <= len(src), "%s, %T, %s: %q at %d", d.name, p, way, src, offset)
	}
}

func parseFrom(from string, p gram.Parser, src string, opts []gram.ParseOption) (*gram.Tree, error) {
	if from == "reader" {
		return p.ParseReader(iotest.OneByteReader(strings.NewReader(src)), opts...)
	}
	return p.ParseString(src, opts...)
}

// editsInOrder reports whether the edits of all errors lie one after another in a text of the given size.
func editsInOrder(errs gram.ErrorList, size int) bool {
	var bounds []int
	for _, e := range errs {
		for _, edit := range e.Repair {
			bounds = append(bounds, edit.Start, edit.End)
		}
	}
	return slices.IsSorted(slices.Concat([]int{0}, bounds, []int{size}))
}

func TestRecoveryOfEachDialect(t *testing.T) {
	for _, d := range dialects() {
		for _, p := range d.parsers {
			must(p.ParseString(d.sentence))
		}
		for seed := range testkit.Size(200) {
			d.check(t, d.mutate(d.sentence, seed), seed)
		}
	}
}

// FuzzRecovery makes mistakes in text whose lexer has state.
func FuzzRecovery(f *testing.F) {
	for i, d := range dialects() {
		f.Add(uint8(i), d.sentence, i)
	}
	f.Fuzz(func(t *testing.T, which uint8, src string, seed int) {
		d := dialects()[int(which)%len(dialects())]
		d.check(t, d.mutate(src, seed), seed)
	})
}
