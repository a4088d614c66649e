package notation

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/lists"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

const (
	maxSource = 16 << 20 // bytes; PostgreSQL's grammar, actions and all, has 0.5 MB
	maxErrors = 100
)

// A source is a grammar file that is being read into a spec.
type source struct {
	spec.Spec
	*options
	filename, text string

	index   *text.Index
	offsets map[cfg.Origin]int // of every origin handed out
	errs    gram.ErrorList
}

func newSource(filename, src string, opts []Option) (*source, error) {
	var err error
	if len(src) > maxSource {
		err = limit.Exceeded(maxSource, "bytes of grammar", "check that this is a grammar file")
	} else if src, err = text.DecodeString(src); err == nil && strings.Contains(src[:min(len(src), 4)], "\x00") {
		err = errors.New("the file is not text, or is UTF-16 with no byte order mark; save it as UTF-8")
	}
	if err != nil {
		pos := gram.Position{Filename: filename, Line: 1, Column: 1}
		return nil, gram.ErrorList{{Pos: pos, Msg: err.Error(), Err: err}}
	}
	return &source{options: gather(opts), filename: filename, text: src, index: text.NewIndex(src), offsets: map[cfg.Origin]int{}}, nil
}

func (s *source) origin(offset int) cfg.Origin {
	p := s.index.Position(s.filename, offset)
	o := cfg.Origin{File: p.Filename, Line: p.Line, Column: p.Column}
	s.offsets[o] = offset
	return o
}

func (s *source) name(name string, offset int) spec.Name {
	return spec.Name{Text: name, Origin: s.origin(offset)}
}

func (s *source) declare(name string, class cfg.Class, p cfg.Pattern) {
	s.Terminals = append(s.Terminals, spec.Terminal{Name: name, Class: class, Pattern: p})
}

func (s *source) fail(offset int, format string, args ...any) {
	s.failWith(offset, fmt.Errorf(format, args...))
}

func (s *source) failWith(offset int, err error) {
	if len(s.errs) < maxErrors {
		s.errs = append(s.errs, &gram.SyntaxError{Pos: s.position(offset), Msg: text.Escape(err.Error()), Err: err})
	}
}

// warn records something that is legal but suspect, for Grammar.Lint to list.
func (s *source) warn(offset int, format string, args ...any) {
	if len(s.Warnings) < maxErrors {
		s.Warnings = append(s.Warnings, cfg.Warning{Origin: s.origin(offset), Msg: text.Escape(fmt.Sprintf(format, args...))})
	}
}

func (s *source) position(offset int) gram.Position {
	return gram.Position(s.index.Position(s.filename, offset))
}

func (s *source) startsLine(at int) bool {
	before := strings.TrimRightFunc(s.text[:at], func(r rune) bool { return isBlank(r) && inLine(r) })
	return before == "" || !inLine(rune(before[len(before)-1]))
}

func (s *source) overLimit() bool { return errors.Is(s.errs, gram.ErrLimit) }

func (s *source) failed() bool { return len(s.errs) > 0 }

// compile returns the grammar, or the mistakes of the file in its order.
func (s *source) compile() (*gram.Grammar, error) {
	if s.start != "" && !s.failed() {
		s.restart()
	}
	if !s.failed() {
		g, err := s.Compile()
		if err == nil {
			return public.Grammar(g), nil
		}
		s.adopt(err)
	}
	slices.SortStableFunc(s.errs, func(a, b *gram.SyntaxError) int { return cmp.Compare(a.Pos.Offset, b.Pos.Offset) })
	s.blameEncoding(s.errs[0])
	return nil, slices.CompactFunc(s.errs, func(a, b *gram.SyntaxError) bool { return a.Error() == b.Error() })
}

// blameEncoding names the likely cause of an error on a line that is not UTF-8.
func (s *source) blameEncoding(e *gram.SyntaxError) {
	const fix = "save the file as UTF-8"
	if start, end := text.Line(s.text, e.Pos.Offset); !utf8.ValidString(s.text[start:end]) && !strings.Contains(e.Msg, fix) {
		e.Msg += "; this line is not UTF-8, which suggests a legacy code page; " + fix
	}
}

// restart applies the option [Start].
func (s *source) restart() {
	rules := lists.Map(s.Rules, func(r spec.Rule) string { return r.Text })
	s.Starts = []spec.Name{s.name(s.start, 0)}
	if !slices.Contains(rules, s.start) {
		s.noSuchStart(rules)
	}
}

func (s *source) noSuchStart(rules []string) {
	s.fail(0, "there is no rule %s to start from; %schoose a rule of this file", s.start, s.suggest(s.start, rules))
}

// adopt reports the problems that Compile found as syntax errors.
func (s *source) adopt(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			s.adopt(err)
		}
	} else if p, ok := errors.AsType[*cfg.Problem](err); ok {
		s.failWith(s.offsets[p.Origin], p.Err)
	} else {
		s.failWith(0, err)
	}
}

// suggest returns a question that names the nearest of names, if one is near.
func (s *source) suggest(name string, names []string) string {
	if len(s.errs) < maxErrors && len(s.Warnings) < maxErrors {
		if near, ok := text.Nearest(name, slices.Values(names)); ok {
			return fmt.Sprintf("did you mean %s? If not, ", near)
		}
	}
	return ""
}

// skipBlanks lets blanks stand between tokens, for notations that assume so.
func (s *source) skipBlanks() {
	s.Terminals = append(s.Terminals, spec.Terminal{Skip: true, Class: cfg.Token, Pattern: cfg.Pattern{Text: `\s+`, Origin: s.origin(0)}})
}
