package conflict

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A progress is how many terminals of a conflict's lookahead have been read.
// Once all of them have, anything may follow.
type progress int32

// A lookahead knows the shortest ways to derive text that starts with a given
// string of terminals. It is the product of the grammar with the automaton for
// that string (Bar-Hillel, Perles and Shamir, 1961), weighted by length.
type lookahead struct {
	*analysis
	done    progress // the length of the string
	ways    []way    // see way
	outside [][]int  // by symbol and progress at its end, the shortest rest of a sentence
}

// A way is the shortest derivation that takes a symbol from one progress to
// another.
type way struct {
	length int
	prod   cfg.ProdID
	after  []progress // by symbol of the body; nil once the lookahead is done
}

// maxProduct bounds the productions times the cube of the lookahead, which is
// about the work of one pass. A lookahead that would exceed it is cut short.
const maxProduct = 1 << 21

func newLookahead(a *analysis, terminals []cfg.Sym) *lookahead {
	for n := len(terminals); n > 1 && n*n*n > maxProduct/len(a.Prods); n-- {
		terminals = terminals[:n-1]
	}
	l := &lookahead{analysis: a, done: progress(len(terminals))}
	n := len(terminals) + 1
	l.ways = slices.Repeat([]way{{length: cfg.Never}}, len(a.Symbols)*n*n)
	for x := range cfg.Sym(len(a.Symbols)) {
		*l.way(x, l.done, l.done) = way{length: a.shortest.Length[x], prod: a.shortest.Prod[x]}
	}
	for i, t := range terminals {
		l.way(t, progress(i), progress(i+1)).length = a.shortest.Length[t]
	}
	l.findWays()
	l.findOutside()
	return l
}

func (l *lookahead) way(x cfg.Sym, from, to progress) *way {
	n := int(l.done) + 1
	return &l.ways[(int(x)*n+int(from))*n+int(to)]
}

// row returns a length for each progress, all Never.
func (l *lookahead) row() []int { return slices.Repeat([]int{cfg.Never}, int(l.done)+1) }

// A worklist is a queue of productions that holds each at most once.
type worklist struct {
	queue  []cfg.ProdID
	queued []bool
}

func (w *worklist) add(p cfg.ProdID) {
	if !w.queued[p] {
		w.queue, w.queued[p] = append(w.queue, p), true
	}
}

func (w *worklist) drain(visit func(cfg.ProdID)) {
	for ; len(w.queue) > 0; w.queue = w.queue[1:] {
		w.queued[w.queue[0]] = false
		visit(w.queue[0])
	}
}

// findWays relaxes each production again whenever a symbol of its body improves.
func (l *lookahead) findWays() {
	work := worklist{queued: make([]bool, len(l.Prods))}
	for p := range l.Prods {
		work.add(cfg.ProdID(p))
	}
	work.drain(func(p cfg.ProdID) {
		improved := false
		for to := range l.done + 1 {
			improved = l.relax(p, to) || improved
		}
		if improved {
			for _, use := range l.uses[l.Prods[p].Rule] {
				work.add(use.Prod)
			}
		}
	})
}

// relax tries p as the way for its rule to reach to, from each progress.
func (l *lookahead) relax(p cfg.ProdID, to progress) (improved bool) {
	end := l.row()
	end[to] = 0
	prod := l.Prods[p]
	rest := l.suffixes(prod.Body, end)
	for from := range l.done {
		w := l.way(prod.Rule, from, to)
		if rest[0][from] >= w.length {
			continue
		}
		after, at := make([]progress, len(prod.Body)), from
		for i, x := range prod.Body {
			_, at = l.best(x, at, rest[i+1])
			after[i] = at
		}
		*w, improved = way{rest[0][from], p, after}, true
	}
	return improved
}

// suffixes returns, by place in body and progress there, the least length of
// what remains, given that of what comes after body.
func (l *lookahead) suffixes(body []cfg.Sym, end []int) [][]int {
	rest, store := make([][]int, len(body)+1), make([]int, len(body)*len(end))
	rest[len(body)] = end
	for i, x := range slices.Backward(body) {
		rest[i] = store[i*len(end):][:len(end)]
		for from := range l.done + 1 {
			rest[i][from], _ = l.best(x, from, rest[i+1])
		}
	}
	return rest
}

// best returns the least length of x and what comes after it, and the progress
// between the two.
func (l *lookahead) best(x cfg.Sym, from progress, after []int) (length int, between progress) {
	length = cfg.Never
	for to := from; to <= l.done; to++ {
		if n := plus(l.way(x, from, to).length, after[to]); n < length {
			length, between = n, to
		}
	}
	return length, between
}

// findOutside hands the shortest contexts down from the roots.
func (l *lookahead) findOutside() {
	l.outside = make([][]int, len(l.Symbols))
	work := worklist{queued: make([]bool, len(l.Prods))}
	for x := range cfg.Sym(len(l.Symbols)) {
		if l.outside[x] = l.row(); l.isRoot(x) {
			l.outside[x][l.done] = 0
			work.add(l.ByRule[x][0])
		}
	}
	work.drain(func(p cfg.ProdID) {
		prod, before := l.Prods[p], 0
		rest := l.suffixes(prod.Body, l.outside[prod.Rule])
		for i, x := range prod.Body {
			for at, after := range rest[i+1] {
				if n := plus(before, after); n < l.outside[x][at] {
					l.outside[x][at] = n
					for _, q := range l.ByRule[x] {
						work.add(q)
					}
				}
			}
			before = plus(before, l.shortest.Length[x])
		}
	})
}
