package main

import (
	"errors"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/lr"
)

func benchGLR(b *bench) error {
	if err := benchForks(b); err != nil {
		return err
	}
	g := jsonGrammar()
	plain, general := must(lr.New(g)), must(glr.New(g))
	var ratios series
	for _, name := range jsonFiles {
		src, err := readJSON(name)
		if err != nil {
			return err
		}
		if must(plain.ParseString(src)).String() != must(general.ParseString(src)).String() {
			return errors.New(name + ": lr and glr give different trees")
		}
		times := b.race(func() { must(plain.ParseString(src)) }, func() { must(general.ParseString(src)) })
		ratios = append(ratios, times[0].over(times[1]))
	}
	b.row("JSON, GLR, against LR", geometricMean(ratios), "×", atLeast(0.95))
	return nil
}

// benchForks parses statements in which only the token after a ")" tells parameters
// from a tuple.
func benchForks(b *bench) error {
	p := must(glr.New(gram.New().Token("name", `[a-z]+`).Skip(`\s+`).
		Rule("File").Is(gram.Many("Stmt")).
		Rule("Stmt").Is("name", "=", "Expr", ";").
		Rule("Expr").Is("(", gram.List("Param", ","), ")", "=>", "Expr").Or("(", gram.List("Expr", ","), ")").Or("name").
		Rule("Param").Is("name").
		MustBuild()))
	const stmt, tree = "f = (a, b) => (b, a);\n", `(Stmt "f" "=" (Expr "(" (Param "a") "," (Param "b") ")" "=>" (Expr "(" (Expr "b") "," (Expr "a") ")")) ";")`
	const n = 20_000
	small, large := strings.Repeat(stmt, n), strings.Repeat(stmt, 10*n)
	if strings.Count(must(p.ParseString(small)).String(), tree) != n {
		return errors.New("the statements with forks have the wrong trees")
	}
	times := b.patient().race(func() { must(p.ParseString(small)) }, func() { must(p.ParseString(large)) })
	b.log.Printf("%d and %d statements with forks: %v and %v", n, 10*n, times[0], times[1])
	b.row("GLR, time for ten times the input, with a fork in each statement", times[1].over(times[0]), "×", atMost(12))
	return nil
}
