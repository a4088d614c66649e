package notation

import (
	"iter"
	"strings"
)

// In ABNF a rule goes on over the lines that are indented further than its name.
// Text from an RFC has page breaks as well, and prose between the rules.

var (
	abnfHead   = pattern(`^[A-Za-z][\w-]*[ \t]*=`)
	abnfName   = pattern(`^[A-Za-z][\w-]*[ \t]*(;.*)?$`)
	sentence   = pattern(`^[A-Z][a-z]*,?( [\w-]+,?)? [a-z]+,? [a-z]+\b`)
	rfcFooter  = pattern(`^[^;]*\s\[Page \d+\]\s*$`)
	rfcHeader  = pattern(`^(RFC \d+|Internet-Draft)\s\s.*\s\d{4}\s*$`)
	rfcHeading = pattern(lineStart + `(Appendix [A-Z]|[A-Z]\.\d+|\d+)(\.\d+)*\.[ \t]+[A-Z]`)
	rfcTitle   = pattern(lineStart + `Request for Comments:[ \t]+\d`)
)

// isRFC reports whether text opens with the title page of an RFC.
func isRFC(text string) bool { return rfcTitle().MatchString(text[:min(len(text), 2000)]) }

// A stretch is a part of the text.
type stretch struct{ start, end int }

// lines yields each line without its ending, after its offset.
func lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for at := 0; at < len(text); {
			n := strings.IndexAny(text[at:], "\r\n")
			if n < 0 {
				n = len(text) - at
			}
			if !yield(at, text[at:at+n]) {
				return
			}
			at += n
			if strings.HasPrefix(text[at:], "\r\n") {
				at++
			}
			at++
		}
	}
}

// withoutPageBreaks blanks out the headers and footers of an RFC's pages.
func withoutPageBreaks(text string) string {
	result := []byte(text)
	for at, line := range lines(text) {
		content := strings.TrimLeftFunc(line, isBlank)
		if strings.Contains(content, "[Page ") && rfcFooter().MatchString(content) || rfcHeader().MatchString(content) {
			copy(result[at:], strings.Repeat(" ", len(line)))
		}
	}
	return string(result)
}

func indentation(blanks string) (columns int) {
	for _, r := range blanks {
		switch r {
		case '\t':
			columns += 8 - columns%8
		case '\f', '\uFEFF':
		default:
			columns++
		}
	}
	return columns
}

// findRules finds the rules in text that has no page breaks. If mayHaveProse is set,
// paragraphs that are no rules are passed over.
func (r *abnfReader) findRules(text string, mayHaveProse bool) []stretch {
	var spans []stretch
	inRule, afterBlank, margin, proseLines, firstProse := false, true, 0, 0, 0
	for at, line := range lines(text) {
		content := strings.TrimLeftFunc(line, isBlank)
		start, end := at+len(line)-len(content), at+len(line)
		indent := indentation(line[:start-at])
		goesOn := inRule && (indent > margin || strings.IndexAny(content, "/)]=") == 0)
		if mayHaveProse && afterBlank && sentence().MatchString(content) {
			goesOn = false
		}
		switch {
		case content == "", content[0] == ';':
		case abnfHead().MatchString(content), !goesOn && abnfName().MatchString(content) && signIsNext(text[end:]):
			spans = append(spans, stretch{start, end})
			inRule, margin = true, indent
		case goesOn, inRule && !afterBlank && r.whole:
			spans[len(spans)-1].end = end
		case mayHaveProse && (afterBlank || !inRule):
			if proseLines == 0 {
				firstProse = start
			}
			inRule = false
			proseLines++
		default:
			r.fail(start, `this line starts no rule; write a name and "=" first or, if it goes on with a rule, indent it further than that rule's name`)
		}
		if !r.spend(min(1, len(content)), start) || len(r.errs) == maxErrors {
			break
		}
		afterBlank = content == ""
	}
	if proseLines > 0 && !r.whole {
		r.warn(firstProse, `this line and %d more start no rule, so they are taken for prose; put ";" before them if they are`, proseLines-1)
	}
	return spans
}

// signIsNext reports whether the next line starts with "=".
func signIsNext(text string) bool {
	const near = 200
	return strings.HasPrefix(strings.TrimLeftFunc(text[:min(len(text), near)], isBlank), "=")
}
