package notation

// An Option changes how a grammar is read or written. The zero Option, and one
// that does not apply to the notation at hand, change nothing.
type Option struct{ apply func(*options) }

type options struct {
	onExpect func(shiftReduce, reduceReduce int)
}

func gather(opts []Option) *options {
	o := new(options)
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
