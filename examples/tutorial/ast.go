package main

import (
	"github.com/gram/gram"
	"github.com/gram/gram/eval"
)

// The syntax tree.
type (
	Stmt interface{ stmt() }
	Let  struct {
		Pos   gram.Position
		Name  string
		Value Expr
	}
	Print struct{ Args []Expr }

	Expr   interface{ expr() }
	Binary struct {
		Left  Expr
		Op    string
		Right Expr
	}
	Number int32
	Name   string
)

func (Let) stmt()    {}
func (Print) stmt()  {}
func (Binary) expr() {}
func (Number) expr() {}
func (Name) expr()   {}

func decode(tree *gram.Tree) (program []Stmt, err error) {
	err = eval.Decode(tree.Root(), &program,
		eval.Variants(map[string]Stmt{"let": Let{}, "print": Print{}}),
		eval.Variants(map[string]Expr{"binary": Binary{}, "number": Number(0), "name": Name("")}))
	return program, err
}
