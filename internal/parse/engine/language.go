package engine

import (
	"fmt"
	"slices"
	"sync"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/api/settings"
	"github.com/gram/gram/internal/base/limit"
	"github.com/gram/gram/internal/base/text"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/scan"
	"github.com/gram/gram/internal/parse/message"
	"github.com/gram/gram/internal/parse/nesting"
)

// The defaults of the limits.
const (
	defaultMaxErrors    = 100
	defaultMaxDepth     = 1_000_000
	defaultRepairBudget = 1_000_000
)

// A Language is what all the parses of one parser share. It is immutable.
type Language struct {
	bnf      *cfg.BNF
	lexer    *scan.Program
	pairs    *nesting.Pairs
	mistakes bool // some alternative is a known mistake
	recovery settings.Recovery

	// These are needed only after an error.
	shortest func() cfg.Shortest
	words    func() *message.Vocabulary
}

// NewLanguage prepares to parse by the productions of b, which has no useless
// ones.
func NewLanguage(b *cfg.BNF) (*Language, error) {
	lexer, err := scan.Compile(b.Grammar)
	if err != nil {
		return nil, err
	}
	l := &Language{bnf: b, lexer: lexer, pairs: nesting.NewPairs(b.Written()), recovery: settings.Stop}
	l.shortest = sync.OnceValue(b.Shortest)
	l.words = sync.OnceValue(func() *message.Vocabulary { return message.NewVocabulary(b.Written()) })
	l.mistakes = slices.ContainsFunc(b.Written().Alts, func(a *cfg.Alt) bool { return a.Mistake != "" })
	if l.mistakes || !b.Sync.Empty() || b.Uses(cfg.Error) {
		l.recovery = settings.Panic
	}
	return l, l.checkEmptyTrees()
}

// Fallback returns the token that the soft keyword t may also be, or cfg.NoSym.
func (l *Language) Fallback(t cfg.Sym) cfg.Sym { return l.lexer.Fallback(t) }

// checkEmptyTrees refuses a grammar in which the tree of the empty string is
// huge, as it is when each of many rules is two of the next.
func (l *Language) checkEmptyTrees() error {
	const most = 1 << 20
	sizes, shortest := make([]int, len(l.bnf.Symbols)), l.shortest()
	var size func(cfg.Sym) int
	size = func(x cfg.Sym) int {
		if sizes[x] == 0 {
			sizes[x] = 1
			for _, y := range l.bnf.Prods[shortest.Prod[x]].Body {
				sizes[x] = min(sizes[x]+size(y), most+1)
			}
		}
		return sizes[x]
	}
	for _, s := range l.bnf.Symbols {
		if shortest.Length[s.ID] == 0 && size(s.ID) > most {
			err := limit.Exceeded(most, "nodes in the tree of an empty "+s.Name, "use fewer rules that match nothing")
			return fmt.Errorf("%s: %w", s.Origin, err)
		}
	}
	return nil
}

// configure applies opts to s, which is zero, and fills in the defaults. It
// returns the index of the start rule.
func (l *Language) configure(s *public.Settings, opts []gram.ParseOption) (start int, err error) {
	s.MaxErrors, s.MaxDepth, s.RepairBudget, s.Recovery = defaultMaxErrors, defaultMaxDepth, defaultRepairBudget, l.recovery
	for _, opt := range opts {
		if apply := opaque.Get(opt); apply != nil {
			apply(s)
		}
	}
	if s.Err != nil {
		return 0, s.Err
	}
	for _, cost := range s.Costs {
		for _, name := range cost.Terminals {
			if t, ok := l.bnf.Lookup(name); !ok || !l.bnf.IsTerminal(t) {
				return 0, fmt.Errorf("gram.RepairCost: the grammar has no terminal named %q", name)
			}
		}
	}
	if s.From == "" {
		return 0, nil
	}
	return l.findStart(s.From)
}

func (l *Language) findStart(name string) (int, error) {
	var names []string
	for i, rule := range l.bnf.Starts {
		if l.bnf.Symbols[rule].Name == name {
			return i, nil
		}
		names = append(names, l.bnf.Symbols[rule].Name)
	}
	return 0, fmt.Errorf("gram.From: %q is not a start rule; choose %s, or declare it with Builder.Start", name, text.List(names, "or"))
}
