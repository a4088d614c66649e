package conflict

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/gram/gram/internal/cfg"
)

// Cure says what to change. It is a paragraph that stands on its own.
func (g *Group) Cure() string {
	switch g.cause.fault {
	case cyclic:
		return g.breakCycle()
	case leftRecursive:
		return g.removeRecursion()
	case noLevels:
		return g.giveLevels()
	case weakMethod:
		return "IELR has no such conflict. It is the default, so leave out the option lr." +
			[...]string{"", "LR0", "SLR", "LALR"}[g.Table.Method] + "."
	}
	e, ok := g.example()
	switch {
	case ok && e.regrouped != nil:
		return "The operators of " + g.written.FormatAlt(e.regrouped) +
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
	for i, id := range g.Path {
		body, next := g.BNF.Prods[id].Body, g.BNF.Prods[g.Path[(i+1)%len(g.Path)]].Rule
		at := slices.Index(body, next)
		for _, x := range slices.Concat(body[:at], body[at+1:]) {
			empty = append(empty, g.owner(x))
		}
	}
	cure := "The cycle reads nothing, so some inputs have endlessly many trees. Remove an alternative on it"
	if len(empty) > 0 {
		cure += ", or make " + some(distinct(empty), "or") + " take at least one token"
	}
	return cure + "."
}

func (g *Group) removeRecursion() string {
	if g.emptyLoop() != nil {
		return g.breakCycle()
	}
	if g.BNF.Source != nil {
		return "Apply transform.ToLL if you have not, write the repetition with Many or List, or use package lr, which takes left recursion."
	}
	return "Pass the grammar through transform.ToLL, which removes left recursion and keeps the trees. " +
		"Or write the repetition with Many or List, or use package lr."
}

// isYacc reports whether the grammar was read from a yacc file.
func (g *Group) isYacc() bool {
	return slices.Contains([]string{".y", ".yy", ".ypp"}, path.Ext(g.alt(g.Prods[0]).Origin.File))
}

// spell returns the word for the notation that the grammar is written in.
func (g *Group) spell(builder, yacc string) string {
	if g.isYacc() {
		return yacc
	}
	return builder
}

// unsettled is why precedence does not settle some conflicts.
type unsettled struct {
	terminals []cfg.Sym  // that have no level
	alts      []*cfg.Alt // that have none, and no terminal to take one from
	tied      []cfg.Sym  // whose level has no associativity
	prec      bool       // some alternative has a level from Prec, and its rival has none
}

func (g *Group) unsettled() unsettled {
	var u unsettled
	for _, c := range g.all {
		t := c.Lookahead[0]
		level := c.BNF.LevelOf[t]
		if level == 0 {
			u.terminals = append(u.terminals, t)
		}
		for _, id := range c.Prods[:c.Reductions] {
			switch p := c.BNF.Prods[id]; {
			case p.Prec == 0:
				if last, ok := c.lastTerminal(p); ok && c.BNF.LevelOf[last] == 0 {
					u.terminals = append(u.terminals, last)
				} else {
					u.alts = append(u.alts, c.alt(id))
				}
			case p.Prec == level:
				u.tied = append(u.tied, t)
			case level == 0:
				u.prec = u.prec || c.alt(id).PrecName != ""
			}
		}
	}
	slices.Sort(u.terminals)
	return unsettled{slices.Compact(u.terminals), distinct(u.alts), distinct(u.tied), u.prec}
}

func (c *Conflict) lastTerminal(p *cfg.Prod) (cfg.Sym, bool) {
	for _, x := range slices.Backward(p.Body) {
		if c.BNF.IsTerminal(x) {
			return x, true
		}
	}
	return cfg.NoSym, false
}

func (g *Group) giveLevels() string {
	u, prec := g.unsettled(), g.spell("Prec", "%prec")
	assocs := g.spell("Left, Right or NonAssoc", "%left, %right or %nonassoc")
	var cure []string
	switch n := len(u.terminals); {
	case n == 1:
		cure = append(cure, fmt.Sprintf("Give %s a precedence level with %s, such as %s.", g.names(u.terminals), assocs, g.levels(u.terminals)))
	case n > 1:
		cure = append(cure, fmt.Sprintf("Give %s precedence levels with %s, the loosest first, such as %s.",
			g.names(u.terminals), assocs, g.levels(u.terminals[:2])))
	}
	if u.prec {
		cure = append(cure, prec+" is not enough: an alternative's level is compared with that of the next token, so the operators need levels too.")
	}
	if len(u.alts) > 0 {
		var alts []string
		for _, a := range u.alts {
			alts = append(alts, g.written.FormatAlt(a))
		}
		cure = append(cure, fmt.Sprintf("There is no terminal to lend a level to %s: give it one with %s, "+
			"or write the operators in the alternative itself%s.", some(alts, "or"), prec, g.spell(", with OneOf", "")))
	}
	if len(u.tied) > 0 {
		cure = append(cure, fmt.Sprintf("The level of %s does not say how equals group: declare it with %s in place of %s.",
			g.names(u.tied), assocs, g.spell("Precedence", "%precedence")))
	}
	if len(cure) == 0 {
		return "Levels settle a choice only between one alternative that ends and one token. Cure the other conflicts first."
	}
	return strings.Join(cure, " ")
}

func (g *Group) names(symbols []cfg.Sym) string {
	names := make([]string, len(symbols))
	for i, x := range symbols {
		names[i] = g.name(x)
	}
	return some(names, "and")
}

// levels declares a level for each terminal.
func (g *Group) levels(terminals []cfg.Sym) string {
	var calls []string
	for _, t := range terminals {
		calls = append(calls, g.spell(g.call("Left", t), "%left "+g.name(t)))
	}
	return strings.Join(calls, g.spell(".", " and then "))
}

// call prints a call of the builder on some terminals.
func (g *Group) call(method string, terminals ...cfg.Sym) string {
	var args []string
	for _, t := range terminals[:min(len(terminals), maxNames)] {
		args = append(args, strconv.Quote(g.BNF.Symbols[t].Name))
	}
	if len(terminals) > maxNames {
		args = append(args, elided)
	}
	return method + "(" + strings.Join(args, ", ") + ")"
}

// firstTerminals returns the terminals that the lookaheads start with.
func (g *Group) firstTerminals() []cfg.Sym {
	var terminals []cfg.Sym
	for _, c := range g.all {
		terminals = append(terminals, c.Lookahead[0])
	}
	return distinct(terminals)
}

// disambiguate is the cure for a proved ambiguity.
func (g *Group) disambiguate(e *Example) string {
	const ambiguous = "The grammar is ambiguous, so no lookahead can help. "
	terminals := g.firstTerminals()
	if g.greedyApplies(e) {
		cure := fmt.Sprintf("To give %s to the innermost rule that can take it, as with a dangling else, ", g.lookaheads("or"))
		if g.isYacc() {
			return ambiguous + cure + "give it a higher level than the alternative that could end, which %prec can set. " +
				"A lower level gives the other reading."
		}
		return ambiguous + cure + "declare " + g.call("Greedy", terminals...) + ". Or add a token that closes or separates the parts."
	}
	if op := g.ruleOf(g.Prods[0]).Operator; g.Table == nil && op != nil && op.Op == cfg.Opt && e.Inputs[0] != nil && g.bothEmpty(e) {
		return "What " + g.written.Format(*op) + " holds can be empty already. Remove the Opt, or make what it holds take at least one token."
	}
	return ambiguous + "Remove or change an alternative so that this text can be read in only one way. " +
		"If the difference is one of meaning, parse it as one rule and decide afterwards."
}

// greedyApplies reports whether the choice is between ending and going on.
func (g *Group) greedyApplies(e *Example) bool {
	if g.Lookahead[0] == cfg.End {
		return false
	}
	return g.Kind == ShiftReduce || g.Kind == FirstFollow && !g.bothEmpty(e)
}

func (g *Group) bothEmpty(e *Example) bool {
	nullable := g.BNF.Sets().Nullable
	return firstSolid(g.BNF.Prods[e.Prods[0]].Body, nullable) < 0 && firstSolid(g.BNF.Prods[e.Prods[1]].Body, nullable) < 0
}

// postpone is the cure for an LR conflict that is not known to be an ambiguity.
// The example may be nil.
func (g *Group) postpone(e *Example) string {
	const (
		why    = "An LR parser must decide with only the next token in view. "
		earley = " Package earley takes the grammar as it is."
	)
	if cure, ok := g.trailingList(); ok {
		return cure
	}
	if e == nil {
		return why + "Rewrite the rules so that nothing has to end before the inputs differ." + earley
	}
	var ending []string
	for side, p := range e.Prods {
		if side == 0 || g.Kind == ReduceReduce {
			ending = append(ending, g.subject(p))
		}
	}
	switch ending = distinct(ending); {
	case g.ruleOf(e.Prods[0]).Operator != nil:
		return why + "Write the part that the alternatives share in the same way in each, with the same loop, " +
			"so that it can be read before choosing." + earley
	case len(ending) == 2:
		return why + fmt.Sprintf("Use one rule for both %s and %s and tell them apart after parsing, "+
			"or write their alternatives out where they are used.", ending[0], ending[1]) + earley
	case len(g.BNF.Prods[e.Prods[0]].Body) == 0 && !g.isYacc():
		return why + fmt.Sprintf("Make %[1]s take at least one token and write Opt(%[1]q) where it is used, which needs no early decision.", ending[0]) + earley
	}
	return why + fmt.Sprintf("Write the alternatives of %s out where it is used, so that nothing has to end before the inputs differ.", ending[0]) + earley
}

// trailingList is the cure for a List that its own separator can follow.
func (g *Group) trailingList() (string, bool) {
	op := g.ruleOf(g.Prods[0]).Operator
	if op == nil || op.Op != cfg.List || g.Kind != FirstFollow || !isRef(op.Items[1], g.Lookahead[0]) {
		return "", false
	}
	return "If the list may end in its separator, write it as a TrailingList. Otherwise try ll.Lookahead(" +
		strconv.Itoa(len(g.Lookahead)+1) + "), or use package lr.", true
}

// factor is the cure for an LL conflict that is not known to be an ambiguity.
// The example may be nil.
func (g *Group) factor(e *Example) string {
	if cure, ok := g.trailingList(); ok {
		return cure
	}
	var cure []string
	prefix := g.commonPrefix()
	switch {
	case e != nil && !e.forked:
		cure = append(cure, "An LL parser chooses the same way wherever a rule is used. Give each of these uses a rule of its own.")
	case len(prefix) > 0:
		cure = append(cure, fmt.Sprintf("Factor out the common prefix %s, as in %[1]s OneOf(…), "+
			"or let transform.ToLL do it and keep the trees.", g.BNF.FormatSyms(prefix)))
	case g.BNF.Source == nil && g.Kind == FirstFirst:
		cure = append(cure, "Factor out what the alternatives start with, or let transform.ToLL try, which keeps the trees.")
	default:
		cure = append(cure, "Rewrite the rules so that what the inputs share is read before choosing.")
	}
	switch {
	case g.unbounded(prefix):
		cure = append(cure, "More lookahead cannot help, since the prefix can be of any length.")
	case e != nil:
		cure = append(cure, fmt.Sprintf("This example needs ll.Lookahead(%d); others may need more.", max(e.agreement(), len(g.Lookahead))+1))
	}
	return strings.Join(append(cure, "Package lr decides later, and may take the grammar as it is."), " ")
}

// agreement returns how many terminals the inputs share after the choice.
func (e *Example) agreement() int {
	x, y, n := e.Inputs[0][e.Choice[0]:], e.Inputs[1][e.Choice[1]:], 0
	for n < min(len(x), len(y)) && x[n] == y[n] {
		n++
	}
	return n
}

// commonPrefix returns what the user wrote at the start of all the productions.
// Operators that are written alike are different helpers with one name.
func (c *Conflict) commonPrefix() []cfg.Sym {
	if c.BNF.Source != nil {
		return nil
	}
	prefix := c.BNF.Prods[c.Prods[0]].Body
	for _, p := range c.Prods[1:] {
		body, n := c.BNF.Prods[p].Body, 0
		for n < min(len(prefix), len(body)) && c.name(prefix[n]) == c.name(body[n]) {
			n++
		}
		prefix = prefix[:n]
	}
	return prefix
}

// unbounded reports whether some symbols lead to a recursive rule or a loop.
func (c *Conflict) unbounded(symbols []cfg.Sym) bool {
	const open, closed = 1, 2
	marks := map[cfg.Sym]int{}
	var recurs func(x cfg.Sym) bool
	recurs = func(x cfg.Sym) bool {
		if marks[x] != 0 {
			return marks[x] == open
		}
		marks[x] = open
		defer func() { marks[x] = closed }()
		return slices.ContainsFunc(c.BNF.ByRule[x], func(p cfg.ProdID) bool {
			return slices.ContainsFunc(c.BNF.Prods[p].Body, recurs)
		})
	}
	return slices.ContainsFunc(symbols, recurs)
}
