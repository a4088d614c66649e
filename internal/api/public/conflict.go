package public

import (
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/table/conflict"
)

// Conflicts returns the public forms of the conflicts of one table.
func Conflicts(cs []conflict.Conflict) []gram.Conflict {
	if len(cs) == 0 {
		return nil
	}
	cs = slices.Clone(cs)
	conflict.Share(cs)
	all := make([]gram.Conflict, len(cs))
	for i, c := range cs {
		all[i] = opaque.Wrap[gram.Conflict](&cs[i])
		all[i].Kind = gram.ConflictKind(c.Kind)
		all[i].Lookahead = Symbols(c.BNF.Symbols, c.Lookahead)
		all[i].Productions = make([]gram.Production, len(c.Prods))
		for j, p := range c.Prods {
			all[i].Productions[j] = Production(c.BNF, p)
		}
	}
	return all
}
