package notation

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/lr"
)

// An Option changes how a grammar is read or written. The zero Option, and one
// that does not apply to the notation at hand, change nothing.
type Option struct{ apply func(*options) }

type options struct {
	onExpect func(shiftReduce, reduceReduce int)
	onLRType func(lr.Method)
	matches  map[string]cfg.MatchFunc
	start    string
	dialect  Dialect

	ignorePredicates bool
}

func gather(opts []Option) *options {
	o := &options{matches: map[string]cfg.MatchFunc{}}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(o)
		}
	}
	return o
}

// OnExpect makes [ParseYacc] call fn with the numbers given by %expect and
// %expect-rr, if the file has either. They suit lr.AllowConflicts.
func OnExpect(fn func(shiftReduce, reduceReduce int)) Option {
	return Option{func(o *options) { o.onExpect = fn }}
}

// OnLRType makes [ParseYacc] call fn with the method that %define lr.type asks
// for, if the file has that.
func OnLRType(fn func(lr.Method)) Option { return Option{func(o *options) { o.onLRType = fn }} }

// Match supplies the function of the tokens that a .gram file gives the option
// match(name); see lexer.Match. The empty name stands for every name that is
// not supplied otherwise.
func Match(name string, fn func(opener, rest string) (n int, ok bool)) Option {
	return Option{func(o *options) { o.matches[name] = fn }}
}

// Start makes the named rule the only start rule, whatever the file says or implies.
func Start(rule string) Option { return Option{func(o *options) { o.start = rule }} }

// As makes [ReadFile] and [Read] take the file to be in the given dialect,
// whatever its name.
func As(d Dialect) Option { return Option{func(o *options) { o.dialect = d }} }
