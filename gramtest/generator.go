package gramtest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/transform"
)

// A Sentence is an input that a grammar derives.
type Sentence struct {
	// Symbols holds the terminals, without the end of input.
	Symbols []gram.Symbol

	// Text is input that the grammar's lexer reads as Symbols. A terminal with no
	// pattern, which only the caller's scanner can supply, stands as its name.
	Text string
}

// A Generator makes sentences of a grammar. The same grammar and options give the
// same sentences on every machine. It is not safe for concurrent use.
//
// The sentences obey the precedence levels, so a non-associative operator is never
// chained, unless writing the levels out as rules passes a limit of package
// transform. They use no alternative that has gram.Error or is a known mistake.
// Greedy, and conflicts that a parser is allowed to resolve, are not considered.
type Generator struct {
	*deriver
	writer *scan.Writer
	length int
}

// An Option changes a [Generator], [Unambiguous] or [SameLanguage]. The zero Option,
// and one that does not apply, change nothing.
type Option struct{ apply func(*config) }

type config struct {
	seed      uint64
	length    int
	from      string
	spellings []spelling
}

type spelling struct {
	terminal string
	texts    []string
}

// Seed chooses the sequence of sentences. The default is 0.
func Seed(seed uint64) Option { return Option{func(c *config) { c.seed = seed }} }

// Length keeps sentences to n tokens, except where the grammar has none so short.
// The default is 20, and the most is 1,000,000.
func Length(n int) Option { return Option{func(c *config) { c.length = n }} }

// From derives the sentences from another of the grammar's start rules.
func From(rule string) Option { return Option{func(c *config) { c.from = rule }} }

// Spell writes a terminal as one of the given texts, rather than as a random match
// of its pattern.
func Spell(terminal string, texts ...string) Option {
	s := spelling{terminal, slices.Clone(texts)}
	return Option{func(c *config) { c.spellings = append(c.spellings, s) }}
}

func configure(opts []Option) config {
	c := config{length: 20}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&c)
		}
	}
	return c
}

// NewGenerator returns a generator for g or, if g is the result of a transform,
// for the grammar as it was written.
func NewGenerator(g *gram.Grammar, opts ...Option) (*Generator, error) {
	c := configure(opts)
	if c.length < 0 || c.length > maxLength {
		return nil, fmt.Errorf("gramtest.Length needs a number from 0 to %d, not %d", maxLength, c.length)
	}
	rep, err := public.Open(g)
	if err != nil {
		return nil, fmt.Errorf("gramtest: %w", err)
	}
	rep = rep.Written()
	given, err := c.given(rep)
	if err != nil {
		return nil, err
	}
	start := slices.IndexFunc(rep.Starts, func(x cfg.Sym) bool { return c.from == "" || rep.Symbols[x].Name == c.from })
	if start < 0 {
		return nil, fmt.Errorf("gramtest.From: %q is not a start rule; declare it with Builder.Start", c.from)
	}
	lexer, err := scan.Compile(rep)
	if err != nil {
		return nil, err
	}
	if expanded, err := transform.ExpandPrecedence(public.Grammar(rep)); err == nil {
		rep, _ = public.Open(expanded)
	}
	r := rand.New(rand.NewPCG(c.seed, 0))
	d, err := newDeriver(rep.TopDown(), rep.Starts[start], r)
	if err != nil {
		return nil, err
	}
	return &Generator{d, lexer.NewWriter(r, given), c.length}, nil
}

// start returns the option that parses from the rule that [From] names.
func (c config) start() gram.ParseOption {
	if c.from == "" {
		return gram.ParseOption{}
	}
	return gram.From(c.from)
}

// given returns the spellings by terminal.
func (c config) given(g *cfg.Grammar) (map[cfg.Sym][]string, error) {
	given := map[cfg.Sym][]string{}
	for _, s := range c.spellings {
		t, ok := g.Lookup(s.terminal)
		if !ok || !g.IsTerminal(t) {
			return nil, fmt.Errorf("gramtest.Spell: the grammar has no terminal named %q", s.terminal)
		}
		given[t] = append(given[t], s.texts...)
	}
	return given, nil
}

var errNoGenerator = errors.New("gramtest: the generator is nil or was never built; get one from NewGenerator and check its error")

// Next returns a random sentence. It fails if the lexer can read none of many that
// it tries, as when two names must stand side by side and nothing is skipped.
func (g *Generator) Next() (Sentence, error) {
	if g == nil || g.deriver == nil {
		return Sentence{}, errNoGenerator
	}
	s, _, err := g.sentence(nil, nil)
	if err != nil {
		return s, fmt.Errorf("gramtest: %w", err)
	}
	return s, nil
}

// Cover returns sentences whose derivations together use every production that the
// start rule can reach, and take each way at each operator. The error lists the
// productions for which no text was found, and the sentences then cover the rest.
func (g *Generator) Cover() ([]Sentence, error) {
	if g == nil || g.deriver == nil {
		return nil, errNoGenerator
	}
	var all []Sentence
	var errs []error
	covered, seen := make([]bool, len(g.bnf.Prods)), map[string]bool{}
	for id, p := range g.bnf.Prods {
		if covered[id] || !g.reaches(p.Rule) {
			continue
		}
		s, used, err := g.sentence(g.pathTo(cfg.ProdID(id)), covered)
		if err != nil {
			errs = append(errs, fmt.Errorf("gramtest: %s: no sentence for %s: %w", p.Alt.Written().Origin, g.bnf.FormatProd(p), err))
			continue
		}
		for _, id := range used {
			covered[id] = true
		}
		if !seen[s.Text] {
			all, seen[s.Text] = append(all, s), true
		}
	}
	return all, errors.Join(errs...)
}

// sentence derives sentences, shorter and shorter, until one can be written.
func (g *Generator) sentence(path []place, covered []bool) (s Sentence, used []cfg.ProdID, err error) {
	const tries = 64
	var terminals []cfg.Sym
	var stuck int
	for try := range tries {
		length := g.length
		if try > 0 {
			length = max(length>>try, min(length, 12-try%12))
		}
		if terminals, used, err = g.derive(length, path, covered); err != nil {
			return s, nil, err
		}
		if s.Text, stuck = g.writer.Write(terminals); stuck < 0 {
			s.Symbols = public.Symbols(g.bnf.Symbols, terminals)
			return s, used, nil
		}
		covered = nil // what is yet to be covered may be the obstacle
	}
	near := g.bnf.FormatSyms(terminals[max(stuck-1, 0):min(stuck+1, len(terminals))])
	return s, nil, fmt.Errorf("found no text that lexes as %s; skip something that can keep tokens apart, or give a text with gramtest.Spell", near)
}
