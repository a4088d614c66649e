// Package micro is an example of what package codegen writes: parser.go is
// generated from micro.gram.
package micro

//go:generate go run github.com/gram/gram/cmd/gram gen micro.gram -o parser.go
