package main

import (
	"github.com/gram/gram"
	"github.com/gram/gram/lexer"
)

var left, right = gram.Field("left", "Expr"), gram.Field("right", "Expr")

var grammar = gram.New().
	Keywords("let", "print").
	Token("name", `[a-z]+`, lexer.Display("a name")).
	Token("number", `[0-9]+`, lexer.Display("a number")).
	Skip(`\s+`).
	Left("+", "-").Left("*").
	Rule("Program").Is(gram.Many("Stmt")).
	Rule("Stmt").
	Is("let", gram.Field("name", "name"), "=", gram.Field("value", "Expr"), ";").As("let").
	Or("print", gram.Field("args", gram.List("Expr", ",")), ";").As("print").
	Rule("Expr").Display("an expression").
	Is(left, gram.Field("op", gram.OneOf("+", "-", "*")), right).As("binary").
	Or("(", "Expr", ")").
	Or("number").
	Or("name").
	Collapse("Expr").
	MustBuild()
