package lsp_test

import (
	"context"
	"log"

	"github.com/gram/gram"
	"github.com/gram/gram/lsp"
	"github.com/gram/gram/notation"
)

func Example() {
	g, err := notation.ReadFile("tiny.gram")
	if err != nil {
		log.Fatal(err)
	}
	longNumbers := func(_ context.Context, doc *lsp.Document) (found []lsp.Diagnostic) {
		for n := range doc.Tree.Root().Descendants() {
			if n.Name() == "number" && len(n.Text()) > 9 {
				start, end := n.Span()
				found = append(found, lsp.Diagnostic{Start: start, End: end, Severity: lsp.Warning, Msg: "this may overflow"})
			}
		}
		return found
	}
	builtins := func(_ context.Context, _ *lsp.Document, at gram.Completion) []lsp.Item {
		if !at.Next.Has("name") {
			return nil
		}
		return []lsp.Item{{Text: "sqrt", Detail: "func(x)"}}
	}
	server, err := lsp.New(g, lsp.Diagnose(longNumbers), lsp.Complete(builtins))
	if err != nil {
		log.Fatal(err)
	}
	if err := server.ServeStdio(context.Background()); err != nil {
		log.Fatal(err)
	}
}
