package cfg

// Lengths of derivations saturate at Far, and Never means that there is none.
// Error counts as errorLength terminals, so that it is avoided.
const (
	Far         = 1 << 29
	Never       = Far + 1
	errorLength = 1 << 10
)

// Shortest gives, by symbol, a derivation of a shortest string of terminals.
// Following Prod always ends, but Length can be exponential in the grammar.
type Shortest struct {
	Length []int
	Prod   []ProdID // NoProd for terminals and for rules that derive nothing
}

// Shortest finds the shortest derivations, by relaxing each production again
// whenever a symbol of its body improves.
func (b *BNF) Shortest() Shortest {
	s := Shortest{make([]int, len(b.Symbols)), make([]ProdID, len(b.Symbols))}
	for x := range Sym(len(b.Symbols)) {
		s.Length[x], s.Prod[x] = Never, NoProd
		if b.IsTerminal(x) {
			s.Length[x] = 1
		}
	}
	s.Length[Error] = errorLength
	work, queued := make([]ProdID, len(b.Prods)), make([]bool, len(b.Prods))
	for i := range work {
		work[i], queued[i] = ProdID(i), true
	}
	for uses := b.uses(); len(work) > 0; work = work[1:] {
		id := work[0]
		queued[id] = false
		p := b.Prods[id]
		if n := s.Of(p.Body); n < s.Length[p.Rule] {
			s.Length[p.Rule], s.Prod[p.Rule] = n, id
			for _, user := range uses[p.Rule] {
				if !queued[user] {
					work, queued[user] = append(work, user), true
				}
			}
		}
	}
	return s
}

// Of returns the length of a shortest string that a sequence derives.
func (s Shortest) Of(sequence []Sym) int {
	n := 0
	for _, x := range sequence {
		if s.Length[x] == Never {
			return Never
		}
		n = min(n+s.Length[x], Far)
	}
	return n
}
