package conformance

import (
	"errors"
	"io"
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

var numberList = base().Rule("List").Is("[", gram.Field("items", gram.List("N", ",")), "]").MustBuild()

// checkPrefix parses each text, which has a "|" where its sentence ends, from a string and
// from readers.
func checkPrefix(t *testing.T, p gram.Parser, errs int, texts []string, opts ...gram.ParseOption) {
	t.Helper()
	var rest gram.Rest
	opts = append(opts, gram.Prefix(&rest))
	for _, text := range texts {
		sentence, after, _ := strings.Cut(text, "|")
		src := sentence + after
		tree, err := p.ParseString(src, opts...)
		list, _ := errors.AsType[gram.ErrorList](err)
		require.Len(t, list, errs, "%q: %v", text, err)
		require.NotNil(t, tree, "%q: %v", text, err)
		assert.Equal(t, gram.Rest{Offset: len(sentence)}, rest, text)
		testkit.CheckTree(t, tree, sentence)

		for _, r := range []io.Reader{strings.NewReader(src), iotest.OneByteReader(strings.NewReader(src))} {
			streamed, _ := p.ParseReader(r, opts...)
			require.NotNil(t, streamed, text)
			assert.Equal(t, testkit.Dump(tree), testkit.Dump(streamed), text)
			assert.Equal(t, after, string(must(io.ReadAll(rest.Reader))), text)
		}
	}
}

func TestPrefixEndsWhereTheSentenceDoes(t *testing.T) {
	for g, texts := range map[*gram.Grammar][]string{
		numberList: {"[7]| and more", " [1, 2]|[3]", "[7]|", "[7]| \n", "[7]|?\xFF", "[" + strings.Repeat("1, ", 400) + "1]| x"},
		base().Rule("Sum").Is(gram.List("N", "+")).MustBuild():                 {"1 + 2| apples + 3", "12|}}", "1| 2"},
		base().Rule("S").Is(gram.Many("N")).MustBuild():                        {"| none", "|", "1 2|é"},
		base().SoftKeywords("to").Rule("S").Is(gram.Many("ID")).MustBuild():    {"a to| 1"},
		base().Terminator(";", "ID").Rule("S").Is("ID", ";").MustBuild():       {"a|\nb", "a;| b"},
		base().Keywords("x").Rule("S").Is("N", gram.Opt("x", "N")).MustBuild(): {"1 x 2| x 3", "1| xylophone"},
		base().Literal(`"`, lexer.Push("s")).Literal(`"`, lexer.In("s"), lexer.Pop()).Token("text", `[^"]+`, lexer.In("s")).
			Rule("S").Is(`"`, "text", `"`).MustBuild(): {`"a b"| "open`},
	} {
		everyParser(t, g, func(t *testing.T, p gram.Parser) { checkPrefix(t, p, 0, texts) })
	}
}

func TestPrefixUnderIndentation(t *testing.T) {
	g := base().Indentation("NL", "IN", "OUT").Rule("S").Is("ID", ":", "NL", "IN", gram.Some("N", "NL"), "OUT").MustBuild()
	both(t, g, func(t *testing.T, p deterministic) {
		texts := []string{"a:\n 1\n 2\n|b:", "a:\n 1\n|\n? prose", "a:\n 1|"}
		checkPrefix(t, p, 0, texts)
		checkPrefix(t, p, 0, texts, careful)
	})
}

func TestPrefixMustBeASentence(t *testing.T) {
	everyParser(t, numberList, func(t *testing.T, p gram.Parser) {
		var rest gram.Rest
		_, err := p.ParseReader(strings.NewReader("[7, and more"), gram.Prefix(&rest))
		assert.ErrorContains(t, err, `1:5: unexpected ID "and"`)
		assert.Equal(t, " and more", string(must(io.ReadAll(rest.Reader))))

		_, err = p.ParseString("[7]", gram.Prefix(nil))
		assert.ErrorContains(t, err, "gram.Prefix needs a Rest")
	})
	broken := errors.New("broken")
	everyParser(t, base().Rule("S").Is(gram.Many("N")).MustBuild(), func(t *testing.T, p gram.Parser) {
		_, err := p.ParseReader(io.MultiReader(strings.NewReader("1 2 "), iotest.ErrReader(broken)), gram.Prefix(new(gram.Rest)))
		assert.ErrorIs(t, err, broken)
	})
}

func TestPrefixAfterRecovery(t *testing.T) {
	both(t, numberList, func(t *testing.T, p deterministic) {
		checkPrefix(t, p, 1, []string{"[1 2, 3]| and more", "[1, 2| and more", "[1, ? 2]| and [3]", "[1,]|!"}, gram.Recover(gram.Repair))
		checkPrefix(t, p, 1, []string{"[1, ?]| and [3]"}, gram.Recover(gram.Panic))
	})
	both(t, statements().Sync(";").MustBuild(), func(t *testing.T, p deterministic) {
		for _, mode := range []gram.Recovery{gram.Panic, gram.Repair} {
			checkPrefix(t, p, 1, []string{"a = ; b = 2;| %> c;", "a = 1; b = 2 3;| %> c;"}, gram.Recover(mode))
		}
	})
}

func TestPrefixWithValues(t *testing.T) {
	type list struct{ Items []int }
	decoder := eval.MustNewDecoder[list](numberList)
	everyParser(t, numberList, func(t *testing.T, p gram.Parser) {
		var rest gram.Rest
		assert.Equal(t, list{[]int{7}}, must(decoder.ParseString(p, "[7] and more", gram.Prefix(&rest))))
		assert.Equal(t, 3, rest.Offset)

		const n = 200 // more than one read
		rest.Reader = strings.NewReader(strings.Repeat("[1, 22] ", n) + "end")
		for range n {
			require.Equal(t, list{[]int{1, 22}}, must(decoder.ParseReader(p, rest.Reader, gram.Prefix(&rest))))
		}
		assert.Equal(t, " end", string(must(io.ReadAll(rest.Reader))))
	})
}

func TestPrefixReadsNoMoreThanItNeeds(t *testing.T) {
	everyParser(t, numberList, func(t *testing.T, p gram.Parser) {
		client := &peer{t: t, messages: []string{"[1]", "[2, 3]"}, size: 100}
		rest := gram.Rest{Reader: client}
		for _, want := range client.messages {
			assert.Equal(t, want, must(p.ParseReader(rest.Reader, gram.Prefix(&rest))).Root().Text())
			client.answered++
		}

		tokens := must(lexer.New(numberList)).ScanString("[1] [2]")
		for _, want := range []int{3, 7} {
			must(p.Parse(tokens, gram.Prefix(&rest)))
			assert.Equal(t, want, rest.Offset)
		}

		must(p.ParseString("[1] ?", gram.Prefix(&rest), gram.Filter(func(s gram.Scanner) gram.Scanner { return s })))
		assert.Equal(t, 3, rest.Offset)
	})
}

// Whatever recovery makes of a text, the tree and the rest have all of it between them.
func TestPrefixLosesNothing(t *testing.T) {
	g := statements().Terminator(";", "ID", "N", ")").MustBuild()
	words := []string{"a", "=", "1", ";", "\n", " ", "(", ")", "while ", "{", "}", "+", "?", "b = 2;"}
	actions := eval.MustNew[struct{}](g)
	both(t, g, func(t *testing.T, p deterministic) {
		r := testkit.Rand(1)
		for range testkit.Size(2000) {
			var src string
			for range r.IntN(12) {
				src += testkit.Pick(r, words...)
			}
			var rest gram.Rest
			opts := []gram.ParseOption{gram.Prefix(&rest), gram.Recover(testkit.Pick(r, gram.Panic, gram.Repair))}
			tree, _ := p.ParseString(src, opts...)
			testkit.CheckTree(t, tree, src[:rest.Offset])

			tree, _ = p.ParseReader(iotest.OneByteReader(strings.NewReader(src)), opts...)
			testkit.CheckTree(t, tree, src[:rest.Offset])
			require.Equal(t, src[rest.Offset:], string(must(io.ReadAll(rest.Reader))))

			_, _ = actions.ParseReader(p, iotest.OneByteReader(strings.NewReader(src)), opts...)
			require.Equal(t, src[rest.Offset:], string(must(io.ReadAll(rest.Reader))))
		}
	})
}
