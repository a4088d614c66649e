// Package onig writes the patterns of tokens for Oniguruma, which TextMate grammars
// use. That engine takes the first alternative that matches where a lexer takes the
// longest, so this package also finds which patterns must be tried first.
package onig

import (
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// Format returns a pattern for re. It has no numbered groups. An empty named group
// calls the group of that name, as in the patterns of ANTLR's recursive rules.
func Format(re *syntax.Regexp) string { return FormatGroup(re, "") }

// FormatGroup is like [Format], but writes the first group of re by a template, in
// which %s stands for its content: "(%s)" captures it, and `\1` refers back.
func FormatGroup(re *syntax.Regexp, template string) string {
	f := formatter{firstGroup: template, called: map[string]bool{}}
	f.findCalls(re)
	return f.format(re)
}

// IsRecursive reports whether re calls a group.
func IsRecursive(re *syntax.Regexp) bool {
	return isCall(re) || slices.ContainsFunc(re.Sub, IsRecursive)
}

func isCall(re *syntax.Regexp) bool {
	return re.Op == syntax.OpCapture && re.Name != "" && re.Sub[0].Op == syntax.OpEmptyMatch
}

type formatter struct {
	firstGroup string
	called     map[string]bool // the groups that are called, and not yet written
}

func (f formatter) findCalls(re *syntax.Regexp) {
	if isCall(re) {
		f.called[re.Name] = true
	}
	for _, sub := range re.Sub {
		f.findCalls(sub)
	}
}

func (f formatter) format(re *syntax.Regexp) string {
	lazy := ""
	if re.Flags&syntax.NonGreedy != 0 {
		lazy = "?"
	}
	switch re.Op {
	case syntax.OpLiteral:
		if re.Flags&syntax.FoldCase != 0 {
			return "(?i:" + Quote(string(re.Rune)) + ")"
		}
		return Quote(string(re.Rune))
	case syntax.OpCharClass:
		return Class(re.Rune)
	case syntax.OpCapture:
		return f.group(re)
	case syntax.OpConcat:
		return strings.Join(f.formatAll(re.Sub), "")
	case syntax.OpAlternate:
		return "(?:" + strings.Join(f.formatAll(LongestFirst(re.Sub, Compile)), "|") + ")"
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest:
		return f.operand(re.Sub[0]) + spellings[re.Op] + lazy
	case syntax.OpRepeat:
		return f.operand(re.Sub[0]) + strings.Replace(fmt.Sprintf("{%d,%d}", re.Min, re.Max), "-1", "", 1) + lazy
	}
	return spellings[re.Op]
}

func (f formatter) group(re *syntax.Regexp) string {
	switch {
	case isCall(re):
		return `\g<_` + re.Name + ">"
	case f.called[re.Name]:
		delete(f.called, re.Name)
		return "(?<_" + re.Name + ">" + f.format(re.Sub[0]) + ")"
	case re.Cap == 1 && f.firstGroup != "":
		return strings.Replace(f.firstGroup, "%s", f.format(re.Sub[0]), 1)
	}
	return f.format(re.Sub[0])
}

var spellings = map[syntax.Op]string{
	syntax.OpStar: "*", syntax.OpPlus: "+", syntax.OpQuest: "?",
	syntax.OpNoMatch: "(?!)", syntax.OpAnyCharNotNL: ".", syntax.OpAnyChar: `[\s\S]`,
	syntax.OpBeginLine: "^", syntax.OpEndLine: "$", syntax.OpBeginText: `\A`, syntax.OpEndText: "$",
	syntax.OpWordBoundary: `\b`, syntax.OpNoWordBoundary: `\B`,
}

func (f formatter) formatAll(list []*syntax.Regexp) (all []string) {
	for _, re := range list {
		all = append(all, f.format(re))
	}
	return all
}

func (f formatter) operand(re *syntax.Regexp) string {
	if isAtom(re) {
		return f.format(re)
	}
	return "(?:" + f.format(re) + ")"
}

// isAtom reports whether an operator can follow the pattern for re.
func isAtom(re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpCapture:
		return isAtom(re.Sub[0])
	case syntax.OpLiteral:
		return len(re.Rune) == 1
	case syntax.OpAlternate, syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return true
	default:
		return false
	}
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
