package onig

import (
	"cmp"
	"regexp/syntax"
	"slices"
	"unicode"
)

// An NFA is the automaton of a pattern, less its anchors.
type NFA struct{ prog *syntax.Prog }

// Compile returns the automaton of re.
func Compile(re *syntax.Regexp) NFA {
	prog, _ := syntax.Compile(re.Simplify()) // it has no errors
	return NFA{prog}
}

// closure returns the states that read a character or accept, and that can be
// reached from the given ones without reading.
func (a NFA) closure(pending ...uint32) (states []uint32) {
	seen := map[uint32]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		pc := pending[0]
		if seen[pc] {
			continue
		}
		seen[pc] = true
		switch inst := a.prog.Inst[pc]; inst.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			pending = append(pending, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstEmptyWidth, syntax.InstNop:
			pending = append(pending, inst.Out)
		default:
			states = append(states, pc)
		}
	}
	return states
}

func (a NFA) start() []uint32 { return a.closure(uint32(a.prog.Start)) }

// reads returns the ranges of the characters that a state reads.
func (a NFA) reads(pc uint32) []rune {
	inst := a.prog.Inst[pc]
	if len(inst.Rune) != 1 {
		return inst.Rune
	}
	r := inst.Rune[0]
	ranges := []rune{r, r}
	for other := unicode.SimpleFold(r); other != r && syntax.Flags(inst.Arg)&syntax.FoldCase != 0; other = unicode.SimpleFold(other) {
		ranges = append(ranges, other, other)
	}
	return ranges
}

// Overlap reports whether two lists of ranges share a character.
func Overlap(a, b []rune) bool {
	for x := range slices.Chunk(a, 2) {
		for y := range slices.Chunk(b, 2) {
			if x[0] <= y[1] && y[0] <= x[1] {
				return true
			}
		}
	}
	return false
}

// Merge returns the same characters in sorted, separate ranges.
func Merge(ranges []rune) (merged []rune) {
	byStart := func(x, y []rune) int { return cmp.Compare(x[0], y[0]) }
	for _, r := range slices.SortedFunc(slices.Chunk(ranges, 2), byStart) {
		if last := len(merged) - 1; last > 0 && r[0] <= merged[last]+1 {
			merged[last] = max(merged[last], r[1])
		} else {
			merged = append(merged, r...)
		}
	}
	return merged
}

// Alphabet returns the ranges of the characters that can be anywhere in a match.
func (a NFA) Alphabet() (ranges []rune) {
	for pc := range a.prog.Inst {
		ranges = append(ranges, a.reads(uint32(pc))...)
	}
	return Merge(ranges)
}

// After returns the ranges of the characters that can follow prefix in a match.
func (a NFA) After(prefix string) (ranges []rune) {
	states := a.start()
	for _, r := range prefix {
		var next []uint32
		for _, pc := range states {
			if Overlap(a.reads(pc), []rune{r, r}) {
				next = append(next, a.prog.Inst[pc].Out)
			}
		}
		if next == nil {
			return nil
		}
		states = a.closure(next...)
	}
	for _, pc := range states {
		ranges = append(ranges, a.reads(pc)...)
	}
	return Merge(ranges)
}

// extends reports whether a can go on after some match of b, by a search of their product.
func (a NFA) extends(b NFA) bool {
	seen := map[[2]uint32]bool{}
	var pending [][2]uint32
	add := func(xs, ys []uint32) {
		for _, x := range xs {
			for _, y := range ys {
				if pair := [2]uint32{x, y}; !seen[pair] {
					seen[pair], pending = true, append(pending, pair)
				}
			}
		}
	}
	for add(a.start(), b.start()); len(pending) > 0; pending = pending[1:] {
		x, y := pending[0][0], pending[0][1]
		if b.prog.Inst[y].Op == syntax.InstMatch && len(a.reads(x)) > 0 {
			return true
		}
		if Overlap(a.reads(x), b.reads(y)) {
			add(a.closure(a.prog.Inst[x].Out), b.closure(b.prog.Inst[y].Out))
		}
	}
	return false
}

// LongestFirst returns items in their order, except that one comes before another
// whose matches it can extend, unless each can extend the other's.
func LongestFirst[T any](items []T, automaton func(T) NFA) (sorted []T) {
	var automata []NFA
	for _, item := range items {
		a := automaton(item)
		i := slices.IndexFunc(automata, func(b NFA) bool { return a.extends(b) && !b.extends(a) })
		if i < 0 {
			i = len(sorted)
		}
		sorted, automata = slices.Insert(sorted, i, item), slices.Insert(automata, i, a)
	}
	return sorted
}
