package notation

import (
	"regexp"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/gramfile"
	"github.com/gram/gram/internal/grammar/spec"
)

// An arrowStyle is what the file as a whole says of its rules with arrows.
type arrowStyle struct {
	used bool

	// quotes is set if a rule quotes a terminal that could be bare. A bare "(" may
	// then be meant as an operator, so it is refused rather than guessed at.
	quotes bool

	// letters holds the terminals that run into rules, as a and b do in aSb.
	// It is nil unless every rule is named by one capital.
	letters map[string]bool
}

var (
	capital   = regexp.MustCompile(`^[A-Z]'*$`)
	separator = regexp.MustCompile(`^(\||` + gramfile.ArrowPattern + `)$`)
	letter    = regexp.MustCompile(`[^']'*`)
)

func (r *gramReader) survey(rules []gram.Node) arrowStyle {
	style, capitals := arrowStyle{}, true
	var names []word
	for _, rule := range rules {
		hasArrow := rule.Name() == "ArrowRule"
		style.used = style.used || hasArrow
		capitals = capitals && capital.MatchString(r.head(rule).text)
		for n := range rule.Descendants() {
			parent, _ := n.Parent()
			switch {
			case parent.Name() == "Note":
			case n.Name() == "string":
				style.quotes = style.quotes || !separator.MatchString(r.word(n).text)
			case n.Name() == "name" && hasArrow:
				names = append(names, r.word(n))
			}
		}
	}
	if capitals {
		style.letters = map[string]bool{}
		for _, w := range names {
			for part := range strings.SplitSeq(w.text, "-") {
				for _, l := range r.runTogether(part) {
					style.letters[l] = true
				}
			}
		}
	}
	return style
}

// runTogether returns the letters of an undeclared word whose capitals are all
// rules, such as aSb or TE'. It returns nil for any other word.
func (r *gramReader) runTogether(text string) []string {
	if _, known := r.classes[text]; known || !bareWord.MatchString(text) {
		return nil
	}
	letters := letter.FindAllString(text, -1)
	isOther := func(l string) bool { return capital.MatchString(l) && r.classes[l] != cfg.Rule }
	if !slices.ContainsFunc(letters, capital.MatchString) || slices.ContainsFunc(letters, isOther) {
		return nil
	}
	return letters
}

// split parts a bare word into the symbols that were run together in it.
func (r *gramReader) split(text string) []string {
	if _, known := r.classes[text]; known || r.arrows.letters == nil || !bareWord.MatchString(text) {
		return []string{text}
	}
	parts := strings.Split(text, "-")
	if len(parts) > 1 && slices.ContainsFunc(parts, func(p string) bool { return r.classes[p] == cfg.Rule }) {
		var all []string
		for _, part := range parts {
			all = append(append(all, "-"), r.split(part)...)
		}
		return all[1:]
	}
	letters := letter.FindAllString(text, -1)
	if r.runTogether(text) != nil || !slices.ContainsFunc(letters, func(l string) bool { return !r.arrows.letters[l] }) {
		return letters
	}
	return []string{text}
}

// words returns the symbols that tokens spell. Marks that touch make one symbol,
// such as := or .., but brackets, commas and semicolons always stand alone.
func (r *gramReader) words(tokens []gram.Node) []word {
	joins := func(n gram.Node) bool {
		return slices.Contains([]string{"mark", "?", "*", "+", ":", "@"}, n.Name())
	}
	var words []word
	for i, t := range tokens {
		if i > 0 && joins(t) && joins(tokens[i-1]) && t.Leading() == "" {
			last := &words[len(words)-1]
			last.text = r.text[last.offset : offset(t)+len(t.Text())]
		} else {
			words = append(words, r.word(t))
		}
	}
	return words
}

// arrowBody reads what follows an arrow: symbols, and no operators.
func (r *gramReader) arrowBody(words []word) []cfg.Expr {
	var body []cfg.Expr
	for _, w := range words {
		_, known := r.classes[w.text]
		switch {
		case w.text == "" && w.quoted:
		case w.quoted, strings.HasPrefix(r.text[w.offset:], `$"`):
			body = append(body, ref(r.symbol(w, true)))
		case r.isError(w.text):
			body = append(body, spec.ErrorRef())
		case w.text == "λ" || w.text == "epsilon": // each is also a fine terminal
			if len(words) > 1 || known && r.classes[w.text] != cfg.Literal {
				body = append(body, ref(r.symbol(w, true)))
			}
		case isEmptyName(w.text):
		case separator.MatchString(w.text):
			r.fail(w.offset, "a second arrow; start each rule on a line of its own, or put %s in quotes if it is a terminal", w.text)
		case r.arrows.quotes && slices.Contains(gramfile.OperatorMarks, w.text):
			r.fail(w.offset, "%s is bare in a file that quotes its terminals; put it in quotes too or, if it is an operator, write this rule with = for its arrow", w.text)
			return body
		default:
			for _, name := range r.split(w.text) {
				body = append(body, ref(r.symbol(word{text: name, offset: w.offset}, true)))
			}
		}
	}
	return body
}
