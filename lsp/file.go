package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"github.com/gram/gram"
	"github.com/gram/gram/earley"
	"github.com/gram/gram/glr"
)

// A file is one version of an open document, with what has been worked out from it.
type file struct {
	session *session
	uri     uri.URI
	version int32
	*lines

	// After parse, at least one of these is set. With both, a limit cut it short.
	doc     *Document
	failure error

	ambiguity *earley.AmbiguityError // if set, doc has the first of several trees
	index     *names                 // see file.names
}

var errLost = errors.New("the server could not follow a change to this document; close it and open it again")

func (s *session) newFile(u uri.URI, version int32, text string) *file {
	return &file{session: s, uri: u, version: version, lines: newLines(text, s.client.takesUTF8())}
}

func (f *file) withText(text string) *file { return f.session.newFile(f.uri, f.version, text) }

// lost returns the version whose text is not known.
func (f *file) lost() *file {
	next := f.withText("")
	next.failure = errLost
	return next
}

// A change replaces a range or, with none, the whole text. The protocol package's
// own type would take a change with a malformed range for one with none.
type change struct {
	Range *protocol.Range `json:"range"`
	Text  *string         `json:"text"`
}

// changed returns the next version.
func (f *file) changed(c change) *file {
	switch {
	case c.Text == nil:
		return f.lost()
	case c.Range == nil:
		return f.withText(*c.Text)
	}
	start, end := f.offset(c.Range.Start), f.offset(c.Range.End)
	if start > end || errors.Is(f.failure, errLost) {
		return f.lost()
	}
	return f.withText(f.text[:start] + *c.Text + f.text[end:])
}

// parse sets doc or failure, once. It is not interrupted, since its result is kept.
func (f *file) parse() {
	if f.doc != nil || f.failure != nil {
		return
	}
	if len(f.text) > maxDocument {
		f.failure = fmt.Errorf("this document has %d bytes, and the server parses at most %d; split it", len(f.text), maxDocument)
		return
	}
	s := f.session
	f.failure = s.guard(func() error {
		tree, err := s.parser.ParseString(f.text, s.parseOptions...)
		f.ambiguity, _ = errors.AsType[*earley.AmbiguityError](err)
		if p, ok := s.parser.(*glr.Parser); ok && f.ambiguity != nil {
			tree, err = firstTree(p, f.text, s.parseOptions)
		}
		list, _ := errors.AsType[gram.ErrorList](err)
		if tree != nil || len(list) > 0 {
			f.doc = &Document{URI: string(f.uri), Text: f.text, Tree: tree, Errors: list}
		}
		return otherThanSyntax(err)
	})
}

// firstTree returns one of the trees of an ambiguous text, for the features that need one.
func firstTree(p *glr.Parser, text string, opts []gram.ParseOption) (tree *gram.Tree, err error) {
	for tree, err = range p.TreesString(text, append(slices.Clip(opts), gram.Recover(gram.Stop))...) {
		break
	}
	return tree, err
}

func isAmbiguity(err error) bool {
	_, ok := errors.AsType[*earley.AmbiguityError](err)
	return ok
}

// otherThanSyntax returns what err holds beside its list of syntax errors.
func otherThanSyntax(err error) error {
	return errors.Join(slices.DeleteFunc(leaves(err), func(err error) bool {
		_, syntax := errors.AsType[*gram.SyntaxError](err)
		return syntax
	})...)
}

// leaves returns the errors that err joins, or else err.
func leaves(err error) (all []error) {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []error{err}
	}
	for _, err := range joined.Unwrap() {
		all = append(all, leaves(err)...)
	}
	return all
}

// edit returns the change to the file that makes the given edits.
func (f *file) edit(edits ...protocol.TextEdit) *protocol.WorkspaceEdit {
	return &protocol.WorkspaceEdit{Changes: map[uri.URI][]protocol.TextEdit{f.uri: edits}}
}

// formatting replaces the lines from the first that differs to the last, so that
// the editor keeps its marks in the others.
func (f *file) formatting(ctx context.Context, _ *protocol.DocumentFormattingParams) ([]protocol.TextEdit, error) {
	if f.session.format == nil {
		return nil, jsonrpc2.NewError(jsonrpc2.MethodNotFound, "this language has no formatter")
	}
	text, err := f.session.format(ctx, f.doc)
	if err != nil || text == f.text {
		return nil, err
	}
	shorter := min(len(text), len(f.text))
	head := 0
	for head < shorter && text[head] == f.text[head] {
		head++
	}
	start := f.starts[f.line(head)]
	tail := 0
	for tail < shorter-start && text[len(text)-1-tail] == f.text[len(f.text)-1-tail] {
		tail++
	}
	end := len(f.text)
	if next := f.line(end-tail) + 1; next < len(f.starts) {
		end = f.starts[next]
	}
	return []protocol.TextEdit{{Range: f.span(start, end), NewText: text[start : len(text)-len(f.text)+end]}}, nil
}
