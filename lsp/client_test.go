package lsp_test

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.lsp.dev/jsonrpc2"

	"github.com/gram/gram/lsp"
	"github.com/gram/gram/lsp/internal/wire"
	"github.com/gram/gram/notation"
)

type object = map[string]any

const fileURI = "file:///a.txt"

// A client talks to a server in this process, about one document.
type client struct {
	t       testing.TB
	to      io.Writer
	from    chan jsonrpc2.Message
	text    string
	version int
	notes   []*jsonrpc2.Notification // those that came while it waited for a response
}

func serverOf(t testing.TB, grammar string, opts ...lsp.Option) *lsp.Server {
	t.Helper()
	g, err := notation.ReadFile(grammar)
	require.NoError(t, err)
	server, err := lsp.New(g, opts...)
	require.NoError(t, err)
	return server
}

func tiny(t testing.TB, opts ...lsp.Option) *client {
	t.Helper()
	return start(t, serverOf(t, "testdata/tiny.gram", opts...))
}

func start(t testing.TB, server *lsp.Server) *client {
	t.Helper()
	c := connect(t, server)
	symbols := object{"documentSymbol": object{"hierarchicalDocumentSymbolSupport": true}}
	require.NoError(t, c.call("initialize", object{"capabilities": object{"textDocument": symbols}}, nil))
	return c
}

func connect(t testing.TB, server *lsp.Server) *client {
	in, toServer := io.Pipe()
	fromServer, out := io.Pipe()
	c := &client{t: t, to: toServer, from: make(chan jsonrpc2.Message, 1000)}
	go func() { _ = out.CloseWithError(server.Serve(t.Context(), in, out)) }()
	go func() {
		defer close(c.from)
		r := wire.NewReader(fromServer, 1<<30)
		for m, err := r.Read(); err == nil; m, err = r.Read() {
			c.from <- m
		}
	}()
	t.Cleanup(func() { _ = toServer.Close() })
	return c
}

func (c *client) encode(v any) []byte {
	encoded, err := json.Marshal(v)
	require.NoError(c.t, err)
	return encoded
}

func (c *client) notify(method string, params any) {
	require.NoError(c.t, wire.Write(c.to, jsonrpc2.NewNotification(method, c.encode(params))))
}

func (c *client) response() *jsonrpc2.Response {
	for m := range c.from {
		if r, ok := m.(*jsonrpc2.Response); ok {
			return r
		}
		c.notes = append(c.notes, m.(*jsonrpc2.Notification))
	}
	require.FailNow(c.t, "the server has ended")
	return nil
}

func (c *client) call(method string, params, result any) error {
	require.NoError(c.t, wire.Write(c.to, jsonrpc2.NewCall(jsonrpc2.NewNumberID(1), method, c.encode(params))))
	r := c.response()
	if r.Err() == nil && result != nil {
		require.NoError(c.t, json.Unmarshal(r.Result(), result))
	}
	return r.Err()
}

// ask makes a request about the document.
func (c *client) ask(method string, params object, result any) error {
	all := object{"textDocument": object{"uri": fileURI}}
	maps.Copy(all, params)
	return c.call("textDocument/"+method, all, result)
}

// open opens a text, and returns where a "‸" stood in it.
func (c *client) open(text string) position {
	before, after, _ := strings.Cut(text, "‸")
	c.text = before + after
	c.version++
	c.notify("textDocument/didOpen", object{"textDocument": object{"uri": fileURI, "version": c.version, "text": c.text}})
	return positionAfter(before)
}

func (c *client) change(changes ...object) {
	c.version++
	c.notify("textDocument/didChange", object{"textDocument": object{"uri": fileURI, "version": c.version}, "contentChanges": changes})
}

type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

type span struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type textEdit struct {
	Range   span
	NewText string
}

type workspaceEdit struct{ Changes map[string][]textEdit }

type diagnostic struct {
	Range    span
	Severity int
	Message  string
}

// positionAfter and offset count in the slow and obvious way.
func positionAfter(text string) position {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n")
	return position{len(lines) - 1, len(utf16.Encode([]rune(lines[len(lines)-1])))}
}

func (c *client) offset(p position) int {
	for i := range c.text + " " {
		inCRLF := strings.HasSuffix(c.text[:i], "\r") && strings.HasPrefix(c.text[i:], "\n")
		if positionAfter(c.text[:i]) == p && !inCRLF {
			return i
		}
	}
	require.FailNow(c.t, "no such position", "%v in %q", p, c.text)
	return 0
}

func (c *client) slice(s span) string { return c.text[c.offset(s.Start):c.offset(s.End)] }

// apply returns the text with edits, which are in order, made.
func (c *client) apply(edits []textEdit) (text string) {
	done := 0
	for _, e := range edits {
		text += c.text[done:c.offset(e.Range.Start)] + e.NewText
		done = c.offset(e.Range.End)
	}
	return text + c.text[done:]
}

// diagnostics waits for those of the latest version.
func (c *client) diagnostics() []diagnostic {
	for {
		if len(c.notes) == 0 {
			note, ok := (<-c.from).(*jsonrpc2.Notification)
			require.True(c.t, ok, "the server has ended")
			c.notes = append(c.notes, note)
		}
		var p struct {
			Version     int
			Diagnostics []diagnostic
		}
		assert.NoError(c.t, json.Unmarshal(c.notes[0].Params(), &p))
		c.notes = c.notes[1:]
		if p.Version == c.version {
			return p.Diagnostics
		}
	}
}

// problems returns each diagnostic as "severity text: message".
func (c *client) problems() (all []string) {
	for _, d := range c.diagnostics() {
		all = append(all, fmt.Sprintf("%d %s: %s", d.Severity, c.slice(d.Range), d.Message))
	}
	return all
}
