package dfa

import "unicode/utf8"

// A Chain is a DFA that runs on from each match into the next, so that a loop
// over it need not branch where one ends.
//
// It has the states of the DFA, except that state 0 is the start. After those,
// from Entries on, come copies of the states that one rune leads to from the
// start. Reaching a copy says that the rune ended one match and began another.
type Chain struct {
	// ASCII holds for each rune a column: the next state, by state. That is Dead
	// wherever the caller must take over. Runes of one class share a column, so
	// a chain takes much less cache than rows do.
	ASCII [utf8.RuneSelf][]State

	Labels  []Label // by state
	Entries State

	columns  [][]State // by class
	alphabet *alphabet
}

// Chain returns the chain that goes back to start after each match whose label
// is plain. It leaves to the caller any match that depends on the start of a line.
func (d *DFA) Chain(start Start, plain func(Label) bool) *Chain {
	c := &Chain{Entries: State(len(d.Labels)), columns: make([][]State, d.width), alphabet: d.alphabet}
	originals := make([]State, c.Entries) // by state of the chain
	for s := range originals {
		originals[s] = State(s)
	}
	first, copies := make([]State, d.width), map[State]State{}
	for class, next := range d.row(start.MidLine) {
		if next == Dead || next != d.row(start.LineStart)[class] {
			continue
		}
		if copies[next] == Dead {
			copies[next], originals = State(len(originals)), append(originals, next)
		}
		first[class] = copies[next]
	}
	cells := make([]State, d.width*len(originals))
	for class := range c.columns {
		c.columns[class] = cells[class*len(originals):][:len(originals)]
	}
	c.Labels = make([]Label, len(originals))
	for s, original := range originals {
		c.Labels[s] = d.Labels[original]
		restarts := s != 0 && plain(c.Labels[s])
		for class, next := range d.row(original) {
			if next == Dead && restarts {
				next = first[class]
			}
			c.columns[class][s] = next
		}
	}
	for class, entry := range first { // the first rune of all ends no match
		c.columns[class][0] = originals[entry]
	}
	for r, class := range d.alphabet.ascii {
		c.ASCII[r] = c.columns[class]
	}
	return c
}

// Column returns the column for the first rune of s, and the size of that rune.
func (c *Chain) Column(s string) ([]State, int) {
	r, size := utf8.DecodeRuneInString(s)
	return c.columns[c.alphabet.classOf(r)], size
}
