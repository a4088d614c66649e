package dfa

// A partition divides the numbers below some bound into blocks, and refines them
// in time that follows the elements marked (Valmari and Lehtinen, "Efficient
// minimization of DFAs with partial transition functions", 2008).
type partition[E ~int32 | ~uint16] struct {
	elems   []E     // each block is a range, with its marked elements first
	place   []int32 // by element: its index in elems
	blockOf []block // by element
	blocks  []extent
	touched []block // those with a marked element
}

type block int32

type extent struct{ start, unmarked, end int32 }

func newPartition[E ~int32 | ~uint16](n int) *partition[E] {
	p := &partition[E]{elems: make([]E, n), place: make([]int32, n), blockOf: make([]block, n), blocks: make([]extent, 1, n)}
	p.blocks[0].end = int32(n)
	for i := range n {
		p.elems[i], p.place[i] = E(i), int32(i)
	}
	return p
}

func (p *partition[E]) members(b block) []E { return p.elems[p.blocks[b].start:p.blocks[b].end] }

// mark marks an element that is not marked yet.
func (p *partition[E]) mark(e E) {
	b := &p.blocks[p.blockOf[e]]
	if b.unmarked == b.start {
		p.touched = append(p.touched, p.blockOf[e])
	}
	i, j := p.place[e], b.unmarked
	other := p.elems[j]
	p.elems[i], p.elems[j] = other, e
	p.place[other], p.place[e] = i, j
	b.unmarked++
}

// split moves the marked elements of each block to a new one, unless they are
// the whole of it, and clears the marks. It reports each division.
func (p *partition[E]) split(divided func(rest, marked block)) {
	for _, rest := range p.touched {
		b := &p.blocks[rest]
		if b.unmarked == b.end {
			b.unmarked = b.start
			continue
		}
		part, marked := extent{b.start, b.start, b.unmarked}, block(len(p.blocks))
		b.start = b.unmarked
		p.blocks = append(p.blocks, part)
		for _, e := range p.members(marked) {
			p.blockOf[e] = marked
		}
		divided(rest, marked)
	}
	p.touched = p.touched[:0]
}
