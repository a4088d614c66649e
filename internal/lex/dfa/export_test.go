package dfa

func (d *DFA) ByClass(s State) []State { return d.row(s) }

func (m *Muncher) Remembered() int { return len(m.failed) }
