package repair

import (
	"iter"
	"math"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/nesting"
	"github.com/gram/gram/internal/parse/source"
)

// Confirm is how many tokens must parse before a recovery is trusted, as in yacc and CPCT+.
const Confirm = 3

// A Change is one step of a repair.
type Change struct {
	Verb   Verb
	Insert cfg.Sym
	Late   bool    // it inserts at the start of the next token's line, not at the end of this one
	End    int     // where a Cut or a Requote ends the token
	Quotes *Quotes // of a Requote
}

// A Verb is a kind of [Change].
type Verb uint8

// The verbs.
const (
	Keep   Verb = iota
	Insert      // a terminal
	Delete
	Cut     // keep only the start of the token, and read the rest again
	Requote // replace the text up to End with a token to insert, or with none
)

// A Repair is some changes to the input, from the token with a given number on.
type Repair struct {
	From    int
	Changes []Change
	OwnLine bool // it inserts a closer that the indentation wants on a line of its own
}

// A Problem is a parser that cannot take the next token, and all that a search may use.
type Problem struct {
	*Reader
	Pairs               *nesting.Pairs
	Insertion, Deletion []int     // costs, by terminal
	Order               []cfg.Sym // in which to try insertions, which breaks ties
	Meant               int       // how many of those the token found may be mistyped for
	Respelled           cfg.Sym   // the keyword that the token before may be mistyped for, or cfg.NoSym
	Completing          bool      // the input is only the start of a sentence
	Budget              int       // in steps, for each stage
	Tick                func() bool

	// Oldest is the number of the first token that may still be changed, and StackBefore
	// returns the stack before any from there on.
	Oldest      int
	StackBefore func(number int) driver.Stack
}

// A search is the work on one problem.
type search struct {
	*Problem
	number int // of the token found
	here   source.Cursor
	trial  candidate // storage for one that may fail
	left   int       // steps, in this stage
	spent  int64     // in those before
}

// Solve returns the best repair, or nil, and the steps that it took.
//
// A repair at or after the error stands unless another parses further. But a tie goes to
// one that is cheaper, or that the layout of the text speaks for.
func (p *Problem) Solve() (*Repair, int64) {
	s := &search{Problem: p, number: p.Queue.Count(), left: p.Budget}
	placed, others := s.inMode()
	placed = append(s.inToken(), placed...)
	s.here = p.Queue.Before(s.number)
	placed = append(placed, s.byIndentation()...)
	others = slices.Concat(others, s.nearby(), s.inBracket())
	most := math.MaxInt
	if slices.ContainsFunc(slices.Concat(placed, others), s.lasts) {
		most = 3 // a dearer repair is no match for those, and takes long to find
	}
	s.nextStage()
	all := slices.Concat(placed, others)
	if forward := s.forward(most); forward != nil {
		costing := func(some []*candidate, least, most int) []*candidate {
			return slices.DeleteFunc(slices.Clone(some), func(c *candidate) bool { return c.cost < least || c.cost > most })
		}
		cost := forward.cost
		all = slices.Concat(costing(placed, 0, cost+1), costing(others, 0, cost-1), []*candidate{forward}, costing(others, cost, cost+1))
	}
	var best *Repair
	if len(all) > 0 {
		best = &s.race(all).Repair
	}
	s.nextStage()
	return best, s.spent
}

// nextStage starts on a new budget.
func (s *search) nextStage() {
	s.spent += int64(s.Budget - s.left)
	s.left = s.Budget
}

func (s *search) goesOn() bool { return s.left > 0 && s.Tick() }

// read is Reader.Read, at the cost of some of the budget.
func (s *search) read(c *Config) (source.Item, bool) {
	s.Machine.Work = 1 + c.Stack.Own()/8
	it, ok := s.Read(c)
	s.left -= s.Machine.Work
	return it, ok
}

// insert makes c, in its own storage, what from becomes by an insertion.
func (s *search) insert(c, from *Config, change Change) bool {
	s.Machine.Work = 1 + from.Stack.Own()/8
	c.Stack.Set(&from.Stack)
	ok := s.Machine.Try(&c.Stack, change.Insert, nil)
	s.left -= s.Machine.Work
	c.At = from.At
	if ok && change.Late {
		c.At, ok = s.Queue.PassLineEnd(c.At)
	}
	if ok {
		c.At, ok = s.Queue.Insert(c.At, change.Insert)
	}
	return ok
}

// insertions yields each insertion that from allows, once it has made c the result.
func (s *search) insertions(c, from *Config) iter.Seq[Change] {
	return func(yield func(Change) bool) {
		for _, late := range [...]bool{false, true} {
			if late {
				if _, differs := s.Queue.PassLineEnd(from.At); !differs {
					return
				}
			}
			for _, t := range s.Order {
				if change := (Change{Verb: Insert, Insert: t, Late: late}); s.insert(c, from, change) && !yield(change) {
					return
				}
			}
		}
	}
}

// delete returns the next token of c and the cursor that is left without it, if it can go.
func (s *search) delete(c *Config) (source.Item, source.Cursor, bool) {
	it, after := s.Peek(c)
	if it.Final() {
		return it, after, false
	}
	after, ok := s.Queue.Delete(c.At, it.Token, after)
	return it, after, ok
}
