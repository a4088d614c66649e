package notation_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/notation"
)

const untidy = `

  # A calculator.
%gram   1
%token number   '[0-9]+'  display ( "a number" )   %skip ' +'// blanks
%left + -   /* loosest */
%keywords "a"
 "b"
%uses E . left



  E
 = left : E("+"|"-")E %as sum // two
|"-" E %prec "-"   // one
// a list
  |%list ( E,"," )[ "a"]{"b" } @ act
 | ( "a"
| /* or */ "b" )*
;
S->a:=b|( S )
-> c : = d
`

const tidy = `# A calculator.
%gram 1
%token number '[0-9]+' display("a number")
%skip ' +' // blanks
%left + -  /* loosest */
%keywords "a"
    "b"
%uses E.left

E = left:E ("+" | "-") E  %as sum   // two
  | "-" E                 %prec "-" // one
  // a list
  | %list(E, ",") [ "a" ] { "b" } @act
  | ("a"
    | /* or */ "b")*
  ;
S -> a:=b | ( S )
  -> c : = d
`

func TestReformat(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r"} {
		for _, bom := range []string{"", "\uFEFF"} {
			got, err := notation.Reformat("g", bom+strings.ReplaceAll(untidy, "\n", ending))
			require.NoError(t, err)
			assert.Equal(t, bom+strings.ReplaceAll(tidy, "\n", ending), got)
		}
	}
	_, err := notation.Reformat("g", "A = 'a\n")
	assert.EqualError(t, err, "g:1:5: this string is not closed")
}

func TestReformatKeepsWhatFormatWrites(t *testing.T) {
	for seed := range 100 {
		want := roundTrip(t, testkit.RandomGrammar(testkit.Rand(seed)))
		got, err := notation.Reformat("g", want)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
}

// checkReformat checks that only blanks change, once, and that the meaning does not.
func checkReformat(t *testing.T, src string) (formatted bool) {
	t.Helper()
	got, err := notation.Reformat("g", src)
	if err != nil {
		return false
	}
	ink := func(s string) string {
		return strings.Join(strings.FieldsFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' }), "")
	}
	meaning := func(s string) string {
		g, err := notation.Parse("g", s)
		if err != nil {
			return "wrong"
		}
		return dump(t, g)
	}
	again, err := notation.Reformat("g", got)
	require.NoError(t, err, "%q", src)
	require.Equal(t, got, again, "%q", src)
	require.Equal(t, ink(src), ink(got))
	require.Equal(t, meaning(src), meaning(got), "%q", src)
	return true
}

func TestReformatChangesNoMeaning(t *testing.T) {
	pieces := strings.Fields(`A B a 'a' "b" <c> | | ( ) [ ] { } * + ? : = , ; @ . - > < / $ # -> ε %as %prec %prefer %left %list /*c*/`)
	pieces = append(pieces, "\nA =", "\nB ->", "\nB\n=", "//c\n", "\n#c\n", "`x\r\ny`", "/*\n*/", "\n%skip ' '")
	formatted := 0
	for seed := range testkit.Size(20_000) {
		r := testkit.Rand(seed)
		src := testkit.Pick(r, "A = 'x'", "A -> x")
		for range r.IntN(8) {
			src += testkit.Pick(r, "", "", " ", " \t", "\n", "\r\n\n ") + testkit.Pick(r, pieces...)
		}
		if checkReformat(t, src) {
			formatted++
		}
	}
	assert.Greater(t, formatted, testkit.Size(20_000)/10)
}

func FuzzReformat(f *testing.F) {
	f.Add(untidy)
	f.Fuzz(func(t *testing.T, src string) { checkReformat(t, "\n"+src) })
}
