package lsp_test

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.lsp.dev/jsonrpc2"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/test/testkit"
	"github.com/gram/gram/lsp"
	"github.com/gram/gram/notation"
)

func frame(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

func assertCode(t *testing.T, want jsonrpc2.Code, err error) {
	t.Helper()
	var e *jsonrpc2.Error
	require.ErrorAs(t, err, &e)
	assert.Equal(t, want, e.Code, e.Message)
}

// echo reports the whole text as a diagnostic of itself.
var echo = lsp.Diagnose(func(_ context.Context, doc *lsp.Document) []lsp.Diagnostic {
	return []lsp.Diagnostic{{End: len(doc.Text), Msg: doc.Text}}
})

func TestChangesAreAppliedInOrder(t *testing.T) {
	for seed := range 10 {
		r := testkit.Rand(seed)
		c := tiny(t, echo, lsp.ParseWith(gram.Recover(gram.Stop)))
		c.open("")
		place := func() int {
			for {
				i := r.IntN(len(c.text) + 1)
				if i == len(c.text) || utf8.RuneStart(c.text[i]) && !strings.HasPrefix(c.text[max(i-1, 0):], "\r\n") {
					return i
				}
			}
		}
		for range 200 {
			start := place()
			end := max(start, min(place(), place(), place()))
			text := testkit.Pick(r, "a", "é", "😀", "\n", "\r\n", "\r", "", strings.Repeat("𐐀é.", 40))
			c.change(object{"range": span{positionAfter(c.text[:start]), positionAfter(c.text[:end])}, "text": text})
			c.text = c.text[:start] + text + c.text[end:]
		}
		all := c.diagnostics()
		require.Equal(t, diagnostic{span{End: positionAfter(c.text)}, 1, c.text}, all[len(all)-1])
	}
}

func TestPositionsPastTheEndAreClamped(t *testing.T) {
	c := tiny(t, echo)
	c.open("#a\r\n#b")
	c.change(object{"range": span{position{0, 99}, position{0, 99}}, "text": "1"}, object{"range": span{position{9, 0}, position{9, 9}}, "text": "2"})
	assert.Equal(t, "#a1\r\n#b2", c.diagnostics()[0].Message)
}

func TestUTF8IfOffered(t *testing.T) {
	for encoding, column := range map[string]int{"utf-8": 13, "utf-16": 11} {
		c := connect(t, serverOf(t, "testdata/tiny.gram"))
		var result struct{ Capabilities object }
		require.NoError(t, c.call("initialize", object{"capabilities": object{"general": object{"positionEncodings": []string{"utf-32", encoding}}}}, &result))
		assert.Equal(t, encoding, result.Capabilities["positionEncoding"])
		c.open(`print "😀" );`)
		assert.Equal(t, position{0, column}, c.diagnostics()[0].Range.Start)
	}
}

func TestURIsKeepTheirSpelling(t *testing.T) {
	for _, name := range []string{"file:///C:/a+b/é c%41.txt", "untitled:Untitled-1"} {
		c := tiny(t)
		document := object{"uri": name, "version": 1, "text": "let a = 1;"}
		c.notify("textDocument/didOpen", object{"textDocument": document})
		c.version = 2
		document["version"] = c.version
		c.notify("textDocument/didChange", object{"textDocument": document, "contentChanges": []object{{"text": "let b = 1;"}}})
		var edit workspaceEdit
		require.NoError(t, c.call("textDocument/rename", object{"textDocument": document, "position": position{0, 4}, "newName": "c"}, &edit))
		assert.Contains(t, edit.Changes, name)
		require.NoError(t, c.call("shutdown", nil, nil))
		assert.Contains(t, string(c.notes[len(c.notes)-1].Params()), name)
	}
}

func TestClientGetsOnlyWhatItKnows(t *testing.T) {
	const text, operator = 1, 24
	for _, modern := range []bool{false, true} {
		offered, want := object{"codeAction": object{}}, text
		if modern {
			kinds := object{"completionItemKind": object{"valueSet": []int{text}}}
			offered, want = object{"codeAction": object{"codeActionLiteralSupport": object{"codeActionKind": object{}}}, "completion": kinds}, operator
		}
		c := connect(t, serverOf(t, "testdata/tiny.gram"))
		var server struct{ Capabilities object }
		require.NoError(t, c.call("initialize", object{"capabilities": object{"textDocument": offered}}, &server))
		assert.Equal(t, modern, server.Capabilities["codeActionProvider"])
		var items []struct{ Kind int }
		require.NoError(t, c.ask("completion", object{"position": c.open("let a ‸")}, &items))
		assert.Equal(t, []struct{ Kind int }{{want}}, items)
	}
}

func TestAnErrorWithNoRequestHasANullID(t *testing.T) {
	var out strings.Builder
	require.NoError(t, serverOf(t, "testdata/tiny.gram").Serve(t.Context(), strings.NewReader(frame("{")), &out))
	assert.Contains(t, out.String(), `"id":null`)
	assert.NotContains(t, out.String(), `"result"`)
}

func TestLifecycle(t *testing.T) {
	server := serverOf(t, "testdata/tiny.gram")
	c := connect(t, server)
	assertCode(t, -32002, c.call("shutdown", nil, nil))
	require.NoError(t, c.call("initialize", object{}, nil))
	assertCode(t, jsonrpc2.InvalidRequest, c.call("initialize", object{}, nil))
	require.NoError(t, c.call("shutdown", nil, nil))
	assertCode(t, jsonrpc2.InvalidRequest, c.ask("foldingRange", nil, nil))

	serve := func(input string) error { return server.Serve(t.Context(), strings.NewReader(input), io.Discard) }
	exit := frame(`{"jsonrpc":"2.0","method":"exit"}`)
	assert.NoError(t, serve(frame(`{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}`)+frame(`{"jsonrpc":"2.0","id":2,"method":"shutdown"}`)+exit))
	assert.NoError(t, serve(""))
	assert.ErrorContains(t, serve(exit), "without shutdown")
	assert.ErrorIs(t, serve("Content-Length: 99999999999999\r\n\r\n{"), io.ErrUnexpectedEOF)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, server.Serve(ctx, strings.NewReader(""), io.Discard), context.Canceled)
}

func TestBadMessagesGetErrors(t *testing.T) {
	c := tiny(t)
	c.open("print 1;")
	for input, want := range map[string]jsonrpc2.Code{
		frame("{oops"):                jsonrpc2.ParseError,
		frame(""):                     jsonrpc2.ParseError,
		frame("[]"):                   jsonrpc2.InvalidRequest,
		"Content-Length: x\r\n\r\n{}": jsonrpc2.ParseError,
		"Content-Length: -1\r\n\r\n":  jsonrpc2.ParseError,
		"Content-Length: 2\r\n\r\n{\"" + strings.Repeat("x", 10_000):                               jsonrpc2.ParseError,
		frame(`{"jsonrpc":"2.0","id":1,"method":"nothing"}`):                                       jsonrpc2.MethodNotFound,
		frame(`{"jsonrpc":"2.0","id":1,"method":"textDocument/completion"}`):                       jsonrpc2.InvalidParams,
		frame(`{"jsonrpc":"2.0","id":1,"method":"textDocument/rename","params":{"position":"x"}}`): jsonrpc2.InvalidParams,
	} {
		_, err := io.WriteString(c.to, input)
		require.NoError(t, err)
		assertCode(t, want, c.response().Err())
		c.notify("$/unknown", nil)
		require.NoError(t, c.ask("foldingRange", nil, nil), "after %q", input)
	}
}

func TestAChangeThatCannotBeFollowed(t *testing.T) {
	c := tiny(t)
	for _, bad := range []object{{"range": span{position{0, 3}, position{0, 1}}, "text": ""}, {"range": 7, "text": "x"}} {
		c.open("let a = 1;")
		c.change(bad)
		c.change(object{"range": span{}, "text": " "})
		assert.Contains(t, c.diagnostics()[0].Message, "close it and open it again")
		assert.ErrorContains(t, c.ask("rename", object{"newName": "b"}, nil), "could not follow")
		c.change(object{"text": "print 1;"})
		assert.Empty(t, c.diagnostics())
	}
}

func TestHugeDeepAndBrokenDocuments(t *testing.T) {
	c := tiny(t)
	c.open(strings.Repeat(" ", 16<<20+1))
	assert.Contains(t, c.diagnostics()[0].Message, "parses at most")
	c.change(object{"range": span{End: position{1, 0}}, "text": "print 1;"})
	assert.Empty(t, c.diagnostics())

	c.open(strings.Repeat("print 1; print 2 ?;\n", 1001))
	all := c.diagnostics()
	require.Len(t, all, 1001)
	assert.Contains(t, all[1000].Message, "1000")

	const depth = 5000
	texts := []string{"", "\uFEFF\x00", "let é = " + strings.Repeat("é(", depth) + "‸é" + strings.Repeat(")", depth) + ";"}
	r := testkit.Rand(1)
	for range 200 {
		var b strings.Builder
		for range r.IntN(15) {
			b.WriteString(testkit.Pick(r, "func f(a) {", "let a = ", "a", " ", "}", "(", ";", "\"", "#", "\r\n", "😀", "‸", "\nA = ", "%token ", "|", "->"))
		}
		texts = append(texts, b.String())
	}
	for _, c := range []*client{c, gramFiles(t), tiny(t, lsp.ParseWith(gram.Recover(gram.Stop)))} {
		for _, text := range texts {
			at := c.open(text)
			for _, d := range c.diagnostics() {
				require.NotContains(t, d.Message, "panic", text)
			}
			params := object{"position": at, "positions": []position{at}, "range": span{End: at}, "newName": "b"}
			for _, method := range []string{
				"codeAction", "completion", "semanticTokens/full", "semanticTokens/range", "foldingRange", "selectionRange", "documentSymbol", "definition", "references",
			} {
				require.NoError(t, c.ask(method, params, nil), "%s in %.99q", method, text)
			}
			require.NotContains(t, fmt.Sprint(c.ask("rename", params, nil), c.ask("formatting", nil, nil)), "panic", text)
		}
	}
}

func TestHooksThatPanic(t *testing.T) {
	c := tiny(t,
		lsp.Diagnose(func(context.Context, *lsp.Document) []lsp.Diagnostic { panic("one") }),
		lsp.Complete(func(context.Context, *lsp.Document, gram.Completion) []lsp.Item { panic("two") }),
	)
	c.open("print 1 );")
	problems := c.problems()
	require.Len(t, problems, 2)
	assert.Equal(t, "1 : the language server panicked: one", problems[1])
	assertCode(t, jsonrpc2.InternalError, c.ask("completion", nil, nil))
	assert.NoError(t, c.ask("foldingRange", nil, nil))
}

func TestAChangeInterruptsASlowHook(t *testing.T) {
	started := make(chan struct{})
	c := tiny(t, lsp.Diagnose(func(ctx context.Context, doc *lsp.Document) []lsp.Diagnostic {
		if doc.Text == "#slow" {
			close(started)
			<-ctx.Done()
		}
		return []lsp.Diagnostic{{Start: -5, End: 99, Severity: lsp.Hint, Msg: "seen"}}
	}))
	c.open("#slow")
	<-started
	c.text = "#quick"
	c.change(object{"text": c.text})
	assert.Equal(t, []string{"4 #quick: seen"}, c.problems())
}

func TestWhatAHookPrintsGoesToStandardError(t *testing.T) {
	testkit.InFolder(t, map[string]string{
		"in": frame(`{"jsonrpc":"2.0","id":1,"method":"initialize","params":{}}`) +
			frame(`{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"file:///a","text":"?"}}}`),
	})
	for name, stream := range map[string]**os.File{"in": &os.Stdin, "out": &os.Stdout, "err": &os.Stderr} {
		f, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE, 0o600)
		require.NoError(t, err)
		old := *stream
		*stream = f
		t.Cleanup(func() {
			*stream = old
			assert.NoError(t, f.Close())
		})
	}
	server, err := lsp.New(testkit.Calc(), lsp.Diagnose(func(context.Context, *lsp.Document) []lsp.Diagnostic {
		fmt.Print("noise")
		return nil
	}))
	require.NoError(t, err)
	require.NoError(t, server.ServeStdio(t.Context()))
	assert.Equal(t, "noise", testkit.Read(t, "err"))
	assert.Contains(t, testkit.Read(t, "out"), "publishDiagnostics")
}

func TestTerminalsWithNoPattern(t *testing.T) {
	server, err := lsp.New(notation.MustParse("g", "%terminals id\nS = id"))
	require.NoError(t, err)
	c := start(t, server)
	c.notify("initialized", object{})
	assert.Contains(t, string((<-c.from).(*jsonrpc2.Notification).Params()), "g:1:12: terminal id has no pattern")
	c.open("x")
	var fixes []object
	require.NoError(t, c.ask("codeAction", object{"range": span{}}, &fixes))
	assert.Empty(t, fixes, "no text is an id")

	server, err = lsp.New(notation.MustParse("g", "%terminator NL\nS = 'a' NL"))
	require.NoError(t, err)
	c = start(t, server)
	c.notify("initialized", object{})
	require.NoError(t, c.call("shutdown", nil, nil))
	assert.Empty(t, c.notes, "the lexer supplies a terminator")
}

func TestNewRefuses(t *testing.T) {
	_, err := lsp.New(nil)
	assert.ErrorContains(t, err, "the grammar is nil")
	_, err = lsp.New(testkit.Calc(), lsp.ParseWith(gram.From("Nothing")))
	assert.ErrorContains(t, err, "Nothing")
	assert.ErrorContains(t, new(lsp.Server).Serve(t.Context(), nil, nil), "never built")
}
