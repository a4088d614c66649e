package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"

	"github.com/gram/gram"
	"github.com/gram/gram/lr"
	"github.com/gram/gram/notation"
)

func luaGrammar() *gram.Grammar {
	longBracket := func(opener, rest string) (n int, ok bool) {
		body, _, ok := strings.Cut(rest, "]"+strings.Repeat("=", strings.Count(opener, "="))+"]")
		return len(body) + strings.Count(opener, "=") + len("]]"), ok
	}
	return notation.MustParse("lua.gram", string(must(os.ReadFile("../examples/lua/lua.gram"))), notation.Match("", longBracket))
}

func readLua() (sources []string, err error) {
	for _, dir := range []string{"/usr/share/lua/5.1/pl", "/usr/share/lua/5.1/luarocks"} {
		err := filepath.WalkDir(dir, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(name) != ".lua" {
				return err
			}
			data, err := os.ReadFile(name)
			sources = append(sources, string(data))
			return err
		})
		if err != nil {
			return nil, fmt.Errorf("%w: %w", errSkipped, err)
		}
	}
	return sources, nil
}

func benchLua(b *bench) error {
	sources, err := readLua()
	if err != nil {
		return err
	}
	p, size := must(lr.New(luaGrammar())), 0
	peer := func(src string) []ast.Stmt { return must(parse.Parse(strings.NewReader(src), "")) }
	for i, src := range sources {
		size += len(src)
		if ours, theirs := statements(must(p.ParseString(src))), len(peer(src)); ours != theirs {
			return fmt.Errorf("file %d has %d statements, but %d for gopher-lua", i, ours, theirs)
		}
	}
	times := b.race(func() {
		for _, src := range sources {
			peer(src)
		}
	}, func() {
		for _, src := range sources {
			must(p.ParseString(src))
		}
	})
	b.log.Printf("Lua, %d KB: gopher-lua %v, gram %v (%.0f MB/s)", size/1000, times[0], times[1], float64(size)/1e6/times[1].median())
	b.row(fmt.Sprintf("Lua, %d files, against gopher-lua", len(sources)), times[0].over(times[1]), "×", atLeast(4))
	return nil
}

// statements counts those at the top of a file.
func statements(tree *gram.Tree) (count int) {
	for block := range tree.Root().Children() {
		for statement := range block.Children() {
			if !statement.IsToken() {
				count++
			}
		}
	}
	return count
}
