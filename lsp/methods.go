package lsp

import (
	"context"
	"fmt"
	"slices"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// A handler takes the encoded parameters of a request and returns its encoded result.
type handler func(ctx context.Context, s *session, params []byte) ([]byte, error)

var requests = map[string]handler{
	protocol.MethodInitialize: initialize,
	protocol.MethodShutdown:   shutdown,

	protocol.MethodTextDocumentCodeAction:          onFile((*file).quickFixes),
	protocol.MethodTextDocumentCompletion:          onFile((*file).complete),
	protocol.MethodTextDocumentSemanticTokensFull:  onFile((*file).allTokens),
	protocol.MethodTextDocumentSemanticTokensRange: onFile((*file).tokensInRange),
	protocol.MethodTextDocumentFoldingRange:        onFile((*file).foldingRanges),
	protocol.MethodTextDocumentSelectionRange:      onFile((*file).selectionRanges),
	protocol.MethodTextDocumentFormatting:          onFile((*file).formatting),

	protocol.MethodTextDocumentDocumentSymbol: onFile((*file).documentSymbols),
	protocol.MethodTextDocumentDefinition:     onFile((*file).definitions),
	protocol.MethodTextDocumentReferences:     onFile((*file).references),
	protocol.MethodTextDocumentRename:         onFile((*file).rename),
}

var notifications = map[string]func(s *session, params []byte) error{
	protocol.MethodInitialized:           (*session).initialized,
	protocol.MethodTextDocumentDidOpen:   (*session).didOpen,
	protocol.MethodTextDocumentDidChange: (*session).didChange,
	protocol.MethodTextDocumentDidClose:  (*session).didClose,
}

func decode[P any](params []byte) (*P, error) {
	p := new(P)
	if err := protocol.Unmarshal(params, p); err != nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "bad parameters: %v", err)
	}
	return p, nil
}

// A documentID names a version of a document. Its URI is a string, since uri.URI would
// respell it, and a client may know only its own spelling.
type documentID struct {
	URI     string `json:"uri"`
	Version int32  `json:"version"`
}

// fileOf returns the open file that the parameters of a message name.
func (s *session) fileOf(params []byte) (*file, error) {
	p, err := decode[struct {
		TextDocument struct {
			URI string `json:"uri"`
		} `json:"textDocument"`
	}](params)
	if err != nil {
		return nil, err
	}
	f := s.files[uri.URI(p.TextDocument.URI)]
	if f == nil {
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidParams, "the document %q is not open", p.TextDocument.URI)
	}
	return f, nil
}

// onFile returns the handler of a request about one file, which it parses first.
func onFile[P, R any](answer func(*file, context.Context, *P) (R, error)) handler {
	return func(ctx context.Context, s *session, params []byte) ([]byte, error) {
		p, err := decode[P](params)
		if err != nil {
			return nil, err
		}
		f, err := s.fileOf(params)
		if err != nil {
			return nil, err
		}
		f.parse()
		if f.doc == nil {
			return nil, f.failure
		}
		result, err := answer(f, ctx, p)
		if err != nil {
			return nil, err
		}
		return protocol.Marshal(result)
	}
}

func initialize(_ context.Context, s *session, params []byte) ([]byte, error) {
	p, err := decode[struct {
		Capabilities capabilities `json:"capabilities"`
	}](params)
	if err != nil {
		return nil, err
	}
	s.phase, s.client = running, p.Capabilities

	const yes = protocol.Boolean(true)
	hasNames := protocol.Boolean(s.findNames != nil)
	c := protocol.ServerCapabilities{
		PositionEncoding:   protocol.PositionEncodingKindUTF16,
		TextDocumentSync:   &protocol.TextDocumentSyncOptions{OpenClose: new(true), Change: new(protocol.TextDocumentSyncKindIncremental)},
		CodeActionProvider: protocol.Boolean(s.client.takesEdits()),
		CompletionProvider: &protocol.CompletionOptions{},
		SemanticTokensProvider: &protocol.SemanticTokensOptions{
			Legend: protocol.SemanticTokensLegend{TokenTypes: tokenTypes, TokenModifiers: tokenModifiers}, Full: yes, Range: yes,
		},
		FoldingRangeProvider:       yes,
		SelectionRangeProvider:     yes,
		DocumentFormattingProvider: protocol.Boolean(s.format != nil),
		DocumentSymbolProvider:     hasNames,
		DefinitionProvider:         hasNames,
		ReferencesProvider:         hasNames,
		RenameProvider:             hasNames,
	}
	if s.client.takesUTF8() {
		c.PositionEncoding = protocol.PositionEncodingKindUTF8
	}
	return protocol.Marshal(&protocol.InitializeResult{Capabilities: c, ServerInfo: protocol.ServerInfo{Name: "gram"}})
}

func (s *session) initialized([]byte) error {
	if s.warning != "" {
		s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: protocol.MessageTypeWarning, Message: s.warning})
	}
	return nil
}

func shutdown(ctx context.Context, s *session, _ []byte) ([]byte, error) {
	s.publishAll(ctx)
	s.phase = shutDown
	return []byte("null"), nil
}

func (s *session) didOpen(params []byte) error {
	p, err := decode[struct {
		TextDocument struct {
			documentID
			Text string `json:"text"`
		} `json:"textDocument"`
	}](params)
	if err != nil {
		return err
	}
	s.update(s.newFile(uri.URI(p.TextDocument.URI), p.TextDocument.Version, p.TextDocument.Text))
	return nil
}

// didChange sets a file aside if it cannot follow a change, since an edit that was
// worked out from the wrong text would damage the user's.
func (s *session) didChange(params []byte) error {
	p, err := decode[struct {
		TextDocument documentID `json:"textDocument"`
		Changes      []change   `json:"contentChanges"`
	}](params)
	if err != nil {
		if f, unknown := s.fileOf(params); unknown == nil {
			s.update(f.lost())
		}
		return err
	}
	f := s.files[uri.URI(p.TextDocument.URI)]
	if f == nil {
		return fmt.Errorf("the document %q is not open", p.TextDocument.URI)
	}
	for _, c := range p.Changes {
		f = f.changed(c)
	}
	f.version = p.TextDocument.Version
	s.update(f)
	return nil
}

func (s *session) update(f *file) {
	s.files[f.uri] = f
	if !slices.Contains(s.unpublished, f.uri) {
		s.unpublished = append(s.unpublished, f.uri)
	}
}

func (s *session) didClose(params []byte) error {
	f, err := s.fileOf(params)
	if err != nil {
		return err
	}
	delete(s.files, f.uri)
	s.unpublished = slices.DeleteFunc(s.unpublished, func(u uri.URI) bool { return u == f.uri })
	s.notify(protocol.MethodTextDocumentPublishDiagnostics, &protocol.PublishDiagnosticsParams{URI: f.uri, Diagnostics: []protocol.Diagnostic{}})
	return nil
}
