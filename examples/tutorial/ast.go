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

var decoder = eval.MustNewDecoder[[]Stmt](grammar,
	eval.VariantsByName[Stmt](Let{}, Print{}),
	eval.VariantsByName[Expr](Binary{}, Number(0), Name("")))
