package lrgen

import (
	"github.com/gram/gram/internal/base/graph"
	"github.com/gram/gram/internal/grammar/cfg"
)

// cutEndless makes an error of each cell from which the parser would reduce for
// ever. That takes left recursion behind an empty rule, as in A → B A x with
// B → ε, and a conflict that is resolved in favour of B. The terminal would never
// be shifted, so the language stays the same, and no driver needs a guard.
func (a *automaton) cutEndless() error {
	var suspects []StateID
	for _, component := range graph.Cyclic(a.reads()) {
		suspects = append(suspects, component...)
	}
	if suspects == nil {
		return nil
	}
	for t := range cfg.Sym(a.Terminals) {
		r := reducer{a, t, map[StateID]outcome{}}
		for _, s := range suspects {
			if r.from(s).endless {
				a.keep(s, t, cfg.NoProd)
			}
		}
		if err := a.check(0); err != nil {
			return err
		}
	}
	return nil
}

// An outcome is how the reductions end that start with some state on top of the stack.
// The zero outcome ends in a shift or an error, with that state still on the stack.
type outcome struct {
	endless bool
	pops    int     // how many states are popped, from that one down
	rule    cfg.Sym // by the reduction to this rule
}

// A reducer follows the reductions on one terminal.
type reducer struct {
	*automaton
	terminal cfg.Sym
	outcomes map[StateID]outcome
}

func (r *reducer) from(s StateID) outcome {
	result, ok := r.outcomes[s]
	if !ok {
		r.outcomes[s] = outcome{endless: true} // if s comes to stand above itself
		result = r.follow(&r.states[s])
		r.outcomes[s] = result
	}
	return result
}

func (r *reducer) follow(s *State) outcome {
	r.spend(1, 4+len(s.Reductions))
	id := s.Taken(r.terminal)
	if id == cfg.NoProd {
		return outcome{}
	}
	result := outcome{pops: len(r.Prods[id].Body), rule: r.Prods[id].Rule}
	for gotos := 0; result.pops == 0; gotos++ {
		if gotos > len(s.Edges) { // the grammar has a cycle
			return outcome{endless: true}
		}
		r.spend(1, 1)
		above, _ := s.Goto(result.rule)
		if result = r.from(above); result.pops == 0 {
			break
		}
		result.pops--
	}
	return result
}
