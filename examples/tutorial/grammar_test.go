package main

import (
	"testing"

	"github.com/gram/gram/gramtest"
	"github.com/gram/gram/lr"
)

func TestGrammar(t *testing.T) {
	table, err := lr.NewTable(grammar)
	if err != nil {
		t.Fatal(err)
	}
	if !gramtest.NoConflicts(t, table) {
		return
	}
	p, err := lr.New(grammar)
	if err != nil {
		t.Fatal(err)
	}
	gramtest.TreeEquals(t, p, "print 1 + 2*x;", `
		(Program (Stmt:print "print"
			args=(Expr:binary left="1" op="+" right=(Expr:binary left="2" op="*" right="x"))
			";"))`)
	gramtest.RejectsAt(t, p, "let 1 = 2;", 4)
}
