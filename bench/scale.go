package main

import (
	"fmt"
	"strings"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/bench/jsonyacc"
	"github.com/gram/gram/lr"
)

func benchScale(b *bench) error {
	src, err := readJSON("golang_source")
	if err != nil {
		return err
	}
	p := must(lr.New(jsonGrammar()))
	nodes := 1
	for range must(p.ParseString(src)).Root().Descendants() {
		nodes++
	}
	b.row("memory kept, for each node", retained(func() *gram.Tree { return must(p.ParseString(src)) })/float64(nodes), " bytes", atMost(16))

	parse := func(src string) func() { return func() { must(p.ParseString(src)) } }
	baseline := func(src string) func() { return func() { sink += int(jsonyacc.Parse(src).End) } }
	large := "[" + strings.Repeat(src+",", 9) + src + "]"
	times := b.patient().race(parse(src), parse(large), baseline(src), baseline(large))
	b.row("time for ten times the input", times[1].over(times[0]), "×", atMost(12))
	b.row("the same for goyacc", times[3].over(times[2]), "×", target{})

	const each = 8
	work := func(goroutines int, recycle bool) func() {
		trees := make([]*gram.Tree, goroutines)
		return func() {
			var wg sync.WaitGroup
			for i := range trees {
				wg.Go(func() {
					for range each {
						if tree := must(p.ParseString(src, gram.Recycle(trees[i]))); recycle {
							trees[i] = tree
						}
					}
				})
			}
			wg.Wait()
		}
	}
	times = b.patient().race(work(1, false), work(2, false))
	b.row("throughput of two goroutines on one parser, fresh trees", 2*times[0].over(times[1]), "×", atLeast(1.7))
	times = b.patient().race(work(1, true), work(2, true))
	b.row("the same, with `gram.Recycle`", 2*times[0].over(times[1]), "×", atLeast(1.7))

	benchGrowth(b)
	return nil
}

// benchGrowth times the awkward cases at two sizes. Linear is 10, and quadratic 100.
func benchGrowth(b *bench) {
	p := must(lr.New(gram.New().Token("name", `[a-z]+`).Skip(` `).Sync(";").
		Rule("List").Is("Stmt", "List").Or(gram.Empty). // right recursion makes the stack deep
		Rule("Stmt").Is("name", "=", "name", ";").
		MustBuild()))
	errors := func(mode gram.Recovery) func(int) {
		return func(n int) {
			if tree, err := p.ParseString(strings.Repeat("a = b; = c; ", n), gram.Recover(mode), gram.MaxErrors(n)); tree == nil || err == nil {
				panic(fmt.Sprint("no recovery: ", err))
			}
		}
	}
	for _, c := range []struct {
		work string
		size int
		run  func(size int)
	}{
		{"the line, asking each node's position and parent", 2000, func(n int) {
			for node := range must(p.ParseString(strings.Repeat("a = b; ", n))).Root().Descendants() {
				parent, _ := node.Parent()
				sink += parent.Pos().Column
			}
		}},
		{"the errors, on a deep stack, under `Panic`", 2000, errors(gram.Panic)},
		{"the same under `Repair`", 2000, errors(gram.Repair)},
		{"the rules, in `Build` and `lr.New`", 1000, func(n int) {
			g := gram.New().Rule("R0").Is("!")
			for i := 1; i <= n; i++ {
				g.Rule(fmt.Sprint("R", i)).Is("(", fmt.Sprint("R", i-1), gram.Opt(","), ")").Or("?")
			}
			must(lr.New(g.Start(fmt.Sprint("R", n)).MustBuild()))
		}},
	} {
		times := b.race(func() { c.run(c.size) }, func() { c.run(10 * c.size) })
		b.log.Printf("ten times %s: %v and %v", c.work, times[0], times[1])
		b.row("time for ten times "+c.work, times[1].over(times[0]), "×", atMost(12))
	}
}
