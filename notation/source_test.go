package notation_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

var samples = []struct {
	read reader
	src  string
}{
	{readGram, "S = n T // é\n%token n `a\nb`\n# note\nT -> 'x'\n  | ε\n"},
	{readYacc, "%token A // é\n%%\ns: A { // }\n } t\nt: 'x'\n  | ;\n"},
	{readEBNF, "S = n T . // é\nn = `a\nb` .\nT = \"x\"\n  | \"y\" .\n"},
	{readABNF, "s = \"é\" t ; é\n\nt = %x41\n  / \"y\"\n"},
	{readW3C, "[1] s ::= [é] t // é\n[2] t ::= 'x'\n  | #x41\n"},
	{readISO, "s = 'é', long\nname; (* é\n *)\nlong name = 'x'\n  | ;\n"},
}

func inUTF16(s string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune("\uFEFF" + s)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, save := range map[string]func(string) string{
		"BOM":      func(s string) string { return "\uFEFF" + s },
		"CRLF":     strings.NewReplacer("\n", "\r\n").Replace,
		"CR":       strings.NewReplacer("\n", "\r").Replace,
		"no end":   strings.TrimSpace,
		"UTF-16LE": func(s string) string { return inUTF16(s, binary.LittleEndian) },
		"UTF-16BE": func(s string) string { return inUTF16(s, binary.BigEndian) },
	} {
		for _, s := range samples {
			clean, saved := s.read.must(t, s.src), s.read.must(t, save(s.src))
			assert.Equal(t, dump(t, clean), dump(t, saved), name)
			for i, p := range clean.Productions() {
				assert.Equal(t, p.Pos(), saved.Productions()[i].Pos(), name)
			}
			_, want := s.read("g", s.src+` "`)
			_, got := s.read("g", save(s.src+` "`))
			assert.EqualError(t, got, want.Error(), name)
		}
	}
}

func TestNestingIsBounded(t *testing.T) {
	nest := func(n int) string { return "S = " + strings.Repeat("[ ", n) + `"a"` + strings.Repeat(" ]", n) }
	for end, read := range map[string]reader{"": readGram, ".": readEBNF} {
		roundTrip(t, read.must(t, nest(100)+end))
		for _, n := range []int{101, 100_000} {
			_, err := read("g", nest(n)+end)
			require.ErrorIs(t, err, gram.ErrLimit)
		}
	}
	readYacc.must(t, "%%\ns: "+strings.Repeat("{", 100_000)+strings.Repeat("}", 100_000))
}

func TestGrowthIsBounded(t *testing.T) {
	chain := func(n int, body string) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, "t%d = %s .\n", i, strings.ReplaceAll(body, "t", fmt.Sprint("t", i+1)))
		}
		return fmt.Sprintf(`S = t0 . %s t%d = "a" .`, &b, n)
	}
	readEBNF.must(t, chain(10, "t t"))
	readEBNF.must(t, chain(400, "t"))
	for _, src := range []string{chain(60, "t t"), chain(600, "t"), strings.Repeat("=", 200_001)} {
		_, err := notation.ParseEBNF("g", src)
		require.ErrorIs(t, err, gram.ErrLimit)
	}

	loops := func(n int) *gram.Grammar {
		return readGram.must(t, "S = "+strings.Repeat("(", n)+`"a"`+strings.Repeat(")+", n))
	}
	_, err := notation.FormatEBNF(loops(10))
	require.NoError(t, err)
	_, err = notation.FormatEBNF(loops(90))
	require.ErrorIs(t, err, gram.ErrLimit)

	_, err = notation.Parse("g", "S = "+strings.Repeat("x ", 1000))
	var list gram.ErrorList
	require.ErrorAs(t, err, &list)
	assert.Len(t, list, 100)
}

func TestFileSizeIsBounded(t *testing.T) {
	testkit.Huge(t)
	for _, s := range samples {
		largest := s.src + strings.Repeat(" ", 16<<20-len(s.src))
		s.read.must(t, largest)
		_, err := s.read("g", largest+" ")
		require.ErrorIs(t, err, gram.ErrLimit)
	}
}

// fuzz checks that a reader gives either a grammar that can be written and read
// back, or an error with a line and a column.
func fuzz(f *testing.F, read reader, seeds ...string) {
	for _, s := range samples {
		f.Add(s.src)
	}
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, src string) {
		g, err := read("g", src, notation.Match("", restOfInput))
		if err != nil {
			var first *gram.SyntaxError
			require.ErrorAs(t, err, &first)
			require.Positive(t, first.Pos.Line*first.Pos.Column)
			return
		}
		text, err := notation.Format(g)
		require.NoError(t, err)
		require.Equal(t, g.String(), readGram.must(t, text, notation.Match("", restOfInput)).String())
		if text, err = notation.FormatYacc(g); err != nil {
			require.ErrorIs(t, err, gram.ErrLimit)
		} else {
			readYacc.must(t, text)
		}
		if _, err = notation.FormatEBNF(g); err != nil {
			require.ErrorIs(t, err, gram.ErrLimit)
		}
	})
}

func FuzzParse(f *testing.F) {
	fuzz(f, readGram, everything, "E → TE′\nE′ → +TE′ | ϵ\nT → (E) | id", "<a b> ::= x := <a b> ; | λ", `S = $"a b":[S] {"x"} %oneof(ε)`)
}

func FuzzParseYacc(f *testing.F) {
	fuzz(f, readYacc, "%{ '%}' %}\n%token <t> A 1 \"a\" END 0\n%left '+' error\n%no-default-prec\n%%\ns[x]: s[y] '+' {`}`} \"a\" %prec A | error END;\n%%")
}

func FuzzParseEBNF(f *testing.F) {
	fuzz(f, readEBNF, `S = { n | op } [ "-" ] . n = "0" … "9" { unicode_digit } . unicode_digit = . op = "-" [ "=" ] .`, `<pre class="ebnf">S = "&lt;" .</pre>`)
}
