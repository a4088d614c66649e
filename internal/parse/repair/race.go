package repair

import (
	"math"
	"slices"

	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/parse/source"
)

// A candidate is a repair, and the parser after it and some more tokens.
type candidate struct {
	Repair
	Config
	cost     int
	progress int // how many tokens it has passed, from the error on
}

// lasts reports whether the parse goes on for a while after a repair.
func (s *search) lasts(c *candidate) bool {
	const while = 24
	trial := c.Clone()
	for range while {
		it, ok := s.read(&trial)
		switch {
		case it.Err != nil, it.Final() && (ok || s.Completing):
			return true
		case !ok:
			return false
		}
	}
	return true
}

// A racer is a candidate that has not yet dropped out.
type racer struct {
	Config
	rank, progress int
	hash           uint64
}

// race returns the first of the candidates that parse furthest. That is counted in
// tokens, or one that opens a string would win by swallowing the text.
//
// They run side by side, on a budget of their own. One drops out when it fails or comes
// level with a better one, so the race is mostly over in a few tokens.
func (s *search) race(all []*candidate) *candidate {
	const longest = 1 << 15 // in tokens, as each may take a cursor
	defer func(left int) {
		s.nextStage()
		s.left = left
	}(s.left)
	s.left = s.Budget

	racers := make([]*racer, len(all))
	for i, c := range all {
		racers[i] = &racer{c.Clone(), i, c.progress, s.Machine.Fingerprint(&c.Stack)}
		for _, change := range c.Changes {
			if s.Prefix && change.Verb == Delete {
				racers[i].progress-- // or it would pay to eat into what follows the sentence
			}
		}
	}
	best := &racer{progress: math.MinInt}
	retire := func(r *racer) {
		if r.progress > best.progress || r.progress == best.progress && r.rank < best.rank {
			best = r
		}
	}
	for round := 0; round < longest && s.goesOn(); round++ {
		racers = s.dropLevel(racers)
		if len(racers) == 0 || len(racers) == 1 && racers[0].progress > best.progress {
			break
		}
		last := s.Queue.Offset(slices.MinFunc(racers, func(a, b *racer) int { return s.Queue.Offset(a.At) - s.Queue.Offset(b.At) }).At)
		racers = slices.DeleteFunc(racers, func(r *racer) bool {
			if s.Queue.Offset(r.At) > last || s.advance(r) {
				return false
			}
			retire(r)
			return true
		})
	}
	if len(racers) > 0 { // none of these has failed, so the first is as good as any
		racers[0].progress = slices.MaxFunc(racers, func(a, b *racer) int { return a.progress - b.progress }).progress
		retire(racers[0])
	}
	return all[best.rank]
}

// advance gives r a token, and reports whether it can go on.
func (s *search) advance(r *racer) bool {
	it, ok := s.read(&r.Config)
	if ok && it.Kind == cfg.End && s.Prefix {
		r.progress++ // the longer sentence is the better
	} else if ok && it.Kind == cfg.End || it.Kind == cfg.End && s.Completing && s.Queue.Stateful() {
		r.progress = math.MaxInt
	}
	if !ok || it.Final() {
		return false
	}
	r.progress, r.hash = r.progress+1, s.Machine.Fingerprint(&r.Stack)
	return true
}

// dropLevel removes the racers that are in the same configuration as a better one.
func (s *search) dropLevel(racers []*racer) []*racer {
	type key struct {
		hash uint64
		at   source.Cursor
	}
	level := make(map[key]bool, 8)
	return slices.DeleteFunc(racers, func(r *racer) bool {
		tied := level[key{r.hash, r.At}]
		level[key{r.hash, r.At}] = true
		return tied
	})
}
