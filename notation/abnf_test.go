package notation_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

const pastedABNF = `Appendix B.  Collected Rules

   The rules of section 3 are gathered here
   for reference.

   route    = stop 1*( "-" stop )   ; [Page 1]
   stop     = 2ALPHA

Doe                          Informational                      [Page 7]
` + "\f" + `
RFC 9999                        Routes                        March 2001

              [ DIGIT ]
            / "*"
`

func TestABNF(t *testing.T) {
	readABNF.languages(t, []language{
		{`s = "aB1" %s"aB" %i"c"`, []string{"Ab1aBC"}, []string{"ab1abc", "ab1 aBc"}},
		{`s = "k" / "é"`, []string{"K", "é"}, []string{"\u212A", "É"}},
		{`s = %d97.98 %b1100011 %x1F600-1F64F %X00`, []string{"abc😀\x00"}, []string{"Abc😀\x00"}},
		{`s = 2DIGIT 2*"a" *2"b" 0"c" 0<words>`, []string{"12aa", "12aaabb"}, []string{"1aa", "12a", "12aabbb", "12aac"}},
		{"s = \"a\"\nS =/ \"b\"\n  / T\nt = \"c\"", []string{"a", "b", "c"}, []string{""}},
		{"s\n  = \"a\" ; \"b\"\n; note\n\n  \";\"\n/ \"c\"", []string{"a;", "c"}, []string{"ab"}},
		{`s = HEXDIG LWSP BIT CRLF ctl DQUOTE`, []string{"f \r\n\t1\r\n\x7f\""}, []string{"g1\r\n\x7f\"", "f\r\n1\r\n\x7f\""}},
		{"s = char HEXDIG\nchar = \"x\"\ndigit = \"y\"", []string{"x1"}, []string{"y1", "xy"}},
		{"s = <t> DIGIT SP\nt = \"a\"\nDIGIT = <see RFC 5234>\nSP =/ \"_\"", []string{"a1 ", "a1_"}, []string{"a1"}},
		{`s = *DIGIT DIGIT "0"`, []string{"10", "1000"}, []string{"0", "101"}},
		{"s = *(*\"a\" t)\nt = [\"b\" s \"c\"]", []string{"", "aabacbc"}, []string{"b"}},
		{pastedABNF, []string{"ab1-*-cd"}, []string{"ab"}},
	})
}

func TestMistakesInABNF(t *testing.T) {
	const rfc = "Request for Comments: 9999\n\n"
	readABNF.refuses(t, map[string]string{
		"; nothing":                  "1:10: the grammar has no rules",
		"s =":                        "1:4: unexpected end of the rule, expected a name",
		"s = \"a\" /\nt = \"b\"":     "1:10: unexpected end of the rule",
		"s = \"a\"\n\"b\"":           "2:1: this line starts no rule",
		`s = ("a"`:                   `1:9: unexpected end of the rule, expected ")"`,
		`s = "a")`:                   `1:8: unexpected ")"`,
		`s = "a`:                     "1:5: this string is not closed",
		`s = "a" | "b"`:              `1:9: unexpected "|"; ABNF puts "/"`,
		`s = 1#"a"`:                  `1:6: "#" for a list is HTTP's`,
		`s = DIGIT* SP`:              "1:10: a repetition must touch what it repeats",
		`s = 3*2"a"`:                 "1:5: this repetition asks for at least 3 and at most 2",
		`s = %x5A-41`:                "1:5: this range runs backwards",
		`s = %x110000`:               "1:5: this is past the last character",
		`s = %xD800-DBFF`:            "1:5: this matches no character",
		`s = %d1A`:                   `1:8: unexpected "A", expected a digit`,
		`s = <a name>`:               "1:5: <a name> is a description in words",
		"s = wrod\nword = \"a\"":     "1:5: wrod has no rule; did you mean word?",
		"s = \"a\"\nS = \"b\"":       "2:1: S is already defined on line 1",
		"s = \"\xe9\"":               "1:5: this is not UTF-8",
		rfc + "s = t\nt = $1":        `4:5: unexpected "$"`,
		rfc + "s = t\nt = s\nt = SP": "5:1: t is already defined on line 4",
	})
}

func TestWarningsInABNF(t *testing.T) {
	readABNF.warns(t, map[string]string{
		"s = \"a\"\nt = u\nv = t":  "2:5: u has no definition that a parser can use, so t",
		`s =/ "a"`:                 `1:1: "=/" adds to s`,
		`s = "a" / %x80-FF`:        "1:11: values from %x80 to %xFF match the characters",
		`s = %x80-FF / %x100-FFFF`: "",
		pastedABNF:                 "1:1: this line and 2 more start no rule",
		"Request for Comments: 9999\n\ns = SP\n\n   Then we say this much.\n\nx = $1": "7:5: this definition of x is left out",
	})
}

// rfc returns the path of an RFC in plain text, from the folder that GRAM_RFC names.
func rfc(t *testing.T, name string) string {
	t.Helper()
	folder := os.Getenv("GRAM_RFC")
	if folder == "" {
		t.Skip("GRAM_RFC does not name a folder of RFCs")
	}
	return filepath.Join(folder, name)
}

func TestURIsOfRFC3986(t *testing.T) {
	whole := testkit.Read(t, rfc(t, "rfc3986.txt"))
	appendix := whole[strings.Index(whole, "\nAppendix A."):strings.Index(whole, "\nAppendix B.")]
	assert.Equal(t, "URI", readABNF.must(t, appendix).Starts()[0].Name())
	assert.Equal(t, "URI-reference", readABNF.must(t, whole).Starts()[0].Name())
	for _, src := range []string{whole, appendix} {
		accepts := acceptor(t, readABNF.must(t, src, notation.Start("URI")))
		for _, uri := range []string{"a:", "http://u:p@10.0.0.256:80/a%2Fb?q=/#f", "x://[1:2::1.2.3.4]", "x://[v1.a]", "x://[::]/", "urn:a:b"} {
			assert.True(t, accepts(uri), uri)
		}
		for _, uri := range []string{"", "//host", "1a:b", "a:b c", "a:%2", "x://[1::2::3]", "x://[1:2:3:4:5:6:7]", "x://h:8a", "x://[::1.2.3.256]"} {
			assert.False(t, accepts(uri), uri)
		}
	}
}

func TestJSONOfRFC8259(t *testing.T) {
	g, err := notation.ReadFile(rfc(t, "rfc8259.txt"))
	require.NoError(t, err)
	assert.Empty(t, g.Lint())
	accepts := acceptor(t, g)
	files, err := filepath.Glob(filepath.Join(testkit.Corpus(t, "json"), "[yn]_*.json"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		if input := testkit.Read(t, file); utf8.ValidString(input) {
			assert.Equal(t, filepath.Base(file)[0] == 'y', accepts(input), file)
		}
	}
}

func FuzzABNF(f *testing.F) {
	fuzz(f, readABNF, pastedABNF, "s = 1*12(%x41-5A / t) %s\"a\" 0<x>\nt =/ *[LWSP %d1.2] ; c\n")
}
