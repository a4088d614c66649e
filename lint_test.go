package gram_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram"
	"github.com/gram/gram/lexer"
)

func TestLintSwallowedLineEnds(t *testing.T) {
	lint := func(b *gram.Builder, end string) string {
		return fmt.Sprint(b.Token("w", `\w+`).Rule("S").Is(gram.List("w", end)).MustBuild().Lint())
	}
	assert.Contains(t, lint(gram.New().Skip(`\s+`).Literal("\n"), "\n"), `swallows terminal "\n"`)
	assert.Contains(t, lint(gram.New().Token("nl", `\r?\n`).Skip(`\s+`), "nl"), "swallows terminal nl")
	assert.Equal(t, "[]", lint(gram.New().Skip(`[ \t]+`).Literal("\n"), "\n"))
	assert.Equal(t, "[]", lint(gram.New().Token("nl", `\s*\n`).Skip(`\s+`), "nl"))
	assert.Equal(t, "[]", lint(gram.New().Skip(`\s+`, lexer.In("other")).Literal("\n"), "\n"))
}
