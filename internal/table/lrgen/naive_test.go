package lrgen_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/lrgen"
	"github.com/gram/gram/internal/test/testkit"
)

// An item is an LR(1) item. S' → S for start rule i is production -1-i.
type item struct {
	prod      cfg.ProdID
	dot       int32
	lookahead cfg.Sym
}

type itemSet map[item]bool

func (s itemSet) String() string { return fmt.Sprint(map[item]bool(s)) }

func (s itemSet) core() string {
	core := itemSet{}
	for it := range s {
		core[item{it.prod, it.dot, 0}] = true
	}
	return core.String()
}

// naive is the Dragon book's construction of the sets of LR(1) items.
type naive struct{ *cfg.BNF }

func (n naive) rest(it item) []cfg.Sym {
	if it.prod < 0 {
		return []cfg.Sym{n.Starts[-1-it.prod]}[it.dot:]
	}
	return n.Prods[it.prod].Body[it.dot:]
}

func (n naive) closure(set itemSet) itemSet {
	for size := 0; size < len(set); {
		size = len(set)
		for _, it := range slices.Collect(maps.Keys(set)) {
			if rest := n.rest(it); len(rest) > 0 {
				first := n.NewSet()
				n.Sets().AddFirst(first, append(slices.Clone(rest[1:]), it.lookahead))
				for _, p := range n.ByRule[rest[0]] {
					for t := range first.All() {
						set[item{p, 0, t}] = true
					}
				}
			}
		}
	}
	return set
}

func (n naive) move(set itemSet, x cfg.Sym) itemSet {
	moved := itemSet{}
	for it := range set {
		if rest := n.rest(it); len(rest) > 0 && rest[0] == x {
			moved[item{it.prod, it.dot + 1, it.lookahead}] = true
		}
	}
	return n.closure(moved)
}

// walk returns, for each state of t, the LR(1) sets that the same ways lead to.
func (n naive) walk(t *testing.T, table *lrgen.Table) []map[string]itemSet {
	sets := make([]map[string]itemSet, len(table.States))
	var visit func(lrgen.StateID, itemSet)
	visit = func(s lrgen.StateID, set itemSet) {
		if sets[s] == nil {
			sets[s] = map[string]itemSet{}
		}
		key := set.String()
		if sets[s][key] != nil {
			return
		}
		sets[s][key] = set
		for x := range cfg.Sym(len(n.Symbols)) {
			moved := n.move(set, x)
			to, ok := table.States[s].Goto(x)
			require.Equal(t, len(moved) > 0, ok)
			if ok {
				visit(to, moved)
			}
		}
	}
	for i := range n.Starts {
		visit(lrgen.StateID(i), n.closure(itemSet{{cfg.ProdID(-1 - i), 0, cfg.End}: true}))
	}
	return sets
}

// itemsOf spells out the items of a state, with End for a lack of lookaheads.
func itemsOf(table *lrgen.Table, s lrgen.StateID) itemSet {
	set := itemSet{}
	items, lookaheads := table.Closure(s)
	for i, it := range items {
		if it.Prod == cfg.NoProd {
			it.Prod = cfg.ProdID(-1 - table.Start(s))
		}
		if lookaheads[i] == nil {
			set[item{it.Prod, it.Dot, cfg.End}] = true
		}
		for t := range lookaheads[i].All() {
			set[item{it.Prod, it.Dot, t}] = true
		}
	}
	return set
}

// Under every method, a state is the union of the LR(1) sets that it stands for.
func TestAgainstNaiveItemSets(t *testing.T) {
	for seed := range 120 {
		r := testkit.Rand(seed)
		rules := testkit.RandomRules(r)
		g, err := testkit.Builder(rules...).Start("S", "A").Build()
		if err != nil {
			g = testkit.Grammar(rules...)
		}
		for m := lrgen.LR0; m <= lrgen.Canonical; m++ {
			checkItemSets(t, build(t, lower(g), m), fmt.Sprint(rules, " method ", m))
		}
	}
}

func checkItemSets(t *testing.T, table *lrgen.Table, name string) {
	n, distinct := naive{table.BNF}, map[string]bool{}
	for s, sets := range n.walk(t, table) {
		want, got := itemSet{}, itemsOf(table, lrgen.StateID(s))
		for _, set := range sets {
			require.Equal(t, set.core(), got.core(), name)
			maps.Copy(want, set)
		}
		require.NotEmpty(t, want, "%s: state %d is unreachable", name, s)
		if table.Method >= lrgen.LALR {
			require.Equal(t, want, got, name)
		}
		checkReductions(t, table, &table.States[s], want)
		switch table.Method {
		case lrgen.Canonical:
			require.Len(t, sets, 1, name)
			distinct[want.String()] = true
		case lrgen.IELR:
			distinct[fmt.Sprint(s)] = true
		default:
			distinct[want.core()] = true
		}
	}
	require.Len(t, distinct, len(table.States), name)
}

func checkReductions(t *testing.T, table *lrgen.Table, s *lrgen.State, set itemSet) {
	b, want, accepts := table.BNF, map[cfg.ProdID]cfg.Set{}, false
	for it := range set {
		if len(naive{b}.rest(it)) > 0 {
			continue
		}
		if it.prod < 0 {
			accepts = true
			continue
		}
		if want[it.prod] == nil {
			want[it.prod] = b.NewSet()
		}
		want[it.prod].Add(it.lookahead)
	}
	require.Equal(t, accepts, s.Accepts)
	require.Len(t, s.Reductions, len(want))
	for _, r := range s.Reductions {
		require.Contains(t, want, r.Prod)
		switch table.Method {
		case lrgen.LR0:
			require.Equal(t, b.Terminals-1, r.Lookahead.Len(), "all but Error")
		case lrgen.SLR:
			require.Equal(t, b.Sets().Follow[b.Prods[r.Prod].Rule], r.Lookahead)
		default:
			require.Equal(t, want[r.Prod], r.Lookahead)
		}
	}
}

// randomResolved returns a grammar with random levels and Greedy terminals. Its
// rules are short and alike, so that many ways lead to one state.
func randomResolved(r *rand.Rand) (*gram.Grammar, string) {
	terminals := []string{"a", "b", "c"}
	for {
		names := []string{"S", "A", "B", "C", "D"}[:2+r.IntN(4)]
		b, text := gram.New().Keywords(terminals...), &strings.Builder{}
		levels := terminals[:r.IntN(4)]
		for _, i := range r.Perm(len(levels)) {
			assoc := r.IntN(4)
			[]func(...string) *gram.Builder{b.Left, b.Right, b.NonAssoc, b.Precedence}[assoc](levels[i])
			fmt.Fprintf(text, "%%%s %s\n", []string{"left", "right", "nonassoc", "precedence"}[assoc], levels[i])
		}
		text.WriteString("%%\n")
		for i, name := range names {
			symbols := slices.Concat(terminals, terminals[:1], names[i+1:], names[r.IntN(len(names)):])
			for range 1 + r.IntN(4) {
				body := make([]string, r.IntN(4))
				for j := range body {
					body[j] = symbols[r.IntN(len(symbols))]
				}
				if b.Rule(name).Is(body); len(levels) > 0 && r.IntN(3) == 0 {
					level := levels[r.IntN(len(levels))]
					b.Prec(level)
					body = append(body, "%prec", level)
				}
				fmt.Fprintf(text, "%s: %s;\n", name, strings.Join(body, " "))
			}
		}
		if r.IntN(4) == 0 {
			b.Greedy("a")
			text.WriteString("// greedy a\n")
		}
		if g, err := b.Build(); err == nil {
			return g, "%token a b c\n" + text.String()
		}
	}
}
