package dfa

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

// Samples returns, by label, a short text that leads from s to a state with that
// label, or "" if none does. It prefers text that can be read and typed.
func (d *DFA) Samples(s State) []string {
	letters := d.alphabet.letters()
	if d.bytes {
		letters = slices.DeleteFunc(letters, func(l letter) bool { return l.r > 0xFF })
	}
	printable := slices.DeleteFunc(slices.Clone(letters), func(l letter) bool { return !unicode.IsPrint(l.r) })
	samples := make([]string, len(d.Winners))
	d.search(s, printable, samples)
	d.search(s, letters, samples)
	return samples
}

// search fills in the missing samples, breadth first.
func (d *DFA) search(start State, letters []letter, samples []string) {
	type link struct {
		from State
		r    rune
	}
	links := make([]link, len(d.Labels))
	for queue := []State{start}; len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		if label := d.Labels[s]; label != 0 && samples[label] == "" {
			var text []rune
			for t := s; t != start; t = links[t].from {
				text = append(text, links[t].r)
			}
			slices.Reverse(text)
			samples[label] = d.Encode(text)
		}
		for _, l := range letters {
			if next := d.row(s)[l.class]; next != Dead && next != start && links[next].from == Dead {
				links[next], queue = link{s, l.r}, append(queue, next)
			}
		}
	}
}

// A letter is the rune that stands for a class.
type letter struct {
	class class
	r     rune
}

// letters returns the plainest rune of each class, the plainest first.
func (a *alphabet) letters() []letter {
	const tries = 128 // in each interval: enough for all of ASCII
	letters := make([]letter, a.size)
	ranks := slices.Repeat([]int{unprintable + 1}, a.size)
	for i, c := range a.classes {
		lo := a.bounds[i]
		for r := lo; r < min(a.bounds[i+1], lo+tries) && !isSurrogate(r); r++ {
			if k := rank(r); k < ranks[c] {
				letters[c], ranks[c] = letter{c, r}, k
			}
		}
	}
	slices.SortStableFunc(letters, func(x, y letter) int { return cmp.Compare(ranks[x.class], ranks[y.class]) })
	return letters
}

const (
	plainest    = "abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	unprintable = len(plainest) + 3
)

func rank(r rune) int {
	switch i := strings.IndexRune(plainest, r); {
	case i >= 0:
		return i
	case r != ' ' && unicode.IsPrint(r):
		return len(plainest)
	case r == ' ':
		return len(plainest) + 1
	case r == '\n':
		return len(plainest) + 2
	}
	return unprintable
}

// Goals returns, by state, a rule that the shortest text from there completes.
func (d *DFA) Goals() []RuleID {
	goals := slices.Repeat([]RuleID{NoRule}, len(d.Labels))
	var queue []State
	for s, label := range d.Labels {
		if label != 0 {
			goals[s], queue = d.Winners[label][0], append(queue, State(s))
		}
	}
	edges, first := d.incoming()
	for ; len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		for _, e := range edges[first[s]:first[s+1]] {
			if goals[e.from] == NoRule {
				goals[e.from], queue = goals[s], append(queue, e.from)
			}
		}
	}
	return goals
}
