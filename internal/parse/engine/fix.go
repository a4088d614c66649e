package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/lex/token"
	"github.com/gram/gram/internal/parse/message"
	"github.com/gram/gram/internal/parse/repair"
)

// ask returns the fix of the caller's handler for e, or nil if it declines. A fix must let
// the parser take a real token or end, so a handler cannot make it loop.
func (r *run) ask(e *gram.SyntaxError) *repair.Repair {
	fix, b, q := r.settings.Handler(e), r.lang.bnf, &r.queue
	here := q.Before(q.Count())
	c := repair.Config{Stack: r.machine.Copy(), At: here}
	var insertions, deletions []repair.Change
	for _, symbol := range fix.Insert {
		t, ok := public.Find(b.Symbols[:b.Terminals], symbol)
		if !ok || t <= cfg.Error {
			r.Abort(fmt.Errorf("gram.OnError: cannot insert %q, which is not a terminal of this grammar; take it from its Lookup method", symbol.Name()))
			return nil
		}
		if !r.machine.Try(&c.Stack, t, nil) {
			return nil
		}
		late := false
		if len(insertions) == 0 && !r.lang.pairs.Closes(t) {
			c.At, late = q.PassLineEnd(c.At)
		}
		c.At, _ = q.Insert(c.At, t)
		insertions = append(insertions, repair.Change{Verb: repair.Insert, Insert: t, Late: late})
	}
	deletesFirst := !q.State(c.At).SameModes(q.State(here)) // or the token found would be read otherwise
	if deletesFirst && fix.Delete > 0 {
		c.At = here
	}
	for len(deletions) < fix.Delete && r.mayDiscard(len(deletions)) {
		it, after := r.reader.Peek(&c)
		if it.Final() {
			break
		}
		c.At, _ = q.Delete(c.At, it.Token, after)
		deletions = append(deletions, repair.Change{Verb: repair.Delete})
	}
	// Deleting is progress in itself, so the next token may be a new error.
	if len(deletions) == 0 && !r.reader.Reads(&c, 1) {
		return nil
	}
	if deletesFirst {
		return &repair.Repair{From: q.Count(), Changes: append(deletions, insertions...)}
	}
	return &repair.Repair{From: q.Count(), Changes: append(insertions, deletions...)}
}

// search returns the best repair for the next token, or nil. hint is what the message for
// it suggests.
func (r *run) search(hint message.Hint) *repair.Repair {
	const dearest = 1 << 10 // so that sums cannot overflow
	b := r.lang.bnf
	p := repair.Problem{
		Reader: &r.reader, Pairs: r.lang.pairs, Respelled: cfg.NoSym, Completing: r.completing,
		Insertion: slices.Repeat([]int{1}, b.Terminals), Deletion: slices.Repeat([]int{1}, b.Terminals),
		Budget: r.allowance(), Tick: r.Tick, Oldest: r.oldest(), StackBefore: r.stackBefore,
	}
	for _, cost := range r.settings.Costs {
		for _, name := range cost.Terminals {
			t, _ := b.Lookup(name)
			p.Insertion[t], p.Deletion[t] = min(cost.Insert, dearest), min(cost.Delete, dearest)
		}
	}
	if hint.Earlier {
		p.Respelled = hint.Insert
	}
	p.Order, p.Meant = r.lang.words().Likeliest(r.in.Text(r.peek(0).Token))
	fix, steps := p.Solve()
	r.repaired += steps
	return fix
}

// allowance returns the steps that the next repair may take. All the repairs of a
// parse share a few budgets and some more steps for each token, so that a flood of
// hard errors takes little longer than a few. Half is always kept for later errors.
func (r *run) allowance() int {
	const budgets, perToken = 8, 100
	each := min(int64(r.settings.RepairBudget), math.MaxInt64/(2*budgets))
	left := budgets*each + perToken*int64(r.queue.Count()) - r.repaired
	return int(max(min(each, left/2), 1))
}

// reword makes the message of e, which may end in hint, agree with its repair. opener is
// that of the pair which the repair mends, if it is of a kind.
func (r *run) reword(e *gram.SyntaxError, hint message.Hint, opener token.Lexeme, fix *repair.Repair) {
	msg := strings.TrimSuffix(e.Msg, hint.Text)
	inserts := func(t cfg.Sym) bool {
		return slices.ContainsFunc(e.Repair, func(edit gram.Edit) bool { return edit.Insert && edit.Kind == public.Symbol(r.lang.bnf.Symbols[t]) })
	}
	switch v, closer := r.lang.words(), r.lang.pairs.Closer(opener.Kind); {
	case fix.Changes[0].Verb == repair.Requote:
		e.Msg = msg + r.blameQuote(e, fix.Changes[0].Quotes, opener)
	case hint.Text != "" && !r.lang.pairs.Closes(hint.Insert) && inserts(hint.Insert):
	case closer == cfg.NoSym:
		e.Msg = msg
	case inserts(closer):
		e.Msg = msg + v.Unclosed(opener, closer).Text
	default:
		e.Msg = msg + v.Surplus(opener)
	}
}

// blameQuote returns the end of a message for a wrong quote in str, which is of the kind
// NoSym if there is no string without it.
func (r *run) blameQuote(e *gram.SyntaxError, q *repair.Quotes, str token.Lexeme) string {
	switch v := r.lang.words(); {
	case q.Fault == repair.Surplus:
		return v.SurplusQuote(r.in.PositionAt(q.Splices[0].Start))
	case q.Fault == repair.WrongKind:
		return "; a string is written between " + q.Splices[0].Text + " and " + q.Splices[1].Text
	case str.Kind == cfg.NoSym, str.Start == e.Found.Pos.Offset && q.Fault == repair.NoCloser && e.Found.Kind == gram.Symbol{}:
		return "" // the lexer has said so
	case q.Fault == repair.NoOpener:
		return v.MissingQuote("opening", str)
	default:
		return v.MissingQuote("closing", str)
	}
}
