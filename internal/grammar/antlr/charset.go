package antlr

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// A charset is a set of characters as written, before any folding of case.
type charset struct {
	spans      []span
	properties []string // each as it stands in a class of package regexp
}

// A span is a range of characters that includes both ends.
type span struct{ lo, hi rune }

// cases returns s in both cases. Like ANTLR, it folds only the ends, and leaves
// alone a range whose ends do not map to ranges of one length.
func (s span) cases() []span {
	lower := span{unicode.ToLower(s.lo), unicode.ToLower(s.hi)}
	upper := span{unicode.ToUpper(s.lo), unicode.ToUpper(s.hi)}
	mixed := (lower.lo == s.lo) != (lower.hi == s.hi)
	if lower == upper || mixed || lower.hi-lower.lo != upper.hi-upper.lo || lower.hi < lower.lo {
		return []span{s}
	}
	return []span{upper, lower}
}

// members returns the inside of a class of package regexp that matches c.
func (c *charset) members(anyCase bool) string {
	spans := c.spans
	if anyCase {
		spans = nil
		for _, s := range c.spans {
			spans = append(spans, s.cases()...)
		}
	}
	return formatSpans(spans) + strings.Join(c.properties, "")
}

func formatSpans(spans []span) string {
	var b strings.Builder
	for _, s := range spans {
		b.WriteString(quoteRune(s.lo, true))
		if s.hi > s.lo {
			b.WriteString("-" + quoteRune(s.hi, true))
		}
	}
	return b.String()
}

// quoteRune returns the regular expression for r.
func quoteRune(r rune, inClass bool) string {
	switch {
	case r == '\t':
		return `\t`
	case r == '\n':
		return `\n`
	case r == '\r':
		return `\r`
	case r < ' ' || r > '~' || r == '`':
		return fmt.Sprintf(`\x{%X}`, r)
	case !inClass:
		return regexp.QuoteMeta(string(r))
	case strings.ContainsRune(`\[]^-`, r):
		return `\` + string(r)
	}
	return string(r)
}

// addProperty adds the characters that have, or lack, a Unicode property. It
// reports whether the property is known.
func (c *charset) addProperty(name string, negated bool) bool {
	key := propertyKey(name)
	if kind, value, ok := strings.Cut(key, "="); ok && slices.Contains([]string{"gc", "generalcategory", "sc", "script"}, kind) {
		key = value
	}
	class, ok := properties()[key]
	if ok {
		c.properties = append(c.properties, class(negated))
	}
	return ok
}

var separators = strings.NewReplacer("_", "", "-", "", " ", "")

func propertyKey(name string) string { return separators.Replace(strings.ToLower(name)) }

// properties gives, by key, the inside of a class for each property or its negation.
var properties = sync.OnceValue(func() map[string]func(negated bool) string {
	all := map[string]func(bool) string{}
	named := func(key, name string) {
		all[propertyKey(key)] = func(negated bool) string {
			if negated {
				return `\P{` + name + `}`
			}
			return `\p{` + name + `}`
		}
	}
	listed := func(key string, has func(rune) bool) {
		with := sync.OnceValue(func() string { return formatSpans(spansOf(has, true)) })
		without := sync.OnceValue(func() string { return formatSpans(spansOf(has, false)) })
		all[propertyKey(key)] = func(negated bool) string {
			if negated {
				return without()
			}
			return with()
		}
	}
	for name := range unicode.Categories {
		named(name, name)
	}
	for alias, name := range unicode.CategoryAliases {
		named(alias, name)
	}
	for name, table := range unicode.Scripts {
		if strings.ContainsFunc(name[1:], unicode.IsUpper) { // package regexp cannot name these
			listed(name, in(table))
		} else {
			named(name, name)
		}
	}
	for name, table := range unicode.Properties {
		listed(name, in(table))
	}
	for names, has := range derivedProperties() {
		for name := range strings.FieldsSeq(names) {
			listed(name, has)
		}
	}
	return all
})

func in(tables ...*unicode.RangeTable) func(rune) bool {
	return func(r rune) bool { return unicode.In(r, tables...) }
}

// derivedProperties returns, by their names, the properties that UAX #44 and
// UAX #31 derive from those of package unicode.
func derivedProperties() map[string]func(rune) bool {
	start := func(r rune) bool {
		return unicode.In(r, unicode.L, unicode.Nl, unicode.Other_ID_Start) && !unicode.Is(unicode.Pattern_Syntax, r)
	}
	part := func(r rune) bool {
		return start(r) || unicode.In(r, unicode.Mn, unicode.Mc, unicode.Nd, unicode.Pc, unicode.Other_ID_Continue)
	}
	// The XID properties leave out the few characters that NFKC turns into non-identifiers.
	unstable := func(r rune) bool {
		return slices.Contains([]rune{0x37A, 0x309B, 0x309C, 0xFDFA, 0xFDFB}, r) || 0xFC5E <= r && r <= 0xFC63 || 0xFE70 <= r && r <= 0xFE7E && r%2 == 0
	}
	return map[string]func(rune) bool{
		"Alphabetic Alpha": in(unicode.L, unicode.Nl, unicode.Other_Alphabetic, unicode.Other_Lowercase, unicode.Other_Uppercase),
		"Lowercase Lower":  in(unicode.Ll, unicode.Other_Lowercase),
		"Uppercase Upper":  in(unicode.Lu, unicode.Other_Uppercase),
		"Math":             in(unicode.Sm, unicode.Other_Math),
		"WSpace Space":     in(unicode.White_Space),
		"ID_Start IDS":     start,
		"ID_Continue IDC":  part,
		"XID_Start XIDS": func(r rune) bool {
			return start(r) && !unstable(r) && !slices.Contains([]rune{0xE33, 0xEB3, 0xFF9E, 0xFF9F}, r)
		},
		"XID_Continue XIDC": func(r rune) bool { return part(r) && !unstable(r) },
	}
}

// spansOf returns the characters for which has gives the wanted answer.
func spansOf(has func(rune) bool, wanted bool) (spans []span) {
	for r := range rune(unicode.MaxRune + 1) {
		switch last := len(spans) - 1; {
		case has(r) != wanted:
		case last >= 0 && spans[last].hi == r-1:
			spans[last].hi = r
		default:
			spans = append(spans, span{r, r})
		}
	}
	return spans
}
