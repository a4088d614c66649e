package gram_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

// lints checks that a grammar has one warning for each of want, which that holds.
func lints(t *testing.T, src string, want ...string) {
	t.Helper()
	g := notation.MustParse("g", src)
	_, err := lr.New(g)
	require.NoError(t, err, src)
	warnings := g.Lint()
	if assert.Len(t, warnings, len(want), src) {
		for i, w := range warnings {
			assert.Contains(t, w.String(), want[i])
		}
	}
}

const interpolation = `%token name "[a-z]+"
%skip "\\s+"
%literal "'" push(str)
%token text "[^'$]+|\\$" in(str)
%literal "${" in(str) push(default)
%literal "'" in(str) pop
%literal "{" push(default)
%literal "}" pop
S = Value*
Value = name | "{" Value* "}" | "'" Part* "'"
Part = text | "${" Value "}"
`

func TestLintModes(t *testing.T) {
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(interpolation) }
	const (
		noPush  = `"}" pops mode "default", but the "{" before it in rule Value does not push it, so valid input is refused; declare "{" with Push("default")`
		noPop   = `does not pop it, so what follows is read in the wrong mode; declare "}" with Pop()`
		noQuote = `"'" pushes mode "str", but the "'" after it in rule Value does not pop it, so what follows is read in the wrong mode; declare "'" with In("str") and Pop()`
	)
	lints(t, interpolation)
	lints(t, edit(`"{" push(default)`, `"{"`), "g:7:10: "+noPush)
	lints(t, edit(`"}" pop`, `"}"`), noPop)
	lints(t, edit(`"}" pop`, `"}"`, `"{" push(default)`, `"{"`), noPop+`, and "{" with Push("default")`)
	lints(t, edit(`in(str) pop`, `in(str)`), "g:6:10: "+noQuote)
	lints(t, edit(`%literal "'" in(str) pop`, ``), `does not match there, so the mode is never left; declare "'" again with In("str") and Pop()`)
	lints(t, edit(`%literal "'" in(str) pop`, ``, `"{" push(default)`, `"{"`), noPush, "never left")
	lints(t, edit(`"{" push(default)`, `"{"`, `"{" Value* "}"`, `Open Value* Close`)+"Open = \"{\"\nClose = \"}\"\n", noPush)
	lints(t, edit(`[^'$]+|\\$`, `[^']+`), "g:4:8: token text swallows \"${\", as in `a${`, so the mode does not change there; make the pattern `[^']+` stop before \"$\"")
	lints(t, edit(`[^'$]+|\\$`, `[^'{]+`), `swallows "${"`)
	lints(t, edit(`[^'$]+|\\$`, `[^$]+`), `swallows "'"`)
	lints(t, edit(`[^'$]+|\\$`, `([^'$\\\\]|\\\\.|\\$[^{'])+`))

	const tags = "%token name `[a-z]+` in(tag)\n%literal \"<\" push(tag)\n%literal \">\" in(tag) pop\n"
	lints(t, tags+`%literal "/>" in(tag)`+"\n"+`S = ("<" name (">" | "/>"))*`, `declare "/>" with In("tag") and Pop()`)
	lints(t, "%literal \"'\" push(s)\n%literal \"'\" in(s)\n%token text `[^']+` in(s)\n"+`S = "'" text "'"`, "does not pop it")

	// These are sound, though an alternative is not balanced, or the rules are looser than the modes.
	lints(t, tags+"S = (Open Close)*\nOpen = \"<\" name\nClose = name \">\"")
	lints(t, tags+`S = ("<" | name | ">")*`)
	lints(t, tags+`S = ("<" name ">")* ("<" name)?`)
	lints(t, "%token head `[a-z]+`\n%literal \"%%\" push(rest)\n%token body `(?s).+` in(rest)\n"+`S = head "%%" body`)
	lints(t, tags+"%token word `[a-z]+`\n%skip `\\s+`\n%literal \"asm\" push(tag)\n"+`S = (word | "asm" name ">" | "<" name ">")*`)
}

func TestLintTerminator(t *testing.T) {
	const words = "%token name `[a-z]+`\n%token number `[0-9]+`\n"
	const listed = words + "%terminator newline name\n"
	lints(t, listed+`S = (name "=" (name | number) newline)*`,
		"the rules need newline after number, but a line that ends there gets none; add number to the list of Terminator")
	lints(t, listed+"S = (Stmt newline)*\n"+`Stmt = name number? | "{" "}"`, `after number or "}"`)
	lints(t, listed+`S = %trailinglist(("=" (name | number)+), newline)`, "after number")
	lints(t, words+"%terminator newline name number\n"+`S = (name "=" (name | number) newline)*`)
	lints(t, words+"%terminator newline\n"+`S = (name "=" number newline)*`)
	lints(t, words+"%terminator \";\" name\n"+`S = (name "=" (name | number) ";")*`)
	lints(t, listed+`S = "{" ((number name)? newline)* "}"`)
	lints(t, listed+`S = number "," newline? name newline`)
	lints(t, listed+"%softkeywords \"end\"\n"+`S = number (name | "end") newline`)
}

func TestLintClosedOpeners(t *testing.T) {
	for declaration, suspect := range map[string]bool{
		"`\"[^\"]*\"` quoted(`\"`, `\\`)":      true,
		"`'[a-z]'` quoted(`'`, `\\`)":          true,
		"`/\\*.*\\*/` blockcomment(`*/`)":      true,
		"`(?s)<!--.*?-->` blockcomment(`-->`)": true,
		"`#.*\\n` linecomment":                 true,
		"`\"` quoted(`\"`, `\\`)":              false,
		"`[a-z]+\"` quoted(`\"`, `\\`)":        false,
		"`\"\"\"` quotedlines(`\"\"\"`, `\\`)": false,
		"`<<-?END` blockcomment(`END`)":        false,
		"`#.*` linecomment":                    false,
	} {
		if src := "%token s " + declaration + "\nS = s"; suspect {
			lints(t, src, "make the pattern match only the opener")
		} else {
			lints(t, src)
		}
	}
}
