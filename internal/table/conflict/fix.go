package conflict

import (
	"path"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// Fix says what to change. It is a paragraph that stands on its own.
func (g *Group) Fix() string { return g.fix() }

func (g *Group) findFix() string {
	switch g.cause.fault {
	case cyclic:
		return g.breakCycle()
	case leftRecursive:
		return g.removeRecursion()
	case emptyTwice:
		return g.emptyOnce()
	case noLevels:
		if fix, ok := g.giveLevels(); ok {
			return fix
		}
	case weakMethod:
		return "IELR has no such conflict. It is the default, so leave out the option lr." +
			[...]string{"", "LR0", "SLR", "LALR"}[g.Table.Method] + "."
	}
	if fix, ok := g.trailingList(); ok {
		return fix
	}
	e, ok := g.example()
	switch {
	case ok && e.regrouped != nil:
		return "The operators of " + g.showAlt(e.regrouped) +
			" can match the same text in more than one way. Rewrite it so that only one of them can take that text."
	case ok && e.Ambiguous:
		return g.disambiguate(e)
	case g.cause.fault == earlyAction:
		return "An LR parser must know which alternative it is in when it reaches " + g.marker() +
			". Move it past the point where the alternatives differ, or put the same one in all of them."
	case g.Table != nil:
		return g.postpone(e)
	}
	return g.factor(e)
}

func (g *Group) breakCycle() string {
	if g.emptyLoop() != nil {
		return "The loop could go round any number of times without reading anything. " +
			"Make what it repeats take at least one token; to allow none at all, use Many, or Opt around the loop."
	}
	var empty []string
	for _, x := range g.emptyParts() {
		empty = append(empty, g.owner(x))
	}
	fix := "The cycle reads nothing, so some inputs have endlessly many trees. Remove an alternative on it"
	if len(empty) > 0 {
		fix += ", or make " + some(distinct(empty), "or") + " take at least one token"
	}
	return fix + "."
}

// emptyParts returns the symbols that stand beside a cycle, and so can be empty.
func (c *Conflict) emptyParts() []cfg.Sym {
	var empty []cfg.Sym
	for i, id := range c.Path {
		body, next := c.BNF.Prods[id].Body, c.BNF.Prods[c.Path[(i+1)%len(c.Path)]].Rule
		at := slices.Index(body, next)
		empty = append(append(empty, body[:at]...), body[at+1:]...)
	}
	return slices.DeleteFunc(empty, func(x cfg.Sym) bool { return !c.BNF.Sets().Nullable[x] })
}

func (g *Group) removeRecursion() string {
	const toLL = "Pass the grammar through transform.ToLL, which removes left recursion and keeps the trees."
	if g.LL == nil || g.removedIn(g.shared.toLL()) {
		return toLL + " Or write the repetition with Many or List." + g.strongerParser()
	}
	if e := g.edit().levelOperators(); e != nil && g.removedByToLL(e) {
		return "Give the operators levels with " + g.spell("Left, Right or NonAssoc. ", "%left, %right or %nonassoc. ") + toLL
	}
	return "Write the repetition with Many or List; transform.ToLL alone is not enough." + g.strongerParser()
}

func (g *Group) emptyOnce() string {
	if op := g.ruleOf(g.Prods[0]).Operator; op != nil && op.Op == cfg.Opt {
		return "What " + g.show(*op) + " holds can be empty already. Remove the Opt, or make what it holds take at least one token."
	}
	return "Make all but one of the alternatives take at least one token."
}

// isYacc reports whether the grammar was read from a yacc file.
func (g *Group) isYacc() bool {
	return slices.Contains([]string{".y", ".yy", ".ypp"}, path.Ext(g.alt(g.Prods[0]).Origin.File))
}

// spell returns the word for the builder, or the directive of yacc and .gram files.
func (g *Group) spell(builder, directive string) string {
	if g.alt(g.Prods[0]).Origin.PC == 0 {
		return directive
	}
	return builder
}

// firstTerminals returns the terminals that the lookaheads start with.
func (g *Group) firstTerminals() []cfg.Sym {
	var terminals []cfg.Sym
	for _, c := range g.all {
		terminals = append(terminals, c.Lookahead[0])
	}
	return distinct(terminals)
}

// disambiguate is the fix for a proved ambiguity.
func (g *Group) disambiguate(e *Example) string {
	if (g.Kind == ShiftReduce || g.Kind == FirstFollow) && g.Lookahead[0] != cfg.End {
		if trial := g.try(g.goingOn()); trial.fixed {
			return g.chooseReading(e, trial)
		}
	}
	if g.Kind == FirstFirst {
		if t, ok := g.dangler(e); ok && g.tryLR(g.edit().greedy(t)).harmless() {
			fix := "This is the dangling-else ambiguity. Make the two alternatives one that ends in Opt(" + g.name(t) + ", …), "
			if g.removedByToLL(g.edit().greedy(t)) {
				fix += "or let transform.ToLL do it, "
			}
			return fix + "and declare " + g.call("Greedy", t) + "."
		}
	}
	return "The grammar is ambiguous, so no lookahead can help. " +
		"Remove or change an alternative so that this text can be read in only one way. " +
		"If the difference is one of meaning, parse it as one rule and decide afterwards." + g.chooseWithGLR()
}

// needsLevels reports whether only levels can say what Greedy would, as in yacc.
func (g *Group) needsLevels() bool { return g.isYacc() && g.Table != nil }

// goingOn returns the edit that makes the parser go on in each of the conflicts.
func (g *Group) goingOn() *edit {
	e := g.edit()
	if !g.needsLevels() {
		return e.greedy(g.firstTerminals()...)
	}
	e.addLowestLevels(2)
	for _, c := range g.all {
		t := c.Lookahead[0]
		e.LevelOf[t] = max(e.LevelOf[t], 2)
		for _, p := range c.Prods[:c.Reductions] {
			e.prec(c.alt(p), 1)
		}
	}
	return e
}

// chooseReading is the fix for an ambiguity that [Group.goingOn] resolves.
func (g *Group) chooseReading(e *Example, trial outcome) string {
	const separate = "a token that closes or separates the parts."
	t, goOn := g.name(g.Lookahead[0]), "always go on when "+g.lookaheads("or")+" comes next"
	if trial.loses {
		return "The grammar is ambiguous, but the parser cannot " + goOn + ": it would reject " + g.sentence(trial.lost) +
			". Add " + separate + g.chooseWithGLR()
	}
	fix := "The grammar is ambiguous. To " + goOn + ", "
	if dangler, ok := g.dangler(e); ok && dangler == g.Lookahead[0] {
		fix = "This is the dangling-else ambiguity. To give each " + t + " to the nearest place that can take it, "
	}
	if g.needsLevels() {
		return fix + "give " + g.names(g.firstTerminals()) + " a higher level than " + g.showAlt(e.owners[0]) + ", whose level %prec can set."
	}
	return fix + "declare " + g.call("Greedy", g.firstTerminals()...) + ". Or add " + separate
}

// chooseWithGLR is the sentence that offers package glr for an ambiguity, if it
// takes the grammar.
func (g *Group) chooseWithGLR() string {
	switch {
	case hasCycle(g.written):
		return ""
	case g.isYacc():
		return " Or use package glr, which reports only the inputs that have two readings."
	}
	return " Or use package glr, and say which reading you mean with " + g.spell("Prefer or Ordered.", "%prefer or %ordered.")
}

func (g *Group) sentence(terminals []cfg.Sym) string {
	if len(terminals) == 0 {
		return "the empty input"
	}
	return "the sentence " + g.phrase(terminals)
}

// warning is the sentence that says what an edit loses, if anything.
func (g *Group) warning(trial outcome) string {
	if !trial.loses {
		return ""
	}
	return " The parser would then reject " + g.sentence(trial.lost) + "."
}

// dangler returns the "else" if the rivals are one alternative with and without
// an end that starts with a terminal and ends in something recursive.
func (g *Group) dangler(e *Example) (cfg.Sym, bool) {
	short, long := g.BNF.Prods[e.Prods[0]], g.BNF.Prods[e.Prods[1]]
	if len(short.Body) > len(long.Body) {
		short, long = long, short
	}
	n := len(short.Body)
	if short.Rule != long.Rule || short.Alt.Written().Rule != long.Alt.Written().Rule || len(long.Body) < n+2 || !slices.Equal(short.Body, long.Body[:n]) {
		return cfg.NoSym, false
	}
	t, last := long.Body[n], long.Body[len(long.Body)-1]
	isLoop := n == 0 && last == long.Rule
	return t, g.BNF.IsTerminal(t) && !isLoop && g.unbounded([]cfg.Sym{last})
}
