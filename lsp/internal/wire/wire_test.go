package wire_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.lsp.dev/jsonrpc2"

	"github.com/gram/gram/lsp/internal/wire"
)

const (
	limit = 100
	body  = `{"jsonrpc":"2.0","method":"é"}`
	good  = "Content-Length: 31\r\n\r\n" + body
)

var streams = map[string]string{
	"":                                      "EOF",
	good + good:                             "é é EOF",
	"content-length:31\n\n" + body + "\r\n": "é EOF",
	"Content-Type: application/vscode-jsonrpc; charset=utf8\r\n" + good:                 "é EOF",
	"Content-Type: application/vscode-jsonrpc; charset=\"UTF-8\"\r\n" + good:            "é EOF",
	"Content-Type: application/vscode-jsonrpc; charset=latin1\r\n" + good + good:        "-32600 é EOF",
	"Content-Length: 101\r\n\r\n" + strings.Repeat("x", limit+1) + good:                 "-32600 é EOF",
	"Content-Length: 30\r\n\r\n" + body + good:                                          "-32700 é EOF",
	"Content-Length: 99999999999999999999\r\n\r\n" + strings.Repeat("x", 10_000) + good: "-32700 é EOF",
	"Content-Length: 31":     "cut short",
	"Content-Length: 31\r\n": "cut short",
	good[:len(good)-1]:       "cut short",
}

// readAll returns a word for the result of each read.
func readAll(t *testing.T, in io.Reader) (results []string) {
	r := wire.NewReader(in, limit)
	for {
		m, err := r.Read()
		malformed, goesOn := errors.AsType[*jsonrpc2.Error](err)
		switch {
		case goesOn:
			results = append(results, fmt.Sprint(int(malformed.Code)))
		case errors.Is(err, io.ErrUnexpectedEOF):
			return append(results, "cut short")
		case err != nil:
			require.ErrorIs(t, err, io.EOF)
			return append(results, "EOF")
		default:
			results = append(results, method(m))
		}
	}
}

func method(m jsonrpc2.Message) string {
	if request, ok := m.(interface{ Method() string }); ok {
		return request.Method()
	}
	return "response"
}

func TestRead(t *testing.T) {
	for stream, want := range streams {
		assert.Equal(t, want, strings.Join(readAll(t, strings.NewReader(stream)), " "), "%.200q", stream)
	}
}

func TestWrite(t *testing.T) {
	var out bytes.Buffer
	require.NoError(t, wire.Write(&out, jsonrpc2.NewNotification("é", nil)))
	assert.Equal(t, good, out.String())
}

// Any input is read to its end, in the same way however it arrives. As the body of
// a message, it has no effect on the next.
func FuzzRead(f *testing.F) {
	for stream := range streams {
		f.Add(stream)
	}
	f.Add(`{"jsonrpc":"2.0","id":1,"result":null}`)
	f.Fuzz(func(t *testing.T, input string) {
		require.Equal(t, readAll(t, strings.NewReader(input)), readAll(t, iotest.OneByteReader(strings.NewReader(input))))

		results := readAll(t, strings.NewReader(fmt.Sprintf("Content-Length: %d\r\n\r\n%s%s", len(input), input, good)))
		require.Equal(t, []string{"é", "EOF"}, results[1:])
	})
}
