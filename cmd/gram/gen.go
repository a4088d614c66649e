package main

import (
	"cmp"
	"flag"
	"go/token"
	"os"
	"path/filepath"
	"strings"

	"github.com/gram/gram/codegen"
	"github.com/gram/gram/transform"
)

var genCommand = command{
	name: "gen", args: "GRAMMAR", least: 1, most: 1,
	summary: "write a parser, a typed syntax tree or a highlighting file",
	help: `
Gen writes one of these, as -as says:

  parser    a recursive-descent parser in Go, with one function for each rule.
            The grammar must be LL(1), or become so with -toll.
  ast       Go types for the syntax tree of any grammar, with Decode and Walk.
  textmate  a TextMate grammar, by which editors and code hosts colour the
            language's keywords, strings, numbers and comments.

Under go generate, the package is that of the directive.

Examples:
  gram gen -package json json.gram -o parser.go
  //go:generate gram gen -toll calc.gram -o parser.go
  //go:generate gram gen -as ast lua.gram -o ast.go
  gram gen -as textmate lua.gram -o lua.tmLanguage.json`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		as := choiceFlag(flags, "as", "parser", "`what` to write", "parser", "ast", "textmate")
		pkg := flags.String("package", os.Getenv("GOPACKAGE"), "the `name` of the package, if not the value of -as")
		language := flags.String("language", "", "for textmate, the language's `name` and file extension, if not the name of GRAMMAR")
		toLL := flags.Bool("toll", false, toLLUsage)
		return func(args []string) error {
			name := cmp.Or(*pkg, *as)
			if !token.IsIdentifier(name) {
				return misusef("-package needs a Go identifier, not %q", name)
			}
			g, err := s.load(args[0], withoutMatching)
			if err == nil && *toLL {
				g, err = transform.ToLL(g)
			}
			if err != nil {
				return err
			}
			var source []byte
			switch *as {
			case "ast":
				source, err = codegen.AST(g, codegen.Package(name))
			case "textmate":
				stem, _, _ := strings.Cut(filepath.Base(args[0]), ".")
				if *language == "" && args[0] == "-" {
					return misusef("a grammar from standard input has no name; give -language")
				}
				source, err = codegen.TextMate(g, cmp.Or(*language, stem))
			default:
				source, err = codegen.Generate(g, codegen.Package(name))
			}
			s.out().print(string(source))
			return err
		}
	},
}
