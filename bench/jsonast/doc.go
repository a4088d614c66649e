// Package jsonast is the syntax tree that gram generates for JSON.
package jsonast

//go:generate go run -C ../.. ./cmd/gram gen -as ast bench/jsonast/json.gram -o bench/jsonast/ast.go
