package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"

	"github.com/gram/gram"
	"github.com/gram/gram/glr"
	"github.com/gram/gram/notation"
)

// goPackages are of the standard library, and in several styles.
var goPackages = []string{"encoding/json", "fmt", "go/types", "net/http", "runtime", "slices"}

// readGo returns the files of goPackages, with their tests.
func readGo() (sources []string, err error) {
	root, err := goroot()
	if err != nil {
		return nil, err
	}
	for _, dir := range goPackages {
		for _, name := range must(filepath.Glob(filepath.Join(root, "src", dir, "*.go"))) {
			sources = append(sources, string(must(os.ReadFile(name))))
		}
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("%w: %s has no source", errSkipped, root)
	}
	return sources, nil
}

func benchGo(b *bench) error {
	sources, err := readGo()
	if err != nil {
		return err
	}
	p := must(glr.New(must(notation.ReadFile("../examples/golang/go.gram"))))
	peer := func(src []byte) *ast.File {
		return must(parser.ParseFile(token.NewFileSet(), "", src, parser.SkipObjectResolution))
	}
	var data [][]byte // go/parser would copy a string
	size := 0
	for i, src := range sources {
		data = append(data, []byte(src))
		size += len(src)
		if ours, theirs := calls(must(p.ParseString(src))), astCalls(peer(data[i])); ours != theirs {
			return fmt.Errorf("file %d has %d calls, but %d for go/parser", i, ours, theirs)
		}
	}
	times := b.race(func() {
		for _, src := range data {
			peer(src)
		}
	}, func() {
		for _, src := range sources {
			must(p.ParseString(src))
		}
	})
	b.log.Printf("Go, %d files, %d KB: go/parser %v, gram %v (%.0f MB/s)", len(sources), size/1000, times[0], times[1], float64(size)/1e6/times[1].median())
	b.row("Go source to a tree, GLR, against go/parser", times[0].over(times[1]), "×", atLeast(2))
	return nil
}

func calls(tree *gram.Tree) (count int) {
	for n := range tree.Root().Descendants() {
		if name := n.Name(); name == "CallExpr" || name == "Conversion" {
			count++
		}
	}
	return count
}

func astCalls(file *ast.File) (count int) {
	for n := range ast.Preorder(file) {
		if _, ok := n.(*ast.CallExpr); ok {
			count++
		}
	}
	return count
}
