package scan

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// Sample returns a short, readable text that lexes as t, in some mode. It returns
// false if t has no pattern, or a match function that no guess satisfies.
func (p *Program) Sample(t cfg.Sym) (string, bool) {
	if t < 0 || int(t) >= len(p.symbols) {
		return "", false
	}
	s := p.samples()[t]
	return s, s != ""
}

func (p *Program) findSamples() []string {
	samples := make([]string, len(p.symbols))
	for _, r := range p.rules {
		if r.IsLiteral() && !r.opens() {
			samples[r.Sym] = r.Text
		}
	}
	// Text that is the token wherever it stands is better than text that is so
	// only at the start of a line, or only when another token yields.
	for _, outright := range [...]bool{true, false} {
		for _, start := range p.dfa.Starts {
			for _, s := range slices.Compact([]dfa.State{start.MidLine, start.LineStart}) {
				p.addSamples(samples, s, outright)
			}
		}
	}
	return samples
}

func (p *Program) addSamples(samples []string, start dfa.State, outright bool) {
	for label, s := range p.dfa.Samples(start) {
		for i, id := range p.dfa.Winners[label] {
			if r := &p.rules[id]; s != "" && r.Sym != cfg.NoSym && samples[r.Sym] == "" && (i == 0 || !outright) {
				samples[r.Sym] = p.complete(r, start, s)
			}
		}
	}
}

// complete returns a whole token of r that starts with a match of its pattern, or "".
func (p *Program) complete(r *rule, start dfa.State, opener string) string {
	if !r.opens() {
		return opener
	}
	closers := []string{r.Close}
	switch {
	case r.Match != nil: // nothing, a long bracket, a heredoc
		word := strings.TrimFunc(opener, func(c rune) bool { return !text.IsWordRune(c) })
		closers = []string{mirror(opener), "", word, "\n" + word, word + "\n", "\n" + word + "\n"}
	case r.Close == cfg.LineEnd:
		closers = []string{""}
	}
	for _, filler := range [...]string{"", "a", " "} {
		for _, closer := range closers {
			rest := filler + closer
			if _, end := p.dfa.Run(start, opener+rest, 0); end != len(opener) {
				continue
			}
			if n, closed := r.extent(opener, rest+"\n"); closed && n == len(rest) {
				return opener + rest
			}
		}
	}
	return ""
}

// mirror returns s backwards, with its opening brackets turned into closing ones.
func mirror(s string) string {
	runes := []rune(s)
	slices.Reverse(runes)
	return strings.NewReplacer("(", ")", "[", "]", "{", "}", "<", ">").Replace(string(runes))
}
