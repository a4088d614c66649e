// Package onig writes the patterns of tokens for Oniguruma, which TextMate grammars
// use. That engine takes the first alternative that matches where a lexer takes the
// longest, so this package also finds which patterns must be tried first.
package onig

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode"
)

// Format returns a pattern for re.
func Format(re *syntax.Regexp) string {
	switch re.Op {
	case syntax.OpLiteral:
		if re.Flags&syntax.FoldCase != 0 {
			return "(?i:" + Quote(string(re.Rune)) + ")"
		}
		return Quote(string(re.Rune))
	case syntax.OpCharClass:
		return Class(re.Rune)
	case syntax.OpCapture:
		return Format(re.Sub[0])
	case syntax.OpConcat:
		return strings.Join(formatAll(re.Sub), "")
	case syntax.OpAlternate:
		return "(?:" + strings.Join(formatAll(LongestFirst(re.Sub, Compile)), "|") + ")"
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest:
		return operand(re.Sub[0]) + spellings[re.Op]
	case syntax.OpRepeat:
		return operand(re.Sub[0]) + strings.Replace(fmt.Sprintf("{%d,%d}", re.Min, re.Max), "-1", "", 1)
	}
	return spellings[re.Op]
}

var spellings = map[syntax.Op]string{
	syntax.OpStar: "*", syntax.OpPlus: "+", syntax.OpQuest: "?",
	syntax.OpNoMatch: "(?!)", syntax.OpAnyCharNotNL: ".", syntax.OpAnyChar: `[\s\S]`,
	syntax.OpBeginLine: "^", syntax.OpEndLine: "$", syntax.OpBeginText: `\A`, syntax.OpEndText: "$",
	syntax.OpWordBoundary: `\b`, syntax.OpNoWordBoundary: `\B`,
}

func formatAll(list []*syntax.Regexp) (all []string) {
	for _, re := range list {
		all = append(all, Format(re))
	}
	return all
}

func operand(re *syntax.Regexp) string {
	switch {
	case re.Op == syntax.OpCapture:
		return operand(re.Sub[0])
	case re.Op == syntax.OpLiteral && len(re.Rune) == 1, re.Op == syntax.OpAlternate,
		re.Op == syntax.OpCharClass, re.Op == syntax.OpAnyChar, re.Op == syntax.OpAnyCharNotNL:
		return Format(re)
	}
	return "(?:" + Format(re) + ")"
}

// Quote returns a pattern for exactly s.
func Quote(s string) string {
	var b strings.Builder
	for _, r := range regexp.QuoteMeta(s) {
		b.WriteString(char(r))
	}
	return b.String()
}

func char(r rune) string {
	if i := strings.IndexRune("\t\n\r", r); i >= 0 {
		return `\` + "tnr"[i:i+1]
	}
	if r > unicode.MaxASCII || !unicode.IsPrint(r) {
		return fmt.Sprintf(`\x{%X}`, r)
	}
	return string(r)
}

// Class returns a pattern for the characters in some sorted, separate ranges,
// each of which is a pair of bounds.
func Class(ranges []rune) string {
	n, b := len(ranges), []byte("[")
	switch {
	case n == 0:
		return spellings[syntax.OpNoMatch]
	case ranges[0] == 0 && ranges[1] == unicode.MaxRune:
		return spellings[syntax.OpAnyChar]
	case ranges[0] == 0 && ranges[n-1] == unicode.MaxRune:
		var gaps []rune
		for i := 1; i < n-1; i += 2 {
			gaps = append(gaps, ranges[i]+1, ranges[i+1]-1)
		}
		ranges, b = gaps, append(b, '^')
	}
	for i, r := range ranges {
		switch {
		case i%2 == 1 && r == ranges[i-1]:
			continue
		case i%2 == 1:
			b = append(b, '-')
		}
		if strings.ContainsRune(`\[]^-`, r) {
			b = append(b, '\\')
		}
		b = append(b, char(r)...)
	}
	return string(b) + "]"
}
