package cfg

import (
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Spellings returns, by terminal, the one text that its tokens have, apart from
// case, or "" if that can vary. It finds the keywords and punctuation also where they
// are declared as patterns, as in an ANTLR grammar.
func (d *Decls) Spellings() []string {
	spellings := make([]string, d.Terminals)
	seen := make([]bool, d.Terminals)
	for _, p := range d.Lexicon.Patterns {
		if p.Sym == NoSym {
			continue
		}
		s := p.Spelling()
		varies := p.Close != "" || p.Match != nil || d.Lexicon.continues(p)
		if varies || seen[p.Sym] && s != spellings[p.Sym] {
			s = ""
		}
		spellings[p.Sym], seen[p.Sym] = s, true
	}
	return spellings
}

// continues reports whether p may end a token that a pattern with More began.
func (l *Lexicon) continues(p *Pattern) bool {
	if !l.ANTLR {
		return false
	}
	for _, other := range l.Patterns {
		if !other.More {
			continue
		}
		for _, mode := range p.AllModes() {
			if other.Push == mode || other.Push == "" && (other.Pop || slices.Contains(other.AllModes(), mode)) {
				return true
			}
		}
	}
	return false
}

// Spelling returns the one text that p.Text matches, apart from case, or "" if there are more.
func (p *Pattern) Spelling() string {
	if p.IsLiteral() {
		return p.Text
	}
	var b strings.Builder
	if !spell(&b, p.Syntax) {
		return ""
	}
	// A parsed pattern that ignores case has forgotten the author's.
	if shown, err := strconv.Unquote(p.Display); err == nil && strings.EqualFold(shown, b.String()) {
		return shown
	}
	return b.String()
}

func spell(b *strings.Builder, re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpLiteral:
		b.WriteString(string(re.Rune))
		return true
	case syntax.OpCharClass: // such as [Ss], which is not all the cases of its letter
		r := re.Rune
		if len(r) != 4 || r[0] != r[1] || r[2] != r[3] || unicode.ToLower(r[0]) != r[2] {
			return false
		}
		b.WriteRune(r[0])
		return true
	case syntax.OpConcat, syntax.OpCapture:
		for _, sub := range re.Sub {
			if !spell(b, sub) {
				return false
			}
		}
		return true
	default:
		return false
	}
}
