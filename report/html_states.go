package report

import (
	"slices"
	"strconv"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/lr"
)

const maxStates = 20_000

type stateView struct {
	Number        int
	Conflict      bool
	Items         []string // the kernel
	Shifts, Gotos []list
	Moves         []move
	From          list
}

func stateWord(state int) word {
	if state >= maxStates {
		return word{Text: strconv.Itoa(state)}
	}
	return word{strconv.Itoa(state), "state-" + strconv.Itoa(state)}
}

func (b *pageBuilder) states() {
	t, troubled := b.lr, conflictStates(b.lr)
	shown := min(t.NumStates(), maxStates)
	b.Hidden = t.NumStates() - shown

	from, edges := make([][]int, t.NumStates()), map[lr.Transition]word{}
	for state := range shown {
		for _, e := range t.Transitions(state) {
			if from[e.To] = append(from[e.To], state); len(from[e.To]) == 1 {
				edges[e] = word{symbolWord(e.Symbol).Text + "→" + strconv.Itoa(e.To), stateWord(e.To).Link}
			}
		}
	}
	// lists puts apart the edges that many states have, so that those can share a list.
	transitions := func(all []lr.Transition) []list {
		isCommon := func(e lr.Transition) bool { return len(all) > longList && len(from[e.To]) > longList }
		return lists.Map(groupBy(all, isCommon), func(part []lr.Transition) list {
			return b.list(lists.Map(part, func(e lr.Transition) word { return edges[e] }))
		})
	}
	for state := range shown {
		shifts, moves := b.actions(state)
		gotos := slices.DeleteFunc(t.Transitions(state), func(e lr.Transition) bool { return e.Symbol.IsTerminal() })
		b.States = append(b.States, stateView{
			Number: state, Conflict: troubled[state], Moves: moves, Shifts: transitions(shifts), Gotos: transitions(gotos),
			Items: lists.Map(t.Kernel(state), func(it lr.Item) string { return text.Escape(core(it)) }),
			From:  b.list(lists.Map(from[state], stateWord)),
		})
	}
}

// actions returns a state's shifts, and apart from them all its other actions and
// all those in conflict.
func (b *pageBuilder) actions(state int) (shifts []lr.Transition, moves []move) {
	type kind struct {
		lr.Action
		conflict bool
	}
	type entry struct {
		kind
		on gram.Symbol
	}
	var entries []entry
	for _, c := range b.lr.Cells(state) {
		if c.Action.Kind == lr.Shift && len(c.Rivals) == 0 {
			shifts = append(shifts, lr.Transition{Symbol: c.Terminal, To: c.Action.To})
			continue
		}
		for _, a := range append([]lr.Action{c.Action}, c.Rivals...) {
			entries = append(entries, entry{kind{a, len(c.Rivals) > 0}, c.Terminal})
		}
	}
	return shifts, lists.Map(groupBy(entries, func(e entry) kind { return e.kind }), func(alike []entry) move {
		a := alike[0]
		m := move{On: b.symbols(lists.Map(alike, func(e entry) gram.Symbol { return e.on })), Verb: a.Kind.String(), Conflict: a.conflict}
		switch a.Kind {
		case lr.Shift:
			m.What = stateWord(a.To)
		case lr.Reduce:
			m.What = word{text.Escape(a.Production.String()), symbolWord(a.Production.Rule()).Link}
		}
		return m
	})
}
