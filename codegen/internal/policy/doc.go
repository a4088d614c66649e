// Package policy is an example of what codegen.AST writes: ast.go is generated
// from policy.gram.
package policy

//go:generate go run github.com/gram/gram/cmd/gram gen -as ast policy.gram -o ast.go
