package notation

import (
	"github.com/gram/gram/internal/grammar/cfg"
	"github.com/gram/gram/internal/grammar/spec"
)

// ref returns a use of a name.
func ref(name string) cfg.Expr { return cfg.Expr{Op: cfg.Ref, Name: name} }

// spread returns an item as a sequence that is not empty.
func spread(e cfg.Expr) []cfg.Expr {
	if e.Op == cfg.Seq && len(e.Items) > 0 {
		return e.Items
	}
	return []cfg.Expr{e}
}

func height(body []cfg.Expr) int {
	h := 0
	for _, e := range body {
		if len(e.Items) > 0 {
			h = max(h, 1+height(e.Items))
		}
	}
	return h
}

func (s *source) checkDepth(body []cfg.Expr, at int) {
	if !s.failed() && height(body) > spec.MaxNesting {
		s.tooDeep(at)
	}
}

func (s *source) tooDeep(at int) {
	s.failWith(at, spec.TooDeep())
}
