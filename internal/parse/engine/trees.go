package engine

import (
	"fmt"
	"iter"
	"slices"

	"github.com/gram/gram"
	"github.com/gram/gram/internal/parse/source"
)

// Trees implements the Trees methods of a GLR parser. p may be nil. Input with one tree
// gets it from an ordinary parse.
func (p *Parser) Trees(in source.Input, opts []gram.ParseOption) iter.Seq2[*gram.Tree, error] {
	return func(yield func(*gram.Tree, error) bool) {
		if p == nil {
			yield(nil, ErrNoParser)
			return
		}
		if option := recoveryOption(opts); option != "" {
			yield(nil, fmt.Errorf("%s: Trees stops at the first error; leave the option out, or use Parse", option))
			return
		}
		r := getRun()
		defer r.release()
		if err := r.begin(p, in, append(slices.Clip(opts), gram.Recover(gram.Stop))); err != nil {
			yield(nil, err)
			return
		}
		r.parse()
		if r.general == nil || !r.general.Ambiguous() {
			yield(r.out.finish())
			return
		}
		r.fatal, r.errs = nil, nil // each tree has its own known mistakes
		for d, depth := range r.general.Derivations() {
			if !r.CheckDepth(depth) {
				break
			}
			if !yield(r.Tree(d)) || r.fatal != nil {
				return
			}
		}
		if r.fatal != nil {
			yield(nil, r.fatal)
		}
	}
}
