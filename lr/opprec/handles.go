package opprec

import "github.com/gram/gram/internal/grammar/cfg"

// handles finds productions by their skeletons: their bodies with every rule
// replaced by one placeholder. The skeletons form a trie, so a handle that can
// become no production fails at once, and not only when it is reduced.
type handles struct {
	*relations
	successors []cfg.Set // by operator
	edges      map[edge]skeletonID
	skeletons  []skeleton
	units      [][]cfg.ProdID // by rule: the productions whose body is that rule alone
}

// A skeletonID is a node of the trie. The root, 0, is no edge's target.
type skeletonID int32

// A skeleton is the start of some bodies.
type skeleton struct {
	edge               // that leads to it
	prods []cfg.ProdID // that it is the whole of
	rule  *cfg.Symbol  // the user's rule that has all those bodies, if one does
}

type edge struct {
	from skeletonID
	over cfg.Sym // an operator or anyRule
}

const anyRule = cfg.NoSym

func newHandles(r *relations) *handles {
	h := &handles{r, successors(r.ops), map[edge]skeletonID{}, make([]skeleton, 1), make([][]cfg.ProdID, len(r.bnf.Symbols))}
	for id, p := range r.bnf.Prods {
		if h.isUnit(p) {
			h.units[p.Body[0]] = append(h.units[p.Body[0]], cfg.ProdID(id))
		} else {
			h.insert(cfg.ProdID(id))
		}
	}
	return h
}

func (h *handles) isUnit(p *cfg.Prod) bool { return len(p.Body) == 1 && !h.bnf.IsTerminal(p.Body[0]) }

func (h *handles) insert(id cfg.ProdID) {
	var s skeletonID
	var rule *cfg.Symbol
	if p := h.bnf.Prods[id]; h.bnf.Symbols[p.Rule].Operator == nil { // a loop may serve several rules
		rule = h.bnf.Symbols[p.Alt.Written().Rule]
	}
	for _, x := range h.ops.Prods[id].Body {
		e := edge{s, x}
		if !h.ops.IsTerminal(x) {
			e.over = anyRule
		}
		if h.edges[e] == 0 {
			h.edges[e], h.skeletons = skeletonID(len(h.skeletons)), append(h.skeletons, skeleton{edge: e, rule: rule})
		}
		if s = h.edges[e]; h.skeletons[s].rule != rule {
			h.skeletons[s].rule = nil
		}
	}
	h.skeletons[s].prods = append(h.skeletons[s].prods, id)
}

// An operand is a reduced handle. Which rule it is depends on what it becomes part
// of, so it holds every rule that it can be, with the production to start by.
type operand struct {
	rules map[cfg.Sym]cfg.ProdID
	first cfg.ProdID // that fits it
}

func (o *operand) canBe(rule cfg.Sym) bool {
	_, ok := o.rules[rule]
	return ok
}

// newOperand returns the operand that some productions fit. It goes up the unit
// productions breadth first, so each rule gets its shortest chain.
func (h *handles) newOperand(fitting []cfg.ProdID) *operand {
	o := &operand{map[cfg.Sym]cfg.ProdID{}, fitting[0]}
	for queue := append([]cfg.ProdID(nil), fitting...); len(queue) > 0; queue = queue[1:] {
		if rule := h.bnf.Prods[queue[0]].Rule; !o.canBe(rule) {
			o.rules[rule], queue = queue[0], append(queue, h.units[rule]...)
		}
	}
	return o
}

// fits reports whether operands can be the rules in p's body, in order.
func (h *handles) fits(p cfg.ProdID, operands []*operand) bool {
	for _, x := range h.bnf.Prods[p].Body {
		if !h.bnf.IsTerminal(x) {
			if !operands[0].canBe(x) {
				return false
			}
			operands = operands[1:]
		}
	}
	return true
}
