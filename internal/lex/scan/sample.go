package scan

import (
	"slices"
	"strings"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/dfa"
)

// A sample is a short, readable text that lexes as a terminal in some mode.
type sample struct {
	rule       *rule  // nil if the mode has no pattern for the terminal
	text       string // empty if it has a match function that no guess satisfies
	startsLine bool   // it matches only there
}

// Sample returns the text of a sample of t, in the first mode that has one.
func (p *Program) Sample(t cfg.Sym) (string, bool) {
	for _, samples := range p.samples() {
		if 0 <= t && int(t) < len(samples) && samples[t].text != "" {
			return samples[t].text, true
		}
	}
	return "", false
}

func (p *Program) findSamples() [][]sample {
	all := make([][]sample, len(p.modes))
	for i, m := range p.modes {
		samples, start := make([]sample, len(p.symbols)), p.dfa.Starts[i]
		for _, id := range slices.Backward(m.rules) {
			if r := &p.rules[id]; r.IsLiteral() && !r.opens() && r.Sym != cfg.NoSym {
				samples[r.Sym] = sample{rule: r, text: r.Text}
			} else if r.Sym != cfg.NoSym && samples[r.Sym].text == "" {
				samples[r.Sym].rule = r
			}
		}
		// Text that is the token wherever it stands is better than text that is so
		// only at the start of a line, or only when another token yields.
		for _, outright := range [...]bool{true, false} {
			p.addSamples(samples, start.MidLine, outright, false)
			if start.LineStart != start.MidLine {
				p.addSamples(samples, start.LineStart, outright, true)
			}
		}
		all[i] = samples
	}
	return all
}

func (p *Program) addSamples(samples []sample, start dfa.State, outright, startsLine bool) {
	for label, s := range p.dfa.Samples(start) {
		for i, id := range p.dfa.Winners[label] {
			if r := &p.rules[id]; s != "" && r.Sym != cfg.NoSym && samples[r.Sym].text == "" && (i == 0 || !outright) {
				samples[r.Sym] = sample{r, p.complete(r, start, s), startsLine}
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
