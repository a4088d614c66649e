package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

func TestCommand(t *testing.T) {
	testkit.InFolder(t, map[string]string{
		"good": "{ me { id ... on User { name } } }\nfragment F on User { age }",
		"bad":  "query Q { a(n: 99999999999999999999) b(n 1) c }",
	})
	assert.Equal(t, testkit.Outcome{Stdout: "good:1:8: query.me.id\ngood:1:25: query.me.name\ngood:2:22: F.age\n"}, testkit.Command(t, "good"))

	bad := testkit.Command(t, "bad")
	assert.Equal(t, 1, bad.Status)
	assert.Equal(t, "bad:1:11: Q.a\nbad:1:38: Q.b\nbad:1:45: Q.c\n", bad.Stdout)
	assert.Contains(t, bad.Stderr, `bad:1:42: unexpected integer "1", expected ":"`)
	assert.Contains(t, bad.Stderr, `bad:1:16: field Integer.Value: "99999999999999999999" overflows int64`)
}

func TestBadArguments(t *testing.T) { testkit.BadFileArguments(t) }
