package conformance

import (
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gram/gram"
	"github.com/gram/gram/eval"
	"github.com/gram/gram/lexer"
)

// A peer sends each message only when it has had an answer to the last. Where a real
// one would leave the parser waiting, it fails the test.
type peer struct {
	t        *testing.T
	messages []string
	size     int // of a read

	unread         string
	sent, answered int
}

func (p *peer) Read(b []byte) (int, error) {
	if p.unread == "" {
		assert.Equal(p.t, p.sent, p.answered, "answers to %.40q, by reads of %d", p.messages[:p.sent], p.size)
		if p.sent == len(p.messages) {
			return 0, io.EOF
		}
		p.unread, p.sent = p.messages[p.sent], p.sent+1
	}
	n := copy(b[:min(len(b), p.size)], p.unread)
	p.unread = p.unread[n:]
	return n, nil
}

func (p *peer) answer(struct{}) error {
	p.answered++
	return nil
}

func counted(opener, rest string) (int, bool) {
	n, err := strconv.Atoi(strings.TrimSuffix(opener, ":"))
	return n, err == nil && n <= len(rest)
}

func TestActionsRunAsSoonAsAMessageIsWhole(t *testing.T) {
	for name, c := range map[string]struct {
		b        *gram.Builder
		messages []string
	}{
		"short":   {base().Rule("Message").Is("ID", ";"), []string{"a;", "b;", " cc ;", strings.Repeat("d", 1500) + ";"}},
		"nested":  {base().Rule("Message").Is("Value").Rule("Value").Is("[", gram.Many(gram.OneOf("N", "Value")), "]"), []string{"[]", "[1[2]]"}},
		"quoted":  {base().Token("s", `"`, lexer.Quoted(`"`, '\\')).Rule("Message").Is("s"), []string{`""`, `"é\""`}},
		"soft":    {base().SoftKeywords("get").Rule("Message").Is("get", "ID", ";").Or("ID", ";"), []string{"get get;", "a;"}},
		"context": {base().Literal(">>", lexer.Contextual()).Rule("Message").Is("<", "ID", ">>"), []string{"<a>>", "<b>>"}},
		"counted": {
			gram.New().Bytes().Token("data", `[0-9]+:`, lexer.Match(counted), lexer.Eager()).Rule("Message").Is("data", ","),
			[]string{"5:hello,", "0:,", "2:,\xC3,"},
		},
		"modes": {
			base().Literal("<", lexer.Push("in")).Token("text", `[^>]+`, lexer.In("in")).Literal(">", lexer.In("in"), lexer.Pop()).
				Rule("Message").Is("<", "text", ">"),
			[]string{"<a>", "<;>"},
		},
		"terminator": {
			base().Skip(`#`, lexer.LineComment()).Terminator(";", "ID").Rule("Message").Is(gram.List("ID", "+"), ";"),
			[]string{"a\n", "b +\n c # d\n", "e;", "f \n"},
		},
		"indentation": {
			gram.New().Token("ID", `[a-z]+`).Indentation("NL", "IN", "OUT").Rule("Message").Is(gram.Some("ID"), "NL"),
			[]string{"a\n", "b c\r\n"},
		},
		"indentation and blanks": {base().Indentation("NL", "IN", "OUT").Rule("Message").Is(gram.Some("ID"), "NL"), []string{"a\n", "b c\n"}},
		"lines":                  {gram.New().Token("ID", `[a-z]+`).Literal("\n").Rule("Message").Is("ID", "\n"), []string{"a\n", "b\r\n"}},
	} {
		t.Run(name, func(t *testing.T) {
			g := c.b.Rule("Stream").Is(gram.Many("Message")).Start("Stream").MustBuild()
			server := eval.MustNew[struct{}](g, eval.Do("Message", (*peer).answer))
			for _, m := range everyMethod {
				if !slices.Contains([]string{"lalr", "canonical", "glr", "ll1", "llk"}, m.name) {
					continue
				}
				t.Run(m.name, func(t *testing.T) {
					p := must(m.build(g))
					for _, size := range []int{1, 1 << 20} {
						for _, mode := range []gram.Recovery{gram.Stop, gram.Repair} {
							client := &peer{t: t, messages: c.messages, size: size}
							_, err := server.With(client).ParseReader(p, client, gram.Recover(mode))
							require.NoError(t, err)
							assert.Equal(t, len(c.messages), client.answered)
						}
					}
				})
			}
		})
	}
}
