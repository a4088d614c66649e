package lrgen

import (
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
)

// Hides looks for a place where both keyword and name can come, with the same terminal
// after them, and where the name allows something further on that the keyword does not.
// It returns those terminals, or nil. The search is bounded, so it may miss one.
func (t *Table) Hides(keyword, name cfg.Sym) []cfg.Sym {
	const most = 1 << 12
	type fork struct {
		asKeyword, asName []StateID
		after             []cfg.Sym
	}
	var queue []fork
	for _, stack := range t.shortestStacks() {
		if f := (fork{t.take(stack, keyword), t.take(stack, name), nil}); f.asKeyword != nil && f.asName != nil {
			queue = append(queue, f)
		}
	}
	for i := 0; i < len(queue) && i < most; i++ {
		for x := range cfg.Sym(t.BNF.Terminals) {
			asName := t.take(queue[i].asName, x)
			if asName == nil || x == cfg.Error {
				continue
			}
			f := fork{t.take(queue[i].asKeyword, x), asName, append(slices.Clip(queue[i].after), x)}
			if f.asKeyword == nil && len(f.after) > 1 {
				return f.after
			}
			if f.asKeyword != nil && x != cfg.End && !slices.Equal(f.asKeyword, asName) {
				queue = append(queue, f)
			}
		}
	}
	return nil
}

// shortestStacks returns a shortest stack for each state that can be reached.
func (t *Table) shortestStacks() (stacks [][]StateID) {
	seen := make([]bool, len(t.States))
	for i := range t.BNF.Starts {
		stacks = append(stacks, []StateID{StateID(i)})
	}
	for i := 0; i < len(stacks); i++ { // the list grows
		s := &t.States[stacks[i][len(stacks[i])-1]]
		for _, e := range s.Edges {
			if !seen[e.To] && !s.Unshifted.Has(e.Sym) {
				seen[e.To] = true
				stacks = append(stacks, append(slices.Clip(stacks[i]), e.To))
			}
		}
	}
	return stacks
}

// take returns the stack after the terminal x, or nil if that cannot come.
func (t *Table) take(stack []StateID, x cfg.Sym) []StateID {
	for {
		s := &t.States[stack[len(stack)-1]]
		p := s.Taken(x)
		if p == cfg.NoProd {
			if !s.CanShift(x) || s.Unshifted.Has(x) {
				return nil
			}
			to, _ := s.Goto(x)
			return append(slices.Clip(stack), to)
		}
		stack = slices.Clip(stack[:len(stack)-len(t.BNF.Prods[p].Body)])
		to, _ := t.States[stack[len(stack)-1]].Goto(t.BNF.Prods[p].Rule)
		stack = append(stack, to)
	}
}
