package scan_test

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/test/testkit"
)

// A reference is a token that is matched by package regexp.
type reference struct {
	kind      cfg.Sym
	re        *regexp.Regexp
	lineStart bool
}

func isLazy(re *syntax.Regexp) bool {
	repeats := re.Op == syntax.OpStar || re.Op == syntax.OpPlus || re.Op == syntax.OpQuest || re.Op == syntax.OpRepeat
	return repeats && re.Flags&syntax.NonGreedy != 0 || slices.ContainsFunc(re.Sub, isLazy)
}

// references returns the tokens of x in order of priority. Only a whole pattern
// may be anchored.
func (x lexicon) references() []reference {
	var literals, patterns []reference
	for _, p := range x.g.Lexicon.Patterns {
		if p.IsLiteral() {
			literals = append(literals, reference{p.Sym, regexp.MustCompile(`\A` + regexp.QuoteMeta(p.Text)), false})
			continue
		}
		re := regexp.MustCompile(`\A(?:` + p.Syntax.String() + `)`)
		if !isLazy(p.Syntax) {
			re.Longest()
		}
		patterns = append(patterns, reference{p.Sym, re, strings.HasPrefix(p.Text, "(?m)^")})
	}
	return append(literals, patterns...)
}

// checkAgainstRegexp checks that each token or skip is the best match where it
// stands, and that nothing matches where an error starts.
func (x lexicon) checkAgainstRegexp(t testing.TB, refs []reference, src string) {
	t.Helper()
	origin := len(src) - len(strings.TrimPrefix(src, text.BOM))
	best := func(i int) (kind cfg.Sym, end int) {
		kind, end = cfg.Error, i
		lineStart := i == origin || src[i-1] == '\n' || src[i-1] == '\r' && !strings.HasPrefix(src[i:], "\n")
		for _, ref := range refs {
			if loc := ref.re.FindStringIndex(src[i:]); loc != nil && i+loc[1] > end && (lineStart || !ref.lineStart) {
				kind, end = ref.kind, i+loc[1]
			}
		}
		return kind, end
	}
	at := origin
	for _, it := range x.scan(t, src) {
		kind, end := best(at)
		for kind == cfg.NoSym {
			at = end
			kind, end = best(at)
		}
		switch {
		case at == len(src):
			kind = cfg.End
		case kind == cfg.Error && strings.Contains(it.Msg, "not closed"):
			end = it.End
		case kind == cfg.Error:
			for next := kind; next == cfg.Error && end < len(src); next, _ = best(end) {
				_, size := utf8.DecodeRuneInString(src[end:])
				end += size
			}
		}
		if it.Kind != kind || it.Pos.Offset != at || it.End != end {
			t.Fatalf("%v on %q: got %+v, want kind %d at [%d,%d)", refs, src, it, kind, at, end)
		}
		at = end
	}
}

func TestAgreesWithRegexp(t *testing.T) {
	compiled := 0
	for seed := range 1000 {
		r, b := testkit.Rand(seed), gram.New()
		for i := range 1 + r.IntN(3) {
			pattern := testkit.Pick(r, "", "", "", "(?m)^") + testkit.RandomPattern(r, 1+r.IntN(4))
			if r.IntN(4) == 0 {
				b.Skip(pattern)
			} else {
				b.Token(fmt.Sprint("T", i), pattern)
			}
		}
		x, err := tryCompile(t, b.Keywords(testkit.Pick(r, "ab", "abab", "é世", strings.Repeat("ka", 40))))
		if err != nil {
			require.Regexp(t, "never wins|empty string", err.Error())
			continue
		}
		compiled++
		refs := x.references()
		for range 6 {
			x.checkAgainstRegexp(t, refs, testkit.RandomText(r, 20))
		}
		x.checkAgainstRegexp(t, refs, strings.Repeat(testkit.RandomText(r, 2), 60))
	}
	require.Greater(t, compiled, 400)
}

// featureful returns lexicons that between them use everything.
func featureful(t testing.TB) []lexicon {
	keywords := strings.Fields("abstract boolean continue default extends function interface synchronized")
	return append(layouts(t),
		compile(t, delimited(), "-", "{", "/"),
		compile(t, delimited().Keywords(keywords...).Token("name", `\pL+`).Token("at", `(?m)^#.*`), "#", "(", ")"),
		compile(t, delimited().Indentation("NL", "IN", "DE").Token("line", `#.*\n`), "(", ")"),
		compile(t, gram.New().Indentation("NL", "IN", "DE").Token("text", `[^\n#(]+`).Skip(`#.*`), "(", ")"),
		compile(t, interpolated()),
		compile(t, interpolated().Indentation("NL", "IN", "DE"), "(", ")"))
}

var pieces = []string{
	"a", "b", "default", " ", "  ", "\t", "\n", "\n", "\r", "\r\n", `\`, "#", "(", ")", "{", "}", "#{", `"`, "'", "--", "{-", "-}",
	"/*", "*/", "<<Z", "\nZ", "é", "“", "\xc3", "\x00", "?", text.BOM, strings.Repeat("a", 70),
}

func TestAllWaysOfScanningAgree(t *testing.T) {
	all := featureful(t)
	for seed := range 4000 {
		r := testkit.Rand(seed)
		var src strings.Builder
		for range r.IntN(25) {
			src.WriteString(testkit.Pick(r, pieces...))
		}
		all[seed%len(all)].scan(t, src.String())
	}
}

func FuzzInput(f *testing.F) {
	f.Add(strings.Join(pieces, ""))
	f.Add("a\r\n  b # c\r\n\t(d\\\n")
	f.Add(`"a#{f({k:"}"})}b" <<Z` + "\nZ\n{- {- -}")
	all := featureful(f)
	f.Fuzz(func(t *testing.T, src string) {
		for _, x := range all {
			x.scan(t, src)
		}
	})
}

func FuzzPatterns(f *testing.F) {
	f.Add(`a`, `a*b`, "aaaab aa")
	f.Add(`(?i)[k-s]+`, `(?s)/\*.*?\*/`, "K\u212a/*\xff*/*/")
	f.Add(`\pL\PL?`, `(|a)+?\x{FFFD}`, "é\xc3a\xed\xa0\x80")
	f.Add(`x*`, `\bx`, "x")
	anchored := regexp.MustCompile(`\(\?[a-zA-Z-]*m`)
	f.Fuzz(func(t *testing.T, token, skip, src string) {
		const long = 200 // the reference is quadratic
		b := gram.New().Token("T", token).Skip(skip)
		if _, err := b.Rule("S").Is("T").Build(); err != nil || len(token)+len(skip) > long || len(src) > long {
			return
		}
		x, err := tryCompile(t, b)
		if err != nil {
			return
		}
		if s, ok := x.Sample(x.sym("T")); !ok {
			t.Fatalf("no sample of %q: %q", token, s)
		}
		if anchored.MatchString(token+skip) || strings.Contains(strings.ToLower(token+skip), `\x{d`) {
			x.scan(t, src) // regexp has other lines, and reads a literal surrogate as U+FFFD
		} else {
			x.checkAgainstRegexp(t, x.references(), src)
		}
	})
}
