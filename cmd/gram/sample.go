package main

import (
	"flag"

	"github.com/gram/gram/gramtest"
)

var sampleCommand = command{
	name: "sample", args: "GRAMMAR", least: 1, most: 1,
	summary: "print random sentences of a grammar",
	help: `
Sample prints sentences, each followed by a newline. The same seed gives the same
sentences. If the grammar has terminals with no pattern, as a yacc file does, it
prints the names of terminals, which gram parse reads back.

Examples:
  gram sample calc.gram
  gram sample -n 100 -seed 7 -length 50 json.gram
  gram sample -cover parser.y`,
	setup: func(s *session, flags *flag.FlagSet) func([]string) error {
		return sampler{
			session: s,
			n:       flags.Uint("n", 10, "how many `sentences`"),
			length:  flags.Uint("length", 20, "the most `tokens` in a sentence, where the grammar allows"),
			seed:    flags.Uint64("seed", 0, "the `seed` of the random choices"),
			cover:   flags.Bool("cover", false, "in place of -n, print enough sentences to use every production"),
			names:   flags.Bool("tokens", false, "print the names of terminals, even if all have patterns"),
		}.run
	},
}

type sampler struct {
	*session
	n, length    *uint
	seed         *uint64
	cover, names *bool
}

func (s sampler) run(args []string) error {
	g, err := s.load(args[0])
	if err != nil {
		return err
	}
	s.doing("making sentences")
	generator, err := gramtest.NewGenerator(g, gramtest.Seed(*s.seed), gramtest.Length(int(*s.length)))
	if err != nil {
		return err
	}
	*s.names = *s.names || needsScanner(g)
	if *s.cover {
		sentences, err := generator.Cover()
		for _, sentence := range sentences {
			s.print(sentence)
		}
		return err
	}
	for n := *s.n; n > 0 && s.stdout.err == nil; n-- {
		sentence, err := generator.Next()
		if err != nil {
			return err
		}
		s.print(sentence)
	}
	return nil
}

func (s sampler) print(sentence gramtest.Sentence) {
	switch out := s.out(); {
	case *s.names:
		out.linef("%s", spell(sentence.Symbols))
	case out.terminal:
		out.linef("%s", printable(sentence.Text))
	default:
		out.linef("%s", sentence.Text)
	}
}
