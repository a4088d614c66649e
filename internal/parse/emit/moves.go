package emit

import "github.com/gram/gram/internal/grammar/cfg"

// FromMoves returns the derivation that a shift-reduce parser would record, and
// the most symbols that its stack would hold. Each move reduces by a production
// of b or, if it is cfg.NoProd, shifts the next of tokens, which are not copied.
func FromMoves(b *cfg.BNF, moves []cfg.ProdID, tokens []Token) (d *Derivation, depth int) {
	d = new(Derivation)
	for _, p := range moves {
		if p == cfg.NoProd {
			d.lent = tokens[:d.claimed+1]
			d.add(cfg.NoProd, cfg.NoSym, 0)
		} else {
			d.Reduce(b, p)
		}
		depth = max(depth, len(d.firsts))
	}
	return d, depth
}
