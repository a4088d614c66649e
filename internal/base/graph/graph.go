// Package graph holds the algorithms on directed graphs that grammar analysis
// shares. A graph is a slice that lists each vertex's successors.
package graph

import (
	"slices"

	"github.com/gram/gram/internal/base/bitset"
)

// Components calls visit with each strongly connected component, after every
// component that it leads to (Tarjan, 1972). The slice is reused.
func Components[V ~int32](edges [][]V, visit func(component []V)) {
	const done = 1<<31 - 1
	type call struct {
		v           V
		next, depth int32
	}
	low := make([]int32, len(edges)) // 0 until visited
	var open []V
	var calls []call
	enter := func(v V) {
		open = append(open, v)
		low[v] = int32(len(open))
		calls = append(calls, call{v: v, depth: low[v]})
	}
	for root := range V(len(edges)) {
		if low[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			c := &calls[len(calls)-1]
			if int(c.next) < len(edges[c.v]) {
				if w := edges[c.v][c.next]; low[w] == 0 {
					enter(w)
				} else {
					low[c.v] = min(low[c.v], low[w])
					c.next++
				}
				continue
			}
			if low[c.v] == c.depth {
				component := open[c.depth-1:]
				visit(component)
				for _, w := range component {
					low[w] = done
				}
				open = open[:c.depth-1]
			}
			calls = calls[:len(calls)-1]
		}
	}
}

// Close adds to each vertex's set the sets of all the vertices that it
// reaches. It is the Digraph procedure of DeRemer and Pennello (1982).
func Close[V, T ~int32](edges [][]V, sets []bitset.Set[T]) {
	Components(edges, func(component []V) {
		all := sets[component[0]]
		for _, v := range component {
			for _, w := range edges[v] {
				all.Union(sets[w]) // takes in the component's own members too
			}
		}
		for _, v := range component[1:] {
			copy(sets[v], all)
		}
	})
}

// Cyclic returns the components that contain a cycle, each sorted, in the
// order of their least vertices.
func Cyclic[V ~int32](edges [][]V) [][]V {
	var cyclic [][]V
	Components(edges, func(c []V) {
		if len(c) > 1 || slices.Contains(edges[c[0]], c[0]) {
			cyclic = append(cyclic, slices.Sorted(slices.Values(c)))
		}
	})
	slices.SortFunc(cyclic, slices.Compare)
	return cyclic
}
