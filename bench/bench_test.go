package main

import (
	"io"
	"log"
	"strings"
	"testing"
)

// Each group checks its parsers' results before it times them.
func TestParsersAgree(t *testing.T) {
	var table strings.Builder
	b := &bench{rounds: 1, out: &table, log: log.New(io.Discard, "", 0)}
	if err := b.run(""); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(table.String(), "against participle") {
		t.Errorf("the table lacks rows:\n%s", &table)
	}
}
