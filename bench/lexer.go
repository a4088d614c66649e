package main

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/lexer"
)

// wordyLanguage returns 500 keywords, and a text of keywords in three cases, names
// of which one in six is not ASCII, numbers and punctuation, in random order.
func wordyLanguage() (keywords []string, text string, tokens int) {
	r := rand.New(rand.NewPCG(1, 1))
	word := func(letters string) string {
		from, w := []rune(letters), make([]rune, 3+r.IntN(8))
		for i := range w {
			w[i] = from[r.IntN(len(from))]
		}
		return string(w)
	}
	const ascii = "abcdefghijklmnopqrstuvwxyz"
	for seen := map[string]bool{}; len(keywords) < 500; {
		if w := word(ascii); !seen[w] {
			seen[w], keywords = true, append(keywords, w)
		}
	}
	var b strings.Builder
	for ; b.Len() < 1<<20; tokens++ {
		keyword := keywords[r.IntN(len(keywords))]
		choices := []string{
			keyword, strings.ToUpper(keyword), strings.ToUpper(keyword[:1]) + keyword[1:], keyword + "_id",
			word(ascii), word(ascii), word(ascii), word(ascii), word("äöüéßжяλ語名"), word("0123456789"), ",", "=",
		}
		b.WriteString(choices[r.IntN(len(choices))] + " ")
	}
	return keywords, b.String(), tokens
}

func wordyGrammar(keywords []string) *gram.Grammar {
	return gram.New().Keywords(keywords...).IgnoreCase().
		Token("name", `[\p{L}_][\p{L}\p{N}_]*`).Token("number", `[0-9]+`).Skip(`\s+`).
		Rule("Text").Is(gram.Many(gram.OneOf(keywords, "name", "number", ",", "="))).
		MustBuild()
}

// tokenCounter returns a function that scans as the parsers do.
func tokenCounter(g *gram.Grammar) func(src string) int {
	program := must(scan.Compile(must(public.Open(g))))
	var l scan.Lexer
	var batch [256]token.Token
	return func(src string) (count int) {
		for l.Reset(program, "", src); ; {
			n := must(l.Read(batch[:]))
			if count += n; batch[n-1].Kind <= cfg.Error {
				return count - 1
			}
		}
	}
}

func benchLexer(b *bench) error {
	keywords, text, tokens := wordyLanguage()
	wordy, json := tokenCounter(wordyGrammar(keywords)), tokenCounter(jsonGrammar())
	if got := wordy(text); got != tokens {
		return fmt.Errorf("scanned %d tokens of %d", got, tokens)
	}
	var ratios series
	for _, name := range jsonFiles {
		src, err := readJSON(name)
		if err != nil {
			return err
		}
		times := b.race(func() { sink += json(src) }, func() { sink += wordy(text) })
		b.log.Printf("scanning: %s %.0f MB/s, keywords %.0f MB/s", name, float64(len(src))/1e6/times[0].median(), float64(len(text))/1e6/times[1].median())
		ratios = append(ratios, times[0].over(times[1])*float64(len(text))/float64(len(src)))
	}
	b.row("500 any-case keywords and Unicode names: bytes a second, against the JSON lexer", geometricMean(ratios), "×", atLeast(0.5))

	// The same text again, with each word in quotes, shows how much of that is
	// owed to the text rather than to the keywords.
	quoted := regexp.MustCompile(`[\pL_]+|[0-9]+|=`).ReplaceAllString(text, `"$0"`)
	if got := json(quoted); got != tokens {
		return fmt.Errorf("scanned %d quoted tokens of %d", got, tokens)
	}
	times := b.race(func() { sink += json(quoted) }, func() { sink += wordy(text) })
	b.log.Printf("scanning the quoted words as JSON: %.0f MB/s", float64(len(quoted))/1e6/times[0].median())
	b.row("the same, against the JSON lexer on the same words in quotes", times[0].over(times[1])*float64(len(text))/float64(len(quoted)), "×", target{})

	peer, err := findBison()
	if err != nil {
		return err
	}
	r, err := peer.run("ielr")
	if err != nil {
		return err
	}
	build := b.race(func() { must(lexer.New(wordyGrammar(keywords))) })[0]
	b.log.Printf("building that lexer: %v", build)
	b.row("the time to build it, over that of the IELR Bison run", build.median()/r.whole, "×", atMost(0.1))
	return nil
}
