package notation

import (
	"errors"
	"path/filepath"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/antlr"
	"github.com/gram/gram/internal/grammar/cfg"
)

// IgnorePredicates lets an ANTLR grammar be read although it has semantic
// predicates or a superClass. Each predicate is taken to hold, so the language may
// differ from ANTLR's, and [gram.Grammar.Lint] lists them.
func IgnorePredicates() Option { return Option{func(o *options) { o.ignorePredicates = true }} }

// parseANTLR reads an ANTLR 4 grammar, and from its folder those that it names.
func parseANTLR(filename, src string, opts ...Option) (*gram.Grammar, error) {
	sources := map[string]*source{}
	open := func(path, src string) (*antlr.File, error) {
		s, err := newSource(path, src, opts)
		if err != nil {
			return nil, err
		}
		sources[path] = s
		return &antlr.File{Text: s.text, Origin: s.origin}, nil
	}
	file, err := open(filename, src)
	if err != nil {
		return nil, err
	}
	root := sources[filename]
	declared, err := antlr.Read(file, antlr.Options{
		Start: root.start, IgnorePredicates: root.ignorePredicates,
		Open: func(name string) (*antlr.File, error) {
			path := filepath.Join(filepath.Dir(filename), name+".g4")
			if filepath.Base(name) != name {
				return nil, errors.New("its name is a path; move the file to this folder")
			}
			src, err := readFile(path)
			if err != nil {
				return nil, err
			}
			return open(path, src)
		},
	})
	var g *cfg.Grammar
	if err == nil {
		g, err = declared.Compile()
	}
	if err != nil {
		return nil, locate(err, root, sources)
	}
	return public.Grammar(g), nil
}

// locate returns the problems that err joins, each at its place in one of the
// sources, or else at the start of root.
func locate(err error, root *source, sources map[string]*source) (list gram.ErrorList) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			list = append(list, locate(err, root, sources)...)
		}
		return list[:min(len(list), maxErrors)]
	}
	pos := root.position(0)
	if p, ok := errors.AsType[*cfg.Problem](err); ok {
		s := sources[p.Origin.File]
		pos, err = s.position(s.offsets[p.Origin]), p.Err
	}
	return gram.ErrorList{{Pos: pos, Msg: text.Escape(err.Error()), Err: err}}
}
