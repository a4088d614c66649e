package testkit

import (
	"github.com/gram/gram"
	"github.com/gram/gram/internal/api/opaque"
	"github.com/gram/gram/internal/api/public"
	"github.com/gram/gram/internal/grammar/cfg"
)

// Ordered returns g as if its builder had called Ordered.
func Ordered(g *gram.Grammar) *gram.Grammar {
	decls := opaque.Get(g).Decls
	decls.Ordered = true
	return public.Grammar(cfg.New(decls))
}
