package dfa

import (
	"regexp/syntax"
	"slices"
	"unicode"
)

// A Pushdown is a pattern with the meaning that ANTLR gives a lexer rule. That differs
// from a regular expression in three ways:
//
//   - An empty named group calls the first group of that name that is not empty.
//   - A match cuts off only the paths of lower priority that have passed a
//     non-greedy operator. The others go on for a longer match.
//   - \z matches at the end of the input, and counts as one more character.
//
// The DFA follows calls to a small depth, and accepts where one would go deeper. So
// it finds which token starts here, and [Pushdown.Longest] finds where that ends.
type Pushdown struct {
	insts     []inst
	start     pc
	recursive bool
	lazy      bool // it has a non-greedy operator
}

// A pc indexes the instructions of a Pushdown.
type pc int32

// An inst is an instruction. A call goes to alt, and returns to out.
type inst struct {
	op       op
	out, alt pc
	lazy     bool        // of a fork
	runes    syntax.Inst // of opRune
}

// NewPushdown compiles a pattern.
func NewPushdown(re *syntax.Regexp) *Pushdown {
	re = re.Simplify()
	c := pushdownCompiler{Pushdown: &Pushdown{}, groups: map[string]*syntax.Regexp{}, entries: map[string]pc{}}
	c.findGroups(re)
	c.start = c.compile(re, c.add(inst{op: opMatch}))
	for ; len(c.called) > 0; c.called = c.called[1:] {
		name := c.called[0]
		body := c.compile(c.groups[name], c.add(inst{op: opReturn}))
		c.insts[c.entries[name]].out = body
	}
	return c.Pushdown
}

// Recursive reports whether the pattern has a call, and so needs [Pushdown.Longest].
func (p *Pushdown) Recursive() bool { return p.recursive }

type pushdownCompiler struct {
	*Pushdown
	groups  map[string]*syntax.Regexp // by name: the body
	entries map[string]pc             // of the groups that are called
	called  []string                  // those that are still to be compiled
}

func (c *pushdownCompiler) findGroups(re *syntax.Regexp) {
	if re.Op == syntax.OpCapture && re.Name != "" && re.Sub[0].Op != syntax.OpEmptyMatch && c.groups[re.Name] == nil {
		c.groups[re.Name] = re.Sub[0]
	}
	for _, sub := range re.Sub {
		c.findGroups(sub)
	}
}

func (c *pushdownCompiler) add(in inst) pc {
	c.insts = append(c.insts, in)
	return pc(len(c.insts) - 1)
}

// compile returns where to start in order to match re and go on at next.
func (c *pushdownCompiler) compile(re *syntax.Regexp, next pc) pc {
	switch re.Op {
	case syntax.OpEmptyMatch:
	case syntax.OpLiteral:
		for i := range slices.Backward(re.Rune) {
			next = c.read(re.Rune[i:i+1], re.Flags&syntax.FoldCase, next)
		}
	case syntax.OpCharClass:
		next = c.read(re.Rune, 0, next)
	case syntax.OpAnyChar:
		next = c.read(anyRune, 0, next)
	case syntax.OpAnyCharNotNL:
		next = c.read(anyButLineFeed, 0, next)
	case syntax.OpConcat:
		for _, sub := range slices.Backward(re.Sub) {
			next = c.compile(sub, next)
		}
	case syntax.OpAlternate:
		rest := c.compile(re.Sub[len(re.Sub)-1], next)
		for i := len(re.Sub) - 2; i >= 0; i-- {
			rest = c.add(inst{op: opFork, out: c.compile(re.Sub[i], next), alt: rest})
		}
		next = rest
	case syntax.OpQuest, syntax.OpStar, syntax.OpPlus:
		next = c.repeat(re, next)
	case syntax.OpCapture:
		next = c.group(re, next)
	case syntax.OpNoMatch:
		next = c.add(inst{op: opFail})
	case syntax.OpEndText:
		next = c.add(inst{op: opEnd, out: next})
	default:
		next = c.add(inst{op: opAnchor})
	}
	return next
}

var (
	anyRune        = []rune{0, unicode.MaxRune}
	anyButLineFeed = []rune{0, '\n' - 1, '\n' + 1, unicode.MaxRune}
)

func (c *pushdownCompiler) read(runes []rune, flags syntax.Flags, next pc) pc {
	return c.add(inst{op: opRune, out: next, runes: syntax.Inst{Op: syntax.InstRune, Rune: runes, Arg: uint32(flags)}})
}

func (c *pushdownCompiler) repeat(re *syntax.Regexp, next pc) pc {
	fork := c.add(inst{})
	after := fork
	if re.Op == syntax.OpQuest {
		after = next
	}
	body := c.compile(re.Sub[0], after)
	c.insts[fork] = inst{op: opFork, out: body, alt: next}
	if re.Flags&syntax.NonGreedy != 0 {
		c.insts[fork], c.lazy = inst{op: opFork, out: next, alt: body, lazy: true}, true
	}
	if re.Op == syntax.OpPlus {
		return body
	}
	return fork
}

func (c *pushdownCompiler) group(re *syntax.Regexp, next pc) pc {
	if re.Sub[0].Op != syntax.OpEmptyMatch || c.groups[re.Name] == nil {
		return c.compile(re.Sub[0], next)
	}
	entry, ok := c.entries[re.Name]
	if !ok {
		entry = c.add(inst{op: opPass})
		c.entries[re.Name], c.called, c.recursive = entry, append(c.called, re.Name), true
	}
	return c.add(inst{op: opCall, out: next, alt: entry})
}

// A thread is a path through a Pushdown.
type thread struct {
	pc    pc
	stack stackID
	lazy  bool // it has passed a non-greedy operator
}

// A stackID indexes the frames of a stacks. The empty stack is 0.
type stackID int32

type frame struct {
	ret   pc
	below stackID
	depth int32
}

// stacks interns stacks of calls, so that threads can be compared.
type stacks struct {
	frames []frame
	ids    map[frame]stackID
}

func newStacks() *stacks { return &stacks{frames: []frame{{}}, ids: map[frame]stackID{}} }

// next returns the threads that t becomes by the instruction in, the preferred one
// first. Only a fork has a second.
func (s *stacks) next(t thread, in *inst) (first, second thread) {
	t.lazy = t.lazy || in.lazy
	first, second = thread{in.out, t.stack, t.lazy}, thread{in.alt, t.stack, t.lazy}
	switch top := s.frames[t.stack]; in.op {
	case opReturn:
		first.pc, first.stack = top.ret, top.below
	case opCall:
		f := frame{in.out, t.stack, top.depth + 1}
		if s.ids[f] == 0 {
			s.ids[f], s.frames = stackID(len(s.frames)), append(s.frames, f)
		}
		first.pc, first.stack = in.alt, s.ids[f]
	default:
	}
	return first, second
}

// addPushdown adds a node for each thread of p, following calls as deep as fits.
func (n *nfa) addPushdown(id RuleID, p *Pushdown, deepest int32) {
	const roomy = 2000
	base := len(n.nodes)
	n.starts[id], n.lazy[id] = nodeID(base), p.lazy
	for depth := deepest; ; depth-- {
		n.nodes = n.nodes[:base]
		most := roomy + 2*len(p.insts) // enough at depth 0
		if n.unroll(id, p, depth, most) {
			return
		}
	}
}

// unroll reports whether the threads were no more than most.
func (n *nfa) unroll(id RuleID, p *Pushdown, depth int32, most int) bool {
	base, s := nodeID(len(n.nodes)), newStacks()
	threads, ids := make([]thread, 0, len(p.insts)), make(map[thread]nodeID, len(p.insts))
	nodeOf := func(t thread) nodeID {
		if _, ok := ids[t]; !ok {
			ids[t], threads = base+nodeID(len(threads)), append(threads, t)
		}
		return ids[t]
	}
	nodeOf(thread{pc: p.start})
	for i := 0; i < len(threads) && i < most; i++ {
		t := threads[i]
		in := &p.insts[t.pc]
		x := node{op: in.op, rule: id, lazy: t.lazy}
		switch {
		case in.op == opCall && s.frames[t.stack].depth == depth:
			x.op = opMatch
		case in.op == opMatch, in.op == opFail, in.op == opAnchor:
		default:
			first, second := s.next(t, in)
			x.out = nodeOf(first)
			switch in.op {
			case opFork:
				x.alt = nodeOf(second)
			case opRune:
				x.set = n.setOf(in.runes)
			case opCall, opReturn:
				x.op = opPass
			default:
			}
		}
		n.nodes = append(n.nodes, x)
	}
	return len(threads) <= most
}
