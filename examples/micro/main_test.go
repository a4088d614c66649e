package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lr"
)

func TestMain(m *testing.M) { testkit.Main(m, main) }

const sum = `declare a
read a
declare b
read b
sub a, b, $1
add 1, b, $2
sub $1, $2, $3
store $3, a
write a
add a, 7, $4
write $4
halt
`

func TestSample(t *testing.T) {
	assert.Equal(t, testkit.Outcome{Stdout: sum}, testkit.Command(t, "testdata/sum.micro"))
}

func TestLRGivesTheSameCode(t *testing.T) {
	p, err := lr.New(grammar)
	require.NoError(t, err)
	code, err := compile(p, "testdata/sum.micro")
	require.NoError(t, err)
	assert.Equal(t, sum, code)
}

func TestPrograms(t *testing.T) {
	fails := func(message string) testkit.Outcome { return testkit.Outcome{Status: 1, Stderr: message + "\n"} }
	for src, want := range map[string]testkit.Outcome{
		"begin read(a); b := a + 1; write(b); end": {Stdout: "declare a\nread a\nadd a, 1, $1\ndeclare b\nstore $1, b\nwrite b\nhalt\n"},
		"begin\n  a := 1 + a;\nend":                fails("f:2:12: a has no value yet; read it or assign to it first"),
		"begin write(9223372036854775808); end":    fails(`f:1:13: "9223372036854775808" overflows int64`),
		"begin a := ; end":                         fails(`f:1:12: unexpected ";", expected an expression`),
	} {
		testkit.InFolder(t, map[string]string{"f": src})
		assert.Equal(t, want, testkit.Command(t, "f"))
	}
}

func TestBadArguments(t *testing.T) { testkit.BadFileArguments(t) }
