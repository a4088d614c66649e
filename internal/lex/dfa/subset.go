package dfa

import (
	"encoding/binary"
	"slices"

	"github.com/gram/gram/internal/base/limit"
)

// subsets is the subset construction. A state is a list of the nodes that read a
// rune or match. Within a lazy rule the list is in order of priority and has no lazy
// node after a match, which gives leftmost-first matching as in RE2. Within any other
// rule it is sorted.
type subsets struct {
	*nfa
	d       *DFA
	members [][]class // by set
	steps   *budget

	states map[string]State // by encoded list
	lists  []string         // by state
	labels map[string]Label // by encoded winners

	moves       [][]nodeID // by class: where the current state's nodes lead
	seen        []int32    // by node: the last closure that reached it
	closures    int32
	stack, list []nodeID
	winners     []RuleID
	key         []byte
}

func determinize(n *nfa, a *alphabet, members [][]class, groups [][]RuleID, steps *budget) (*DFA, error) {
	guess := min(len(n.nodes)+1, 4096)
	d := &DFA{alphabet: a, Labels: make([]Label, 1, guess), Winners: [][]RuleID{nil}}
	d.table = table{a.size, make([]State, 0, guess*min(a.size, 64))}
	c := &subsets{
		nfa: n, d: d, members: members, steps: steps,
		states: make(map[string]State, guess), lists: make([]string, 1, guess), labels: map[string]Label{"": 0},
		moves: buckets[nodeID](a.size), seen: make([]int32, len(n.nodes)),
	}
	c.states[""] = Dead
	for _, group := range groups {
		if err := c.addStart(group); err != nil {
			return nil, err
		}
	}
	for s := 0; s < len(c.lists); s++ { //nolint:intrange // the list grows
		if err := c.addRow(c.lists[s]); err != nil {
			return nil, err
		}
	}
	c.findEnds()
	return d, nil
}

// findEnds fills in AtEnd.
func (c *subsets) findEnds() {
	if !slices.ContainsFunc(c.nodes, func(x node) bool { return x.op == opEnd }) {
		return
	}
	c.d.AtEnd = slices.Repeat([]RuleID{NoRule}, len(c.lists))
	ends := map[nodeID]bool{}
	for s, list := range c.lists {
		for ; list != "" && c.d.AtEnd[s] == NoRule; list = list[4:] {
			id := nodeID(binary.LittleEndian.Uint32([]byte(list[:4])))
			if c.nodes[id].op != opEnd {
				continue
			}
			if _, ok := ends[id]; !ok {
				ends[id] = c.matchesAtEnd(id)
			}
			if ends[id] {
				c.d.AtEnd[s] = c.nodes[id].rule
			}
		}
	}
}

// matchesAtEnd reports whether a node leads to a match when no input is left.
func (c *subsets) matchesAtEnd(from nodeID) bool {
	c.closures++
	c.list = append(c.list[:0], from)
	for i := 0; i < len(c.list); i++ { //nolint:intrange // the list grows
		switch x := c.nodes[c.list[i]]; x.op {
		case opMatch:
			return true
		case opEnd:
			c.close([]nodeID{x.out}, true, false)
		default:
		}
	}
	return false
}

// buckets returns n empty lists, with room for a few elements in one allocation.
func buckets[T any](n int) [][]T {
	const room = 8
	lists, store := make([][]T, n), make([]T, n*room)
	for i := range lists {
		lists[i] = store[i*room : i*room : (i+1)*room]
	}
	return lists
}

func (c *subsets) addStart(group []RuleID) (err error) {
	from := make([]nodeID, len(group))
	for i, rule := range group {
		from[i] = c.starts[rule]
	}
	var start Start
	if start.MidLine, err = c.state(from, startMidLine); err == nil {
		start.LineStart, err = c.state(from, startOfLine)
	}
	c.d.Starts = append(c.d.Starts, start)
	return err
}

// addRow appends the transitions of the state with the given list.
func (c *subsets) addRow(list string) error {
	for i := range c.moves {
		c.moves[i] = c.moves[i][:0]
	}
	for ; list != ""; list = list[4:] {
		x := &c.nodes[binary.LittleEndian.Uint32([]byte(list[:4]))]
		if x.op != opRune {
			continue
		}
		if err := c.steps.spend(len(c.members[x.set])); err != nil {
			return err
		}
		for _, class := range c.members[x.set] {
			c.moves[class] = append(c.moves[class], x.out)
		}
	}
	var last []nodeID // neighbouring classes mostly move alike
	var next State
	for _, move := range c.moves {
		if len(move) == 0 {
			c.d.cells = append(c.d.cells, Dead)
			continue
		}
		if !slices.Equal(move, last) {
			var err error
			if next, err = c.state(move, afterRune); err != nil {
				return err
			}
			last = move
		}
		c.d.cells = append(c.d.cells, next)
	}
	return c.steps.spend(2 * len(c.moves))
}

// A place is where in a match a state is reached.
type place uint8

const (
	afterRune place = iota
	startMidLine
	startOfLine
)

// state returns the state for the closure of some nodes, adding it if it is new.
func (c *subsets) state(from []nodeID, at place) (State, error) {
	c.closures++
	c.list = c.list[:0]
	steps := 0
	for len(from) > 0 {
		rule, n := c.nodes[from[0]].rule, 1
		for n < len(from) && c.nodes[from[n]].rule == rule {
			n++
		}
		steps += c.close(from[:n], c.lazy[rule], at == startOfLine)
		from = from[n:]
	}
	if at != afterRune { // no token is empty
		c.list = slices.DeleteFunc(c.list, func(id nodeID) bool { return c.nodes[id].op == opMatch || c.nodes[id].op == opEnd })
	}
	if err := c.steps.spend(2 * steps); err != nil {
		return Dead, err
	}
	c.key = encode(c.key[:0], c.list)
	s, ok := c.states[string(c.key)]
	if ok {
		return s, nil
	}
	if len(c.lists) > MaxStates {
		return Dead, limit.Exceeded(MaxStates, "states in the lexer", simplify)
	}
	s, list := State(len(c.lists)), string(c.key)
	c.states[list], c.lists = s, append(c.lists, list)
	c.d.Labels = append(c.d.Labels, c.label())
	return s, nil
}

// close appends to the list the closure of some nodes of one rule, and returns
// how many nodes it visited.
func (c *subsets) close(from []nodeID, lazy, lineStart bool) (steps int) {
	first, matched := len(c.list), false
	stack := c.stack[:0]
	stack = append(stack, from...)
	slices.Reverse(stack)
	for ; len(stack) > 0; steps++ {
		id := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; c.seen[id] == c.closures {
			continue
		}
		c.seen[id] = c.closures
		switch x := &c.nodes[id]; {
		case matched && (x.lazy || x.op == opMatch):
		case x.op == opMatch:
			c.list, matched = append(c.list, id), true
		case x.op == opRune, x.op == opEnd:
			c.list = append(c.list, id)
		case x.op == opFork:
			stack = append(stack, x.alt, x.out)
		case x.op == opPass, x.op == opLineStart && lineStart:
			stack = append(stack, x.out)
		}
	}
	if c.stack = stack; !lazy {
		slices.Sort(c.list[first:])
	}
	return steps
}

// label returns the label of the current list.
func (c *subsets) label() Label {
	c.winners = c.winners[:0]
	for _, id := range c.list {
		if x := &c.nodes[id]; x.op == opMatch {
			if c.winners = append(c.winners, x.rule); !c.rules[x.rule].Yields {
				break
			}
		}
	}
	c.key = encode(c.key[:0], c.winners)
	label, ok := c.labels[string(c.key)]
	if !ok {
		label = Label(len(c.d.Winners))
		c.labels[string(c.key)], c.d.Winners = label, append(c.d.Winners, slices.Clone(c.winners))
	}
	return label
}

func encode[T ~int32](key []byte, list []T) []byte {
	for _, x := range list {
		key = binary.LittleEndian.AppendUint32(key, uint32(x))
	}
	return key
}
