package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gram/gram/internal/test/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

const shop = `{"Services": [
	{"Name": "web", "Command": "shop --theme \"café\"", "Host": "0.0.0.0", "Port": 8080, "Public": true,
	 "Needs": ["db", "check"], "Env": {"GREETING": "Hello,\tworld", "port": "80"},
	 "Check": {"Path": "/health", "Every": "1m30s"}},
	{"Name": "db", "Host": "::1", "Port": 5432},
	{"Name": "check", "Command": "/bin/true"}]}`

func TestSampleAsPeopleSaveIt(t *testing.T) {
	src := testkit.Read(t, "testdata/shop.conf")
	files := map[string]string{
		"clean":   src,
		"windows": "\uFEFF" + strings.ReplaceAll(src, "\n", "\r\n"),
		"tabs":    strings.TrimSpace(strings.ReplaceAll(src, "    ", "\t")),
	}
	testkit.InFolder(t, files)
	for name := range files {
		got := testkit.Command(t, name)
		assert.Empty(t, got.Stderr)
		assert.JSONEq(t, shop, got.Stdout, name)
	}
}

func TestMistakes(t *testing.T) {
	for lines, want := range map[string]string{
		"  port 70000":                  `f:2:8: field service.Port: "70000" overflows uint16`,
		"  port 1\n  port 2":            `f:3:8: field service.Port: "port" is given 2 times`,
		"  host localhost":              `f:2:8: field service.Host: ParseAddr("localhost")`,
		"  check:\n    every 5":         `f:3:11: field check.Every: time: missing unit`,
		"  env:\n    A = 1\n    A = 2":  `f:4:5: field service.Env: the key "A" is given twice`,
		"  command \"caf\xe9\"":         `f:2:11: field service.Command: "caf\xe9" is not valid UTF-8`,
		"  prot 80":                     `did you mean "port"?`,
		"    port 1\n  public":          `f:3:1: the indentation of 2 matches no enclosing block`,
		"  needs b":                     `f:1:1: a needs b, which is not a service`,
		"  public\nservice a:\n public": `f:3:1: there is already a service a`,
	} {
		testkit.InFolder(t, map[string]string{"f": "service a:\n" + lines})
		_, err := load("f")
		assert.ErrorContains(t, err, want)
	}
}

func TestBadArguments(t *testing.T) { testkit.BadFileArguments(t) }
