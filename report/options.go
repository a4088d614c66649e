package report

import (
	"github.com/gram/gram/ll"
	"github.com/gram/gram/lr"
)

// An Option changes a report. The zero Option, and one that does not apply to the
// report at hand, change nothing.
type Option struct{ apply func(*options) }

type options struct {
	title    string
	lr       *lr.Table
	ll       *ll.Table
	kernels  bool
	progress func(done, total int)
}

func gather(opts []Option) options {
	var o options
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&o)
		}
	}
	return o
}

// Title sets the title of an [HTML] page. The default is the start rule's name.
func Title(title string) Option { return Option{func(o *options) { o.title = title }} }

// ForLR makes [HTML] show the conflicts and states of t, which must be a table of
// the same grammar. The default is the table that lr.NewTable gives.
func ForLR(t *lr.Table) Option { return Option{func(o *options) { o.lr, o.ll = t, nil }} }

// ForLL makes [HTML] show the conflicts and cells of t, in place of an LR table's.
func ForLL(t *ll.Table) Option { return Option{func(o *options) { o.lr, o.ll = nil, t }} }

// Kernels makes [ItemSets] and [AutomatonDOT] leave out the items that closure adds.
func Kernels() Option { return Option{func(o *options) { o.kernels = true }} }

// Progress makes [HTML] call fn after each search for the example of a conflict.
func Progress(fn func(done, total int)) Option {
	return Option{func(o *options) { o.progress = fn }}
}

func (o options) items(t *lr.Table, state int) []lr.Item {
	if o.kernels {
		return t.Kernel(state)
	}
	return t.Items(state)
}
