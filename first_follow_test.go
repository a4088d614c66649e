package gram_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
)

func TestTextbookSets(t *testing.T) {
	for _, c := range testkit.Textbook(t) {
		g := testkit.Grammar(c.Rules...)
		for _, rule := range g.Rules() {
			name := rule.Name()
			assert.Equal(t, slices.Contains(c.Nullable, name), g.Nullable(name), "%s: %s", c.Name, name)
			assert.ElementsMatch(t, strings.Fields(c.First[name]), g.First(name).Names(), "%s: %s", c.Name, name)
			assert.ElementsMatch(t, strings.Fields(strings.Replace(c.Follow[name], "$", "$end", 1)), g.Follow(name).Names(), "%s: %s", c.Name, name)
		}
	}
}

type names = map[string]bool

// slowSets iterates the textbook's equations until nothing changes. "ε" in a
// FIRST set means nullable, and a rule is reached once it has a FOLLOW set.
func slowSets(g *gram.Grammar) (first, follow map[string]names) {
	first, follow = map[string]names{}, map[string]names{g.Starts()[0].Name(): {"$end": true}}
	for _, t := range g.Terminals() {
		first[t.Name()] = names{t.Name(): true}
	}
	changed := true
	add := func(sets map[string]names, to string, from names, except string) {
		if sets[to] == nil {
			sets[to], changed = names{}, true
		}
		for name := range from {
			if name != except && !sets[to][name] {
				sets[to][name], changed = true, true
			}
		}
	}
	firstOf := func(body []gram.Symbol) names {
		all := names{"ε": true}
		for _, x := range body {
			if all["ε"] {
				delete(all, "ε")
				for name := range first[x.Name()] {
					all[name] = true
				}
			}
		}
		return all
	}
	for changed {
		changed = false
		for _, p := range g.Productions() {
			rule := p.Rule().Name()
			add(first, rule, firstOf(p.Body()), "")
			for i, x := range p.Body() {
				if rest := firstOf(p.Body()[i+1:]); follow[rule] != nil {
					if add(follow, x.Name(), rest, "ε"); rest["ε"] {
						add(follow, x.Name(), follow[rule], "")
					}
				}
			}
		}
	}
	return first, follow
}

func TestSetsMatchTheTextbookIteration(t *testing.T) {
	for seed := range 1000 {
		g := testkit.Grammar(testkit.RandomRules(testkit.Rand(seed))...)
		first, follow := slowSets(g)
		for _, rule := range g.Rules() {
			name := rule.Name()
			require.Equal(t, first[name]["ε"], g.Nullable(name), "%s in\n%v", name, g)
			delete(first[name], "ε")
			require.Equal(t, slices.Sorted(maps.Keys(first[name])), slices.Collect(slices.Values(g.First(name).Names())), "%s in\n%v", name, g)
			require.Equal(t, slices.Sorted(maps.Keys(follow[name])), slices.Collect(slices.Values(g.Follow(name).Names())), "%s in\n%v", name, g)
		}
	}
}
