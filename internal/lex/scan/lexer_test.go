package scan_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/lexer"
)

// A lexicon is a compiled program with its grammar.
type lexicon struct {
	*scan.Program
	g *cfg.Grammar
}

// tryCompile gives b a rule that uses the punctuation, and compiles it.
func tryCompile(t testing.TB, b *gram.Builder, punctuation ...string) (lexicon, error) {
	t.Helper()
	built, err := b.Rule("S").Is(gram.Empty).Or(punctuation).Build()
	require.NoError(t, err)
	g, err := public.Open(built)
	require.NoError(t, err)
	p, err := scan.Compile(g)
	return lexicon{p, g}, err
}

func compile(t testing.TB, b *gram.Builder, punctuation ...string) lexicon {
	t.Helper()
	x, err := tryCompile(t, b, punctuation...)
	require.NoError(t, err)
	return x
}

func (x lexicon) sym(name string) cfg.Sym {
	s, _ := x.g.Lookup(name)
	return s
}

// An item is a token with its error, if it has one.
type item struct {
	token.Lexeme
	scan.Error
}

// drain returns the items up to and with the end, or up to a fatal error.
func drain(l *scan.Lexer) (items []item, fatal error) { return drainBy(l, 1) }

// drainBy is drain in batches of up to the given size.
func drainBy(l *scan.Lexer, size int) (items []item, fatal error) {
	for buf := make([]token.Token, size); len(items) == 0 || items[len(items)-1].Kind != cfg.End; {
		l.Keep = math.MaxInt
		n, err := l.Read(buf)
		for _, t := range buf[:n] {
			items = append(items, item{Lexeme: l.Input.Lexeme(t)})
		}
		if bad, ok := errors.AsType[*scan.Error](err); ok {
			items[len(items)-1].Error = *bad
		} else if err != nil {
			return items[:len(items)-1], err
		}
	}
	return items, nil
}

// scan returns the items of src. It checks what must hold of any input, and that
// all the ways of scanning agree.
func (x lexicon) scan(t testing.TB, src string) []item {
	t.Helper()
	var l scan.Lexer
	l.Reset(x.Program, "", src)
	items, err := drain(&l)
	require.NoError(t, err)
	index, end := text.NewIndex(src), 0
	for _, it := range items {
		if it.Pos.Offset < end || it.Text != src[it.Pos.Offset:it.End] || it.Pos != index.Position("", it.Pos.Offset) ||
			(it.Kind == cfg.Error) != (it.Msg != "") || strings.ContainsFunc(it.Msg, unicode.IsControl) {
			t.Fatalf("in %q, after offset %d: bad item %+v", src, end, it)
		}
		end = it.End
	}
	require.Len(t, src, end)

	same := func(way string, size int, want []item) {
		got, err := drainBy(&l, size)
		if err != nil || !slices.Equal(want, got) {
			require.NoError(t, err)
			require.Equal(t, want, got, "%s, in batches of %d, on %q", way, size, src)
		}
	}
	same("again at the end", 1, items[len(items)-1:])
	for _, size := range []int{1, 2, 7, 64} {
		l.Reset(x.Program, "", src)
		same("from a string", size, items)
		l.ResetReader(x.Program, "", strings.NewReader(src))
		same("from a reader", size, items)
	}
	l.ResetReader(x.Program, "", iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(src))))
	same("a byte at a time", 64, items)

	l.Reset(x.Program, "", src)
	half := len(items) / 2
	for range half {
		_, _ = l.Next()
	}
	state := l.State()
	same("after a state was kept", 7, items[half:])
	l.Restore(state)
	same("from that state", 1, items[half:])
	return items
}

// show prints the kinds of the items, with their text where that differs, and
// each error as !text.
func (x lexicon) show(items []item) string {
	var words []string
	for _, it := range items {
		switch s := x.g.Symbols[it.Kind]; {
		case it.Kind == cfg.End:
		case it.Kind == cfg.Error:
			words = append(words, "!"+it.Text)
		case s.Name == it.Text || s.Class == cfg.External:
			words = append(words, s.Name)
		default:
			words = append(words, s.Name+":"+it.Text)
		}
	}
	return strings.Join(words, " ")
}

// check takes pairs of an input and what show prints for it.
func (x lexicon) check(t *testing.T, pairs ...string) {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		require.Equal(t, pairs[i+1], x.show(x.scan(t, pairs[i])), "on %q", pairs[i])
	}
}

// errors returns the errors in src, one to a line.
func (x lexicon) errors(t *testing.T, src string) string {
	t.Helper()
	var lines []string
	for _, it := range x.scan(t, src) {
		if it.Kind == cfg.Error {
			lines = append(lines, fmt.Sprintf("%s: %s", it.Pos, it.Msg))
		}
	}
	return strings.Join(lines, "\n")
}

func words() *gram.Builder { return gram.New().Token("ID", `[a-z]+`).Skip(`\s+`) }

func TestLongestMatchAndTies(t *testing.T) {
	compile(t, words().Keywords("in")).check(t, "in index pin", "in ID:index ID:pin")
	compile(t, gram.New().Keywords("in").Token("ID", `[a-z]+`).Skip(` `)).check(t, "in index pin", "in ID:index ID:pin")
	compile(t, gram.New().Token("op", `<|<=`)).check(t, "<=", "op:<=")
	compile(t, gram.New().Token("A", `a+`).Token("B", `[ab]+`)).check(t, "aa", "A:aa", "aab", "B:aab")
	compile(t, words(), ".", "...").check(t, "..a....", ". . ID:a ... .")
	compile(t, words().Skip(`(?s)\{-.*?-\}`)).check(t, "{- a -} x {- b -} y", "ID:x ID:y")
	compile(t, gram.New()).check(t, "", "", "ab", "!ab")
}

func TestAnyCase(t *testing.T) {
	compile(t, gram.New().Literal("from", lexer.IgnoreCase()).Token("raw", `R"[^"]*"`).Token("name", `[A-Za-z]+`).Token("string", `"[^"]*"`).Skip(` `)).
		check(t, `FrOm Fromage R"a" r"a"`, `from:FrOm name:Fromage raw:R"a" name:r string:"a"`)
	compile(t, gram.New().IgnoreCase().Keywords("set", "été").Token("hex", `0x[a-f]`, lexer.IgnoreCase()).Token("name", `\pL+`).Skip(` `)).
		check(t, "SET ſet ÉtÉ 0XF", "set:SET name:ſet été:ÉtÉ hex:0XF")
}

func TestStartOfLine(t *testing.T) {
	x := compile(t, words().Token("at", `(?m)^@[a-z]+`), "@")
	for _, eol := range []string{"\n", "\r\n", "\r"} {
		x.check(t, "@a b@c"+eol+"@d", "at:@a ID:b @ ID:c at:@d", text.BOM+"@a"+eol+" @d", "at:@a @ ID:d")
	}
	compile(t, gram.New().Token("blank", `(?m)^\n`).Token("other", `[\r\n]`)).check(t, "\r\n\n", "other:\r other:\n blank:\n")
}

func TestNewlineLiteralIsAnyLineEnding(t *testing.T) {
	compile(t, gram.New().Literal("\n").Keywords("a")).check(t, "a\na\r\na\ra", "a \n a \n:\r\n a \n:\r a")
	compile(t, gram.New().Literal("\n").Literal("\r")).check(t, "\r\n", "\r \n")
}

func heredoc(opener, rest string) (int, bool) {
	n := 0
	for line := range strings.Lines(rest) {
		if line := strings.TrimRight(line, "\r\n"); n > 0 && line == opener[2:] {
			return n + len(line), true
		}
		n += len(line)
	}
	return 0, false
}

func delimited() *gram.Builder {
	return words().
		Skip(`--`, lexer.LineComment()).
		Skip(`\{-`, lexer.NestedComment("-}")).
		Skip(`/\*`, lexer.BlockComment("*/")).
		Token("string", `"`, lexer.Quoted(`"`, '\\')).
		Token("sql", `'`, lexer.QuotedLines(`'`, '\'')).
		Token("doc", `<<[A-Z]+`, lexer.Match(heredoc), lexer.Display("the heredoc"))
}

func TestDelimitedTokens(t *testing.T) {
	x := compile(t, delimited(), "-", "{", "/")
	x.check(t,
		"x -- hi", "ID:x",
		"a --\rb -- c\r\nd --\n-", "ID:a ID:b ID:d -",
		"{- {- a -} b -} c {-}-}", "ID:c",
		"/* /* */ a /*/ */ /", "ID:a /",
		`"a\"b\\" ""`, `string:"a\"b\\" string:""`,
		"\"a\\\r\nb\"", "string:\"a\\\r\nb\"",
		"\"a\rb", `!"a ID:b`,
		`"a\`, `!"a\`,
		"'it''s\n' '' ''''", "sql:'it''s\n' sql:'' sql:''''",
		"<<Z\nZZ\n$5 Z\nZ\nx", "doc:<<Z\nZZ\n$5 Z\nZ ID:x",
	)
	require.Equal(t, "5:1", x.scan(t, "<<Z\nZZ\n$5 Z\nZ\nx")[1].Pos.String())
	require.Equal(t, `1:3: comment is not closed: expected "-}" before the end of the input`, x.errors(t, "x {- hi"))
	require.Equal(t, "1:1: string is not closed: expected `\"` before the end of the line", x.errors(t, "\"a\nb"))
	require.Equal(t, "1:3: the heredoc is not closed before the end of the input", x.errors(t, "x <<Z\nZZ\n"))
}

func TestMessages(t *testing.T) {
	x := compile(t, gram.New().Token("name", `[a-zé]+`).Token("string", `"([^"\\\n]|\\n)*"`).Token("hex", `0x\d+`).Skip(`[ \n]+`).Skip(`(?s)\{-.*?-\}`), "<=>")
	for src, want := range map[string]string{
		`é "𝄞" ?`:               `1:7: unexpected character "?"`,
		"a ?!? b\x1b":           "1:3: unexpected \"?!?\"\n1:8: unexpected character \"\\x1b\"",
		"<=":                    `1:1: unexpected "<="`,
		"0x ":                   `1:1: hex is malformed: unexpected " " after "0x"`,
		`"a\q`:                  "1:1: string is malformed: unexpected \"q\" after `\"a\\`",
		"x {- hi":               "1:3: comment is not closed before the end of the input",
		"\"a”\nb":               "1:1: string is not closed before the end of the line; a curly quote does not close it",
		"“a":                    "U+201C is a curly quote",
		"a\u00a0b":              `1:2: unexpected character "\u00a0": U+00A0 is a no-break space`,
		"a\u200b":               "U+200B is an invisible character",
		"a – b":                 "U+2013 is a typographic dash",
		"a" + text.BOM:          "a byte order mark belongs only at the start",
		"caf\xe9":               "byte 0xE9 is not UTF-8, which suggests a legacy code page",
		"a\x00b\x00":            "UTF-16 without a byte order mark",
		"\xff\xfea\x00":         "the input is UTF-16",
		"a\r\n":                 "carriage return",
		strings.Repeat("?", 99): `1:1: unexpected "` + strings.Repeat("?", 32) + `"...`,
	} {
		require.Contains(t, x.errors(t, src), want)
	}
	require.Equal(t, 10, x.scan(t, `é "𝄞" ?`)[2].Pos.Offset)
	for src, want := range map[string]bool{`"a`: true, "{- a\n": true, "<=": true, "0x": true, "\"a\n": false, "?": false, "<= ": false} {
		require.Equal(t, want, x.scan(t, src)[0].Unfinished, src)
	}
}

func interpolated() *gram.Builder {
	return words().
		Literal(`"`, lexer.Push("string")).
		Literal("{", lexer.Push(lexer.DefaultMode)).
		Literal("}", lexer.Pop()).
		Token("text", `[^"#]+|#`, lexer.In("string")).
		Literal("#{", lexer.In("string"), lexer.Push(lexer.DefaultMode)).
		Literal(`"`, lexer.In("string"), lexer.Pop()).
		Skip(`/\*`, lexer.In(lexer.DefaultMode, "comment"), lexer.Push("comment")).
		Skip(`\*/`, lexer.In("comment"), lexer.Pop()).
		Skip(`(?s).`, lexer.In("comment"))
}

func TestModes(t *testing.T) {
	x := compile(t, interpolated(), "(", ")", ":")
	x.check(t,
		`"a#{f({k:"}"})}b"`, `" text:a #{ ID:f ( { ID:k : " text:} " } ) } text:b "`,
		`} a`, `!} ID:a`,
		`"a#{`, `" text:a #{`,
		`a /* /* */ " */ b`, `ID:a ID:b`,
	)
	require.Equal(t, `1:1: unexpected "}": there is nothing open for it to close`, x.errors(t, "}"))
	require.Equal(t, "2:3: the comment that opens at 1:3 is not closed", x.errors(t, "a /* b\n/*"))
}

func TestContextual(t *testing.T) {
	x := compile(t, words().Literal(">>", lexer.Contextual()).Token("re", `/[^/]+/`, lexer.Contextual()).Literal("~", lexer.Contextual()), ">", "/")
	require.True(t, x.Contextual())
	x.check(t, ">> /a/", ">> re:/a/")
	for _, c := range []struct{ src, accepts, want, asked string }{
		{">> /a/", ">>", ">> / ID:a /", ">> re"},
		{">> /a/", "re", "> > re:/a/", ">> re"},
		{"> a /", "re", "> ID:a /", ""},
		{"~", "re", "~", "~"},
	} {
		var l scan.Lexer
		var asked []string
		l.Reset(x.Program, "", c.src)
		l.Accepts = func(s cfg.Sym) bool {
			asked = append(asked, x.g.Symbols[s].Name)
			return s == x.sym(c.accepts)
		}
		items, err := drain(&l)
		require.NoError(t, err)
		require.Equal(t, c.want, x.show(items))
		require.Equal(t, c.asked, strings.Join(asked, " "))
		l.Reset(nil, "", "")
		require.Nil(t, l.Accepts)
	}
}

func TestImpossibleMatchIsFatal(t *testing.T) {
	for _, n := range []int{-1, 1, 3} {
		x := compile(t, words().Token("bad", `@`, lexer.Match(func(string, string) (int, bool) { return n, true })))
		var l scan.Lexer
		l.Reset(x.Program, "", "a @é")
		items, err := drain(&l)
		require.Equal(t, "ID:a", x.show(items))
		require.ErrorContains(t, err, `1:3: the match function of token "bad"`)
		_, again := l.Next()
		require.Equal(t, err, again)
	}
}

func TestReaderErrorComesAfterTokens(t *testing.T) {
	broken := errors.New("broken")
	x := compile(t, delimited(), ";")
	for src, want := range map[string]string{"": "", "a b": "ID:a", "a;": "ID:a ;", `a "b`: "ID:a", "a \xc3": "ID:a", "<<Z\nZ\n": "doc:<<Z\nZ"} {
		var l scan.Lexer
		l.ResetReader(x.Program, "", io.MultiReader(strings.NewReader(src), iotest.ErrReader(broken)))
		items, err := drain(&l)
		require.Equal(t, broken, err)
		require.Equal(t, want, x.show(items))
	}
}

func TestLeavesOnLine(t *testing.T) {
	x := compile(t, interpolated())
	for src, want := range map[string]bool{
		`"a"`:        true,
		"\"a\"\n":    true,
		`"a#{"b"}"`:  true,
		`"a#{"b"}`:   false,
		"\"a\nb\"":   false,
		"\"#{\na}\"": false,
	} {
		var l scan.Lexer
		l.Reset(x.Program, "", src)
		_, err := l.Next()
		require.NoError(t, err)
		require.Equal(t, want, l.LeavesOnLine(l.State()), "%q", src)
	}
}

func TestNoAllocation(t *testing.T) {
	x := compile(t, delimited().Literal(">>", lexer.Contextual()), ">")
	y := compile(t, delimited())
	var l scan.Lexer
	z := compile(t, interpolated())
	buf := make([]token.Token, 16)
	require.Zero(t, testing.AllocsPerRun(10, func() {
		l.Reset(x.Program, "", `a >> "b" -- c`)
		l.Accepts = func(cfg.Sym) bool { return false }
		for t, _ := l.Next(); t.Kind != cfg.End; t, _ = l.Next() {
			l.Restore(l.State())
		}
		l.Reset(y.Program, "", `a "b" -- c`)
		batches(&l, buf)
		l.Reset(z.Program, "", `"a#{f{"#{b}"}}" {}`)
		batches(&l, buf)
	}))
}
