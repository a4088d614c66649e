// Package repair finds the edits that let a parse go on after a syntax error.
//
// Its candidates come from CPCT+, at and after the error, and from single mistakes before
// it: in the last few tokens, in a quote, or in a bracket, where the indentation helps.
// They then race, each reading on from its own state of the parser and of the lexer.
package repair

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/driver"
	"github.com/gram/gram/internal/parse/source"
)

// A Config is a configuration of a parser on trial: its stack and the rest of its input.
type Config struct {
	Stack driver.Stack
	At    source.Cursor
}

// Clone returns a copy of c.
func (c *Config) Clone() Config { return Config{c.Stack.Clone(), c.At} }

// A Reader runs a parser on trial.
type Reader struct {
	Machine *driver.Machine
	Queue   *source.Queue

	// Fallback returns the name that a soft keyword may be, if the driver needs to be told.
	Fallback func(cfg.Sym) cfg.Sym

	Prefix bool // a sentence may end at any token that cannot continue it

	asking  *driver.Stack
	accepts func(cfg.Sym) bool // on asking; bound once
	spare   driver.Stack
}

// Peek returns the item that comes next in c, and the cursor after it.
func (r *Reader) Peek(c *Config) (source.Item, source.Cursor) {
	if r.accepts == nil {
		r.accepts = func(t cfg.Sym) bool { return r.Machine.Fits(r.asking, t) }
	}
	r.asking = &c.Stack
	return r.Queue.Next(c.At, r.accepts)
}

// Read takes the next token, and returns it as it was taken. If it cannot be, c is left
// in no useful state.
func (r *Reader) Read(c *Config) (source.Item, bool) {
	it, after := r.Peek(c)
	it.Kind = r.Kind(&c.Stack, it.Kind, after)
	if r.Prefix && r.endsAt(&c.Stack, it) {
		it.Kind, it.Err = cfg.End, nil
	}
	c.At = after
	return it, it.Kind != cfg.Error && r.Machine.Try(&c.Stack, it.Kind, nil)
}

// endsAt reports whether the sentence is whole on s, and ends at the next item.
func (r *Reader) endsAt(s *driver.Stack, next source.Item) bool {
	fits := func(t cfg.Sym) bool { return t != cfg.Error && t != cfg.NoSym && r.Machine.Fits(s, t) }
	stops := next.Kind == cfg.End || r.Prefix && !next.Fatal && !fits(next.Kind) && !fits(r.Fallback(next.Kind))
	return stops && fits(cfg.End)
}

// Reads reports whether a copy of c takes n tokens, or all the input.
func (r *Reader) Reads(c *Config, n int) bool {
	trial := c.Clone()
	for range n {
		if it, ok := r.Read(&trial); !ok || it.Kind == cfg.End {
			return ok
		}
	}
	return true
}

// Kind returns the terminal as which a parser with the stack s takes a token that ends at
// a cursor.
func (r *Reader) Kind(s *driver.Stack, kind cfg.Sym, after source.Cursor) cfg.Sym {
	if r.Fallback(kind) == cfg.NoSym {
		return kind
	}
	kind, _ = r.Choose(s, kind, func(then *driver.Stack) cfg.Sym {
		it, _ := r.Peek(&Config{*then, after})
		return it.Kind
	})
	return kind
}

// Choose decides a soft keyword. Where it fits as a name too, it is the keyword unless
// only the name lets the next token follow. next returns that token, given the stack
// before it. stuck says that both fit and neither does let it.
func (r *Reader) Choose(s *driver.Stack, keyword cfg.Sym, next func(*driver.Stack) cfg.Sym) (kind cfg.Sym, stuck bool) {
	name := r.Fallback(keyword)
	goesOn := func(t cfg.Sym) (fits, on bool) {
		r.spare.Set(s)
		if !r.Machine.Try(&r.spare, t, nil) {
			return false, false
		}
		t = next(&r.spare)
		return true, t != cfg.Error && r.Machine.Fits(&r.spare, t) || r.Fallback(t) != cfg.NoSym && r.Machine.Fits(&r.spare, r.Fallback(t))
	}
	if !r.Machine.Fits(s, name) {
		return keyword, false
	}
	fits, on := goesOn(keyword)
	if on {
		return keyword, false
	}
	if !fits {
		return name, false
	}
	if _, on := goesOn(name); on {
		return name, false
	}
	return keyword, true
}
