package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/gram/gram/notation"
)

var fmtCommand = command{
	name: "fmt", args: "GRAMMAR...", least: 1, most: unlimited,
	summary: "lay out .gram files in the standard way",
	help: `
Fmt prints each .gram file in the standard layout. It changes only blanks, and
keeps your line breaks. A file with a syntax error is reported and left alone.

Examples:
  gram fmt calc.gram
  gram fmt -w *.gram
  test -z "$(gram fmt -l *.gram)"`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		f := formatter{session: s}
		f.write = flags.Bool("w", false, "replace each file, rather than print it")
		f.list = flags.Bool("l", false, "list the files whose layout differs, rather than print them")
		return f.formatAll
	},
}

type formatter struct {
	*session
	write, list *bool
}

// formatAll goes on after a file with mistakes.
func (f formatter) formatAll(paths []string) (result error) {
	if *f.write && slices.Contains(paths, "-") {
		return misusef("-w cannot replace standard input; name a file")
	}
	if len(paths) == 1 && !*f.write && !*f.list {
		f.writes = notation.Gram
	}
	for _, path := range paths {
		err := f.formatFile(path)
		if _, ok := errors.AsType[misuse](err); ok {
			return err
		}
		if err != nil {
			f.complain(err)
			result = errReported
		}
	}
	return result
}

func (f formatter) formatFile(path string) error {
	in, err := f.read(path)
	if err != nil {
		return err
	}
	if dialect := f.dialectOf(in); dialect != notation.Gram {
		return fmt.Errorf("%s: fmt takes only the .gram form, and this is %s; convert it with gram transform", in.name, dialect)
	}
	out, err := notation.Reformat(in.name, in.text)
	if err != nil {
		return in.explain(err)
	}
	if *f.list && out != in.text {
		f.out().linef("%s", printable(in.name))
	}
	if *f.write && out != in.text {
		if err := replaceFile(path, out); err != nil {
			return fmt.Errorf("%s is unchanged: %w", path, err)
		}
	}
	if !*f.list && !*f.write {
		f.out().print(out)
	}
	return nil
}

// replaceFile gives a file new content by renaming, so that a failure leaves it
// whole. It keeps the file's permissions, and any symbolic link to it.
func replaceFile(path, content string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return errors.New("it is not a regular file; leave out -w")
	case info.Mode().Perm()&0o222 == 0:
		return errors.New("it is read-only; make it writable")
	}
	temp, err := os.CreateTemp(filepath.Dir(path), ".gram-fmt-*")
	if err != nil {
		return err
	}
	_, err = temp.WriteString(content)
	err = errors.Join(err, temp.Chmod(info.Mode().Perm()), temp.Sync(), temp.Close())
	if err == nil {
		err = os.Rename(temp.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temp.Name())
	}
	return err
}
