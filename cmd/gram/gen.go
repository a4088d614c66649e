package main

import (
	"cmp"
	"flag"
	"go/token"
	"os"

	"github.com/gram/gram/codegen"
	"github.com/gram/gram/transform"
)

var genCommand = command{
	name: "gen", args: "GRAMMAR", least: 1, most: 1,
	summary: "write a recursive-descent parser in Go",
	help: `
Gen writes Go source with one function for each rule. The grammar must be LL(1),
or become so with -toll. Under go generate, the package is that of the directive.

Examples:
  gram gen -package json json.gram -o parser.go
  //go:generate gram gen -toll calc.gram -o parser.go`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		name := flags.String("package", cmp.Or(os.Getenv("GOPACKAGE"), "parser"), "the `name` of the package")
		toLL := flags.Bool("toll", false, toLLUsage)
		return func(args []string) error {
			if !token.IsIdentifier(*name) {
				return misusef("-package needs a Go identifier, not %q", *name)
			}
			g, err := s.load(args[0], withoutMatching)
			if err == nil && *toLL {
				g, err = transform.ToLL(g)
			}
			if err != nil {
				return err
			}
			source, err := codegen.Generate(g, codegen.Package(*name))
			s.out().print(string(source))
			return err
		}
	},
}
