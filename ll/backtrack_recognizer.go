package ll

import "github.com/gram/gram/internal/grammar/cfg"

// A recognizer says exactly which terminals can follow the tokens matched so far. The
// search itself cannot: when it first gets to a token, other paths to it are still
// untried. So the recognizer follows all paths abreast, on a stack that they share
// (Scott and Johnstone's GLL, 2010), and builds nothing. It works only when asked,
// which is at a soft keyword, a contextual token or an error.
type recognizer struct {
	*descent
	read    int      // how many tokens it has taken
	threads []thread // as they stood after the last of them
}

// A thread is a place in a production, and what to return to at its end.
type thread struct {
	dot
	frame *sharedFrame // nil in the start rule
}

// A sharedFrame stands for all the calls of one rule at one token.
type sharedFrame struct {
	callers  []thread
	returned bool
}

// takes reports whether t can come next.
func (s *recognizer) takes(t cfg.Sym) bool {
	for ; s.read < len(s.tokens); s.read++ {
		s.threads = s.over(s.tokens[s.read].Kind)
	}
	return t != cfg.Error && len(s.over(t)) > 0
}

// over returns the threads that there would be after t.
func (s *recognizer) over(t cfg.Sym) (after []thread) {
	work := append([]thread(nil), s.threads...)
	predict := func(rule cfg.Sym, frame *sharedFrame) {
		for _, p := range s.ByRule[rule] {
			if s.predict[p].Has(t) {
				work = append(work, thread{dot{prod: p}, frame})
			}
		}
	}
	if s.read == 0 {
		predict(s.session.Start(), nil)
	}
	seen, frames := map[thread]bool{}, map[cfg.Sym]*sharedFrame{}
	for len(work) > 0 && s.spend(1) {
		th := work[len(work)-1]
		if work = work[:len(work)-1]; seen[th] {
			continue
		}
		seen[th] = true
		rest, next := s.rest(th.dot), thread{dot{th.prod, th.passed + 1}, th.frame}
		switch {
		case len(rest) == 0 && th.frame != nil:
			th.frame.returned, work = true, append(work, th.frame.callers...)
		case len(rest) == 0 && t == cfg.End, len(rest) > 0 && rest[0] == t:
			after = append(after, next)
		case len(rest) == 0 || s.IsTerminal(rest[0]):
		case len(rest) == 1:
			predict(rest[0], th.frame)
		default:
			frame := frames[rest[0]]
			if frame == nil {
				frame = new(sharedFrame)
				frames[rest[0]] = frame
				predict(rest[0], frame)
			}
			if frame.callers = append(frame.callers, next); frame.returned {
				work = append(work, next)
			}
		}
	}
	return after
}
