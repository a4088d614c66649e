package message

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// A Vocabulary puts sets of terminals into words. It knows only the grammar as
// it was written, so every parser and every transform gives the same message.
type Vocabulary struct {
	*cfg.Grammar

	patterns func() []tokenPattern
	mistaken func() cfg.Set

	mu    sync.Mutex
	after map[cfg.Sym][]*cfg.Symbol // caches rulesAfter
}

type tokenPattern struct {
	t     cfg.Sym
	whole *regexp.Regexp
}

// NewVocabulary returns the vocabulary of a grammar as it was written.
func NewVocabulary(g *cfg.Grammar) *Vocabulary {
	v := &Vocabulary{Grammar: g, after: map[cfg.Sym][]*cfg.Symbol{}}
	v.patterns = sync.OnceValue(func() (all []tokenPattern) {
		for _, p := range g.Lexicon.Patterns {
			if p.Sym != cfg.NoSym && !p.IsLiteral() {
				if re, err := regexp.Compile(`^(?:` + p.Syntax.String() + `)$`); err == nil {
					all = append(all, tokenPattern{p.Sym, re})
				}
			}
		}
		return all
	})
	v.mistaken = sync.OnceValue(v.onlyInMistakes)
	return v
}

func (v *Vocabulary) onlyInMistakes() cfg.Set {
	wrong, right := v.NewSet(), v.NewSet()
	for _, p := range v.bnf().Prods {
		for _, x := range p.Body {
			if v.IsTerminal(x) && p.Alt.Written().Mistake != "" {
				wrong.Add(x)
			} else if v.IsTerminal(x) {
				right.Add(x)
			}
		}
	}
	wrong.Subtract(right)
	return wrong
}

func (v *Vocabulary) bnf() *cfg.BNF { return v.TopDown().Trimmed() }

// Matching returns the pattern tokens in set that match word.
func (v *Vocabulary) Matching(word string, set cfg.Set) (tokens []cfg.Sym) {
	for _, p := range v.patterns() {
		if set.Has(p.t) && p.whole.MatchString(word) {
			tokens = append(tokens, p.t)
		}
	}
	return tokens
}

func (v *Vocabulary) isKeyword(t cfg.Sym) bool {
	return v.Symbols[t].Class == cfg.Literal && text.IsWord(v.Symbols[t].Name)
}

// nearKeyword returns the keyword in set that word looks like a misspelling of.
func (v *Vocabulary) nearKeyword(word string, set cfg.Set) (*cfg.Symbol, bool) {
	var keywords []*cfg.Symbol
	for t := range set.All() {
		if v.isKeyword(t) {
			keywords = append(keywords, v.Symbols[t])
		}
	}
	name, _ := cfg.Nearest(word, keywords)
	if i := slices.IndexFunc(keywords, func(s *cfg.Symbol) bool { return s.Name == name }); i >= 0 {
		return keywords[i], true
	}
	return nil, false
}

// Likeliest returns the terminals in the order in which they make good insertions
// before the given text: literals that it may be mistyped for, then tokens such as
// names, then punctuation, and last keywords. meant counts the first sort. Those that
// stand only in known mistakes are left out.
func (v *Vocabulary) Likeliest(next string) (order []cfg.Sym, meant int) {
	var ranks [4][]cfg.Sym
	near, _ := cfg.Nearest(next, v.Symbols[:v.Terminals])
	for _, t := range v.Symbols[cfg.Error+1 : v.Terminals] {
		rank := 2
		switch {
		case v.mistaken().Has(t.ID):
			continue
		case t.Class != cfg.Literal:
			rank = 1
		case t.Name == near || t.Name == next+next || next == t.Name+t.Name:
			rank = 0
		case v.isKeyword(t.ID):
			rank = 3
		}
		ranks[rank] = append(ranks[rank], t.ID)
	}
	return slices.Concat(ranks[:]...), len(ranks[0])
}

// name returns what messages call a symbol.
func (v *Vocabulary) name(x cfg.Sym) string {
	if x == cfg.End {
		return "end of input"
	}
	s := v.Symbols[x]
	if s.IsTerminal() && spec.IsPunctuation(s.Name) { // as a caller's scanner may supply
		return cmp.Or(s.Display, strconv.Quote(s.Name))
	}
	return cmp.Or(s.Display, s.String())
}

// rulesAfter returns the user's rules that can start right after the terminal
// t, or at the start of the input if t is NoSym, outermost first.
func (v *Vocabulary) rulesAfter(t cfg.Sym) []*cfg.Symbol {
	v.mu.Lock()
	defer v.mu.Unlock()
	if rules, ok := v.after[t]; ok {
		return rules
	}
	b := v.bnf()
	nullable := b.Sets().Nullable
	var work []cfg.Sym
	if t == cfg.NoSym {
		work = slices.Clone(b.Starts)
	}
	for _, p := range b.Prods {
		follows := false
		for _, x := range p.Body {
			if follows {
				work = append(work, x)
			}
			follows = b.Last()[x].Has(t) || follows && nullable[x]
		}
	}
	var rules []*cfg.Symbol
	seen, corners := make([]bool, len(b.Symbols)), b.LeftCorners(nullable)
	for ; len(work) > 0; work = work[1:] {
		if x := work[0]; !seen[x] {
			seen[x], work = true, append(work, corners[x]...)
			if b.Symbols[x].Class == cfg.Rule {
				rules = append(rules, b.Symbols[x])
			}
		}
	}
	v.after[t] = rules
	return rules
}

// first returns the terminals that a rule can start with.
func (v *Vocabulary) first(rule *cfg.Symbol) cfg.Set {
	set := slices.Clone(v.bnf().Sets().First[rule.ID])
	set.Remove(cfg.Error)
	return set
}

// A list of up to fewEnough terminals is given as it is, and no list is longer
// than tooMany.
const fewEnough, tooMany = 4, 8

// describe lists what is expected after the terminal previous. It also returns
// the terminals that no rule stands for.
func (v *Vocabulary) describe(expected cfg.Set, previous cfg.Sym) (string, cfg.Set) {
	names, rest := v.byRule(expected, previous)
	terminals := slices.Collect(rest.All())
	isOperator := func(t cfg.Sym) bool { return v.LevelOf[t] != 0 }
	if others := slices.DeleteFunc(slices.Clone(terminals), isOperator); len(terminals)-len(others) > fewEnough && len(terminals) > tooMany {
		names, terminals = appendNew(names, "an operator"), others
	}
	slices.SortStableFunc(terminals, func(a, b cfg.Sym) int { return cmp.Compare(v.rank(a), v.rank(b)) })
	for _, t := range terminals {
		names = appendNew(names, v.name(t))
	}
	if len(names) > tooMany {
		names = append(names[:tooMany-1], fmt.Sprintf("one of %d more", len(names)-tooMany+1))
	}
	return text.List(names, "or"), rest
}

// appendNew adds a name to a list, unless the part that is shown has it already.
func appendNew(names []string, name string) []string {
	if slices.Contains(names[:min(len(names), tooMany)], name) {
		return names
	}
	return append(names, name)
}

// rank orders a list: named tokens, then literals, then the end.
func (v *Vocabulary) rank(t cfg.Sym) int {
	switch v.Symbols[t].Class {
	case cfg.Special:
		return 2
	case cfg.Literal:
		return 1
	default:
		return 0
	}
}

// byRule covers as much of expected as it can with rules, greedily. Rules with
// a display name come first. The others only shorten a long list.
func (v *Vocabulary) byRule(expected cfg.Set, previous cfg.Sym) (names []string, rest cfg.Set) {
	rest = slices.Clone(expected)
	for _, displayed := range []bool{true, false} {
		for displayed || rest.Len() > fewEnough {
			var best *cfg.Symbol
			most := 2
			if displayed {
				most = 0
			}
			for _, rule := range v.rulesAfter(previous) {
				if first := v.first(rule); (rule.Display != "") == displayed && first.Within(expected) {
					if first.Intersect(rest); first.Len() > most {
						best, most = rule, first.Len()
					}
				}
			}
			if best == nil {
				break
			}
			names = appendNew(names, v.name(best.ID))
			rest.Subtract(v.first(best))
		}
	}
	return names, rest
}

// awaitedRule returns a rule with a message that is all that can come next.
func (v *Vocabulary) awaitedRule(expected cfg.Set, previous cfg.Sym) *cfg.Symbol {
	for _, rule := range v.rulesAfter(previous) {
		if rule.Message != "" && slices.Equal(v.first(rule), expected) {
			return rule
		}
	}
	return nil
}
