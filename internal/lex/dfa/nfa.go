package dfa

import (
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/gram/gram/internal/base/limit"
)

// An nfa is Thompson's automaton for all the rules. Package regexp/syntax
// compiles each pattern, so alternatives have the priorities that regexp gives
// them. The nodes of a rule are contiguous, and in the order of the rules.
type nfa struct {
	rules  []Rule
	bytes  bool // no rune is above 0xFF
	nodes  []node
	starts []nodeID // by rule
	lazy   []bool   // by rule: it has a non-greedy operator
	sets   []runeSet
	setIDs map[setKey]setID
}

type (
	nodeID int32
	setID  int32
)

type node struct {
	op       op
	lazy     bool // a match of its rule that has priority cuts it off
	rule     RuleID
	out, alt nodeID // a fork prefers out
	set      setID
}

type op uint8

const (
	opFail op = iota
	opRune
	opMatch
	opFork
	opPass
	opLineStart
	opAnchor // any other assertion

	// Only a Pushdown has these, and only the first is left in its nodes.
	opEnd
	opCall
	opReturn
)

// A runeSet holds the inclusive bounds of ranges, in pairs.
type runeSet []rune

// A setKey identifies a set cheaply: a class by its storage, which the copies
// in a counted repeat share, and a single rune by its value and folding.
type setKey struct {
	class *rune
	n     rune // the length of class, or the rune
	fold  folding
}

type folding uint8

const (
	exact folding = iota
	foldASCII
	foldUnicode
)

// A Flaw is what is wrong with a rule.
type Flaw uint8

// The flaws.
const (
	Sound        Flaw = iota
	MatchesEmpty      // it can match the empty string
	HasAnchor         // it has an assertion other than a leading (?m)^
)

// Flaws is the error that gives the flaw of each rule.
type Flaws []Flaw

func (Flaws) Error() string { return "a pattern matches the empty string or has an anchor" }

const maxNodes = 1_000_000

func newNFA(rules []Rule, depth int32, bytes bool) (*nfa, error) {
	n := &nfa{
		rules:  rules,
		bytes:  bytes,
		nodes:  make([]node, 0, 8*len(rules)),
		starts: make([]nodeID, len(rules)),
		lazy:   make([]bool, len(rules)),
		sets:   make([]runeSet, 0, 32),
		setIDs: make(map[setKey]setID, 32),
	}
	for i, r := range rules {
		if r.Pushdown != nil {
			n.addPushdown(RuleID(i), r.Pushdown, depth)
		} else if r.Syntax == nil {
			n.addLiteral(RuleID(i), r)
		} else if err := n.addPattern(RuleID(i), r.Syntax); err != nil {
			return nil, err
		}
		if len(n.nodes) > maxNodes {
			return nil, limit.Exceeded(maxNodes, "characters and operators in the token patterns, with repeats written out", simplify)
		}
	}
	if flaws := n.flaws(); slices.ContainsFunc(flaws, func(f Flaw) bool { return f != Sound }) {
		return nil, flaws
	}
	return n, nil
}

func (n *nfa) addLiteral(id RuleID, rule Rule) {
	n.starts[id] = nodeID(len(n.nodes))
	for i := 0; i < len(rule.Text); {
		r, size := rune(rule.Text[i]), 1
		if !n.bytes {
			r, size = utf8.DecodeRuneInString(rule.Text[i:])
		}
		i += size
		fold := exact
		if rule.AnyCase && (!n.bytes || r < utf8.RuneSelf) {
			if fold = foldUnicode; r < utf8.RuneSelf {
				fold = foldASCII
			}
		}
		n.nodes = append(n.nodes, node{op: opRune, rule: id, out: nodeID(len(n.nodes) + 1), set: n.single(r, fold)})
	}
	n.nodes = append(n.nodes, node{op: opMatch, rule: id})
}

func (n *nfa) addPattern(id RuleID, re *syntax.Regexp) error {
	prog, err := syntax.Compile(re.Simplify())
	if err != nil {
		return err
	}
	base := nodeID(len(n.nodes))
	n.starts[id], n.lazy[id] = base+nodeID(prog.Start), nonGreedy(re)
	for _, inst := range prog.Inst {
		x := node{rule: id, lazy: n.lazy[id], out: base + nodeID(inst.Out)}
		switch inst.Op {
		case syntax.InstFail:
		case syntax.InstMatch:
			x.op = opMatch
		case syntax.InstAlt, syntax.InstAltMatch:
			x.op, x.alt = opFork, base+nodeID(inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			x.op = opPass
		case syntax.InstEmptyWidth:
			if x.op = opAnchor; syntax.EmptyOp(inst.Arg) == syntax.EmptyBeginLine {
				x.op = opLineStart
			}
		default:
			x.op, x.set = opRune, n.setOf(inst)
		}
		n.nodes = append(n.nodes, x)
	}
	return nil
}

// nonGreedy recurses no deeper than syntax.Parse lets a pattern nest.
func nonGreedy(re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		if re.Flags&syntax.NonGreedy != 0 {
			return true
		}
	}
	return slices.ContainsFunc(re.Sub, nonGreedy)
}

func (n *nfa) setOf(inst syntax.Inst) setID {
	switch {
	case len(inst.Rune) == 0:
		return n.intern(setKey{n: -1}, func() runeSet { return nil })
	case len(inst.Rune) > 1:
		return n.intern(setKey{class: &inst.Rune[0], n: rune(len(inst.Rune))}, func() runeSet { return inst.Rune })
	case syntax.Flags(inst.Arg)&syntax.FoldCase != 0:
		return n.single(inst.Rune[0], foldUnicode)
	}
	return n.single(inst.Rune[0], exact)
}

func (n *nfa) single(r rune, fold folding) setID {
	return n.intern(setKey{n: r, fold: fold}, func() runeSet {
		set := runeSet{r, r}
		for f := unicode.SimpleFold(r); fold != exact && f != r; f = unicode.SimpleFold(f) {
			if fold == foldUnicode || f < utf8.RuneSelf {
				set = append(set, f, f)
			}
		}
		return set
	})
}

func (n *nfa) intern(key setKey, build func() runeSet) setID {
	id, ok := n.setIDs[key]
	if !ok {
		id = setID(len(n.sets))
		n.setIDs[key], n.sets = id, append(n.sets, n.clip(build()))
	}
	return id
}

// clip returns the part of a set that can occur in the text.
func (n *nfa) clip(set runeSet) (clipped runeSet) {
	if !n.bytes {
		return set
	}
	for bounds := range slices.Chunk(set, 2) {
		if bounds[0] <= 0xFF {
			clipped = append(clipped, bounds[0], min(bounds[1], 0xFF))
		}
	}
	return clipped
}

// flaws looks at what can be reached without reading: an assertion after a
// rune, and a match from the start.
func (n *nfa) flaws() Flaws {
	flaws := make(Flaws, len(n.rules))
	afterRune := make([]nodeID, 0, len(n.nodes))
	for _, x := range n.nodes {
		switch x.op {
		case opRune:
			afterRune = append(afterRune, x.out)
		case opAnchor:
			flaws[x.rule] = HasAnchor
		}
	}
	mark := func(from []nodeID, bad op, flaw Flaw) {
		n.reach(from, func(x node) {
			if x.op == bad && flaws[x.rule] == Sound && n.rules[x.rule].Pushdown == nil {
				flaws[x.rule] = flaw
			}
		})
	}
	mark(afterRune, opLineStart, HasAnchor)
	mark(slices.Clone(n.starts), opMatch, MatchesEmpty)
	return flaws
}

// reach visits the nodes that no rune separates from those on the stack.
func (n *nfa) reach(stack []nodeID, visit func(node)) {
	seen := make([]bool, len(n.nodes))
	for len(stack) > 0 {
		id := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[id] {
			continue
		}
		seen[id] = true
		x := n.nodes[id]
		visit(x)
		switch x.op {
		case opFork:
			stack = append(stack, x.out, x.alt)
		case opPass, opLineStart:
			stack = append(stack, x.out)
		}
	}
}
