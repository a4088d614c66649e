package gram

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/gram/gram/internal/grammar/cfg"
)

// This file finds a Push or a Pop that was left out.
//
// That the rules allow tokens which the lexer cannot give is no mistake in itself: rules
// are often looser than the modes. Nor is an alternative that enters a mode and does not
// leave it, since another rule may. So a warning needs both: such an alternative suggests
// a fix, and the fix must remove some of the lexer's dead ends, and add none.

const (
	maxLintDepth = 4       // modes open at once; deeper input is not followed
	maxLintDrift = 16      // stacks that are followed through skipped text between two tokens
	maxLintSteps = 500_000 // for all the searches of one grammar
)

// A modeChange is what a token does to the stack of modes.
type modeChange struct {
	pops int
	push string
}

// A modeToken is a terminal in a mode. cfg.NoSym stands for text that is in no rule.
type modeToken struct {
	terminal cfg.Sym
	mode     string
}

// A modeTable has the changes of each pattern, by terminal and mode.
type modeTable map[modeToken][]modeChange

// A modeFix gives one token another change, so that it pairs with a second.
type modeFix struct {
	modeToken
	change         modeChange
	opener, closer cfg.Sym
	mirrored       bool // the two look like a pair of brackets or quotes
	alt            *cfg.Alt
}

// unpairedModes looks for an opener with no Push, and a closer with no Pop.
func (l *linter) unpairedModes() {
	if !slices.ContainsFunc(l.Lexicon.Patterns, func(p *cfg.Pattern) bool { return p.Push != "" }) {
		return
	}
	b := l.Written().BottomUp().Trimmed() // options and choices are multiplied out
	table := newModeTable(b)
	if len(table.fixes(b)) == 0 {
		return
	}
	steps := maxLintSteps
	for ends, _ := table.deadEnds(b, &steps); len(ends) > 0; {
		var best []modeFix
		fewest := ends
		for fixes := range table.remedies(b) {
			left, done := table.with(fixes...).deadEnds(b, &steps)
			if !done {
				break
			}
			if len(left) < len(fewest) && fixes[0].improves(ends, left) {
				best, fewest = fixes, left
			}
		}
		if best == nil {
			return
		}
		l.warnOfFixes(best, table)
		table, ends = table.with(best...), fewest
	}
}

// remedies yields each fix alone, and a new Pop also with the Push that other openers of
// its closer then need, as "{" does once the "}" of "${" pops.
func (t modeTable) remedies(b *cfg.BNF) iter.Seq[[]modeFix] {
	return func(yield func([]modeFix) bool) {
		for _, fix := range t.fixes(b) {
			fixes := []modeFix{fix}
			if !yield(fixes) {
				return
			}
			if !fix.mirrored || fix.change.pops == 0 {
				continue
			}
			for _, next := range t.with(fix).fixes(b) {
				if next.mirrored && next.closer == fix.closer && next.change.push == fix.mode {
					fixes = append(fixes, next)
				}
			}
			if len(fixes) > 1 && !yield(fixes) {
				return
			}
		}
	}
}

func newModeTable(b *cfg.BNF) modeTable {
	table := modeTable{}
	for _, p := range b.Lexicon.Patterns {
		change, t := modeChange{push: p.Push}, p.Sym
		if p.Pop {
			change.pops = 1 + p.ExtraPops
		}
		if t != cfg.NoSym && change != (modeChange{}) && !b.Uses(t) { // for a Filter to drop
			t = cfg.NoSym
		}
		for _, mode := range p.AllModes() {
			table[modeToken{t, mode}] = append(table[modeToken{t, mode}], change)
		}
	}
	return table
}

func (t modeTable) with(fixes ...modeFix) modeTable {
	t = maps.Clone(t)
	for _, fix := range fixes {
		t[fix.modeToken] = []modeChange{fix.change}
	}
	return t
}

// fixes lists what could balance each production, the likeliest first.
func (t modeTable) fixes(b *cfg.BNF) []modeFix {
	modes := make([][]string, b.Terminals)
	for tok := range t {
		if tok.terminal != cfg.NoSym {
			modes[tok.terminal] = append(modes[tok.terminal], tok.mode)
		}
	}
	for _, names := range modes {
		slices.Sort(names)
	}
	var fixes []modeFix
	for _, p := range b.Prods {
		body := edgeTerminals(b, p.Body)
		for i, x := range body {
			for _, mode := range modes[x] {
				tok := modeToken{x, mode}
				for _, fix := range slices.Concat(t.missingPops(tok, body[i+1:]), t.missingPushes(body[:i], tok, modes)) {
					fix.alt, fix.mirrored = p.Alt, mirrors(b.Symbols[fix.opener].Name, b.Symbols[fix.closer].Name)
					fixes = append(fixes, fix)
				}
			}
		}
	}
	return likeliestFirst(fixes)
}

// missingPops offers a Pop to each terminal after a token that pushes, if none has one.
func (t modeTable) missingPops(opener modeToken, after []cfg.Sym) (fixes []modeFix) {
	for _, change := range t[opener] {
		if change.push == "" || t.anyPops(after, change.push) {
			continue
		}
		for _, closer := range slices.Backward(after) {
			fixes = append(fixes, modeFix{modeToken: modeToken{closer, change.push}, change: modeChange{pops: 1}, opener: opener.terminal, closer: closer})
		}
	}
	return fixes
}

// missingPushes offers a Push to each terminal before a token that pops, if none has
// one. modes lists, by terminal, where it matches.
func (t modeTable) missingPushes(before []cfg.Sym, closer modeToken, modes [][]string) (fixes []modeFix) {
	if !t.anyPops([]cfg.Sym{closer.terminal}, closer.mode) || t.anyPushes(before, modes, closer.mode) {
		return nil
	}
	for _, opener := range before {
		for _, mode := range modes[opener] {
			fixes = append(fixes, modeFix{modeToken: modeToken{opener, mode}, change: modeChange{push: closer.mode}, opener: opener, closer: closer.terminal})
		}
	}
	return fixes
}

// likeliestFirst puts the mirrored fixes before the others, and drops repeats.
func likeliestFirst(fixes []modeFix) (sorted []modeFix) {
	seen := map[modeFix]bool{}
	for _, mirrored := range [...]bool{true, false} {
		for _, fix := range fixes {
			edit := modeFix{modeToken: fix.modeToken, change: fix.change}
			if fix.mirrored == mirrored && !seen[edit] {
				seen[edit] = true
				sorted = append(sorted, fix)
			}
		}
	}
	return sorted
}

// edgeTerminals returns the terminals of a body, and for each rule that always ends in
// the same terminal, that one.
func edgeTerminals(b *cfg.BNF, body []cfg.Sym) (terminals []cfg.Sym) {
	for _, x := range body {
		if last := b.Last()[x]; last.Len() == 1 && !b.Sets().Nullable[x] {
			terminals = slices.AppendSeq(terminals, last.All())
		}
	}
	return terminals
}

func (t modeTable) anyPops(terminals []cfg.Sym, mode string) bool {
	return slices.ContainsFunc(terminals, func(x cfg.Sym) bool {
		return slices.ContainsFunc(t[modeToken{x, mode}], func(c modeChange) bool { return c.pops > 0 })
	})
}

func (t modeTable) anyPushes(terminals []cfg.Sym, modes [][]string, inner string) bool {
	for _, x := range terminals {
		for _, mode := range modes[x] {
			if slices.ContainsFunc(t[modeToken{x, mode}], func(c modeChange) bool { return c.push == inner }) {
				return true
			}
		}
	}
	return false
}

// mirrors reports whether two names look like a pair, as "${" and "}" or two quotes do.
func mirrors(opener, closer string) bool {
	for _, pair := range [...]string{"()", "[]", "{}", "<>"} {
		if strings.Contains(opener, pair[:1]) && strings.Contains(closer, pair[1:]) {
			return true
		}
	}
	return strings.HasSuffix(opener, closer)
}

// improves reports whether a fix that turns the dead ends before into those after is
// surely right. Input may end in any mode, so it is not enough that it no longer
// does, unless the fix is to a closing bracket or quote.
func (f modeFix) improves(before, after map[modeToken]bool) bool {
	for end := range after {
		if !before[end] {
			return false
		}
	}
	for end := range before {
		if !after[end] && (end.terminal != cfg.End || f.mirrored) {
			return true
		}
	}
	return false
}

// warnOfFixes gives one warning, at the declaration that the first fix changes.
func (l *linter) warnOfFixes(fixes []modeFix, table modeTable) {
	fix := fixes[0]
	opener, closer, rule := l.Symbols[fix.opener], l.Symbols[fix.closer], l.Written().Symbols[fix.alt.Rule]
	at := fix.alt.Origin
	for _, p := range l.Lexicon.Patterns {
		if p.Sym == fix.terminal && slices.Contains(p.AllModes(), fix.mode) {
			at = p.Origin
		}
	}
	var why string
	switch {
	case fix.change.push != "":
		why = fmt.Sprintf("%s pops mode %q, but the %s before it in rule %s does not push it, so valid input is refused", closer, fix.change.push, opener, rule)
	case table[fix.modeToken] == nil:
		why = fmt.Sprintf("%s pushes mode %q, but the %s after it in rule %s does not match there, so the mode is never left", opener, fix.mode, closer, rule)
	default:
		why = fmt.Sprintf("%s pushes mode %q, but the %s after it in rule %s does not pop it, so what follows is read in the wrong mode", opener, fix.mode, closer, rule)
	}
	var declarations []string
	for _, fix := range fixes {
		declarations = append(declarations, l.declaration(fix, table))
	}
	l.warn(at, why+"; declare "+strings.Join(declarations, ", and "))
}

// declaration says how a fix is written.
func (l *linter) declaration(fix modeFix, table modeTable) string {
	options := "Pop()"
	if fix.change.push != "" {
		options = fmt.Sprintf("Push(%q)", fix.change.push)
	}
	if fix.mode != cfg.DefaultMode {
		options = fmt.Sprintf("In(%q) and %s", fix.mode, options)
	}
	if table[fix.modeToken] == nil {
		return fmt.Sprintf("%s again with %s", l.Symbols[fix.terminal], options)
	}
	return fmt.Sprintf("%s with %s", l.Symbols[fix.terminal], options)
}
