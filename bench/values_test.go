package main

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/gram/gram/internal/examples/query"
)

// codeLines counts the lines that are neither blank nor only a comment.
func codeLines(names ...string) (n int) {
	for _, name := range names {
		for line := range strings.Lines(string(must(os.ReadFile(name)))) {
			if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "// ") {
				n++
			}
		}
	}
	return n
}

func TestGraphQLTakesFewerLines(t *testing.T) {
	ours := codeLines("../internal/examples/query/query.go", "../internal/examples/query/query.gram")
	theirs := codeLines("participleql/query.go")
	t.Logf("gram takes %d lines, and participle %d", ours, theirs)
	if ours >= theirs {
		t.Fail()
	}
}

func TestAlikeSeesDifferences(t *testing.T) {
	if len(shortQuery) != 45 {
		t.Errorf("the short query has %d bytes", len(shortQuery))
	}
	row := graphQLRows()[0]
	const src = `{ a(b: [1, X]) c }`
	for _, other := range []string{src, `{ a(b: [2, X]) c }`, `{ a(b: [1,$X]) c }`, `{ a(b: [1   ]) c }`, `{ a(b: [1, X])  c }`} {
		doc := must(query.Decoder.ParseString(query.Parser, other))
		if same := alike(reflect.ValueOf(row.peer(src)), reflect.ValueOf(&doc)); same != (other == src) {
			t.Errorf("%s and %s are alike: %t", src, other, same)
		}
	}
}
