package ll

import (
	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/table/conflict"
	"github.com/gram/gram/internal/table/llgen"
	"github.com/gram/gram/transform"
)

// allowTrials gives the conflicts of a table with lookahead k what their report needs
// to try a fix before it advises it.
func allowTrials(conflicts []conflict.Conflict, k int) {
	m := &conflict.LLMethod{K: k, Build: buildForTrial, ToLL: forTrial(transform.ToLL), LeftFactor: forTrial(transform.LeftFactor)}
	for i := range conflicts {
		conflicts[i].LL = m
	}
}

func buildForTrial(g *cfg.Grammar, k int) (*conflict.LLTable, error) {
	t, err := llgen.Build(g.TopDown().Trimmed(), k)
	if err != nil {
		return nil, err
	}
	predict := func(rule, terminal cfg.Sym) []cfg.ProdID {
		if c := t.Cell(rule, terminal); c != nil {
			return c.Prods
		}
		return nil
	}
	return &conflict.LLTable{BNF: t.BNF, Conflicts: t.Conflicts, Predict: predict}, nil
}

func forTrial(apply func(*gram.Grammar, ...transform.Option) (*gram.Grammar, error)) func(*cfg.Grammar) *cfg.Grammar {
	const maxSize = 1_000_000 // a tenth of the default, so that a report comes soon
	return func(g *cfg.Grammar) *cfg.Grammar {
		out, err := apply(public.Grammar(g), transform.MaxSize(maxSize))
		if err != nil {
			return nil
		}
		rep, _ := public.Open(out)
		return rep
	}
}
