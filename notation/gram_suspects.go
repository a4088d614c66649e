package notation

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
)

// After an arrow every bare symbol is a terminal, so a rule that was written in
// some extended BNF is legal, and means something else. This file looks for the
// signs of that. A symbol that is quoted or declared is never suspect.

// An arrowRule is a rule with an arrow, as the words of its alternatives.
type arrowRule struct {
	head word
	alts [][]word
	bnf  bool // the arrow is ::=, after which brackets are more often operators
}

type suspects struct {
	*gramReader
	declared map[string]bool
	alts     map[string][][]word // by rule
	rules    []string
	lists    map[string]bool
	warned   map[string]bool // each symbol gets one warning
	searches int             // for a rule with a similar name
}

func (r *gramReader) warnOfSuspects(declared []string) {
	s := &suspects{gramReader: r, declared: map[string]bool{}, alts: map[string][][]word{}, lists: map[string]bool{}, warned: map[string]bool{}}
	for _, name := range declared {
		s.declared[name] = true
	}
	for _, rule := range r.arrowRules {
		if s.alts[rule.head.text] == nil {
			s.rules = append(s.rules, rule.head.text)
		}
		s.alts[rule.head.text] = append(s.alts[rule.head.text], rule.alts...)
	}
	for _, name := range s.rules {
		s.lists[name] = isList(name, s.alts[name])
	}
	for _, rule := range r.arrowRules {
		s.brackets(rule)
		for _, alt := range rule.alts {
			for i, w := range alt {
				if s.isBare(w) && !s.warned[w.text] {
					s.symbol(rule.head.text, alt, i)
				}
			}
		}
	}
	s.terminators(";")
	s.terminators(".")
}

// isBare reports whether w is a terminal only because nothing says otherwise.
func (s *suspects) isBare(w word) bool {
	return !w.quoted && !s.declared[w.text] && s.classes[w.text] == cfg.Literal
}

func (s *suspects) report(w word, format string, args ...any) {
	if s.isBare(w) && !s.warned[w.text] {
		s.warned[w.text] = true
		s.warn(w.offset, format+"; if the terminal is meant, declare it with %%literal %q", append(args, w.text)...)
	}
}

var (
	emptyWord      = regexp.MustCompile(`^<?(?i:eps|epsilon|empty|lambda|nothing|∈|є|ɛ|λ|ε)>?$`)
	maybeEmptyWord = regexp.MustCompile(`^(e|(?i:null|none)|[#@^&])$`)
	dots           = regexp.MustCompile(`^(\.\.+|…|⋯)$`)
	dashedRange    = regexp.MustCompile(`^(0-[1-9]|1-9|a-[f-z]|A-[F-Z]|a-zA-Z(0-9)?|A-Za-z(0-9)?)_?$`)
	angleName      = regexp.MustCompile(`^(<\pL.*>|⟨.+⟩)$`)
)

var postfixMeanings = map[string]string{"?": "an option", "*": "a repetition", "+": "a repetition"}

// symbol looks at the bare terminal alt[i].
func (s *suspects) symbol(rule string, alt []word, i int) {
	w, alone := alt[i], len(alt) == 1
	switch {
	case alone && emptyWord.MatchString(w.text), alone && maybeEmptyWord.MatchString(w.text) && isTail(rule, s.alts[rule]):
		s.report(w, "%s is a terminal here, and not the empty string; write ε or %%empty", w.text)
	case dots.MatchString(w.text) && (alone && len(s.alts[rule]) > 2 || isRange(alt, i)), dashedRange.MatchString(w.text):
		s.report(w, "%s is a terminal here, and not a range; list every alternative, or use a %%token with a pattern", w.text)
	case postfixMeanings[w.text] != "" && s.isPostfix(rule, alt, i):
		s.report(w, "the %s after %s is a terminal here, and not %s; for the operator, write the rule with = and quote its terminals", w.text, alt[i-1].text, postfixMeanings[w.text])
	case angleName.MatchString(w.text):
		s.report(w, "%s has no rule, so it is a terminal that matches just that text; %sadd a rule or a %%token for it", w.text, s.suggestRule(w.text))
	case s.looksLikeRule(w.text):
		s.report(w, "%s has no rule, so it is a terminal; %sadd a rule or a %%token for it", w.text, s.suggestRule(w.text))
	}
}

func (s *suspects) suggestRule(name string) string {
	const most = 1000 // each scans every rule
	s.searches++
	if s.searches > most {
		return ""
	}
	return s.suggest(name, s.rules)
}

// looksLikeRule reports whether a name is in the style of the rules, and has a
// prime, is one capital, or is nearly the name of one.
func (s *suspects) looksLikeRule(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	model, _ := utf8.DecodeRuneInString(s.rules[0])
	switch {
	case !unicode.IsLetter(first), !unicode.IsLetter(model), unicode.IsUpper(first) != unicode.IsUpper(model):
		return false
	case strings.HasSuffix(name, "'"), capital.MatchString(name) && s.arrows.letters != nil:
		return true
	case len(name) < 4, name == strings.ToUpper(name):
		return false
	}
	return s.suggestRule(name) != ""
}

// isPostfix reports whether alt[i] touches a name or a bracket before it, and
// nothing after it. In R -> R* and S -> SS+ the mark is part of the language.
func (s *suspects) isPostfix(rule string, alt []word, i int) bool {
	if i == 0 || alt[i-1].text == rule || len(s.split(alt[i-1].text)) > 1 {
		return false
	}
	before, _ := utf8.DecodeLastRuneInString(s.text[:alt[i].offset])
	touchesNext := i+1 < len(alt) && alt[i+1].offset == alt[i].offset+1 && !slices.Contains([]string{")", "]", "}", ";"}, alt[i+1].text)
	return (text.IsWordRune(before) || strings.ContainsRune(`>⟩)]}'"`, before)) && !touchesNext
}

// isRange reports whether the dots at alt[i] stand as in a ... z or x , ... , x.
func isRange(alt []word, i int) bool {
	if i == 0 || i+1 == len(alt) {
		return false
	}
	from, to := alt[i-1].text, alt[i+1].text
	ordered := len(from) == 1 && len(to) == 1 && text.IsWord(from+to) && from < to
	return ordered || from == to && alt[i].text != ".."
}

// isTail reports whether a rule is of the form R -> ... R | x.
func isTail(rule string, alts [][]word) bool {
	return len(alts) <= 4 && slices.ContainsFunc(alts, func(alt []word) bool { return len(alt) > 1 && alt[len(alt)-1].text == rule })
}

// isList reports whether a rule can be empty, or repeats by recursion. Nobody
// would put that in an option or a repetition.
func isList(rule string, alts [][]word) bool {
	single := map[string]bool{}
	for _, alt := range alts {
		if len(alt) == 0 || isEmptyName(alt[0].text) {
			return true
		}
		single[alt[0].text] = single[alt[0].text] || len(alt) == 1
	}
	return slices.ContainsFunc(alts, func(alt []word) bool {
		return len(alt) > 1 && (alt[0].text == rule || alt[len(alt)-1].text == rule && single[alt[0].text])
	})
}

var bracketPairs = map[string]struct{ closer, meaning string }{
	"(": {")", "a group"}, "[": {"]", "an option"}, "{": {"}", "a repetition"},
}

// brackets matches those of a rule, across its alternatives.
func (s *suspects) brackets(rule arrowRule) {
	type place struct{ alt, i int }
	var open []place
	for n, alt := range rule.alts {
		for i, w := range alt {
			if _, ok := bracketPairs[w.text]; ok && len(alt) > 1 {
				open = append(open, place{n, i})
			}
			if len(open) == 0 {
				continue
			}
			from := open[len(open)-1]
			opener := rule.alts[from.alt][from.i]
			if bracketPairs[opener.text].closer != w.text {
				continue
			}
			open = open[:len(open)-1]
			if from.alt != n || s.isOperator(rule, alt, from.i, i) {
				s.report(opener, "%s is a terminal here, and does not start %s; for the operator, write the rule with = and quote its terminals", opener.text, bracketPairs[opener.text].meaning)
			}
		}
	}
}

// isOperator guesses at the brackets alt[from] and alt[to]. Those of a block or
// an index hold a list or an expression, as in { Stmts } and id [ Expr ].
func (s *suspects) isOperator(rule arrowRule, alt []word, from, to int) bool {
	const longest = 50
	inside := alt[from+1 : to]
	if len(inside) == 0 || len(inside) > longest || alt[from].text == "(" {
		return false
	}
	leadsWithTerminal := len(inside) > 1 && s.classes[inside[0].text] != cfg.Rule && !dots.MatchString(inside[1].text)
	switch {
	case leadsWithTerminal:
		return true
	case slices.ContainsFunc(inside, func(w word) bool { return s.lists[w.text] || w.text == rule.head.text || dots.MatchString(w.text) }):
		return false
	case alt[from].text == "{":
		return true
	case from > 0 && isIndexed.MatchString(alt[from-1].text):
		return false
	}
	return rule.bnf || from > 0 || to+1 < len(alt)
}

var isIndexed = regexp.MustCompile(`(?i)^<?(id|ident|identifier|name|var|variable|array|type)>?$`)

// terminators looks for a mark that ends nearly every rule, but not each of the
// alternatives of any.
func (s *suspects) terminators(mark string) {
	ends := func(alt []word) bool { return len(alt) > 0 && alt[len(alt)-1].text == mark }
	var found []word
	for _, rule := range s.arrowRules {
		last := rule.alts[len(rule.alts)-1]
		others := rule.alts[:len(rule.alts)-1]
		if ends(last) && (len(others) == 0 || slices.ContainsFunc(others, func(alt []word) bool { return !ends(alt) })) {
			found = append(found, last[len(last)-1])
		}
	}
	alone := len(s.arrowRules) == 1 && len(s.arrowRules[0].alts) == 1
	if len(found) > 0 && !alone && 4*len(found) > 3*len(s.arrowRules) {
		s.report(found[0], "the %s that ends each rule is a terminal, since a rule with an arrow needs nothing to end it; remove it", mark)
	}
}
