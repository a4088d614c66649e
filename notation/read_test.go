package notation_test

import (
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

func TestDetect(t *testing.T) {
	for _, c := range []struct {
		filename, src string
		want          notation.Dialect
	}{
		{"a.gram", "%%", notation.Gram},
		{"a.YY", "", notation.Yacc},
		{"a.g4", "", notation.ANTLR},
		{"a.abnf", "", notation.ABNF},
		{"a.ebnf", `S = "a;" . // b, c ::= (* d`, notation.EBNF},
		{"a.ebnf", markupW3C, notation.W3C},
		{"a.ebnf", "# One, or more.\ns ::= 'a'+", notation.W3C},
		{"a.ebnf", datesISO, notation.ISO},
		{"a.ebnf", `s = "a" ;`, notation.ISO},
		{"a", "%token A\n%%\ns: A", notation.Yacc},
		{"a", "grammar A;\ns : 'a' ;", notation.ANTLR},
		{"a", "s = 1*DIGIT\n (*SP)", notation.ABNF},
		{"a", pastedABNF, notation.ABNF},
		{"a.txt", "Some Group\nRequest for Comments: 1\n\n   mark = %x25.25\n\n   %%\n", notation.ABNF},
		{"a", `s = "a" / "b"`, notation.ABNF},
		{"a", markupW3C, notation.W3C},
		{"a", datesISO, notation.ISO},
		{"a", `s = "a", DIGIT ;`, notation.ISO},
		{"a", `S = "a" .`, notation.EBNF},
		{"a", `S = "a" // The end.`, notation.Gram},
		{"a", "S ::= [a-z]+", notation.Gram},
		{"a", "S = x", notation.Gram},
	} {
		assert.Equal(t, c.want, notation.Detect(c.filename, c.src), "%s: %s", c.filename, c.src)
	}
}

func TestOtherDialectsAreNamed(t *testing.T) {
	for _, c := range []struct{ filename, src, want string }{
		{"a.pest", `a = { "x" }`, "PEG"},
		{"a.lark", "", "Lark"},
		{"a.txt", "Sum <- Num ('+' Num)*", "PEG"},
		{"a.gram", "sum[expr_ty]:\n  | a=sum '+' b=term", "PEG"},
		{"a.ebnf", "Sum ← Num ('+' Num)*", "PEG"},
		{"a", "start: WORD+\n%import common.WORD", "Lark"},
		{"grammar.js", "module.exports = grammar({\n  name: 'a',\n})", "tree-sitter"},
		{"grammar.json", `{"rules": {"a": {"type": "SEQ"}}}`, "tree-sitter"},
		{"a.y", "sum(A) ::= sum(B) PLUS N. { A = B; }", "Lemon"},
		{"a.gram", "s = 1*DIGIT", "looks like ABNF, so give the file the extension .abnf"},
	} {
		_, err := notation.Read(c.filename, c.src)
		assert.ErrorContains(t, err, c.want, c.src)
	}
	_, err := notation.Read("a", "", notation.As("cobol"))
	assert.ErrorContains(t, err, `there is no dialect "cobol"`)
}

func TestReadFile(t *testing.T) {
	testkit.InFolder(t, map[string]string{"bit.abnf": "bits = 1*BIT", "bit.txt": "bits = BIT"})
	g, err := notation.ReadFile("bit.abnf")
	require.NoError(t, err)
	assert.Equal(t, "bit.abnf:1:1", g.Productions()[0].Pos().String())
	_, err = notation.ReadFile("bit.txt", notation.As(notation.Gram))
	require.ErrorContains(t, err, "bit.txt:1:8: unknown name BIT")
	_, err = notation.ReadFile("none.abnf")
	require.ErrorIs(t, err, fs.ErrNotExist)
}

func FuzzRead(f *testing.F) { fuzz(f, notation.Read, markupW3C, datesISO, pastedABNF, "a <- b") }
