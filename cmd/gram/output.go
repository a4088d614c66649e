package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gram/gram/notation"
)

// redirected applies -o. A run that has no result leaves the file as it was.
func (s *session) redirected(args []string, run func() error) error {
	if *s.output == "" || *s.output == "-" {
		return run()
	}
	if len(args) > 1 && slices.ContainsFunc(args[1:], s.namesOutput) { // a run may stop before it reads them
		return s.spare()
	}
	stdin, isFile := s.stdin.(*os.File)
	s.spared = slices.ContainsFunc(args, s.namesOutput) || isFile && s.isOutput(stdin.Stat())
	var result bytes.Buffer
	s.stdout = &stream{w: &result}
	err := run()
	if s.spared && err == nil {
		return s.spare()
	}
	if !s.spared && (result.Len() > 0 || err == nil) {
		if err := os.WriteFile(*s.output, result.Bytes(), 0o666); err != nil {
			return misuse{err}
		}
	}
	return err
}

// outputExtension returns that of -o, in lower case.
func (s *session) outputExtension() string { return strings.ToLower(filepath.Ext(*s.output)) }

// formOf returns the form that -as gives, or else the one for the extension of -o.
func (s *session) formOf(as, usual string, byExtension map[string]string) string {
	if as != "" {
		return as
	}
	if form, ok := byExtension[s.outputExtension()]; ok {
		return form
	}
	return usual
}

// isOutput reports whether -o names a file, under any of its names.
func (s *session) isOutput(in os.FileInfo, err error) bool {
	if err != nil || *s.output == "" || *s.output == "-" {
		return false
	}
	out, err := os.Stat(*s.output)
	return err == nil && in.Mode().IsRegular() && os.SameFile(in, out)
}

func (s *session) namesOutput(path string) bool { return s.isOutput(os.Stat(path)) }

// spare keeps -o from being written, and says why.
func (s *session) spare() error {
	s.spared = true
	return misusef("-o would replace the input %s with something that does not hold all of it; name another file", *s.output)
}

// checkReplacing refuses to write over an input, unless the result is a grammar
// that says all that the input does. A yacc file would lose its code, and a page
// of HTML its text.
func (s *session) checkReplacing(input file) error {
	keeps := s.writes == notation.Gram || s.writes == notation.EBNF && !strings.Contains(input.text, "</pre>")
	if keeps && s.dialectOf(input) == s.writes {
		s.spared = false
		return nil
	}
	return s.spare()
}

// checkReplacingPart refuses to write over a file that an ANTLR grammar may import.
func (s *session) checkReplacingPart() error {
	if extension := s.outputExtension(); extension != ".g4" && extension != ".tokens" {
		return nil
	}
	if _, err := os.Stat(*s.output); err == nil {
		s.spared = true
		return misusef("-o would replace %s, which the grammar may be made from; name another file", *s.output)
	}
	return nil
}
