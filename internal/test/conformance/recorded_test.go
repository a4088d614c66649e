package conformance

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lexer"
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/transform"
)

var transcripts = flag.String("record", "", "write TestRecorded's transcripts to this folder, and record their digests")

// TestRecorded holds trees, errors, repairs, traces and completions to digests, so that
// none changes unseen. To see what changed, run it with -record at both commits and
// compare the folders.
func TestRecorded(t *testing.T) {
	for name, write := range map[string]func(*testing.T, *transcript){
		"random":     recordRandom,
		"statements": recordLanguage(statements().Sync(";", "}"), someStatements),
		"caught": recordLanguage(statements().SoftKeywords("let").Rule("Stmt").Is(gram.Error, ";").
			Or("let", "ID", "=", "Expr", gram.Opt("!"), ";").Or("?", "ID").Mistake("no questions"), someStatements+" let let = 1; ? a"),
		"contextual": recordLanguage(statements().Token("regex", `/[a-z+]+/`, lexer.Contextual()).Rule("Term").Is("regex").
			Rule("Stmt").Is("!", "ID", "/", "ID", "/", "ID", ";"), someStatements+" a = /b+/ + 1; ! a /b/ c;"),
		"modes": recordLanguage(statements().Literal("<", lexer.Push("text")).Literal(">", lexer.In("text"), lexer.Pop()).
			Token("text", `[^>]+`, lexer.In("text")).Rule("Term").Is("<", gram.Opt("text"), ">"), someStatements+" a = < b ; > + < > ;"),
		"indented": recordLanguage(base().Indentation("NL", "IN", "OUT").Rule("File").Is(gram.Many("Line")).
			Rule("Line").Is("ID", gram.Opt("(", gram.Many("N"), ")"), "NL", gram.Opt("IN", gram.Some("Line"), "OUT")), "a\n b ( 1\n 2 )\n  c\n d\ne ( )\nf\n"),
		"json": recordJSON,
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Heavy(t)
			var out transcript
			write(t, &out)
			digest, file := fmt.Sprintf("%x\n", sha256.Sum256([]byte(out.String()))), filepath.Join("testdata", "recorded", name)
			if *transcripts != "" {
				require.NoError(t, os.WriteFile(filepath.Join(*transcripts, name), []byte(out.String()), 0o600))
				require.NoError(t, os.WriteFile(file, []byte(digest), 0o600))
			}
			require.Equal(t, strings.TrimSpace(testkit.Read(t, file)), strings.TrimSpace(digest))
		})
	}
}

const someStatements = "a = 1 + ( b + 2 ) ;\nwhile a { print ( a , 3 ) ;\n while 1 { b = c ; } }\nprint ( ) ;"

type transcript struct{ strings.Builder }

func (out *transcript) printf(format string, args ...any) { _, _ = fmt.Fprintf(out, format, args...) }

func (out *transcript) result(tree *gram.Tree, err error) {
	out.printf(" %v", tree)
	for n := range tree.Root().Descendants() {
		start, end := n.Span()
		out.printf(" %d-%d@%d", start, end, n.Pos().Column)
	}
	list, _ := errors.AsType[gram.ErrorList](err)
	for _, e := range list {
		out.printf(" %v %v %v", e.Found, e.Expected, e.Repair)
	}
	out.printf(" %q\n", fmt.Sprint(err))
}

// parses records src under each recovery, and one other way of reading it.
func (out *transcript) parses(r *rand.Rand, g *gram.Grammar, p deterministic, src string) {
	out.printf("%q\n", src)
	modes := []gram.Recovery{gram.Stop, gram.Panic, gram.Repair}
	budget := gram.RepairBudget(100_000)
	for _, mode := range modes {
		out.result(p.ParseString(src, gram.Recover(mode), budget))
	}
	way, mode := r.IntN(7), gram.Recover(modes[r.IntN(len(modes))])
	out.printf(" way %d:", way)
	switch way {
	case 0:
		out.result(p.Parse(must(lexer.New(g)).ScanReader(iotest.OneByteReader(strings.NewReader(src))), mode, budget))
	case 1:
		out.result(p.ParseString(src, mode, budget, gram.Filter(func(s gram.Scanner) gram.Scanner { return s })))
	case 2:
		out.result(p.ParseString(src, mode, budget, gram.Trace(func(s gram.Step) { out.printf(" %v", s) })))
	case 3:
		out.result(p.ParseString(src, mode, budget, gram.MaxErrors(1)))
	case 4:
		out.result(p.ParseString(src, mode, budget, gram.MaxTokens(1+r.IntN(12))))
	case 5:
		fix := gram.Fix{Delete: r.IntN(3), Insert: g.Terminals()[r.IntN(len(g.Terminals())):][:r.IntN(2)]}
		out.result(p.ParseString(src, mode, budget, gram.OnError(func(*gram.SyntaxError) gram.Fix { return fix })))
	default:
		c, err := p.Complete(src, r.IntN(len(src)+1), mode, budget)
		out.printf(" %v %q\n", c, fmt.Sprint(err))
	}
}

// parsersOf returns those of the LR and LL parsers of g, as it is and transformed, that build.
func parsersOf(g *gram.Grammar) (all []deterministic) {
	forms := []*gram.Grammar{g}
	if factored, err := transform.ToLL(g); err == nil {
		forms = append(forms, factored)
	}
	for _, form := range forms {
		if p, err := lr.New(form); err == nil {
			all = append(all, p)
		}
		if p, err := ll.New(form, ll.Lookahead(3)); err == nil {
			all = append(all, p)
		}
	}
	return all
}

func recordRandom(_ *testing.T, out *transcript) {
	for seed := range 150 {
		r := testkit.Rand(seed)
		g := testkit.RandomGrammar(r)
		for i, p := range parsersOf(g) {
			out.printf("seed %d, parser %d\n", seed, i)
			for range 12 {
				words := make([]string, r.IntN(7))
				for k := range words {
					words[k] = string("aabbccdd?"[r.IntN(9)])
				}
				out.parses(r, g, p, strings.Join(words, " "))
			}
		}
	}
}

// recordLanguage records a sentence with a few of its words changed.
func recordLanguage(b *gram.Builder, sentence string) func(*testing.T, *transcript) {
	return func(_ *testing.T, out *transcript) {
		g, r, all := b.MustBuild(), testkit.Rand(1), strings.Split(sentence, " ")
		for _, p := range parsersOf(g) {
			for range 100 {
				words := slices.Clone(all)
				for range r.IntN(4) {
					at := r.IntN(len(words))
					words = slices.Replace(words, at, at+r.IntN(2), all[r.IntN(len(all)):][:r.IntN(2)]...)
				}
				out.parses(r, g, p, strings.Join(words, " "))
			}
		}
	}
}

func recordJSON(t *testing.T, out *transcript) {
	g, r := testkit.JSON(), testkit.Rand(1)
	for _, p := range parsersOf(g)[:2] {
		for _, file := range must(filepath.Glob(filepath.Join(testkit.Corpus(t, "json"), "[yn]_*.json"))) {
			if src := testkit.Read(t, file); len(src) < 100 {
				out.parses(r, g, p, src)
			}
		}
	}
}
