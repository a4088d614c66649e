package forest

import (
	"cmp"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// A left-recursive rule of ANTLR becomes a chain of inlined rules, its links, whose
// nodes all have the name of the original. ANTLR itself climbs precedence: it chooses
// a primary, and then one operator after another for as long as it can. So Ordered
// ranks the matches of links by their operations, from the first token up the left
// side of the tree, whichever links those belong to.

// climbing is what Ordered needs to know of the links.
type climbing struct {
	owners     map[cfg.Sym]cfg.Sym // of each link
	operations []operation         // by production of a link
}

// An operation is a primary or an operator, of which several links may have a copy.
type operation struct {
	first cfg.ProdID // of the copies
	rank  int
}

func newClimbing(b *cfg.BNF) climbing {
	c := climbing{owners: b.Owners()}
	recursive := map[cfg.Sym]bool{}
	for _, p := range b.Prods {
		if c.extends(p) {
			recursive[c.owners[p.Rule]] = true
		}
	}
	var links []cfg.Sym
	for link, owner := range c.owners {
		if recursive[owner] {
			links = append(links, link)
		} else {
			delete(c.owners, link)
		}
	}
	if len(links) > 0 {
		slices.Sort(links)
		c.rank(b, links)
	}
	return c
}

// rank numbers the operations as they would stand if each link were written out in
// place. Like ANTLR, it puts the suffix operators after the infix ones.
func (c *climbing) rank(b *cfg.BNF, links []cfg.Sym) {
	c.operations = make([]operation, len(b.Prods))
	type original struct {
		alt string
		nth int // of its productions
	}
	visited, known := map[cfg.Sym]bool{}, map[original]operation{}
	var visit func(link cfg.Sym)
	visit = func(link cfg.Sym) {
		if visited[link] {
			return
		}
		visited[link] = true
		var key original
		var previous *cfg.Alt
		for _, id := range b.ByRule[link] {
			p := b.Prods[id]
			if c.passes(p) {
				visit(p.Body[0])
				continue
			}
			key.nth++
			if p.Alt != previous {
				key, previous = original{alt: b.MergedKey(p.Alt, c.owners)}, p.Alt
			}
			if _, ok := known[key]; !ok {
				rank := len(known)
				if c.extends(p) && !c.endsInOperand(p) {
					rank += len(b.Prods)
				}
				known[key] = operation{id, rank}
			}
			c.operations[id] = known[key]
		}
	}
	for _, link := range links {
		if c.isLink(c.owners[link]) {
			visit(c.owners[link])
		}
		visit(link)
	}
}

func (c *climbing) isLink(x cfg.Sym) bool {
	_, ok := c.owners[x]
	return ok
}

func (c *climbing) sameChain(link, x cfg.Sym) bool {
	return c.isLink(link) && c.isLink(x) && c.owners[link] == c.owners[x]
}

// passes reports whether a production of a link only leads to another.
func (c *climbing) passes(p *cfg.Prod) bool {
	return p.Alt.Node == nil && len(p.Body) == 1 && c.sameChain(p.Rule, p.Body[0])
}

// extends reports whether p is an infix or suffix operator.
func (c *climbing) extends(p *cfg.Prod) bool {
	return p.Alt.Node != nil && len(p.Body) > 0 && c.sameChain(p.Rule, p.Body[0])
}

func (c *climbing) endsInOperand(p *cfg.Prod) bool {
	last := p.Alt.Body[len(p.Alt.Body)-1]
	if last.Op == cfg.Field && len(last.Items) == 1 {
		last = last.Items[0]
	}
	return last.Op == cfg.Ref && c.sameChain(p.Rule, last.Sym)
}

// firstOperationsApart is [Forest.firstDifference] for matches of links.
func (f *Forest) firstOperationsApart(a, b Ref) (x, y Ref, result int) {
	o := &f.order
	o.spineA, o.spineB = o.spineA[:0], o.spineB[:0]
	for a, b = f.operation(a), f.operation(b); a != b && f.step(); {
		if a.End >= b.End {
			o.spineA, a = append(o.spineA, a), f.leftOperand(a)
		} else {
			o.spineB, b = append(o.spineB, b), f.leftOperand(b)
		}
	}
	for i := 1; i <= min(len(o.spineA), len(o.spineB)); i++ {
		a, b = o.spineA[len(o.spineA)-i], o.spineB[len(o.spineB)-i]
		if a.ID <= None || b.ID <= None {
			break
		}
		p, q := f.operations[f.dot(a.ID).Prod], f.operations[f.dot(b.ID).Prod]
		if x, y = f.firstChildrenApart(a, b, p.first, q.first); x.ID != None {
			return x, y, 0
		}
		if p.rank != q.rank {
			return x, y, cmp.Compare(p.rank, q.rank)
		}
	}
	return x, y, cmp.Compare(len(o.spineB), len(o.spineA))
}

// operation returns the operation at the root of a match of a link.
func (f *Forest) operation(r Ref) Ref {
	for r.ID > None && f.passes(f.Prods[f.dot(r.ID).Prod]) {
		r = f.firstChild(r)
	}
	return r
}

// leftOperand returns the operation before r. For a primary, it ends before any place.
func (f *Forest) leftOperand(r Ref) Ref {
	if r.ID <= None || !f.extends(f.Prods[f.dot(r.ID).Prod]) {
		return Ref{End: -1}
	}
	return f.operation(f.firstChild(r))
}
