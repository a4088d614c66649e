package engine

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/repair"
)

// A softened token is a soft keyword that a batch holds as a name.
type softened struct {
	index   int
	keyword cfg.Sym
}

// takeSoft is feed for a batch that may hold soft keywords. The token before one mostly
// rules out the keyword or the name. Where it does not, the batch ends, so that the
// keyword comes first in the next, where the stack can decide.
func (r *run) takeSoft(batch []token.Token) (n int, stuck bool) {
	first := cfg.NoSym
	if len(batch) > 0 && r.lang.lexer.Fallback(batch[0].Kind) != cfg.NoSym {
		first = r.choose(batch[0].Kind)
		batch = r.queue.Batch()[:len(batch)] // looking ahead may have moved it
	}
	follow, changed := r.lang.bnf.Sets().Follow, r.softened[:0]
	for i := range batch {
		t := &batch[i]
		name := r.lang.lexer.Fallback(t.Kind)
		if name == cfg.NoSym || i > 0 && !follow[batch[i-1].Kind].Has(name) {
			continue
		}
		if i == 0 {
			name = first
		} else if follow[batch[i-1].Kind].Has(t.Kind) {
			batch = batch[:i]
			break
		}
		changed, t.Kind = append(changed, softened{i, t.Kind}), name
	}
	n, stuck = r.feed(batch)
	for _, s := range changed {
		if s.index >= n {
			batch[s.index].Kind = s.keyword
		}
	}
	r.softened = changed
	return n, stuck
}

// choose returns the terminal as which to take the next token, a soft keyword.
func (r *run) choose(keyword cfg.Sym) cfg.Sym {
	s, q := r.machine.Copy(), &r.queue
	kind, stuck := r.reader.Choose(&s, keyword, func(then *driver.Stack) cfg.Sym {
		if ahead := q.Batch(); len(ahead) > 1 {
			return ahead[1].Kind
		}
		defer q.DropCursors()
		it, _ := r.reader.Peek(&repair.Config{Stack: *then, At: q.Before(q.Count() + 1)})
		return it.Kind
	})
	if !stuck && !r.completing {
		return kind
	}
	other := keyword
	if kind == keyword {
		other = r.lang.lexer.Fallback(keyword)
	}
	if r.machine.Try(&s, other, nil) {
		r.rival = rival{q.Count() + 1, r.expectedOn(&s)}
	}
	return kind
}

// A rival is what could come before the token with a given number, had the soft keyword
// before it been taken the other way.
type rival struct {
	number   int
	expected cfg.Set
}
